//! A job as a propagator sees it, with time running forwards or backwards. So each rule is written once, for starts.

use crate::model::Ticks;
use crate::solve::cp::engine::{Builder, Claim, Trail};

#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub length: Ticks,
    pub demand: i64,
    /// The side that holds its earliest start, plus `lead`.
    side: u32,
    lead: Ticks,
}

impl Task {
    pub(crate) fn new(job: usize, length: Ticks, demand: i64) -> Self {
        Self { length, demand, side: Builder::side(job), lead: 0 }
    }

    /// The same job with time negated, so that its end is its start.
    #[inline]
    pub(super) fn mirrored(self) -> Self {
        Self { side: self.side ^ 1, lead: self.length - self.lead, ..self }
    }

    /// The tasks as they are, and mirrored.
    pub(super) fn both_ways(tasks: &[Self]) -> [Vec<Self>; 2] {
        [tasks.to_vec(), tasks.iter().map(|task| task.mirrored()).collect()]
    }

    pub(crate) fn variable(&self) -> usize {
        self.side as usize / 2
    }

    #[inline]
    pub(super) fn earliest(&self, trail: &Trail) -> Ticks {
        trail.lower_bound(self.side) - self.lead
    }

    #[inline]
    pub(super) fn latest(&self, trail: &Trail) -> Ticks {
        -trail.lower_bound(self.side ^ 1) - self.lead
    }

    #[inline]
    pub(super) fn starts_from(&self, time: Ticks) -> Claim {
        Claim::new(self.side, time + self.lead)
    }

    #[inline]
    pub(super) fn starts_by(&self, time: Ticks) -> Claim {
        !self.starts_from(time + 1)
    }

    #[inline]
    pub(super) fn ends_from(&self, time: Ticks) -> Claim {
        self.starts_from(time - self.length)
    }

    #[inline]
    pub(super) fn ends_by(&self, time: Ticks) -> Claim {
        self.starts_by(time - self.length)
    }

    /// A stretch of this task's time in real time.
    #[inline]
    pub(super) fn real(&self, from: Ticks, to: Ticks) -> (Ticks, Ticks) {
        if self.side.is_multiple_of(2) { (from, to) } else { (-to, -from) }
    }
}
