//! The engine as a search of windows. It asks for a schedule that is a tick shorter, within a fixed amount of work. The
//! windows grow while they are settled in time, and shrink when they are not.

use std::ops::Range;
use std::task::Poll;

use fastrand::Rng;

use super::engine::Answer;
use super::model::{Model, ModelOptions, setup_cost};
use crate::model::Ticks;
use crate::solve::meter::{MILLISECOND, Meter, Work};
use crate::solve::place::Window;
use crate::solve::problem::{Problem, Schedule};
use crate::solve::search::WindowSearch;

/// The work that one window gets.
const WINDOW_WORK: Work = 12 * MILLISECOND;

/// The number of jobs that start in the first window, the least and the most.
const SIZES: (f64, f64, f64) = (14.0, 6.0, 150.0);

/// How the size changes after a window that the quick bound settles, one that the engine refutes, and one that is too hard.
const AFTER_BOUND: f64 = 1.01;
const AFTER_REFUTATION: f64 = 1.03;
const AFTER_TIMEOUT: f64 = 0.9;

pub(crate) struct ExactWindows {
    size: f64,
}

impl ExactWindows {
    /// Smaller problems are searched whole.
    pub(crate) const FEWEST_JOBS: usize = 36;

    pub(crate) fn new() -> Self {
        Self { size: SIZES.0 }
    }
}

impl WindowSearch for ExactWindows {
    const NAME: &'static str = "exact search on windows";

    /// The model, and the work that it has had.
    type Attempt = (Model, Work);

    fn choose(&mut self, problem: &Problem, _: &Schedule, rng: &mut Rng) -> Range<usize> {
        self.size = self.size.min(SIZES.2).min(problem.len() as f64).max(SIZES.1);
        let first = rng.usize(..problem.len()).saturating_sub(self.size as usize / 2);
        first..first + self.size as usize
    }

    fn begin(
        &mut self,
        window: &Window,
        bound: impl Fn() -> Ticks,
        _: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Self::Attempt> {
        let Window { problem, pins, .. } = window;
        let is_small = setup_cost(problem).is_some_and(|cost| cost < 2 * WINDOW_WORK as usize);
        if !is_small || bound() >= window.length() {
            self.size *= if is_small { AFTER_BOUND } else { AFTER_TIMEOUT };
            return None;
        }
        let options =
            ModelOptions { pinned: (pins.entering, pins.leaving), ..ModelOptions::new(problem, window.length() - 1) };
        let mut model = Model::new(problem, options, None, meter)?;
        model.follow(&window.schedule);
        Some((model, 0))
    }

    fn resume(
        &mut self,
        (model, spent): &mut Self::Attempt,
        window: &Window,
        meter: &mut Meter,
    ) -> Poll<Option<Schedule>> {
        let before = meter.spent();
        let answer = model.search(&window.problem, meter);
        *spent += meter.spent() - before;
        self.size *= match answer {
            Answer::Found(shorter) => return Poll::Ready(Some(shorter)),
            Answer::Impossible => AFTER_REFUTATION,
            Answer::Paused if *spent >= WINDOW_WORK => AFTER_TIMEOUT,
            Answer::Paused => return Poll::Pending,
        };
        Poll::Ready(None)
    }
}
