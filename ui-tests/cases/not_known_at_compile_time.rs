brink::layout! {
    Packet {
        input payload: bytes;
        section s { wr payload; tail: wr8 0; }
        output s;
    }
}

fn main() {
    let _ = Packet::SIZE;
    let _ = Packet::MAP.s.size;
    let _ = Packet::MAP.tail.offset;
}
