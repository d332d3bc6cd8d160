use std::sync::Arc;
use std::time::Duration;

use super::core::shrunk;
use super::rolling::RollingHorizon;
use super::timely_plan;
use crate::model::{Data, plan_of, starts_of};
use crate::solve::drive::run::Run;
use crate::solve::drive::trial::trial;
use crate::solve::drive::verify::verify;
use crate::solve::meter::{MILLISECOND, Work};
use crate::solve::testing::*;
use crate::{ErrorKind, Instance, Options, Status, check, solve};

fn options() -> Options {
    Options::new().threads(1).work_limit(10_000).time_limit(Duration::MAX)
}

fn read(json: &str) -> Instance {
    crate::Reader::new().read_from("jobs.json", json.as_bytes()).unwrap()
}

#[test]
fn tiny_instances_end_at_the_optimum_or_are_shown_to_be_impossible() {
    let mut impossible = 0;
    for_seeds(500, |rng, seed| {
        let count = rng.usize(1..=6);
        let data = all_rules(rng, count);
        match (every_start(&data), solve(&Instance(Arc::new(data.clone())), &options().seed(seed))) {
            (Some(optimum), Ok(solution)) => {
                assert_sound(&solution);
                assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}: {data:?}");
            }
            (None, Err(error)) if error.kind() == ErrorKind::Infeasible => {
                impossible += 1;
                let (form, horizon) = data.lateness_form().unwrap();
                let late = format!("The best plan would be {} late", every_start(&form).unwrap() - horizon);
                assert!(error.to_string().contains(&late), "seed {seed}: {error}");
            }
            (optimum, result) => {
                panic!("seed {seed}: {optimum:?} against {:?} in {data:?}", result.map(|found| ends(&found)))
            }
        }
    });
    assert!(impossible >= 25, "{impossible}");
}

#[test]
fn a_clash_is_impossible_and_needs_each_of_its_jobs() {
    for_seeds(300, |rng, seed| {
        let data = all_rules(rng, 6);
        if every_start(&data).is_none() {
            let (core, _) = shrunk(&data, vec![(0..6).collect()], &mut Run::new(&options()));
            assert_eq!(every_start(&core), None, "seed {seed}: {core:?}");
            for job in 0..core.len() as u32 {
                let others: Vec<u32> = (0..core.len() as u32).filter(|&other| other != job).collect();
                assert!(every_start(&core.only(&others)).is_some(), "seed {seed}: {core:?}");
            }
        }
    });
}

#[test]
fn jobs_that_are_not_pressed_can_always_follow() {
    let interrupt = crate::Interrupt::new();
    interrupt.trigger();
    for_seeds(600, |rng, seed| {
        let count = rng.usize(2..12);
        let data = all_rules(rng, count);
        let (form, horizon) = data.lateness_form().unwrap();
        let late = solved(&form, options().work_limit(5));
        for options in [options(), options().interrupt(interrupt.clone())].iter().filter(|_| late.makespan == horizon) {
            let plan = timely_plan(&data, &late, &mut Run::new(options)).unwrap();
            assert_eq!(crate::check::lay_out(&data, &plan).unwrap().violations, [], "seed {seed}");
        }
    });
}

#[test]
fn stretches_give_a_valid_schedule_and_a_true_bound() {
    let (mut shortened, mut raised) = (0, 0);
    for_seeds(600, |rng, seed| {
        let (form, horizon) = all_rules(rng, 6).lateness_form().unwrap();
        let (stretches, run) = (RollingHorizon::new(&form, 1), &mut Run::new(&options()));
        let mut first = trial(form.clone(), None, 0, |_| true, run).unwrap();
        if first.makespan == horizon {
            return;
        }
        let starts = stretches.rolled(starts_of(&first), horizon, MILLISECOND, Work::MAX, run);
        let verdict = check(&first.instance, &plan_of(&form, &starts)).unwrap();
        assert!(verdict.is_valid(), "seed {seed}: {verdict}");
        shortened += usize::from(verdict.makespan() < first.makespan());
        first.bound.value = horizon;
        if let Some((bound, ..)) = stretches.bound(&first, MILLISECOND, Work::MAX, run) {
            assert!(bound.value <= every_start(&form).unwrap(), "seed {seed}: {form:?}");
            first.bound = bound;
            verify(&mut first, run).unwrap();
            assert_sound(&first);
            raised += 1;
        }
    });
    assert!(shortened >= 3 && raised >= 20, "{shortened} {raised}");
}

