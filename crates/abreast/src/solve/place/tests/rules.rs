//! Random problems with every rule, and a check of their schedules by the definitions.

use fastrand::Rng;

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::place::{JobList, first_schedule, in_order};
use crate::solve::problem::lower::lower;
use crate::solve::problem::{NO_DEADLINE, Problem, Schedule};
use crate::solve::testing::{mixed, random_edges};

/// A problem that may have every rule but deadlines.
pub(crate) fn ruled(rng: &mut Rng, count: usize) -> Problem {
    let mut data = mixed(rng, count);
    data.durations[0] = data.durations[0].max(1);
    let mut problem = lower(&data).0;
    let (count, longest) = (problem.len(), problem.durations.iter().copied().max().unwrap());
    if rng.bool() {
        let mut order = problem.topological_order();
        order.reverse();
        let extra = random_edges(rng, count, 1.5 / count as f64);
        let pairs = problem.after.pairs().chain(extra.iter().map(|&(a, b)| (order[a as usize], order[b as usize])));
        let least = if rng.bool() { -2 * longest } else { 0 };
        let links = pairs.map(|(job, first)| (first, job, rng.i64(least..=longest))).collect();
        problem.set_links(links);
    }
    if rng.bool() {
        let resource = |_| {
            let capacity = [2, 5, 40, 1 << 40][rng.usize(..4)];
            let users = (0..count as u32).map(|job| (job, rng.i64(-capacity / 2..=capacity)));
            (capacity, users.filter(|user| user.1 > 0).collect())
        };
        problem.set_resources((0..3).map(resource).collect::<Vec<_>>());
    }
    if rng.u8(..3) == 0 {
        let most = |job| Some(problem.allowed.of(job).len()).filter(|&most| most > 0).unwrap_or(problem.machines);
        problem.slots = (0..count).map(|job| rng.usize(1..=most(job).min(3)) as u32).collect();
    }
    problem
}

/// A schedule in a random order.
pub(crate) fn shuffled(rng: &mut Rng, problem: &Problem) -> Schedule {
    let mut order: Vec<u32> = (0..problem.len() as u32).collect();
    rng.shuffle(&mut order);
    in_order(problem, &JobList::from(order), "test")
}

/// A problem that may have every rule, and a poor schedule that keeps them all.
pub(crate) fn with_deadlines(rng: &mut Rng, count: usize) -> (Problem, Schedule) {
    let mut problem = ruled(rng, count);
    let schedule = if rng.bool() { shuffled(rng, &problem) } else { first_schedule(&problem, &mut Meter::unlimited()) };
    if rng.bool() {
        problem.deadlines = vec![NO_DEADLINE; problem.len()];
        problem.releases.resize(problem.len(), 0);
        for (job, &start) in schedule.starts.iter().enumerate() {
            match rng.u8(..8) {
                0 => (problem.releases[job], problem.deadlines[job]) = (start, start + problem.durations[job]),
                1 => problem.deadlines[job] = start + rng.i64(1..4) * problem.durations[job],
                _ => {}
            }
        }
    }
    let cost = problem.cost(&schedule.ends);
    (problem, Schedule { cost, ..schedule })
}

/// Asserts every rule but the deadlines.
pub(crate) fn assert_feasible(problem: &Problem, schedule: &Schedule) {
    let (starts, jobs) = (&schedule.starts, 0..problem.len());
    let end = |job: usize| -> Ticks { starts[job] + problem.durations[job] };
    let machines = |job: usize| [&[schedule.machines[job]], schedule.further.of(job)].concat();
    assert_eq!(schedule.makespan, jobs.clone().map(end).max().unwrap_or(0));
    for job in jobs.clone() {
        assert!(starts[job] >= problem.release(job));
        assert!(problem.predecessors(job).all(|(first, lag)| starts[job] >= end(first) + lag));
        let running: Vec<usize> = jobs.clone().filter(|&at| (starts[at]..end(at)).contains(&starts[job])).collect();
        assert!(running.iter().map(|&at| problem.slots(at)).sum::<usize>() <= problem.machines);
        let mut left = problem.capacities.clone();
        running.iter().flat_map(|&at| problem.demands(at)).for_each(|(resource, demand)| left[resource] -= demand);
        assert!(left.iter().all(|&left| left >= 0));
        if problem.durations[job] == 0 {
            continue;
        }
        assert!(running.iter().all(|&other| !problem.conflict_matrix().has(job, other)));
        if !problem.allowed.is_empty() {
            let (own, allowed) = (machines(job), problem.allowed.of(job));
            assert!(own.len() == problem.slots(job) && !own[1..].contains(&own[0]));
            assert!(
                own.iter().all(|at| (*at as usize) < problem.machines && (allowed.is_empty() || allowed.contains(at)))
            );
            assert!(running.iter().all(|&other| other == job || machines(other).iter().all(|at| !own.contains(at))));
        }
    }
}
