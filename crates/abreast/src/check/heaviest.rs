//! Searches that refute a certificate's capacity, if anything can.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::crowd::Crowd;
use super::rules::{ENTRY_STEPS, Patience, Rules, TooCostly};
use crate::sorting::Sorting;

/// The most jobs for which all pairs are put in a table.
const TABLE_JOBS: usize = 1024;

/// The steps per job that are spent on showing that one resource alone keeps the weight down.
const KNAPSACK_STEPS: usize = 400;

/// The jobs that count, heaviest first.
pub(super) fn by_weight(rules: &Rules<'_>, weights: &[(u32, u64)]) -> Vec<(u32, u64)> {
    let counts = |&(job, weight): &(u32, u64)| weight > 0 && rules.data.durations[job as usize] > 0;
    let mut jobs: Vec<(u32, u64)> = weights.iter().copied().filter(counts).collect();
    jobs.order_by_key(|&(job, weight)| (Reverse(weight), job));
    jobs
}

/// Jobs that can run at once and weigh more than `capacity`, if there are any.
pub(super) fn heavier_set(
    rules: &Rules<'_>,
    weights: &[(u32, u64)],
    capacity: u64,
    patience: &mut Patience,
) -> Result<Option<Vec<u32>>, TooCostly> {
    patience.spend(rules.pass_steps(weights.iter().map(|job| job.0)))?;
    let (data, mut jobs) = (rules.data, by_weight(rules, weights));
    if let Some(&(job, _)) = jobs.first().filter(|first| first.1 > capacity) {
        return Ok(Some(vec![job]));
    }
    let size = rules.machines_for(jobs.iter().map(|job| job.0));
    if is_light(&jobs, size, capacity) || one_resource_suffices(rules, &jobs, size, capacity, patience)? {
        return Ok(None);
    }
    let search = |jobs: Vec<(u32, u64)>, size: usize, capacity: u64, patience: &mut Patience| match is_light(
        &jobs, size, capacity,
    ) {
        true => Ok(None),
        false => Crowd::new(rules, jobs, size, patience)?.heavier(&|_| true, capacity, patience),
    };
    let is_sparse = jobs.len() > TABLE_JOBS && data.resources.is_empty() && data.slots.is_empty();
    let Some(agreements) = data.agreements.as_ref().filter(|_| is_sparse) else {
        drop_lighter_twins(rules, &mut jobs, patience)?;
        return search(jobs, size, capacity, patience);
    };
    // A large sparse graph: look around each job in turn, among those that have not had their turn.
    patience.spend(data.len())?;
    let mut weight_of: Vec<u64> = vec![0; data.len()];
    jobs.iter().for_each(|&(job, weight)| weight_of[job as usize] = weight);
    jobs.order_by_key(|&(job, _)| agreements.of(job as usize).len());
    for (job, weight) in jobs {
        weight_of[job as usize] = 0;
        let partners = agreements.of(job as usize).iter().map(|&other| (other, weight_of[other as usize]));
        patience.spend(4 * partners.len())?;
        let mut around = Vec::new();
        for other in partners.filter(|other| other.1 > 0) {
            around.extend(rules.agree(job as usize, other.0 as usize, patience)?.then_some(other));
        }
        around.order_by_key(|other| Reverse(other.1));
        if let Some(mut set) = search(around, size - 1, capacity - weight, patience)? {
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
fn one_resource_suffices(
    rules: &Rules<'_>,
    jobs: &[(u32, u64)],
    machines: usize,
    capacity: u64,
    patience: &mut Patience,
) -> Result<bool, TooCostly> {
    let mut suffices = |demand: &dyn Fn(usize) -> Option<i64>, room: i64| {
        let items = jobs.iter().map_while(|&(job, weight)| Some((demand(job as usize)?, weight)));
        let items: Vec<_> = items.collect();
        patience.spend(ENTRY_STEPS * items.len())?;
        let is_in_proportion =
            |item: &(i64, u64)| u128::from(item.1) * room as u128 <= item.0 as u128 * u128::from(capacity);
        if items.len() < jobs.len() || items.iter().all(is_in_proportion) {
            return Ok(items.len() == jobs.len());
        }
        let steps = KNAPSACK_STEPS * (jobs.len() + TABLE_JOBS);
        let mut own = Patience(steps as u64);
        let fits = matches!(overfills(items, capacity, room + 1, &mut own), Ok(false));
        patience.spend(steps - own.0 as usize).map(|()| fits)
    };
    let data = rules.data;
    for &(resource, _) in jobs.first().map_or(&[][..], |first| rules.demands(first.0 as usize)) {
        if suffices(&|job| rules.demand(job, resource), data.resources[resource].capacity)? {
            return Ok(true);
        }
    }
    let slots = u32::try_from(machines).ok().filter(|_| !data.slots.is_empty());
    slots.map_or(Ok(false), |slots| suffices(&|job| Some(data.slots(job) as i64), slots.into()))
}

/// Jobs that have no rules but the same locks and demands, and that exclude each other, exclude the same others.
fn drop_lighter_twins(
    rules: &Rules<'_>,
    heaviest_first: &mut Vec<(u32, u64)>,
    patience: &mut Patience,
) -> Result<(), TooCostly> {
    let (data, mut seen) = (rules.data, HashSet::new());
    for entry in std::mem::take(heaviest_first) {
        let job = entry.0 as usize;
        let has_pairs = data.agreements.is_some() || !data.conflicts.of(job).is_empty() || data.is_alone(job);
        let tie = Some(data.allowed.of(job)).filter(|machines| machines.len() == 1 || !data.slots.is_empty());
        let key = (data.locks.of(job), data.shared_locks.of(job), tie, rules.demands(job), data.slots(job));
        // A job that would not agree with itself does not agree with its twin.
        if has_pairs || rules.agree(job, job, patience)? || seen.insert(key) {
            heaviest_first.push(entry);
        }
    }
    Ok(())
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
    items.order();
    // The loads that no other beats: each is larger and heavier than the one before.
    let (mut loads, mut next): (Vec<(i64, u64)>, _) = (vec![(0, 0)], Vec::new());
    for same in items.chunk_by(|a, b| a == b) {
        for &(size, weight) in same {
            patience.spend(8 * loads.len())?;
            let roomy = &loads[..loads.partition_point(|load| load.0 + size < span)];
            if roomy.last().is_some_and(|load| weight > capacity - load.1) {
                return Ok(true);
            }
            let with = roomy.iter().map(|load| (load.0 + size, load.1 + weight));
            undominated(&loads, with, |load| *load, &mut next);
            if next.len() > LOADS {
                return Err(TooCostly);
            } else if next == loads {
                break;
            }
            std::mem::swap(&mut loads, &mut next);
        }
    }
    Ok(false)
}

/// Merges two lists by rising cost into `out`, but for the items that another beats in both cost and worth.
#[inline]
pub(super) fn undominated<T: Copy, W: Ord>(
    first: &[T],
    second: impl Iterator<Item = T>,
    cost_and_worth: impl Fn(&T) -> (i64, W),
    out: &mut Vec<T>,
) {
    out.clear();
    let mut add = |item: T| {
        let (cost, worth) = cost_and_worth(&item);
        match out.last().map(&cost_and_worth) {
            Some(last) if worth <= last.1 => return,
            Some(last) if cost == last.0 => _ = out.pop(),
            _ => {}
        }
        out.push(item);
    };
    let mut next = 0;
    for item in second {
        while let Some(&earlier) =
            first.get(next).filter(|earlier| cost_and_worth(earlier).0 <= cost_and_worth(&item).0)
        {
            add(earlier);
            next += 1;
        }
        add(item);
    }
    first[next..].iter().copied().for_each(add);
}
