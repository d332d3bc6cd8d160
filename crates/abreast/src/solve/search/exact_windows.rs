//! The exact search on one stretch of time after another. The stretches grow while they are settled quickly.

use std::sync::Arc;

use crate::solve::cp::engine::Answer;
use crate::solve::cp::model::{Model, ModelOptions, setup_cost};
use crate::solve::meter::{MILLISECOND, Meter, Work};
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::Slice;
use crate::solve::problem::{Problem, Schedule};
use crate::solve::special::bound::quick_bound;

/// The work that one window gets.
const WINDOW_WORK: Work = 12 * MILLISECOND;

/// The number of jobs that start in the first window, the least and the most.
const SIZES: (f64, f64, f64) = (14.0, 6.0, 150.0);

pub(crate) struct Windows {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    size: f64,
    /// It may have moved on from the best schedule without being shorter.
    current: Option<Schedule>,
    window: Option<(Slice, Model, Work)>,
}

impl Windows {
    /// Smaller problems are searched whole.
    pub(crate) const FEWEST_JOBS: usize = 36;

    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), rng, size: SIZES.0, current: None, window: None }
    }

    fn resize(&mut self, factor: f64) {
        self.size = (self.size * factor).clamp(SIZES.1, SIZES.2.min(self.problem.len() as f64).max(SIZES.1));
    }

    fn open(&mut self, current: &Schedule, meter: &mut Meter) -> Option<(Slice, Model, Work)> {
        let (count, size) = (self.problem.len(), self.size as usize);
        let first = self.rng.usize(..count).saturating_sub(size / 2);
        let mut starts = current.starts.clone();
        let (_, &mut from, later) = starts.select_nth_unstable(first);
        let to = if size < later.len() { *later.select_nth_unstable(size).1 } else { current.makespan };
        meter.charge(15 * count + 1000 * size);
        let slice = Slice::new(&self.problem, current, from, to);
        let is_small = setup_cost(&slice.problem).is_some_and(|cost| cost < 2 * WINDOW_WORK as usize);
        if !is_small || quick_bound(&slice.problem).value >= slice.length() {
            self.resize(if is_small { 1.01 } else { 0.9 });
            return None;
        }
        let setup = ModelOptions {
            pinned: (slice.entering, slice.leaving),
            ..ModelOptions::new(&slice.problem, slice.length() - 1)
        };
        let mut model = Model::new(&slice.problem, setup, None, meter)?;
        model.follow(&slice.schedule);
        Some((slice, model, 0))
    }
}

impl Method for Windows {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let mut current =
            self.current.take().filter(|current| current.makespan <= known.schedule.makespan).unwrap_or_else(|| {
                self.window = None;
                known.schedule.clone()
            });
        while !meter.should_pause() && current.makespan > known.lower_bound() {
            let Some((slice, mut model, spent)) = self.window.take().or_else(|| self.open(&current, meter)) else {
                continue;
            };
            let before = meter.spent();
            let answer = model.search(&slice.problem, meter);
            let spent = spent + meter.spent() - before;
            match answer {
                Answer::Found(found) => {
                    let spliced = slice.splice(&self.problem, &current, &found, "exact search on windows", meter);
                    current = if spliced.makespan <= current.makespan { spliced } else { current };
                }
                Answer::Impossible => self.resize(1.03),
                Answer::Paused if spent >= WINDOW_WORK => self.resize(0.9),
                Answer::Paused => self.window = Some((slice, model, spent)),
            }
        }
        Found::schedule(self.current.insert(current).clone())
    }
}
