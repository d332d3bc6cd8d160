//! The clause-learning engine, with claims about starts made up as they are needed (lazy clause generation: Ohrimenko,
//! Stuckey and Codish, 2009).
//!
//! It knows starts, yes-or-no choices, arcs between starts, clauses and propagators, and nothing of jobs. The loop:
//! propagate, then learn from a clash or decide something, and restart now and then.

mod agenda;
mod arcs;
mod build;
mod clauses;
pub(crate) mod faults;
mod grid;
mod journal;
mod learn;
mod orders;
mod points;
mod trail;

pub(crate) use agenda::Propagator;
pub(crate) use build::{Branching, Builder};
pub(crate) use journal::Journal;
pub(crate) use trail::{Claim, Clash, LATEST_TIME, Trail, Why};

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::proof::{Literal, Log};
use agenda::Agenda;
use arcs::Arcs;
use clauses::{Clauses, Label};
use learn::{Lesson, Record};
use orders::Orders;
use points::Points;
use trail::Cause;

// The work that is charged. A visit is to a watch or an arc, and a premise is one that conflict analysis looks at.
const WORK_PER_ENTRY: usize = 35;
const WORK_PER_VISIT: usize = 3;
const WORK_PER_DECISION: usize = 50;
const WORK_PER_CONFLICT: usize = 500;
const WORK_PER_PREMISE: usize = 15;
const REDUCTION_WORK_PER_LITERAL: usize = 10;

/// The clashes between two restarts: at first, and how many more per square root of all clashes so far.
const FIRST_RESTART: u64 = 150;
const RESTART_GROWTH: u64 = 3;

/// The learnt clauses are halved at this count, which then grows, so that the search always ends. Tests reach it early.
const FIRST_CLAUSES: usize = if cfg!(test) { 50 } else { 4000 };
const MORE_CLAUSES: usize = 300;

/// The steps between two looks at the meter.
const STEPS: usize = 2000;

pub(crate) enum Answer<T> {
    Found(T),
    Impossible,
    Paused,
}

pub(crate) struct Engine {
    trail: Trail,
    arcs: Arcs,
    clauses: Clauses,
    agenda: Agenda,
    orders: Orders,
    points: Option<Points>,
    lesson: Lesson,
    journal: Option<Journal>,
    /// The starts are the variables from 1 up to this, and the choices follow.
    first_choice: usize,
    /// Whether the earliest starts may break a rule even when all choices are made.
    fixes_starts: bool,
    /// The number of steps whose conclusions have been drawn.
    propagated: usize,
    /// For each variable, a value within the range that it last had, and its value in the best schedule.
    phases: Vec<Ticks>,
    guide: Vec<Ticks>,
    clashes: u64,
    restarts: u64,
    next_restart: u64,
    most_clauses: usize,
    /// The meter's count at the last clash.
    spent: u64,
    is_impossible: bool,
}

impl Engine {
    /// `order` has each start behind those that it must follow, so that one pass settles the ranges.
    pub(crate) fn new(builder: Builder, order: &[u32], branching: Branching, journal: Option<Journal>) -> Self {
        let Builder { trail, arcs, agenda, choices, fixes_starts } = builder;
        let (variables, arcs) = (trail.sides() / 2, Arcs::new(&arcs, trail.sides()));
        let first_choice = variables - choices.len();
        let mut engine = Self {
            is_impossible: false,
            clauses: Clauses::new(&trail),
            orders: Orders::new(first_choice, choices),
            points: (branching == Branching::Points).then(|| Points::new(&trail)),
            phases: (0..variables as u32).map(|variable| trail.lower_bound(2 * variable)).collect(),
            trail,
            arcs,
            agenda,
            lesson: Lesson::new(journal.is_some()),
            journal,
            first_choice,
            fixes_starts,
            propagated: 0,
            guide: Vec::new(),
            clashes: 0,
            restarts: 0,
            next_restart: FIRST_RESTART,
            most_clauses: FIRST_CLAUSES,
            spent: 0,
        };
        if (0..first_choice).any(|variable| engine.trail.width(variable) < 0) {
            engine.require(Claim::FALSE);
        }
        let forward = order.iter().map(|&job| Builder::side(job as usize));
        for side in forward.clone().chain(forward.rev().map(|side| side + 1)) {
            if !engine.is_impossible
                && let Err(clash) = engine.arcs.propagate(side, 0, &mut engine.trail)
            {
                engine.refute(clash);
            }
        }
        engine
    }

