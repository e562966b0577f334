//! `ebf::run`, for layouts.

use std::error::Error;

use brink::{Arg, Call, Extension};

use crate::run::run;
use crate::{Dialect, Limits, Program};

/// So many of a program's steps count as one of the layout's work.
const STEPS_PER_WORK: u64 = 64;

/// `ebf::run(path, input…, classic=0)`: what the program in a file writes.
///
/// ```
/// use brink::{Compiler, Inputs, MemoryFiles};
///
/// let compiler = Compiler::new()
///     .files(MemoryFiles::new().with("next.ebf", ",+."))
///     .extension("ebf::run", brink_ebf::Run::default());
/// let layout = compiler.compile(r#"section a { wr ebf::run("next.ebf", "A"); } output a;"#)?;
/// assert_eq!(layout.build(&Inputs::new())?[..], *b"B");
/// # Ok::<(), brink::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Run {
    limits: Limits,
}

impl Run {
    /// The function with other limits than the default ones. A layout cannot change them.
    pub fn new(limits: Limits) -> Self {
        Self { limits }
    }
}

impl Extension for Run {
    fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
        let path = call.arg(0).and_then(|path| path.as_str());
        let path = path.ok_or("the first argument must be the path of an EBF program")?;
        let (dialect, input) = (dialect(call)?, input(call)?);
        let mut output = Vec::new();
        let steps = Program::parse(path, &call.read_file(path)?, dialect)
            .and_then(|program| run(&program, &mut &input[..], &mut output, &self.limits))
            // The layout's report says "error" itself.
            .map_err(|error| error.to_string().trim_start_matches("error: ").to_owned())?;
        call.spend(steps / STEPS_PER_WORK);
        Ok(output)
    }
}

fn dialect(call: &Call<'_>) -> Result<Dialect, String> {
    if let Some(name) = call.names().find(|&name| name != "classic") {
        return Err(format!("there is no argument `{name}=`, only `classic=`"));
    }
    match call.named("classic").map_or(Some(0), |classic| classic.as_u64()) {
        Some(0) => Ok(Dialect::Extended),
        Some(1) => Ok(Dialect::Classic),
        _ => Err("`classic=` takes 0 or 1".into()),
    }
}

fn input(call: &Call<'_>) -> Result<Vec<u8>, &'static str> {
    let pieces: Option<Vec<_>> = call.args().skip(1).map(|arg| Arg::as_bytes(&arg)).collect();
    Ok(pieces.ok_or("a program's input is strings, sections or bytes, not numbers")?.concat())
}
