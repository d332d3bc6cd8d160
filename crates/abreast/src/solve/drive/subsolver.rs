//! A problem being solved, whether by one portfolio or in several pieces.

use super::run::Run;
use crate::model::Ticks;
use crate::solve::method::Incumbent;
use crate::solve::place::JobList;

/// The value of the best schedule, and the best lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub upper_bound: Ticks,
    pub lower_bound: Ticks,
}

impl Bounds {
    /// The same in ticks that are `unit` times as fine.
    pub(crate) fn times(self, unit: Ticks) -> Self {
        Self { upper_bound: self.upper_bound * unit, lower_bound: self.lower_bound * unit }
    }

    pub(crate) fn is_closed(self) -> bool {
        self.lower_bound >= self.upper_bound
    }
}

/// A problem being solved. It has a schedule from the start.
pub(crate) trait Subsolver: Send {
    fn bounds(&self) -> Bounds;

    /// Does one round of work on a part that is not closed. It returns false if there is nothing left to try.
    fn step(&mut self, run: &mut Run) -> bool;

    /// Keeps the schedule that follows `list`, if it is better.
    fn offer(&mut self, list: &JobList);

    fn known(&self) -> Incumbent;

    /// The same for the last time, which may spare a copy.
    fn take_known(&mut self) -> Incumbent {
        self.known()
    }
}

/// A result that needs no more work.
impl Subsolver for Incumbent {
    fn bounds(&self) -> Bounds {
        Bounds { upper_bound: self.schedule.cost.value, lower_bound: self.lower_bound() }
    }

    fn step(&mut self, _: &mut Run) -> bool {
        false
    }

    fn offer(&mut self, _: &JobList) {}

    fn known(&self) -> Incumbent {
        self.clone()
    }

    fn take_known(&mut self) -> Incumbent {
        std::mem::take(self)
    }
}
