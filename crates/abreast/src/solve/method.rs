//! What the portfolio asks of a method, and what methods share.

use super::meter::Meter;
use super::problem::Problem;
use super::proof::Evidence;
use crate::lists::Lists;
use crate::model::{Bound, Ticks};

/// The method of a schedule that the user gave.
pub(crate) const EARLIER_PLAN: &str = "earlier plan";

/// A feasible schedule of a [`Problem`]. One that misses a deadline may be offered, but is never kept.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schedule {
    pub starts: Vec<Ticks>,
    /// Each job's machine. It may be empty if no job is restricted: machines are then handed out at the end.
    pub machines: Vec<u32>,
    /// The other machines of each job that has several slots. It is empty if `machines` is.
    pub further: Lists,
    pub makespan: Ticks,
    /// The method that found it, in words for users.
    pub method: &'static str,
}

impl Schedule {
    /// A schedule that leaves the machines open.
    pub(crate) fn new(starts: Vec<Ticks>, durations: &[Ticks], method: &'static str) -> Self {
        let makespan = starts.iter().zip(durations).map(|(start, duration)| start + duration).max().unwrap_or(0);
        Self { starts, machines: Vec::new(), further: Lists::default(), makespan, method }
    }

    /// Whether it meets every deadline.
    pub(crate) fn is_timely(&self, problem: &Problem) -> bool {
        problem
            .deadlines
            .iter()
            .enumerate()
            .all(|(job, &deadline)| self.starts[job] + problem.durations[job] <= deadline)
    }

    /// The jobs in the order of their starts.
    pub(crate) fn by_start(&self) -> Vec<u32> {
        let mut keys: Vec<(Ticks, u32)> = self.starts.iter().copied().zip(0..).collect();
        keys.sort_unstable();
        keys.into_iter().map(|key| key.1).collect()
    }
}

/// A lower bound that an exact method has shown, with no certificate.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub value: Ticks,
    /// The method, in words for users.
    pub method: &'static str,
    pub evidence: Evidence,
}

impl Proof {
    /// One with no evidence. A run that writes a proof file does not accept it.
    pub(crate) fn new(value: Ticks, method: &'static str) -> Self {
        Self { value, method, evidence: Evidence::default() }
    }
}

/// The best schedule and bounds known for a problem.
#[derive(Clone, Debug)]
pub(crate) struct Known {
    pub schedule: Schedule,
    /// The best bound with a certificate that can be verified. It is never a `Certificate::Search`.
    pub bound: Bound,
    pub proof: Option<Proof>,
}

impl Known {
    /// The best lower bound of either kind.
    pub(crate) fn floor(&self) -> Ticks {
        self.bound.value.max(self.proof.as_ref().map_or(0, |proof| proof.value))
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.floor() >= self.schedule.makespan
    }

    /// Keeps whatever in `found` is better, and says whether anything was.
    pub(crate) fn absorb(&mut self, found: Found) -> bool {
        let before = (self.schedule.makespan, self.floor());
        if let Some(schedule) = found.schedule.filter(|schedule| schedule.makespan < self.schedule.makespan) {
            self.schedule = schedule;
        }
        if let Some(bound) = found.bound.filter(|bound| bound.value > self.bound.value) {
            self.bound = bound;
        }
        if let Some(proof) = found.proof.filter(|proof| proof.value > self.floor()) {
            self.proof = Some(proof);
        }
        before != (self.schedule.makespan, self.floor())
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

    /// The same without a schedule that misses a deadline.
    pub(crate) fn timely(self, problem: &Problem) -> Self {
        Self { schedule: self.schedule.filter(|schedule| schedule.is_timely(problem)), ..self }
    }

    /// The floor and the makespan that `known` would have with this.
    fn merged(&self, known: &Known) -> (Ticks, Ticks) {
        let floors = [self.bound.as_ref().map(|bound| bound.value), self.proof.as_ref().map(|proof| proof.value)];
        let makespan = self.schedule.as_ref().map_or(Ticks::MAX, |schedule| schedule.makespan);
        (floors.into_iter().flatten().fold(known.floor(), Ticks::max), makespan.min(known.schedule.makespan))
    }

    pub(crate) fn closes(&self, known: &Known) -> bool {
        let (floor, makespan) = self.merged(known);
        floor >= makespan
    }

    /// Whether it claims a bound that a known schedule beats, which only a fault can cause.
    pub(crate) fn contradicts(&self, known: &Known) -> bool {
        let (floor, makespan) = self.merged(known);
        floor > makespan && floor > known.floor()
    }
}

/// A way to improve the schedule or the bound, which works in turns.
///
/// Creating one must be cheap: set-up belongs in the first turn, so that an easy instance never pays for it.
/// What a turn does may depend on `known` and on the work that it is given, but under a work limit never on the clock.
pub(crate) trait Method: Send {
    /// Works until `meter` says to pause, or until it has closed the gap.
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found;
}

impl Method for Box<dyn Method> {
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        (**self).turn(known, meter)
    }
}
