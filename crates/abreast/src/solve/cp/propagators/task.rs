//! A job as a propagator sees it, with time running forwards or backwards. So each rule is written once, for starts.

use crate::model::Ticks;
use crate::solve::cp::engine::{EngineBuilder, Lit, Trail};

#[derive(Clone, Copy)]
pub(crate) struct TaskView {
    pub length: Ticks,
    pub demand: i64,
    /// The view that holds its earliest start, plus `offset`.
    view: u32,
    offset: Ticks,
}

impl TaskView {
    pub(crate) fn new(job: usize, length: Ticks, demand: i64) -> Self {
        Self { length, demand, view: EngineBuilder::view(job), offset: 0 }
    }

    /// The same job with time negated, so that its end is its start.
    #[inline]
    pub(super) fn mirrored(self) -> Self {
        Self { view: self.view ^ 1, offset: self.length - self.offset, ..self }
    }

    /// The tasks as they are, and mirrored.
    pub(super) fn both_ways(tasks: &[Self]) -> [Vec<Self>; 2] {
        [tasks.to_vec(), tasks.iter().map(|task| task.mirrored()).collect()]
    }

    pub(crate) fn variable(&self) -> usize {
        self.view as usize / 2
    }

    #[inline]
    pub(super) fn earliest(&self, trail: &Trail) -> Ticks {
        trail.lower_bound(self.view) - self.offset
    }

    #[inline]
    pub(super) fn latest(&self, trail: &Trail) -> Ticks {
        -trail.lower_bound(self.view ^ 1) - self.offset
    }

    #[inline]
    pub(super) fn starts_from(&self, time: Ticks) -> Lit {
        Lit::new(self.view, time + self.offset)
    }

    #[inline]
    pub(super) fn starts_by(&self, time: Ticks) -> Lit {
        !self.starts_from(time + 1)
    }

    #[inline]
    pub(super) fn ends_from(&self, time: Ticks) -> Lit {
        self.starts_from(time - self.length)
    }

    #[inline]
    pub(super) fn ends_by(&self, time: Ticks) -> Lit {
        self.starts_by(time - self.length)
    }

    /// A stretch of this task's time in real time.
    #[inline]
    pub(super) fn real(&self, from: Ticks, to: Ticks) -> (Ticks, Ticks) {
        if self.view.is_multiple_of(2) { (from, to) } else { (-to, -from) }
    }
}
