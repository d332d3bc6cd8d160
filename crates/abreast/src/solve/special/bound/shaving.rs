//! Refutes ever later limits on the makespan, by the work in windows of time.
//!
//! If no window is overloaded as it is, each job is tried at its earliest and at its latest. An overload then cuts that
//! time from the job, and links pass the cut on (shaving; Carlier and Pinson 1994, Martin and Shmoys 1996). This finds
//! the idle time that each narrow place of a task graph forces. The cuts, in order, are the certificate. It holds for
//! any problem. A pass tries each job with a few sweeps of O(n log n), or at the greater depths with up to one per job.

use std::sync::Arc;

use super::measures::{common_divisor, quick_measures, work};
use super::refutation::{Depth, Refutation, Refuter};
use crate::model::{Bound, Certificate, MAX_HORIZON, Ticks};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::Problem;

// The work that is charged for finding the measures, by the size of the problem.
const SETUP_WORK_PER_ENTRY: usize = 30;

/// Only this many measures, those with the most work, are looked at.
const MOST_MEASURES: usize = 48;

/// The most jobs for which each depth is tried. A pass costs their number squared, or cubed at the last.
const DEPTHS: [(Depth, usize); 4] =
    [(Depth::NoCuts, usize::MAX), (Depth::AtTheJob, 3000), (Depth::AtMovedJobs, 1000), (Depth::Everywhere, 200)];

/// A search between two limits ends when they differ by less than this fraction, unless it is about to close the gap.
const RESOLUTION: Ticks = 1 << 14;

pub(crate) struct Shaving {
    problem: Arc<Problem>,
    /// All times are rounded down to multiples of this.
    step: Ticks,
    refuter: Option<Refuter>,
    /// An index into [`DEPTHS`].
    depth: usize,
    /// How far past the lower bound the next limit lies.
    stride: Ticks,
    /// The earliest limit that this depth has failed to refute.
    ceiling: Option<Ticks>,
    attempt: Option<Refutation>,
}

impl Shaving {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        let problem = Arc::clone(problem);
        Self { problem, step: 1, refuter: None, depth: 0, stride: 0, ceiling: None, attempt: None }
    }

    /// The same on the grid of the durations, where releases or lags lie off it.
    pub(crate) fn on_grid(problem: &Arc<Problem>) -> Option<Self> {
        let step = common_divisor(problem.durations.iter().copied());
        (step > 1).then(|| Self { step, ..Self::new(problem) })
    }

    fn refuter(&mut self, known: &Incumbent, meter: &mut Meter) -> Refuter {
        let mut measures = quick_measures(&self.problem);
        if self.step > 1 {
            Arc::make_mut(&mut self.problem).times_mut().for_each(|time| *time = time.div_euclid(self.step));
        }
        let durations = &self.problem.durations;
        let fits = |amount: u128| amount < MAX_HORIZON as u128;
        measures.retain(|measure| {
            let room = u128::from(measure.capacity) * known.schedule.makespan as u128;
            measure.weights.len() > 1 && fits(work(measure, durations)) && fits(room)
        });
        measures.truncate(MOST_MEASURES);
        meter.charge(SETUP_WORK_PER_ENTRY * self.problem.size());
        Refuter::new(&self.problem, measures)
    }

    /// The next limit to refute, among those from `lower_bound` that are before `makespan`.
    fn next_limit(&mut self, lower_bound: Ticks, makespan: Ticks) -> Option<Ticks> {
        if let Some(ceiling) = self.ceiling.filter(|&ceiling| ceiling < makespan) {
            if ceiling - lower_bound > lower_bound / RESOLUTION {
                return Some(lower_bound + self.stride.min((ceiling - lower_bound) / 2));
            }
            (self.depth, self.stride, self.ceiling) = (self.depth + 1, 0, None);
        }
        let is_affordable = DEPTHS.get(self.depth).is_some_and(|depth| self.problem.len() <= depth.1);
        (is_affordable && lower_bound < makespan).then(|| (lower_bound + self.stride).min(makespan - 1))
    }
}

impl Method for Shaving {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let mut refuter = self.refuter.take().unwrap_or_else(|| self.refuter(known, meter));
        let (mut lower_bound, makespan) =
            (known.lower_bound() / self.step, (known.schedule.makespan - 1) / self.step + 1);
        let mut found = Found::default();
        while !meter.should_pause() {
            let resumed = self.attempt.take().filter(|attempt| (lower_bound..makespan).contains(&attempt.limit()));
            let fresh = || Some(refuter.begin(self.next_limit(lower_bound, makespan)?, meter));
            let Some(mut attempt) = resumed.or_else(fresh) else {
                found.finished = true;
                break;
            };
            let limit = attempt.limit();
            match refuter.advance(&mut attempt, DEPTHS[self.depth].0, meter) {
                None => self.attempt = Some(attempt),
                Some(false) => self.ceiling = Some(limit),
                Some(true) => {
                    lower_bound = limit + 1;
                    let gap = makespan - lower_bound;
                    self.stride = attempt.spare().max(2 * self.stride.min(gap) + 1).max(gap / 64);
                    let certificate = Certificate::Windows(Box::new(refuter.certificate(attempt)));
                    let certificate = certificate.map(&|job| job, &|time| time * self.step);
                    found.bound = Some(Bound { value: lower_bound * self.step, certificate });
                }
            }
        }
        self.refuter = Some(refuter);
        found
    }
}