    /// Undoes all decisions, and adds a clause that is never forgotten. If a proof is kept, `justify` writes its step.
    pub(crate) fn any_of(&mut self, claims: &mut [Claim], justify: impl FnOnce(&mut Journal, &[Literal]) -> u32) {
        if !self.is_impossible {
            self.rewind(0);
            let id = match &mut self.journal {
                Some(journal) if !claims.iter().any(|&claim| self.trail.holds(claim)) => {
                    justify(journal, &journal.literals(claims.iter().copied()))
                }
                _ => 0,
            };
            if let Err(clash) = self.clauses.state(claims, Label { levels: 0, used: 0, id }, &mut self.trail) {
                self.refute(clash);
            }
        }
    }

    /// Undoes all decisions, and narrows a variable's range.
    pub(crate) fn require(&mut self, fact: Claim) {
        if !self.is_impossible {
            self.rewind(0);
            if let Err(clash) = self.trail.set(fact, Cause::Given) {
                self.refute(clash);
            }
        }
    }

    /// Has the search try these values first, on every other restart. There is one for each variable.
    pub(crate) fn follow(&mut self, values: Vec<Ticks>) {
        self.phases.clone_from(&values);
        self.guide = values;
    }

    /// After `Found`, the lower bounds on the trail are a solution, until the next change.
    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    /// After `Impossible`, the log ends with the empty clause.
    pub(crate) fn take_log(&mut self) -> Option<Log> {
        self.journal.take().map(|journal| journal.log)
    }

    pub(crate) fn branches_on_starts(&self) -> bool {
        self.points.is_some()
    }

    /// The clause that was learnt last.
    #[cfg(test)]
    pub(crate) fn latest_clause(&self) -> &[Claim] {
        &self.lesson.claims
    }

    pub(crate) fn search(&mut self, meter: &mut Meter) -> Answer<()> {
        self.spent = meter.spent();
        while !self.is_impossible {
            if meter.should_pause() {
                return Answer::Paused;
            }
            if let Err(clash) = self.propagate(meter) {
                self.learn(clash, meter);
            } else if self.propagated < self.trail.steps.len() {
                continue;
            } else if self.clashes >= self.next_restart {
                self.restarts += 1;
                self.next_restart = self.clashes + FIRST_RESTART + RESTART_GROWTH * self.clashes.isqrt();
                self.rewind(0);
                self.agenda.note_restart();
            } else if self.trail.level() == 0 && self.clauses.learnt() > self.most_clauses {
                meter.charge(REDUCTION_WORK_PER_LITERAL * self.clauses.size());
                if let Some(journal) = &mut self.journal {
                    journal.write_facts(&Record { trail: &self.trail, arcs: &self.arcs, clauses: &self.clauses });
                }
                self.clauses.halve(&mut self.trail, self.clashes);
                self.most_clauses += MORE_CLAUSES;
            } else {
                let Some(claim) = self.decide(meter) else { return Answer::Found(()) };
                self.trail.open_level();
                assert!(self.trail.set(claim, Cause::Given).is_ok(), "the choice was not open");
            }
        }
        Answer::Impossible
    }

