//! Finds machines for a plan that leaves them out. With restricted jobs that is NP-hard, so the search has a limit.

use std::collections::BTreeMap;

use super::schedule::Timetable;
use crate::model::Ticks;

const STEPS: usize = 200_000_000;

pub(super) enum Assigned {
    Found(Vec<u32>),
    /// The furthest job that the search could not place.
    Impossible(usize),
    Undecided,
}

/// Completes the machines that are `given`, by backtracking over the jobs in order of start.
pub(super) fn assign(table: &Timetable<'_>, given: &[Option<u32>]) -> Assigned {
    let data = table.data;
    let options = |job: usize| if given[job].is_some() { given[job].as_slice() } else { data.allowed.of(job) };
    let order = table.by_start();

    // A machine that no job names is tried first, and then the named ones by rising demand.
    let mut demand: BTreeMap<u32, f64> = BTreeMap::new();
    for job in 0..data.len() {
        options(job).iter().for_each(|&machine| *demand.entry(machine).or_default() += 1.0 / options(job).len() as f64);
    }
    let unnamed = (0..u32::MAX).take(data.machines.most()).filter(|machine| !demand.contains_key(machine));
    let mut machines: Vec<u32> = unnamed.take(data.len()).collect();
    let anonymous = machines.len();
    machines.extend(demand.keys());
    machines[anonymous..].sort_by(|a, b| demand[a].total_cmp(&demand[b]));

    let mut free_at: Vec<Ticks> = vec![0; machines.len()];
    // For each placed job, its position in `machines` and when that machine was free before.
    let mut placed: Vec<(usize, Ticks)> = Vec::new();
    let (mut from, mut furthest, mut steps) = (0, 0, 0);
    while let Some(&job) = order.get(placed.len()) {
        let job = job as usize;
        let wanted = options(job);
        let fits =
            |&at: &usize| free_at[at] <= table.starts[job] && (wanted.is_empty() || wanted.contains(&machines[at]));
        let first = if wanted.is_empty() { from } else { from.max(anonymous) };
        let choice = (first..machines.len()).find(fits);
        steps += choice.unwrap_or(machines.len()) + 1 - first;
        furthest = furthest.max(placed.len());
        if let Some(at) = choice {
            placed.push((at, std::mem::replace(&mut free_at[at], table.end(job))));
            from = 0;
        } else if let Some((at, before)) = placed.pop() {
            free_at[at] = before;
            // Free unnamed machines are all alike, so one try stands for them all.
            from = (at + 1).max(anonymous);
        } else {
            return Assigned::Impossible(order[furthest] as usize);
        }
        if steps > STEPS {
            return Assigned::Undecided;
        }
    }
    let mut found: Vec<u32> = (0..data.len()).map(|job| options(job).first().copied().unwrap_or(0)).collect();
    order.iter().zip(placed).for_each(|(&job, (at, _))| found[job as usize] = machines[at]);
    Assigned::Found(found)
}
