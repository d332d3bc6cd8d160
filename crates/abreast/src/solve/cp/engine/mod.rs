//! The clause-learning engine, which makes up literals about starts as it needs them (lazy clause generation:
//! Ohrimenko, Stuckey and Codish, 2009). Its worst case is exponential, but does not follow the size of the times.
//!
//! It knows integer starts, Boolean variables called *choices*, arcs between starts, clauses and propagators, and
//! nothing of jobs. It propagates, then learns a nogood from a conflict or opens a decision level, and restarts now and
//! then. A conflict here is always a failure of propagation. All times must lie within [`LATEST_TIME`].

mod arcs;
mod build;
mod clauses;
pub(crate) mod faults;
mod grid;
mod learn;
mod logger;
mod lrb;
mod queue;
mod trail;
mod vsids;

pub(crate) use build::EngineBuilder;
pub(crate) use logger::ProofLogger;
pub(crate) use queue::Propagator;
pub(crate) use trail::{Conflict, LATEST_TIME, Lit, ProofRule, Trail};

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::proof::{ProofLiteral, ProofLog};
use arcs::Arcs;
use clauses::{ClauseInfo, Clauses};
use learn::{ImplicationGraph, Nogood};
use lrb::Lrb;
use queue::PropagatorQueue;
use trail::Reason;
use vsids::Vsids;

// The work that is charged. A visit is to a watch or an arc, and a premise is one that conflict analysis looks at.
const WORK_PER_ENTRY: usize = 35;
const WORK_PER_VISIT: usize = 3;
const WORK_PER_DECISION: usize = 50;
const WORK_PER_CONFLICT: usize = 500;
const WORK_PER_PREMISE: usize = 15;
const REDUCTION_WORK_PER_LITERAL: usize = 10;

/// The conflicts between two restarts: at first, and how many more per square root of all conflicts so far.
const FIRST_RESTART: u64 = 150;
const RESTART_GROWTH: u64 = 3;

/// The learnt clauses are halved at this count, which then grows, so that the search always ends. Tests reach it early.
const FIRST_CLAUSES: usize = if cfg!(test) { 50 } else { 4000 };
const MORE_CLAUSES: usize = 300;

/// The trail entries between two looks at the meter.
const ENTRIES_PER_POLL: usize = 2000;

pub(crate) enum Answer<T> {
    Found(T),
    Impossible,
    Paused,
}

pub(crate) struct Engine {
    trail: Trail,
    arcs: Arcs,
    clauses: Clauses,
    queue: PropagatorQueue,
    lrb: Lrb,
    /// It is there if the earliest starts may break a rule even when all choices are made.
    vsids: Option<Vsids>,
    nogood: Nogood,
    logger: Option<ProofLogger>,
    /// The starts are the variables from 1 up to this, and the choices follow.
    first_choice: usize,
    /// The number of trail entries whose conclusions have been drawn.
    propagated: usize,
    /// For each variable, its saved phase, which is a value within the range that it last had, and its best value.
    phases: Vec<Ticks>,
    solution_phases: Vec<Ticks>,
    conflicts: u64,
    restarts: u64,
    next_restart: u64,
    most_clauses: usize,
    /// The meter's count at the last conflict.
    spent: u64,
    is_impossible: bool,
}

impl Engine {
    /// `order` has each start behind those that it must follow, so that one pass settles the ranges.
    pub(crate) fn new(builder: EngineBuilder, order: &[u32], logger: Option<ProofLogger>) -> Self {
        let EngineBuilder { trail, arcs, queue, choices, fixes_starts } = builder;
        let (variables, arcs) = (trail.views() / 2, Arcs::new(&arcs, trail.views()));
        let first_choice = variables - choices.len();
        let mut engine = Self {
            is_impossible: false,
            clauses: Clauses::new(&trail),
            lrb: Lrb::new(first_choice, choices),
            vsids: fixes_starts.then(|| Vsids::new(&trail)),
            phases: (0..variables as u32).map(|variable| trail.lower_bound(2 * variable)).collect(),
            trail,
            arcs,
            queue,
            nogood: Nogood::new(logger.is_some()),
            logger,
            first_choice,
            propagated: 0,
            solution_phases: Vec::new(),
            conflicts: 0,
            restarts: 0,
            next_restart: FIRST_RESTART,
            most_clauses: FIRST_CLAUSES,
            spent: 0,
        };
        if (0..first_choice).any(|variable| engine.trail.width(variable) < 0) {
            engine.require(Lit::FALSE);
        }
        let forward = order.iter().map(|&job| EngineBuilder::view(job as usize));
        for view in forward.clone().chain(forward.rev().map(|view| view + 1)) {
            if !engine.is_impossible
                && let Err(conflict) = engine.arcs.propagate(view, 0, &mut engine.trail)
            {
                engine.refute(conflict);
            }
        }
        engine
    }

