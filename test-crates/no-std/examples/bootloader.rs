//! Checks a signed MCUboot image in flash that is not mapped, which must link no panic path either.

#![no_std]

mod support;

brink::layout! {
    #[unmapped(Checked)]
    Image {
        import formats::mcuboot;
        input app: loadable;
        input key: key;
        input major: u8;
        input minor: u8;
        input counter: Option<u32>;
        input tlvs: [mcuboot::Tlv];
        section image {
            wr mcuboot(app = app, key = key, major = major, minor = minor,
                security_counter = counter, tlvs = tlvs);
        }
        output image;
    }
}

type Read<'a> = &'a mut dyn FnMut(usize, &mut [u8]) -> Result<(), ()>;

#[used]
static VERIFY: fn(usize, Read<'_>, &dyn brink::key::Key) -> Option<Checked> =
    |len, read, key| Some(Image::verify_with(len, read, key).ok()?.0);
