//! States a problem for the engine: first its starts, then its choices and constraints.

use super::agenda::{Agenda, Propagator};
use super::arcs::{Arc, Arcs};
use super::clauses::Clauses;
use super::journal::Journal;
use super::learn::Lesson;
use super::orders::Orders;
use super::points::Points;
use super::trail::{Claim, Trail};
use super::{Engine, FIRST_CLAUSES};
use crate::model::Ticks;

/// What the search decides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Branching {
    /// Choices, by their learning rate and the room of their jobs. Its effort does not grow with the durations.
    Orders,
    /// Choices and bounds on starts alike, by their activity.
    Points,
}

/// What each clash leaves of the worth of an open choice, where there are starts and where there are none.
const DECAY: (f32, f32) = (0.85, 0.95);

pub(crate) struct Builder {
    trail: Trail,
    arcs: Vec<Arc>,
    agenda: Agenda,
    /// The starts whose room counts for each choice.
    choices: Vec<[u32; 2]>,
    fixes_starts: bool,
}

impl Builder {
    /// Start j is variable j + 1, and lies in the j-th range.
    pub(crate) fn new(ranges: impl IntoIterator<Item = (Ticks, Ticks)>) -> Self {
        let mut trail = Trail::default();
        [(1, 1)].into_iter().chain(ranges).for_each(|(least, most)| _ = trail.variable(least, most));
        Self { trail, arcs: Vec::new(), agenda: Agenda::default(), choices: Vec::new(), fixes_starts: false }
    }

    /// The side that holds the earliest value of start `job`.
    pub(crate) fn side(job: usize) -> u32 {
        2 * job as u32 + 2
    }

    /// A yes-or-no choice about two starts, or about none.
    pub(crate) fn choice(&mut self, about: Option<[usize; 2]>) -> Claim {
        self.choices.push(about.map_or([0; 2], |jobs| jobs.map(|job| job as u32 + 1)));
        Claim { side: self.trail.variable(0, 1), lower_bound: 1 }
    }

    /// If `when` holds, start `second` is at least `gap` later than start `first`.
    pub(crate) fn separate(&mut self, when: Claim, first: usize, gap: Ticks, second: usize) {
        self.arcs.push(Arc::new(when, Self::side(first), gap, Self::side(second)));
    }

    /// Adds a propagator that reads `variables`. Those of one `account`, 0 or 1, are judged together.
    pub(crate) fn add(
        &mut self,
        propagator: impl Propagator + 'static,
        account: usize,
        variables: impl Iterator<Item = usize>,
    ) {
        self.agenda.add(Box::new(propagator), account, variables);
    }

    /// Says that a propagator checks a rule on starts which the choices do not settle.
    pub(crate) fn fix_starts(&mut self) {
        self.fixes_starts = true;
    }

    /// The engine. `order` has each start behind those that it must follow, so that one pass settles the ranges.
    pub(crate) fn finish(self, order: &[u32], branching: Branching, journal: Option<Journal>) -> Engine {
        let Self { trail, arcs, agenda, choices, fixes_starts } = self;
        let (variables, arcs) = (trail.sides() / 2, Arcs::new(&arcs, trail.sides()));
        let first_choice = variables - choices.len();
        let mut engine = Engine {
            is_impossible: false,
            clauses: Clauses::new(&trail),
            orders: Orders::new(first_choice, choices, if first_choice > 1 { DECAY.0 } else { DECAY.1 }),
            points: (branching == Branching::Points).then(|| Points::new(&trail)),
            phases: (0..variables as u32).map(|variable| trail.lower_bound(2 * variable)).collect(),
            trail,
            arcs,
            agenda,
            lesson: Lesson::new(journal.is_some()),
            journal,
            first_choice,
            fixes_starts,
            propagated: 0,
            guide: Vec::new(),
            clashes: 0,
            restarts: 0,
            next_restart: super::FIRST_RESTART,
            most_clauses: FIRST_CLAUSES,
            spent: 0,
        };
        if (0..first_choice).any(|variable| engine.trail.width(variable) < 0) {
            engine.require(Claim::FALSE);
        }
        let forward = order.iter().map(|&job| Self::side(job as usize));
        for side in forward.clone().chain(forward.rev().map(|side| side + 1)) {
            if !engine.is_impossible
                && let Err(clash) = engine.arcs.propagate(side, 0, &mut engine.trail)
            {
                engine.refute(clash);
            }
        }
        engine
    }
}
