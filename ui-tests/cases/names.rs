fn main() {
    let _ = brink::brink! {
        section header { wr8 1; }
        section s { wr haeder; wr8 sizeof(nowhere); wr header; }
        output s;
    };
}
