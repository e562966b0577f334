//! On random layouts with nested lists and choices, generated code, the interpreter and the naive
//! model of the compiler's tests agree, in writing and in reading.

#[path = "../framed.rs"]
mod framed;
#[path = "../../../brink-compiler/tests/model/shapes/model.rs"]
mod model;
#[allow(dead_code, reason = "the build script spells the layouts")]
#[path = "../../../brink-compiler/tests/model/shapes/random.rs"]
mod random;
#[allow(dead_code, reason = "the build script spells the layouts")]
#[path = "../../../brink-compiler/tests/model/shapes/value.rs"]
mod value;

use brink::storage::StorageError;
use brink::{Compiler, Error, Inputs, List};
use fastrand::Rng;
use value::{INPUTS, Value};

type Parser = fn(&[u8]) -> Result<Fields<'_>, Error>;
/// Gives the counts of `nodes` and `rows`, `first`, and the size of the image.
type Verifier = fn(&[u8]) -> Result<([usize; 2], Leaf<'_>, usize), StorageError<()>>;
type Values = [(&'static str, Value); 3];

struct Case {
    source: &'static str,
    seed: u64,
    /// Whether it comes from [`framed`], and so writes all of its inputs.
    is_framed: bool,
    write: fn(&Fields) -> Result<Vec<u8>, Error>,
    parse: Option<Parser>,
    verify: Option<Verifier>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Fields<'a> {
    nodes: List<'a, Node<'a>>,
    rows: List<'a, List<'a, u8>>,
    first: Leaf<'a>,
}

macro_rules! case {
    ($name:ident, $source:literal, $seed:literal, $is_framed:literal, $parse:expr, $verify:expr) => {
        Case {
            source: $source,
            seed: $seed,
            is_framed: $is_framed,
            write: |&Fields { nodes, rows, first }| $name { nodes, rows, first }.to_vec(),
            parse: $parse,
            verify: $verify,
        }
    };
}

macro_rules! parse {
    ($name:ident) => {
        Some(|image| {
            $name::parse(image).map(|$name { nodes, rows, first }| Fields { nodes, rows, first })
        })
    };
}

macro_rules! verify {
    ($name:ident) => {
        Some(|image| {
            let (found, size) = $name::verify_with(image.len(), |offset, block| {
                block.copy_from_slice(&image[offset..][..block.len()]);
                Ok(())
            })?;
            let first = found.first;
            let first = Leaf { n: first.n, data: &image[first.data], extra: first.extra };
            Ok(([found.nodes.count, found.rows.count], first, size))
        })
    };
}

// One call of `layout!`, so that all share `Leaf` and `Node`; and `CASES`.
include!(concat!(env!("OUT_DIR"), "/shapes.rs"));

impl Case {
    /// Random values, each with the model's image.
    fn samples(&self, count: usize) -> Vec<(Values, Vec<u8>)> {
        let mut rng = Rng::with_seed(self.seed);
        let body = if self.is_framed { framed::body(&mut rng) } else { random::body(&mut rng) };
        let values =
            (0..count).map(|_| INPUTS.map(|(name, ty)| (name, Value::random(ty, &mut rng))));
        values.map(|values| (values.clone(), model::image(&body, &values))).collect()
    }
}

#[test]
fn all_three_write_the_same_bytes() {
    for case in CASES {
        let program = Compiler::new().compile(case.source).unwrap();
        for (values, expected) in case.samples(20) {
            let inputs =
                values.iter().fold(Inputs::new(), |all, (name, it)| all.set(*name, it.given()));
            assert_eq!(
                (case.write)(&fields(&values)).unwrap(),
                expected,
                "{}\n{values:?}",
                case.source
            );
            assert_eq!(
                program.build(&inputs).unwrap()[..],
                expected,
                "{}\n{values:?}",
                case.source
            );
        }
    }
}

#[test]
fn both_readers_give_the_values_back_and_refuse_any_flipped_bit() {
    let (mut rng, mut read) = (Rng::with_seed(0), 0);
    for case in CASES.iter().filter(|case| case.is_framed) {
        let parse = case.parse.unwrap_or_else(|| panic!("it cannot be parsed:\n{}", case.source));
        let program = Compiler::new().compile(case.source).unwrap();
        // A size of one byte tells no more.
        for (values, mut image) in
            case.samples(8).into_iter().filter(|(_, image)| image.len() < 256)
        {
            let context = format!("{}\n{values:?}\n{image:02X?}", case.source);
            let parsed = parse(&image).unwrap_or_else(|error| panic!("{context}\n{error}"));
            assert_eq!(parsed, fields(&values), "{context}");
            let (verify, counts) = (case.verify.unwrap(), [parsed.nodes.len(), parsed.rows.len()]);
            let found = verify(&image).unwrap_or_else(|error| panic!("{context}\n{error}"));
            assert_eq!(found, (counts, parsed.first, image.len()), "{context}");
            let contents =
                program.read(&image, &Inputs::new()).unwrap_or_else(|it| panic!("{context}\n{it}"));
            assert_eq!(program.build(&contents.inputs).unwrap()[..], image, "{context}");
            for at in 0..image.len() {
                let bit = 1 << rng.u8(..8);
                image[at] ^= bit;
                assert!(parse(&image).is_err(), "{context}\nflipped at {at}");
                assert!(
                    rng.u8(..32) > 0 || program.read(&image, &Inputs::new()).is_err(),
                    "{context}\nflipped at {at}"
                );
                // A shorter image may happen to have a right checksum.
                assert!(
                    rng.u8(..8) > 0 || !verify(&image).is_ok_and(|it| it.2 == image.len()),
                    "{context}\nflipped at {at}"
                );
                image[at] ^= bit;
            }
            read += 1;
        }
    }
    assert!(read > CASES.len(), "only {read} images were read");
}

#[test]
fn whatever_else_can_be_parsed_gets_one_verdict() {
    for case in CASES.iter().filter(|case| !case.is_framed) {
        let Some(parse) = case.parse else { continue };
        let program = Compiler::new().compile(case.source).unwrap();
        for (_, image) in case.samples(8) {
            let rewritten = parse(&image).map(|fields| (case.write)(&fields).unwrap());
            let is_read = program.read(&image, &Inputs::new()).is_ok();
            assert_eq!(rewritten.ok(), is_read.then(|| image.clone()), "{}", case.source);
        }
    }
}

/// The same values as Rust types. The lists are leaked, so that they can be nested.
fn fields([(_, nodes), (_, rows), (_, first)]: &Values) -> Fields<'_> {
    Fields { nodes: list(nodes, node), rows: list(rows, |row| list(row, int)), first: leaf(first) }
}

fn list<'a, T>(value: &'a Value, element: impl Fn(&'a Value) -> T) -> List<'a, T> {
    let Value::List(elements) = value else { unreachable!() };
    List::new(Vec::from_iter(elements.iter().map(element)).leak())
}

fn node(value: &Value) -> Node<'_> {
    match value {
        Value::Node(1, Some(member)) => Node::One { leaf: leaf(member) },
        Value::Node(2, Some(member)) => Node::Many { leaves: list(member, leaf) },
        _ => Node::Empty,
    }
}

fn leaf(value: &Value) -> Leaf<'_> {
    let Value::Leaf(members) = value else { unreachable!() };
    let [n, Value::Bytes(data), extra] = &members[..] else { unreachable!() };
    Leaf { n: int(n), data, extra: (!matches!(extra, Value::None)).then(|| int(extra)) }
}

fn int(value: &Value) -> u8 {
    let Value::Int(value) = value else { unreachable!() };
    *value as u8
}
