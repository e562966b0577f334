//! Builds the image of the example `firmware` at run time, from `firmware/firmware.brink`.

use std::error::Error;
use std::{env, fs, path};

fn main() -> Result<(), Box<dyn Error>> {
    let path = path::absolute(env::args_os().nth(1).unwrap_or("firmware.bin".into()))?;
    let image = image()?;
    image.write_file(&path)?;
    println!("wrote {}: {} bytes at {:#010X}", path.display(), image.len(), image.base_addr());
    Ok(())
}

/// Reads the layout and builds it.
pub fn image() -> Result<brink::Image, Box<dyn Error>> {
    // `compile_str` looks for the ELF files in the current directory.
    // `Compiler::compile_file` would look beside the layout.
    env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/firmware"))?;
    let source = fs::read_to_string("firmware.brink")?;
    Ok(brink::compile_str(&source)?)
}
