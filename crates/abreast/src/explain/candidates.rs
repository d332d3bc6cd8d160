//! The changes that are worth trying, and those that are worth reporting.
//!
//! A change can only help if it breaks the argument for the lower bound, or a tight chain of the schedule, so the
//! candidates come from those first. A rule that binds no two jobs is never one.

use std::cmp::Reverse;

use super::change::Change;
use super::lab::Outcome;
use crate::Solution;
use crate::model::{Data, Ticks};
use crate::report::{Why, cause};
use crate::sorting::Sorting;

/// How many changes of each kind are reported.
const REPORTED: usize = 3;

/// How many changes of each kind are tried, and how many resources and machines get another unit.
const TRIED: usize = 6;
const RESOURCES: usize = 32;

/// How much a job has to do with the makespan.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Weight {
    sets_bound: bool,
    is_critical: bool,
    duration: Ticks,
}

pub(super) fn for_solution(solution: &Solution) -> Vec<Change> {
    let (data, cause, slack) = (&*solution.instance.0, cause(solution), Why::of(solution).slack);
    let weight = |job: usize| Weight { sets_bound: false, is_critical: slack[job] == 0, duration: data.durations[job] };
    let mut weights: Vec<Weight> = (0..data.len()).map(weight).collect();
    cause.jobs.iter().for_each(|&job| weights[job as usize].sets_bound = true);
    ranked(data, &weights, &cause.locks, Some(&solution.starts))
}

/// The candidates of an instance with no schedule, in which the jobs that are blamed for that come first.
pub(super) fn for_no_schedule(data: &Data, is_blamed: impl Fn(u32) -> bool) -> Vec<Change> {
    let weight = |job: u32| Weight {
        sets_bound: is_blamed(job),
        is_critical: data.deadlines.contains_key(&job) || data.fixed.contains_key(&job),
        duration: data.durations[job as usize],
    };
    let weights: Vec<Weight> = (0..data.len() as u32).map(weight).collect();
    let held = data.locks.pairs().filter(|held| weights[held.0 as usize].sets_bound);
    ranked(data, &weights, &held.map(|held| held.1).collect::<Vec<_>>(), None)
}

/// The best of every kind come first, so that a time limit cuts off the least likely.
fn ranked(data: &Data, weights: &[Weight], bound_locks: &[u32], starts: Option<&[Ticks]>) -> Vec<Change> {
    let weight = |job: u32| weights[job as usize];
    let start = |job: u32| starts.map(|starts| starts[job as usize]);
    let jobs = || 0..data.len() as u32;
    let working = || jobs().filter(|&job| data.durations[job as usize] > 0);

    let plain = data.after.pairs().map(|(job, first)| (job, first, data.durations[first as usize]));
    let links = plain.chain(data.links.iter().map(|link| (link.job, link.first, link.distance(&data.durations))));
    let links = best(TRIED, links, |&(job, first, distance)| {
        let [a, b] = [job, first].map(weight);
        let is_tight = start(first).map(|start| start + distance) == start(job);
        (
            a.sets_bound && b.sets_bound && is_tight,
            a.is_critical && b.is_critical && is_tight,
            a.min(b).sets_bound,
            distance,
        )
    });
    let released = jobs().filter(|&job| data.release(job as usize) > 0);
    let released = best(TRIED, released, |&job| {
        let release = data.release(job as usize);
        (start(job) == Some(release) && weight(job).is_critical, weight(job).sets_bound, release)
    });
    let due = best(TRIED, data.deadlines.iter(), |&(&job, &deadline)| {
        let margin = deadline - start(job).unwrap_or(data.release(job as usize)) - data.durations[job as usize];
        (starts.is_none() && weight(job).sets_bound, Reverse(margin), weight(job))
    });
    let heaviest = |count: usize, jobs: &mut dyn Iterator<Item = u32>| best(count, jobs, |&job| weight(job));
    let (locks, seconds) = locks(data, bound_locks);

    let kinds: [Vec<Change>; 12] = [
        locks,
        units(data),
        second_machines(data),
        heaviest(TRIED, &mut working()).into_iter().map(Change::Job).collect(),
        links.into_iter().map(|(job, first, _)| Change::Link { first, job }).collect(),
        released.into_iter().map(Change::Release).collect(),
        due.into_iter().map(|(&job, _)| Change::Deadline(job)).collect(),
        heaviest(TRIED, &mut data.fixed.keys().copied()).into_iter().map(Change::Fixed).collect(),
        heaviest(TRIED, &mut working().filter(|&job| is_restricted(data, job)))
            .into_iter()
            .map(Change::Machines)
            .collect(),
        conflicts(data, weights, &heaviest(4 * TRIED, &mut working())),
        heaviest(TRIED / 2, &mut working().filter(|&job| data.is_alone(job as usize)))
            .into_iter()
            .map(Change::Alone)
            .collect(),
        seconds,
    ];
    let mut changes = Vec::new();
    for change in (0..RESOURCES).flat_map(|rank| kinds.iter().filter_map(move |kind| kind.get(rank))) {
        if !changes.contains(change) {
            changes.push(*change);
        }
    }
    changes
}

