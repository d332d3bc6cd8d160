//! Files as people save them. `saved/expected.csv` has each one's arguments, right answer and reason.

use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

/// A case passes if it gives the makespan and the note, or if it has a refusal and exits 2 with that text.
fn check_group(wanted: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/saved");
    let table = std::fs::read_to_string(folder.join("expected.csv")).unwrap();
    let cases: Vec<&str> = table.lines().filter(|line| line.starts_with(wanted)).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let [_, arguments, makespan, note, refusal, _] = case.splitn(6, ',').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let quoted = arguments.split('\'').zip([false, true].into_iter().cycle());
        let arguments =
            quoted.flat_map(|(part, whole)| if whole { vec![part] } else { part.split_whitespace().collect() });
        let mut command = cargo_bin_cmd!("abreast");
        let output = command.current_dir(&folder).args(["solve", "--json"]).args(arguments).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        if output.status.success() {
            let plan: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(plan["makespan"].to_string(), makespan, "{case}");
            assert!(errors.contains(note), "{case}\n{errors}");
        } else {
            assert!(
                output.status.code() == Some(2) && !refusal.is_empty() && errors.contains(refusal),
                "{case}\n{errors}"
            );
        }
    }
}

#[test]
fn sheets() {
    check_group("sheets");
}

#[test]
fn timings() {
    check_group("timings");
}

#[test]
fn rules() {
    check_group("rules");
}

#[test]
fn calendar() {
    check_group("calendar");
}
