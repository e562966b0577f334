//! What the macros add to a user's build. Run it with `cargo bench --bench build_time`.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use support::{in_turns, median, time_command};

const BRINK: &str = concat!("brink-dsl = { path = '", env!("CARGO_MANIFEST_DIR"), "' }");
const WITHOUT_STD: &str = concat!(
    "brink-dsl = { path = '",
    env!("CARGO_MANIFEST_DIR"),
    "', default-features = false, features = ['alloc'] }"
);
const WITH_BINRW: &str = "
    #[derive(binrw::BinWrite)]
    #[bw(little)]
    struct Header(u32);
    let mut image = std::io::Cursor::new(Vec::new());
    binrw::BinWrite::write(&Header(version), &mut image).unwrap();";

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let new = |name, dependency, main: &str| User::new(&folder.path().join(name), dependency, main);
    let small = new("small", BRINK, &with_brink("", "wr32 version;"));
    let binrw = new("binrw", "binrw = '0.15'", WITH_BINRW);
    compare("clean build: brink!, binrw", [&small, &binrw], 3, User::clean_build);
    let lean = new("lean", WITHOUT_STD, &with_brink("", "wr32 version;"));
    compare("clean build: without std, binrw", [&lean, &binrw], 3, User::clean_build);

    let statement =
        |n| format!("wr32 version + {n}; l{n}: wr16 sec(l{n}); wrs \"text\"; align 4;\n");
    let large = new("large", BRINK, &with_brink("", &String::from_iter((0..500).map(statement))));
    compare("check: 2,000 statements, 1", [&large, &small], 7, |user| user.rebuild("check"));

    let file = new("file", BRINK, &with_brink("", r#"wr32 version; wrf "data.bin";"#));
    let included = with_brink("input data: bytes;", "wr32 version; wr data;");
    let included =
        new("included", BRINK, &format!(r#"let data = include_bytes!("data.bin"); {included}"#));
    let mut data = vec![0; 16 << 20];
    fastrand::Rng::with_seed(1).fill(&mut data);
    for user in [&file, &included] {
        fs::write(user.0.join("src/data.bin"), &data).unwrap();
    }
    compare("build: 16 MiB wrf, include_bytes!", [&file, &included], 7, |user| {
        user.rebuild("build")
    });
}

fn with_brink(more_inputs: &str, body: &str) -> String {
    format!(
        "let image = brink::brink! {{ {more_inputs} input version: u32; section a {{ {body} }} output a; }};"
    )
}

fn compare(what: &str, users: [&User; 2], rounds: usize, time: impl Fn(&User) -> f64) {
    let times = in_turns(&users, rounds, |user| time(user));
    let (first, second) = (median(&times[0]), median(&times[1]));
    println!("{what:34} {first:6.2} s {second:6.2} s {:5.2}x", first / second);
}

/// The folder of a user's crate.
struct User(PathBuf);

impl User {
    /// `main` makes an `image` from a `version`.
    fn new(folder: &Path, dependency: &str, main: &str) -> Self {
        let manifest =
            format!("[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n{dependency}");
        let main =
            format!("fn main() {{ let version = 3u32; {main} std::hint::black_box(&image); }}");
        fs::create_dir_all(folder.join("src")).unwrap();
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::write(folder.join("src/main.rs"), main).unwrap();
        let user = Self(folder.to_owned());
        time_command(&mut user.cargo("fetch"));
        user
    }

    /// Not incremental, since Cargo would be so only for a path dependency, and not for binrw.
    fn clean_build(&self) -> f64 {
        time_command(&mut self.cargo("clean"));
        time_command(self.cargo("build").env("CARGO_INCREMENTAL", "0"))
    }

    /// Compiles the crate from scratch, but not its dependencies.
    fn rebuild(&self, subcommand: &str) -> f64 {
        time_command(&mut self.cargo(subcommand));
        time_command(self.cargo("clean").args(["-p", "user"]));
        time_command(&mut self.cargo(subcommand))
    }

    fn cargo(&self, subcommand: &str) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.arg(subcommand).current_dir(&self.0).env("CARGO_TARGET_DIR", "target");
        command
    }
}