fn is_restricted(data: &Data, job: u32) -> bool {
    (1..data.machines.most()).contains(&data.allowed.of(job as usize).len())
}

/// The first `count` by falling key, in one pass.
fn best<T, K: Ord>(count: usize, items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<T> {
    let mut kept: Vec<(K, T)> = Vec::new();
    for item in items {
        let key = key(&item);
        let at = kept.partition_point(|other| other.0 >= key);
        if at < count {
            kept.truncate(count - 1);
            kept.insert(at, (key, item));
        }
    }
    kept.into_iter().map(|entry| entry.1).collect()
}

/// The locks to do without, and those to have two of.
fn locks(data: &Data, bound_locks: &[u32]) -> (Vec<Change>, Vec<Change>) {
    let [mut holders, mut sharers] = [(); 2].map(|()| vec![0usize; data.lock_names.len()]);
    let (mut loads, mut sets_bound) = (vec![0; holders.len()], vec![false; holders.len()]);
    bound_locks.iter().for_each(|&lock| sets_bound[lock as usize] = true);
    for (job, lock) in data.locks.pairs().filter(|held| data.durations[held.0 as usize] > 0) {
        holders[lock as usize] += 1;
        loads[lock as usize] += data.durations[job as usize];
    }
    let shared = data.shared_locks.pairs().filter(|held| data.durations[held.0 as usize] > 0);
    shared.for_each(|(_, lock)| sharers[lock as usize] += 1);
    let contested = (0..loads.len()).filter(|&lock| holders[lock] > 0 && holders[lock] + sharers[lock] > 1);
    // A group's lock also stands for every other group with the same jobs, so doing without it is no single change.
    let contested = contested.filter(|&lock| !data.groups.has_lock(lock as u32));
    let chosen = best(TRIED, contested, |&lock| (sets_bound[lock], loads[lock]));
    // With two holders, a second lock is the same as none.
    let doubled = chosen.iter().filter(|&&lock| holders[lock] > 2 && sharers[lock] == 0).take(TRIED / 2);
    (
        chosen.iter().map(|&lock| Change::Lock(lock as u32)).collect(),
        doubled.map(|&lock| Change::SecondLock(lock as u32)).collect(),
    )
}

/// The resources, the busiest first.
fn units(data: &Data) -> Vec<Change> {
    let busy = |&index: &usize| {
        let resource = &data.resources[index];
        let work =
            resource.users.iter().map(|&(job, demand)| i128::from(demand) * i128::from(data.durations[job as usize]));
        work.sum::<i128>() / i128::from(resource.capacity.max(1))
    };
    best(RESOURCES, 0..data.resources.len(), busy).into_iter().map(|index| Change::Unit(index as u32)).collect()
}

/// The machines that jobs list, the busiest first. A job's work is spread evenly over its list.
fn second_machines(data: &Data) -> Vec<Change> {
    let mut loads: hashbrown::HashMap<u32, i128> = Default::default();
    for (job, machine) in data.allowed.pairs().filter(|pair| data.durations[pair.0 as usize] > 0) {
        let work = i128::from(data.durations[job as usize]) * data.slots(job as usize) as i128;
        *loads.entry(machine).or_default() += work / data.allowed.of(job as usize).len() as i128;
    }
    let mut loads = Vec::from_iter(loads);
    loads.order_by_key(|load| load.0);
    best(RESOURCES, loads.into_iter(), |load| load.1).into_iter().map(|load| Change::SecondMachine(load.0)).collect()
}

/// With agreements the conflicts are too many to list, so they are sought among the `top` jobs.
fn conflicts(data: &Data, weights: &[Weight], top: &[u32]) -> Vec<Change> {
    let lighter = |&(a, b): &(u32, u32)| weights[a as usize].min(weights[b as usize]);
    let both_work = |&(a, b): &(u32, u32)| a < b && data.durations[a as usize].min(data.durations[b as usize]) > 0;
    let pairs = match &data.agreements {
        None => best(TRIED, data.conflicts.pairs().filter(both_work), lighter),
        Some(agreements) => {
            let all = top.iter().flat_map(|&a| top.iter().map(move |&b| (a, b)));
            best(TRIED, all.filter(|&(a, b)| a < b && !agreements.contains(a as usize, b as usize)), lighter)
        }
    };
    pairs.into_iter().map(|(a, b)| Change::Conflict(a, b)).collect()
}

/// The best few of each kind, and every resource and machine, by rising makespan.
pub(super) fn best_few(mut gains: Vec<(Change, Outcome)>) -> Vec<(Change, Outcome)> {
    gains.order_by_key(|gain| gain.1.makespan);
    let mut kinds = Vec::new();
    gains.retain(|(change, _)| {
        kinds.push(change.kind());
        matches!(change, Change::Unit(_) | Change::SecondMachine(_))
            || kinds.iter().filter(|&&seen| seen == change.kind()).count() <= REPORTED
    });
    gains
}
