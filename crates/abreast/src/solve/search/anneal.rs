//! Simulated annealing over job orders. A step moves one job in the order, places all jobs, and justifies them
//! (after Bouleimen and Lecocq 2003), in up to quadratic time. Each cooling is longer than the one before.

use std::sync::Arc;

use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::{Decoded, Decoder, Pins};
use crate::solve::problem::{Cost, Problem};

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
    decoder: Option<Decoder>,
    current: Decoded,
    trial: Decoded,
    steps: usize,
    cooling: usize,
    /// The least cost that it has reached or been given.
    seen: Cost,
}

impl Annealer {
    pub(super) const NAME: &str = "order search";

    pub(crate) fn new(problem: &Arc<Problem>, pins: Pins, rng: fastrand::Rng) -> Self {
        let (problem, (current, trial)) = (Arc::clone(problem), Default::default());
        let cooling = (FIRST_COOLING * problem.len() as f64) as usize;
        Self { problem, pins, rng, decoder: None, current, trial, steps: 0, cooling, seen: Cost::MAX }
    }
}

impl Method for Annealer {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let Self { problem, rng, current, trial, seen, .. } = self;
        let decoder = self.decoder.get_or_insert_with(|| Decoder::new(problem, self.pins, &known.schedule, meter));
        let (mut found, lower_bound) = (Found::default(), known.lower_bound());
        let mut record = |decoder: &Decoder, decoded: &Decoded, seen: &mut Cost| {
            if decoded.score.beats(*seen) {
                *seen = found.schedule.insert(decoder.schedule(decoded, Self::NAME)).cost;
            }
        };
        if known.schedule.cost < *seen {
            *seen = known.schedule.cost;
            *current = decoder.following(&known.schedule.by_start(), lower_bound, meter);
            record(decoder, current, seen);
            trial.clone_from(current);
        }
        let mean = problem.total() as f64 / problem.len() as f64;
        let hot = (HEAT * (seen.value - lower_bound) as f64 / mean).clamp(HOT.0, HOT.1);
        // Within a few ticks of the lower bound, the makespan is too coarse to steer by.
        let weight = (EXCESS.1 / (seen.value - lower_bound) as f64).max(EXCESS.0);
        while !meter.should_pause() && !seen.meets(lower_bound) && current.order.len() > 1 {
            self.steps += 1;
            if self.steps > self.cooling {
                (self.steps, self.cooling) = (0, (self.cooling as f64 * GROWTH) as usize + 1);
            }
            let temperature = mean * hot * COOLING.powf(self.steps as f64 / self.cooling as f64);
            let threshold = current.score.smoothed(weight) - temperature * rng.f64().ln();
            trial.order.clone_from(&current.order);
            trial.is_backward = current.is_backward;
            decoder.perturb(&mut trial.order, rng);
            decoder.place(trial, lower_bound, meter);
            if trial.score.smoothed(weight) > threshold + HOPELESS * mean {
                continue;
            }
            // With machine restrictions the second pass can be worse, so a record is never risked on it.
            if !trial.score.beats(*seen) {
                decoder.justify(trial, lower_bound, meter);
            }
            if trial.score.smoothed(weight) <= threshold || trial.score.beats(*seen) {
                std::mem::swap(current, trial);
                decoder.sort_by_start(current, meter);
                record(decoder, current, seen);
            }
        }
        Found { finished: current.order.len() < 2, ..found }
    }
}
