use std::collections::BTreeSet;

use super::*;
use crate::Machines;
use crate::lists::Lists;
use crate::model::Data;
use crate::solve::place::first_schedule;
use crate::solve::problem::lower::lower;
use crate::solve::special::bound::quick_bound;
use crate::solve::testing::{for_seeds, random_edges};

/// The sets of jobs that share a machine, if that is a way to share them out within `limit`.
fn partition(problem: &Problem, machines: &[u32], limit: Ticks) -> Option<BTreeSet<Vec<usize>>> {
    let jobs_on = |machine| (0..problem.len()).filter(|&job| machines[job] as usize == machine).collect::<Vec<_>>();
    let sets: BTreeSet<Vec<usize>> = (0..problem.machines).map(jobs_on).collect();
    let is_allowed =
        |job: usize| problem.allowed.of(job).is_empty() || problem.allowed.of(job).contains(&machines[job]);
    let fits = |jobs: &Vec<usize>| jobs.iter().map(|&job| problem.durations[job]).sum::<Ticks>() <= limit;
    ((0..problem.len()).all(is_allowed) && sets.iter().all(fits)).then_some(sets)
}

#[test]
fn each_partition_that_brute_force_finds_is_listed_once() {
    let mut total = 0;
    for_seeds(300, |rng, _| {
        let (jobs, machines) = (rng.usize(1..=7), rng.usize(2..=3));
        let pairs = (0..jobs as u32).flat_map(|job| (0..machines as u32).map(move |machine| (job, machine)));
        let allowed = Lists::from_pairs(jobs, pairs.filter(|_| rng.u8(..5) == 0).collect::<Vec<_>>().into_iter());
        let durations = (0..jobs).map(|_| rng.i64(1..12)).collect();
        let problem = Problem { durations, machines, allowed, ..Problem::default() };
        let limit = problem.total() / machines as Ticks + rng.i64(0..5);
        let digits = |code: usize| (0..jobs as u32).map(|job| (code / machines.pow(job) % machines) as u32).collect();
        let assignments = (0..machines.pow(jobs as u32)).map(digits);
        let expected: BTreeSet<_> = assignments.filter_map(|all: Vec<u32>| partition(&problem, &all, limit)).collect();

        let meter = &mut Meter::unlimited();
        let mut partitions = Partitions::new(&problem, limit, meter).unwrap();
        let listed = std::iter::from_fn(|| partitions.next(meter));
        let listed: Vec<_> = listed.map(|all| partition(&problem, &all, limit).unwrap()).collect();
        assert!(partitions.is_exhausted());
        assert_eq!(listed.len(), expected.len());
        total += listed.len();
        assert_eq!(BTreeSet::from_iter(listed), expected);
    });
    assert!(total > 500, "{total}");
}

#[test]
fn the_search_over_partitions_fills_machines_that_have_few_jobs() {
    let mut met = 0;
    for_seeds(10, |rng, _| {
        // Each machine's 1,000 ticks are cut into three jobs.
        let cuts = |_| (rng.i64(1..500), rng.i64(1..500));
        let durations = (0..6).map(cuts).flat_map(|(first, second)| [first, second, 1000 - first - second]).collect();
        let conflicts = Lists::from_edges(18, &random_edges(rng, 18, 0.02)).into();
        let problem = Arc::new(lower(&Data { conflicts, machines: Machines::Count(6), ..Data::numbered(durations) }).0);
        let meter = &mut Meter::unlimited();
        let known = Incumbent { schedule: first_schedule(&problem, meter), bound: quick_bound(&problem), proof: None };
        let found = LoadSearch::new(&problem, rng.fork()).unwrap().over_partitions().turn(&known, meter);
        met += usize::from(found.schedule.is_some_and(|schedule| schedule.makespan == 1000));
    });
    assert!(met >= 6, "{met}");
}
