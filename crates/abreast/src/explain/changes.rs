//! The locks, conflicts and jobs whose removal is worth trying.
//!
//! A removal can only help if it breaks the argument for the lower bound or a tight link of the schedule, so the
//! candidates come from those.

use std::cmp::Reverse;
use std::sync::Arc;

use super::Outcome;
use crate::lists::Lists;
use crate::model::Data;
use crate::report::cause;
use crate::{Instance, Solution};

/// How many changes of each kind are tried, and how many are reported.
const TRIED: usize = 6;
const REPORTED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Lock(u32),
    Conflict(u32, u32),
    /// The job no longer has to run alone.
    Alone(u32),
    Job(u32),
}

pub(super) fn candidates(solution: &Solution) -> Vec<Change> {
    let data = &*solution.instance.0;
    let floor = cause(solution);
    let mut in_floor = vec![false; data.len()];
    floor.jobs.iter().for_each(|&job| in_floor[job as usize] = true);
    let weight = |job: u32| (in_floor[job as usize], data.durations[job as usize]);
    let mut jobs: Vec<u32> = (0..data.len() as u32).collect();
    jobs.sort_by_key(|&job| Reverse(weight(job)));

    let mut loads = vec![0; data.lock_names.len()];
    data.locks.pairs().for_each(|(job, lock)| loads[lock as usize] += data.durations[job as usize]);
    let mut others: Vec<u32> = (0..loads.len() as u32).filter(|&lock| loads[lock as usize] > 0).collect();
    others.sort_by_key(|&lock| Reverse(loads[lock as usize]));
    let leading = &floor.locks[..floor.locks.len().min(TRIED)];
    let locks = leading.iter().chain(others.iter().filter(|lock| !leading.contains(lock)));

    let mut pairs: Vec<(u32, u32)> = match &data.agreements {
        None => data.conflicts.pairs().filter(|(a, b)| a < b).collect(),
        Some(agreements) => {
            let top = &jobs[..jobs.len().min(4 * TRIED)];
            let all = top.iter().flat_map(|&a| top.iter().map(move |&b| (a, b)));
            all.filter(|&(a, b)| a < b && !agreements.contains(a as usize, b as usize)).collect()
        }
    };
    pairs.sort_by_key(|&(a, b)| Reverse(weight(a).min(weight(b))));

    let alone = jobs.iter().filter(|&&job| data.is_alone(job as usize)).map(|&job| Change::Alone(job));
    (locks.take(TRIED).map(|&lock| Change::Lock(lock)))
        .chain(pairs.into_iter().take(TRIED).map(|(a, b)| Change::Conflict(a, b)))
        .chain(alone.take(REPORTED))
        .chain(jobs.iter().take(TRIED).map(|&job| Change::Job(job)))
        .collect()
}

/// The best few of each kind, by rising makespan.
pub(super) fn best_few(mut removals: Vec<(Change, Outcome)>) -> Vec<(Change, Outcome)> {
    removals.sort_by_key(|removal| removal.1.makespan);
    let mut kinds = Vec::new();
    removals.retain(|removal| {
        let kind = std::mem::discriminant(&removal.0);
        kinds.push(kind);
        kinds.iter().filter(|&&seen| seen == kind).count() <= REPORTED
    });
    removals
}

impl Change {
    pub(super) fn apply(self, instance: &Instance) -> Instance {
        let mut data = Data::clone(&instance.0);
        let count = data.len();
        match self {
            Self::Lock(lock) => {
                for locks in [&mut data.locks, &mut data.shared_locks] {
                    *locks = Lists::from_pairs(count, locks.pairs().filter(|held| held.1 != lock));
                }
            }
            Self::Conflict(a, b) => {
                let both = [(a, b), (b, a)];
                data.conflicts =
                    Arc::new(Lists::from_pairs(count, data.conflicts.pairs().filter(|pair| !both.contains(pair))));
                data.agreements =
                    data.agreements.map(|graph| Arc::new(Lists::from_pairs(count, graph.pairs().chain(both))));
            }
            Self::Alone(job) => data.alone.retain(|&other| other != job),
            // With no length the job overlaps nothing, and still passes its order on.
            Self::Job(job) => {
                data.durations[job as usize] = 0;
                if let Some(release) = data.releases.get_mut(job as usize) {
                    *release = 0;
                }
            }
        }
        Instance(Arc::new(data))
    }
}
