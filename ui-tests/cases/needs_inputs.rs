fn main() {
    let app = vec![0u8; 4];
    let _ = brink::brink! {
        input app: bytes;
        section s { wr app; wrs sizeof(s); }
        output s;
    };
}
