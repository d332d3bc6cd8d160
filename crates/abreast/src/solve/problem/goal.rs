//! What makes one schedule better than another.

use super::Problem;
use crate::model::Ticks;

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

impl Problem {
    /// The cost of a schedule with these ends. The goal is the makespan.
    pub(crate) fn cost(&self, ends: &[Ticks]) -> Cost {
        let lateness = ends.iter().zip(&self.deadlines).map(|(end, deadline)| end - deadline).fold(0, Ticks::max);
        Cost { lateness, value: ends.iter().copied().max().unwrap_or(0) }
    }
}
