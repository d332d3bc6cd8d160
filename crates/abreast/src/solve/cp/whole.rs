//! The engine on a whole problem, in the two standard ways: branch and bound from above, to beat the best schedule, and
//! destructive lower bounds from below. Both need a problem that [`super::model::setup_cost`] accepts, and both take
//! exponential time at worst.

use std::sync::Arc;

use super::engine::Answer;
use super::model::{METHOD, Model, ModelOptions};
use crate::model::Ticks;
use crate::solve::meter::{MILLISECOND, Meter, Work};
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::place::tightened;
use crate::solve::problem::{Problem, Schedule};
use crate::solve::proof::ProofLog;

/// The least work that a target from below gets before a lower one is tried.
const LEAST_PATIENCE: Work = 5 * MILLISECOND;

/// A target from below is first this fraction of the gap above the lower bound.
const FIRST_STRIDE: Ticks = 4;

fn build(problem: &Problem, options: ModelOptions, best: &Schedule, meter: &mut Meter) -> Option<Model> {
    let mut model = Model::new(problem, options, meter.ledger().map(ProofLog::new), meter)?;
    model.follow(best);
    Some(model)
}

fn proof(model: &mut Model, problem: &Problem) -> Option<Proof> {
    Some(Proof { value: model.target() + 1, method: METHOD, evidence: model.evidence(problem) })
}

/// Asks for a schedule shorter than the best until none exists, and keeps what it has learnt.
pub(crate) struct BranchAndBound {
    problem: Arc<Problem>,
    model: Option<Model>,
    decomposes: bool,
}

impl BranchAndBound {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self::with(problem, ModelOptions::new(problem, 0).decomposes)
    }

    /// See [`ModelOptions::decomposes`].
    pub(crate) fn with(problem: &Arc<Problem>, decomposes: bool) -> Self {
        Self { problem: Arc::clone(problem), model: None, decomposes }
    }
}

impl Method for BranchAndBound {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, mut best) = (&*self.problem, known.schedule.clone());
        if self.model.is_none() {
            let options = ModelOptions { decomposes: self.decomposes, ..ModelOptions::new(problem, best.makespan - 1) };
            self.model = build(problem, options, &best, meter);
        }
        let Some(model) = &mut self.model else { return Found::finished() };
        while best.makespan > known.lower_bound() {
            if best.makespan <= model.target() {
                model.tighten(problem, best.makespan - 1);
                model.follow(&best);
            }
            match model.search(problem, meter) {
                Answer::Paused => break,
                Answer::Found(schedule) => {
                    best = tightened(problem, &schedule, METHOD);
                    assert!(best.makespan <= model.target(), "the engine's schedule breaks a rule");
                }
                Answer::Impossible => {
                    return Found { proof: proof(model, problem), finished: true, ..Found::schedule(best) };
                }
            }
        }
        Found::schedule(best)
    }
}

/// Refutes targets a stride above the lower bound. The stride grows while that is easy, and shrinks when it is not.
pub(crate) struct DestructiveBound {
    problem: Arc<Problem>,
    stride: Option<Ticks>,
    /// The model, and the work that it has had since its target was set.
    attempt: Option<(Model, Work)>,
    spent: Work,
}

impl DestructiveBound {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), stride: None, attempt: None, spent: 0 }
    }
}

impl Method for DestructiveBound {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, mut found) = (&*self.problem, Found::default());
        let (mut lower_bound, mut makespan) = (known.lower_bound(), known.schedule.makespan);
        // The last tick is left to the search from above.
        while lower_bound + 1 < makespan && !meter.should_pause() {
            let (before, gap) = (meter.spent(), makespan - 1 - lower_bound);
            let stride = self.stride.unwrap_or(gap / FIRST_STRIDE).clamp(1, (gap / 2).max(1));
            let target = lower_bound + stride - 1;
            let attempt = self.attempt.take().filter(|attempt| attempt.0.target() >= lower_bound);
            let fresh = || Some((build(problem, ModelOptions::new(problem, target), &known.schedule, meter)?, 0));
            let Some((mut model, mut spent)) = attempt.or_else(fresh) else { return Found::finished() };
            if target < model.target() {
                model.tighten(problem, target);
            }
            let answer = model.search(problem, meter);
            (spent, self.spent) = (spent + meter.spent() - before, self.spent + meter.spent() - before);
            let patience = LEAST_PATIENCE.max(self.spent / 2);
            self.stride = Some(match answer {
                Answer::Found(schedule) => {
                    makespan = found.schedule.insert(tightened(problem, &schedule, METHOD)).makespan;
                    stride / 2
                }
                Answer::Impossible => {
                    (lower_bound, found.proof) = (model.target() + 1, proof(&mut model, problem));
                    if spent < patience / 4 { 2 * stride } else { stride }
                }
                Answer::Paused => {
                    let is_late = spent > patience;
                    self.attempt = Some((model, if is_late { 0 } else { spent }));
                    if is_late { stride / 2 } else { stride }
                }
            });
        }
        Found { finished: lower_bound + 1 >= makespan, ..found }
    }
}
