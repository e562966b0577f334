//! Lists, choices and typed fields, which must link no panic path either.

#![no_std]

mod support;

brink::layout! {
    #[unmapped(Found)]
    Message {
        strict;
        enum Part { Name { text: str }, Samples { values: [i16] }, Gain { value: f32, trim: i8 } }
        input serial: u32;
        input sender: str;
        input parts: [Part];
        input ttl: Option<u8>;
        section all {
            wrs "MSG"; wrs sender; set_sec 12;
            wr std::leb128(serial); wr8 count(parts); wr8 ttl.is_some();
            if let Some(hops) = ttl { wr8 hops; }
            for part in parts {
                match part {
                    Name { text } => { wr8 1; wrs text; wr8 0; }
                    Samples { values } => { wr8 2; wr8 count(values); wr16 values; }
                    Gain { value, trim } => { wr8 3; wr32 value; wr8 { 0: 3, trim: 5 }; }
                }
                align 4, 0xFF;
            }
            ignore { wr8 0, 2; }
            crc: wr16 std::crc("crc-16/modbus", all[..crc]);
            assert serial != 0, "no serial number in a message of ", sizeof(all), " bytes";
        }
        output all;
    }
}

#[used]
static RELAY: fn(&[u8], &mut [u8]) -> Result<usize, brink::Error> = |received, buffer| {
    let message = Message::parse(received)?;
    Message { ttl: message.ttl.map(|hops| hops.saturating_sub(1)), ..message }.write_into(buffer)
};

type Read<'a> = &'a mut dyn FnMut(usize, &mut [u8]) -> Result<(), ()>;

#[used]
static VERIFY: fn(usize, Read<'_>) -> Option<Found> =
    |len, read| Some(Message::verify_with(len, read).ok()?.0);
