//! The trail: what the search has decided and deduced, in order, with the reason for each entry.

use std::ops::Not;

use crate::model::Ticks;

/// The engine adds a few times together, which must not overflow.
pub(crate) const LATEST_TIME: Ticks = Ticks::MAX / 8;

/// A literal: a *view* is at least `bound`. View 2v is variable v, and view 2v + 1 is its negative, so one kind of
/// literal covers earliest starts, latest starts, and both values of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub(crate) struct Lit {
    pub bound: Ticks,
    pub view: u32,
}

impl Lit {
    /// Variable 0 is always 1.
    pub(crate) const TRUE: Self = Self { view: 0, bound: 1 };
    pub(crate) const FALSE: Self = Self { view: 1, bound: 0 };

    #[inline]
    pub(crate) fn new(view: u32, bound: Ticks) -> Self {
        Self { bound, view }
    }

    #[inline]
    pub(crate) fn variable(self) -> usize {
        self.view as usize / 2
    }

    #[inline]
    pub(crate) fn plus(self, more: Ticks) -> Self {
        Self { bound: self.bound + more, ..self }
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { view: self.view ^ 1, bound: 1 - self.bound }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    /// A decision, or a fact at level 0.
    Given,
    /// This arc pushed its target.
    Push(u32),
    /// This arc was ruled out by the bounds of its ends.
    Blocked(u32),
    /// The rest of the clause at this place is false.
    Clause(u32),
    /// A propagator gave the reason with this number.
    Propagator(u32),
}

/// An entry of the trail.
#[derive(Clone, Copy)]
pub(crate) struct BoundChange {
    pub literal: Lit,
    pub level: u32,
    pub reason: Reason,
    /// The view's lower bound before this entry, and the entry that set it.
    pub old: Ticks,
    previous: u32,
    /// How many pushes in a row led here.
    pub pushes: u32,
}

/// A literal that follows from its reason, but is false.
pub(crate) type Conflict = (Lit, Reason);

/// The rule behind a propagator's conclusion. Groups are numbered by the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ProofRule {
    /// The group would have more work in `[from, to)` than there is room for.
    Window { group: u32, from: Ticks, to: Ticks },
    /// Some jobs run all through `[from, to)`, and leave the group no room for one that would touch it.
    Stretch { group: u32, from: Ticks, to: Ticks },
    /// The job would have too few machines.
    Slots { job: u32 },
    /// Orders and links would make a job start after itself. Every other premise names a start, in the loop's order.
    Loop,
}

#[derive(Clone, Copy)]
pub(crate) struct PropagatorReason {
    pub rule: ProofRule,
    /// Where the premises end. They begin where those of the reason before end.
    end: u32,
    /// With this many premises lowered by one amount, the conclusion holds, lowered by the same.
    pub sliding: u32,
    pub bound: Ticks,
}

#[derive(Default)]
pub(crate) struct Trail {
    pub entries: Vec<BoundChange>,
    lower_bounds: Vec<Ticks>,
    latest: Vec<u32>,
    /// The first entry and the first reason of each decision level from 1.
    levels: Vec<(usize, usize)>,
    reasons: Vec<PropagatorReason>,
    premises: Vec<Lit>,
}

impl Trail {
    /// Adds a variable, and gives its first view.
    pub(crate) fn variable(&mut self, least: Ticks, most: Ticks) -> u32 {
        self.lower_bounds.extend([least, -most]);
        self.latest.extend([u32::MAX; 2]);
        self.lower_bounds.len() as u32 - 2
    }

    pub(crate) fn views(&self) -> usize {
        self.lower_bounds.len()
    }

    #[inline]
    pub(crate) fn lower_bound(&self, view: u32) -> Ticks {
        self.lower_bounds[view as usize]
    }

    /// How far a variable's greatest value is above its least.
    #[inline]
    pub(crate) fn width(&self, variable: usize) -> Ticks {
        -self.lower_bounds[2 * variable + 1] - self.lower_bounds[2 * variable]
    }

    #[inline]
    pub(crate) fn holds(&self, literal: Lit) -> bool {
        self.lower_bound(literal.view) >= literal.bound
    }

