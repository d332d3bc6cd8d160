//! Turns a *relaxed schedule*, which is one of a relaxation, into one of the whole problem that is no longer.
//!
//! A schedule has many equally long variants: its mirror image, its independent blocks in another order, its machines
//! renamed, jobs of a machine in another order, and jobs exchanged or moved to a gap. This anneals over them, keeping
//! the rules of the relaxation, until none of the other rules is broken. Whatever it reaches is only an order: the
//! schedule that it reports comes from [`in_order`], which honours every rule. The method is our own. Each move is
//! followed by one pass over the rules that the relaxation lacks.

mod layout;
mod moves;
mod penalty;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use fastrand::Rng;

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::place::{JobList, in_order};
use crate::solve::problem::{Kind, Kinds, Problem, Schedule};
use crate::sorting::Sorting;
use layout::MachineLayout;
use penalty::Penalty;

// The work that is charged for a move, and for `in_order` per job and per entry of a rule.
const ORDERING_WORK_PER_ENTRY: usize = 30;
const WORK_PER_MOVE: usize = 50;

/// A broken rule costs between 1 and about 3, so one more is accepted now and then.
const TEMPERATURE: f64 = 0.15;

/// The share of moves that begin at a job which breaks a rule. The others make room.
const FOCUS: f64 = 0.7;

pub(crate) struct Repair {
    problem: Arc<Problem>,
    layout: MachineLayout,
    penalty: Penalty,
    /// The jobs that break a rule now, and the cost of that.
    culprits: Vec<u32>,
    cost: f64,
    /// The least cost of a variant that has been tried as an order.
    tried: f64,
    is_mirrored: bool,
    method: &'static str,
    rng: Rng,
}

impl Repair {
    /// `relaxed` keeps the rules of the `kept` kinds and ends by `target`, and so will its variants.
    pub(crate) fn new(problem: &Arc<Problem>, kept: Kinds, relaxed: Schedule, target: Ticks, rng: Rng) -> Self {
        let (method, mut penalty) = (relaxed.method, Penalty::new(problem, kept));
        let mut layout = MachineLayout::new(problem, relaxed, target, kept.has(Kind::Pairs));
        let cost = penalty.measure(problem, &mut layout);
        let (problem, culprits) = (Arc::clone(problem), penalty.culprits.clone());
        Self { problem, layout, penalty, culprits, cost, tried: f64::MAX, is_mirrored: false, method, rng }
    }

    /// About how many rules are broken.
    pub(crate) fn violations(&self) -> usize {
        self.culprits.len()
    }

    /// Whether it has nothing more to give.
    pub(crate) fn is_spent(&self) -> bool {
        self.tried == 0.0
    }

    /// Works until `meter` says to pause, and returns the best schedule of this turn.
    pub(crate) fn anneal(&mut self, meter: &mut Meter) -> Option<Schedule> {
        if !std::mem::replace(&mut self.is_mirrored, true) && self.cost > 0.0 {
            self.layout.mirror(&self.problem);
            self.settle(0.0, meter);
        }
        // Only the best variant of the turn is worth trying as an order.
        let mut best = (self.cost < self.tried).then(|| (self.cost, self.layout.snapshot()));
        while self.cost > 0.0 && !meter.should_pause() {
            let job = match self.rng.f64() < FOCUS {
                true => self.culprits[self.rng.usize(..self.culprits.len())] as usize,
                false => self.rng.usize(..self.problem.len()),
            };
            if self.layout.vary(&self.problem, job, &mut self.rng) {
                let allowance = -TEMPERATURE * self.rng.f64().ln();
                self.settle(allowance, meter);
            } else {
                self.layout.undo();
            }
            meter.charge(WORK_PER_MOVE + std::mem::take(&mut self.layout.work));
            if self.cost < best.as_ref().map_or(self.tried, |best| best.0) {
                meter.charge(self.problem.len());
                best = Some((self.cost, self.layout.snapshot()));
            }
        }
        let (cost, (starts, machines)) = best.filter(|_| !meter.is_halted())?;
        self.tried = cost;
        meter.charge(ORDERING_WORK_PER_ENTRY * (self.problem.len() + self.problem.size()));
        let mut order: Vec<u32> = (0..self.problem.len() as u32).collect();
        order.order_by_key(|&job| (starts[job as usize], self.problem.durations[job as usize], job));
        Some(in_order(&self.problem, &JobList::new(order, machines), self.method))
    }

    /// Keeps the last move unless it costs more than `allowance`.
    fn settle(&mut self, allowance: f64, meter: &mut Meter) {
        let cost = self.penalty.measure(&self.problem, &mut self.layout);
        meter.charge(self.penalty.work);
        if cost <= self.cost + allowance {
            self.cost = cost;
            std::mem::swap(&mut self.culprits, &mut self.penalty.culprits);
            self.layout.commit();
        } else {
            self.layout.undo();
        }
    }
}
