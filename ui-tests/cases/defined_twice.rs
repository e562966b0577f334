fn main() {
    let _ = brink::brink! {
        section s { wr8 1; }
        section s { wr8 2; }
        output s;
    };
}