    /// Undoes all decisions, and adds a clause that is never forgotten. If a proof is kept, `justify` writes its step.
    pub(crate) fn add_clause(
        &mut self,
        literals: &mut [Lit],
        justify: impl FnOnce(&mut ProofLogger, &[ProofLiteral]) -> u32,
    ) {
        if !self.is_impossible {
            self.backtrack(0);
            let id = match &mut self.logger {
                Some(logger) if !literals.iter().any(|&literal| self.trail.holds(literal)) => {
                    justify(logger, &logger.clause_of(literals.iter().copied()))
                }
                _ => 0,
            };
            let info = ClauseInfo { lbd: 0, used: 0, id };
            if let Err(conflict) = self.clauses.post(literals, info, &mut self.trail) {
                self.refute(conflict);
            }
        }
    }

    /// Undoes all decisions, and narrows a variable's range.
    pub(crate) fn require(&mut self, fact: Lit) {
        if !self.is_impossible {
            self.backtrack(0);
            if let Err(conflict) = self.trail.set(fact, Reason::Given) {
                self.refute(conflict);
            }
        }
    }

    /// Has the search try these values first, on every other restart. There is one for each variable.
    pub(crate) fn follow(&mut self, values: Vec<Ticks>) {
        self.phases.clone_from(&values);
        self.solution_phases = values;
    }

    /// After `Found`, the lower bounds on the trail are a solution, until the next change.
    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    /// After `Impossible`, the log ends with the empty clause.
    pub(crate) fn take_log(&mut self) -> Option<ProofLog> {
        self.logger.take().map(|logger| logger.log)
    }

    fn branches_on_starts(&self) -> bool {
        self.vsids.is_some()
    }

    /// The clause that was learnt last.
    #[cfg(test)]
    pub(crate) fn latest_clause(&self) -> &[Lit] {
        &self.nogood.literals
    }

    pub(crate) fn search(&mut self, meter: &mut Meter) -> Answer<()> {
        self.spent = meter.spent();
        while !self.is_impossible {
            if meter.should_pause() {
                return Answer::Paused;
            }
            if let Err(conflict) = self.propagate(meter) {
                self.learn(conflict, meter);
            } else if self.propagated < self.trail.entries.len() {
                continue;
            } else if self.conflicts >= self.next_restart {
                self.restarts += 1;
                self.next_restart = self.conflicts + FIRST_RESTART + RESTART_GROWTH * self.conflicts.isqrt();
                self.backtrack(0);
                self.queue.note_restart();
            } else if self.trail.level() == 0 && self.clauses.learnt() > self.most_clauses {
                meter.charge(REDUCTION_WORK_PER_LITERAL * self.clauses.size());
                let graph = ImplicationGraph { trail: &self.trail, arcs: &self.arcs, clauses: &self.clauses };
                self.logger.iter_mut().for_each(|logger| logger.write_facts(&graph));
                self.clauses.reduce(&mut self.trail, self.conflicts);
                self.most_clauses += MORE_CLAUSES;
            } else {
                let Some(literal) = self.decide(meter) else { return Answer::Found(()) };
                self.trail.open_level();
                assert!(self.trail.set(literal, Reason::Given).is_ok(), "the choice was not open");
            }
        }
        Answer::Impossible
    }

