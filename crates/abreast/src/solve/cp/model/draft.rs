//! A model in the making, and its links and orders.

use super::relations::Relations;
use super::symmetry::free_orders;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::cp::engine::{Branching, Builder, Claim, Engine, Journal};
use crate::solve::problem::Problem;
use crate::solve::proof::{Hint, Literal, Log, Scope};

/// What a choice says about a schedule.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Before(usize, usize),
    On(usize, usize),
}

/// Why a clause of the model holds.
pub(super) enum Ground {
    /// The jobs are too many for the group, so two of them do not overlap.
    Crowd(u32, Vec<usize>),
    /// The job runs on some machine.
    Machine(usize),
}

pub(super) struct Draft<'a> {
    pub problem: &'a Problem,
    pub relations: Relations,
    pub builder: Builder,
    pub clauses: Vec<(Vec<Claim>, Ground)>,
    pub branching: Branching,
    journal: Option<Journal>,
    meanings: Vec<Meaning>,
    /// The claim that a ends before b starts, for the pairs that have one.
    orders: hashbrown::HashMap<(u32, u32), Claim>,
    groups: u32,
}

impl<'a> Draft<'a> {
    /// A draft with the earliest and the latest start of each job.
    pub(super) fn new(problem: &'a Problem, ranges: Vec<(Ticks, Ticks)>, log: Option<Log>) -> Self {
        Self {
            problem,
            builder: Builder::new(ranges.iter().copied()),
            relations: Relations::new(problem, ranges),
            clauses: Vec::new(),
            branching: Branching::Orders,
            journal: log.map(|log| Journal::new(log, problem.len())),
            meanings: Vec::new(),
            orders: hashbrown::HashMap::new(),
            groups: 0,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.meanings.len() + self.clauses.len()
    }

    pub(super) fn choice(&mut self, meaning: Meaning) -> Claim {
        let (about, literal) = match meaning {
            Meaning::Before(a, b) => ([a, b], Literal::before(a, b)),
            Meaning::On(job, machine) => ([job, job], Literal::on(job, machine)),
        };
        self.meanings.push(meaning);
        self.journal.iter_mut().for_each(|journal| journal.choices.push(literal));
        self.builder.choice(Some(about))
    }

    /// Numbers a group of jobs, and declares it if a proof is kept.
    pub(super) fn group(&mut self, declare: impl FnOnce(&mut Log) -> Scope) -> u32 {
        if let Some(journal) = &mut self.journal {
            journal.scopes.push(declare(&mut journal.log));
        }
        self.groups += 1;
        self.groups - 1
    }

    /// The claim that `a` ends before `b` starts. It is made on first use.
    pub(super) fn before(&mut self, a: usize, b: usize) -> Claim {
        if let Some(&claim) = self.orders.get(&(a as u32, b as u32)) {
            return claim;
        }
        let (claim, durations) = (self.choice(Meaning::Before(a, b)), &self.problem.durations);
        self.builder.separate(claim, a, durations[a], b);
        self.orders.insert((a as u32, b as u32), claim);
        if self.relations.conflicts.has(a, b) {
            self.builder.separate(!claim, b, durations[b], a);
            self.orders.insert((b as u32, a as u32), !claim);
        } else {
            self.builder.separate(!claim, b, 1 - durations[a], a);
        }
        claim
    }

    /// The claim that `a` ends before `b` starts if there is one, and otherwise one that never holds.
    pub(super) fn known_before(&self, a: usize, b: usize) -> Claim {
        self.orders.get(&(a as u32, b as u32)).copied().unwrap_or(Claim::FALSE)
    }

    pub(super) fn add_pairs(&mut self) {
        let problem = self.problem;
        for b in 0..problem.len() {
            for (a, lag) in problem.predecessors(b) {
                self.builder.separate(Claim::TRUE, a, problem.durations[a] + lag, b);
            }
            let mut rivals = self.relations.conflicts.row(b).to_vec();
            bits::subtract(&mut rivals, self.relations.apart.row(b));
            bits::members(&rivals).take_while(|&a| a < b).for_each(|a| _ = self.before(a, b));
        }
    }

    pub(super) fn add_symmetry(&mut self) {
        for order in free_orders(self.problem, &self.relations.conflicts) {
            self.builder.separate(Claim::TRUE, order.first, order.gap, order.second);
            if let Some(journal) = &mut self.journal {
                let declare = if order.is_mirror { Log::mirror } else { Log::twins };
                declare(&mut journal.log, order.first, order.second);
            }
        }
    }

    /// The engine, and the meaning of each of its choices.
    pub(super) fn finish(self) -> (Engine, Vec<Meaning>) {
        let mut engine = Engine::new(self.builder, &self.problem.topological_order(), self.branching, self.journal);
        for (mut claims, ground) in self.clauses {
            engine.any_of(&mut claims, |journal, clause| match ground {
                Ground::Crowd(group, jobs) => journal.log.crowd(clause, journal.scopes[group as usize], jobs),
                Ground::Machine(job) => journal.log.derive(clause, [Hint::Machines(job as u32)]),
            });
        }
        (engine, self.meanings)
    }
}
