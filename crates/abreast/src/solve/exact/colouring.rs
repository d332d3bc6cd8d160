//! The exact search for unit jobs with no machine limit: a choice per job and time slot.
//!
//! Jobs that can always be added afterwards are left out, a clique takes the first slots, and the other slots come
//! into use one by one.

use std::cmp::Reverse;
use std::sync::Arc;

use super::METHOD;
use super::engine::{Answer, Engine, Lit};
use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Known, Method, Proof, Schedule};
use crate::solve::problem::{MATRIX_JOBS, Problem};

const MOST_CLAUSES: usize = 1_500_000;

/// The work of stating one clause, for deciding whether the model is worth building yet.
const CLAUSE_WORK: usize = 300;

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
    choices: Vec<Vec<Lit>>,
    left_out: Vec<(usize, Option<usize>)>,
}

impl Colouring {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), model: None, saved: 0 }
    }
}

/// The jobs that remain, and the others in the order of removal. Each of those has fewer conflicts than there are
/// slots, or comes with a job whose slot it can share.
fn reduce(graph: &Matrix, slots: usize, meter: &mut Meter) -> (Vec<u64>, Vec<(usize, Option<usize>)>) {
    let (mut kept, mut left_out) = (bits::full(graph.len()), Vec::new());
    loop {
        let before = left_out.len();
        for job in bits::members(&kept.clone()) {
            let (mut around, mut hosts) = (kept.clone(), kept.clone());
            bits::intersect(&mut around, graph.row(job));
            bits::remove(&mut hosts, job);
            let has_host = bits::members(&around).all(|other| {
                bits::intersect(&mut hosts, graph.row(other));
                bits::first(&hosts).is_some()
            });
            meter.charge(60 + 10 * graph.words());
            let host = bits::first(&hosts).filter(|_| has_host);
            if host.is_some() || bits::count(&around) < slots {
                bits::remove(&mut kept, job);
                left_out.push((job, host));
            }
        }
        if left_out.len() == before || meter.is_halted() {
            return (kept, left_out);
        }
    }
}

/// The kept jobs, each with as many conflicts with those before it as possible, and the size of the leading clique.
fn arrange(graph: &Matrix, kept: &[u64], known_clique: &[u32]) -> (Vec<usize>, usize) {
    let mut open: Vec<(usize, usize, usize)> =
        bits::members(kept).map(|job| (0, bits::count(graph.row(job)), job)).collect();
    let in_clique = |job: usize| known_clique.contains(&(job as u32));
    open.iter_mut().filter(|entry| in_clique(entry.2)).for_each(|entry| entry.1 += graph.len());
    let (mut order, mut clique) = (Vec::new(), 0);
    while let Some(at) = (0..open.len()).max_by_key(|&at| (open[at].0, open[at].1, Reverse(open[at].2))) {
        let (links, _, job) = open.swap_remove(at);
        clique += usize::from(links == order.len() && clique == order.len());
        order.push(job);
        open.iter_mut().for_each(|entry| entry.0 += usize::from(graph.has(job, entry.2)));
    }
    (order, clique)
}

impl Slots {
    fn new(graph: &Matrix, slots: usize, known: &Known, meter: &mut Meter) -> Option<Self> {
        let (kept, left_out) = reduce(graph, slots, meter);
        let certificate = &known.bound.certificate;
        let known_clique = if matches!(certificate, crate::model::Certificate::Clique { .. }) {
            certificate.jobs(graph.len())
        } else {
            Vec::new()
        };
        let (order, clique) = arrange(graph, &kept, &known_clique);
        let (mut engine, mut choices) = (Engine::new(), vec![Vec::new(); graph.len()]);
        // For each slot, whether a job so far is in it.
        let mut used = vec![Lit::FALSE; slots];
        for (at, &job) in order.iter().enumerate() {
            let is_barred = |slot: usize| {
                if at < clique { slot != at } else { slot > at || (slot < clique && graph.has(job, order[slot])) }
            };
            let own: Vec<Lit> =
                (0..slots).map(|slot| if is_barred(slot) { Lit::FALSE } else { engine.choice() }).collect();
            engine.any_of(&own);
            for other in bits::members(graph.row(job)) {
                let both = own
                    .iter()
                    .zip(&choices[other])
                    .filter(|(a, b): &(&Lit, &Lit)| **a != Lit::FALSE && **b != Lit::FALSE);
                both.for_each(|(&a, &b)| engine.any_of(&[!a, !b]));
            }
            for slot in (clique..slots.min(at + 1)).rev() {
                if slot > clique {
                    engine.any_of(&[!own[slot], used[slot - 1]]);
                }
                let now_used = engine.choice();
                engine.any_of(&[!now_used, used[slot], own[slot]]);
                used[slot] = now_used;
            }
            choices[job] = own;
            if !engine.settle(meter) {
                break;
            }
        }
        (!meter.is_halted()).then_some(Self { engine, slots, choices, left_out })
    }

    fn starts(&self, graph: &Matrix) -> Vec<Ticks> {
        let slot = |choices: &Vec<Lit>| {
            choices.iter().position(|&choice| self.engine.holds(choice)).map_or(-1, |slot| slot as Ticks)
        };
        let mut starts: Vec<Ticks> = self.choices.iter().map(slot).collect();
        for &(job, host) in self.left_out.iter().rev() {
            let is_free = |slot: &Ticks| bits::members(graph.row(job)).all(|other| starts[other] != *slot);
            starts[job] = host.map(|host| starts[host]).or_else(|| (0..).find(is_free)).unwrap_or(0);
        }
        starts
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
                Found { proof: Some(Proof { value: known.schedule.makespan, method: METHOD }), ..Found::finished() }
            }
            Answer::Found(()) => {
                let starts = model.starts(graph);
                let is_proper = |job: usize| {
                    starts[job] >= 0 && bits::members(graph.row(job)).all(|other| starts[other] != starts[job])
                };
                assert!((0..graph.len()).all(is_proper), "the engine's schedule breaks a rule");
                Found::schedule(Schedule::new(starts, &problem.durations, METHOD))
            }
        }
    }
}
