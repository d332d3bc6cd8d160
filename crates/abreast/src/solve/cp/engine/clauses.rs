//! The clauses, with two watched literals each (Moskewicz and others, 2001), and their reduction by literal block
//! distance (Audemard and Simon, 2009). A new bound visits only the watches whose bounds are near those that it passes.

use super::grid::BoundGrid;
use super::trail::{BoundChange, Conflict, Lit, Reason, Trail};
use crate::model::Ticks;
use crate::sorting::Sorting;

// Reading a clause counts as this many visits to a watch.
const VISITS_PER_CLAUSE: usize = 8;

/// A view's watches are kept in about this many lists, by bound, so that a change visits few that it does not wake.
const LISTS_PER_VIEW: Ticks = 64;

#[derive(Clone, Copy)]
struct Watch {
    /// The lower bound at which the watched literal turns false.
    bound: Ticks,
    place: u32,
    /// Another literal of the clause. While it holds, the clause need not be read.
    blocker: Lit,
}

#[derive(Clone, Copy)]
pub(super) struct ClauseInfo {
    /// The number of decision levels that it spanned when it was learnt. With 0, it is never forgotten.
    pub lbd: u32,
    /// When it last explained something, as a count of conflicts.
    pub used: u64,
    /// Its step in the proof, if one is kept.
    pub id: u32,
}

#[derive(Default)]
pub(crate) struct Clauses {
    /// Each clause's literals, behind an entry whose view is their count and whose lower bound is the clause's number.
    arena: Vec<Lit>,
    infos: Vec<(u32, ClauseInfo)>,
    learnt: usize,
    watches: Vec<Vec<Watch>>,
    grid: BoundGrid,
}

impl Clauses {
    pub(super) fn new(trail: &Trail) -> Self {
        let grid = BoundGrid::new(trail, LISTS_PER_VIEW);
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
    pub(super) fn literals(&self, place: u32) -> &[Lit] {
        &self.arena[place as usize + 1..][..self.arena[place as usize].view as usize]
    }

    pub(super) fn info(&self, place: u32) -> &ClauseInfo {
        &self.infos[self.arena[place as usize].bound as usize].1
    }

    pub(super) fn mark_used(&mut self, place: u32, now: u64) {
        self.infos[self.arena[place as usize].bound as usize].1.used = now;
    }

    #[inline]
    fn watch(&mut self, place: u32, literal: Lit, blocker: Lit) {
        let Lit { view, bound } = !literal;
        self.watches[self.grid.cell(view, bound)].push(Watch { bound, place, blocker });
    }

    fn store(&mut self, literals: &[Lit], info: ClauseInfo) -> u32 {
        let place = self.arena.len() as u32;
        self.arena.push(Lit::new(literals.len() as u32, self.infos.len() as Ticks));
        self.arena.extend(literals);
        self.infos.push((place, info));
        place
    }

    /// Adds a clause with at most one literal per view, and watches the first two.
    pub(super) fn add(&mut self, literals: &[Lit], info: ClauseInfo) -> u32 {
        let place = self.store(literals, info);
        self.learnt += usize::from(info.lbd > 0);
        self.watch(place, literals[0], literals[1]);
        self.watch(place, literals[1], literals[0]);
        place
    }

    /// Adds a clause at level 0, and sets its last literal if only one is open.
    pub(super) fn post(&mut self, literals: &mut [Lit], info: ClauseInfo, trail: &mut Trail) -> Result<(), Conflict> {
        if literals.iter().any(|&literal| trail.holds(literal)) {
            return Ok(());
        }
        let mut open = 0;
        for at in 0..literals.len() {
            if !trail.holds(!literals[at]) {
                literals.swap(open, at);
                open += 1;
            }
        }
        if open >= 2 {
            self.add(&literals[..open], info);
            return Ok(());
        }
        // It needs no watch, but it is the reason of an entry.
        let place = self.store(literals, ClauseInfo { lbd: 0, ..info });
        trail.set(literals.first().copied().unwrap_or(Lit::FALSE), Reason::Clause(place))
    }

    /// Forgets the half of the learnt clauses that span most levels and are least in use. The trail must be at level 0,
    /// and fully propagated.
    pub(super) fn reduce(&mut self, trail: &mut Trail, now: u64) {
        let (mut arena, mut infos) = (std::mem::take(&mut self.arena), std::mem::take(&mut self.infos));
        self.watches.iter_mut().for_each(Vec::clear);
        infos.order_by_key(|(_, info)| u64::from(info.lbd).pow(2) * (now - info.used + 100));
        infos.truncate(infos.len() - std::mem::take(&mut self.learnt) / 2);
        self.arena.reserve(arena.len());
        for (place, info) in infos {
            let (head, rest) = arena[place as usize..].split_at_mut(1);
            let kept = self.post(&mut rest[..head[0].view as usize], info, trail);
            debug_assert!(kept.is_ok());
        }
    }

    /// Draws the conclusions of an entry, and gives the number of watches and literals that it looked at.
    #[inline]
    pub(super) fn propagate(&mut self, entry: &BoundChange, trail: &mut Trail) -> Result<usize, Conflict> {
        let (Lit { view, bound }, mut looked) = (entry.literal, 0);
        for list in self.grid.cell(view, entry.old + 1)..self.grid.cell(view, bound) + 1 {
            if self.watches[list].is_empty() {
                continue;
            }
            // A clause has one literal per view at most, so no watch moves into this list.
            let (mut watches, mut outcome) = (std::mem::take(&mut self.watches[list]), Ok(()));
            looked += watches.len();
            watches.retain_mut(|watch| {
                let is_unchanged = (watch.bound <= entry.old) | (watch.bound > bound);
                if is_unchanged | trail.holds(watch.blocker) || outcome.is_err() {
                    return true;
                }
                let length = self.arena[watch.place as usize].view as usize;
                let literals = &mut self.arena[watch.place as usize + 1..][..length];
                if literals[0].view == view ^ 1 {
                    literals.swap(0, 1);
                }
                watch.blocker = literals[0];
                looked += VISITS_PER_CLAUSE;
                if trail.holds(watch.blocker) {
                    return true;
                }
                let Some(open) = literals[2..].iter().position(|&literal| !trail.holds(!literal)) else {
                    outcome = trail.set(watch.blocker, Reason::Clause(watch.place));
                    return true;
                };
                literals.swap(1, open + 2);
                let literal = literals[1];
                self.watch(watch.place, literal, watch.blocker);
                false
            });
            self.watches[list] = watches;
            outcome?;
        }
        Ok(looked)
    }
}
