fn main() {
    struct App;
    let app = App;
    let _ = brink::brink! {
        input app: bytes;
        section s { wr app; }
        output s;
    };
}
