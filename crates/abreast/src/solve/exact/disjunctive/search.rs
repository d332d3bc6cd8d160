//! The loop of the search: propagate, then learn from a clash or decide an order, and restart now and then.

use super::arcs::{Arc, Arcs};
use super::choices::Choices;
use super::clauses::Clauses;
use super::learn::{Lesson, Record};
use super::trail::{Cause, Claim, Clash, Trail};
use crate::solve::exact::engine::Answer;
use crate::solve::meter::Meter;

const CLASHES_PER_RESTART: u64 = 100;

/// The clauses are halved at this count, which then grows, so that the search always ends. Tests reach it early.
const FIRST_CLAUSES: usize = if cfg!(test) { 50 } else { 4000 };
const MORE_CLAUSES: usize = 100;

/// The steps between two looks at the meter. A loop of orders only shows when it has pushed a start past its deadline.
const STEPS: usize = 10_000;

pub(super) struct Search {
    pub trail: Trail,
    arcs: Arcs,
    clauses: Clauses,
    choices: Choices,
    lesson: Lesson,
    /// The number of steps whose conclusions have been drawn.
    propagated: usize,
    /// The starts of the best schedule.
    guide: Vec<i32>,
    restarts: u64,
    most_clauses: usize,
    is_impossible: bool,
}

impl Search {
    pub(super) fn new(trail: Trail, arcs: &[Arc], choices: Choices) -> Self {
        Self {
            arcs: Arcs::new(arcs, trail.sides()),
            clauses: Clauses::new(&trail),
            is_impossible: (0..trail.sides() as u32 / 2).any(|variable| trail.width(variable) < 0),
            trail,
            choices,
            lesson: Lesson::default(),
            propagated: 0,
            guide: Vec::new(),
            restarts: 0,
            most_clauses: FIRST_CLAUSES,
        }
    }

    pub(super) fn require(&mut self, fact: Claim) {
        self.rewind(0);
        self.is_impossible = self.is_impossible || self.trail.set(fact, Cause::Given).is_err();
    }

    /// Has the search try the orders of these starts first, on every other restart.
    pub(super) fn follow(&mut self, starts: Vec<i32>) {
        self.guide = starts;
    }

    /// After `Found`, the earliest starts on the trail are a schedule.
    pub(super) fn run(&mut self, meter: &mut Meter) -> Answer<()> {
        while !self.is_impossible {
            if meter.should_pause() {
                return Answer::Paused;
            }
            if let Err(clash) = self.propagate(meter) {
                self.learn(clash, meter);
            } else if self.propagated < self.trail.steps.len() {
                continue;
            } else if self.choices.clashes / CLASHES_PER_RESTART > self.restarts {
                self.restarts += 1;
                self.rewind(0);
            } else if self.trail.level() == 0 && self.clauses.len() > self.most_clauses {
                meter.charge(300 * self.clauses.len());
                self.clauses.halve(&self.trail, self.choices.clashes);
                self.most_clauses += MORE_CLAUSES;
            } else {
                meter.charge(100 + 2 * self.choices.len());
                let guide = Some(&self.guide[..]).filter(|guide| !guide.is_empty() && self.restarts.is_multiple_of(2));
                let Some(claim) = self.choices.decide(&self.trail, guide) else { return Answer::Found(()) };
                self.trail.open_level();
                assert!(self.trail.set(claim, Cause::Given).is_ok(), "the choice was not open");
            }
        }
        Answer::Impossible
    }

    #[cfg(test)]
    pub(super) fn latest_clause(&self) -> &[Claim] {
        &self.lesson.claims
    }

    fn propagate(&mut self, meter: &mut Meter) -> Result<(), Clash> {
        for _ in 0..STEPS {
            let Some(&step) = self.trail.steps.get(self.propagated) else { break };
            self.propagated += 1;
            meter.charge(40 + 3 * self.clauses.propagate(&step, &mut self.trail)?);
            if self.trail.floor(step.claim.side) == step.claim.floor {
                meter.charge(3 * self.arcs.propagate(step.claim.side, &mut self.trail)?);
            }
        }
        Ok(())
    }

    fn rewind(&mut self, level: u32) {
        self.trail.rewind(level, |at, claim| self.choices.note_undone(at, claim));
        self.propagated = self.propagated.min(self.trail.steps.len());
    }

    fn learn(&mut self, clash: Clash, meter: &mut Meter) {
        if self.trail.level() == 0 {
            self.is_impossible = true;
            return;
        }
        self.lesson.learn(&Record { trail: &self.trail, arcs: &self.arcs, clauses: &self.clauses }, clash);
        meter.charge(500 + 12 * self.lesson.work);
        self.choices.note_clash(&self.trail, &self.lesson.sides);
        let now = self.choices.clashes;
        self.lesson.clauses.iter().for_each(|&clause| self.clauses.mark_used(clause, now));
        self.rewind(self.lesson.level);
        let cause = match &self.lesson.claims[..] {
            [_] => Cause::Given,
            claims => Cause::Clause(self.clauses.add(claims.into(), self.lesson.levels, now)),
        };
        assert!(self.trail.set(self.lesson.claims[0], cause).is_ok(), "the learnt clause is false");
    }
}
