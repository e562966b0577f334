//! The readers and writers against `srec_cat` and `objcopy`.

use std::fs;
use std::process::Command;

use brink_runtime::format::Format;
use fastrand::Rng;
use tempfile::TempDir;

use crate::images::{encode, memory, options, random_image};
use crate::load;

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Folder(TempDir::new().unwrap())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    /// Runs a command line that must not even warn, and returns the file `out`.
    #[track_caller]
    pub fn run(&self, line: &str) -> Vec<u8> {
        let (program, arguments) = line.split_once(' ').unwrap();
        let output =
            Command::new(program).args(arguments.split_whitespace()).current_dir(&self.0).output();
        let output = output.expect(program);
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && complaint.is_empty(), "{line}: {complaint}");
        fs::read(self.0.path().join("out")).unwrap()
    }
}

#[test]
#[ignore = "needs srec_cat and objcopy"]
fn hex_and_srec_agree() {
    let folder = Folder::new();
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut image = random_image(rng);
        // srec_cat warns of an S-record file without one.
        image.entry.get_or_insert(image.chunks[0].addr | 1);

        // The reference is built from raw bytes, so it owes nothing to our writers.
        let mut inputs = String::new();
        for (index, chunk) in image.chunks.iter().enumerate() {
            folder.write(&format!("run{index}"), &*chunk.data);
            inputs += &format!(" run{index} -binary -offset {}", chunk.addr);
        }
        let output = "-header test -o out";
        let start = format!("-execution-start-address {}", image.entry.unwrap());
        let reference = folder.run(&format!("srec_cat {inputs} {start} {output}"));
        folder.write("reference", &reference);

        for (format, flag) in [(Format::IntelHex, "-intel"), (Format::Srec, "-motorola")] {
            let options = options(format).record_len(rng.u8(1..=250));
            folder.write("ours", encode(&image, &options, usize::MAX));
            folder.run(&format!("srec_cmp ours {flag} reference"));
            folder.run("objcopy -O srec ours out");
            folder.run("srec_cmp out reference");
        }

        let mut writers = vec![
            "objcopy -O ihex reference out",
            "objcopy -O srec --srec-len 100 reference out",
            "objcopy -O symbolsrec reference out",
            "srec_cat reference -o out -motorola",
            "srec_cat reference -o out -intel -address-length 4",
        ];
        if memory(&image).keys().all(|&addr| addr < 1 << 20) {
            writers.push("srec_cat reference -o out -intel -address-length 3");
        }
        let text = folder.run("srec_cat reference -o out -ti-txt");
        assert_eq!(memory(&load(&text).unwrap()), memory(&image), "seed {seed}");
        for writer in writers {
            let loaded = load(&folder.run(writer)).unwrap();
            assert_eq!(memory(&loaded), memory(&image), "seed {seed}: {writer}");
            // Here srec_cat puts a linear entry point into a record meant for CS and IP.
            if !writer.ends_with("-address-length 3") {
                assert_eq!(loaded.entry, image.entry, "seed {seed}: {writer}");
            }
        }
    }
}

#[cfg(feature = "elf")]
mod elf {
    use super::*;
    use crate::elf_file::{ElfFile, FLAVOURS, NOBITS, Section, section};
    use crate::images::random_bytes;
    use crate::{entry, symbol};

    /// What `objcopy -O binary` should write.
    fn flat(file: &[u8]) -> Vec<u8> {
        let (chunks, mut bytes) = (load(file).unwrap().chunks, Vec::new());
        for chunk in &chunks {
            bytes.resize((chunk.addr - chunks[0].addr) as usize, 0);
            bytes.extend(&*chunk.data);
        }
        bytes
    }

    #[test]
    #[ignore = "needs objcopy"]
    fn generated_files_agree() {
        let folder = Folder::new();
        for seed in 0..100 {
            let rng = &mut Rng::with_seed(seed);
            let (mut sections, mut lma) = (Vec::new(), rng.choice([0, 0x0800_0000]).unwrap());
            for index in 0..rng.u64(1..8) {
                let len = rng.u64(0..40);
                let plain = section(&format!(".s{index}"), lma, &random_bytes(rng, len));
                sections.push(match rng.u8(..6) {
                    0 => Section { kind: NOBITS, ..plain },
                    1 if index > 0 => Section { flags: 0, ..plain },
                    2 | 3 => Section { vma: 0x1000 * (index + 1), ..plain },
                    _ => plain,
                });
                lma += len + rng.u64(..3);
            }
            rng.shuffle(&mut sections);
            let (wide, big) = FLAVOURS[seed as usize % 4];
            let file = ElfFile::with(&sections).bytes((wide, big));
            folder.write("in", &file);
            let target =
                format!("elf{}-{}", if wide { 64 } else { 32 }, if big { "big" } else { "little" });
            let expected = folder.run(&format!("objcopy -I {target} -O binary in out"));
            assert_eq!(flat(&file), expected, "seed {seed}");
        }
    }

    #[test]
    #[ignore = "needs arm-none-eabi-gcc"]
    fn linked_files_agree() {
        let folder = Folder::new();
        folder.write(
            "main.c",
            "char version[] = \"1.2.3\"; int counter; __thread char own = 7;
             _Alignas(64) const char table[] = \"table\";
             void reset(void) { counter = table[counter] + version[counter]; }",
        );
        folder.write(
            "link.ld",
            "MEMORY { ROM : o = 0x08000100, l = 64K  RAM : o = 0x20000000, l = 8K } ENTRY(reset)
             SECTIONS { .text : { *(.text) } > ROM  .rodata : { *(.rodata) } > ROM
                        .data : { *(.data) } > RAM AT> ROM  .tdata : { *(.tdata) } > RAM AT> ROM
                        .bss : { *(.bss) } > RAM }",
        );
        for order in ["-mlittle-endian", "-mbig-endian"] {
            let flags = "-g -mthumb -nostdlib -T link.ld";
            let file = folder.run(&format!("arm-none-eabi-gcc {order} {flags} main.c -o out"));
            let expected = folder.run("arm-none-eabi-objcopy -O binary out");
            assert_eq!(flat(&file), expected);
            assert_eq!((symbol(&file, "reset"), entry(&file)), (Ok(0x0800_0100), Ok(0x0800_0101)));
            let version = symbol(&file, "version").unwrap() - 0x0800_0100;
            assert!(expected[version as usize..].starts_with(b"1.2.3"));
            crate::assert_refused(symbol(&file, "own"), &["thread-local"]);
        }
    }
}
