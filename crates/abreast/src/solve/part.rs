//! A problem being solved, whether by one portfolio or in several pieces.

use super::method::Known;
use super::run::Run;
use super::search::Hint;
use crate::model::Ticks;

/// The best makespan and the best lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Standing {
    pub makespan: Ticks,
    pub floor: Ticks,
}

impl Standing {
    pub(crate) fn is_closed(self) -> bool {
        self.floor >= self.makespan
    }
}

/// A problem being solved. It has a schedule from the start.
pub(crate) trait Part: Send {
    fn standing(&self) -> Standing;

    /// Does one round of work on a part that is not closed. It returns false if there is nothing left to try.
    fn step(&mut self, run: &mut Run) -> bool;

    /// Keeps the schedule that follows `hint`, if it is better.
    fn offer(&mut self, hint: &Hint);

    fn known(&self) -> Known;
}

/// A result that needs no more work.
impl Part for Known {
    fn standing(&self) -> Standing {
        Standing { makespan: self.schedule.makespan, floor: self.floor() }
    }

    fn step(&mut self, _: &mut Run) -> bool {
        false
    }

    fn offer(&mut self, _: &Hint) {}

    fn known(&self) -> Known {
        self.clone()
    }
}
