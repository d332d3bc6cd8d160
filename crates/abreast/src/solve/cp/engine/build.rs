//! States a problem for the engine: first its starts, then its choices and constraints.

use super::agenda::{Agenda, Propagator};
use super::arcs::Arc;
use super::trail::{Claim, Trail};
use crate::model::Ticks;

/// What the search decides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Branching {
    /// Choices, by their learning rate and the room of their jobs. Its effort does not grow with the durations.
    Orders,
    /// Choices and bounds on starts alike, by their activity.
    Points,
}

#[derive(Default)]
pub(crate) struct Builder {
    pub(super) trail: Trail,
    pub(super) arcs: Vec<Arc>,
    pub(super) agenda: Agenda,
    /// The starts whose room counts for each choice.
    pub(super) choices: Vec<[u32; 2]>,
    pub(super) fixes_starts: bool,
}

impl Builder {
    /// Start j is variable j + 1, and lies in the j-th range.
    pub(crate) fn new(ranges: impl IntoIterator<Item = (Ticks, Ticks)>) -> Self {
        let mut trail = Trail::default();
        [(1, 1)].into_iter().chain(ranges).for_each(|(least, most)| _ = trail.variable(least, most));
        Self { trail, ..Self::default() }
    }

    /// The side that holds the earliest value of start `job`.
    pub(crate) fn side(job: usize) -> u32 {
        2 * job as u32 + 2
    }

    /// A yes-or-no choice about two starts, or about none.
    pub(crate) fn choice(&mut self, about: Option<[usize; 2]>) -> Claim {
        self.choices.push(about.map_or([0; 2], |jobs| jobs.map(|job| job as u32 + 1)));
        Claim::new(self.trail.variable(0, 1), 1)
    }

    /// If `when` holds, start `second` is at least `gap` later than start `first`.
    pub(crate) fn separate(&mut self, when: Claim, first: usize, gap: Ticks, second: usize) {
        self.arcs.push(Arc::new(when, Self::side(first), gap, Self::side(second)));
    }

    /// Adds a propagator that reads `variables`. Those of one `account`, 0 or 1, are judged together.
    pub(crate) fn add(&mut self, propagator: impl Propagator + 'static, account: usize, variables: &[usize]) {
        self.agenda.add(Box::new(propagator), account, variables);
    }

    /// Says that a propagator checks a rule on starts which the choices do not settle.
    pub(crate) fn fix_starts(&mut self) {
        self.fixes_starts = true;
    }
}
