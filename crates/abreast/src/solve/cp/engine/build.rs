//! States a problem for the engine: first its starts, then its choices and constraints.

use super::arcs::DifferenceArc;
use super::queue::{Propagator, PropagatorQueue};
use super::trail::{Lit, Trail};
use crate::model::Ticks;

#[derive(Default)]
pub(crate) struct EngineBuilder {
    pub(super) trail: Trail,
    pub(super) arcs: Vec<DifferenceArc>,
    pub(super) queue: PropagatorQueue,
    /// The starts whose room counts for each choice.
    pub(super) choices: Vec<[u32; 2]>,
    pub(super) fixes_starts: bool,
}

impl EngineBuilder {
    /// Start j is variable j + 1, and lies in the j-th range.
    pub(crate) fn new(ranges: impl IntoIterator<Item = (Ticks, Ticks)>) -> Self {
        let mut trail = Trail::default();
        [(1, 1)].into_iter().chain(ranges).for_each(|(least, most)| _ = trail.variable(least, most));
        Self { trail, ..Self::default() }
    }

    /// The view that holds the earliest value of start `job`.
    pub(crate) fn view(job: usize) -> u32 {
        2 * job as u32 + 2
    }

    /// A yes-or-no choice about two starts, or about none.
    pub(crate) fn choice(&mut self, about: Option<[usize; 2]>) -> Lit {
        self.choices.push(about.map_or([0; 2], |jobs| jobs.map(|job| job as u32 + 1)));
        Lit::new(self.trail.variable(0, 1), 1)
    }

    /// If `when` holds, start `second` is at least `gap` later than start `first`.
    pub(crate) fn separate(&mut self, when: Lit, first: usize, gap: Ticks, second: usize) {
        self.arcs.push(DifferenceArc::new(when, Self::view(first), gap, Self::view(second)));
    }

    /// Adds a propagator that reads `variables`. Those of one `account`, 0 or 1, are judged together.
    pub(crate) fn add(&mut self, propagator: impl Propagator + 'static, account: usize, variables: &[usize]) {
        self.queue.add(Box::new(propagator), account, variables);
    }

    /// Says that the choices do not settle some rule on starts. The search then branches on starts too, by activity.
    pub(crate) fn fix_starts(&mut self) {
        self.fixes_starts = true;
    }
}
