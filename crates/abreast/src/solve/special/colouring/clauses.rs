//! The exact search for unit jobs with no machine limit: a choice per job and time slot.
//!
//! A clique takes the first slots, and the other slots come into use one by one.

use std::sync::Arc;

use super::kernel::Kernel;
use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::cp::METHOD;
use crate::solve::cp::engine::{Answer, Branching, Builder, Claim, Engine, Journal};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::{MATRIX_JOBS, Problem, Schedule};
use crate::solve::proof::{Evidence, Hint, Literal, Log};

const MOST_CLAUSES: usize = 1_500_000;

/// The work of stating one clause, for deciding whether the model is worth building yet.
const WORK_PER_CLAUSE: usize = 100;

/// A proof has no word for "some job so far is in this slot", so under one those jobs are listed. Such clauses grow long,
/// and only this many jobs after the clique get them.
const ORDERED_JOBS: usize = 40;

/// Why a clause of the model holds, for a proof.
#[derive(Clone, Copy)]
enum Ground {
    /// The job at this place of the order has a slot, and not that of a job of the clique that it conflicts with.
    SomeSlot(usize),
    Hint(Hint),
    None,
}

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
    fn new(graph: &Matrix, slots: usize, known: &Incumbent, meter: &mut Meter) -> Option<Self> {
        let kernel = Kernel::new(graph, slots, known, meter);
        let (order, clique) = (&kernel.order, kernel.clique);
        let (mut builder, mut choices) = (Builder::new([]), vec![Vec::<Claim>::new(); graph.len()]);
        let mut journal = meter.ledger().map(|ledger| Journal::new(Log::new(ledger), 0));
        journal.iter_mut().for_each(|journal| journal.log.pin(order.iter().copied()));
        let mut clauses: Vec<(Vec<Claim>, Ground)> = Vec::new();
        // For each slot, whether a job so far is in it.
        let mut used = vec![Claim::FALSE; slots];
        for (at, &job) in order.iter().enumerate() {
            let is_barred = |slot: usize| {
                if at < clique { slot != at } else { slot > at || (slot < clique && graph.has(job, order[slot])) }
            };
            let choice = |slot: usize| {
                if is_barred(slot) {
                    return Claim::FALSE;
                }
                journal.iter_mut().for_each(|journal| journal.choices.push(Literal::starts_at(job, slot as Ticks)));
                builder.choice(None)
            };
            let own: Vec<Claim> = (0..slots).map(choice).collect();
            clauses.push((own.clone(), Ground::SomeSlot(at)));
            for other in bits::members(graph.row(job)) {
                let both = own.iter().zip(&choices[other]).filter(|&(&a, &b)| a != Claim::FALSE && b != Claim::FALSE);
                let hint = Hint::Pair(job as u32, other as u32);
                clauses.extend(both.map(|(&a, &b)| (vec![!a, !b], Ground::Hint(hint))));
            }
            for slot in (clique..slots.min(at + 1)).rev() {
                if journal.is_none() {
                    if slot > clique {
                        clauses.push((vec![!own[slot], used[slot - 1]], Ground::None));
                    }
                    let now_used = builder.choice(None);
                    clauses.push((vec![!now_used, used[slot], own[slot]], Ground::None));
                    used[slot] = now_used;
                } else if slot > clique && at < clique + ORDERED_JOBS {
                    let earlier = order[..at].iter().map(|&other| choices[other][slot - 1]);
                    clauses.push((earlier.chain([!own[slot]]).collect(), Ground::Hint(Hint::Pinned(job as u32))));
                }
            }
            choices[job] = own;
        }
        let mut engine = Engine::new(builder, &[], Branching::Orders, journal);
        for (mut claims, ground) in clauses {
            engine.any_of(&mut claims, |journal, clause| match ground {
                Ground::SomeSlot(at) => {
                    let leaders = order[..at.min(clique)].iter();
                    journal.log.derive(clause, leaders.map(|&leader| Hint::Pair(leader as u32, order[at] as u32)))
                }
                Ground::Hint(hint) => journal.log.derive(clause, [hint]),
                Ground::None => unreachable!("a proof has no word for the slots in use"),
            });
            meter.charge(WORK_PER_CLAUSE);
        }
        (!meter.is_halted()).then_some(Self { engine, slots, choices, kernel })
    }

    fn schedule(&self, problem: &Problem) -> Schedule {
        let slot = |&job: &usize| self.choices[job].iter().position(|&choice| self.engine.trail().holds(choice));
        self.kernel.complete(problem, self.kernel.order.iter().map_while(slot))
    }
}

impl Method for Colouring {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, slots) = (&*self.problem, known.schedule.makespan as usize - 1);
        if problem.len() > MATRIX_JOBS {
            return Found::finished();
        }
        let graph = problem.conflict_matrix();
        if self.model.as_ref().is_none_or(|model| model.slots != slots) {
            let clauses = slots * (0..graph.len()).map(|job| bits::count(graph.row(job))).sum::<usize>() / 2;
            let share = meter.left().min(u32::MAX.into()) as usize;
            self.saved += share;
            if clauses > MOST_CLAUSES || self.saved < clauses * WORK_PER_CLAUSE / 4 {
                meter.charge(share);
                return Found { finished: clauses > 2 * MOST_CLAUSES, ..Found::default() };
            }
            (self.model, self.saved) = (Slots::new(graph, slots, known, meter), 0);
        }
        let Some(model) = &mut self.model else { return Found::default() };
        match model.engine.search(meter) {
            Answer::Paused => Found::default(),
            Answer::Impossible => {
                let evidence = Evidence::from_log(model.engine.take_log(), problem, slots as Ticks);
                let proof = Some(Proof { value: known.schedule.makespan, method: METHOD, evidence });
                Found { proof, ..Found::finished() }
            }
            Answer::Found(()) => Found::schedule(model.schedule(problem)),
        }
    }
}
