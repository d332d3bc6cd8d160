//! A model in the making, and its links and orders.

use super::relations::Relations;
use super::symmetry::free_orders;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::cp::engine::{Engine, EngineBuilder, Lit, ProofLogger};
use crate::solve::problem::Problem;
use crate::solve::proof::{Hint, ProofLiteral, ProofLog, ScopeId};

/// What a choice says about a schedule.
#[derive(Clone, Copy)]
pub(super) enum ChoiceMeaning {
    Before(usize, usize),
    On(usize, usize),
}

/// Why a clause of the model holds.
pub(super) enum Justification {
    /// The jobs are too many for the group, so two of them do not overlap.
    ForbiddenSet(u32, Vec<usize>),
    /// The job runs on some machine.
    Machine(usize),
}

pub(super) struct ModelDraft<'a> {
    pub problem: &'a Problem,
    pub relations: Relations,
    pub builder: EngineBuilder,
    pub clauses: Vec<(Vec<Lit>, Justification)>,
    logger: Option<ProofLogger>,
    meanings: Vec<ChoiceMeaning>,
    /// The literal that a ends before b starts, for the pairs that have one.
    orders: hashbrown::HashMap<(u32, u32), Lit>,
    groups: u32,
}

impl<'a> ModelDraft<'a> {
    /// A draft with the earliest and the latest start of each job.
    pub(super) fn new(problem: &'a Problem, ranges: Vec<(Ticks, Ticks)>, log: Option<ProofLog>) -> Self {
        Self {
            problem,
            builder: EngineBuilder::new(ranges.iter().copied()),
            relations: Relations::new(problem, ranges),
            clauses: Vec::new(),
            logger: log.map(|log| ProofLogger::new(log, problem.len())),
            meanings: Vec::new(),
            orders: hashbrown::HashMap::new(),
            groups: 0,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.meanings.len() + self.clauses.len()
    }

    pub(super) fn choice(&mut self, meaning: ChoiceMeaning) -> Lit {
        let (about, literal) = match meaning {
            ChoiceMeaning::Before(a, b) => ([a, b], ProofLiteral::before(a, b)),
            ChoiceMeaning::On(job, machine) => ([job, job], ProofLiteral::on(job, machine)),
        };
        self.meanings.push(meaning);
        self.logger.iter_mut().for_each(|logger| logger.choices.push(literal));
        self.builder.choice(Some(about))
    }

    /// Numbers a group of jobs, and declares it if a proof is kept.
    pub(super) fn group(&mut self, declare: impl FnOnce(&mut ProofLog) -> ScopeId) -> u32 {
        if let Some(logger) = &mut self.logger {
            logger.scopes.push(declare(&mut logger.log));
        }
        self.groups += 1;
        self.groups - 1
    }

    /// The literal that `a` ends before `b` starts. It is made on first use.
    pub(super) fn before(&mut self, a: usize, b: usize) -> Lit {
        if let Some(&literal) = self.orders.get(&(a as u32, b as u32)) {
            return literal;
        }
        let (literal, durations) = (self.choice(ChoiceMeaning::Before(a, b)), &self.problem.durations);
        self.builder.separate(literal, a, durations[a], b);
        self.orders.insert((a as u32, b as u32), literal);
        if self.relations.disjoint.has(a, b) {
            self.builder.separate(!literal, b, durations[b], a);
            self.orders.insert((b as u32, a as u32), !literal);
        } else {
            self.builder.separate(!literal, b, 1 - durations[a], a);
        }
        literal
    }

    /// The literal that `a` ends before `b` starts if there is one, and otherwise one that never holds.
    pub(super) fn known_before(&self, a: usize, b: usize) -> Lit {
        self.orders.get(&(a as u32, b as u32)).copied().unwrap_or(Lit::FALSE)
    }

    pub(super) fn add_pairs(&mut self) {
        let problem = self.problem;
        for b in 0..problem.len() {
            for (a, lag) in problem.predecessors(b) {
                self.builder.separate(Lit::TRUE, a, problem.durations[a] + lag, b);
            }
            let mut rivals = self.relations.disjoint.row(b).to_vec();
            bits::subtract(&mut rivals, self.relations.apart.row(b));
            bits::members(&rivals).take_while(|&a| a < b).for_each(|a| _ = self.before(a, b));
        }
    }

    pub(super) fn add_symmetry(&mut self) {
        for order in free_orders(self.problem, &self.relations.disjoint) {
            self.builder.separate(Lit::TRUE, order.first, order.gap, order.second);
            if let Some(logger) = &mut self.logger {
                let declare = if order.is_mirror { ProofLog::mirror } else { ProofLog::twins };
                declare(&mut logger.log, order.first, order.second);
            }
        }
    }

    /// The engine, and the meaning of each of its choices.
    pub(super) fn finish(self) -> (Engine, Vec<ChoiceMeaning>) {
        let mut engine = Engine::new(self.builder, &self.problem.topological_order(), self.logger);
        for (mut literals, justification) in self.clauses {
            engine.add_clause(&mut literals, |logger, clause| match justification {
                Justification::ForbiddenSet(group, jobs) => {
                    logger.log.forbidden_set(clause, logger.scopes[group as usize], jobs)
                }
                Justification::Machine(job) => logger.log.derive(clause, [Hint::Machines(job as u32)]),
            });
        }
        (engine, self.meanings)
    }
}
