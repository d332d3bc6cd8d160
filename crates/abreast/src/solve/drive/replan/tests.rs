use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use crate::lists::Lists;
use crate::model::{Certificate, Data, Names, Ticks};
use crate::solve::testing::*;
use crate::{
    BoundCheck, Checker, Error, ErrorKind, Instance, Machines, Options, Output, Plan, Solution, Time, check, solve,
};

fn options() -> Options {
    Options::new().threads(1).work_limit(10_000).time_limit(Duration::MAX)
}

fn replan(data: &Data, plan: Plan, now: impl Into<Time>) -> Result<Solution, Error> {
    solve(&Instance(Arc::new(data.clone())), &options().start_from(plan).now(now))
}

/// Asserts that the plan, as it is saved, passes the check against the instance that the user has.
fn assert_checks(data: &Data, solution: &Solution) {
    let mut json = Vec::new();
    solution.write(Output::Json, &mut json).unwrap();
    let verdict = check(&Instance(Arc::new(data.clone())), &Plan::read_from("plan.json", &json[..]).unwrap()).unwrap();
    assert!(verdict.is_valid() && verdict.to_string().contains("keep what had started"), "{verdict}");
    assert!(verdict.bound() == BoundCheck::Verified || String::from_utf8(json).unwrap().contains("\"search\""));
    assert!(!solution.notes.iter().any(|note| note.contains("fault")), "{:?}", solution.notes);
}

#[test]
fn what_has_started_stays_and_the_rest_is_optimal() {
    let (mut solved, mut impossible) = (0, 0);
    for_seeds(600, |rng, seed| {
        let (count, known) = (rng.usize(2..=6), rng.usize(1..=6));
        let mut data = all_rules(rng, count);
        let old = data.only(&(0..count.min(known) as u32).collect::<Vec<_>>());
        let Ok(old) = solve(&Instance(Arc::new(old)), &options()) else { return };
        let (now, changed) = (rng.i64(0..=old.makespan + 1), rng.usize(..count));
        if data.durations[changed] > 0 && data.due(changed as u32).is_none() {
            data.durations[changed] = (data.durations[changed] + rng.i64(-1..=1)).max(1);
        }
        let has_started = |job: usize| old.starts.get(job).is_some_and(|&start| start < now);
        let mut rest = Data { allowed: Lists::default(), ..data.clone() };
        rest.releases = (0..count).map(|job| data.release(job).max(if has_started(job) { 0 } else { now })).collect();
        for job in 0..count {
            rest.allowed.push(if has_started(job) { old.start(job).machines } else { data.allowed.of(job).to_vec() });
            rest.fixed.extend(has_started(job).then(|| (job as u32, old.starts[job])));
        }
        match (every_start(&rest), replan(&data, Plan::from(&old), now as u64)) {
            (Some(optimum), Ok(new)) => {
                solved += 1;
                assert_eq!(ends(&new), (optimum, optimum), "seed {seed}: {data:?}");
                let is_in_place =
                    |job| if has_started(job) { new.start(job) == old.start(job) } else { new.starts[job] >= now };
                assert!((0..count).all(is_in_place), "seed {seed}: {data:?}");
                assert_checks(&data, &new);
            }
            (None, Err(error)) if error.kind() == ErrorKind::Infeasible => impossible += 1,
            (optimum, result) => {
                panic!("seed {seed}: {optimum:?} against {:?} in {data:?}", result.map(|found| ends(&found)))
            }
        }
    });
    assert!(solved >= 200 && impossible >= 20, "{solved} {impossible}");
}

#[test]
fn a_plan_that_is_still_the_best_does_not_change() {
    for_seeds(200, |rng, seed| {
        let count = rng.usize(2..=6);
        let data = all_rules(rng, count);
        let Ok(old) = solve(&Instance(Arc::new(data.clone())), &options().seed(seed + 1)) else { return };
        let new = replan(&data, Plan::from(&old), rng.u64(..=old.makespan as u64)).unwrap();
        assert!((0..count).all(|job| new.start(job) == old.start(job)), "seed {seed}: {data:?}");
    });
}

