fn main() {
    let _ = brink::brink! {
        strict;
        section s { wr8 256; }
        output s;
    };
}
