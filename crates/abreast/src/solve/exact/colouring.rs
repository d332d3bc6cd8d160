//! The exact search for unit jobs with no machine limit: a choice per job and time slot.
//!
//! A clique takes the first slots, and the other slots come into use one by one.

use std::sync::Arc;

use super::METHOD;
use super::engine::{Answer, Branching, Builder, Claim, Engine};
use super::kernel::Kernel;
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Known, Method, Proof, Schedule};
use crate::solve::problem::{MATRIX_JOBS, Problem};

const MOST_CLAUSES: usize = 1_500_000;

/// The work of stating one clause, for deciding whether the model is worth building yet.
const CLAUSE_WORK: usize = 100;

pub(crate) struct Colouring {
    problem: Arc<Problem>,
    model: Option<Slots>,
    /// Work set aside for building the next model. Saving up first keeps it from being built for every passing bound.
    saved: usize,
}

struct Slots {
    engine: Engine,
    slots: usize,
    /// Empty for the jobs that were left out.
    choices: Vec<Vec<Claim>>,
    kernel: Kernel,
}

impl Colouring {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), model: None, saved: 0 }
    }
}

impl Slots {
    fn new(graph: &Matrix, slots: usize, known: &Known, meter: &mut Meter) -> Option<Self> {
        let kernel = Kernel::new(graph, slots, known, meter);
        let (order, clique) = (&kernel.order, kernel.clique);
        let (mut builder, mut choices) = (Builder::new([]), vec![Vec::new(); graph.len()]);
        let mut clauses: Vec<Vec<Claim>> = Vec::new();
        // For each slot, whether a job so far is in it.
        let mut used = vec![Claim::FALSE; slots];
        for (at, &job) in order.iter().enumerate() {
            let is_barred = |slot: usize| {
                if at < clique { slot != at } else { slot > at || (slot < clique && graph.has(job, order[slot])) }
            };
            let own: Vec<Claim> =
                (0..slots).map(|slot| if is_barred(slot) { Claim::FALSE } else { builder.choice(None) }).collect();
            clauses.push(own.clone());
            for other in bits::members(graph.row(job)) {
                let both = own
                    .iter()
                    .zip(&choices[other])
                    .filter(|(a, b): &(&Claim, &Claim)| **a != Claim::FALSE && **b != Claim::FALSE);
                both.for_each(|(&a, &b)| clauses.push(vec![!a, !b]));
            }
            for slot in (clique..slots.min(at + 1)).rev() {
                if slot > clique {
                    clauses.push(vec![!own[slot], used[slot - 1]]);
                }
                let now_used = builder.choice(None);
                clauses.push(vec![!now_used, used[slot], own[slot]]);
                used[slot] = now_used;
            }
            choices[job] = own;
        }
        let mut engine = builder.finish(&[], Branching::Orders, None);
        for mut clause in clauses {
            engine.any_of(&mut clause, |_, _| 0);
            meter.charge(CLAUSE_WORK);
        }
        (!meter.is_halted()).then_some(Self { engine, slots, choices, kernel })
    }

    fn schedule(&self, problem: &Problem) -> Schedule {
        let slot = |&job: &usize| self.choices[job].iter().position(|&choice| self.engine.trail().holds(choice));
        self.kernel.complete(problem, self.kernel.order.iter().map_while(slot))
    }
}

impl Method for Colouring {
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        let (problem, slots) = (&*self.problem, known.schedule.makespan as usize - 1);
        if problem.len() > MATRIX_JOBS {
            return Found::finished();
        }
        let graph = problem.conflict_matrix();
        if self.model.as_ref().is_none_or(|model| model.slots != slots) {
            let clauses = slots * (0..graph.len()).map(|job| bits::count(graph.row(job))).sum::<usize>() / 2;
            let share = meter.left().min(u32::MAX.into()) as usize;
            self.saved += share;
            if clauses > MOST_CLAUSES || self.saved < clauses * CLAUSE_WORK / 4 {
                meter.charge(share);
                return Found { finished: clauses > 2 * MOST_CLAUSES, ..Found::default() };
            }
            (self.model, self.saved) = (Slots::new(graph, slots, known, meter), 0);
        }
        let Some(model) = &mut self.model else { return Found::default() };
        match model.engine.search(meter) {
            Answer::Paused => Found::default(),
            Answer::Impossible => {
                Found { proof: Some(Proof::new(known.schedule.makespan, METHOD)), ..Found::finished() }
            }
            Answer::Found(()) => Found::schedule(model.schedule(problem)),
        }
    }
}
