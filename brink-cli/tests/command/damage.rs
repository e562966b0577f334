//! What reading back says of a damaged image: the field at fault, and not what follows from it.

use brink_compiler::verify::{ImageFile, ImageFormat, Reading, Verdict};
use brink_compiler::{Compiler, InputValue, Inputs, Program, ReadOptions};

use crate::examples::{example, payload};

fn compile(source: &str) -> Program {
    Compiler::new().compile(source).unwrap()
}

fn read(program: &Program, image: &[u8]) -> Reading {
    let file = ImageFile { content: image.to_vec().into(), format: ImageFormat::Raw };
    program.read_back(file, ReadOptions { wants_fields: true, ..Default::default() }).unwrap()
}

fn messages(reading: &Reading) -> Vec<&str> {
    let errors = reading.faults.diagnostics().iter().filter(|fault| fault.is_error());
    errors.map(|fault| fault.message.as_str()).collect()
}

/// Flips every bit. `blamed` gives the one field to be named for damage to the field of a name.
#[track_caller]
fn check_flips(program: &Program, image: &[u8], blamed: fn(&str) -> &str) {
    let sound = read(program, image);
    assert!(sound.faults.is_empty(), "{}", sound.faults);
    assert_eq!(sound.fields.iter().map(|field| field.size).sum::<u64>(), image.len() as u64);
    for field in sound.fields.iter() {
        for bit in 8 * field.offset..8 * (field.offset + field.size) {
            let mut damaged = image.to_vec();
            damaged[bit as usize / 8] ^= 1 << (bit % 8);
            let reading = read(program, &damaged);
            let start = format!("`{}` ", blamed(&field.name));
            let is_alone = matches!(messages(&reading)[..], [only] if only.starts_with(&start));
            assert!(is_alone, "bit {bit}, in {}:\n{}", field.name, reading.faults);
        }
    }
}

fn uimage() -> (Program, Vec<u8>) {
    let source = example("uimage").read("fw.brink");
    let program = Compiler::new().define("name", "Linux").compile(&source).unwrap();
    let inputs = Inputs::new().set("kernel", payload(37)).set("load_addr", 8).set("entry_addr", 9);
    let image = program.build(&inputs).unwrap().into_vec();
    (program, image)
}

#[test]
fn each_flipped_bit_of_a_uimage_is_one_fault() {
    let (program, image) = uimage();
    check_flips(&program, &image, |name| match name {
        "ih_time" | "ih_load" | "ih_ep" | "ih_os" | "ih_arch" | "ih_type" | "ih_comp" => "ih_hcrc",
        "data: wr kernel" => "ih_dcrc",
        name => name,
    });
}

#[test]
fn each_flipped_bit_of_an_mcuboot_image_is_one_fault() {
    let program = compile(&example("mcuboot").read("fw.brink"));
    let image = program.build(&Inputs::new().set("app", payload(21)).set("header_size", 40));
    check_flips(&program, &image.unwrap(), |name| match name {
        "ih_load_addr" | "ih_flags" | "body: wr app" => "sha256",
        name if name.starts_with("iv_") => "sha256",
        name => name,
    });
}

#[test]
fn a_length_between_payloads_is_told_from_what_it_moves() {
    let program = compile(
        "input a: bytes; input b: bytes;
        section all {
            a_len: wr16 sizeof(a); a_data: wr a; align 4, 0xEE;
            b_len: wrbe32 sizeof(b); b_data: wr b;
            crc: wr32 std::crc32(all[..crc]);
        }
        output all;",
    );
    let image = program.build(&Inputs::new().set("a", payload(11)).set("b", payload(6))).unwrap();
    check_flips(&program, &image, |name| if name.ends_with("_data") { "crc" } else { name });
}

#[test]
fn a_length_that_is_all_wrong_is_one_fault() {
    let (program, mut image) = uimage();
    image[12..16].fill(0xFF);
    let expected = ["`ih_size` at offset 0xC is 0xFFFFFFFF, but should be 0x25"];
    assert_eq!(messages(&read(&program, &image)), expected);
}

#[test]
fn an_image_cut_at_any_length_is_one_fault() {
    let (program, image) = uimage();
    for len in 0..image.len() {
        let reading = read(&program, &image[..len]);
        let expected = match len {
            ..64 => format!("the image ends after {len} bytes"),
            _ => format!("37 bytes at offset 0x40, but the image has only {} there", len - 64),
        };
        let is_alone = matches!(messages(&reading)[..], [only] if only.contains(&expected));
        assert!(is_alone, "{len}:\n{}", reading.faults);
    }
}

#[test]
fn independent_faults_are_all_named() {
    let (program, mut image) = uimage();
    (image[0], image[63], image[70]) = (0, 1, !image[70]);
    let reading = read(&program, &image);
    let wrong = reading.fields.iter().filter(|field| field.verdict == Verdict::Wrong);
    let wrong = Vec::from_iter(wrong.map(|field| field.name));
    assert_eq!(wrong, ["ih_magic", "ih_dcrc", "header: set_sec 64"]);
}

