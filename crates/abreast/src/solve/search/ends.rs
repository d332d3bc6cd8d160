//! The order search on the last jobs only. In a large problem, that is where a list schedule loses most.

use std::sync::Arc;

use super::{Slice, annealer};
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::bound::quick_bound;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Known, Method};
use crate::solve::problem::Problem;

/// The work per job of the first attempt, and how much longer each next one is.
const FIRST_ATTEMPT: f64 = 20_000.0;
const GROWTH: f64 = 1.15;

pub(crate) struct Ends {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    effort: f64,
    attempt: Option<Attempt>,
}

struct Attempt {
    slice: Slice,
    search: Box<dyn Method>,
    known: Known,
    /// The schedule that the slice was cut from.
    whole: crate::solve::method::Schedule,
    work_left: u64,
}

impl Ends {
    /// Smaller problems are searched whole.
    pub(crate) const JOBS: usize = 120;

    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), rng, effort: FIRST_ATTEMPT, attempt: None }
    }

    fn begin(&mut self, known: &Known, meter: &mut Meter) -> Option<Attempt> {
        let (problem, whole) = (&*self.problem, known.schedule.clone());
        let jobs = (24.0 * 20f64.powf(self.rng.f64())) as usize + problem.machines.min(200) * self.rng.usize(0..3);
        let (mut starts, skipped) = (whole.starts.clone(), problem.len() - jobs.min(problem.len() * 2 / 3));
        let slice = Slice::new(problem, &whole, *starts.select_nth_unstable(skipped).1, whole.makespan);
        meter.charge(20 * problem.len() + 1000 * jobs);
        let small = Arc::new(slice.problem.clone());
        let search = annealer(&small, slice.entering, self.rng.fork()).filter(|_| small.len() > slice.entering)?;
        // The bound only tells the search when to stop, and is never reported.
        let value: Ticks = quick_bound(&small).value.max(slice.length() - (whole.makespan - known.floor()));
        let bound = Bound { value, certificate: Certificate::Chain { jobs: Vec::new() } };
        let known = Known { schedule: slice.schedule.clone(), bound, proof: None };
        self.effort *= if known.is_closed() { 1.0 } else { GROWTH };
        Some(Attempt { work_left: (self.effort * small.len() as f64) as u64, slice, search, known, whole })
    }
}

impl Method for Ends {
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        let is_live = |attempt: &Attempt| attempt.work_left > 0 && !attempt.known.is_closed();
        while !self.attempt.as_ref().is_some_and(is_live) && !meter.should_pause() {
            self.attempt = self.begin(known, meter);
        }
        let Some(attempt) = &mut self.attempt else { return Found::default() };
        let before = meter.spent();
        let found = attempt.search.turn(&attempt.known, meter);
        attempt.work_left = attempt.work_left.saturating_sub(meter.spent() - before);
        if !attempt.known.absorb(found) {
            return Found::default();
        }
        meter.charge(80 * self.problem.len());
        Found::schedule(attempt.slice.splice(&self.problem, &attempt.whole, &attempt.known.schedule, "order search"))
    }
}
