//! A running program's input and output.

use std::io::{self, BufReader, BufWriter, Read, Write};

use super::Fault;

pub struct Streams<'a> {
    /// None once it has ended. A terminal would go on after that, but C's `getchar` does not.
    input: Option<BufReader<&'a mut dyn Read>>,
    output: BufWriter<&'a mut dyn Write>,
    room: u64,
}

impl<'a> Streams<'a> {
    /// `room` is the number of bytes that may be written.
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write, room: u64) -> Self {
        Self { input: Some(BufReader::new(input)), output: BufWriter::new(output), room }
    }

    /// The next byte, or all bits set at the end.
    pub fn read(&mut self) -> Result<u64, Fault> {
        let Some(input) = &mut self.input else { return Ok(u64::MAX) };
        if input.buffer().is_empty() {
            // A prompt must be out before the wait for its answer.
            self.output.flush().map_err(Fault::Output)?;
        }
        let byte = input.bytes().next().transpose().map_err(Fault::Input)?;
        if byte.is_none() {
            self.input = None;
        }
        Ok(byte.map_or(u64::MAX, u64::from))
    }

    pub fn write(&mut self, byte: u8) -> Result<(), Fault> {
        self.room = self.room.checked_sub(1).ok_or(Fault::OutputLimit)?;
        self.output.write_all(&[byte]).map_err(Fault::Output)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
