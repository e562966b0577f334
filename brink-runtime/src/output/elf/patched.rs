//! The ELF file that was loaded, with the image's bytes in its sections.

use crate::sort;
use std::io::{self, Write};
use std::{format, string::String, sync::Arc, vec::Vec};

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use crate::format::{ElfFile, ElfSection, ElfTarget};
use crate::output::{Run, Source, source};
use crate::segment::Segment;

const SHT_NOBITS: u32 = 8;

pub(in crate::output) struct Patched {
    file: Arc<ElfFile>,
    target: ElfTarget,
    /// For each section, where its bytes start among those of all runs. There is no such place
    /// for one that the image leaves out, which is emptied so that no tool flashes it.
    starts: Vec<Option<u64>>,
}

impl Patched {
    /// Fails with the reason, unless loading the result would give exactly the `runs`.
    pub(in crate::output) fn new(
        file: &Arc<ElfFile>,
        target: ElfTarget,
        runs: &[Run],
    ) -> Result<Self, String> {
        if let Some(addr) = first_outside(file, runs) {
            return Err(format!("the byte at {addr:#X} lies in none of its sections"));
        }
        let before = runs.iter().scan(0, |sum, run| Some(core::mem::replace(sum, *sum + run.len)));
        let before = Vec::from_iter(before);
        let lacks =
            |it: &ElfSection| format!("the image lacks bytes of its section at {:#X}", it.addr);
        let mut starts = Vec::new();
        for section in &file.sections {
            let index = runs.partition_point(|run| run.addr + run.len <= section.addr);
            let run = runs.get(index).filter(|run| section.is_selected && run.addr < end(section));
            starts.push(match run {
                None => None,
                Some(run) if run.addr <= section.addr && end(section) <= run.addr + run.len => {
                    Some(before[index] + (section.addr - run.addr))
                }
                Some(_) => return Err(lacks(section)),
            });
        }
        // A segment has no way to leave out one of its sections and keep another.
        let headers = file
            .sections
            .iter()
            .zip(&starts)
            .filter_map(|(it, start)| start.and(it.segment_header));
        let mut kept = Vec::from_iter(headers);
        sort::ascending(&mut kept);
        let is_kept = |header| kept.binary_search(&header).is_ok();
        let mut all = file.sections.iter().zip(&starts);
        match all.find(|(it, start)| start.is_none() && it.segment_header.is_some_and(is_kept)) {
            Some((section, _)) => Err(lacks(section)),
            None => Ok(Self { file: Arc::clone(file), target, starts }),
        }
    }

    pub(in crate::output) fn write(
        &self,
        image: &dyn Source,
        segments: &[Segment],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (mut new, mut file) = (Vec::new(), self.file.bytes.to_vec());
        source::read_segments(image, segments, &mut new)?;
        for (section, start) in self.file.sections.iter().zip(&self.starts) {
            match *start {
                Some(start) => file[section.content.clone()]
                    .copy_from_slice(&new[start as usize..][..section.content.len()]),
                None => self.empty(section, &mut file),
            }
        }
        out.write_all(&file)
    }

    fn empty(&self, section: &ElfSection, file: &mut [u8]) {
        if let Some(header) = section.header {
            let write = if self.target.is_big_endian {
                BigEndian::write_u32
            } else {
                LittleEndian::write_u32
            };
            write(&mut file[header + 4..], SHT_NOBITS);
        }
        if let Some(header) = section.segment_header {
            let p_filesz = if self.target.is_64_bit { 32..40 } else { 16..20 };
            file[header..][p_filesz].fill(0);
        }
    }
}

fn end(section: &ElfSection) -> u64 {
    section.addr.saturating_add(section.content.len() as u64)
}

/// The lowest address of `runs` that no selected section holds.
fn first_outside(file: &ElfFile, runs: &[Run]) -> Option<u64> {
    let mut sections = Vec::from_iter(file.sections.iter().filter(|section| section.is_selected));
    sort::by_key(&mut sections, |section| section.addr);
    let (mut sections, mut reach) = (sections.into_iter().peekable(), 0);
    runs.iter().find_map(|run| {
        reach = run.addr.max(reach);
        while let Some(section) = sections.next_if(|section| section.addr <= reach) {
            reach = end(section).max(reach);
        }
        (reach < run.addr + run.len).then_some(reach)
    })
}
