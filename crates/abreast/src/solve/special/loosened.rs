//! Runs an exact method on a problem without some kinds of rule. Its bounds hold as they are. Its schedules are placed
//! again under every rule, in the same order, which often costs nothing where few jobs have the other rules.

use std::sync::Arc;

use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::in_order;
use crate::solve::problem::{Kinds, Problem, Schedule};

/// The work of placing a schedule again, per job and entry of a rule.
const PLACING_WORK: usize = 100;

pub(crate) struct Loosened<M> {
    problem: Arc<Problem>,
    method: M,
    /// The best schedule that the method has found.
    best: Option<Schedule>,
}

impl<M: Method + 'static> Loosened<M> {
    /// The method that `make` gives for the problem with only the `kept` kinds of rule.
    pub(crate) fn boxed(problem: &Arc<Problem>, kept: Kinds, make: impl FnOnce(&Arc<Problem>) -> M) -> Box<dyn Method> {
        if kept.covers(problem.kinds()) {
            return Box::new(make(problem));
        }
        Box::new(Self { problem: Arc::clone(problem), method: make(&Arc::new(problem.relaxed_to(kept))), best: None })
    }
}

impl<M: Method> Method for Loosened<M> {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let mut own = known.clone();
        own.absorb(Found { schedule: self.best.take(), ..Found::default() });
        let mut found = if own.is_closed() { Found::finished() } else { self.method.turn(&own, meter) };
        own.absorb(Found { schedule: found.schedule.clone(), ..Found::default() });
        self.best = Some(own.schedule);
        if let Some(schedule) = &mut found.schedule {
            meter.charge(PLACING_WORK * self.problem.size());
            *schedule = in_order(&self.problem, &schedule.by_start().into(), schedule.method);
        }
        found
    }

    fn is_parallel(&self) -> bool {
        self.method.is_parallel()
    }
}
