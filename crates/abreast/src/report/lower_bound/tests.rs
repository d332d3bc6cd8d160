use crate::{Options, Reader, solve};

/// The reason for the lower bound of an instance with the keys `rest`, and a job for each name, duration and further fields.
fn reason(rest: &str, jobs: &[(&str, u32, &str)]) -> String {
    let job = |(name, duration, more): &(&str, u32, &str)| {
        format!(r#"{{"name": "{name}", "duration": {duration}{}{more}}}"#, if more.is_empty() { "" } else { ", " })
    };
    let jobs: Vec<String> = jobs.iter().map(job).collect();
    let json = format!(r#"{{"jobs": [{}]{}{rest}}}"#, jobs.join(", "), if rest.is_empty() { "" } else { ", " });
    let instance = Reader::new().read_from("jobs.json", json.as_bytes()).unwrap();
    solve(&instance, &Options::new().threads(1).work_limit(100)).unwrap().reason().replace('"', "'")
}

#[test]
fn a_resource_that_is_short_is_named_with_the_work_that_does_not_fit() {
    let crew = r#""resources": {"crew": 2}"#;
    assert_eq!(
        reason(crew, &["a", "b", "c", "d"].map(|name| (name, 4, r#""uses": {"crew": 1}"#))),
        "The floor is 8 because 'crew' is short: 'a', 'b', 'c' and 'd' need 16 of work from its capacity of 2, \
         which is 8 more than fits before the longest chain ends at 4."
    );
    assert_eq!(
        reason(crew, &["a", "b"].map(|name| (name, 4, r#""uses": {"crew": 1.5}"#))),
        "The floor is 8 because 'crew' is short: no two of 'a' and 'b' fit its capacity of 2, and they take 8 together."
    );
}

#[test]
fn slots_count_as_work() {
    assert_eq!(
        reason(r#""machines": 4"#, &["a", "b", "c", "d"].map(|name| (name, 3, r#""slots": 2"#))),
        "The floor is 6 because 4 jobs with 24 of work, counting each slot, share 4 machines."
    );
    assert_eq!(
        reason(r#""machines": 4"#, &["a", "b"].map(|name| (name, 3, r#""slots": 3"#))),
        "The floor is 6 because 2 jobs with 18 of work, counting each slot, share 4 machines, on which no two fit at once."
    );
}

#[test]
fn machines_that_jobs_are_held_to_are_named() {
    let (machines, lathe) = (r#""machines": ["Lathe", "Mill", "Bench"]"#, r#""machines": ["Lathe"]"#);
    assert_eq!(
        reason(machines, &[("turn", 3, lathe), ("bore", 4, lathe), ("file", 1, "")]),
        "The floor is 7 because 'bore' and 'turn' have 7 of work and may only use machine 'Lathe'."
    );
    assert_eq!(
        reason(
            machines,
            &[("a", 3), ("b", 3), ("c", 2), ("d", 2)].map(|job| (job.0, job.1, r#""machines": ["Lathe", "Mill"]"#))
        ),
        "The floor is 5 because 'a', 'b', 'c' and 'd' have 10 of work and may only use machines 'Lathe' and 'Mill'."
    );
}

#[test]
fn lags_are_told_apart_from_work() {
    let with = |lag: i32| {
        reason("", &[("pour", 5, ""), ("tile", 4, &format!(r#""after": [{{"job": "pour", "lag": {lag}}}]"#))])
    };
    assert_eq!(with(3), "The floor is 12 because 'pour' and 'tile' must run in that order: 9 of work and 3 of lags.");
    assert_eq!(
        with(-2),
        "The floor is 7 because 'pour' and 'tile' are linked in that order: 9 of work, less 2 of overlap."
    );
}

#[test]
fn a_date_that_raises_the_lower_bound_is_named() {
    assert_eq!(
        reason("", &[("audit", 2, r#""at": 7"#)]),
        "The floor is 9 because 'audit' starts at 7, and then takes 2."
    );
    let van = r#""locks": ["van"]"#;
    let around = reason("", &[("audit", 2, &format!(r#""at": 3, {van}"#)), ("b", 4, van), ("c", 5, van)]);
    assert!(around.starts_with("The floor is 14 because the lock 'van' is short: to end any sooner, "), "{around}");
    assert!(around.ends_with("more than fits, with the fixed start of 'audit'."), "{around}");
    let rush = reason(r#""machines": 1"#, &[("rush", 2, r#""release": 2, "deadline": 5"#), ("b", 4, "")]);
    assert!(rush.starts_with("The floor is 8 because the one machine is short: "), "{rush}");
    assert!(rush.ends_with("with the deadline of 'rush'."), "{rush}");
}

#[test]
fn a_job_that_runs_alone_adds_to_the_rest() {
    assert_eq!(
        reason(
            r#""machines": 2"#,
            &[("a", 3, r#""alone": true"#), ("b", 2, ""), ("c", 2, ""), ("d", 2, ""), ("e", 2, "")]
        ),
        "The floor is 7 because 'a' must run alone for 3, and then 4 jobs with 8 of work share 2 machines."
    );
}
