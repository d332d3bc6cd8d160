//! The order search on one stretch of time after another, which carries it to any size.
//!
//! The last stretch has a search of its own, since that is where a list schedule loses most.

use std::sync::Arc;

use super::anneal::Annealer;
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::meter::{Clock, Meter, Work};
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::{MOST_ORDERED, Pins, Slice};
use crate::solve::problem::{Problem, Schedule};
use crate::solve::special::bound::quick_bound;

/// The work per job of the first attempt, and how much longer the next one is if it fails.
const FIRST_ATTEMPT: f64 = 20_000.0;
const GROWTH: f64 = 1.15;

/// The fewest and the most jobs that start in a stretch, beside a few per machine.
const SIZES: (f64, f64) = (24.0, 480.0);

/// The work between two looks at the meter.
const BOUT: Work = 100_000;

/// Which stretches a search takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    Last,
    Anywhere,
}

pub(crate) struct Stretches {
    problem: Arc<Problem>,
    reach: Reach,
    rng: fastrand::Rng,
    effort: f64,
    /// It may have moved on from the best schedule without being shorter.
    current: Option<Schedule>,
    attempt: Option<Attempt>,
}

struct Attempt {
    slice: Slice,
    search: Annealer,
    known: Incumbent,
    work_left: Work,
}

impl Stretches {
    /// Smaller problems are searched whole.
    pub(crate) const FEWEST_JOBS: usize = 120;

    pub(crate) fn new(problem: &Arc<Problem>, reach: Reach, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), reach, rng, effort: FIRST_ATTEMPT, current: None, attempt: None }
    }

    fn begin(&mut self, whole: &Schedule, lower_bound: Ticks, meter: &mut Meter) -> Option<Attempt> {
        let (problem, rng, count) = (&*self.problem, &mut self.rng, self.problem.len());
        let abreast = (problem.total() / whole.makespan).min(200) as usize + 1;
        let jobs = (SIZES.0 * (SIZES.1 / SIZES.0).powf(rng.f64())) as usize + abreast * rng.usize(0..3);
        let jobs = jobs.min(count * 2 / 3);
        let first = match self.reach {
            Reach::Last => count - jobs,
            Reach::Anywhere => rng.usize(..count).saturating_sub(jobs / 2).min(count - jobs),
        };
        let mut starts = whole.starts.clone();
        let (_, &mut from, later) = starts.select_nth_unstable(first);
        let to = if jobs < later.len() { *later.select_nth_unstable(jobs).1 } else { whole.makespan };
        let slice = Slice::new(problem, whole, from, to);
        meter.charge(20 * count + 1000 * slice.problem.len());
        let pins = Pins { entering: slice.entering, leaving: slice.leaving };
        if !(pins.entering + pins.leaving + 2..=MOST_ORDERED).contains(&slice.problem.len()) {
            return None;
        }
        let small = Arc::new(slice.problem.clone());
        // The bound only tells the search when to stop, and is never reported.
        let value: Ticks = quick_bound(&small).value.max(slice.length() - (whole.makespan - lower_bound));
        let bound = Bound { value, certificate: Certificate::Chain { jobs: Vec::new() } };
        let known = Incumbent { schedule: slice.schedule.clone(), bound, proof: None };
        let (search, work_left) = (Annealer::new(&small, pins, rng.fork()), (self.effort * small.len() as f64) as Work);
        (!known.is_closed()).then_some(Attempt { slice, search, known, work_left })
    }
}

impl Method for Stretches {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let mut current =
            self.current.take().filter(|current| current.makespan <= known.schedule.makespan).unwrap_or_else(|| {
                self.attempt = None;
                known.schedule.clone()
            });
        while !meter.should_pause() && current.makespan > known.lower_bound() {
            let Some(mut attempt) = self.attempt.take().or_else(|| self.begin(&current, known.lower_bound(), meter))
            else {
                continue;
            };
            let mut part = Meter::new(&Clock::default(), attempt.work_left.min(BOUT));
            let found = attempt.search.turn(&attempt.known, &mut part);
            meter.charge(part.spent() as usize);
            attempt.work_left = if found.finished { 0 } else { attempt.work_left.saturating_sub(part.spent()) };
            attempt.known.absorb(found);
            if attempt.work_left > 0 && !attempt.known.is_closed() && !meter.is_halted() {
                self.attempt = Some(attempt);
                continue;
            }
            let before = current.makespan;
            if attempt.known.schedule.makespan < attempt.slice.length() {
                let new = attempt.slice.splice(&self.problem, &current, &attempt.known.schedule, "order search", meter);
                current = if new.makespan <= before { new } else { current };
            }
            let share = attempt.slice.problem.len() as f64 / self.problem.len() as f64;
            self.effort *= match self.reach {
                _ if current.makespan < before => 1.0,
                Reach::Last => GROWTH,
                Reach::Anywhere => GROWTH.powf(share),
            };
        }
        let is_new = current.makespan < known.schedule.makespan;
        let current = self.current.insert(current);
        Found { schedule: is_new.then(|| current.clone()), ..Found::default() }
    }
}
