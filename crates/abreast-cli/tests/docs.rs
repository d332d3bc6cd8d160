//! Runs the `console` blocks of the README and the docs, in a folder that holds the examples.
//!
//! Each shown line must appear in the output, in order. `...` stands for lines that are left out, and the line that
//! gives the time taken is not compared.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;

fn run_block(block: &str, folder: &Path) {
    for example in block.split("\n$ ").skip(1) {
        let mut lines = example.lines();
        let line = lines.next().unwrap();
        let arguments = line.strip_prefix("abreast ").or(line.strip_prefix("cargo run --release -- ")).expect(line);
        let mut command = cargo_bin_cmd!("abreast");
        command.args(arguments.split(' ')).current_dir(folder).env("COLUMNS", "100");
        // The number of threads has a say in which of several best schedules is found.
        if arguments.starts_with("solve") || arguments.starts_with("explain") {
            command.args(["--threads", "2"]);
        }
        let output = command.output().unwrap();
        let text = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
        assert_eq!(
            output.status.success(),
            !example.contains("\nerror:") && !example.contains("is not valid"),
            "{line}\n{text}"
        );
        let mut actual = text.lines();
        for shown in lines.filter(|shown| shown.trim() != "..." && !shown.contains("Scheduled by")) {
            assert!(actual.any(|actual| actual.trim_end() == shown), "{line} does not print\n{shown}\nbut\n{text}");
        }
    }
}

#[test]
fn the_examples_print_what_the_docs_show() {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), tempfile::tempdir().unwrap());
    let files = |name: &str| root.join(name).read_dir().unwrap().map(|entry| entry.unwrap().path());
    fs::create_dir(folder.path().join("examples")).unwrap();
    files("examples")
        .for_each(|path| _ = fs::copy(&path, folder.path().join("examples").join(path.file_name().unwrap())).unwrap());
    let mut blocks = 0;
    for page in files("docs")
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
    {
        for block in fs::read_to_string(page).unwrap().split("```").filter_map(|block| block.strip_prefix("console")) {
            run_block(block, folder.path());
            blocks += 1;
        }
    }
    assert!(blocks >= 5);
}
