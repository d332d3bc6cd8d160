//! The learnt clauses, each watched by two of its claims.

use super::trail::{Cause, Claim, Clash, Step, Trail};

/// A side's watches are kept in at most this many lists, by floor, so that a step visits few that it does not wake.
const LISTS_PER_SIDE: i32 = 64;

#[derive(Clone, Copy)]
struct Watch {
    /// The floor at which the watched claim turns false.
    floor: i32,
    clause: u32,
    /// Another claim of the clause. While it holds, the clause need not be read.
    excuse: Claim,
}

struct Clause {
    claims: Box<[Claim]>,
    levels: u32,
    /// When it last explained something, as a count of clashes.
    used: u64,
}

pub(super) struct Clauses {
    all: Vec<Clause>,
    watches: Vec<Vec<Watch>>,
    /// For each side, its first list and the lowest floor that can wake a watch.
    origins: Vec<(usize, i32)>,
    shift: u32,
}

impl Clauses {
    pub(super) fn new(trail: &Trail) -> Self {
        let sides = 0..trail.sides() as u32;
        let width = |side: u32| (-trail.floor(side ^ 1) - trail.floor(side)).max(0);
        let shift =
            (sides.clone().map(width).max().unwrap_or(0) / LISTS_PER_SIDE).checked_ilog2().map_or(0, |log| log + 1);
        let (mut origins, mut lists) = (Vec::new(), 0);
        for side in sides {
            origins.push((lists, trail.floor(side) + 1));
            lists += (width(side) >> shift) as usize + 1;
        }
        Self { all: Vec::new(), watches: vec![Vec::new(); lists], origins, shift }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub(super) fn claims(&self, clause: u32) -> &[Claim] {
        &self.all[clause as usize].claims
    }

    pub(super) fn mark_used(&mut self, clause: u32, now: u64) {
        self.all[clause as usize].used = now;
    }

    #[inline]
    fn list(&self, side: u32, floor: i32) -> usize {
        let (first, lowest) = self.origins[side as usize];
        first + ((floor - lowest) >> self.shift) as usize
    }

    #[inline]
    fn watch(&mut self, clause: u32, claim: Claim, excuse: Claim) {
        let Claim { side, floor } = !claim;
        let list = self.list(side, floor);
        self.watches[list].push(Watch { floor, clause, excuse });
    }

    /// Adds a clause of two claims or more, and watches the first two.
    pub(super) fn add(&mut self, claims: Box<[Claim]>, levels: u32, used: u64) -> u32 {
        let clause = self.all.len() as u32;
        self.watch(clause, claims[0], claims[1]);
        self.watch(clause, claims[1], claims[0]);
        self.all.push(Clause { claims, levels, used });
        clause
    }

    /// Forgets the half that span most levels and are least in use. The trail must be at level 0, and fully propagated.
    pub(super) fn halve(&mut self, trail: &Trail, now: u64) {
        let mut old = std::mem::take(&mut self.all);
        self.watches.iter_mut().for_each(Vec::clear);
        old.sort_by_key(|clause| u64::from(clause.levels).pow(2) * (now - clause.used + 100));
        old.truncate(old.len() / 2);
        for Clause { claims, levels, used } in old {
            if !claims.iter().any(|&claim| trail.holds(claim)) {
                self.add(claims.iter().copied().filter(|&claim| !trail.holds(!claim)).collect(), levels, used);
            }
        }
    }

    /// Draws the conclusions of a step, and gives the number of watches and claims that it looked at.
    pub(super) fn propagate(&mut self, step: &Step, trail: &mut Trail) -> Result<usize, Clash> {
        let (Claim { side, floor }, mut looked) = (step.claim, 0);
        for list in self.list(side, step.old + 1)..=self.list(side, floor) {
            if self.watches[list].is_empty() {
                continue;
            }
            // A clause has one claim per side at most, so no watch moves into this list.
            let (mut watches, mut outcome) = (std::mem::take(&mut self.watches[list]), Ok(()));
            looked += watches.len();
            watches.retain_mut(|watch| {
                if (watch.floor <= step.old) | (watch.floor > floor) | trail.holds(watch.excuse) || outcome.is_err() {
                    return true;
                }
                let claims = &mut self.all[watch.clause as usize].claims;
                if claims[0].side == side ^ 1 {
                    claims.swap(0, 1);
                }
                watch.excuse = claims[0];
                looked += 8;
                if trail.holds(watch.excuse) {
                    return true;
                }
                let Some(open) = claims[2..].iter().position(|&claim| !trail.holds(!claim)) else {
                    outcome = trail.set(watch.excuse, Cause::Clause(watch.clause));
                    return true;
                };
                claims.swap(1, open + 2);
                let claim = claims[1];
                self.watch(watch.clause, claim, watch.excuse);
                false
            });
            self.watches[list] = watches;
            outcome?;
        }
        Ok(looked)
    }
}
