fn main() {
    let app = vec![0u8; 4];
    let _ = brink::brink! {
        input app: bytes;
        section s { wr8 0, 64; wr app; assert sizeof(s) <= 32; }
        output s;
    };
}
