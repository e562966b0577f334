//! `gold::link`, the compiler as a function in a layout.

use std::error::Error;
use std::path::Path;

use brink::{Call, Extension};
use brink_blum::LinkArguments;

use crate::Program;

/// What compiling a byte of source counts against the layout's work limit.
const STEPS_PER_BYTE: u64 = 4;

/// `gold::link(FILE, ADDRESS [, ram=ADDRESS])`
///
/// Give it to [`brink::Compiler::extension`]. The bytes are those of [`Program::link_at`].
#[derive(Clone, Copy, Debug, Default)]
pub struct LinkExtension;

impl Extension for LinkExtension {
    fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
        let arguments = LinkArguments::read(call, &[])?;
        let [file] = arguments.files[..] else {
            return Err("give one file; it names the other units with `use`".into());
        };
        let read = |path: &Path| {
            let source = call.read_file(&path.to_string_lossy()).map_err(|why| why.to_string())?;
            call.spend(STEPS_PER_BYTE * source.len() as u64);
            Ok(source)
        };
        // A layout may separate folders with either slash.
        let program = Program::compile(Path::new(&file.replace('\\', "/")), &read);
        // The report starts on a line of its own, below the layout's message.
        let program = program.map_err(|report| format!("{file:?} does not compile:\n{report}"))?;
        Ok(program.link_at(arguments.placement)?.bytes)
    }
}
