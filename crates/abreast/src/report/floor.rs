//! What sets the lower bound, in the user's own names.

use std::collections::BTreeMap;

use super::spoken;
use crate::Solution;
use crate::model::{Certificate, Data, Ticks, gcd};
use crate::text::{count, quote, some_of};

/// The jobs and locks that a certificate is about.
pub(crate) struct Cause {
    /// The longest first.
    pub jobs: Vec<u32>,
    /// The exclusive locks that two or more of the jobs hold, by falling load.
    pub locks: Vec<u32>,
}

pub(crate) fn cause(solution: &Solution) -> Cause {
    let data = &*solution.instance.0;
    let certificate = solution.bound.certificate.verifiable();
    let mut jobs = certificate.jobs(data.len());
    jobs.sort_by_key(|&job| (-data.durations[job as usize], job));
    let by_locks = !matches!(certificate, Certificate::Chain { .. } | Certificate::Packing { .. })
        && !matches!(certificate, Certificate::Load { width, .. } if *width >= data.machines.most());
    Cause {
        locks: if by_locks {
            contested_locks(data, &jobs).into_iter().map(|lock| lock.0).collect()
        } else {
            Vec::new()
        },
        jobs,
    }
}

/// The locks that keep some of `jobs` apart, by falling load, each with its number of holders among them.
fn contested_locks(data: &Data, jobs: &[u32]) -> Vec<(u32, usize)> {
    let mut held: BTreeMap<u32, (Ticks, usize)> = BTreeMap::new();
    for &job in jobs {
        for &lock in data.locks.of(job as usize) {
            let entry = held.entry(lock).or_default();
            *entry = (entry.0 + data.durations[job as usize], entry.1 + 1);
        }
    }
    for lock in jobs.iter().flat_map(|&job| data.shared_locks.of(job as usize)) {
        held.entry(*lock).and_modify(|entry| entry.1 += 1);
    }
    let mut locks: Vec<_> = held.into_iter().filter(|lock| lock.1.1 > 1).collect();
    locks.sort_by_key(|lock| -lock.1.0);
    locks.into_iter().map(|(lock, (_, holders))| (lock, holders)).collect()
}

pub(super) fn sentence(solution: &Solution) -> String {
    let data = &*solution.instance.0;
    let bound = spoken(data, solution.bound.value);
    match &solution.bound.certificate {
        _ if solution.bound.value == 0 => "No job takes any time.".to_owned(),
        Certificate::Search { method, support, .. } => {
            let method = crate::text::printable(method);
            format!("The floor is {bound}, as the {method} shows. Most of that is because {}.", clause(data, support))
        }
        certificate => {
            let margins = margins(data, certificate, solution.bound.value);
            format!("The floor is {bound} because {}{margins}.", clause(data, certificate))
        }
    }
}

fn total(data: &Data, jobs: &[u32]) -> Ticks {
    jobs.iter().map(|&job| data.durations[job as usize]).sum()
}

/// The part of the bound that comes from releases and order, where the sum alone does not explain it.
fn margins(data: &Data, certificate: &Certificate, bound: Ticks) -> String {
    let waits = !data.releases.is_empty() || !data.after.is_empty();
    let rest = match certificate {
        Certificate::Chain { jobs } | Certificate::Clique { jobs } => bound - total(data, jobs),
        Certificate::Load { width, .. } => {
            // The load is rounded up to a multiple of what divides all its durations.
            let jobs = certificate.jobs(data.len());
            let step = jobs.iter().fold(0, |step, &job| gcd(data.durations[job as usize], step)).max(1);
            bound - ((total(data, &jobs) / step) as u64).div_ceil(*width as u64) as Ticks * step
        }
        _ => 0,
    };
    if rest > 0 && waits { format!(", and releases and order add {}", spoken(data, rest)) } else { String::new() }
}

fn clause(data: &Data, certificate: &Certificate) -> String {
    let jobs = certificate.jobs(data.len());
    let (names, number) = (named(data, &jobs), count(jobs.len(), "job"));
    let sum = spoken(data, total(data, &jobs));
    let machines = count(data.machines.most(), "machine");
    let lock_names =
        |locks: &[(u32, usize)]| some_of(locks.iter().map(|lock| quote(&data.lock_names.get(lock.0 as usize))));
    match certificate {
        _ if jobs.len() == 1 => format!("{names} takes {sum}"),
        Certificate::Chain { jobs } => {
            format!(
                "{} must run in that order, and take {sum} together",
                some_of(jobs.iter().map(|&job| data.quoted(job)))
            )
        }
        Certificate::Clique { .. } => match &contested_locks(data, &jobs)[..] {
            locks if locks.iter().any(|lock| lock.1 == jobs.len()) => {
                let common: Vec<_> = locks.iter().copied().filter(|lock| lock.1 == jobs.len()).take(1).collect();
                format!("{names} take turns on the lock {}, for {sum} in all", lock_names(&common))
            }
            [] => format!("no two of {names} may overlap, and they take {sum} together"),
            locks => format!(
                "no two of {names} may overlap, given their locks ({}), and they take {sum} together",
                lock_names(locks)
            ),
        },
        Certificate::Load { width, .. } if *width >= data.machines.most() => {
            format!("{number} with {sum} of work share {machines}")
        }
        Certificate::Load { width, .. } => {
            format!("at most {width} of {names} can run at once, and they have {sum} of work")
        }
        Certificate::Packing { .. } => format!("{names} cannot be shared more evenly among {machines}"),
        Certificate::Weights { .. } => match &contested_locks(data, &jobs)[..] {
            [] => format!("too few of {names} can run at once"),
            locks => format!("too few of {names} can run at once, given their locks ({})", lock_names(locks)),
        },
        Certificate::Sum { parts } => {
            let largest = parts.iter().max_by_key(|part| total(data, &part.jobs(data.len())));
            let detail = largest.map_or_else(String::new, |part| format!("; in the largest, {}", clause(data, part)));
            format!("{} of jobs cannot overlap each other{detail}", count(parts.len(), "group"))
        }
        Certificate::Search { support, .. } => clause(data, support),
    }
}

/// The longest few of `jobs` by name.
fn named(data: &Data, jobs: &[u32]) -> String {
    const SHOWN: usize = 6;
    let key = |job: &u32| (-data.durations[*job as usize], *job);
    let mut jobs = jobs.to_vec();
    if jobs.len() > SHOWN {
        jobs.select_nth_unstable_by_key(SHOWN, key);
    }
    let shown = jobs.len().min(SHOWN);
    jobs[..shown].sort_by_key(key);
    some_of(jobs.iter().map(|&job| data.quoted(job)))
}
