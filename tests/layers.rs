//! Imports go one way: within each folder of the sources, no modules import each other in a circle,
//! and the compiler's layers keep the order in which its `lib.rs` declares them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// For each module of a folder, those of its siblings that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

const CRATES: [&str; 7] = [
    "brink-syntax",
    "brink-plan",
    "brink-invert",
    "brink-compiler",
    "brink-macros",
    "brink-lsp",
    "brink-cli",
];

#[test]
fn no_modules_import_each_other() {
    for name in CRATES {
        check_folder(&sources(name), "crate::");
    }
}

#[test]
fn each_layer_of_the_compiler_imports_only_from_those_before_it() {
    for (name, [upper, lower]) in
        [("brink-plan", ["eval", "plan"]), ("brink-compiler", ["lower", "resolve"])]
    {
        let root = fs::read_to_string(sources(name).join("lib.rs")).unwrap();
        let order = Vec::from_iter(
            root.lines().filter_map(|it| it.split_once("mod ")?.1.strip_suffix(';')),
        );
        let rank = |module: &str| order.iter().position(|&it| it == module).unwrap();
        let imports = imports(&sources(name), "crate::");
        assert!(imports[upper].contains(lower), "the imports were not read");
        for (module, imported) in &imports {
            for other in imported {
                assert!(rank(other) < rank(module), "`{module}` imports `{other}`");
            }
        }
    }
}

fn sources(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src")
}

/// `path` is what leads to the folder's modules from the root of the crate.
fn check_folder(folder: &Path, path: &str) {
    let mut left = imports(folder, path);
    for module in left.keys().filter(|module| folder.join(module).is_dir()) {
        check_folder(&folder.join(module), &format!("{path}{module}::"));
    }
    while let Some(free) = left.keys().find(|it| !left[*it].iter().any(|to| left.contains_key(to)))
    {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "there is a circle in {}: {left:?}", folder.display());
}

fn imports(folder: &Path, path: &str) -> Imports {
    let mut found = Imports::new();
    for entry in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let module = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        if !["mod", "lib", "main"].contains(&&*module) {
            let own = if entry.is_dir() { entry.join("mod.rs") } else { entry.clone() };
            let names = [named_after(&code(&entry), path), named_after(&code(&own), "super::")];
            found.insert(module, names.into_iter().flatten().collect());
        }
    }
    let modules = BTreeSet::from_iter(found.keys().cloned());
    for (module, imported) in &mut found {
        imported.retain(|name| modules.contains(name) && name != module);
    }
    found
}

/// The Rust in a file or below a folder, without comments.
fn code(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_none_or(|it| it != "rs") => String::new(),
        Err(_) => fs::read_to_string(path)
            .unwrap_or_default()
            .lines()
            .flat_map(|it| [it.split("//").next().unwrap(), "\n"])
            .collect(),
    }
}

/// The first name of each path that starts with `prefix`, also inside `{ … }`.
fn named_after(code: &str, prefix: &str) -> Vec<String> {
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => Vec::from_iter(list.split(';').next().unwrap().split(',')),
        None => vec![rest],
    });
    paths
        .map(|it| it.trim().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect())
        .collect()
}
