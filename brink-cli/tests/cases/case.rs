//! A case as its file describes it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde::Deserialize;

/// What the output file holds before the build.
pub const OLD_OUTPUT: &[u8] = b"the previous image";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Case {
    #[serde(skip)]
    pub id: String,
    source: Option<String>,
    body: Option<String>,
    name: Option<String>,
    encoding: Encoding,
    text: BTreeMap<String, String>,
    hex: BTreeMap<String, String>,
    copy: Vec<String>,
    pub args: Vec<String>,
    pub rust: Option<String>,

    pub bytes: Option<String>,
    pub lines: Option<Vec<String>>,
    pub prints: Option<String>,
    pub warns: Option<bool>,
    pub error: Option<Vec<String>>,
    pub line: Option<u64>,
    pub late: bool,
    pub skip: Skip,
}

/// The reasons for which a case cannot take a path.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Skip {
    pub library: Option<String>,
    pub r#macro: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
enum Encoding {
    #[default]
    #[serde(rename = "utf-8")]
    Utf8,
    #[serde(rename = "utf-8-sig")]
    Utf8WithMark,
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "cp1252")]
    CodePage,
}

/// Every case whose name contains the environment's `CASE`.
pub fn all() -> Vec<Case> {
    let wanted = env::var("CASE").unwrap_or_default();
    let mut cases = Vec::new();
    for path in files_in(&folder(), "toml") {
        let tables: BTreeMap<String, Case> = toml::from_str(&fs::read_to_string(&path).unwrap())
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        for (table, mut case) in tables {
            case.id = format!("{}.{table}", path.file_stem().unwrap().display());
            let expects = case.bytes.is_some() || case.lines.is_some() || case.prints.is_some();
            assert!(expects || case.error.is_some(), "{} expects nothing", case.id);
            cases.extend(case.id.contains(&wanted).then_some(case));
        }
    }
    cases
}

/// The files of `folder` that have this extension, sorted.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths =
        Vec::from_iter(paths.filter(|path| path.extension() == Some(extension.as_ref())));
    paths.sort();
    paths
}

fn folder() -> PathBuf {
    crate::workspace().join("tests/cases")
}

impl Case {
    pub fn source(&self) -> String {
        match (&self.source, &self.body) {
            (Some(source), None) => source.clone(),
            (None, Some(body)) => format!("section a {{ {body} }} output a;"),
            _ => panic!("{} needs either `source` or `body`", self.id),
        }
    }

    pub fn source_path(&self) -> &str {
        self.name.as_deref().unwrap_or("main.brink")
    }

    /// Whether the source's text is all that there is to say about it.
    pub fn is_plain_text(&self) -> bool {
        self.name.is_none() && self.encoding == Encoding::Utf8 && self.args.is_empty()
    }

    /// The output's name, whose extension stands for `--format` on the paths without flags.
    pub fn output_path(&self) -> &'static str {
        match self.args.iter().skip_while(|arg| *arg != "--format").nth(1).map(String::as_str) {
            None | Some("bin") => "out",
            Some("ihex") => "out.hex",
            Some("srec") => "out.srec",
            Some("uf2") => "out.uf2",
            Some(other) => panic!("{}: unknown format {other}", self.id),
        }
    }

    /// The `NAME=VALUE` of each `-D`. Other flags are the command's alone.
    pub fn defines(&self) -> Result<Vec<&str>, String> {
        let mut args = self.args.iter().map(String::as_str);
        let mut defines = Vec::new();
        while let Some(arg) = args.next() {
            match arg {
                "--format" => _ = args.next(),
                "-D" => defines.extend(args.next()),
                _ => defines.push(arg.strip_prefix("-D").ok_or(format!("{arg} needs a `skip`"))?),
            }
        }
        Ok(defines)
    }

    /// Writes the source, the files beside it and an older output.
    pub fn lay_out(&self, root: &Path) {
        let write = |path: &str, bytes: &[u8]| {
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        };
        write(self.source_path(), &self.encoding.encode(&self.source()));
        write(self.output_path(), OLD_OUTPUT);
        for (path, text) in &self.text {
            write(path, text.as_bytes());
        }
        for (path, digits) in &self.hex {
            write(path, &from_hex(digits));
        }
        for name in &self.copy {
            write(name, &fs::read(folder().join("files").join(name)).unwrap());
        }
    }
}

pub fn from_hex(digits: &str) -> Vec<u8> {
    hex::decode(String::from_iter(digits.split_whitespace())).unwrap()
}

impl Encoding {
    fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8WithMark => marked.into(),
            Self::Utf16 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            // The cases keep to the letters that the code page shares with Latin-1.
            Self::CodePage => text.chars().map(|letter| letter.try_into().unwrap()).collect(),
        }
    }
}