    fn propagate(&mut self, meter: &mut Meter) -> Result<(), Conflict> {
        for _ in 0..ENTRIES_PER_POLL {
            let Some(&entry) = self.trail.entries.get(self.propagated) else {
                return self.queue.propagate(&mut self.trail, meter);
            };
            self.propagated += 1;
            self.queue.note_entry(entry.literal);
            meter.charge(WORK_PER_ENTRY + WORK_PER_VISIT * self.clauses.propagate(&entry, &mut self.trail)?);
            if self.trail.lower_bound(entry.literal.view) == entry.literal.bound {
                self.arcs.check_for_loop(&entry, &mut self.trail)?;
                meter.charge(WORK_PER_VISIT * self.arcs.propagate(entry.literal.view, entry.pushes, &mut self.trail)?);
            }
        }
        if self.propagated < self.trail.entries.len() { Ok(()) } else { self.queue.propagate(&mut self.trail, meter) }
    }

    fn decide(&mut self, meter: &mut Meter) -> Option<Lit> {
        let (active, work) = self.vsids.as_ref().map_or((None, 0), |vsids| vsids.decide(&self.trail));
        meter.charge(WORK_PER_DECISION + work);
        let literal = match active {
            Some(literal) => literal,
            None if self.earliest().is_some() => return self.earliest(),
            None => {
                let (choice, work) = self.lrb.decide(&self.trail);
                meter.charge(work);
                Lit::new(2 * choice? as u32, 1)
            }
        };
        let follows_solution = !self.solution_phases.is_empty() && self.restarts.is_multiple_of(2);
        let values = if follows_solution { &self.solution_phases } else { &self.phases };
        Some(if values[literal.variable()] >= literal.bound { literal } else { !literal })
    }

    /// The literal that the earliest open start is as early as it can be.
    fn earliest(&self) -> Option<Lit> {
        let open = (1..self.first_choice).filter(|&start| self.branches_on_starts() && self.trail.width(start) > 0);
        let range = |&view: &u32| (self.trail.lower_bound(view), -self.trail.lower_bound(view + 1));
        let view = open.map(|start| 2 * start as u32).min_by_key(range)?;
        Some(!Lit::new(view, self.trail.lower_bound(view) + 1))
    }

    fn backtrack(&mut self, level: u32) {
        self.trail.backtrack(level, |at, literal| {
            self.lrb.note_undone(at, literal);
            let phase = &mut self.phases[literal.variable()];
            *phase = if literal.view % 2 == 0 { literal.bound.max(*phase) } else { (-literal.bound).min(*phase) };
        });
        self.propagated = self.propagated.min(self.trail.entries.len());
    }

    fn refute(&mut self, conflict: Conflict) {
        let graph = ImplicationGraph { trail: &self.trail, arcs: &self.arcs, clauses: &self.clauses };
        self.logger.iter_mut().for_each(|logger| logger.write_end(&graph, conflict));
        self.is_impossible = true;
    }

    fn learn(&mut self, conflict: Conflict, meter: &mut Meter) {
        let graph = ImplicationGraph { trail: &self.trail, arcs: &self.arcs, clauses: &self.clauses };
        let level = Nogood::level_of(&graph, conflict);
        if level == 0 {
            return self.refute(conflict);
        }
        self.nogood.learn(&graph, conflict, level);
        let id = self.logger.as_mut().map_or(0, |logger| logger.write_nogood(&graph, &self.nogood));
        meter.charge(WORK_PER_CONFLICT + WORK_PER_PREMISE * self.nogood.work);
        self.conflicts += 1;
        match &mut self.vsids {
            Some(vsids) => vsids.note_conflict(&self.nogood),
            None => self.lrb.note_conflict(&self.trail, &self.nogood),
        }
        let reasons = self.nogood.inferences.iter().filter_map(|inference| match inference.reason {
            Reason::Propagator(reason) => Some(reason),
            Reason::Clause(clause) => {
                self.clauses.mark_used(clause, self.conflicts);
                None
            }
            _ => None,
        });
        self.queue.note_conflict(reasons, meter.spent() - std::mem::replace(&mut self.spent, meter.spent()));
        self.backtrack(self.nogood.level);
        let info = ClauseInfo { lbd: self.nogood.lbd, used: self.conflicts, id };
        let reason = match &self.nogood.literals[..] {
            [_] => Reason::Given,
            literals => Reason::Clause(self.clauses.add(literals, info)),
        };
        assert!(self.trail.set(self.nogood.literals[0], reason).is_ok(), "the learnt clause is false");
    }
}
