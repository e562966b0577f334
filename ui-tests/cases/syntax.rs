fn main() {
    let _ = brink::brink! {
        section s { wr8 1 +; wr8 2 wr8 3; wr8 1.5; }
        output s;
    };
}
