//! Exact searches, most of them on the `aries-solver` engine: clause learning over difference constraints.
//!
//! Only `engine` names the crate. Each search asks for a schedule shorter than the best, until none exists.

mod colouring;
mod disjunctive;
mod engine;
mod interval;
mod kernel;
mod model;
mod overlaps;
mod saturation;
mod symmetry;
#[cfg(test)]
mod tests;
mod windows;

use std::sync::Arc;

pub(crate) use colouring::Colouring;
use disjunctive::Disjunctive;
use engine::Answer;
pub(crate) use model::setup_cost;
use model::{Model, SETS_PER_PAIR};
pub(crate) use overlaps::Overlaps;
pub(crate) use saturation::{Aim, Saturation};
pub(crate) use windows::Windows;

use super::meter::Meter;
use super::method::{Found, Known, Method, Proof, Schedule};
use super::problem::Problem;
use super::search::{Hint, in_order};
use crate::model::Ticks;

const METHOD: &str = "exact search";

/// A search that can be asked for shorter and shorter schedules, and keeps what it has learnt.
trait Shortener: Send {
    /// Allows only schedules shorter than `schedule` from now on.
    fn beat(&mut self, problem: &Problem, schedule: &Schedule);

    fn search(&mut self, problem: &Problem, meter: &mut Meter) -> Answer<Schedule>;
}

/// The exact search on a whole problem.
pub(crate) struct Whole {
    problem: Arc<Problem>,
    model: Option<Box<dyn Shortener>>,
    /// The makespan that the model has been told to beat.
    to_beat: Ticks,
    sets_per_pair: usize,
    /// Whether to use the engine even where the disjunctive search applies.
    engine_only: bool,
}

impl Whole {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self {
            problem: Arc::clone(problem),
            model: None,
            to_beat: Ticks::MAX,
            sets_per_pair: SETS_PER_PAIR,
            engine_only: false,
        }
    }

    fn build(&self, deadline: Ticks, meter: &mut Meter) -> Option<Box<dyn Shortener>> {
        if !self.engine_only
            && let Some(search) = Disjunctive::new(&self.problem, deadline, meter)
        {
            return Some(Box::new(search));
        }
        Some(Box::new(Model::new(&self.problem, deadline, (0, 0), self.sets_per_pair, meter)?))
    }
}

impl Method for Whole {
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        let (problem, mut best) = (&*self.problem, known.schedule.clone());
        if self.model.is_none() {
            self.model = self.build(best.makespan - 1, meter);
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
                    let proof = Some(Proof::new(best.makespan, METHOD));
                    return Found { proof, finished: true, ..Found::schedule(best) };
                }
            }
        }
        Found::schedule(best)
    }
}
