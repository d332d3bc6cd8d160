//! The bound from counting jobs (after Dell'Amico and Martello 1995, and Haouari, Gharbi and Jemmali 2006).
//!
//! Take the q·m + r longest jobs, with 1 ≤ r ≤ m. The r machines with the most of them hold at least r(q + 1), so one
//! carries at least the r(q + 1) shortest of them, divided by r. It holds for any problem, and takes O(n log n).

use std::cmp::Reverse;

use crate::model::{Bound, Certificate, Ticks};

/// The best such bound, if it is above `to_beat`.
pub(crate) fn counting_bound(durations: &[Ticks], machines: usize, to_beat: Ticks) -> Option<Bound> {
    // Every set that is counted has a mean load within one job of the load bound.
    let (total, longest) = (durations.iter().sum::<Ticks>(), durations.iter().copied().max()?);
    if durations.len() <= machines || total / machines as Ticks + longest <= to_beat {
        return None;
    }
    let mut jobs: Vec<(Reverse<Ticks>, u32)> =
        durations.iter().map(|&duration| Reverse(duration)).zip(0..).filter(|job| job.0.0 > 0).collect();
    jobs.sort_unstable();
    let mut sums = vec![0];
    jobs.iter().for_each(|job| sums.push(sums[sums.len() - 1] + job.0.0));

    let candidate = |taken: usize| {
        let full = (taken - 1) / machines;
        let fullest = taken - full * machines;
        let first = taken - fullest * (full + 1);
        let value = ((sums[taken] - sums[first]) as u64).div_ceil(fullest as u64) as Ticks;
        // Jobs weigh `top`, less what they are shorter than the pivot. That makes `full` long jobs the heaviest load.
        let pivot = jobs[first].0.0;
        let top = (full as i128 + 1) * i128::from(pivot) - i128::from(value - 1);
        (fullest == 1 || top <= pivot.into()).then_some((value, fullest == 1, taken, pivot, top as Ticks))
    };
    let (value, is_simple, taken, pivot, top) =
        (machines + 1..=jobs.len()).filter_map(candidate).max().filter(|best| best.0 > to_beat)?;
    let top = if is_simple { 1 } else { top };
    let weight = |duration: Ticks| if is_simple { 1 } else { top + duration.min(pivot) - pivot };
    let weights =
        jobs[..taken].iter().filter(|job| weight(job.0.0) > 0).map(|job| (job.1, weight(job.0.0) as u64)).collect();
    let capacity = ((taken - 1) / machines) as u64 * top as u64;
    Some(Bound { value, certificate: Certificate::Packing { weights, capacity, span: value } })
}
