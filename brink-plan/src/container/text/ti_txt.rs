//! Reads TI-TXT: `@` and an address, bytes as pairs of hex digits, and `q` at the end.

use super::lines::excerpt;
use super::{Collector, Reader, digits};

#[derive(Default)]
pub(super) struct TiTxt {
    /// The address of the next byte. There is none before the first `@` and behind a `q`.
    next: Option<u64>,
    is_ended: bool,
    bytes: Vec<u8>,
}

impl Reader for TiTxt {
    const RECORD: &str = "`@` and an address";

    fn claims(&self, line: &[u8]) -> bool {
        let is_data = |c: &u8| c.is_ascii_hexdigit() || c.is_ascii_whitespace();
        !self.is_ended || line.starts_with(b"@") || line.iter().all(is_data)
    }

    fn read(&mut self, collector: &mut Collector<'_>, line: &[u8]) -> Result<(), String> {
        for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            if let Ok(pair) = word.try_into()
                && let Some(byte) = digits::byte(pair)
            {
                self.bytes.push(byte);
                continue;
            }
            self.add_bytes(collector)?;
            match word {
                b"q" | b"Q" => (self.next, self.is_ended) = (None, true),
                [b'@', addr @ ..] => {
                    collector.part += u64::from(std::mem::take(&mut self.is_ended));
                    self.next = Some(collector.options.byte_address(address(addr)?)?);
                }
                _ => return Err(format!("expected two hex digits, found {}", excerpt(word))),
            }
        }
        self.add_bytes(collector)
    }

    fn is_open(&self) -> bool {
        !self.is_ended
    }

    fn finish(&mut self, _: &mut Collector<'_>) -> Result<(), String> {
        if self.is_ended {
            Ok(())
        } else {
            Err("the file is cut short: it does not end in `q`".into())
        }
    }
}

impl TiTxt {
    fn add_bytes(&mut self, collector: &mut Collector<'_>) -> Result<(), String> {
        for bytes in self.bytes.chunks(255) {
            let addr = self.next.ok_or("these bytes have no address; `@` gives one")?;
            collector.add(addr, bytes)?;
            self.next = Some(addr.saturating_add(bytes.len() as u64));
        }
        self.bytes.clear();
        Ok(())
    }
}

fn address(text: &[u8]) -> Result<u64, String> {
    let all_digits = str::from_utf8(text).ok().filter(|_| digits::leading(text) == text.len());
    let addr = all_digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    addr.map(u64::from).ok_or_else(|| {
        format!("expected an address of up to 8 hex digits, found {}", excerpt(text))
    })
}
