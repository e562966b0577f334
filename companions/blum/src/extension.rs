//! `blum::link`, the linker as a function in a layout.

use brink::{Arg, Call, Extension};

use crate::archive::Archive;
use crate::error::{Error, Quoted, fail};
use crate::link::{Linker, Placement};

type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// `blum::link(FILE, …, ADDRESS [, ram=ADDRESS] [, main="NAME"] [, prune=1])`
///
/// Give it to [`brink::Compiler::extension`]. The bytes are those of [`Linker::link_at`].
#[derive(Clone, Copy, Debug, Default)]
pub struct LinkExtension;

impl Extension for LinkExtension {
    fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, AnyError> {
        let LinkArguments { files, placement } = LinkArguments::read(call, &["main", "prune"])?;
        let mut linker = Linker::new();
        if let Some(main) = call.named("main") {
            linker = linker.main(main.as_str().ok_or("`main=` takes a symbol's name, in quotes")?);
        }
        if let Some(prune) = call.named("prune") {
            let prune = prune.as_u64().filter(|&it| it <= 1).ok_or("`prune=` takes 0 or 1")?;
            linker = linker.prune(prune == 1);
        }

        let (mut archives, mut first_warning) = (Vec::new(), None);
        for file in &files {
            let read = Archive::read(&call.read_file(file)?);
            let (archive, warnings) = read.map_err(|why| format!("{file:?}: {why}"))?;
            first_warning = first_warning.or(warnings.first().map(|it| format!("{file:?}: {it}")));
            archives.push(archive);
        }
        for (file, archive) in files.into_iter().zip(&archives) {
            linker = linker.archive(file, archive);
        }
        // A function cannot warn, but a skipped entry may be why a name is missing.
        match (linker.link_at(placement), first_warning) {
            (Ok(linked), _) => Ok(linked.bytes),
            (Err(why), Some(warning)) => Err(format!("{why} ({warning})").into()),
            (Err(why), None) => Err(why.into()),
        }
    }
}

/// The arguments of a function that links: `(FILE, …, ADDRESS [, ram=ADDRESS])`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkArguments<'a> {
    /// One path or more.
    pub files: Vec<&'a str>,
    /// The address, and `ram=`.
    pub placement: Placement,
}

impl<'a> LinkArguments<'a> {
    /// Reads them from `call`. It refuses a named argument other than `ram` and `other_names`.
    pub fn read(call: &Call<'a>, other_names: &[&str]) -> Result<Self, Error> {
        if let Some(name) = call.names().find(|name| *name != "ram" && !other_names.contains(name))
        {
            let others: String = other_names.iter().map(|name| format!(", `{name}`")).collect();
            fail!("there is no argument {}; the names are `ram`{others}", Quoted(name));
        }
        let mut args: Vec<_> = call.args().collect();
        let last = args.pop().filter(|last| last.as_bytes().is_none());
        let files: Option<Vec<_>> = args.iter().map(Arg::as_str).collect();
        let (Some(files), Some(last)) = (files.filter(|files| !files.is_empty()), last) else {
            fail!("give a file's path and then the address of the code, as in (\"FILE\", abs())");
        };
        let ram = call.named("ram").map(|ram| address("`ram=`", ram)).transpose()?;
        Ok(Self { files, placement: Placement { address: address("the address", last)?, ram } })
    }
}

fn address(what: &str, arg: Arg<'_>) -> Result<u16, Error> {
    let given = match (arg.as_u64(), arg.as_i64()) {
        (Some(value), _) => match u16::try_from(value) {
            Ok(address) => return Ok(address),
            Err(_) => format!("{value:#X}"),
        },
        (None, Some(negative)) => negative.to_string(),
        (None, None) => "not a number".to_owned(),
    };
    fail!("{what} is {given}, and must be from 0 to 0xFFFF")
}
