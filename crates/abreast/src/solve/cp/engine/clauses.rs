//! The clauses, each watched by two of its claims.

use super::grid::Grid;
use super::trail::{Cause, Claim, Clash, Step, Trail};
use crate::model::Ticks;

// Reading a clause counts as this many visits to a watch.
const VISITS_PER_CLAUSE: usize = 8;

/// A side's watches are kept in about this many lists, by lower bound, so that a step visits few that it does not wake.
const LISTS_PER_SIDE: Ticks = 64;

#[derive(Clone, Copy)]
struct Watch {
    /// The lower bound at which the watched claim turns false.
    lower_bound: Ticks,
    place: u32,
    /// Another claim of the clause. While it holds, the clause need not be read.
    excuse: Claim,
}

#[derive(Clone, Copy)]
pub(super) struct Label {
    /// The number of levels that it spanned when it was learnt. With 0, it is never forgotten.
    pub levels: u32,
    /// When it last explained something, as a count of clashes.
    pub used: u64,
    /// Its step in the proof, if one is kept.
    pub id: u32,
}

#[derive(Default)]
pub(crate) struct Clauses {
    /// Each clause's claims, behind an entry whose side is their count and whose lower bound is the clause's number.
    arena: Vec<Claim>,
    labels: Vec<(u32, Label)>,
    learnt: usize,
    watches: Vec<Vec<Watch>>,
    grid: Grid,
}

impl Clauses {
    pub(super) fn new(trail: &Trail) -> Self {
        let grid = Grid::new(trail, LISTS_PER_SIDE);
        Self { watches: vec![Vec::new(); grid.len()], grid, ..Self::default() }
    }

    /// The number of clauses that may be forgotten.
    pub(super) fn learnt(&self) -> usize {
        self.learnt
    }

    pub(super) fn size(&self) -> usize {
        self.arena.len()
    }

    #[inline]
    pub(super) fn claims(&self, place: u32) -> &[Claim] {
        &self.arena[place as usize + 1..][..self.arena[place as usize].side as usize]
    }

    pub(super) fn label(&self, place: u32) -> &Label {
        &self.labels[self.arena[place as usize].lower_bound as usize].1
    }

    pub(super) fn mark_used(&mut self, place: u32, now: u64) {
        self.labels[self.arena[place as usize].lower_bound as usize].1.used = now;
    }

    #[inline]
    fn watch(&mut self, place: u32, claim: Claim, excuse: Claim) {
        let Claim { side, lower_bound } = !claim;
        self.watches[self.grid.cell(side, lower_bound)].push(Watch { lower_bound, place, excuse });
    }

    fn store(&mut self, claims: &[Claim], label: Label) -> u32 {
        let place = self.arena.len() as u32;
        self.arena.push(Claim::new(claims.len() as u32, self.labels.len() as Ticks));
        self.arena.extend(claims);
        self.labels.push((place, label));
        place
    }

    /// Adds a clause with at most one claim per side, and watches the first two.
    pub(super) fn add(&mut self, claims: &[Claim], label: Label) -> u32 {
        let place = self.store(claims, label);
        self.learnt += usize::from(label.levels > 0);
        self.watch(place, claims[0], claims[1]);
        self.watch(place, claims[1], claims[0]);
        place
    }

    /// Adds a clause at level 0, and sets its last claim if only one is open.
    pub(super) fn state(&mut self, claims: &mut [Claim], label: Label, trail: &mut Trail) -> Result<(), Clash> {
        if claims.iter().any(|&claim| trail.holds(claim)) {
            return Ok(());
        }
        let mut open = 0;
        for at in 0..claims.len() {
            if !trail.holds(!claims[at]) {
                claims.swap(open, at);
                open += 1;
            }
        }
        if open >= 2 {
            self.add(&claims[..open], label);
            return Ok(());
        }
        // It needs no watch, but it is the cause of a step.
        let place = self.store(claims, Label { levels: 0, ..label });
        trail.set(claims.first().copied().unwrap_or(Claim::FALSE), Cause::Clause(place))
    }

    /// Forgets the half of the learnt clauses that span most levels and are least in use. The trail must be at level 0,
    /// and fully propagated.
    pub(super) fn halve(&mut self, trail: &mut Trail, now: u64) {
        let (mut arena, mut labels) = (std::mem::take(&mut self.arena), std::mem::take(&mut self.labels));
        self.watches.iter_mut().for_each(Vec::clear);
        labels.sort_by_key(|(_, label)| u64::from(label.levels).pow(2) * (now - label.used + 100));
        labels.truncate(labels.len() - std::mem::take(&mut self.learnt) / 2);
        self.arena.reserve(arena.len());
        for (place, label) in labels {
            let (head, rest) = arena[place as usize..].split_at_mut(1);
            let kept = self.state(&mut rest[..head[0].side as usize], label, trail);
            debug_assert!(kept.is_ok());
        }
    }

    /// Draws the conclusions of a step, and gives the number of watches and claims that it looked at.
    #[inline]
    pub(super) fn propagate(&mut self, step: &Step, trail: &mut Trail) -> Result<usize, Clash> {
        let (Claim { side, lower_bound }, mut looked) = (step.claim, 0);
        for list in self.grid.cell(side, step.old + 1)..self.grid.cell(side, lower_bound) + 1 {
            if self.watches[list].is_empty() {
                continue;
            }
            // A clause has one claim per side at most, so no watch moves into this list.
            let (mut watches, mut outcome) = (std::mem::take(&mut self.watches[list]), Ok(()));
            looked += watches.len();
            watches.retain_mut(|watch| {
                let is_unchanged = (watch.lower_bound <= step.old) | (watch.lower_bound > lower_bound);
                if is_unchanged | trail.holds(watch.excuse) || outcome.is_err() {
                    return true;
                }
                let length = self.arena[watch.place as usize].side as usize;
                let claims = &mut self.arena[watch.place as usize + 1..][..length];
                if claims[0].side == side ^ 1 {
                    claims.swap(0, 1);
                }
                watch.excuse = claims[0];
                looked += VISITS_PER_CLAUSE;
                if trail.holds(watch.excuse) {
                    return true;
                }
                let Some(open) = claims[2..].iter().position(|&claim| !trail.holds(!claim)) else {
                    outcome = trail.set(watch.excuse, Cause::Clause(watch.place));
                    return true;
                };
                claims.swap(1, open + 2);
                let claim = claims[1];
                self.watch(watch.place, claim, watch.excuse);
                false
            });
            self.watches[list] = watches;
            outcome?;
        }
        Ok(looked)
    }
}
