//! Files from real linkers, for several processors, against `llvm-objcopy`.

use crate::images::memory;
use crate::tools::Folder;
use crate::{assert_refused, load, load_with, symbol};

const PROGRAM: &str = r#"
    .text
    .globl _start
    _start: .byte 1, 2, 3, 4, 5
    .section .rodata, "a"
    .balign 32
    .ascii "table"
    .data
    .byte 9
    .globl version
    version: .ascii "1.2.3"
    .bss
    .zero 64
    .section .eeprom, "aw"
    .byte 0xE0, 0xE1
"#;

const SCRIPT: &str = "
    MEMORY { ROM : o = 0x08004000, l = 64K  RAM : o = 0x20000000, l = 8K  EE : o = 0x08080000, l = 1K }
    SECTIONS { .text : { *(.text) } > ROM  .rodata : { *(.rodata) } > ROM
               .data : { *(.data) } > RAM AT> ROM  .bss (NOLOAD) : { *(.bss) } > RAM AT> RAM
               .eeprom : { *(.eeprom) } > EE  /DISCARD/ : { *(.MIPS.* .reginfo .got .note*) } }";

#[test]
#[ignore = "needs llvm-mc, llvm-objcopy, ld.lld and arm-none-eabi-ld"]
fn linked_files_agree_with_llvm_objcopy() {
    let folder = Folder::new();
    folder.write("a.s", PROGRAM);
    folder.write("a.ld", SCRIPT);
    let by_lld =
        ["thumbv7m-none-eabi", "aarch64", "riscv32", "mips", "powerpc64", "i386", "x86_64"];
    let by_gnu = [("thumbv7m-none-eabi", "arm-none-eabi-ld"), ("armebv7r", "arm-none-eabi-ld -EB")];
    for (target, linker) in by_lld.map(|it| (it, "ld.lld")).into_iter().chain(by_gnu) {
        let object = folder.run(&format!(
            "llvm-mc -triple {target} -arm-add-build-attributes -filetype obj a.s -o out"
        ));
        assert_refused(load(&object), &["not linked"]);
        folder.write("a.o", object);
        let file = folder.run(&format!("{linker} -T a.ld -e _start a.o -o out"));
        folder.write("a.elf", &file);
        let by_llvm = |flags: &str| folder.run(&format!("llvm-objcopy {flags} a.elf out"));
        let as_hex = |flags: &str| memory(&load(&by_llvm(&format!("-O ihex {flags}"))).unwrap());

        let (loaded, expected) = (load(&file).unwrap(), as_hex(""));
        assert_eq!((memory(&loaded), loaded.warnings), (expected.clone(), vec![]), "{target}");
        assert_eq!(expected[&symbol(&file, "version").unwrap()], b'1', "{target}");
        let without = load_with(&file, |it| it.without = Some(".ee*".into())).unwrap();
        assert_eq!(memory(&without), as_hex("-R .eeprom"), "{target}");
        let only = load_with(&file, |it| it.only = Some(".data".into())).unwrap();
        assert_eq!(memory(&only), as_hex("-j .data"), "{target}");

        // Segments hold the padding between their sections too.
        let stripped = memory(&load(&by_llvm("--strip-sections")).unwrap());
        assert!(expected.iter().all(|(at, byte)| stripped.get(at) == Some(byte)), "{target}");
    }
}
