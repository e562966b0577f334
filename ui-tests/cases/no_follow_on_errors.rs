brink::layout! {
    #[derive(Clone)]
    pub Packet {
        input payload: bytes;
        section s { wr paylaod; }
        output s;
    }
}

static ID: [u8; 4] = brink::bytes! { section s { wr32 1; } output t; };

fn first(packet: &Packet<'_>) -> u8 {
    packet.payload[0]
}

fn main() -> Result<(), brink::Error> {
    let image = brink::brink! { section s { wr8 1 / 0; } output s; }?;
    let mut buffer = [0; Packet::SIZE];
    let packet = Packet { payload: &image }.clone();
    packet.write_into(&mut buffer[Packet::MAP.s.offset..])?;
    assert_eq!(first(&Packet::parse(&buffer)?), ID[0]);
    Ok(())
}