#[test]
fn dates_that_some_schedule_keeps_are_met_among_many_jobs() {
    for_seeds(3, |rng, seed| {
        // In each group, the jobs must fill both sides of the fixed one exactly.
        let group = |group: u32| {
            let at = 30 * group + rng.u32(..3);
            [(2, 9, 11), (4, 0, 20), (5, 0, 20), (6, 0, 20), (3, 0, 19)].map(|(duration, from, to)| {
                let dates = format!(r#""release": {}, "deadline": {}"#, at + from, at + to);
                format!(r#"{{"name": "{group}.{duration}", "duration": {duration}, {dates}, "locks": ["kiln"]}}"#)
            })
        };
        let jobs = (0..30).flat_map(group).collect::<Vec<_>>().join(",");
        assert_sound(&solve(&read(&format!(r#"{{"jobs": [{jobs}]}}"#)), &options().seed(seed)).unwrap());
    });
}

#[test]
fn the_message_names_the_few_jobs_and_rules_that_clash() {
    let others: String = (0..200)
        .map(|job| format!(r#"{{"name": "j{job}", "duration": 3, "deadline": 900, "locks": ["van"]}},"#))
        .collect();
    let instance = read(&format!(
        r#"{{"machines": 4, "resources": {{"crew": 3}}, "jobs": [{others}
        {{"name": "pour", "duration": 2, "locks": ["mixer"]}},
        {{"name": "tile", "duration": 4, "uses": {{"crew": 2}}, "after": [{{"job": "pour", "lag": 3}}], "deadline": 11}},
        {{"name": "audit", "duration": 2, "uses": {{"crew": 2}}, "at": 7, "release": 1}}]}}"#
    ));
    let error = solve(&instance, &options()).unwrap_err();
    let expected = r#"no schedule exists, as these cannot all hold:
  "audit" takes 2 and must start at 7.
  "tile" takes 4 and must end by 11.
  "pour" takes 2.
  "crew" has a capacity of 3: "tile" uses 2 and "audit" uses 2.
  "tile" cannot start until 3 after "pour" ends.
The best plan would be 2 late: "#;
    assert_eq!(error.kind(), ErrorKind::Infeasible);
    assert!(error.to_string().starts_with(expected), "{error}");
}

#[test]
fn too_much_work_is_blamed_on_the_machines_alone() {
    let job = |job: u32| {
        let (duration, deadline, lock) = (1 + job * 7 % 13, 30 + 2 * job, job % 9);
        format!(r#"{{"name": "j{job}", "duration": {duration}, "deadline": {deadline}, "locks": ["tool{lock}"]}}"#)
    };
    let jobs: Vec<String> = (0..60).map(job).collect();
    let error = solve(&read(&format!(r#"{{"machines": 2, "jobs": [{}]}}"#, jobs.join(","))), &options()).unwrap_err();
    let message = error.to_string();
    assert!(message.contains("There are only 2 machines.") && !message.contains("lock"), "{message}");
}

#[test]
fn a_limit_that_comes_first_is_not_taken_for_a_proof() {
    // Both machines must be filled exactly, which the first schedule does not manage.
    let job = |(job, duration)| format!(r#"{{"name": "j{job}", "duration": {duration}, "deadline": 60}}"#);
    let jobs: Vec<String> = [31, 29, 23, 19, 7, 11].into_iter().enumerate().map(job).collect();
    let instance = read(&format!(r#"{{"machines": 2, "jobs": [{}]}}"#, jobs.join(",")));
    let error = solve(&instance, &options().work_limit(0)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsolved, "{error}");
    assert_eq!(solve(&instance, &options()).unwrap().status(), Status::Optimal);
}

#[test]
fn times_near_their_limit_still_get_an_answer() {
    let mut data = Data { machines: crate::Machines::Count(1), ..Data::numbered(vec![(1 << 60) + 1, 1 << 60]) };
    data.deadlines.extend([(0, (1 << 60) + 1), (1, (1 << 60) + 5)]);
    let error = solve(&Instance(Arc::new(data)), &options()).unwrap_err();
    assert!(error.to_string().contains(&format!("would be {} late", (1i64 << 60) - 4)), "{error}");
}
