//! Writes what the engine learns to a proof's log. A reason is only written once a nogood rests on it.

use super::learn::{ImplicationGraph, Inference, Nogood};
use super::trail::{Conflict, Lit, ProofRule, Reason};
use crate::solve::proof::{Hint, ProofLiteral, ProofLog, ScopeId};

pub(crate) struct ProofLogger {
    pub log: ProofLog,
    /// What each choice stands for.
    pub choices: Vec<ProofLiteral>,
    /// The scope of each group of jobs.
    pub scopes: Vec<ScopeId>,
    starts: usize,
    /// The number of entries of level 0 that are written.
    facts: usize,
    hints: Vec<Hint>,
}

fn job_of(view: u32) -> u32 {
    view / 2 - 1
}

impl ProofLogger {
    /// A logger for an engine with this many starts.
    pub(crate) fn new(log: ProofLog, starts: usize) -> Self {
        Self { log, choices: Vec::new(), scopes: Vec::new(), starts, facts: 0, hints: Vec::new() }
    }

    /// A clause in the proof's words. Literals about the constant must be false, and are left out.
    pub(crate) fn clause_of(&self, literals: impl IntoIterator<Item = Lit>) -> Vec<ProofLiteral> {
        let stated = |literal: Lit| {
            let is_even = literal.view.is_multiple_of(2);
            let even = match literal.variable().checked_sub(1)? {
                job if job < self.starts => {
                    ProofLiteral::starts_from(job, if is_even { literal } else { !literal }.bound)
                }
                later => self.choices[later - self.starts],
            };
            Some(if is_even { even } else { !even })
        };
        literals.into_iter().filter_map(stated).collect()
    }

    /// Writes the entries of level 0 that are new.
    pub(super) fn write_facts(&mut self, graph: &ImplicationGraph<'_>) {
        while let Some(entry) = graph.trail.entries.get(self.facts).filter(|entry| entry.level == 0) {
            if let Some(hint) = self.hint(graph, graph.inference(entry.literal, self.facts)) {
                self.log.derive(&self.clause_of([entry.literal]), [hint]);
            }
            self.facts += 1;
        }
    }

    /// Writes a learnt clause, and gives its step.
    pub(super) fn write_nogood(&mut self, graph: &ImplicationGraph<'_>, nogood: &Nogood) -> u32 {
        self.write_facts(graph);
        for &inference in nogood.inferences.iter().rev() {
            let hint = self.hint(graph, inference);
            self.hints.extend(hint);
        }
        let clause = self.clause_of(nogood.literals.iter().copied());
        self.log.derive(&clause, self.hints.drain(..))
    }

    /// Writes the empty clause, from a conflict that rests on no decision.
    pub(super) fn write_end(&mut self, graph: &ImplicationGraph<'_>, (literal, reason): Conflict) {
        self.write_facts(graph);
        let hint = self.hint(graph, Inference { literal, reason, at: graph.trail.entries.len() });
        self.log.derive(&[], hint);
    }

    #[inline]
    fn hint(&mut self, graph: &ImplicationGraph<'_>, inference: Inference) -> Option<Hint> {
        match inference.reason {
            Reason::Given => None,
            Reason::Push(arc) | Reason::Blocked(arc) => {
                let arc = graph.arcs.get(arc);
                Some(Hint::Pair(job_of(arc.source), job_of(arc.target)))
            }
            Reason::Clause(clause) => Some(Hint::Step(graph.clauses.info(clause).id)),
            Reason::Propagator(reason) => Some(self.write_reason(graph, inference, reason)),
        }
    }

    fn write_reason(&mut self, graph: &ImplicationGraph<'_>, inference: Inference, reason: u32) -> Hint {
        let (reason, premises) = graph.trail.reason(reason);
        let slide = if reason.sliding > 0 { inference.literal.bound - reason.bound } else { 0 };
        let mut literals = vec![Lit { bound: reason.bound + slide, ..inference.literal }];
        graph.all_premises(inference, |premise| {
            let is_known = premise.variable() <= self.starts && graph.trail.is_fact(premise);
            literals.extend((!is_known).then_some(!premise));
            true
        });
        let clause = self.clause_of(literals);
        let shift = if inference.literal.view.is_multiple_of(2) { slide } else { -slide };
        Hint::Step(match reason.rule {
            ProofRule::Window { group, from, to } => {
                self.log.window(&clause, self.scopes[group as usize], from + shift, to + shift)
            }
            ProofRule::Stretch { group, from, to } => self.log.stretch(&clause, self.scopes[group as usize], from, to),
            ProofRule::Loop => {
                self.log.cycle(&clause, premises.iter().step_by(2).map(|start| job_of(start.view) as usize))
            }
            ProofRule::Slots { job } => return Hint::Machines(job),
        })
    }
}
