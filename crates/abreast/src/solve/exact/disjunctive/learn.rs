//! From a clash to a clause: resolution back to the first step that alone leads to the clash on its level.

use super::arcs::Arcs;
use super::clauses::Clauses;
use super::trail::{Cause, Claim, Clash, Trail};

const UNNEEDED: i32 = i32::MIN;

/// How far back a claim's causes are followed, to see if the rest of the clause implies it.
const DEPTH: usize = 8;
const MOST_WORK: usize = 50_000;

/// Everything that explains a step.
pub(super) struct Record<'a> {
    pub trail: &'a Trail,
    pub arcs: &'a Arcs,
    pub clauses: &'a Clauses,
}

impl Record<'_> {
    /// Whether `test` passes for each of the weakest claims that imply `claim` through `cause`.
    #[inline]
    fn all_premises(&self, claim: Claim, cause: Cause, mut test: impl FnMut(Claim) -> bool) -> bool {
        match cause {
            Cause::Given => false,
            Cause::Push(arc) => {
                let arc = self.arcs.get(arc);
                test(arc.when) && test(Claim { side: arc.source, floor: claim.floor - arc.gap })
            }
            Cause::Blocked { arc, floor } => {
                let arc = self.arcs.get(arc);
                test(Claim { side: arc.source, floor }) && test(!Claim { side: arc.target, floor: floor + arc.gap })
            }
            Cause::Clause(clause) => {
                self.clauses.claims(clause).iter().all(|&other| other.side == claim.side || test(!other))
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
    /// The sides that took part or that explain the clause, and the clauses that took part.
    pub sides: Vec<u32>,
    pub clauses: Vec<u32>,
    pub work: usize,
    /// The floor that the clash needs of each step of the last level, and of each side on earlier levels.
    of_step: Vec<i32>,
    of_side: Vec<i32>,
    earlier: Vec<(usize, u32)>,
    open: usize,
}

impl Lesson {
    /// Learns from a clash above level 0.
    pub(super) fn learn(&mut self, record: &Record<'_>, (mut claim, mut cause): Clash) {
        let trail = record.trail;
        self.of_step.resize(self.of_step.len().max(trail.steps.len()), UNNEEDED);
        self.of_side.resize(trail.sides(), UNNEEDED);
        self.sides.clear();
        self.clauses.clear();
        self.work = 0;
        self.need(trail, !claim);
        let mut at = trail.steps.len();
        loop {
            if let Cause::Clause(clause) = cause {
                self.clauses.push(clause);
            }
            let is_explained = record.all_premises(claim, cause, |premise| {
                self.need(trail, premise);
                true
            });
            assert!(is_explained && self.open > 0, "the clash has no cause on its level");
            at = self.of_step[..at].iter().rposition(|&floor| floor != UNNEEDED).unwrap_or(0);
            let floor = std::mem::replace(&mut self.of_step[at], UNNEEDED);
            (claim, cause) = (Claim { floor, ..trail.steps[at].claim }, trail.steps[at].cause);
            self.open -= 1;
            if self.open == 0 {
                return self.write_clause(record, claim);
            }
        }
    }

    #[inline]
    fn need(&mut self, trail: &Trail, claim: Claim) {
        self.work += 1;
        let Some(at) = trail.step_of(claim) else { return };
        let is_last_level = trail.steps[at].level == trail.level();
        let floor = if is_last_level { &mut self.of_step[at] } else { &mut self.of_side[claim.side as usize] };
        if *floor == UNNEEDED {
            self.sides.push(claim.side);
            if is_last_level { self.open += 1 } else { self.earlier.push((0, claim.side)) }
        }
        *floor = claim.floor.max(*floor);
    }

    fn write_clause(&mut self, record: &Record<'_>, last: Claim) {
        let (trail, mut earlier) = (record.trail, std::mem::take(&mut self.earlier));
        earlier.retain(|entry| entry.1 != last.side);
        for (at, side) in &mut earlier {
            *at = trail.step_of(Claim { side: *side, floor: self.of_side[*side as usize] }).unwrap_or(0);
        }
        earlier.sort_unstable();
        self.of_side[last.side as usize] = last.floor;
        self.claims.clear();
        self.claims.push(!last);
        (self.level, self.levels) = (0, 1);
        let mut previous = 0;
        // A claim is tested against those that remain, so two can never be dropped for each other.
        for &(at, side) in earlier.iter().rev() {
            let claim = Claim { side, floor: std::mem::replace(&mut self.of_side[side as usize], UNNEEDED) };
            if !self.follows(record, claim, at, DEPTH) {
                self.of_side[side as usize] = claim.floor;
                self.claims.push(!claim);

                record.all_premises(claim, trail.steps[at].cause, |premise| {
                    self.sides.push(premise.side);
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

    /// Whether the claims in `of_side` imply `claim`, which step `at` made true. It gives up on a clash of great size.
    fn follows(&mut self, record: &Record<'_>, claim: Claim, at: usize, depth: usize) -> bool {
        record.all_premises(claim, record.trail.steps[at].cause, |premise| {
            self.work += 1;
            self.of_side[premise.side as usize] >= premise.floor
                || record
                    .trail
                    .step_of(premise)
                    .is_none_or(|at| depth > 0 && self.work < MOST_WORK && self.follows(record, premise, at, depth - 1))
        })
    }
}
