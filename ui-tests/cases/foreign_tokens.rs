fn main() {
    let _ = brink::brink! {
        section s { wr8 'a'; wr8 1?; assert sizeof(s) == 2; }
        output s;
    };
}
