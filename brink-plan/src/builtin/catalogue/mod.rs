//! Finds a CRC by its name in Greg Cook's RevEng catalogue.

mod entries;

use super::crc_model::{Divisor, Model};
pub(super) use entries::CRC_32;
use entries::ENTRIES;

/// The catalogue gives the last two to CRC-16/KERMIT, but data sheets use them for all four.
const AMBIGUOUS: [&str; 3] = ["ccitt", "crc-ccitt", "crc-16/ccitt"];
const CCITT_MEANINGS: &str = "\"crc-16/kermit\" (init 0, reflected), \"crc-16/xmodem\" (init 0), \
    \"crc-16/ibm-3740\" (init 0xFFFF, also called CCITT-FALSE) or \"crc-16/spi-fujitsu\" \
    (init 0x1D0F, also called AUG-CCITT)";
/// No name is near this long, and the search for the nearest takes time in proportion.
const MAX_COMPARED: usize = 64;

pub(super) fn look_up(name: &str) -> Result<Model, String> {
    let wanted: String = folded(name).take(MAX_COMPARED).collect();
    let is_wanted = |known: &str| folded(known).eq(wanted.chars());
    if let Some((_, model)) = names().find(|(known, _)| is_wanted(known)) {
        return Ok(*model);
    }
    Err(if AMBIGUOUS.into_iter().any(is_wanted) {
        format!("{name:?} is used for four different CRCs; write {CCITT_MEANINGS}")
    } else if is_wanted("crc-82/darc") {
        format!("{name:?} has 82 bits, and a CRC can have at most 64")
    } else {
        format!("unknown CRC {name:?}; {}", hint(&wanted))
    })
}

/// Whether some CRC of the catalogue has this divisor.
pub(super) fn uses(divisor: Divisor) -> bool {
    ENTRIES.iter().any(|(_, model)| model.divisor == divisor)
}

/// The characters of a name that count.
pub(super) fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, '-' | '_' | '/')).map(|c| c.to_ascii_lowercase())
}

pub(super) fn names() -> impl Iterator<Item = (&'static str, &'static Model)> {
    ENTRIES.iter().flat_map(|(names, model)| names.iter().map(move |name| (*name, model)))
}

/// Names all that are equally near, since to pick one of several CRCs would be a guess.
fn hint(wanted: &str) -> String {
    let distance = |text: &str| strsim::osa_distance(wanted, &folded(text).collect::<String>());
    let scored = names().map(|(name, _)| {
        // People often leave out the width, as in "mpeg-2".
        let short = name.split_once('/').map_or(name, |(_, short)| short);
        (distance(name).min(distance(short)), name)
    });
    let scored: Vec<_> = scored.filter(|(distance, _)| *distance <= wanted.len() / 3).collect();
    let Some(&(least, _)) = scored.iter().min() else {
        return "give a name from the RevEng catalogue, such as \"crc-16/modbus\", \
                or width=, poly=, init=, refin=, refout= and xorout="
            .to_owned();
    };
    let nearest = scored.iter().filter(|(distance, _)| *distance == least);
    let quoted: Vec<_> = nearest.map(|(_, name)| format!("{name:?}")).collect();
    format!("did you mean {}?", quoted.join(" or "))
}
