//! Files as people save them. `saved/expected.csv` has each one's arguments, right answer and reason.

use std::path::{Path, PathBuf};
use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde::Deserialize;
use serde_json::Value;

/// A case passes if it gives the makespan, with the `note` on standard error and what it `shows` in the plan, or if it
/// has a `refusal` and exits 2 or 3 with that text.
#[derive(Debug, Deserialize)]
struct Case {
    group: String,
    arguments: String,
    makespan: String,
    note: String,
    refusal: String,
    shows: String,
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/saved")
}

fn run(command: &[&str], arguments: &str) -> Output {
    let arguments = shlex::split(arguments).unwrap();
    cargo_bin_cmd!("abreast").current_dir(folder()).args(command).args(arguments).output().unwrap()
}

fn makespan(output: &Output) -> String {
    let plan: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    plan["makespan"].to_string()
}

fn cases() -> Vec<Case> {
    csv::Reader::from_path(folder().join("expected.csv")).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
fn every_case_gives_its_answer() {
    let cases = cases();
    assert!(cases.len() > 100);
    for case in cases {
        let output = run(&["solve", "--json"], &case.arguments);
        let [plan, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        if output.status.success() {
            assert_eq!(makespan(&output), case.makespan, "{case:?}");
            assert!(errors.contains(&case.note) && plan.contains(&case.shows), "{case:?}\n{errors}");
        } else {
            let is_named = !case.refusal.is_empty() && errors.contains(&case.refusal);
            assert!(matches!(output.status.code(), Some(2 | 3)) && is_named, "{case:?}\n{errors}");
        }
    }
}

#[test]
fn the_flags_of_a_refusal_settle_it_as_they_stand() {
    for (file, lead, expected) in [
        ("per-piece.csv", "If so", "9000"),
        ("column-per-step.csv", "one step of its row", "6600"),
        ("matrix-beside.csv -m 2", "may not overlap", "12"),
        ("names-only.csv --groups names-only.groups.csv", "the same time", "2"),
        ("empty-estimates.csv", "one duration", "3600"),
        ("own-titles.csv -m 1", "\"Aufwand\"", "9"),
    ] {
        let refusal = String::from_utf8(run(&["solve"], file).stderr).unwrap();
        let flags = refusal.lines().find_map(|line| line.split_once(&format!("{lead}: --")));
        let flags = flags.unwrap_or_else(|| panic!("{refusal}")).1;
        assert_eq!(makespan(&run(&["solve", "--json"], &format!("{file} --{flags}"))), expected, "{refusal}");
    }
}

#[test]
fn read_saves_an_instance_that_has_the_same_answer() {
    let scratch = tempfile::tempdir().unwrap();
    let saved = scratch.path().join("jobs.json");
    let saved = saved.to_str().unwrap();
    for case in cases().iter().filter(|case| ["layouts", "columns"].contains(&&*case.group) && case.refusal.is_empty())
    {
        assert!(run(&["read", "-o", saved], &case.arguments).status.success(), "{case:?}");
        assert_eq!(makespan(&run(&["solve", "--json", saved], "")), case.makespan, "{case:?}");
    }
}

#[test]
fn read_shows_the_columns_and_rows_even_of_a_table_that_it_refuses() {
    let shown = |arguments: &str| {
        let output = run(&["read"], arguments);
        let text = String::from_utf8(output.stdout).unwrap();
        (output.status.code(), text.split_whitespace().collect::<Vec<_>>().join(" "))
    };
    let (status, text) = shown("subtotals.csv");
    for part in ["\"Duration (h)\" duration:h", "4 \"Subtotal\" a total", "4 jobs", "\"A\" 3h holds \"crane\""] {
        assert!(status == Some(0) && text.contains(part), "{text}");
    }
    let (status, text) = shown("per-piece.csv");
    assert!(status == Some(2) && text.contains("\"Cycle time (s)\" duration:s"), "{text}");
}
