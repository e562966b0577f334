//! What generated code names. It is no part of the public API, and may change in any release.

pub use brink_runtime::generated::*;
pub use brink_runtime::number::{narrow, read};
pub use brink_runtime::op::Op;
pub use brink_runtime::reorder::Order;
pub use brink_runtime::spelling::Spelling;
pub use brink_runtime::{
    Element, Error, ErrorKind, List, Loadable, Segment, digest, key, read_back, storage, text,
};
pub use core::option::Option::{None, Some};
pub use core::result::Result::{self, Err, Ok};
pub use core::str::from_utf8;

#[cfg(feature = "alloc")]
pub use {
    alloc::vec::Vec, brink_runtime::extension::Arg, brink_runtime::segment::Segment as Placed,
};

#[cfg(feature = "std")]
pub use {brink_compiler::builtin::Builtin, hosted::*, std::io::Write};

#[cfg(all(feature = "alloc", not(feature = "std")))]
pub use brink_macros::expand_alloc as expand;
#[cfg(all(feature = "std", feature = "compress"))]
pub use brink_macros::expand_compress as expand;
#[cfg(not(feature = "alloc"))]
pub use brink_macros::expand_core as expand;
#[cfg(all(feature = "std", not(feature = "compress")))]
pub use brink_macros::expand_std as expand;

/// The functions that generated code borrows from the compiler, so that both give the same bytes.
#[cfg(feature = "std")]
mod hosted {
    use super::{Builtin, Error, Loadable, Program, Segment, Sink, Site, Vec, failure};
    use brink_compiler::Limits;
    use brink_compiler::builtin::Running;
    use brink_compiler::host::files::{DiskFiles, find, source_path};
    use brink_compiler::plan::input::{self, Blob};
    use std::borrow::Cow;
    use std::format;
    use std::string::String;

    pub use brink_runtime::format::{ElfTarget, Provenance};
    pub use brink_runtime::segment::Packing;

    /// What the loaded files said, as far as generated code holds it.
    pub fn provenance(
        families: &[u32],
        erratum_block: Option<&[u8; 512]>,
        elf_target: Option<ElfTarget>,
    ) -> Provenance {
        let families = families.iter().map(|&id| id.into()).collect();
        let erratum_block = erratum_block.map(|&block| block.into());
        Provenance { families, erratum_block, elf_target, elf_files: Vec::new() }
    }

    /// Compresses what it is sent.
    pub struct Compressor(Result<Running, String>);

    impl Compressor {
        /// Starts with no data.
        pub fn new(function: Builtin) -> Self {
            Self(function.start(0))
        }

        /// The compressed bytes. `site` names the call.
        pub fn finish(self, site: &Site) -> Result<Vec<u8>, Error> {
            self.0.and_then(Running::finish).map_err(|reason| failure(site, reason))
        }
    }

    impl Sink for Compressor {
        fn put(&mut self, bytes: &[u8]) {
            if let Ok(running) = &mut self.0 {
                running.update(bytes);
            }
        }
    }

    /// A `loadable`, with the file decoded that it may have been made from.
    pub struct Decoded<'a> {
        given: Loadable<'a>,
        file: Option<input::Loadable<'a>>,
        segments: Vec<(u64, Cow<'a, [u8]>)>,
    }

    impl<'a> Decoded<'a> {
        /// `site` names the input.
        pub fn new(given: Loadable<'a>, site: &Site) -> Result<Self, Error> {
            let most = Limits::default().loaded_size;
            let decode = |file: &'a [u8]| input::Loadable::of_file(Blob::Memory(file.into()), most);
            let fail = |why: String| failure(site, format_args!("cannot be read: {why}"));
            let mut file = Program::file(given).map(decode).transpose().map_err(fail)?;
            let segments = file.iter_mut().flat_map(|file| file.segments.drain(..));
            let segments = segments.map(|(addr, data)| Ok((addr, data.into_memory()?)));
            let segments =
                segments.collect::<std::io::Result<_>>().map_err(|why| fail(format!("{why}")))?;
            Ok(Self { given, file, segments })
        }

        /// What [`loadable`](Self::loadable) borrows.
        pub fn segments(&self) -> Vec<Segment<'_>> {
            let filled = self.segments.iter().filter(|(_, data)| !data.is_empty());
            filled.map(|(addr, data)| Segment { addr: *addr, data }).collect()
        }

        /// The program.
        pub fn loadable<'s>(&'s self, segments: &'s [Segment<'s>]) -> Loadable<'s> {
            let Some(file) = &self.file else { return self.given };
            let decoded = Loadable::from_segments(segments);
            self.given.entry().or(file.entry).map_or(decoded, |entry| decoded.with_entry(entry))
        }
    }

    /// The content of the file at `path`, which is relative to the current directory.
    pub fn read_file(path: &[u8], site: &Site) -> Result<Vec<u8>, Error> {
        let read = || {
            let path = str::from_utf8(path).map_err(|_| "the path is not UTF-8")?;
            let (path, content) = find(&DiskFiles::new(), &source_path(path)?, &[], false)?;
            let bytes =
                content.read_all().map_err(|error| format!("cannot read {path:?}: {error}"))?;
            Ok(bytes.into_owned())
        };
        read().map_err(|reason: String| failure(site, reason))
    }
}
