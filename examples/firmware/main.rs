//! Lays out a Cortex-M flash image with `brink!`, and writes it to `firmware.bin` or to the file
//! that the first argument names. A part that outgrows its slot is a compile error.

use std::path::PathBuf;

fn main() -> Result<(), brink::Error> {
    let path = PathBuf::from(std::env::args_os().nth(1).unwrap_or("firmware.bin".into()));
    let image = image()?;
    image.write_file(&path)?;
    println!("wrote {}: {} bytes at {:#010X}", path.display(), image.len(), image.base_addr());
    Ok(())
}

/// The layout of `firmware.brink`. The ELF files beside this one are read at compile time.
pub fn image() -> Result<brink::Image, brink::Error> {
    brink::brink! {
        strict;

        const VERSION = 1;

        region BOOT   { addr = 0x0800_0000; size = 3K; }
        region HEADER { addr = 0x0800_0C00; size = 1K; }
        // The last slot ends where the 128 KiB of flash do.
        region APP    { addr = 0x0800_1000; size = 124K; }

        section boot { load "boot.elf", 0xFF; }
        section app in APP { load "app.elf", 0xFF; }

        section header {
            wrs "BRNK";
            wr32 VERSION;
            wr32 sizeof(app);
            wr32 entry("app.elf") - addr(app);
            wr32 std::crc32(app);
        }

        // A raw image has no addresses, so each slot before the last is filled to its end.
        section boot_slot in BOOT {
            wr boot;
            set_sec sizeof(BOOT), 0xFF;
        }

        section header_slot in HEADER {
            wr header;
            set_sec sizeof(HEADER), 0xFF;
        }

        section flash {
            wr boot_slot;
            wr header_slot;
            wr app;

            assert sizeof(boot) <= sizeof(BOOT), "the bootloader does not fit its slot";
            assert sizeof(header) <= sizeof(HEADER), "the header does not fit its slot";
            assert sizeof(app) <= sizeof(APP), "the application does not fit its slot";
            assert addr(header) == addr(BOOT) + file_offset(header), "a gap lies before the header";
            assert addr(app) == addr(BOOT) + file_offset(app), "a gap lies before the application";
            assert symbol("app.elf", "vectors") == addr(app), "app.elf is linked for another address";
        }

        output flash 0x0800_0000;
    }
}
