//! Generated code and `Program::build` give the same bytes, or both fail. Generated `parse` and
//! the command's read-back accept the same images, and find the same inputs in them.

#![cfg(test)]
#![allow(deprecated, reason = "random layouts earn warnings")]

mod reading;
mod shapes;
mod verbatim;

use brink::{Compiler, Error, InputValue, Inputs};
use brink_runtime::number::narrow;
use fastrand::Rng;

const K: u32 = 4;
const INPUTS_PER_LAYOUT: usize = 40;

#[derive(Debug, PartialEq)]
struct Values {
    n: u8,
    wide: u64,
    signed: i16,
    flag: bool,
    text: String,
    data: Vec<u8>,
    mac: [u8; 3],
    /// The bits, since a damaged image may hold a NaN.
    gain: u32,
    cal: [u16; 2],
    trim: i8,
    ttl: Option<u32>,
}

struct Case {
    source: &'static str,
    generated: fn(&Values) -> Result<Vec<u8>, Error>,
    /// Those of `parse` and `parse_prefix` that can be called, by name.
    readers: &'static [(&'static str, Reader)],
}

type Reader = fn(&[u8]) -> Result<Values, Error>;

macro_rules! case {
    ($source:literal, [$($reader:ident)*], $($layout:tt)*) => {{
        brink::layout! { Layout { $($layout)* } }
        Case {
            source: $source,
            generated: |&Values { n, wide, signed, flag, ref text, ref data, mac, gain, cal, trim, ttl }| {
                let gain = f32::from_bits(gain);
                let layout = Layout { n, wide, signed, flag, text, data, mac, gain, cal, trim, ttl };
                let bytes = layout.to_vec()?;
                let mut buffer = vec![0xEE; layout.size().unwrap()];
                layout.write_into(&mut buffer).unwrap();
                assert_eq!(buffer, bytes, "write_into differs from to_vec for {}", $source);
                Ok(bytes)
            },
            readers: &[$((stringify!($reader), |image| {
                let Layout { n, wide, signed, flag, text, data, mac, gain, cal, trim, ttl } =
                    Layout::$reader(image)?;
                let (text, data, gain) = (text.into(), data.into(), gain.to_bits());
                Ok(Values { n, wide, signed, flag, text, data, mac, gain, cal, trim, ttl })
            })),*],
        }
    }};
}

include!(concat!(env!("OUT_DIR"), "/layouts.rs"));

#[test]
fn the_paths_agree() {
    let (mut rng, mut built, mut failed) = (Rng::with_seed(0), 0, 0);
    for Case { source, generated, .. } in GENERATED {
        let program = Compiler::new().compile(source).unwrap();
        for values in (0..INPUTS_PER_LAYOUT).map(|_| Values::random(&mut rng)) {
            match (generated(&values), program.build(&values.inputs())) {
                (Ok(bytes), Ok(image)) if bytes == *image => built += 1,
                (Err(_), Err(_)) => failed += 1,
                (ours, theirs) => {
                    let theirs = theirs.map(Vec::from);
                    panic!("{source}\n{values:?}\ngenerated: {ours:02x?}\nprogram: {theirs:02x?}");
                }
            }
        }
    }
    println!("{} layouts: {built} images built, {failed} failed", GENERATED.len());
    assert!(built > failed / 2 && failed > built / 20, "{built} built and {failed} failed");
}

#[test]
fn a_compile_error_means_that_no_input_would_do() {
    let mut rng = Rng::with_seed(0);
    assert!(!REFUSED.is_empty());
    for source in REFUSED {
        for values in (0..INPUTS_PER_LAYOUT).map(|_| Values::random(&mut rng)) {
            let image =
                Compiler::new().compile(source).and_then(|program| program.build(&values.inputs()));
            assert!(image.is_err(), "{source}\n{values:?}");
        }
    }
}

impl Values {
    fn random(rng: &mut Rng) -> Self {
        Self {
            n: rng.u8(..) >> rng.u8(..8),
            wide: rng.u64(..) >> rng.u8(..64),
            signed: rng.i16(..) >> rng.u8(..16),
            flag: rng.bool(),
            text: (0..rng.u8(..3)).map(|_| ['a', 'é'][rng.usize(..2)]).collect(),
            // Data may be read up to the constant behind it, so it holds none of those.
            data: (0..rng.u8(..12)).map(|_| 0x80 + rng.u8(..) % 32).collect(),
            mac: [rng.u8(..), rng.u8(..), rng.u8(..)],
            gain: rng.u32(..),
            cal: [rng.u16(..), rng.u16(..) >> rng.u8(..16)],
            trim: rng.i8(-17..16),
            ttl: rng.bool().then(|| rng.u32(..) >> rng.u8(..32)),
        }
    }

    /// What `Program::read` has found.
    fn of(inputs: &Inputs<'_>) -> Option<Self> {
        let int = |name| inputs.get(name)?.as_int();
        let bytes = |name| inputs.get(name)?.as_bytes().map(Vec::from);
        let cal = |at: usize| Some(inputs.get("cal")?.elements()?.get(at)?.as_int()? as u16);
        Some(Self {
            n: int("n")? as u8,
            wide: int("wide")? as u64,
            signed: int("signed")? as i16,
            flag: int("flag")? != 0,
            text: inputs.get("text")?.as_str()?.into(),
            data: bytes("data")?,
            mac: bytes("mac")?.try_into().ok()?,
            gain: narrow(inputs.get("gain")?.as_float()?.to_bits()) as u32,
            cal: [cal(0)?, cal(1)?],
            trim: int("trim")? as i8,
            ttl: int("ttl").map(|ttl| ttl as u32),
        })
    }

    fn inputs(&self) -> Inputs<'_> {
        let integers =
            Inputs::new().set("n", self.n).set("wide", self.wide).set("signed", self.signed);
        let others =
            integers.set("flag", self.flag).set("K", K).set("gain", f32::from_bits(self.gain));
        let others = others
            .set("cal", InputValue::list(self.cal))
            .set("trim", self.trim)
            .set("ttl", self.ttl);
        others.set("text", &self.text).set("data", &self.data).set("mac", self.mac)
    }
}
