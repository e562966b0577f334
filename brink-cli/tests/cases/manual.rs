//! Every whole program in a `brink` fence of the manual builds, or fails where the fence says so.

use std::fs;
use std::path::Path;

use crate::case::files_in;
use crate::command::brink;
use crate::outcome::Outcome;

struct Example {
    /// The file and line of the fence.
    place: String,
    args: Vec<String>,
    fails: bool,
    source: String,
}

#[test]
fn every_example_does_what_its_fence_says() {
    let folder = tempfile::tempdir().unwrap();
    lay_out_programs(folder.path());
    let pages = [crate::workspace(), crate::workspace().join("docs")].map(|it| files_in(&it, "md"));
    let examples = pages.iter().flatten().flat_map(|page| {
        examples_in(&page.display().to_string(), &fs::read_to_string(page).unwrap())
    });
    let examples = Vec::from_iter(examples);
    crate::assert_all_pass(examples.iter().map(|it| (&*it.place, run(folder.path(), it))));
}

#[test]
fn fences_are_read_with_their_marks() {
    let page = "```brink\nwr8 1; // no output here\n```\n\
                ```text\noutput a;\n```\n\
                - item\n  ```brink fails -Dn=1\n  section a {} output a;\n  ```\n";
    let [example] = &examples_in("page", page)[..] else { panic!("one fence is a whole program") };
    assert_eq!((&*example.place, example.fails), ("page:8", true));
    assert_eq!(example.args, ["-Dn=1"]);
}

fn examples_in(name: &str, page: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    let mut lines = (1..).zip(page.lines().map(str::trim_start));
    while let Some((number, line)) = lines.next() {
        let Some(info) = line.strip_prefix("```") else { continue };
        let body = lines.by_ref().map(|(_, line)| line).take_while(|line| !line.starts_with("```"));
        let source = Vec::from_iter(body).join("\n");
        let mut words = info.split([' ', ',']).filter(|word| !word.is_empty()).map(str::to_owned);
        if words.next().as_deref() == Some("brink") && is_whole_program(&source) {
            let (marks, args): (Vec<_>, _) = words.partition(|word| word == "fails");
            let place = format!("{name}:{number}");
            examples.push(Example { place, args, fails: !marks.is_empty(), source });
        }
    }
    examples
}

fn is_whole_program(source: &str) -> bool {
    let code = source.lines().filter_map(|line| line.split("//").next());
    code.flat_map(str::split_whitespace).any(|word| word == "output" || word == "struct")
}

/// Gives the examples a bootloader and an application, each as ELF, raw binary and Intel HEX.
fn lay_out_programs(folder: &Path) {
    for name in ["boot", "app"] {
        let elf = format!("{name}.elf");
        fs::copy(crate::workspace().join("examples/firmware").join(&elf), folder.join(&elf))
            .unwrap();
        fs::write(folder.join("copy.brink"), format!("section a {{ load {elf:?}; }} output a;"))
            .unwrap();
        for extension in ["bin", "hex"] {
            let args = ["copy.brink", "-o", &format!("{name}.{extension}")];
            assert!(brink().args(args).current_dir(folder).status().unwrap().success());
        }
    }
}

fn run(folder: &Path, example: &Example) -> Result<(), String> {
    fs::write(folder.join("example.brink"), &example.source).unwrap();
    let outcome =
        Outcome::of(brink().arg("example.brink").args(&example.args), folder, "output.bin")?;
    match outcome.status == i32::from(example.fails) {
        true => Ok(()),
        false => Err(format!("the exit status is {}\n{}", outcome.status, outcome.messages)),
    }
}
