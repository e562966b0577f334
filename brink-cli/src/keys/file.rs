//! Reads a key file and its password, and leaves no copy of either in memory.

use std::env;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::path::Path;

use brink_compiler::plan::input::SharedKey;
use zeroize::Zeroizing;

/// Room for a key among many certificates.
const LARGEST_FILE: usize = 1 << 20;
/// Room for a key alone. All of a buffer is wiped, which takes time.
const USUAL_FILE: usize = 8 << 10;

pub fn read(
    path: &Path,
    root: Option<&Path>,
    password_variable: Option<&OsStr>,
) -> Result<SharedKey, String> {
    // The messages below show the path.
    if is_text_of_key(&path.to_string_lossy()) && !path.exists() {
        return Err("this is the text of a key; give `@` and the name of its file".into());
    }
    let file =
        root.map_or(Ok(()), |root| check_inside(path, root)).and_then(|()| read_secret(path));
    let file = file.map_err(|error| format!("cannot read {path:?}: {error}"))?;
    let mut no_password = None;
    let password = || password(path, password_variable).map_err(|why| no_password = Some(why)).ok();
    brink_sign::read_key(&file, password).map(SharedKey::from).map_err(|error| {
        let help = no_password.map(|why| format!("; {why}")).unwrap_or_default();
        format!("cannot use {path:?} as a key: {error}{help}")
    })
}

/// PEM, or DER in Base64, which starts with `M` and is at least as long as an Ed25519 key.
fn is_text_of_key(name: &str) -> bool {
    let is_base64 = name.chars().all(|it| it.is_ascii_alphanumeric() || "+/=\r\n".contains(it));
    name.contains("-----BEGIN") || (is_base64 && name.starts_with('M') && name.len() >= 64)
}

fn check_inside(path: &Path, root: &Path) -> io::Result<()> {
    let root = root.canonicalize()?;
    match path.canonicalize() {
        Ok(path) if path.starts_with(root) && path.is_file() => Ok(()),
        // One message, so that it tells nothing of what lies outside.
        _ => Err(io::Error::other("there is no such file under the root")),
    }
}

fn read_secret(path: &Path) -> io::Result<Zeroizing<Vec<u8>>> {
    let mut file = File::open(path)?;
    let (mut bytes, mut len) = (Zeroizing::new(vec![0; USUAL_FILE]), 0);
    while len <= LARGEST_FILE {
        if len == bytes.len() {
            // Growing in place could leave a copy behind.
            let mut larger = Zeroizing::new(vec![0; LARGEST_FILE + 1]);
            larger[..len].copy_from_slice(&bytes);
            bytes = larger;
        }
        match file.read(&mut bytes[len..]) {
            Ok(0) => {
                bytes.truncate(len);
                return Ok(bytes);
            }
            Ok(count) => len += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other(format!("it has more than {LARGEST_FILE} bytes, so it is no key file")))
}

/// The error says how to give one.
fn password(path: &Path, variable: Option<&OsStr>) -> Result<Vec<u8>, String> {
    match variable {
        // Its name is not shown: `--key-password-env $SECRET` is an easy slip.
        Some(name) => env::var_os(name)
            .map(|password| password.into_encoded_bytes())
            .ok_or_else(|| "the variable that --key-password-env names is not set".into()),
        None if io::stderr().is_terminal() => {
            rpassword::prompt_password(format!("Password for {path:?}: "))
                .map(String::into_bytes)
                .map_err(|error| format!("the terminal gave none: {error}"))
        }
        None => Err("without a terminal, give it with `--key-password-env NAME`".into()),
    }
}

#[test]
fn a_file_is_read_whole_up_to_the_limit() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for len in [0, USUAL_FILE - 1, USUAL_FILE, USUAL_FILE + 1, LARGEST_FILE, LARGEST_FILE + 1] {
        let bytes = Vec::from_iter((0..len).map(|at| (at % 251) as u8));
        std::fs::write(&file, &bytes).unwrap();
        let read = read_secret(file.path()).ok();
        assert!(read.as_deref() == (len <= LARGEST_FILE).then_some(&bytes), "{len}");
    }
}
