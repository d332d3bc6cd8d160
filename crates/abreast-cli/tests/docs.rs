//! Runs the `console` blocks of the README and the docs, in a folder that holds the examples.
//!
//! Each shown line must appear in the output, in order. `...` stands for lines that are left out, or for the rest of a
//! line, and the line that gives the time taken is not compared. Each page has a folder of its own.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;

/// The words of a command, where single quotes keep spaces.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    parts
        .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

fn run_block(block: &str, folder: &Path) {
    for example in block.replace("\\\n", " ").split("\n$ ").skip(1) {
        let mut lines = example.lines();
        let line = lines.next().unwrap();
        let arguments = line.strip_prefix("abreast ").expect(line);
        let mut command = cargo_bin_cmd!("abreast");
        command.args(words(arguments)).current_dir(folder).env("COLUMNS", "100");
        // The threads have a say in which of several best schedules is found, and a slow machine must have none.
        let solves = arguments.starts_with("solve") || arguments.starts_with("explain");
        for default in [["--threads", "2"], ["--time-limit", "10m"]] {
            command.args(default.iter().filter(|_| solves && !arguments.contains(default[0])));
        }
        let output = command.output().unwrap();
        let text = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
        assert_eq!(
            output.status.success(),
            !example.contains("\nerror:") && !example.contains("is not valid"),
            "{line}\n{text}"
        );
        let mut actual = text.lines().map(str::trim_end);
        for shown in lines.filter(|shown| shown.trim() != "..." && !shown.contains("Scheduled by")) {
            let matches =
                |actual: &str| shown.strip_suffix("...").map_or(actual == shown, |start| actual.starts_with(start));
            assert!(actual.any(matches), "{line} does not print\n{shown}\nbut\n{text}");
        }
    }
}

#[test]
fn the_examples_print_what_the_docs_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let files = |name: &str| root.join(name).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = files("docs").filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut blocks = 0;
    for page in pages.chain([root.join("README.md")]) {
        let folder = tempfile::tempdir().unwrap();
        let examples = folder.path().join("examples");
        fs::create_dir(&examples).unwrap();
        files("examples").for_each(|path| _ = fs::copy(&path, examples.join(path.file_name().unwrap())).unwrap());
        for block in fs::read_to_string(page).unwrap().split("```").filter_map(|block| block.strip_prefix("console")) {
            run_block(block, folder.path());
            blocks += 1;
        }
    }
    assert!(blocks >= 10);
}
