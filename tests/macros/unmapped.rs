//! `write_with` and `verify_with`: storage that is not mapped.

use crate::keys::Toy;
use brink::storage::{BLOCK, StorageError, flash_reader, flash_writer, io_reader, io_writer};
use brink::{ErrorKind, layout};
use embedded_storage::nor_flash::{self, NorFlash, NorFlashErrorKind, ReadNorFlash};

layout! {
    #[unmapped(Header)]
    Firmware {
        enum Target { Any, Board { id: [u8; 2] } }
        input version: u32; input target: Target; input name: bytes; input app: bytes;
        section s {
            wrs "FW"; wr std::leb128(version);
            match target { Any => { wr8 0; } Board { id } => { wr8 1; wr id; } }
            wr name; wr8 0; wr16 sizeof(app); align 8, 0xFF; ignore { wr8 0xFF; } wr app;
            end: wr32 std::crc32(s[..end]);
        }
        output s;
    }

    #[unmapped(Checked)]
    Signed {
        input key: key; input version: u8; input app: bytes;
        section body { wr8 version; wr8 sizeof(app); wr app; }
        section s { wr body; wr std::sign(key, body, form = "raw"); }
        output s;
    }
}

const FIRMWARE: Firmware =
    Firmware { version: 300, target: Target::Board { id: [1, 2] }, name: b"pump", app: &[7; 201] };
const HEADER: Header = Header { version: 300, target: FIRMWARE.target, name: 7..11, app: 17..218 };

pub fn reader(image: &[u8]) -> impl FnMut(usize, &mut [u8]) -> Result<(), ()> {
    |offset, block| {
        assert!(offset % BLOCK == 0 && block.len() == BLOCK.min(image.len() - offset));
        block.copy_from_slice(&image[offset..][..block.len()]);
        Ok(())
    }
}

#[test]
fn every_cut_and_every_flipped_bit_gets_the_verdict_of_parse() {
    let image = [FIRMWARE.to_vec().unwrap(), vec![0xFF; 9]].concat();
    assert_eq!(Firmware::verify_with(image.len(), reader(&image)).unwrap(), (HEADER, 222));
    let cuts = (0..image.len()).map(|len| image[..len].to_vec());
    let flips = (0..8 * image.len()).map(|bit| {
        let mut image = image.clone();
        image[bit / 8] ^= 1 << (bit % 8);
        image
    });
    for slot in cuts.chain(flips) {
        let facts = |error: brink::Error| (error.kind(), error.offset(), error.needed_size());
        let ours = match Firmware::verify_with(slot.len(), reader(&slot)) {
            Ok((header, _)) => Ok(&slot[header.app]),
            Err(StorageError::Image(error)) => Err(facts(error)),
            Err(other) => panic!("{other}"),
        };
        assert_eq!(
            ours,
            Firmware::parse_prefix(&slot).map(|it| it.app).map_err(facts),
            "{slot:02X?}"
        );
    }
}

#[test]
fn any_read_that_fails_is_reported_and_is_the_last() {
    let image = FIRMWARE.to_vec().unwrap();
    for failing in 1.. {
        let (mut reads, mut read) = (0, reader(&image));
        let outcome = Firmware::verify_with(image.len(), |offset, block| {
            reads += 1;
            if reads == failing { Err(()) } else { read(offset, block) }
        });
        if reads < failing {
            assert!(outcome.is_ok() && (4..=12).contains(&reads), "{reads} reads");
            break;
        }
        assert!(matches!(outcome, Err(StorageError::Device(()))) && reads == failing);
    }
}

#[test]
fn a_value_that_is_returned_is_one_that_was_checked() {
    let key = Toy::new(1);
    let good = Signed { key: &key, version: 1, app: &[7; 150] }.to_vec().unwrap();
    let forged = [&[9], &good[1..]].concat();
    let mut accepted = 0;
    // Each bit tells whether one read sees the forged version.
    for pattern in 0..1u32 << 12 {
        let mut reads = 0;
        let read = |offset, block: &mut [u8]| {
            reads += 1;
            reader(if pattern >> (reads - 1) & 1 == 1 { &forged } else { &good })(offset, block)
        };
        if let Ok((checked, _)) = Signed::verify_with(good.len(), read, &key) {
            assert_eq!(checked, Checked { version: 1, app: 2..152 });
            accepted += 1;
        }
    }
    assert!((1..1 << 12).contains(&accepted));
    let refused = Signed::verify_with(good.len(), reader(&good), &Toy::new(2));
    assert!(
        matches!(refused, Err(StorageError::Image(error)) if error.kind() == ErrorKind::Signature)
    );
}

#[test]
fn a_writer_gets_whole_blocks_and_none_behind_a_failure() {
    let mut blocks = Vec::new();
    let outcome = FIRMWARE.write_with(|offset, block| {
        blocks.push((offset, block.len()));
        if offset == 128 { Err("worn out") } else { Ok(()) }
    });
    assert!(matches!(outcome, Err(StorageError::Device("worn out"))));
    assert_eq!(blocks, [(0, 64), (64, 64), (128, 64)]);
}

/// It takes only whole words.
struct Flash([u8; 512]);

impl nor_flash::ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 4;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.0[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = 256;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.0[from as usize..to as usize].fill(0xFF);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        self.0[offset as usize..].iter_mut().zip(bytes).for_each(|(cell, byte)| *cell &= byte);
        Ok(())
    }
}

#[test]
fn nor_flash_is_written_and_read_in_whole_words() {
    let mut flash = Flash([0; 512]);
    flash.erase(256, 512).unwrap();
    assert_eq!(FIRMWARE.write_with(flash_writer(&mut flash, 256)).unwrap(), 222);
    assert_eq!(flash.0[256..], [FIRMWARE.to_vec().unwrap(), vec![0xFF; 34]].concat());
    assert_eq!(Firmware::verify_with(222, flash_reader(&mut flash, 256)).unwrap().0, HEADER);
    let beyond = FIRMWARE.write_with(flash_writer(&mut flash, 384));
    assert!(matches!(beyond, Err(StorageError::Device(NorFlashErrorKind::OutOfBounds))));
}

/// The bytes, and the position in them.
struct Card<'a>(&'a [u8], usize);

impl embedded_io::ErrorType for Card<'_> {
    type Error = std::convert::Infallible;
}

impl embedded_io::Read for Card<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Self::Error> {
        (&self.0[self.1..]).read(bytes).inspect(|len| self.1 += len)
    }
}

impl embedded_io::Seek for Card<'_> {
    fn seek(&mut self, to: embedded_io::SeekFrom) -> Result<u64, Self::Error> {
        let embedded_io::SeekFrom::Start(offset) = to else { unreachable!() };
        self.1 = offset as usize;
        Ok(offset)
    }
}

#[test]
fn embedded_io_is_written_and_read() {
    let mut card = [0; 300];
    FIRMWARE.write_with(io_writer(&mut &mut card[10..])).unwrap();
    assert_eq!(Firmware::verify_with(290, io_reader(&mut Card(&card, 0), 10)).unwrap().0, HEADER);
    let short = Firmware::verify_with(290, io_reader(&mut Card(&card[..100], 0), 10));
    assert!(matches!(short, Err(StorageError::Device(embedded_io::ReadExactError::UnexpectedEof))));
}
