//! From a clash to a clause: resolution back to the first step that alone leads to the clash on its level.

use super::arcs::Arcs;
use super::clauses::Clauses;
use super::faults::{Site, fault};
use super::trail::{Cause, Claim, Clash, Trail};
use crate::model::Ticks;

const UNNEEDED: Ticks = Ticks::MIN;

/// How far back a claim's causes are followed, to see if the rest of the clause implies it.
const DEPTH: usize = 12;
const MOST_WORK: usize = 20_000;

/// Everything that explains a step.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub trail: &'a Trail,
    pub arcs: &'a Arcs,
    pub clauses: &'a Clauses,
}

/// A claim, with the step that made it true or the clash that wants it.
#[derive(Clone, Copy)]
pub(crate) struct Inference {
    pub claim: Claim,
    pub cause: Cause,
    pub at: usize,
}

impl Record<'_> {
    #[inline]
    pub(super) fn inference(&self, claim: Claim, at: usize) -> Inference {
        Inference { claim, cause: self.trail.steps[at].cause, at }
    }

    /// Whether `test` passes for each of the weakest premises of an inference.
    #[inline]
    pub(crate) fn all_premises(&self, inference: Inference, mut test: impl FnMut(Claim) -> bool) -> bool {
        let Inference { claim, cause, at } = inference;
        match cause {
            Cause::Given => false,
            Cause::Push(arc) => {
                let arc = self.arcs.get(arc);
                test(arc.when()) && test(Claim::new(arc.source, claim.lower_bound - arc.gap))
            }
            Cause::Blocked(arc) => {
                let arc = self.arcs.get(arc);
                // Each end is weakened by half of what there is to spare.
                let late = Claim::new(arc.target ^ 1, self.trail.floor_before(arc.target ^ 1, at));
                let lower_bound = self.trail.floor_before(arc.source, at);
                let slack = lower_bound + arc.gap + late.lower_bound - 1;
                test(Claim::new(arc.source, lower_bound - (slack / 2).max(0)))
                    && test(late.plus(-(slack - slack / 2).max(0)))
            }
            Cause::Clause(clause) => {
                self.clauses.claims(clause).iter().all(|&other| other.side == claim.side || test(!other))
            }
            Cause::Reason(reason) => {
                let (reason, premises) = self.trail.reason(reason);
                let (sliding, fixed) = premises.split_at(reason.sliding as usize);
                fixed.iter().all(|&premise| test(premise))
                    && sliding.iter().all(|&premise| test(premise.plus(claim.lower_bound - reason.lower_bound)))
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Lesson {
    /// The clause. Its first claim is the one to assert, and its second is the last to have turned false.
    pub claims: Vec<Claim>,
    /// The level on which the clause forces its first claim, and the number of levels that it spans.
    pub level: u32,
    pub levels: u32,
    /// The claims that took part, and the premises of those in the clause.
    pub parts: Vec<Claim>,
    pub neighbours: Vec<Claim>,
    /// What leads from the negated clause to the clash, last first.
    pub inferences: Vec<Inference>,
    /// Whether `inferences` must hold those that made the clause shorter too.
    is_thorough: bool,
    pub work: usize,
    /// The lower bound that the clash needs of each step of the last level, and of each side on earlier levels.
    of_step: Vec<Ticks>,
    of_side: Vec<Ticks>,
    /// For each step, the last lesson in which it was found not to follow from the clause.
    failed: Vec<u32>,
    number: u32,
    earlier: Vec<(usize, u32)>,
    open: usize,
}

impl Lesson {
    pub(super) fn new(is_thorough: bool) -> Self {
        Self { is_thorough, ..Self::default() }
    }

    /// The highest level that a clash rests on. A propagator that rested for a while may find an old one.
    pub(super) fn level_of(record: &Record<'_>, (claim, cause): Clash) -> u32 {
        let trail = record.trail;
        let level = |claim| trail.step_of(claim).map_or(0, |at| trail.steps[at].level);
        let mut highest = level(!claim);
        record.all_premises(Inference { claim, cause, at: trail.steps.len() }, |premise| {
            highest = highest.max(level(premise));
            true
        });
        highest
    }

    /// Learns from a clash that rests on `level`, which is not 0.
    pub(super) fn learn(&mut self, record: &Record<'_>, (claim, cause): Clash, level: u32) {
        let trail = record.trail;
        self.of_step.resize(self.of_step.len().max(trail.steps.len()), UNNEEDED);
        self.failed.resize(self.of_step.len(), 0);
        self.of_side.resize(trail.sides(), UNNEEDED);
        self.parts.clear();
        self.neighbours.clear();
        self.inferences.clear();
        (self.work, self.number, self.level) = (0, self.number.wrapping_add(1), level);
        self.need(trail, !claim);
        let mut inference = Inference { claim, cause, at: trail.steps.len() };
        loop {
            self.inferences.push(inference);
            let is_explained = record.all_premises(inference, |premise| {
                self.need(trail, premise);
                true
            });
            assert!(is_explained && self.open > 0, "the clash has no cause on its level");
            let at = self.of_step[..inference.at].iter().rposition(|&lower_bound| lower_bound != UNNEEDED).unwrap_or(0);
            let lower_bound = std::mem::replace(&mut self.of_step[at], UNNEEDED);
            inference = record.inference(Claim { lower_bound, ..trail.steps[at].claim }, at);
            self.parts.push(inference.claim);
            self.open -= 1;
            if self.open == 0 {
                return self.write_clause(record, inference.claim);
            }
        }
    }

    #[inline]
    fn need(&mut self, trail: &Trail, claim: Claim) {
        self.work += 1;
        let Some(at) = trail.step_of(claim) else { return };
        let is_last_level = trail.steps[at].level == self.level;
        let lower_bound = if is_last_level { &mut self.of_step[at] } else { &mut self.of_side[claim.side as usize] };
        if *lower_bound == UNNEEDED {
            if is_last_level { self.open += 1 } else { self.earlier.push((0, claim.side)) }
        }
        *lower_bound = claim.lower_bound.max(*lower_bound);
    }

    fn write_clause(&mut self, record: &Record<'_>, last: Claim) {
        let (trail, mut earlier) = (record.trail, std::mem::take(&mut self.earlier));
        earlier.retain(|entry| entry.1 != last.side);
        for (at, side) in &mut earlier {
            *at = trail.step_of(Claim::new(*side, self.of_side[*side as usize])).unwrap_or(0);
        }
        earlier.sort_unstable();
        self.of_side[last.side as usize] = last.lower_bound;
        self.claims.clear();
        self.claims.push(!last);
        (self.level, self.levels) = (0, 1);
        let mut previous = 0;
        // A claim is tested against those that remain, so two can never be dropped for each other.
        for &(at, side) in earlier.iter().rev() {
            let claim = Claim::new(side, std::mem::replace(&mut self.of_side[side as usize], UNNEEDED));
            let (inference, known) = (record.inference(claim, at), self.inferences.len());
            self.parts.push(claim);
            if !self.follows(record, inference, DEPTH) {
                self.inferences.truncate(known);
                self.of_side[side as usize] = claim.lower_bound;
                self.claims.push(!claim);
                record.all_premises(inference, |premise| {
                    self.neighbours.push(premise);
                    true
                });
                let level = trail.steps[at].level;
                self.levels += u32::from(std::mem::replace(&mut previous, level) != level);
                self.level = self.level.max(level);
            }
        }
        self.claims.iter().for_each(|claim| self.of_side[claim.side as usize ^ 1] = UNNEEDED);
        earlier.clear();
        self.earlier = earlier;
    }

    /// Whether the claims in `of_side` imply an inference's. Only failures are remembered: a success may rest on a claim
    /// that is dropped later.
    fn follows(&mut self, record: &Record<'_>, inference: Inference, depth: usize) -> bool {
        if self.is_thorough {
            self.inferences.push(inference);
        }
        record.all_premises(inference, |premise| {
            self.work += 1;
            self.of_side[premise.side as usize] >= premise.lower_bound - fault(Site::Minimise)
                || record.trail.step_of(premise).is_none_or(|at| {
                    let is_hopeful = depth > 0 && self.failed[at] != self.number && self.work < MOST_WORK;
                    let follows = is_hopeful && self.follows(record, record.inference(premise, at), depth - 1);
                    if !follows {
                        self.failed[at] = self.number;
                    }
                    follows
                })
        })
    }
}
