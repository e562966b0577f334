//! Selects sections file by file and joins them, checking that their load addresses are adjacent.

use super::{Obj, ObjSpec};
use crate::container::elf::{self, Section};
use crate::container::error::Quoted;
use crate::container::folders::{self, ObjFiles};
use crate::container::pattern::{Pattern, Subject};
use crate::container::{BinaryError, is_elf};

const MAX_PADDING: u64 = 16 << 20;

pub(super) fn gather(spec: &ObjSpec, files: &mut dyn ObjFiles) -> Result<Obj, BinaryError> {
    let file_filter = Filter::parse(&spec.file, spec.file_exclude.as_deref(), Subject::Files)?;
    let section_filter =
        Filter::parse(&spec.section, spec.section_exclude.as_deref(), Subject::Sections)?;

    let pattern = &file_filter.wanted;
    let mut paths = folders::find(&pattern.glob, &format!("pattern {pattern}"), files)?;
    pattern.sort_files(&mut paths);
    paths.retain(|path| !file_filter.excludes(path));
    let searched = match paths.as_slice() {
        [] => return Err(BinaryError::new(format!("no file matches {}", file_filter.describe()))),
        [path] => Quoted(path).to_string(),
        _ => format!("the {} files that match {}", paths.len(), file_filter.wanted),
    };

    let mut packer = Packer::default();
    for path in &paths {
        let file = files
            .read(path)
            .map_err(|cause| BinaryError::at(format!("cannot read {}", Quoted(path)), cause))?;
        select(&file, &section_filter)
            .and_then(|sections| sections.iter().try_for_each(|s| packer.push(path, &file, s)))
            .map_err(|error| BinaryError::at(Quoted(path), elf::explain(&file, error)))?;
    }
    match packer.last {
        Some(_) => Ok(packer.obj),
        None => Err(BinaryError::new(format!(
            "no section with content matches {} in {searched}",
            section_filter.describe()
        ))),
    }
}

fn select<'a>(file: &'a [u8], filter: &Filter) -> Result<Vec<Section<'a>>, BinaryError> {
    if !is_elf(file) {
        return Err(BinaryError::new("the file is not ELF"));
    }
    let mut sections = elf::Tables::read(file)?.sections;
    sections.retain(|section| {
        let name = String::from_utf8_lossy(section.name);
        section.offset.is_some() && filter.wanted.glob.matches(&name) && !filter.excludes(&name)
    });
    let lens = sections.iter().map(|section| section.range_in(file).map_or(0, |range| range.len()));
    elf::check_total_len(file, lens)?;
    filter.wanted.sort_sections(&mut sections, |section| (section.name, section.align));
    Ok(sections)
}

/// A property and its `_exclude`.
struct Filter<'a> {
    wanted: Pattern<'a>,
    excluded: Option<Pattern<'a>>,
}

impl<'a> Filter<'a> {
    fn parse(
        wanted: &'a str,
        excluded: Option<&'a str>,
        subject: Subject,
    ) -> Result<Self, BinaryError> {
        Ok(Filter {
            wanted: Pattern::parse(wanted, subject)?,
            excluded: excluded.map(|text| Pattern::parse(text, subject)).transpose()?,
        })
    }

    fn excludes(&self, name: &str) -> bool {
        self.excluded.as_ref().is_some_and(|pattern| pattern.glob.matches(name))
    }

    fn describe(&self) -> String {
        match &self.excluded {
            Some(excluded) => format!("{} but not {excluded}", self.wanted),
            None => self.wanted.to_string(),
        }
    }
}

#[derive(Default)]
struct Packer {
    obj: Obj,
    /// The name of the section that was added last, and the load address behind it.
    last: Option<(String, u128)>,
    padding: u64,
}

impl Packer {
    fn push(&mut self, path: &str, file: &[u8], section: &Section) -> Result<(), BinaryError> {
        let (obj, align) = (&mut self.obj, section.align.max(1));
        match &self.last {
            None => (obj.lma, obj.vma, obj.align) = (section.lma, section.vma, align),
            Some((_, end)) if u128::from(section.lma) == *end => {}
            Some((last, end)) => {
                return Err(BinaryError::new(format!(
                    "{section} has the load address (LMA) {:#X}, but {last} before it ends at \
                     {end:#X}; the sections of an `obj` must be contiguous, so give each its own \
                     `obj`, or use `load`",
                    section.lma
                )));
            }
        }
        // Firmion aligns the offset in the `obj`, not the address, and its bytes are to be kept.
        let padding = (align - obj.data.len() as u64 % align) % align;
        self.padding = self.padding.saturating_add(padding);
        if self.padding > MAX_PADDING {
            return Err(BinaryError::new(format!(
                "aligning {section} to {align:#X} takes the padding above {} MiB",
                MAX_PADDING >> 20
            )));
        }
        obj.data.resize(obj.data.len() + padding as usize, 0);
        obj.data.extend_from_slice(&file[section.range_in(file)?]);
        let end = u128::from(section.lma) + u128::from(section.size);
        self.last = Some((format!("{section} of {}", Quoted(path)), end));
        Ok(())
    }
}
