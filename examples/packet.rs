//! A packet that is built in a stack buffer and parsed at the other end. Only `main` needs `std`.

brink::layout! {
    /// A sensor's report.
    pub Report {
        strict;
        input sequence: u16;
        input celsius: i8;
        input samples: bytes;

        section head { wr8 0x7E; wrbe16 sequence; wr8 celsius; wr8 sizeof(samples); }
        section frame {
            wr head;
            wr samples;
            crc: wr16 std::crc("crc-16/modbus", frame[..crc]);
            assert sizeof(frame) <= 64, "a frame must fit the radio's buffer";
        }
        output frame;
    }
}

fn main() -> Result<(), brink::Error> {
    let mut buffer = [0; 64];
    let len = Report { sequence: 17, celsius: -4, samples: &[3, 1, 4] }.write_into(&mut buffer)?;
    let frame = &mut buffer[..len];
    println!("sent     {frame:02X?}");
    println!("received {:?}", Report::parse(frame)?);

    frame[Report::MAP.head.size] ^= 1;
    if let Err(error) = Report::parse(frame) {
        println!("with one bit flipped: {error}");
    }
    Ok(())
}
