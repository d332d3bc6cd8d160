//! What releases, links and deadlines say about each job's time, and the unit of all times.

use super::rules::{LongestPaths, NO_DEADLINE, Problem};
use crate::lists::topological_order;
use crate::model::{Ticks, gcd};

impl LongestPaths {
    fn new(problem: &Problem) -> Self {
        let durations = &problem.durations;
        let mut heads: Vec<Ticks> = (0..problem.len()).map(|job| problem.release(job)).collect();
        let (mut tails, mut latest_ends) = (vec![0; problem.len()], problem.deadlines.clone());
        let order = if problem.after.is_empty() { Vec::new() } else { problem.topological_order() };
        for job in order.iter().map(|&job| job as usize) {
            for (first, lag) in problem.predecessors(job) {
                heads[job] = heads[job].max(heads[first] + durations[first] + lag);
            }
        }
        for job in order.iter().rev().map(|&job| job as usize) {
            for (second, lag) in problem.successors(job) {
                tails[job] = tails[job].max(lag + durations[second] + tails[second]);
                if let Some(&end) = latest_ends.get(second).filter(|&&end| end < NO_DEADLINE) {
                    latest_ends[job] = latest_ends[job].min(end - durations[second] - lag);
                }
            }
        }
        Self { heads, tails, latest_ends }
    }
}

/// The time from a job's start to its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: Ticks,
    pub end: Ticks,
}

impl Problem {
    /// When `job` starts and ends, if no other job keeps it from starting at `from`. Neither time falls as `from` grows.
    ///
    /// Only this says how long a job takes. Specialists read `durations` instead, for the rules that they opt in to.
    #[inline]
    pub(crate) fn span(&self, job: usize, from: Ticks) -> Span {
        Span { start: from, end: from + self.durations[job] }
    }

    /// The latest start from which `job` ends by `end`.
    #[inline]
    pub(crate) fn latest_start(&self, job: usize, end: Ticks) -> Ticks {
        end - self.durations[job]
    }

    /// Whether the release and the deadline of `job` leave it one start at most.
    pub(crate) fn is_fixed(&self, job: usize) -> bool {
        self.durations[job] > 0 && self.span(job, self.release(job)).end >= self.deadline(job)
    }

    /// The least time from the start of `job` to the end of a schedule of this `makespan` that meets the deadlines.
    pub(crate) fn time_to_finish(&self, job: usize, makespan: Ticks) -> Ticks {
        self.durations[job] + self.tails()[job].max(makespan - self.latest_end(job))
    }

    /// The jobs, each after all that it waits for.
    pub(crate) fn topological_order(&self) -> Vec<u32> {
        topological_order(self.len(), &self.after, &self.followers)
    }

    fn paths(&self) -> &LongestPaths {
        self.paths.0.get_or_init(|| LongestPaths::new(self))
    }

    /// Each job's earliest start.
    pub(crate) fn heads(&self) -> &[Ticks] {
        &self.paths().heads
    }

    /// The least time from each job's end to the makespan.
    pub(crate) fn tails(&self) -> &[Ticks] {
        &self.paths().tails
    }

    /// Copies of both.
    pub(crate) fn heads_and_tails(&self) -> (Vec<Ticks>, Vec<Ticks>) {
        (self.heads().to_vec(), self.tails().to_vec())
    }

    /// The latest end that the deadlines of `job` and of all behind it allow, or [`NO_DEADLINE`].
    pub(crate) fn latest_end(&self, job: usize) -> Ticks {
        if self.deadlines.is_empty() { NO_DEADLINE } else { self.paths().latest_ends[job] }
    }

    /// Every time in the rules, to be changed.
    pub(crate) fn times_mut(&mut self) -> impl Iterator<Item = &mut Ticks> {
        let Self { durations, releases, lags, follower_lags, deadlines, paths, .. } = self;
        *paths = Default::default();
        let deadlines = deadlines.iter_mut().filter(|deadline| **deadline != NO_DEADLINE);
        durations.iter_mut().chain(releases).chain(lags).chain(follower_lags).chain(deadlines)
    }

    /// Divides all times by their gcd, and returns it.
    pub(crate) fn divide_by_gcd(&mut self) -> Ticks {
        let unit = self.times_mut().try_fold(0, |unit, time| Some(gcd(time.abs(), unit)).filter(|&unit| unit != 1));
        let Some(unit @ 2..) = unit else { return 1 };
        self.times_mut().for_each(|time| *time /= unit);
        unit
    }
}
