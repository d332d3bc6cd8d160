//! A set of jobs in a sentence: its work and its names.

use crate::model::{Data, Ticks};
use crate::sorting::Sorting;
use crate::text::some_of;

pub(super) fn total(data: &Data, jobs: &[u32]) -> Ticks {
    jobs.iter().map(|&job| data.durations[job as usize]).sum()
}

/// The longest few of `jobs` by name.
pub(super) fn named(data: &Data, jobs: &[u32]) -> String {
    const SHOWN: usize = 6;
    let key = |job: &u32| (-data.durations[*job as usize], *job);
    let mut jobs = jobs.to_vec();
    if jobs.len() > SHOWN {
        jobs.select_nth_unstable_by_key(SHOWN, key);
    }
    let shown = jobs.len().min(SHOWN);
    jobs[..shown].order_by_key(key);
    some_of(jobs.iter().map(|&job| data.quoted(job)))
}
