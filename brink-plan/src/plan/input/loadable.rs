//! A `loadable`: a program's bytes, with their addresses.

use super::value::{Bindings, Blob, Value};
use crate::container::{self, LARGEST_RAW_HOLE, Loaded};
use brink_runtime::sort;

/// The value of a `loadable`.
#[derive(Clone)]
pub struct Loadable<'a> {
    /// By address. None touches another, and only one that stands alone may be empty.
    pub segments: Vec<(u64, Blob<'a>)>,
    /// The entry point.
    pub entry: Option<u64>,
    /// What `load` makes of it, if it comes from a file in one of its formats.
    pub loaded: Option<Loaded>,
}

impl<'a> Loadable<'a> {
    /// From the content of a file, of which at most `most` bytes may be held in memory.
    pub fn of_file(bytes: Blob<'a>, most: u64) -> Result<Self, String> {
        // Its start tells the format, and raw bytes need not be copied to find that out.
        const START: u64 = 64 << 10;
        let start = bytes.part(0..START).into_content().map_err(|error| error.to_string())?;
        if container::sniff(&start).map_err(|error| error.to_string())?.is_none() {
            return Self::new(vec![(0, bytes)], None);
        }
        let file = bytes.into_content().map_err(|error| error.to_string())?;
        match container::loadable(&file, most).map_err(|error| error.to_string())? {
            container::Loadable::Raw(file) => Self::new(vec![(0, file.into())], None),
            container::Loadable::Program(loaded) => Self::of_loaded(loaded),
        }
    }

    /// From a file that has been read.
    pub fn of_loaded(loaded: Loaded) -> Result<Self, String> {
        let blob = |chunk: &container::Chunk| {
            crate::host::files::Content::shared(chunk.data.clone()).into()
        };
        let segments = loaded.chunks.iter().map(|chunk| (chunk.addr, blob(chunk))).collect();
        let program = Self::new(segments, loaded.entry)?;
        Ok(Self { loaded: Some(loaded), ..program })
    }

    /// From `entry`, and either `segments` or `data` and `addr`.
    pub fn of_parts(parts: &'a Bindings<'a>) -> Result<Self, String> {
        let address = |parts: &Bindings<'_>, name| match parts.get(name) {
            None | Some(Value::None) => Ok(None),
            Some(&Value::Int(addr)) if u64::try_from(addr).is_ok() => Ok(Some(addr as u64)),
            Some(other) => Err(format!("its `{name}` is {}, not an address", other.describe())),
        };
        let segment = |parts: &'a Bindings<'a>| match parts.get("data") {
            Some(Value::Bytes(data)) => Ok((address(parts, "addr")?.unwrap_or(0), data.borrowed())),
            _ => Err("it needs bytes as its `data`".to_owned()),
        };
        let (segments, known) = match parts.get("segments") {
            Some(Value::List(list)) => {
                let segments = list.iter().map(|element| match element {
                    Value::Record(parts) => segment(parts),
                    other => Err(format!("one of its `segments` is {}", other.describe())),
                });
                (segments.collect::<Result<_, _>>()?, &["entry", "segments"][..])
            }
            _ => (vec![segment(parts)?], &["entry", "addr", "data"][..]),
        };
        match parts.names().find(|name| !known.contains(name)) {
            Some(name) => {
                Err(format!("it has `entry`, and `segments` or `addr` and `data`; not `{name}`"))
            }
            None => Self::new(segments, address(parts, "entry")?),
        }
    }

    fn new(mut parts: Vec<(u64, Blob<'a>)>, entry: Option<u64>) -> Result<Self, String> {
        if parts.len() > 1 {
            parts.retain(|(_, data)| !data.is_empty());
        }
        sort::by_key(&mut parts, |&(addr, _)| addr);
        let (mut segments, mut end) = (Vec::<(u64, Blob<'a>)>::new(), 0);
        for (addr, data) in parts {
            let len = data.len();
            match segments.pop_if(|_| addr == end) {
                _ if addr < end => return Err(format!("it has address {addr:#X} twice")),
                Some((start, before)) => {
                    let mut joined =
                        before.into_memory().map_err(|error| error.to_string())?.into_owned();
                    joined
                        .extend_from_slice(&data.into_memory().map_err(|error| error.to_string())?);
                    segments.push((start, Blob::Memory(joined.into())));
                }
                None => segments.push((addr, data)),
            }
            end = addr.checked_add(len).ok_or("it passes the last address")?;
        }
        Ok(Self { segments, entry, loaded: None })
    }

    /// The segments that have any bytes.
    pub fn filled_segments(&self) -> impl Iterator<Item = &(u64, Blob<'a>)> {
        self.segments.iter().filter(|(_, data)| !data.is_empty())
    }

    /// The lowest address.
    pub fn addr(&self) -> u64 {
        self.segments.first().map_or(0, |&(addr, _)| addr)
    }

    /// The bytes that are missing ahead of each segment. A gap that is too large to fill is an error.
    pub fn gaps(&self) -> Result<Vec<u64>, String> {
        let mut end = self.addr();
        let gap = |&(addr, ref data): &(u64, Blob<'_>)| match std::mem::replace(
            &mut end,
            addr + data.len(),
        ) {
            from if addr - from > LARGEST_RAW_HOLE => Err(format!(
                "has a gap of {} bytes, from {from:#X} to {addr:#X}, which is too large to fill; \
                 `brink convert --crop` keeps one part of it",
                addr - from
            )),
            from => Ok(addr - from),
        };
        self.segments.iter().map(gap).collect()
    }
}
