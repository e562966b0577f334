//! The files that a pattern names.

use super::compound::{Compound, Variants};
use super::context::Context;
use super::value::{Data, Origin, Value};
use crate::container::{self, ObjFiles};
use crate::host::budget::Cost;
use crate::host::{Session, files};
use crate::plan::Role;
use crate::plan::input::Type;
use brink_runtime::sort;
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use std::path::{Path, PathBuf};

/// The list of `std::files`, from the first folder of the search path that has a match.
pub fn files(cx: &mut Context, pattern: &str, span: Span) -> Option<Value> {
    let folders = cx.session.search_folders(span);
    let search = |folder: PathBuf| {
        let mut files =
            Folder { session: cx.session, folder: folder.clone(), span, read_any: false };
        container::files_below(pattern, &mut files)
            .map(|(fixed, names)| (folder.join(fixed), names))
    };
    let mut outcomes = Vec::from_iter(folders.into_iter().map(search));
    sort::by_key(&mut outcomes, |outcome| {
        outcome.as_ref().map_or(2, |(_, names)| names.is_empty().into())
    });
    let (folder, names) = cx.session.check(
        Class::File,
        span,
        outcomes.swap_remove(0).map_err(|error| error.to_string()),
    )?;
    if names.is_empty() {
        cx.session.report(Diagnostic::new(Class::Warning, span, "no file matches this pattern"));
    }
    let (ty, origin) = (
        Type::record("File", [("name", Type::Str), ("data", Type::Bytes)]),
        Origin::of(Role::Constant),
    );
    let Type::Declared(declared) = &ty else { return None };
    let records = names.iter().map(|name| {
        let file = cx.session.open(&folder.join(name), &[], span)?;
        let members = vec![
            cx.constant_text(name.as_bytes()),
            Value::Bytes(Data::new(cx.draft.file(file), origin)),
        ];
        Some(cx.add_compound(Variants::known(Some(declared.clone()), 0, members), origin))
    });
    let list = Compound::List(records.collect::<Option<_>>()?, Some(ty.clone()));
    Some(cx.add_compound(list, origin))
}

/// The files of one folder of the search path.
pub struct Folder<'a, 's> {
    pub session: &'a mut Session<'s>,
    pub folder: PathBuf,
    pub span: Span,
    pub read_any: bool,
}

impl ObjFiles for Folder<'_, '_> {
    fn list(&mut self, dir: &str) -> Result<Vec<(String, bool)>, String> {
        let path = self.folder.join(dir);
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { &path };
        let entries = self.session.settings.files.list(path).map_err(|error| error.to_string())?;
        self.session.budget.add(Cost::ListFolder, 1);
        self.session
            .spend(Cost::FolderEntry, entries.len() as u64, self.span)
            .ok_or("too much work")?;
        Ok(entries)
    }

    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        let (path, content) =
            self.session.find(Path::new(path), std::slice::from_ref(&self.folder))?;
        self.read_any = true;
        let limit = (self.session.settings.limits.loaded_size, "loaded size");
        files::read_whole(&path, &content, limit).map(Vec::from).map_err(|(_, why)| why)
    }
}
