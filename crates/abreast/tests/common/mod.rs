//! Shared by the tests of the public API.

#![allow(dead_code, reason = "each test crate uses a part")]

use std::path::{Path, PathBuf};

use abreast::internal::instance_json;
use abreast::{Error, Instance, Options, Output, Reader, Solution};

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(name)
}

pub fn read(name: &str, content: impl AsRef<[u8]>) -> Result<Instance, Error> {
    Reader::new().read_from(name, content.as_ref())
}

/// The instance in a form that can be compared.
pub fn meaning(name: &str, content: impl AsRef<[u8]>) -> String {
    instance_json(
        &read(name, &content).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(content.as_ref()))),
    )
}

pub fn solved(instance: &Instance) -> Solution {
    abreast::solve(instance, &Options::new().threads(1).work_limit(2000)).unwrap()
}

pub fn written(solution: &Solution, format: Output) -> Vec<u8> {
    let mut bytes = Vec::new();
    solution.write(format, &mut bytes).unwrap();
    bytes
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} are not all in:\n{text}");
}

pub fn read_with(reader: &Reader, table: &str) -> Instance {
    reader.read_from("jobs.csv", table.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{table}"))
}

/// Asserts that `table` means the same as `plain`, with `notes`.
#[track_caller]
pub fn same_with(reader: &Reader, table: &str, plain: &str, notes: &[&str]) {
    let instance = read_with(reader, table);
    assert_eq!(instance_json(&instance), instance_json(&read_with(reader, plain)), "{table}");
    assert_mentions(&instance.notes().join("\n"), notes);
}

#[track_caller]
pub fn same(table: &str, plain: &str, notes: &[&str]) {
    same_with(&Reader::new(), table, plain, notes);
}

#[track_caller]
pub fn refused(table: &str, parts: &[&str]) {
    assert_mentions(&read("jobs.csv", table).expect_err(table).to_string(), parts);
}

pub fn dated() -> Reader {
    Reader::new().start("2026-03-02").hours("Mon-Fri 08:00-16:00")
}
