//! Searches that refute a certificate's capacity, if anything can.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::crowd::Crowd;
use super::rules::{Patience, Rules, TooCostly};

/// The most jobs for which all pairs are put in a table.
const TABLE_JOBS: usize = 1024;

/// The steps per job that are spent on showing that one resource alone keeps the weight down.
const KNAPSACK_STEPS: usize = 400;

/// The jobs that count, heaviest first.
pub(super) fn by_weight(rules: &Rules<'_>, weights: &[(u32, u64)]) -> Vec<(u32, u64)> {
    let counts = |&(job, weight): &(u32, u64)| weight > 0 && rules.data.durations[job as usize] > 0;
    let mut jobs: Vec<(u32, u64)> = weights.iter().copied().filter(counts).collect();
    jobs.sort_by_key(|&(job, weight)| (Reverse(weight), job));
    jobs
}

/// Jobs that can run at once and weigh more than `capacity`, if there are any.
pub(super) fn heavier_set(
    rules: &Rules<'_>,
    weights: &[(u32, u64)],
    capacity: u64,
    patience: &mut Patience,
) -> Result<Option<Vec<u32>>, TooCostly> {
    let (data, mut jobs) = (rules.data, by_weight(rules, weights));
    if let Some(&(job, _)) = jobs.first().filter(|first| first.1 > capacity) {
        return Ok(Some(vec![job]));
    }
    let size = rules.machines_for(jobs.iter().map(|job| job.0));
    if is_light(&jobs, size, capacity) || one_resource_suffices(rules, &jobs, size, capacity) {
        return Ok(None);
    }
    let mut search = |jobs: Vec<(u32, u64)>, size: usize, capacity: u64| match is_light(&jobs, size, capacity) {
        true => Ok(None),
        false => Crowd::new(rules, jobs, size, patience)?.heavier(&|_| true, capacity, patience),
    };
    let is_sparse = jobs.len() > TABLE_JOBS && data.resources.is_empty() && data.slots.is_empty();
    let Some(agreements) = data.agreements.as_ref().filter(|_| is_sparse) else {
        drop_lighter_twins(rules, &mut jobs);
        return search(jobs, size, capacity);
    };
    // A large sparse graph: look around each job in turn, among those that have not had their turn.
    let mut weight_of: Vec<u64> = vec![0; data.len()];
    jobs.iter().for_each(|&(job, weight)| weight_of[job as usize] = weight);
    jobs.sort_by_key(|&(job, _)| agreements.of(job as usize).len());
    for (job, weight) in jobs {
        weight_of[job as usize] = 0;
        let partners = agreements.of(job as usize).iter().map(|&other| (other, weight_of[other as usize]));
        let mut around: Vec<_> =
            partners.filter(|other| other.1 > 0 && rules.agree(job as usize, other.0 as usize)).collect();
        around.sort_by_key(|other| Reverse(other.1));
        if let Some(mut set) = search(around, size - 1, capacity - weight)? {
            set.push(job);
            return Ok(Some(set));
        }
    }
    Ok(None)
}

fn is_light(heaviest_first: &[(u32, u64)], size: usize, capacity: u64) -> bool {
    heaviest_first.iter().take(size).map(|job| u128::from(job.1)).sum::<u128>() <= capacity.into()
}

/// Whether a resource that all the jobs use, or their slots on `machines`, keeps their weight within `capacity`.
fn one_resource_suffices(rules: &Rules<'_>, jobs: &[(u32, u64)], machines: usize, capacity: u64) -> bool {
    let suffices = |demand: &dyn Fn(usize) -> Option<i64>, room: i64| {
        let items: Option<Vec<_>> = jobs.iter().map(|&(job, weight)| Some((demand(job as usize)?, weight))).collect();
        let is_in_proportion =
            |item: &(i64, u64)| u128::from(item.1) * room as u128 <= item.0 as u128 * u128::from(capacity);
        let mut patience = Patience((KNAPSACK_STEPS * (jobs.len() + TABLE_JOBS)) as u64);
        items.is_some_and(|items| {
            items.iter().all(is_in_proportion)
                || matches!(overfills(items, capacity, room + 1, &mut patience), Ok(false))
        })
    };
    let data = rules.data;
    let by_resource =
        jobs.first().map_or(&[][..], |first| rules.demands(first.0 as usize)).iter().any(|&(resource, _)| {
            let demand = |job| rules.demands(job).iter().find(|entry| entry.0 == resource).map(|entry| entry.1);
            suffices(&demand, data.resources[resource].capacity)
        });
    let slots = u32::try_from(machines).ok().filter(|_| !data.slots.is_empty());
    by_resource || slots.is_some_and(|slots| suffices(&|job| Some(data.slots(job) as i64), slots.into()))
}

/// Jobs that have no rules but the same locks and demands, and that exclude each other, exclude the same others.
fn drop_lighter_twins(rules: &Rules<'_>, heaviest_first: &mut Vec<(u32, u64)>) {
    let (data, mut seen) = (rules.data, HashSet::new());
    heaviest_first.retain(|&(job, _)| {
        let job = job as usize;
        let has_pairs = data.agreements.is_some() || !data.conflicts.of(job).is_empty() || data.is_alone(job);
        let tie = Some(data.allowed.of(job)).filter(|machines| machines.len() == 1 || !data.slots.is_empty());
        let key = (data.locks.of(job), data.shared_locks.of(job), tie, rules.demands(job), data.slots(job));
        // A job that would not agree with itself does not agree with its twin.
        has_pairs || rules.agree(job, job) || seen.insert(key)
    });
}

/// Whether `items`, each a size and a weight, can weigh more than `capacity` while their sizes add up to less than `span`.
pub(super) fn overfills(
    mut items: Vec<(i64, u64)>,
    capacity: u64,
    span: i64,
    patience: &mut Patience,
) -> Result<bool, TooCostly> {
    /// The most loads that are kept in memory.
    const LOADS: usize = 10_000_000;
    items.sort_unstable();
    // The loads that no other beats: each is larger and heavier than the one before.
    let mut loads: Vec<(i64, u128)> = vec![(0, 0)];
    for same in items.chunk_by(|a, b| a == b) {
        for &(size, weight) in same {
            patience.spend(8 * loads.len())?;
            let with =
                loads.iter().map(|load| (load.0 + size, load.1 + u128::from(weight))).filter(|load| load.0 < span);
            let mut next: Vec<_> = loads.iter().copied().chain(with).collect();
            next.sort_by_key(|&(length, weight)| (length, Reverse(weight)));
            next.dedup_by(|later, kept| later.1 <= kept.1);
            if next.len() > LOADS {
                return Err(TooCostly);
            } else if next == loads {
                break;
            }
            loads = next;
            if loads.last().is_some_and(|load| load.1 > capacity.into()) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
