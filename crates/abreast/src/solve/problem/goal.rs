//! What makes one schedule better than another.

use super::Problem;
use crate::model::Ticks;

/// What a tick past a deadline adds to a smoothed score, where a tick of the goal adds 1.
const LATENESS_PENALTY: f64 = 2.0;

/// What a schedule is judged by. The lesser cost is the better, and a schedule that is late loses to any that is not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    /// The most by which a job ends past its deadline, or 0.
    pub lateness: Ticks,
    /// The value of the goal, which is what a lower bound is about.
    pub value: Ticks,
}

impl Cost {
    /// More than any schedule costs.
    pub(crate) const MAX: Self = Self { lateness: Ticks::MAX, value: Ticks::MAX };

    /// Whether every deadline is met.
    pub(crate) fn is_timely(self) -> bool {
        self.lateness == 0
    }

    /// Whether no schedule is better, given a lower bound.
    pub(crate) fn meets(self, lower_bound: Ticks) -> bool {
        self.is_timely() && self.value <= lower_bound
    }
}

/// The goal as a local search follows it, added up job by job. It tells apart schedules of equal cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Score {
    pub makespan: Ticks,
    /// The work that lies past the lower bound, and the total time by which deadlines are missed.
    excess: f64,
    lateness: f64,
}

impl Score {
    /// The score of no jobs, in a schedule that lasts at least until `makespan`.
    pub(crate) fn new(makespan: Ticks) -> Self {
        Self { makespan, excess: 0.0, lateness: 0.0 }
    }

    /// Counts a job of this `duration` that keeps the schedule going until `end`.
    #[inline]
    pub(crate) fn add(&mut self, duration: Ticks, end: Ticks, lower_bound: Ticks) {
        self.makespan = self.makespan.max(end);
        self.excess += (end - lower_bound).clamp(0, duration) as f64;
    }

    /// Counts a job that has a deadline.
    #[inline]
    pub(crate) fn add_deadline(&mut self, end: Ticks, deadline: Ticks) {
        self.lateness += (end - deadline).max(0) as f64;
    }

    /// The value of the goal, with the work past the lower bound at `weight`, and a penalty for lateness.
    pub(crate) fn smoothed(self, weight: f64) -> f64 {
        self.makespan as f64 + weight * self.excess + LATENESS_PENALTY * self.lateness
    }

    /// Whether its schedule is better than a timely one of this cost.
    pub(crate) fn beats(self, cost: Cost) -> bool {
        self.makespan < cost.value && self.lateness == 0.0
    }
}

impl Problem {
    /// The cost of a schedule with these ends. The goal is the makespan.
    pub(crate) fn cost(&self, ends: &[Ticks]) -> Cost {
        let lateness = ends.iter().zip(&self.deadlines).map(|(end, deadline)| end - deadline).fold(0, Ticks::max);
        Cost { lateness, value: ends.iter().copied().max().unwrap_or(0) }
    }
}
