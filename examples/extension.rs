//! A function of your own, called from a macro and from source that is loaded at run time.

use brink::{Call, Compiler, Extension};
use std::error::Error;

/// Run-length encoding: a count and a byte for each run, of at most `longest=` bytes.
struct RunLengths;

impl Extension for RunLengths {
    fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
        let longest = match call.named("longest").map_or(Some(255), |longest| longest.as_u64()) {
            Some(longest @ 1..=255) => longest as usize,
            _ => return Err("longest= takes 1 to 255".into()),
        };
        let data = call.data();
        let runs = data.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(longest));
        Ok(runs.flat_map(|run| [run.len() as u8, run[0]]).collect())
    }
}

fn main() -> Result<(), brink::Error> {
    // In a macro, the name of the function is a Rust value in scope.
    let rle = RunLengths;
    let from_macro = brink::brink! {
        section bitmap { wr8 0, 20; wr8 0xFF, 4; }
        section packed { wr rle(bitmap, longest=16); }
        section all { wr8 sizeof(packed); wr packed; }
        output all;
    }?;

    let source = "
        section bitmap { wr8 0, 20; wr8 0xFF, 4; }
        section packed { wr rle(bitmap, longest=16); }
        section all { wr8 sizeof(packed); wr packed; }
        output all;";
    let program = Compiler::new().extension("rle", rle).compile(source)?;
    let from_source = program.build(&brink::Inputs::new())?;

    println!("from the macro:  {:02X?}", &from_macro[..]);
    println!("from the source: {:02X?}", &from_source[..]);
    Ok(())
}
