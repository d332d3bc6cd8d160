//! What each release saved still opens whole, and a program written for it still runs.
//!
//! A release has a folder in `released`, and its Rust program in `examples`. The command's tests run the folder's
//! `commands.txt`, and Python's run its `program.py` and open its pickles.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use abreast::internal::instance_json;
use abreast::{BoundCheck, Instance, Options, Plan, Reader, Status, check, solve};
use common::{assert_mentions, meaning, read};

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released")
}

/// A file of the first release.
fn saved(name: &str) -> PathBuf {
    releases().join("1ae8b71").join(name)
}

/// The instance, on the machines that its saved plan was made for.
fn instance_of(name: &str, plan: &Plan) -> Instance {
    Reader::new().machines(plan.machines().unwrap()).read(saved(name)).unwrap()
}

#[test]
fn plans_with_every_kind_of_certificate_check_as_they_did() {
    for name in ["caterpillar", "chain", "packing", "release", "search", "sum", "weights"] {
        let plan = Plan::read(saved(&format!("{name}.plan.json"))).unwrap();
        let instance = instance_of(&format!("{name}.json"), &plan);
        let verdict = check(&instance, &plan).unwrap();
        assert!(verdict.is_valid(), "{name}: {verdict}");
        assert_eq!(
            verdict.bound(),
            if name == "search" { BoundCheck::Trusted } else { BoundCheck::Verified },
            "{name}"
        );
        let solution = solve(&instance, &Options::new().threads(1).start_from(plan)).unwrap();
        assert_eq!((solution.makespan(), solution.status()), (verdict.makespan(), Status::Optimal), "{name}");
    }
}

#[test]
fn a_certificate_with_dips_holds_only_as_it_was_written() {
    let [jobs, plan] = ["dips.json", "dips.plan.json"].map(|name| releases().join("3df7bf2").join(name));
    let (instance, text) = (Instance::read(jobs).unwrap(), std::fs::read_to_string(plan).unwrap());
    let bound = |text: &str| check(&instance, &Plan::read_from("plan.json", text.as_bytes()).unwrap()).unwrap().bound();
    assert_eq!(bound(&text), BoundCheck::Verified);
    let deeper =
        text.replace(r#""from": 23, "to": 31, "capacity": 5904138240"#, r#""from": 23, "to": 31, "capacity": 0"#);
    assert_eq!(bound(&deeper), BoundCheck::Refuted);
}

#[test]
fn plans_in_seconds_beside_a_sheet_in_hours_stay_seconds() {
    let instance = instance_of("workshop.csv", &Plan::read(saved("workshop.plan.json")).unwrap());
    let kinds = ["json", "csv"].into_iter().chain(cfg!(feature = "spreadsheets").then_some("xlsx"));
    for kind in kinds {
        let verdict = check(&instance, &Plan::read(saved(&format!("workshop.plan.{kind}"))).unwrap()).unwrap();
        assert!(verdict.is_valid() && verdict.notes().is_empty(), "{kind}: {verdict}");
        assert_eq!(verdict.makespan(), 32400.into());
    }
}

#[test]
fn the_timing_history_opens() {
    let instance = Reader::new().timings(saved("timings.json")).read_from("a.csv", &b"name\nquery one\nimport"[..]);
    assert_eq!(instance_json(&instance.unwrap()), meaning("a.csv", "name,duration\nquery one,0.204s\nimport,1.5s"));
}

#[test]
fn a_saved_instance_keeps_names_apart_that_differ_only_in_spacing() {
    let jobs =
        r#"[{"name": "a b", "duration": 1, "locks": ["x y"]}, {"name": "a  b", "duration": 1, "locks": ["x  y"]}]"#;
    let instance = read("a.json", format!(r#"{{"version": 1, "machines": "unlimited", "jobs": {jobs}}}"#)).unwrap();
    let plan = Plan::read_from("plan.csv", &b"job,start\na b,0\na  b,0"[..]).unwrap();
    assert!(check(&instance, &plan).unwrap().is_valid());
    assert_mentions(&instance.notes().concat(), &["two different locks"]);
}

/// `cargo test` builds the examples. To run this file alone, `cargo build --examples` first.
#[test]
fn the_rust_programs_run_unchanged() {
    let examples = std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples");
    for release in releases().read_dir().unwrap().map(Result::unwrap) {
        let program = examples.join(format!("released_{}", release.file_name().display()));
        let done = Command::new(program).current_dir(release.path()).output().expect("the example is built");
        assert!(done.status.success(), "{release:?}: {}", String::from_utf8_lossy(&done.stderr));
    }
}
