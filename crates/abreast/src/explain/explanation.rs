//! What the what-ifs of an instance came to.

use super::change::Change;
use super::lab::{Finding, Outcome};
use crate::model::Ticks;
use crate::{Machines, Solution};

/// What sets the lower bound of an instance, the makespan on other machine counts, and the single changes that save most.
///
/// It displays as a report for people.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub(super) solution: Solution,
    /// By rising count, with no limit last.
    pub(super) machine_counts: Vec<(Machines, Finding)>,
    /// The fewest machines found that do as well as no limit, and whether both that and "fewest" are proved.
    pub(super) enough: (usize, bool),
    /// Whether further machines might still help, if they could take the jobs that list theirs.
    pub(super) lists_may_matter: bool,
    /// By rising makespan. Each is shorter than the solution.
    pub(super) gains: Vec<(Change, Outcome)>,
    /// The changes that were tried and are not.
    pub(super) no_gains: Vec<Change>,
    pub(super) tried: usize,
}

impl Explanation {
    /// The solution of the instance as it is.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// What a what-if saves against the best schedule found, and against any schedule at all.
    pub(super) fn saving(&self, outcome: Outcome) -> (Ticks, Ticks) {
        (self.solution.makespan - outcome.makespan, (self.solution.bound.value - outcome.makespan).max(0))
    }
}
