//! A set of jobs in a sentence: its work and its names.

use crate::model::{Data, Ticks};
use crate::sorting::Sorting;
use crate::text::some_of;

pub(super) fn total(data: &Data, jobs: &[u32]) -> Ticks {
    jobs.iter().map(|&job| data.durations[job as usize]).sum()
}

/// The longest few of `jobs` by name.
pub(super) fn named(data: &Data, jobs: &[u32]) -> String {
    let mut jobs = jobs.to_vec();
    jobs.sort_unstable();
    jobs.order_by_number(|&job| -data.durations[job as usize]);
    some_of(jobs.iter().map(|&job| data.quoted(job)))
}
