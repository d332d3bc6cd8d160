//! A schedule of a problem.

use super::Problem;
use super::goal::Cost;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::sorting::in_order_of;

/// A schedule that keeps every rule of its [`Problem`], except perhaps the deadlines. Its cost says whether it does.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Schedule {
    pub starts: Vec<Ticks>,
    pub ends: Vec<Ticks>,
    /// Each job's machine. It may be empty if no job is restricted: machines are then handed out at the end.
    pub machines: Vec<u32>,
    /// The other machines of each job that has several slots. It is empty if `machines` is.
    pub further: Lists,
    /// The last end.
    pub makespan: Ticks,
    pub cost: Cost,
    /// The name of the method that found it.
    pub method: &'static str,
}

impl Schedule {
    /// A schedule that leaves the machines open.
    pub(crate) fn new(problem: &Problem, starts: Vec<Ticks>, method: &'static str) -> Self {
        let ends: Vec<Ticks> = starts.iter().enumerate().map(|(job, &start)| problem.span(job, start).end).collect();
        Self { cost: problem.cost(&ends), ..Self::with_ends(starts, ends, method) }
    }

    /// The same for a [plain](Problem::is_plain) problem, of which only the durations are at hand.
    pub(crate) fn plain(durations: &[Ticks], starts: Vec<Ticks>, method: &'static str) -> Self {
        let ends = starts.iter().zip(durations).map(|(start, duration)| start + duration).collect();
        Self::with_ends(starts, ends, method)
    }

    /// The same for a plain problem, given its ends.
    pub(crate) fn with_ends(starts: Vec<Ticks>, ends: Vec<Ticks>, method: &'static str) -> Self {
        let makespan = ends.iter().copied().max().unwrap_or(0);
        let cost = Cost { lateness: 0, value: makespan };
        Self { starts, ends, machines: Vec::new(), further: Lists::default(), makespan, cost, method }
    }

    /// The jobs in the order of their starts.
    pub(crate) fn by_start(&self) -> Vec<u32> {
        in_order_of(&self.starts)
    }

    /// All machines of `job`, if the schedule has machines.
    pub(crate) fn machines_of(&self, job: usize) -> impl Iterator<Item = u32> + Clone + '_ {
        self.machines.get(job).into_iter().chain(self.further.of(job)).copied()
    }
}
