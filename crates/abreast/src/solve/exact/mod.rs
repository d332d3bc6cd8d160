//! Exact searches, most of them on the `aries-solver` engine: clause learning over difference constraints.
//!
//! Only `engine` names the crate. Each search asks for a schedule shorter than the best, until none exists.

mod colouring;
mod engine;
mod interval;
mod kernel;
mod model;
mod overlaps;
mod saturation;
#[cfg(test)]
mod tests;
mod windows;

use std::sync::Arc;

pub(crate) use colouring::Colouring;
use engine::Answer;
pub(crate) use model::setup_cost;
use model::{Model, SETS_PER_PAIR};
pub(crate) use overlaps::Overlaps;
pub(crate) use saturation::{Aim, Saturation};
pub(crate) use windows::Windows;

use super::meter::Meter;
use super::method::{Found, Known, Method, Proof};
use super::problem::Problem;
use super::search::{Hint, in_order};
use crate::model::Ticks;

const METHOD: &str = "exact search";

/// The exact search on a whole problem.
pub(crate) struct Whole {
    problem: Arc<Problem>,
    model: Option<Model>,
    /// The makespan that the model has been told to beat.
    to_beat: Ticks,
    sets_per_pair: usize,
}

impl Whole {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), model: None, to_beat: Ticks::MAX, sets_per_pair: SETS_PER_PAIR }
    }
}

impl Method for Whole {
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        let (problem, mut best) = (&*self.problem, known.schedule.clone());
        if self.model.is_none() {
            self.model = Model::new(problem, best.makespan - 1, (0, 0), self.sets_per_pair, meter);
        }
        let Some(model) = &mut self.model else { return Found::finished() };
        while best.makespan > known.floor() {
            if best.makespan < self.to_beat {
                self.to_beat = best.makespan;
                model.beat(problem, &best);
            }
            match model.search(problem, meter) {
                Answer::Paused => break,
                Answer::Found(schedule) => {
                    // Placing the jobs again by the solver's own rules means that a fault here cannot spoil the plan.
                    best = in_order(problem, &Hint::from(&schedule), METHOD);
                    assert!(best.makespan < self.to_beat, "the engine's schedule breaks a rule");
                }
                Answer::Impossible => {
                    let proof = Some(Proof { value: best.makespan, method: METHOD });
                    return Found { proof, finished: true, ..Found::schedule(best) };
                }
            }
        }
        Found::schedule(best)
    }
}
