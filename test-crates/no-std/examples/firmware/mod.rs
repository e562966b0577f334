//! The header whose size `header` and `header_error` measure.

brink::layout! {
    pub Firmware {
        strict;
        input version: u32;
        input flags: u16;
        input payload: bytes;
        section all {
            wrs "FIRM"; wr32 version; wr16 flags; wr32 sizeof(payload); wr32 std::crc32(payload);
            wr payload;
        }
        output all;
    }
}

pub type Fields<'a> = (u32, u16, &'a [u8]);
