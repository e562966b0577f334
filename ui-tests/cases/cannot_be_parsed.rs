brink::layout! {
    Square { input side: u8; section s { wr16 side * side; } output s; }
    Open { input rest: bytes; section s { wr8 1; wr rest; } output s; }
}

fn main() {
    let _ = Square::parse(&[4, 0]);
    let _ = Open::parse(&[1]);
    let _ = Open::parse_prefix(&[1]);
}
