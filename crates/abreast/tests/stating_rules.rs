//! Capacities, slots, deadlines, fixed starts, lags and named machines: how they are stated, refused and checked.

mod common;

use abreast::internal::instance_json;
use abreast::{Format, Instance, Job, Link, Machines, Plan, Reader, Time, Verdict, check};
use common::{assert_mentions, meaning, read};

/// The jobs a, b and c, each of length 2, with further fields for each and for the instance.
fn three([a, b, c]: [&str; 3], rest: &str) -> String {
    let job = |name: &str, more: &str| format!(r#"{{"name": "{name}", "duration": 2{}{more}}}"#, comma(more));
    format!("{{\"jobs\": [\n{},\n{},\n{}]{}{rest}}}", job("a", a), job("b", b), job("c", c), comma(rest))
}

fn comma(more: &str) -> &str {
    if more.is_empty() { "" } else { ", " }
}

fn verdict(jobs: &str, plan: &str) -> Verdict {
    check(&read("jobs.json", jobs).unwrap(), &Plan::read_from("plan.csv", plan.as_bytes()).unwrap()).unwrap()
}

#[test]
fn a_plan_that_breaks_a_rule_by_one_tick_is_rejected() {
    let link = |rest: &str| three(["", "", &format!(r#""after": [{{"job": "a", {rest}}}]"#)], "");
    let crew = r#""uses": {"crew": 1.5}"#;
    // The jobs, the starts of c that keep and that break the rule while a and b run from 10 to 12, and its words.
    let cases = [
        (three([crew, crew, r#""uses": {"crew": 0.1}"#], r#""resources": {"crew": 3}"#), 12, 11, "3.1 of \"crew\""),
        (three([r#""locks": "key""#; 3], r#""resources": {"key": 2}"#), 8, 9, "capacity is 2"),
        (three([r#""uses": {"van": 0.5}"#, "", r#""locks": "van""#], ""), 12, 11, "1.5 of \"van\""),
        (three(["", "", r#""slots": 2"#], r#""machines": 3"#), 12, 11, "2 slots"),
        (three([r#""slots": 2"#, "", ""], r#""machines": 3"#), 12, 11, "every machine"),
        (three(["", "", r#""deadline": 5"#], ""), 3, 4, "deadline at 5"),
        (three(["", "", r#""at": 5"#], ""), 5, 4, "fixed at 5"),
        (three(["", "", r#""at": 5"#], ""), 5, 6, "fixed at 5"),
        (link(r#""lag": 3"#), 15, 14, "start at least 3 after \"a\" ends"),
        (link(r#""lag": -3"#), 9, 8, "start at most 3 before \"a\" ends"),
        (link(r#""from": "start""#), 10, 9, "start no earlier than \"a\" starts"),
        (link(r#""lag": 1, "to": "end""#), 11, 10, "end at least 1 after \"a\" ends"),
        (link(r#""lag": 1, "from": "start", "to": "end""#), 9, 8, "end at least 1 after \"a\" starts"),
    ];
    for (jobs, kept, broken, words) in cases {
        let with_c_at = |start: i32| verdict(&jobs, &format!("job,start\na,10\nb,10\nc,{start}"));
        assert!(with_c_at(kept).is_valid(), "{jobs}\n{}", with_c_at(kept));
        assert_mentions(&with_c_at(broken).violations().concat(), &["\"c\"", words]);
    }
}

#[test]
fn every_slot_needs_a_free_machine_that_the_job_may_use() {
    let jobs = three([r#""slots": 2, "machines": ["L", "M", "N"]"#, "", ""], r#""machines": ["L", "M", "N", "O"]"#);
    let verdict = |[a, b, c]: [&str; 3]| {
        let rows = format!(
            r#"{{"job": "a", "start": 0, {a}}}, {{"job": "b", "start": 1, {b}}}, {{"job": "c", "start": 1, {c}}}"#
        );
        let plan = Plan::read_from("plan.json", format!(r#"{{"schedule": [{rows}]}}"#).as_bytes()).unwrap();
        check(&read("jobs.json", &jobs).unwrap(), &plan).unwrap()
    };
    let [two, three, four] = [r#""machine": 2"#, r#""machine_name": "n""#, r#""machine": "O""#];
    for a in [r#""machine": 1, "machines": [1, 2]"#, r#""machines": ["M", "L"]"#, r#""machine": "1E+00""#] {
        assert!(verdict([a, three, four]).is_valid(), "{a}");
    }
    for (rows, words) in [
        ([r#""machines": [1, 3]"#, three, four], "both are on machine \"N\""),
        ([r#""machines": [1, 4]"#, two, three], "its machines are \"L\", \"M\" and \"N\""),
        ([r#""machines": [1, 2, 3]"#, four, four], "on 3 machines, but takes 2 slots"),
        ([r#""machines": [1, 5]"#, three, four], "has 4 machines"),
        ([r#""machines": [1, 1]"#, two, three], "no machine that it may use"),
        ([r#""machine": "P""#, two, three], "\"P\", which does not exist"),
    ] {
        assert_mentions(&verdict(rows).violations().concat(), &[words]);
    }
}

#[test]
fn a_job_of_duration_0_uses_nothing_but_keeps_its_times() {
    let jobs = r#"{"machines": 2, "jobs": [{"name": "a", "duration": 4, "slots": 2, "uses": {"x": 1}},
        {"name": "b", "duration": 0, "slots": 2, "uses": {"x": 1}, "deadline": 2}]}"#;
    assert!(verdict(jobs, "job,start,machine\na,0,1\nb,2,1").is_valid());
    assert!(!verdict(jobs, "job,start,machine\na,0,1\nb,3,1").is_valid());
}

#[test]
fn bad_rules_are_refused_with_their_place() {
    let crew = r#""resources": {"crew": 3}"#;
    let cases: [(&str, &str, &[&str]); 22] = [
        (r#""uses": {"crew": 3.5}"#, crew, &["3.5 of \"crew\"", "capacity is 3"]),
        (r#""uses": {"van": 2}"#, "", &["2 of \"van\"", "capacity is 1", "--capacity"]),
        (r#""uses": {"crew": -1}"#, crew, &["\"-1\"", "negative"]),
        (r#""uses": {"crew": "two"}"#, crew, &["\"two\"", "not a number"]),
        (r#""uses": {"crew": "2h"}"#, crew, &["\"2h\"", "not a number"]),
        (r#""uses": {"crew": 1, "crew": 1}"#, crew, &["twice"]),
        (r#""uses": ["crew"]"#, crew, &["\"uses\""]),
        (r#""uses": {"crwe": 1}"#, crew, &["\"crwe\"", "Did you mean \"crew\"?"]),
        (r#""locks": ["Crew"]"#, crew, &["\"Crew\"", "Did you mean \"crew\"?"]),
        (r#""shared_locks": ["crew"]"#, crew, &["shares \"crew\""]),
        (r#""slots": 3"#, r#""machines": 2"#, &["3 slots", "2"]),
        (r#""slots": 2, "machines": [1]"#, "", &["2 slots"]),
        (r#""slots": 0"#, "", &["slots"]),
        (r#""slots": 1e12"#, "", &["slots", "1000000"]),
        (r#""release": 2, "deadline": 3"#, "", &["deadline 3", "before 4"]),
        (r#""at": 2, "deadline": 3"#, "", &["deadline 3", "before 4"]),
        (r#""at": 2, "release": 3"#, "", &["fixed start 2", "release at 3"]),
        (r#""after": [{"job": "b", "lag": -9}]"#, "", &["after itself"]),
        (r#""after": [{"job": "a", "lag": -4611686018427387903}]"#, "", &["lag", "overflows"]),
        (r#""after": [{"job": "a", "lga": 1}]"#, "", &["Did you mean \"lag\"?"]),
        (r#""after": [{"job": "a", "from": "finish"}]"#, "", &["\"finish\"", "\"end\""]),
        (r#""machines": ["Lahte"]"#, r#""machines": ["Lathe", "Mill"]"#, &["Did you mean \"Lathe\"?"]),
    ];
    for (fields, rest, words) in cases {
        let message = read("a.json", three(["", fields, ""], rest)).expect_err(fields).to_string();
        assert_mentions(&message, &[&["a.json, line 3, jobs[1]: \"b\""], words].concat());
    }
    let looped = three([r#""after": {"job": "b", "from": "start"}"#, r#""after": "a""#, ""], "");
    assert_mentions(&read("a.json", looped).unwrap_err().to_string(), &["loop", "\"a\"", "\"b\""]);
    for (rest, words) in [(r#""resources": {"crew": -3}"#, "negative"), (r#""machines": ["M", "m"]"#, "two machines")] {
        assert_mentions(&read("a.json", three(["", "", ""], rest)).unwrap_err().to_string(), &["line 4", words]);
    }
}

#[test]
fn resources_with_like_names_are_no_misspellings() {
    for (declared, other) in [("cpu", "gpu"), ("crane1", "crane2"), ("Crew A", "Crew B"), ("crewA", "crewB")] {
        let uses = [declared, other].map(|name| format!(r#""uses": {{"{name}": 1}}"#));
        let instance = read("a.json", three([&uses[0], &uses[1], ""], &format!(r#""resources": {{"{declared}": 2}}"#)));
        assert!(instance.unwrap().notes().is_empty(), "{other}");
    }
}

#[test]
fn a_capacity_beside_the_file_wins_and_must_be_used() {
    let jobs = |capacity: u32| three([r#""locks": "crew""#; 3], &format!(r#""resources": {{"crew": {capacity}}}"#));
    let with = |name: &str| Reader::new().capacity(name, 2).read_from("a.json", jobs(1).as_bytes());
    assert_eq!(instance_json(&with("crew").unwrap()), meaning("a.json", jobs(2)));
    assert_mentions(&with("crow").unwrap_err().to_string(), &["--capacity", "\"crow\"", "Did you mean \"crew\"?"]);
}

#[test]
fn the_builder_states_what_json_does_and_both_are_saved_whole() {
    let json = r#"{"machines": ["Lathe", "Mill", "Bench"], "resources": {"crew": 3, "memory": 15.5}, "jobs": [
        {"name": "turn", "duration": 3, "uses": {"crew": 2, "memory": 0.25}, "machines": ["Mill"], "deadline": 8},
        {"name": "paint", "duration": 2, "slots": 2, "after": [{"job": "turn", "lag": -1, "from": "start", "to": "end"}]},
        {"name": "dry", "duration": 1, "at": 9, "locks": ["crew"], "after": [{"job": "paint", "lag": 1}, {"job": "turn"}]}]}"#;
    let exact = |text: &str| text.parse::<Time>().unwrap();
    let jobs = [
        Job::new("turn", 3).uses("crew", 2).uses("memory", exact("0.25")).machine_names(["Mill"]).deadline(8),
        Job::new("paint", 2).slots(2).link(Link::after("turn").lead(1).from_start().to_end()),
        Job::new("dry", 1).at(9).lock("crew").link(Link::after("paint").lag(1)).after("turn"),
    ];
    let builder = Instance::builder().machine_names(["Lathe", "Mill", "Bench"]).capacity("crew", 3);
    let built = builder.capacity("memory", exact("15.5")).jobs(jobs).build().unwrap();
    assert_eq!(built, read("a.json", json).unwrap());
    for instance in [built.clone(), built.with_machines(Machines::Unlimited).unwrap()] {
        assert_eq!(read("a.json", instance_json(&instance)).unwrap(), instance);
    }
    assert_mentions(&built.with_machines(Machines::Count(1)).unwrap_err().to_string(), &["\"turn\"", "\"Mill\""]);
}

const PSPLIB: &str = "\
************
jobs (incl. supersource/sink ):  3
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  0   N
************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          0
   3        1          0
************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------
  1      1     0       0    0
  2      1     3       1    6
  3      1     4       8    0
************
RESOURCEAVAILABILITIES:
  R 1  R 2
    8    7
************
";

#[test]
fn the_published_formats_mean_what_their_json_does() {
    let project = r#"{"resources": {"R1": 8, "R2": 7}, "jobs": [{"name": 1, "duration": 0},
        {"name": 2, "duration": 3, "uses": {"R1": 1, "R2": 6}, "after": 1},
        {"name": 3, "duration": 4, "uses": {"R1": 8}, "after": 1}]}"#;
    assert_eq!(meaning("a.sm", PSPLIB), meaning("a.json", project));
    assert_eq!(meaning("a.rcp", "3 2\r\n8 7\r\n0 0 0 2 2\r\n 3\r\n3 1 6 0\r\n4 8 0 0\r\n"), meaning("a.json", project));
    assert_eq!(
        meaning("a.stg", "2\n0 0 0\n1 5 1 0\n2 3 1 0\n3 0 2 1 2\n# a comment 7"),
        meaning("a.csv", "name,duration,after\n0,0,\n1,5,0\n2,3,0\n3,0,1;2")
    );
    let shop = Reader::new().format(Format::JobShop).read_from("a.txt", &b"# x\n2 2\n0 3 1 2\n\n1 4 -1 -1\n"[..]);
    let steps = r#"{"jobs": [{"name": "1.1", "duration": 3, "locks": "lock 0"},
        {"name": "1.2", "duration": 2, "locks": "lock 1", "after": "1.1"}, {"name": "2.1", "duration": 4, "locks": "lock 1"}]}"#;
    assert_eq!(instance_json(&shop.unwrap()), meaning("a.json", steps));
}

#[test]
fn a_damaged_published_file_is_refused_at_its_line() {
    let cases: [(&str, String, &[&str]); 10] = [
        ("psplib", PSPLIB.replace("   2        1 ", "   2        3 "), &["line 10", "single-mode"]),
        ("psplib", PSPLIB.replace(":  0   N", ":  2   N"), &["line 5", "renewable"]),
        ("psplib", PSPLIB.replace("    8    7", "    7    7"), &["line 18", "\"3\" uses 8"]),
        ("psplib", PSPLIB[..PSPLIB.find("RESOURCEAV").unwrap()].into(), &["whole"]),
        ("patterson", "2 1\n1\n1 1 1 3\n1 1 0".into(), &["line 3", "\"3\"", "1 to 2"]),
        ("patterson", "2 1\n1\n1 1 1 2\n1 1".into(), &["line 4", "whole"]),
        ("stg", "1\n0 0 0\n1 5 1 0\n2 0 1 1\n3 0 0".into(), &["line 5", "\"3\""]),
        ("job-shop", "2 2\n0 3 1 2".into(), &["2 rows", "are 1"]),
        ("job-shop", "1 2\n1 3 2 2".into(), &["line 2", "\"2\"", "from 0"]),
        ("job-shop", "1 2\n1 3 0".into(), &["line 2", "no duration"]),
    ];
    for (format, text, words) in cases {
        let read = Reader::new().format(format.parse().unwrap()).read_from("file", text.as_bytes());
        assert_mentions(&read.expect_err(&text).to_string(), words);
    }
}

#[test]
fn a_test_that_asks_for_too_many_processors_takes_all_of_any_count() {
    let listing = br#"{"kind": "ctestInfo", "version": {"major": 1, "minor": 0}, "tests": [
        {"name": "wide", "command": ["true"], "properties": [{"name": "PROCESSORS", "value": 8}]}]}"#;
    let on = |machines| abreast::Reader::new().machines(machines).read_from("tests.json", &listing[..]).unwrap();
    for (from, to) in [(Machines::Count(3), Machines::Count(4)), (Machines::Unlimited, Machines::Count(3))] {
        assert_eq!(on(from).with_machines(to).unwrap(), on(to));
    }
}
