//! `bril::run` and `bril::words`, the functions for layouts.

use brink::{Arg, Call, Extension};

use crate::run::{Argument, Style};
use crate::{Limits, Program};

/// So many of a program's instructions count as one step of the layout's work.
const STEPS_PER_WORK: u64 = 64;

type Outcome = Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>>;

/// `bril::run(file, args…)`: the text that a program prints.
///
/// ```
/// use brink::{Compiler, Inputs, MemoryFiles};
///
/// let program = "@main(n: int) { n: int = add n n; print n; }";
/// let files = MemoryFiles::new().with("double.bril", program);
/// let compiler = Compiler::new().files(files).extension("bril::run", brink_bril::Run::default());
/// let layout = compiler.compile(r#"section a { wr bril::run("double.bril", 21); } output a;"#)?;
/// assert_eq!(&layout.build(&Inputs::new())?[..], b"42\n");
/// # Ok::<(), brink::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Run(Limits);

/// `bril::words(file, width, args…)`: each integer that a program prints, as `width` bytes,
/// little-endian.
#[derive(Clone, Debug)]
pub struct Words(Limits);

impl Run {
    /// With other limits than the default, [`Limits::for_layouts`].
    pub const fn new(limits: Limits) -> Self {
        Self(limits)
    }
}

impl Words {
    /// With other limits than the default, [`Limits::for_layouts`].
    pub const fn new(limits: Limits) -> Self {
        Self(limits)
    }
}

impl Default for Run {
    fn default() -> Self {
        Self(Limits::for_layouts())
    }
}

impl Default for Words {
    fn default() -> Self {
        Self(Limits::for_layouts())
    }
}

impl Extension for Run {
    fn call(&self, call: &Call<'_>) -> Outcome {
        run(call, 1, Style::Lines, &self.0)
    }
}

impl Extension for Words {
    fn call(&self, call: &Call<'_>) -> Outcome {
        match call.arg(1).and_then(|width| width.as_u64()) {
            Some(width @ 1..=8) => run(call, 2, Style::Words(width as usize), &self.0),
            _ => Err("the second argument is the bytes in a word, from 1 to 8".into()),
        }
    }
}

/// The arguments from index `first` on are those of `@main`.
fn run(call: &Call<'_>, first: usize, style: Style, limits: &Limits) -> Outcome {
    if let Some(name) = call.names().next() {
        return Err(format!("it takes no named argument, but is given `{name}`").into());
    }
    let path = call.arg(0).and_then(|path| path.as_str());
    let path = path.ok_or("the first argument is the program's file, as a string")?;
    let args = call.args().skip(first).map(|arg| match arg {
        Arg::Unsigned(integer) => Ok(Argument::Integer(integer.into())),
        Arg::Signed(integer) => Ok(Argument::Integer(integer.into())),
        _ => arg.as_str().map(Argument::Text).ok_or("`@main` takes integers and UTF-8 strings"),
    });
    let args = args.collect::<Result<Vec<_>, _>>()?;

    let mut output = Vec::new();
    let steps = Program::parse(path, call.read_file(path)?)
        .and_then(|program| program.run_in_style(&args, limits, style, &mut output))
        .map_err(|error| error.one_line())?;
    call.spend(steps / STEPS_PER_WORK);
    Ok(output)
}
