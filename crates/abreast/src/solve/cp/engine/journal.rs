//! Writes what the engine learns to a proof's log. A reason is only written once a lesson rests on it.

use super::learn::{Inference, Lesson, Record};
use super::trail::{Cause, Claim, Clash, Why};
use crate::solve::proof::{Hint, Literal, Log, Scope};

pub(crate) struct Journal {
    pub log: Log,
    /// What each choice stands for.
    pub choices: Vec<Literal>,
    /// The scope of each group of jobs.
    pub scopes: Vec<Scope>,
    starts: usize,
    /// The number of steps of level 0 that are written.
    facts: usize,
    hints: Vec<Hint>,
}

fn job_of(side: u32) -> u32 {
    side / 2 - 1
}

impl Journal {
    /// A journal for an engine with this many starts.
    pub(crate) fn new(log: Log, starts: usize) -> Self {
        Self { log, choices: Vec::new(), scopes: Vec::new(), starts, facts: 0, hints: Vec::new() }
    }

    /// A clause in the proof's words. Claims about the constant must be false, and are left out.
    pub(crate) fn literals(&self, claims: impl IntoIterator<Item = Claim>) -> Vec<Literal> {
        let literal = |claim: Claim| {
            let is_even = claim.side.is_multiple_of(2);
            let literal = match claim.variable().checked_sub(1)? {
                job if job < self.starts => Literal::starts_from(job, if is_even { claim } else { !claim }.lower_bound),
                later => self.choices[later - self.starts],
            };
            Some(if is_even { literal } else { !literal })
        };
        claims.into_iter().filter_map(literal).collect()
    }

    /// Writes the steps of level 0 that are new.
    pub(super) fn write_facts(&mut self, record: &Record<'_>) {
        while let Some(step) = record.trail.steps.get(self.facts).filter(|step| step.level == 0) {
            if let Some(hint) = self.hint(record, record.inference(step.claim, self.facts)) {
                self.log.derive(&self.literals([step.claim]), [hint]);
            }
            self.facts += 1;
        }
    }

    /// Writes a learnt clause, and gives its step.
    pub(super) fn write_lesson(&mut self, record: &Record<'_>, lesson: &Lesson) -> u32 {
        self.write_facts(record);
        for &inference in lesson.inferences.iter().rev() {
            let hint = self.hint(record, inference);
            self.hints.extend(hint);
        }
        let clause = self.literals(lesson.claims.iter().copied());
        self.log.derive(&clause, self.hints.drain(..))
    }

    /// Writes the empty clause, from a clash that rests on no decision.
    pub(super) fn write_end(&mut self, record: &Record<'_>, (claim, cause): Clash) {
        self.write_facts(record);
        let hint = self.hint(record, Inference { claim, cause, at: record.trail.steps.len() });
        self.log.derive(&[], hint);
    }

    #[inline]
    fn hint(&mut self, record: &Record<'_>, inference: Inference) -> Option<Hint> {
        match inference.cause {
            Cause::Given => None,
            Cause::Push(arc) | Cause::Blocked(arc) => {
                let arc = record.arcs.get(arc);
                Some(Hint::Pair(job_of(arc.source), job_of(arc.target)))
            }
            Cause::Clause(clause) => Some(Hint::Step(record.clauses.label(clause).id)),
            Cause::Reason(reason) => Some(self.write_reason(record, inference, reason)),
        }
    }

    fn write_reason(&mut self, record: &Record<'_>, inference: Inference, reason: u32) -> Hint {
        let (reason, premises) = record.trail.reason(reason);
        let slide = if reason.sliding > 0 { inference.claim.lower_bound - reason.lower_bound } else { 0 };
        let mut claims = vec![Claim { lower_bound: reason.lower_bound + slide, ..inference.claim }];
        record.all_premises(inference, |premise| {
            let is_known = premise.variable() <= self.starts && record.trail.is_fact(premise);
            claims.extend((!is_known).then_some(!premise));
            true
        });
        let clause = self.literals(claims);
        let shift = if inference.claim.side.is_multiple_of(2) { slide } else { -slide };
        Hint::Step(match reason.why {
            Why::Window { group, from, to } => {
                self.log.window(&clause, self.scopes[group as usize], from + shift, to + shift)
            }
            Why::Stretch { group, from, to } => self.log.stretch(&clause, self.scopes[group as usize], from, to),
            Why::Loop => self.log.cycle(&clause, premises.iter().step_by(2).map(|start| job_of(start.side) as usize)),
            Why::Slots { job } => return Hint::Machines(job),
        })
    }
}
