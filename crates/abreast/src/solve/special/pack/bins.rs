//! The schedule of a packing.

use crate::model::Ticks;
use crate::solve::problem::Schedule;

/// Runs the jobs of each machine back to back.
pub(super) fn schedule_of(bins: &[Vec<u32>], durations: &[Ticks], method: &'static str) -> Schedule {
    let (mut starts, mut machines) = (vec![0; durations.len()], vec![0; durations.len()]);
    for (bin, machine) in bins.iter().zip(0..) {
        let mut load = 0;
        for job in bin.iter().map(|&job| job as usize) {
            (starts[job], machines[job]) = (load, machine);
            load += durations[job];
        }
    }
    Schedule { machines, ..Schedule::plain(durations, starts, method) }
}
