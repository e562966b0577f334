fn main() {
    let app = vec![0u8; 4];
    let _ = brink::brink! {
        input app: bytes;
        section s { wr64 0; wr app; set_sec 4; }
        output s;
    };
}
