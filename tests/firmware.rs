//! The firmware examples: they agree, and their image boots.
//!
//! This is a test program of its own because one example changes the current directory.

#[expect(dead_code, reason = "`main` is the example's")]
#[path = "../examples/firmware/main.rs"]
mod with_macro;

#[expect(dead_code, reason = "`main` is the example's")]
#[path = "../examples/firmware_str.rs"]
mod with_text;

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

const HEADER: usize = 0xC00;
const APP: usize = 0x1000;

#[test]
fn the_macro_and_compile_str_agree() {
    let (inline, loaded) = (with_macro::image().unwrap(), with_text::image().unwrap());
    assert_eq!(inline[..], loaded[..]);
    assert_eq!([inline.base_addr(), loaded.base_addr()], [0x0800_0000; 2]);
}

#[test]
fn the_header_describes_the_application() {
    let image = with_macro::image().unwrap();
    let word = |at: usize| u32::from_le_bytes(image[at..at + 4].try_into().unwrap());
    assert_eq!(image.len(), 4378);
    assert_eq!(image[HEADER..HEADER + 4], *b"BRNK");
    assert_eq!(word(HEADER + 8) as usize, image.len() - APP);
    // The second word of a vector table is the address of the reset handler.
    assert_eq!(0x0800_1000 + word(HEADER + 12), word(APP + 4));
    assert_eq!(word(HEADER + 16), crc32fast::hash(&image[APP..]));
}

#[test]
#[ignore = "needs qemu-system-arm"]
fn the_application_greets() {
    let expected = "boot: starting version 0x00000001\r\nHello from the application!\r\n";
    assert_eq!(boot(&with_macro::image().unwrap()), (Some(0), expected.into()));
}

#[test]
#[ignore = "needs qemu-system-arm"]
fn a_flipped_bit_is_refused() {
    let image = with_macro::image().unwrap().into_vec();
    let flips =
        [(HEADER, "magic"), (HEADER + 11, "length"), (APP, "CRC"), (image.len() - 1, "CRC")];
    for (offset, reason) in flips {
        let mut damaged = image.clone();
        damaged[offset] ^= 0x10;
        let (status, said) = boot(&damaged);
        assert!(
            said.starts_with(&format!("boot: refusing the application: bad {reason}")),
            "{said}"
        );
        assert_eq!((status, said.lines().count()), (Some(1), 1), "{said}");
    }
}

/// QEMU's exit status, and what the board sent. A board that hangs is stopped after a minute.
fn boot(image: &[u8]) -> (Option<i32>, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("firmware.bin"), image).unwrap();
    let mut qemu = Command::new("qemu-system-arm")
        .args("-M stm32vldiscovery -display none -monitor none -serial stdio".split(' '))
        .args(["-semihosting", "-kernel", "firmware.bin"])
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .spawn()
        .expect("qemu-system-arm is installed");
    for _ in 0..3000 {
        if qemu.try_wait().unwrap().is_some() {
            break;
        }
        thread::sleep(Duration::from_millis(20));
    }
    _ = qemu.kill();
    let output = qemu.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stdout).into_owned())
}
