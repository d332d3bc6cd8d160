//! What the portfolio asks of a method, and what methods share.

use super::meter::Meter;
use super::problem::origin::Origin;
use super::problem::{Cost, Schedule};
use super::proof::Evidence;
use crate::model::{Bound, Ticks};

/// The method of a schedule that the user gave.
pub(crate) const EARLIER_PLAN: &str = "earlier plan";

/// A lower bound that an exact method has shown, with no certificate.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub value: Ticks,
    /// The name of the method.
    pub method: &'static str,
    pub evidence: Evidence,
}

impl Proof {
    /// One with no evidence. A run that writes a proof file does not accept it.
    pub(crate) fn new(value: Ticks, method: &'static str) -> Self {
        Self { value, method, evidence: Evidence::default() }
    }

    /// The same in the terms of the whole that its problem is a part of.
    pub(crate) fn within(self, origin: &Origin) -> Self {
        let evidence = self.evidence.within(origin.jobs.as_deref(), origin.unit);
        Self { value: self.value * origin.unit, evidence, ..self }
    }
}

/// The best schedule and bounds known for a problem.
#[derive(Clone, Debug, Default)]
pub(crate) struct Incumbent {
    pub schedule: Schedule,
    /// The best bound with a certificate that can be verified. It is never a `Certificate::Search`.
    pub bound: Bound,
    pub proof: Option<Proof>,
}

impl Incumbent {
    /// The best lower bound of either kind.
    pub(crate) fn lower_bound(&self) -> Ticks {
        self.bound.value.max(self.proof.as_ref().map_or(0, |proof| proof.value))
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.schedule.cost.meets(self.lower_bound())
    }

    /// Keeps whatever in `found` is better, and says whether anything was.
    pub(crate) fn absorb(&mut self, found: Found) -> bool {
        let before = (self.schedule.cost, self.lower_bound());
        if let Some(schedule) = found.schedule.filter(|schedule| schedule.cost < self.schedule.cost) {
            self.schedule = schedule;
        }
        if let Some(bound) = found.bound.filter(|bound| bound.value > self.bound.value) {
            self.bound = bound;
        }
        if let Some(proof) = found.proof.filter(|proof| proof.value > self.lower_bound()) {
            self.proof = Some(proof);
        }
        before != (self.schedule.cost, self.lower_bound())
    }
}

/// The result of one turn of a method. It need not be better than what is known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Found {
    pub schedule: Option<Schedule>,
    pub bound: Option<Bound>,
    pub proof: Option<Proof>,
    /// The method has nothing more to try.
    pub finished: bool,
}

impl Found {
    pub(crate) fn schedule(schedule: Schedule) -> Self {
        Self { schedule: Some(schedule), ..Self::default() }
    }

    pub(crate) fn finished() -> Self {
        Self { finished: true, ..Self::default() }
    }

    /// The lower and the upper bound that `known` would have with this.
    fn merged(&self, known: &Incumbent) -> (Ticks, Ticks) {
        let lower_bounds = [self.bound.as_ref().map(|bound| bound.value), self.proof.as_ref().map(|proof| proof.value)];
        let cost = self.schedule.as_ref().map_or(Cost::MAX, |schedule| schedule.cost);
        (lower_bounds.into_iter().flatten().fold(known.lower_bound(), Ticks::max), cost.min(known.schedule.cost).value)
    }

    pub(crate) fn closes(&self, known: &Incumbent) -> bool {
        let (lower_bound, upper_bound) = self.merged(known);
        lower_bound >= upper_bound
    }

    /// Whether it claims a bound that a known schedule beats, which only a fault can cause.
    pub(crate) fn contradicts(&self, known: &Incumbent) -> bool {
        let (lower_bound, upper_bound) = self.merged(known);
        lower_bound > upper_bound && lower_bound > known.lower_bound()
    }
}

/// A way to improve the schedule or the bound, which works in turns.
///
/// Creating one must be cheap: set-up belongs in the first turn, so that an easy instance never pays for it.
/// What a turn does may depend on `known` and on the work that it is given, but under a work limit never on the clock.
pub(crate) trait Method: Send {
    /// Works until `meter` says to pause, or until it has closed the gap.
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found;

    /// Whether its next turn could use all threads. It then gets a round to itself.
    fn is_parallel(&self) -> bool {
        false
    }
}

impl Method for Box<dyn Method> {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        (**self).turn(known, meter)
    }

    fn is_parallel(&self) -> bool {
        (**self).is_parallel()
    }
}
