fn main() {
    let _ = brink::brink! {
        section s { wr8 1u + 1i; wr8 "text" * 2; }
        output s;
    };
}
