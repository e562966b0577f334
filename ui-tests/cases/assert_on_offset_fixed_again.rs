fn main() {
    let app = vec![0u8; 4];
    let _ = brink::brink! {
        input app: bytes;
        section s { wr app; set_sec 64; wr8 1; end: assert sec(end) == 64; }
        output s;
    };
}