#[test]
fn a_huge_count_is_neither_written_nor_hashed() {
    let program = compile(
        "input n: u64;
        section body { wr8 0xAA, n; }
        section all { count: wr64 n; wr std::sha256(body); wr body; }
        output all;",
    );
    let image = program.build(&Inputs::new().set("n", 3)).unwrap().into_vec();
    for claim in [8 << 30, 1 << 62, u64::MAX - 40, u64::MAX] {
        let mut damaged = [&claim.to_le_bytes(), &image[8..]].concat();
        let expected = [format!("`count` at offset 0x0 is {claim:#X}, but should be 0x3")];
        assert_eq!(messages(&read(&program, &damaged)), expected);
        // With a second fault, no count makes the rest right.
        damaged[9] ^= 1;
        assert!(!read(&program, &damaged).faults.is_empty());
    }
}

#[test]
fn assertions_hold_for_recovered_inputs() {
    let program =
        compile(r#"input n: i8; section a { wr8 n; assert n > 0, "n is ", n; } output a;"#);
    assert!(read(&program, &[1]).faults.is_empty());
    assert!(messages(&read(&program, &[0xFE]))[0].starts_with("assertion failed: n is -2"));
}

#[test]
fn a_patch_answers_for_its_bytes() {
    let program = compile("section a { under: wr32 0; patch 1 { over: wr8 7; } } output a;");
    assert!(read(&program, &[0, 7, 0, 0]).faults.is_empty());
    assert_eq!(
        messages(&read(&program, &[0; 4])),
        ["`over` at offset 0x1 is 0x0, but should be 0x7"]
    );
    assert!(
        matches!(messages(&read(&program, &[0, 7, 1, 0]))[..], [it] if it.starts_with("`under`"))
    );
}

#[test]
fn two_copies_that_disagree_are_both_shown() {
    let program = compile("input n: u8; section a { wr8 n; wr8 n + 1; } output a;");
    let faults = read(&program, &[1, 3]).faults.to_string();
    assert!(
        faults.contains("should be 0x2") && faults.contains("`n` was read from here"),
        "{faults}"
    );
}

/// Three elements, each with a checksum, and one more over all.
fn list() -> (Program, Vec<u8>) {
    let program = compile(
        "record Item { kind: u8, value: bytes }
        input items: [Item];
        section all {
            n: wr16 count(items);
            for it in items { wr8 it.kind; len: wr16 sizeof(it.value); wr it.value; sum: wr32 std::crc32(it.value); }
            crc: wr32 std::crc32(all[..crc]);
        }
        output all;",
    );
    let items = [3, 1, 5].map(|len| Inputs::new().set("kind", len).set("value", payload(len)));
    let image = program.build(&Inputs::new().set("items", InputValue::list(items))).unwrap();
    (program, image.into_vec())
}

#[test]
fn no_flipped_bit_of_a_list_passes_and_the_element_is_named() {
    let (program, image) = list();
    for field in read(&program, &image).fields.iter() {
        let blamed = match field.name.strip_prefix("items").and_then(|it| it.split_once('.')) {
            Some((_, "kind")) => "crc".into(),
            Some((index, _)) => format!("sum{index}"),
            None => field.name.clone(),
        };
        for bit in 8 * field.offset..8 * field.range().end {
            let mut damaged = image.clone();
            damaged[bit as usize / 8] ^= 1 << (bit % 8);
            let reading = read(&program, &damaged);
            let start = format!("`{blamed}` ");
            let is_first = messages(&reading).first().is_some_and(|it| it.starts_with(&start));
            assert!(is_first, "bit {bit}, in {}:\n{}", field.name, reading.faults);
        }
    }
}

#[test]
fn a_list_cut_at_any_length_is_one_fault() {
    let (program, image) = list();
    for len in 0..image.len() {
        let reading = read(&program, &image[..len]);
        assert_eq!(messages(&reading).len(), 1, "{len}:\n{}", reading.faults);
    }
    let reading = read(&program, &image[..25]);
    assert!(
        messages(&reading)[0].starts_with("`len[2]` gives `items[2].value` 5 bytes"),
        "{}",
        reading.faults
    );
    assert!(reading.fields.iter().any(|it| it.name == "sum[1]" && it.verdict == Verdict::Right));
}

#[test]
fn a_hostile_count_is_refused_at_once() {
    for body in ["wr8 i;", "wr8 1, i;", "", "if i == 1 << 60 { wr8 1; }"] {
        let program = compile(&format!(
            "input n: u64; section a {{ wr64 n; for i in 0..n {{ {body} }} wr8 9; }} output a;"
        ));
        let file = ImageFile { content: vec![0x7F; 12].into(), format: ImageFormat::Raw };
        let reading = program.read_back(file, ReadOptions::default());
        assert!(reading.ok().is_none_or(|it| !it.faults.is_empty()), "{body}");
    }
}
