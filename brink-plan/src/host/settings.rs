//! All that a translation depends on besides the source.

use super::files::{self, Content, DiskFiles, Files};
use super::limits::Limits;
use brink_runtime::extension::Extension;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// All that a translation depends on besides the source.
#[derive(Clone)]
pub struct Settings {
    /// What diagnostics call the main source.
    pub name: String,
    /// The main source's folder.
    pub folder: PathBuf,
    /// Where else to look for a file that is imported.
    pub import_dirs: Vec<PathBuf>,
    /// Where files come from.
    pub files: Arc<dyn Files>,
    /// The limits.
    pub limits: Limits,
    /// The users' functions, by path.
    pub extensions: BTreeMap<String, Arc<dyn Extension>>,
    /// Whether an extension is called where its arguments are known. An editor turns it off.
    pub runs_extensions: bool,
    /// `-D NAME=VALUE`.
    pub defines: BTreeMap<String, String>,
    /// The value of `__SOURCE_DATE_EPOCH`.
    pub source_date: u64,
    /// Whether the inputs that `-D` names stay open, for the caller to give.
    pub defers_inputs: bool,
    /// Whether the plan should have marks and constants.
    pub outline: bool,
    /// Whether only the inputs, constants and regions are wanted. Nothing is laid out, and there need
    /// be no `output`.
    pub declarations_only: bool,
    /// Whether the plan is for reading an image, and not for building one.
    pub reads: bool,
    /// Whether a section that is the same wherever it stands is lowered only once. Tests turn it
    /// off, and must get the same bytes.
    pub shares_sections: bool,
    /// Whether each build is planned with its inputs bound, which unrolls their loops and choices.
    /// Tests turn it on, and must get the same bytes.
    pub unrolls: bool,
}

impl Settings {
    /// Opens a file that is named while an image is built.
    pub fn open(&self, path: &Path) -> Result<(PathBuf, Content), String> {
        files::find(&*self.files, path, &[PathBuf::new(), self.folder.clone()], false)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            name: "<source>".into(),
            folder: PathBuf::new(),
            import_dirs: Vec::new(),
            files: Arc::new(DiskFiles::new()),
            limits: Limits::default(),
            extensions: BTreeMap::new(),
            runs_extensions: true,
            defines: BTreeMap::new(),
            source_date: 0,
            defers_inputs: false,
            outline: false,
            declarations_only: false,
            reads: false,
            shares_sections: true,
            unrolls: false,
        }
    }
}
