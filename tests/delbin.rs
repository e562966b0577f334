//! `brink::delbin`. The `delbin` crate is the reference for its results and its codes.

use brink::delbin::{ErrorCode, Value, WarningCode, generate, merge, parse, validate};
use std::collections::HashMap;

/// What `$library` gives for `$source` through each function, in a form that can be compared.
macro_rules! outcomes {
    ($($library:ident)::+, $source:expr) => {{
        use $($library)::+ as library;
        use library::{DelbinError, DelbinWarning, GenerateResult, Value};
        let env = HashMap::from([
            ("N".to_owned(), Value::U32(2)),
            ("LOW".to_owned(), Value::I8(-2)),
            ("TEXT".to_owned(), Value::String("hi".into())),
            ("RAW".to_owned(), Value::Bytes(vec![1])),
            ("image".to_owned(), Value::U8(77)),
        ]);
        let sections = HashMap::from([("image".to_owned(), b"abc".to_vec())]);
        let code = |error: DelbinError| error.code.to_string();
        let codes = |all: Vec<DelbinWarning>| Vec::from_iter(all.iter().map(|it| it.code));
        let built = |it: GenerateResult| (it.data, codes(it.warnings));
        [
            format!("{:?}", library::generate($source, &env, &sections).map(built).map_err(code)),
            format!("{:?}", library::generate_hex($source, &env, &sections).map_err(code)),
            format!("{:?}", library::merge($source, &env, b"xy").map(built).map_err(code)),
            format!("{:?}", library::validate($source, &env).map(codes).map_err(code)),
        ]
    }};
}

#[test]
fn results_and_codes_are_those_of_the_crate() {
    let fields = [
        "a: u8 = ${N}; b: [u8; 3] = @bytes(${TEXT}); c: u32 = @crc32(image);",
        "a: u8 = ${image}; b: u8 = @sizeof(image);",
        "a: u16 = ${LOW};",
        "a: [u8; 1] = @bytes(${TEXT});",
        "a: [u8; 1] = [1; 2];",
        "a: u8 = 1 << 64;",
        "a: u8 = 1",
        "a: u24;",
        "a: u8 = 2 * 3;",
        "a: [u8; 1] = [];",
        "a: [u8; 1] = @bytes(\"\\q\");",
        "a: u8 = @nothing(image);",
        "a: u64 = 18446744073709551616;",
        "a: u8 = ${MISSING};",
        "a: u8 = @offsetof(missing);",
        "a: u32 = @crc32(@self[..missing]);",
        "a: u8 = @sizeof(missing);",
        "a: u8 = missing;",
        "a: u8 = ${TEXT};",
        "a: u8 = ${RAW};",
        "a: u8 = [1];",
        "a: u8 = @bytes(\"x\");",
        "a: [u8; 1] = \"x\";",
        "a: [i8; 1] = @bytes(\"x\");",
        "a: [u8; 1] = @bytes(${N});",
        "a: u32 = @crc32(@self[9..]);",
        "a: u32 = @crc(\"missing\", @self);",
        "a: u32 = @crc32(5);",
        "a: u8 = @offsetof(3);",
        "a: u32 = @crc(image);",
        "a: u8 = @sizeof();",
    ];
    let files = [
        "",
        "struct a {} struct b {}",
        "struct a {} @endian = big;",
        "@endian = middle; struct a {}",
        "section a { wr8 1; } output a;",
        "include \"Cargo.toml\"; struct a {}",
        "struct image { a: u8 = @sizeof(image) + @sizeof(missing) & 0; }",
    ];
    let sources = fields.map(|fields| format!("struct h {{ {fields} }}"));
    for source in sources.iter().map(String::as_str).chain(files) {
        assert_eq!(outcomes!(brink::delbin, source), outcomes!(delbin, source), "{source}");
    }
}

#[test]
fn a_section_hides_the_struct_of_its_name() {
    let source = "struct image { a: u8 = @sizeof(image); }";
    assert_eq!(merge(source, &HashMap::new(), b"xyz").unwrap().data, b"\x03xyz");
    assert_eq!(generate(source, &HashMap::new(), &HashMap::new()).unwrap().data, [1]);
}

#[test]
fn a_list_that_is_too_long_has_the_code_of_the_manual() {
    let warnings = validate("struct h { a: [u8; 1] = [1, 2]; }", &HashMap::new()).unwrap();
    assert_eq!(Vec::from_iter(warnings.iter().map(|it| it.code)), [WarningCode::W03002]);
}

#[test]
fn an_error_has_its_place_and_a_hint() {
    let source = "struct h {\r\n  count: u8 = @offsetof(cuont);\r\n}";
    let error = validate(source, &HashMap::new()).unwrap_err();
    assert_eq!(error.to_string(), "[E02002] `h` has no field `cuont` (line 2, column 25)");
    assert_eq!(error.hint.as_deref(), Some("did you mean `count`?"));
    assert_eq!(error.location.unwrap().context, "  count: u8 = @offsetof(cuont);");
}

#[test]
fn parse_reads_each_type_and_needs_only_the_lengths() {
    let source = "@endian = big; struct h @align(64) {
        a: u8 = ${MISSING}; b: i16; h: [u16; ${N}] = @sha256(missing); none: [u8; 0]; c: u32; d: i64;
    }";
    let env = HashMap::from([("N".to_owned(), Value::U8(1))]);
    let data = [1, 0xFF, 0xFE, 2, 3, 0, 0, 1, 0, 0x80, 0, 0, 0, 0, 0, 0, 0];
    let expected = [
        ("a", Value::U8(1)),
        ("b", Value::I16(-2)),
        ("h", Value::Bytes(vec![2, 3])),
        ("none", Value::Bytes(Vec::new())),
        ("c", Value::U32(256)),
        ("d", Value::I64(i64::MIN)),
    ];
    let expected = HashMap::from(expected.map(|(name, value)| (name.to_owned(), value)));
    assert_eq!(parse(source, &env, &data).unwrap(), expected);
    for len in 0..data.len() {
        assert_eq!(parse(source, &env, &data[..len]).unwrap_err().code, ErrorCode::E04002);
    }
}

#[test]
fn what_is_too_large_or_too_deep_is_an_error() {
    let deep = |open: &str, close: &str| {
        format!("a: [u8; 1] = {}1{};", open.repeat(10_000), close.repeat(10_000))
    };
    let fields = [
        "a: [u8; 0 - 1];".to_owned(),
        "a: [u8; 1 << 30];".to_owned(),
        "a: [u8; 1 << 62]; b: [u16; 1 << 62]; c: [u16; 1 << 62];".to_owned(),
        deep("(", ")"),
        deep("~", ""),
        deep("[", "]"),
        deep("1 | (", ")"),
        deep("@sizeof(", ")"),
        deep("@crc32(@self[", "..])"),
    ];
    for fields in fields {
        let source = format!("struct h {{ {fields} }}");
        let error = generate(&source, &HashMap::new(), &HashMap::new()).unwrap_err();
        assert_eq!(error.code, ErrorCode::E04002, "{error}");
    }
}
