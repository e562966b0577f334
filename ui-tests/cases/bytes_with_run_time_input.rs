fn main() {
    let app = vec![0u8; 4];
    let _ = brink::bytes! {
        input app: bytes;
        section s { wr app; }
        output s;
    };
}
