//! With no conflicts the problem is bin packing: share the jobs among the machines.

mod completion;
mod counting;
mod exchanges;
mod knapsack;
mod loads;
mod patterns;
mod signs;
#[cfg(test)]
mod tests;

pub(crate) use completion::Completion;
pub(crate) use counting::counting_bound;
pub(crate) use exchanges::Exchanges;
pub(crate) use loads::Loads;
pub(crate) use patterns::Patterns;

use crate::model::Ticks;
use crate::solve::problem::Schedule;

/// Runs the jobs of each machine back to back.
fn schedule_of(bins: &[Vec<u32>], durations: &[Ticks], method: &'static str) -> Schedule {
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
