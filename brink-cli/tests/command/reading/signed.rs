//! What reading back shows of a signed image, and what it gives away.

use super::named;
use crate::Folder;

/// The first key of RFC 8032, section 7.1.
const SECRET: &str = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
const PUBLIC: &str = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";

const SIGNED: &str = "input key: key; input version: u8; input slot: u8;
    section signed { wr8 version; }
    section a { wr signed; sig: wr std::sign(key, signed); unsigned { wr8 slot; } }
    output a;";

fn with_keys(source: &str) -> Folder {
    // The DER of RFC 8410.
    let der = |start: &str, key: &str| hex::decode(format!("{start}{key}")).unwrap();
    Folder::new(source)
        .with("private", der("302e020100300506032b657004220420", SECRET))
        .with("other", der("302e020100300506032b657004220420", PUBLIC))
        .with("public", der("302a300506032b6570032100", PUBLIC))
}

/// With `a.bin`, and `forged.bin`, which has another version under the same signature.
fn signed() -> Folder {
    let folder = with_keys(SIGNED);
    folder.build("-Dkey=@private -Dversion=1 -Dslot=0 -o a.bin");
    let forged = [&[2], &folder.bytes("a.bin")[1..]].concat();
    folder.with("forged.bin", forged)
}

#[test]
fn inspect_marks_what_is_signed_and_gives_the_verdict() {
    let folder = signed();
    let rows = ["Signed", "wr8 version 01 1 yes", "wr8 slot 00 0 no"];
    folder.run("inspect fw.brink a.bin -Dkey=@public").succeeds().says(&rows);
    for (args, check) in [
        ("a.bin -Dkey=@public", "right"),
        ("a.bin -Dkey=@other", "wrong"),
        ("forged.bin -Dkey=@public", "wrong"),
        ("a.bin", "unchecked"),
    ] {
        let found = folder.inspected(args);
        assert_eq!(named(&found["fields"], "sig")["check"], check, "{args}");
        assert_eq!(found["ok"], check == "right", "{args}");
        assert_eq!(named(&found["inputs"], "slot")["value"], 0, "{args}");
    }
    folder.run("verify fw.brink a.bin").fails(1, "unchecked");
}

#[test]
fn a_given_key_demands_a_signature() {
    let optional = "input key: Option<key>; input n: u8;
        section b { wr8 n; } section a { wr b; if let Some(k) = key { wr std::sign(k, b); } } output a;";
    let arm = "input key: key; input n: u8;
        section b { wr8 n; } section a { wr b; if n > 1 { wr std::sign(key, b); } } output a;";
    for source in [optional, arm] {
        let folder = with_keys(source).with("bare", [1]).with("slot", [1; 80]);
        folder.build("-Dkey=@private -Dn=2 -o signed");
        folder.run("verify fw.brink signed -Dkey=@public").succeeds();
        folder.run("verify fw.brink signed").fails(1, "unchecked");
        for args in ["bare", "bare -Dn=1", "bare --prefix", "slot --prefix"] {
            folder.run(&format!("verify fw.brink {args} -Dkey=@public")).fails(1, "sign");
        }
        assert_ne!(folder.inspected("bare")["fields"][0]["signed"], true);
    }
    with_keys(optional).with("bare", [1]).run("verify fw.brink bare").succeeds();
}

#[test]
fn an_unsigned_image_is_not_taken_for_a_damaged_one() {
    let folder = with_keys("").with("app", [1; 40]);
    for slot in ["", "-Dslot_size=4096 -Dpad=true"] {
        folder.run(&format!("formats::mcuboot -Dapp=@app {slot} -o plain.bin")).succeeds();
        let refused = folder.run("verify formats::mcuboot plain.bin -Dkey=@public");
        let errors = refused.fails(1, "the image has no signature").stderr;
        assert_eq!(errors.matches("error: ").count(), 1, "{errors}");
    }
    folder.run("formats::mcuboot -Dapp=@app -Dkey=@private -o signed.bin").succeeds();
    let cut = folder.bytes("signed.bin")[..0x200 + 40 + 40].to_vec();
    let refused = folder.with("cut.bin", cut).run("verify formats::mcuboot cut.bin -Dkey=@public");
    refused.fails(1, "the image ends after 592 bytes");
}

#[test]
fn a_key_that_is_only_written_demands_none() {
    let folder = with_keys("input key: key; section a { wr std::public_key(key); } output a;");
    folder.run("verify fw.brink public -Dkey=@public").succeeds();
    folder.run("verify fw.brink public -Dkey=@other").fails(1, "differs");
    folder.run("verify fw.brink public").fails(1, "-D key=@FILE");
}

#[test]
fn a_public_key_keeps_a_signature_whose_bytes_are_unchanged() {
    let folder = signed();
    folder.build("--from a.bin -Dkey=@public -Dslot=1 -o b.bin");
    assert_eq!(folder.bytes("b.bin"), [&folder.bytes("a.bin")[..65], &[1]].concat());
    for args in ["a.bin -Dversion=2", "forged.bin --force"] {
        folder
            .run(&format!("fw.brink --from {args} -Dkey=@public -o c.bin"))
            .fails(1, "cannot make one");
    }
    assert!(!folder.path("c.bin").exists());
}

#[test]
fn only_force_signs_what_was_not_verified() {
    let folder = signed();
    for args in
        ["forged.bin -Dkey=@private", "forged.bin -Dkey=@private -Dversion=1", "a.bin -Dkey=@other"]
    {
        folder.run(&format!("fw.brink --from {args} -o c.bin")).fails(1, "signature");
        assert!(!folder.path("c.bin").exists());
    }
    folder.build("--from a.bin -Dkey=@private -Dversion=2 -o b.bin");
    let forced = "fw.brink --from forged.bin -Dkey=@private --force -o c.bin";
    folder.run(forced).fails(0, "warning: signing what could not be verified");
    assert_eq!(folder.bytes("c.bin"), folder.bytes("b.bin"));
    folder.run("verify fw.brink c.bin -Dkey=@public").succeeds();
}

#[test]
fn no_key_is_written_out() {
    let folder = signed();
    folder.run("extract fw.brink a.bin --all -Dkey=@private -o out").succeeds();
    assert_eq!(folder.read("out/inputs.json"), "{\n  \"slot\": 0,\n  \"version\": 1\n}\n");
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 1);
    assert_eq!(folder.inspected("a.bin -Dkey=@private"), folder.inspected("a.bin -Dkey=@public"));
    folder.run("extract fw.brink forged.bin --all -Dkey=@public -o none").fails(1, "signature");
}

#[test]
fn an_image_whose_shape_depends_on_its_key_asks_for_just_that() {
    let folder = with_keys("").with("app", [1; 40]);
    folder.run("formats::mcuboot -Dapp=@app -Dkey=@private -o signed.bin").succeeds();
    let errors = folder.run("verify formats::mcuboot signed.bin").fails(1, "unchecked").stderr;
    assert!(errors.matches("error: ").count() == 1 && errors.contains("-D key=@FILE"), "{errors}");

    folder.run("formats::mcuboot -Dapp=@app -o plain.bin").succeeds();
    let mut damaged = folder.bytes("plain.bin");
    damaged[0x210] = 0;
    let folder = folder.with("damaged.bin", damaged).with("noise.bin", [7; 900]);
    for image in ["damaged.bin", "noise.bin"] {
        let errors =
            folder.run(&format!("verify formats::mcuboot {image}")).fails(1, "at offset").stderr;
        assert!(!errors.contains("unchecked"), "{errors}");
    }
}
