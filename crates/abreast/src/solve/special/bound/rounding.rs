//! Demands that fit a capacity badly count for more than their share (dual feasible functions; Fekete and Schepers
//! 2001).
//!
//! Of a capacity of 4, jobs that take 3 run one at a time, so each may be counted as 4. Each of a few dozen functions
//! is tried, in one pass over the distinct demands.

use crate::model::{Measure, Ticks};

/// Demands are rounded to halves of the capacity, to thirds and so on, up to this many parts.
const MOST_PARTS: u64 = 6;

/// The largest capacity for which the demands below a threshold are dropped. The checker's effort grows with it.
const THRESHOLD_CAPACITY: u64 = 64;

#[derive(Clone, Copy)]
enum Rounding {
    /// Each whole one of this many parts of the capacity counts as one of one part fewer.
    Parts(u64),
    /// Demands below this count for nothing, and those that leave less than this for everything.
    Threshold(u64),
}

impl Rounding {
    fn of(self, demand: u64, capacity: u64) -> u64 {
        match self {
            Self::Parts(parts) => {
                let scaled = u128::from(demand) * u128::from(parts);
                let (whole, rest) = ((scaled / u128::from(capacity)) as u64, scaled % u128::from(capacity));
                whole * if rest == 0 { parts - 1 } else { parts }
            }
            Self::Threshold(least) if demand < least => 0,
            Self::Threshold(least) if capacity - demand < least => capacity,
            Self::Threshold(_) => demand,
        }
    }
}

/// The rounding of `measure` that needs the most time, if any needs more than the measure itself.
pub(super) fn best_rounding(measure: &Measure, durations: &[Ticks]) -> Option<Measure> {
    let capacity = measure.capacity;
    measure.weights.iter().find(|job| job.1 > 1)?;
    let mut totals: hashbrown::HashMap<u64, Ticks> = hashbrown::HashMap::new();
    measure.weights.iter().for_each(|&(job, demand)| *totals.entry(demand).or_default() += durations[job as usize]);
    let time = |rounding: Rounding| {
        let work = totals.iter().map(|(&demand, &total)| u128::from(rounding.of(demand, capacity)) * total as u128);
        work.sum::<u128>().div_ceil(rounding.of(capacity, capacity).into())
    };
    let thresholds = (2..=if capacity <= THRESHOLD_CAPACITY { capacity / 2 } else { 0 }).map(Rounding::Threshold);
    let roundings = (2..=MOST_PARTS).map(Rounding::Parts).chain(thresholds);
    let (most, best) = roundings.rev().map(|rounding| (time(rounding), rounding)).max_by_key(|best| best.0)?;
    let weights = measure.weights.iter().map(|&(job, demand)| (job, best.of(demand, capacity)));
    (most > time(Rounding::Threshold(1)))
        .then(|| Measure { weights: weights.filter(|job| job.1 > 0).collect(), capacity: best.of(capacity, capacity) })
}