#[test]
fn a_bound_that_rests_on_search_has_a_proof() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut searched) = (folder.path().join("plan.proof"), 0);
    for_seeds(150, |rng, seed| {
        let data = scaled(&without_deadlines(rng, 9), 3);
        let first = Instance(Arc::new(data.only(&[0, 1, 2])));
        let (old, instance) = (solve(&first, &options()).unwrap(), Instance(Arc::new(data)));
        let options = options().start_from(Plan::from(&old)).now(rng.u64(1..6)).proof(&path);
        let Ok(new) = solve(&instance, &options) else { return };
        let verdict = Checker::new().proof(&path).strict(true).check(&instance, &Plan::from(&new)).unwrap();
        assert!(verdict.is_valid(), "seed {seed}: {verdict}");
        searched += usize::from(matches!(new.bound.certificate.unconditional(), Certificate::Search { .. }));
    });
    assert!(searched > 0);
}

fn plan(rows: &[(&str, u64, usize)]) -> Plan {
    let mut plan = Plan::new();
    rows.iter().for_each(|&(job, start, machine)| plan.push(job, start, Some(machine)));
    plan
}

#[test]
fn a_new_job_takes_a_gap_and_moves_no_other() {
    let data = Data { machines: Machines::Count(2), ..Data::numbered(vec![20, 2, 3, 4, 5]) };
    let new = replan(&data, plan(&[("1", 0, 2), ("2", 3, 1), ("3", 11, 1), ("4", 16, 1)]), 1).unwrap();
    assert_eq!((&new.starts[..4], &new.machines[..]), (&[0, 3, 11, 16][..], &[1, 0, 0, 0, 0][..]));
    assert_eq!(new.notes, ["1 job had started before 1. Of the others, 3 stayed, 0 moved and 1 came in."]);
}

#[test]
fn the_present_may_be_finer_than_the_durations() {
    let data = Data { machines: Machines::Count(2), ..Data::numbered(vec![4, 3]) };
    let new = replan(&data, plan(&[("1", 0, 1)]), "2.25".parse::<Time>().unwrap()).unwrap();
    assert_eq!((new.makespan().to_string(), new.lower_bound().to_string()), ("5.25".to_owned(), "5.25".to_owned()));
    assert_checks(&data, &new);
    let restored =
        crate::solving::restore(&Instance(Arc::new(data)), &Plan::from(&new), "", "proved", Vec::new(), Duration::ZERO)
            .unwrap();
    assert_eq!(restored.reason(), new.reason());
}

#[test]
fn a_rule_that_started_jobs_break_is_named() {
    let mut data = Data { machines: Machines::Count(2), ..Data::numbered(vec![4, 3, 1]) };
    data.after = Lists::from_pairs(3, [(1, 2)].into_iter());
    let error = replan(&data, plan(&[("1", 0, 1), ("2", 3, 1), ("3", 9, 2)]), 5).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Infeasible);
    assert!(error.to_string().contains("both are on machine 1"), "{error}");
    assert!(error.to_string().contains(r#""2" starts at 3, but has to wait for "3""#), "{error}");
    assert_eq!(solve(&Instance(Arc::new(data)), &options().now(5)).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_day_of_arrivals_breaks_no_rule_and_moves_no_started_job() {
    const JOBS: usize = 120;
    let mut rng = Rng::with_seed(1);
    let mut day = Data { machines: Machines::Count(4), ..Data::numbered((0..JOBS).map(|_| rng.i64(1..=40)).collect()) };
    day.releases = (0..JOBS as Ticks).map(|job| 5 * job).collect();
    let held: Vec<_> = (0..JOBS as u32).map(|job| (job, rng.u32(..8))).collect();
    (day.lock_names, day.locks) = (Names::Numbered(8), Lists::from_pairs(JOBS, held.into_iter()));
    let mut last: Option<Solution> = None;
    for known in 1..=JOBS {
        let (data, now) = (day.only(&(0..known as u32).collect::<Vec<_>>()), day.releases[known - 1]);
        let options =
            options().work_limit(2).start_from(last.as_ref().map(Plan::from).unwrap_or_default()).now(now as u64);
        let new = solve(&Instance(Arc::new(data.clone())), &options).unwrap();
        assert_checks(&data, &new);
        for (job, old) in last.iter().flat_map(|old| (0..known - 1).map(|job| (job, old.start(job)))) {
            assert!(if old.time < now { new.start(job) == old } else { new.starts[job] >= now }, "job {job} at {now}");
        }
        last = Some(new);
    }
}
