//! Simulated annealing over job orders. A step moves one job in the order, places all jobs, and justifies them.

use std::sync::Arc;

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::Pins;
use crate::solve::place::decoder::{Course, Layout};
use crate::solve::problem::Problem;

const METHOD: &str = "order search";

/// A cooling starts at this fraction of the gap, kept between two fractions of the mean duration.
const HEAT: f64 = 0.25;
const HOT: (f64, f64) = (0.03, 0.3);

/// The temperature at the end of a cooling, over that at its start.
const COOLING: f64 = 0.15;

/// The cost of work that lies past the lower bound, beside the makespan, which costs 1: at least, and at a gap of one tick.
const EXCESS: (f64, f64) = (0.04, 0.6);

/// An order that is worse than acceptable by this fraction of the mean duration is not worth justifying.
const HOPELESS: f64 = 0.4;

/// The steps of the first cooling, per job, and how much longer each next one is.
const FIRST_COOLING: f64 = 4.0;
const GROWTH: f64 = 1.3;

pub(crate) struct Annealer {
    problem: Arc<Problem>,
    pins: Pins,
    rng: fastrand::Rng,
    course: Option<Course>,
    current: Layout,
    trial: Layout,
    steps: usize,
    cooling: usize,
    /// The best makespan that it has reached or been given.
    seen: Ticks,
}

impl Annealer {
    pub(crate) fn new(problem: &Arc<Problem>, pins: Pins, rng: fastrand::Rng) -> Self {
        let (problem, (current, trial)) = (Arc::clone(problem), Default::default());
        let cooling = (FIRST_COOLING * problem.len() as f64) as usize;
        Self { problem, pins, rng, course: None, current, trial, steps: 0, cooling, seen: Ticks::MAX }
    }
}

impl Method for Annealer {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let Self { problem, rng, current, trial, seen, .. } = self;
        let course = self.course.get_or_insert_with(|| Course::new(problem, self.pins, &known.schedule, meter));
        let (mut found, lower_bound) = (Found::default(), known.lower_bound());
        let mut record = |course: &Course, layout: &Layout, seen: &mut Ticks| {
            if layout.beats(*seen) {
                *seen = found.schedule.insert(course.schedule(layout, METHOD)).makespan;
            }
        };
        if known.schedule.makespan < *seen {
            *seen = known.schedule.makespan;
            *current = course.following(&known.schedule.by_start(), lower_bound, meter);
            record(course, current, seen);
            trial.clone_from(current);
        }
        let mean = problem.total() as f64 / problem.len() as f64;
        let hot = (HEAT * (*seen - lower_bound) as f64 / mean).clamp(HOT.0, HOT.1);
        // Within a few ticks of the lower bound, the makespan is too coarse to steer by.
        let weight = (EXCESS.1 / (*seen - lower_bound) as f64).max(EXCESS.0);
        while !meter.should_pause() && *seen > lower_bound && current.order.len() > 1 {
            self.steps += 1;
            if self.steps > self.cooling {
                (self.steps, self.cooling) = (0, (self.cooling as f64 * GROWTH) as usize + 1);
            }
            let temperature = mean * hot * COOLING.powf(self.steps as f64 / self.cooling as f64);
            let threshold = current.cost(weight) - temperature * rng.f64().ln();
            trial.order.clone_from(&current.order);
            trial.is_backward = current.is_backward;
            course.perturb(&mut trial.order, rng);
            course.place(trial, lower_bound, meter);
            if trial.cost(weight) > threshold + HOPELESS * mean {
                continue;
            }
            // With machine restrictions the second pass can be worse, so a record is never risked on it.
            if !trial.beats(*seen) {
                course.justify(trial, lower_bound, meter);
            }
            if trial.cost(weight) <= threshold || trial.beats(*seen) {
                std::mem::swap(current, trial);
                course.sort_by_start(current, meter);
                record(course, current, seen);
            }
        }
        Found { finished: current.order.len() < 2, ..found }
    }
}
