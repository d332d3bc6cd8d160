//! Each violation gives its kind, its jobs and its lock, resource or machine, beside its sentence.

mod common;

use abreast::{Plan, check};
use common::read;

/// The violations of a plan for "a", "b" and "c", which take 2 each. `fields` are those of "b", and `rest` the instance's.
fn violations(fields: &str, rest: &str, plan: &str) -> String {
    let (own, shared) = (r#""duration": 2, "uses": {"crew": 1}"#, r#""shared_locks": ["db"]"#);
    let jobs = format!(r#"{{"name": "a", {own}, {shared}}}, {{"name": "b", {own}{fields}}}, {{"name": "c", {own}}}"#);
    let rest = if rest.contains("crew") { rest.to_owned() } else { format!(r#"{rest}, "resources": {{"crew": 3}}"#) };
    let instance = read("jobs.json", format!(r#"{{"jobs": [{jobs}]{rest}}}"#)).unwrap();
    let verdict = check(&instance, &Plan::read_from("plan", plan.as_bytes()).unwrap()).unwrap();
    let details = verdict.violation_details().iter();
    assert_eq!(details.clone().map(ToString::to_string).collect::<Vec<_>>(), verdict.violations());
    let listed = details.map(|it| format!("{}({}){}", it.kind, it.jobs.join(" "), it.name.as_deref().unwrap_or("")));
    listed.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_broken_rule_names_all_its_jobs() {
    for (fields, rest, expected) in [
        ("", "", ""),
        (r#", "release": 2"#, "", "release(b)"),
        (r#", "deadline": 2"#, "", "deadline(b)"),
        (r#", "at": 0"#, "", "fixed_start(b)"),
        (r#", "after": ["a"]"#, "", "predecessor(b a)"),
        (r#", "after": [{"job": "c", "from": "start"}]"#, "", "predecessor(b c)"),
        (r#", "locks": ["db"]"#, "", "lock(a b)db"),
        (r#", "alone": true"#, "", "alone(a b) alone(b c)"),
        ("", r#", "conflicts": [["b", "c"]]"#, "conflict(b c)"),
        ("", r#", "agreements": [["a", "b"], ["a", "c"]]"#, "conflict(b c)"),
        ("", r#", "resources": {"crew": 2}"#, "resource(c a b)crew"),
        ("", r#", "machines": 2"#, "machine(c a b)"),
    ] {
        assert_eq!(violations(fields, rest, "job,start\na,0\nb,1\nc,1.5"), expected);
    }
}

#[test]
fn a_machine_goes_by_its_name_or_else_its_number() {
    let named = r#", "machines": ["Lathe", "Mill"]"#;
    for (fields, rest, row, expected) in [
        ("", named, "b,1,1", "machine(a b)Lathe"),
        ("", "", "b,1,1", "machine(a b)1"),
        (r#", "machines": ["Lathe"]"#, named, "b,2,2", "wrong_machine(b)Mill"),
        (r#", "machines": ["Lathe"]"#, named, "b,1,", "machine(b)"),
        ("", named, "b,2,3", "wrong_machine(b)3"),
        ("", named, "b,2,0", "wrong_machine(b)0"),
        ("", named, "B,2,Saw", "wrong_machine(b)Saw"),
        ("", named, "b,2,1;2", "slots(b)"),
    ] {
        assert_eq!(violations(fields, rest, &format!("job,start,machines\na,0,1\n{row}\nc,9,1")), expected);
    }
}

#[test]
fn a_faulty_row_has_the_name_that_the_instance_gives_its_job() {
    let dated = r#", "calendar": {"start": "2026-03-02", "hours": "Mon-Fri 8-16"}"#;
    for (rest, rows, expected) in [
        ("", "d,0,2", "unknown_job(d) missing_job(b)"),
        ("", "b,0,2\nB,0,2", "repeated_job(b)"),
        ("", "B,0,3", "duration(b)"),
        ("", "b,-1,1", "before_start(b)"),
        (dated, "b,2026-03-01 09:00,", "before_start(b)"),
        (dated, "B,2026-03-02 17:00,", "closed(b)"),
    ] {
        assert_eq!(violations("", rest, &format!("job,start,end\na,0,2\nc,0,2\n{rows}")), expected);
    }
}

#[test]
fn a_false_statement_names_no_job() {
    let rows = r#"[{"job": "a", "start": 0}, {"job": "b", "start": 0}, {"job": "c", "start": 0}]"#;
    for (keys, expected) in [
        (r#""makespan": 3"#, "makespan()"),
        (r#""status": "optimal", "lower_bound": 0"#, "status()"),
        (r#""lower_bound": 3"#, "lower_bound()"),
    ] {
        assert_eq!(violations("", "", &format!(r#"{{{keys}, "schedule": {rows}}}"#)), expected);
    }
}
