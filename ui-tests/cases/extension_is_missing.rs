fn main() {
    let _ = brink::brink! {
        section s { wr scramble("a"); }
        output s;
    };
}
