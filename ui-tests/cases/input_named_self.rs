fn main() {
    let _ = brink::brink! {
        input self: u8;
        section s { wr8 self; }
        output s;
    };
}
