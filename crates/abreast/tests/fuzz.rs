//! Mutates valid files of every format. Reading must never panic, and what loads must solve, write and check.
//!
//! `ABREAST_TEST_SCALE` multiplies the number of mutants.

mod common;

use std::time::Duration;

use abreast::internal::{FORMATS, instance_json, summary};
use abreast::{ErrorKind, Format, Options, Output, Plan, Reader, check};
use common::{example, read, solved, written};
use fastrand::Rng;

const TOKENS: [&str; 30] = [
    "\"",
    ",",
    ";",
    "\n",
    "\r",
    "\t",
    " ",
    "-",
    ".",
    ":",
    "0",
    "1",
    "9",
    "e",
    "E99",
    "[",
    "]",
    "{",
    "}",
    "'",
    "<",
    "é",
    "\u{feff}",
    "\u{202e}",
    "\0",
    "null",
    "18446744073709551615",
    "4611686018427387903",
    "0.000000000000000001",
    "sep=",
];

fn mutant(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..=3) {
        let from = rng.usize(..=bytes.len());
        let to = (from + rng.usize(..4) * rng.usize(..4)).min(bytes.len());
        let source = rng.usize(..original.len());
        let insert = match rng.u8(..12) {
            0 => vec![rng.u8(..)],
            1 | 2 => Vec::new(),
            3 | 4 => original[source..(source + rng.usize(..30)).min(original.len())].to_vec(),
            5 => return bytes[..from].to_vec(),
            _ => TOKENS[rng.usize(..TOKENS.len())].into(),
        };
        bytes.splice(from..to, insert);
    }
    bytes
}

/// Runs `test` on mutants of `original`, and shows the one that makes it panic.
fn fuzz(original: &[u8], test: impl Fn(&[u8]) + std::panic::RefUnwindSafe) {
    let scale: usize = std::env::var("ABREAST_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let rng = &mut Rng::with_seed(original.len() as u64);
    for bytes in (0..400 * scale).map(|_| mutant(original, rng)) {
        assert!(std::panic::catch_unwind(|| test(&bytes)).is_ok(), "{:?}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn instances() {
    let file = |name: &str| std::fs::read_to_string(example(name)).unwrap();
    let listing = r#"{"kind": "ctestInfo", "tests": [{"name": "a", "command": ["x"], "properties": [{"name": "DEPENDS", "value": ["b"]}]}, {"name": "b"}]}"#;
    let project = "jobs: 2\n- renewable: 1\nPRECEDENCE RELATIONS\n1 1 1 2\n2 1 0\n*\nREQUESTS/DURATIONS\n1 1 3 2\n2 1 4 1\n*\nRESOURCEAVAILABILITIES\n2\n";
    let rules = r#"{"machines":["A","B",3],"resources":{"r":2.5},"jobs":[{"name":1,"duration":3,"uses":{"r":2},"slots":2,"deadline":99},{"name":2,"duration":1,"locks":"r","at":7,"machines":["B"]},{"name":3,"duration":2,"after":[{"job":1,"lag":-1,"to":"end"}]}]}"#;
    let dated = r#"{"calendar":{"start":"2026-03-06","hours":"Mon-Fri 08:00-16:00","closed":"2026-03-09"},"jobs":[{"name":1,"duration":"1d","release":"10:00"},{"name":2,"duration":"3h","deadline":"13/3/2026"}]}"#;
    let samples = [
        ("json", file("release.json")),
        ("table", file("nightly.csv")),
        ("table", file("workshop.csv")),
        ("table", "name;time;conflicts\n\"a\";1.234,5;b\nb;0:01:30,5;\n".to_owned()),
        ("dimacs", "c x\np edge 4 3\nn 1 5\nn 2 2.5\ne 1 2\ne 2 3\ne 3 4\n".to_owned()),
        ("csplib", "test( 't1', 4, ['m2'], ['r1'], 'f', 1 ).\ntest( 't2', 3, [], ['r1'], 'f', 1 ).\nembedded_board( 'm1').\nembedded_board( 'm2').\n".to_owned()),
        ("pcmax", "p p_cmax 4 2\n5 6 7 8 0\n".to_owned()),
        ("open-shop", "2 3\n1 0 2\n3 4 5\n".to_owned()),
        ("job-shop", "2 2\n0 3 1 2\n1 4 0 1\n".to_owned()),
        ("patterson", "3 1\n4\n2 3 1 3\n3 2 0\n1 1 0\n".to_owned()),
        ("stg", "2\n0 0 0\n1 5 1 0\n2 3 1 0\n3 0 2 1 2\n".to_owned()),
        ("psplib", project.to_owned()),
        ("json", rules.to_owned()),
        ("json", dated.to_owned()),
        ("ctest", listing.to_owned()),
        ("timings", "a b 3 1.5\nc 1 2\n---\n".to_owned()),
        ("timings", r#"<testsuite><testcase classname="k" name="a &amp; b" time="1,5"/></testsuite>"#.to_owned()),
    ];
    assert!(FORMATS.iter().all(|format| samples.iter().any(|sample| sample.0 == format.0)));
    for (format, sample) in samples {
        fuzz(sample.as_bytes(), |bytes| {
            let Ok(instance) = Reader::new().format(format.parse::<Format>().unwrap()).read_from("file", bytes) else {
                return;
            };
            if instance.len() < 200 {
                assert_eq!(
                    instance_json(&read("copy.json", instance_json(&instance)).unwrap()),
                    instance_json(&instance)
                );
                let options = Options::new().threads(1).work_limit(1).time_limit(Duration::MAX);
                let solution = match abreast::solve(&instance, &options) {
                    Err(error) if matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::Unsolved) => return,
                    solved => solved.unwrap(),
                };
                assert!(!summary(&solution, 60).contains('\u{1b}'));
                assert!(solution.notes().is_empty(), "{:?}", solution.notes());
                assert!(!written(&solution, Output::Html).is_empty() && !written(&solution, Output::Svg).is_empty());
                for (format, name) in [(Output::Json, "plan.json"), (Output::Csv, "plan.csv")] {
                    let verdict =
                        check(&instance, &Plan::read_from(name, &written(&solution, format)[..]).unwrap()).unwrap();
                    assert!(verdict.is_valid(), "{verdict}");
                }
            }
        });
    }
}

#[test]
fn plans_never_pass_below_the_optimum() {
    for source in [
        std::fs::read_to_string(example("release.json")).unwrap(),
        "p p_cmax 5 2\n5 6 7 7 7".to_owned(),
        "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1".to_owned(),
    ] {
        let instance = read("file", source).unwrap();
        let solution = solved(&instance);
        for (format, name) in [(Output::Json, "plan.json"), (Output::Csv, "plan.csv")] {
            fuzz(&written(&solution, format), |bytes| {
                if let Ok(verdict) = Plan::read_from(name, bytes).and_then(|plan| check(&instance, &plan)) {
                    assert!(!verdict.is_valid() || verdict.makespan() >= solution.makespan());
                }
            });
        }
    }
}

#[test]
fn pairs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pairs.csv");
    for sample in ["first,second\nx,y\ny,z\n", ",x,y,z\nx,0,1,0\ny,1,0,1\nz,0,1,0\n"] {
        fuzz(sample.as_bytes(), |bytes| {
            std::fs::write(&path, bytes).unwrap();
            let read = Reader::new().agreements(&path).read_from("jobs.csv", &b"name,duration\nx,1\ny,1\nz,1"[..]);
            assert!(read.map_or_else(|error| error.to_string().contains("pairs.csv"), |instance| instance.len() == 3));
        });
    }
}
