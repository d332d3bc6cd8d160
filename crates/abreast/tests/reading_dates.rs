//! Dates, working time and the user's own units, in instances and in plans.

mod common;

use abreast::internal::instance_json;
use abreast::{Error, Instance, Job, Output, Plan, Reader, Verdict, check};
use common::{assert_mentions, read, solved, written};

const HOURS: &str = "Mon-Fri 08:00-12:00 13:00-17:00";

/// Jobs of an hour, each with one of the `texts` under `key`, from Friday 6 March 2026.
fn dated(key: &str, texts: &[&str]) -> Result<Instance, Error> {
    let job = |(at, text)| format!(r#"{{"name": "j{at}", "duration": "1h", "{key}": "{text}"}}"#);
    let jobs: Vec<String> = texts.iter().enumerate().map(job).collect();
    Reader::new()
        .start("2026-03-06")
        .hours(HOURS)
        .read_from("a.json", format!(r#"{{"jobs": [{}]}}"#, jobs.join(",")).as_bytes())
}

fn verdict(instance: &Instance, plan: &str) -> Verdict {
    check(instance, &Plan::read_from("plan.csv", plan.as_bytes()).unwrap()).unwrap()
}

#[test]
fn dates_and_times_of_day_become_working_time() {
    let cases: [(&str, &[&str], &[&str]); 6] = [
        (
            "release",
            &["2026-03-09 14:00", "2026-03-07", "2026-01-01", "09:30", "10:00:00"],
            &["13h", "8h", "0", "1.5h", "2h"],
        ),
        ("deadline", &["2026-03-09", "9 March 2026 12:30"], &["16h", "12h"]),
        ("at", &["2026-03-09", "2026-03-06T13:00"], &["8h", "4h"]),
        ("release", &["09/03/2026", "13/03/2026"], &["8h", "40h"]),
        ("release", &["03/09/2026", "03/13/2026"], &["8h", "40h"]),
        ("release", &["1d", "1w 1d 1h"], &["8h", "49h"]),
    ];
    for (key, texts, hours) in cases {
        assert_eq!(dated(key, texts).unwrap(), dated(key, hours).unwrap(), "{texts:?}");
    }
}

#[test]
fn a_date_that_gives_no_time_is_refused_by_name() {
    for (key, text, words) in [
        ("release", "03/04/2026", "ambiguous"),
        ("release", "2026-02-30", "not on the calendar"),
        ("release", "2026-03-09T08:00Z", "zone"),
        ("deadline", "2026-03-05", "before the start"),
        ("deadline", "08:30", "cannot end before Fri 6 Mar 2026 09:00"),
        ("at", "2026-03-07 10:00", "working hours"),
    ] {
        assert_mentions(&dated(key, &[text]).unwrap_err().to_string(), &["\"j0\"", words]);
    }
    for text in ["2026-03-09", "08:30"] {
        let jobs = format!(r#"{{"jobs": [{{"name": "a", "duration": 1, "release": "{text}"}}]}}"#);
        assert_mentions(&read("a.json", jobs).unwrap_err().to_string(), &[text, "--start"]);
    }
    for (name, jobs) in [("a.csv", "name,duration\na,1"), ("a.json", r#"{"jobs": []}"#), ("a.json", r#"{"t::a": 1}"#)] {
        assert_mentions(
            &Reader::new().hours(HOURS).read_from(name, jobs.as_bytes()).unwrap_err().to_string(),
            &["--start"],
        );
    }
}

#[test]
fn the_calendar_comes_from_the_file_the_reader_or_the_builder() {
    let file = |calendar: &str| {
        format!(
            r#"{{"calendar": {{{calendar}}}, "jobs": [{{"name": "a", "duration": "1d", "deadline": "2026-03-11"}}]}}"#
        )
    };
    let whole = file(&format!(r#""start": "2026-03-06", "hours": "{HOURS}", "closed": ["2026-03-09", "2026-03-10"]"#));
    let whole = read("a.json", whole).unwrap();
    assert_mentions(&instance_json(&whole), &["\"28800s\"", "\"57600s\""]);
    assert_eq!(read("a.json", instance_json(&whole)).unwrap(), whole);

    let part = file(r#""start": "2020-01-01", "closed": "2026-03-09""#);
    let reader = Reader::new().start("2026-03-06").hours(HOURS).closed("2026-03-10");
    assert_eq!(reader.read_from("a.json", part.as_bytes()).unwrap(), whole);
    let builder = Instance::builder().start("2026-03-06").hours(HOURS).closed("2026-03-09..2026-03-10");
    assert_eq!(builder.jobs([Job::lasting("a", "1d").deadline_date("2026-03-11")]).build().unwrap(), whole);
    for (text, seconds) in [("2026-03-11 09:00", 9 * 3600), ("10:00", 7200), ("1d", 28800), ("5", 5)] {
        assert_eq!(whole.time_of(text).unwrap(), seconds.into(), "{text}");
    }
}

#[test]
fn dated_plans_are_read_back_and_judged_in_dates() {
    let instance = dated("release", &["2026-03-09 08:00", "16:30"]).unwrap();
    let solution = solved(&instance);
    for (format, name) in [(Output::Json, "plan.json"), (Output::Csv, "plan.csv")] {
        let verdict = check(&instance, &Plan::read_from(name, &written(&solution, format)[..]).unwrap()).unwrap();
        assert!(verdict.is_valid() && verdict.notes().is_empty() && verdict.makespan() == solution.makespan());
    }
    let typed = "job,start,end\nj0,2026-03-09 08:00,2026-03-09 09:00\nj1,16:30,2026-03-09 08:30";
    assert!(verdict(&instance, typed).is_valid());
    assert_eq!(verdict(&instance, "job,start\nj0,1d\nj1,7.5h").makespan(), solution.makespan());
    let early = verdict(&instance, "job,start\nj0,2026-03-06 16:59\nj1,16:30").to_string();
    assert_mentions(&early, &["starts at Fri 6 Mar 2026 16:59, before its release at Mon 9 Mar 2026 08:00"]);
    assert_mentions(&verdict(&instance, "job,start\nj0,2026-03-14 10:00\nj1,16:30").to_string(), &["working hours"]);

    let edited = verdict(&instance, "job,start,start_at\nj0,28800,2026-03-09 10:00\nj1,27000,2026-03-06 16:30");
    assert_eq!(edited.makespan(), (11 * 3600).into());
    assert_mentions(&edited.notes().concat(), &["differ for 1 job"]);
}

#[test]
fn a_plans_bare_numbers_are_in_the_unit_of_the_sheet_unless_they_are_plainly_seconds() {
    let instance = read("a.csv", "name,duration (h),locks\na,2,x\nb,1.5,x").unwrap();
    for plan in [
        "start\na,0\nb,2",
        "start,end\na,0,2\nb,2,3.5",
        "start\na,0\nb,7200",
        "start,end\na,0,7200\nb,7200,12600",
        "start\na,0\nb,120m",
    ] {
        let verdict = verdict(&instance, &format!("job,{plan}"));
        assert!(verdict.is_valid() && verdict.makespan() == 12600.into(), "{plan}: {verdict}");
    }
    assert_mentions(&verdict(&instance, "job,start\na,0\nb,1.5").to_string(), &["from 1h 30m to 2h"]);
    for text in ["1.5", "5400", "90m"] {
        assert_eq!(instance.time_of(text).unwrap(), 5400.into(), "{text}");
    }
}

#[test]
fn a_start_that_a_spreadsheet_saved_as_a_number_is_not_taken_for_a_time() {
    let instance = Reader::new().start("2026-03-06").read_from("a.csv", &b"name,duration\na,1h"[..]).unwrap();
    assert!(verdict(&instance, "job,start\na,46800").is_valid());
    let plan = Plan::read_from("plan.csv", &b"job,start\na,46894.375"[..]).unwrap();
    assert_mentions(&check(&instance, &plan).unwrap_err().to_string(), &["\"a\"", "number for a date"]);
}
