//! The order search on the end of a schedule, which is where a list schedule loses most. Each window gets a fixed amount
//! of work per job, which grows while windows bring nothing.

use std::ops::Range;
use std::sync::Arc;
use std::task::Poll;

use fastrand::Rng;

use super::anneal::Annealer;
use super::windows::WindowSearch;
use crate::model::{Bound, Ticks};
use crate::solve::meter::{Clock, Meter, Work};
use crate::solve::method::{Incumbent, Method};
use crate::solve::place::{MOST_ORDERED, Window};
use crate::solve::problem::{Problem, Schedule};

/// The work per job of the first window, and how much more the next one gets if it fails.
const FIRST_EFFORT: f64 = 20_000.0;
const GROWTH: f64 = 1.15;

/// The fewest and the most jobs that start in a window. A few more are added for each job that runs at a time, up to a limit.
const SIZES: (f64, f64) = (24.0, 480.0);
const MOST_ABREAST: Ticks = 200;

/// The work between two looks at the meter.
const BOUT: Work = 100_000;

pub(crate) struct WindowAnnealing {
    effort: f64,
}

impl WindowAnnealing {
    /// Smaller problems are searched whole.
    pub(crate) const FEWEST_JOBS: usize = 120;

    pub(crate) fn new() -> Self {
        Self { effort: FIRST_EFFORT }
    }
}

impl WindowSearch for WindowAnnealing {
    const NAME: &'static str = Annealer::NAME;

    /// The search, its best result, and the work that it has left.
    type Attempt = (Annealer, Incumbent, Work);

    fn choose(&mut self, problem: &Problem, current: &Schedule, rng: &mut Rng) -> Range<usize> {
        let (count, abreast) = (problem.len(), (problem.total() / current.makespan).min(MOST_ABREAST) as usize + 1);
        let jobs = (SIZES.0 * (SIZES.1 / SIZES.0).powf(rng.f64())) as usize + abreast * rng.usize(0..3);
        count - jobs.min(count * 2 / 3).max(1)..count
    }

    fn begin(
        &mut self,
        window: &Window,
        bound: impl Fn() -> Ticks,
        rng: &mut Rng,
        _: &mut Meter,
    ) -> Option<Self::Attempt> {
        let (pins, count) = (window.pins, window.problem.len());
        if !(pins.entering + pins.leaving + 2..=MOST_ORDERED).contains(&count) {
            return None;
        }
        let bound = Bound { value: bound(), ..Bound::default() };
        let known = Incumbent { schedule: window.schedule.clone(), bound, proof: None };
        let search = Annealer::new(&Arc::new(window.problem.clone()), pins, rng.fork());
        (!known.is_closed()).then_some((search, known, (self.effort * count as f64) as Work))
    }

    fn resume(&mut self, attempt: &mut Self::Attempt, window: &Window, meter: &mut Meter) -> Poll<Option<Schedule>> {
        let (search, known, work_left) = attempt;
        let mut part = Meter::new(&Clock::default(), BOUT.min(*work_left));
        let found = search.turn(known, &mut part);
        meter.charge(part.spent() as usize);
        *work_left = if found.finished { 0 } else { work_left.saturating_sub(part.spent()) };
        known.absorb(found);
        match *work_left > 0 && !known.is_closed() && !meter.is_halted() {
            true => Poll::Pending,
            false => Poll::Ready((known.schedule.makespan < window.length()).then(|| known.schedule.clone())),
        }
    }

    fn note_failure(&mut self) {
        self.effort *= GROWTH;
    }
}
