//! Dispatches again and again, with the jobs that ended late moved up the list (Joslin and Clements' "squeaky wheel").
//! A pass takes O(n log n).

use std::sync::Arc;

use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::{by_urgency, dispatch};
use crate::solve::problem::{Problem, Schedule};

/// The work of listing a job.
const LISTING_WORK: usize = 40;

pub(crate) struct Redispatch {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
}

impl Redispatch {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), rng }
    }
}

impl Method for Redispatch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, rng) = (&*self.problem, &mut self.rng);
        let mut best = known.schedule.clone();
        loop {
            let (makespan, gap) = (best.makespan as f32, (best.makespan - known.lower_bound()) as f32);
            // Jobs count as late from somewhere between the lower bound and the end, or somewhat earlier.
            let late = makespan - gap * 2.0 * rng.f32().powi(2) - 1.0;
            let reach = makespan * rng.f32().powi(2);
            let urgency = |job: usize| {
                let start = best.starts[job];
                let lift = if best.ends[job] as f32 > late { reach * rng.f32() } else { 0.0 };
                makespan - start as f32 + lift
            };
            let list = by_urgency(problem, (0..problem.len()).map(urgency).collect());
            meter.charge(LISTING_WORK * problem.len());
            let is_kept = |schedule: &Schedule| schedule.cost <= best.cost;
            if let Some(schedule) = dispatch(problem, &list, meter).ok().filter(is_kept) {
                best = Schedule { method: "list search", ..schedule };
            }
            if meter.should_pause() || best.cost.meets(known.lower_bound()) {
                return Found::schedule(best);
            }
        }
    }
}
