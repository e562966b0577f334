//! Hashes that are large enough to run beside the writing. The values are Python's.

use brink_compiler::{Compiler, Inputs, Program};
use std::fs;
use tempfile::TempDir;

const LEN: usize = 2 << 20;
const SHA256: &str = "ba4f9806c2754bc4a1cc80f4b5fc67b9d88b039382ecc1f69bd1a2854c3cf1cd";
/// Of the digest followed by the payload.
const CRC32: u32 = 0x17156fcb;

fn compile(more: &str) -> (TempDir, Program) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("app.bin"), vec![0xA5; LEN]).unwrap();
    let source = format!(
        r#"section app {{ wrf "app.bin"; }}
           section signed {{ wr std::sha256(app); wr app; }}
           section all {{ wr32 std::crc32(signed), 2; wr signed; wr8 0, 1M; wr32 ~std::crc32(signed); {more} }}
           output all;"#
    );
    let name = folder.path().join("main.brink").display().to_string();
    let program = Compiler::new().name(name).compile(&source).unwrap();
    (folder, program)
}

fn expected() -> Vec<u8> {
    let digest = (0..32).map(|i| u8::from_str_radix(&SHA256[2 * i..][..2], 16).unwrap());
    let mut image = CRC32.to_le_bytes().repeat(2);
    image.extend(digest.chain(vec![0xA5; LEN]).chain(vec![0; 1 << 20]));
    image.extend((!CRC32).to_le_bytes());
    image
}

#[test]
fn a_file_and_memory_get_the_same_bytes() {
    for more in ["", &format!("assert std::crc32(signed) == {CRC32};")] {
        let (folder, program) = compile(more);
        let out = folder.path().join("out.bin");
        program.write_file(&Inputs::new(), &out).unwrap();
        assert!(fs::read(out).unwrap() == expected());
        assert!(program.build(&Inputs::new()).unwrap()[..] == expected());
    }
}

#[test]
fn a_check_on_a_hash_fails_before_anything_is_written() {
    let (folder, program) = compile("assert std::crc32(signed) == 1;");
    let out = folder.path().join("out.bin");
    let error = program.write_file(&Inputs::new(), &out).unwrap_err().to_string();
    assert!(error.contains(&format!("compares {CRC32:#X} with 1")), "{error}");
    assert!(!out.exists());
}

#[test]
fn a_payload_that_changed_is_an_error() {
    let (folder, program) = compile("");
    let out = folder.path().join("out.bin");
    fs::write(&out, "old").unwrap();
    fs::write(folder.path().join("app.bin"), vec![0; LEN + 1]).unwrap();
    for result in
        [program.write_file(&Inputs::new(), &out), program.build(&Inputs::new()).map(drop)]
    {
        let error = result.unwrap_err().to_string();
        assert!(error.contains("app.bin"), "{error}");
    }
    assert_eq!(fs::read(out).unwrap(), b"old");
}