    fn propagate(&mut self, meter: &mut Meter) -> Result<(), Clash> {
        for _ in 0..STEPS {
            let Some(&step) = self.trail.steps.get(self.propagated) else {
                return self.agenda.propagate(&mut self.trail, meter);
            };
            self.propagated += 1;
            self.agenda.note_step(step.claim);
            meter.charge(WORK_PER_ENTRY + WORK_PER_VISIT * self.clauses.propagate(&step, &mut self.trail)?);
            if self.trail.lower_bound(step.claim.side) == step.claim.lower_bound {
                self.arcs.check_for_loop(&step, &mut self.trail)?;
                meter.charge(WORK_PER_VISIT * self.arcs.propagate(step.claim.side, step.pushes, &mut self.trail)?);
            }
        }
        if self.propagated < self.trail.steps.len() { Ok(()) } else { self.agenda.propagate(&mut self.trail, meter) }
    }

    fn decide(&mut self, meter: &mut Meter) -> Option<Claim> {
        let (active, work) = self.points.as_ref().map_or((None, 0), |points| points.decide(&self.trail));
        meter.charge(WORK_PER_DECISION + work);
        let claim = match active {
            Some(claim) => claim,
            None if self.points.is_some() && self.earliest().is_some() => return self.earliest(),
            None => {
                let (choice, work) = self.orders.decide(&self.trail);
                meter.charge(work);
                let Some(choice) = choice else { return self.earliest() };
                Claim::new(2 * choice as u32, 1)
            }
        };
        let is_guided = !self.guide.is_empty() && self.restarts.is_multiple_of(2);
        let values = if is_guided { &self.guide } else { &self.phases };
        Some(if values[claim.variable()] >= claim.lower_bound { claim } else { !claim })
    }

    /// The claim that the earliest open start is as early as it can be.
    fn earliest(&self) -> Option<Claim> {
        let open = (1..self.first_choice).filter(|&start| self.fixes_starts && self.trail.width(start) > 0);
        let side = open
            .map(|start| 2 * start as u32)
            .min_by_key(|&side| (self.trail.lower_bound(side), -self.trail.lower_bound(side + 1)))?;
        Some(!Claim::new(side, self.trail.lower_bound(side) + 1))
    }

    fn rewind(&mut self, level: u32) {
        self.trail.rewind(level, |at, claim| {
            self.orders.note_undone(at, claim);
            let phase = &mut self.phases[claim.variable()];
            *phase = if claim.side % 2 == 0 { claim.lower_bound.max(*phase) } else { (-claim.lower_bound).min(*phase) };
        });
        self.propagated = self.propagated.min(self.trail.steps.len());
    }

    fn refute(&mut self, clash: Clash) {
        if let Some(journal) = &mut self.journal {
            journal.write_end(&Record { trail: &self.trail, arcs: &self.arcs, clauses: &self.clauses }, clash);
        }
        self.is_impossible = true;
    }

    fn learn(&mut self, clash: Clash, meter: &mut Meter) {
        let record = Record { trail: &self.trail, arcs: &self.arcs, clauses: &self.clauses };
        let level = Lesson::level_of(&record, clash);
        if level == 0 {
            return self.refute(clash);
        }
        self.lesson.learn(&record, clash, level);
        let id = self.journal.as_mut().map_or(0, |journal| journal.write_lesson(&record, &self.lesson));
        meter.charge(WORK_PER_CONFLICT + WORK_PER_PREMISE * self.lesson.work);
        self.clashes += 1;
        match &mut self.points {
            Some(points) => points.note_clash(&self.lesson),
            None => self.orders.note_clash(&self.trail, &self.lesson),
        }
        let reasons = self.lesson.inferences.iter().filter_map(|inference| match inference.cause {
            Cause::Reason(reason) => Some(reason),
            Cause::Clause(clause) => {
                self.clauses.mark_used(clause, self.clashes);
                None
            }
            _ => None,
        });
        self.agenda.note_clash(reasons, meter.spent() - std::mem::replace(&mut self.spent, meter.spent()));
        self.rewind(self.lesson.level);
        let label = Label { levels: self.lesson.levels, used: self.clashes, id };
        let cause = match &self.lesson.claims[..] {
            [_] => Cause::Given,
            claims => Cause::Clause(self.clauses.add(claims, label)),
        };
        assert!(self.trail.set(self.lesson.claims[0], cause).is_ok(), "the learnt clause is false");
    }
}