    #[inline]
    pub(crate) fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub(crate) fn set(&mut self, literal: Lit, reason: Reason) -> Result<(), Conflict> {
        self.push(literal, reason, 0)
    }

    #[inline]
    pub(super) fn push(&mut self, literal: Lit, reason: Reason, pushes: u32) -> Result<(), Conflict> {
        if self.holds(!literal) {
            return Err((literal, reason));
        }
        let view = literal.view as usize;
        if !self.holds(literal) {
            let old = std::mem::replace(&mut self.lower_bounds[view], literal.bound);
            let previous = std::mem::replace(&mut self.latest[view], self.entries.len() as u32);
            self.entries.push(BoundChange { literal, reason, level: self.level(), old, previous, pushes });
        }
        Ok(())
    }

    /// Adds a premise to the reason for the next call of [`conclude`](Self::conclude).
    #[inline]
    pub(crate) fn because(&mut self, premise: Lit) {
        debug_assert!(self.holds(premise));
        self.premises.push(premise);
    }

    /// Sets a literal that the premises since the last conclusion imply. See [`PropagatorReason::sliding`].
    pub(crate) fn conclude(&mut self, literal: Lit, rule: ProofRule, sliding: usize) -> Result<(), Conflict> {
        let (end, sliding) = (self.premises.len() as u32, sliding as u32);
        self.reasons.push(PropagatorReason { rule, end, sliding, bound: literal.bound });
        self.set(literal, Reason::Propagator(self.reasons.len() as u32 - 1))
    }

    pub(super) fn reasons(&self) -> usize {
        self.reasons.len()
    }

    #[inline]
    pub(crate) fn reason(&self, at: u32) -> (&PropagatorReason, &[Lit]) {
        let (reason, first) = (&self.reasons[at as usize], self.first_premise(at as usize));
        (reason, &self.premises[first..reason.end as usize])
    }

    #[inline]
    fn first_premise(&self, reason: usize) -> usize {
        reason.checked_sub(1).map_or(0, |before| self.reasons[before].end as usize)
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push((self.entries.len(), self.reasons.len()));
    }

    /// Undoes every level above `level`, and shows each undone entry's number and literal to `visit`.
    pub(super) fn backtrack(&mut self, level: u32, mut visit: impl FnMut(usize, Lit)) {
        let Some(&(kept, reasons)) = self.levels.get(level as usize) else { return };
        for (at, entry) in self.entries.drain(kept..).enumerate().rev() {
            self.lower_bounds[entry.literal.view as usize] = entry.old;
            self.latest[entry.literal.view as usize] = entry.previous;
            visit(kept + at, entry.literal);
        }
        self.premises.truncate(self.first_premise(reasons));
        self.reasons.truncate(reasons);
        self.levels.truncate(level as usize);
    }

    /// The entry that made a literal true, unless it was true from the outset.
    #[inline]
    pub(super) fn origin(&self, literal: Lit) -> Option<usize> {
        self.origin_from(0, literal)
    }

    /// The entry that made a literal true, unless it was true at level 0.
    #[inline]
    pub(super) fn entry_of(&self, literal: Lit) -> Option<usize> {
        self.origin_from(self.levels.first()?.0, literal)
    }

    #[inline]
    fn origin_from(&self, first: usize, literal: Lit) -> Option<usize> {
        debug_assert!(self.holds(literal));
        let mut at = self.latest[literal.view as usize] as usize;
        loop {
            let entry = self.entries.get(at).filter(|_| at >= first)?;
            if entry.old < literal.bound {
                return Some(at);
            }
            at = entry.previous as usize;
        }
    }

    /// Whether a literal that holds was true at level 0.
    #[inline]
    pub(crate) fn is_fact(&self, literal: Lit) -> bool {
        self.entry_of(literal).is_none()
    }

    /// The lower bound that a view had before entry `at`.
    #[inline]
    pub(super) fn lower_bound_before(&self, view: u32, at: usize) -> Ticks {
        let (mut bound, mut latest) = (self.lower_bound(view), self.latest[view as usize] as usize);
        while let Some(entry) = self.entries.get(latest).filter(|_| latest >= at) {
            (bound, latest) = (entry.old, entry.previous as usize);
        }
        bound
    }
}
