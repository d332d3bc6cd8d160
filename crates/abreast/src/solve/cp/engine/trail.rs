//! What the search has decided and deduced, in order, with the cause of each step.

use std::ops::Not;

use crate::model::Ticks;

/// The engine adds a few times together, which must not overflow.
pub(crate) const LATEST_TIME: Ticks = Ticks::MAX / 8;

/// The claim that a side is at least `lower_bound`. Side 2v is variable v, and side 2v + 1 is its negative, so one kind of
/// claim covers earliest starts, latest starts, and both values of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub(crate) struct Claim {
    pub lower_bound: Ticks,
    pub side: u32,
}

impl Claim {
    /// Variable 0 is always 1.
    pub(crate) const TRUE: Self = Self { side: 0, lower_bound: 1 };
    pub(crate) const FALSE: Self = Self { side: 1, lower_bound: 0 };

    #[inline]
    pub(crate) fn new(side: u32, lower_bound: Ticks) -> Self {
        Self { lower_bound, side }
    }

    #[inline]
    pub(crate) fn variable(self) -> usize {
        self.side as usize / 2
    }

    #[inline]
    pub(crate) fn plus(self, more: Ticks) -> Self {
        Self { lower_bound: self.lower_bound + more, ..self }
    }
}

impl Not for Claim {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { side: self.side ^ 1, lower_bound: 1 - self.lower_bound }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// A decision, or a fact at level 0.
    Given,
    /// This arc pushed its target.
    Push(u32),
    /// This arc was ruled out by the bounds of its ends.
    Blocked(u32),
    /// The rest of the clause at this place is false.
    Clause(u32),
    /// A propagator gave the reason with this number.
    Reason(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub claim: Claim,
    pub level: u32,
    pub cause: Cause,
    /// The side's lower bound before this step, and the step that set it.
    pub old: Ticks,
    previous: u32,
    /// How many pushes in a row led here.
    pub pushes: u32,
}

/// A claim that follows from its cause, but is false.
pub(crate) type Clash = (Claim, Cause);

/// The rule behind a propagator's conclusion. Groups are numbered by the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Why {
    /// The group would have more work in `[from, to)` than there is room for.
    Window { group: u32, from: Ticks, to: Ticks },
    /// Some jobs run all through `[from, to)`, and leave the group no room for one that would touch it.
    Stretch { group: u32, from: Ticks, to: Ticks },
    /// The job would have too few machines.
    Slots { job: u32 },
    /// Orders and links would make a job start after itself. Every other premise only names a start, in the loop's order.
    Loop,
}

#[derive(Clone, Copy)]
pub(crate) struct Reason {
    pub why: Why,
    /// Where the premises end. They begin where those of the reason before end.
    end: u32,
    /// With this many premises lowered by one amount, the conclusion holds, lowered by the same.
    pub sliding: u32,
    pub lower_bound: Ticks,
}

#[derive(Default)]
pub(crate) struct Trail {
    pub steps: Vec<Step>,
    lower_bounds: Vec<Ticks>,
    latest: Vec<u32>,
    /// The first step and the first reason of each level from 1.
    levels: Vec<(usize, usize)>,
    reasons: Vec<Reason>,
    premises: Vec<Claim>,
}

impl Trail {
    /// Adds a variable, and gives its first side.
    pub(crate) fn variable(&mut self, least: Ticks, most: Ticks) -> u32 {
        self.lower_bounds.extend([least, -most]);
        self.latest.extend([u32::MAX; 2]);
        self.lower_bounds.len() as u32 - 2
    }

    pub(crate) fn sides(&self) -> usize {
        self.lower_bounds.len()
    }

    #[inline]
    pub(crate) fn lower_bound(&self, side: u32) -> Ticks {
        self.lower_bounds[side as usize]
    }

    /// How far a variable's greatest value is above its least.
    #[inline]
    pub(crate) fn width(&self, variable: usize) -> Ticks {
        -self.lower_bounds[2 * variable + 1] - self.lower_bounds[2 * variable]
    }

    #[inline]
    pub(crate) fn holds(&self, claim: Claim) -> bool {
        self.lower_bound(claim.side) >= claim.lower_bound
    }

    #[inline]
    pub(crate) fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub(crate) fn set(&mut self, claim: Claim, cause: Cause) -> Result<(), Clash> {
        self.push(claim, cause, 0)
    }

    #[inline]
    pub(super) fn push(&mut self, claim: Claim, cause: Cause, pushes: u32) -> Result<(), Clash> {
        if self.holds(!claim) {
            return Err((claim, cause));
        }
        let side = claim.side as usize;
        if !self.holds(claim) {
            let old = std::mem::replace(&mut self.lower_bounds[side], claim.lower_bound);
            let previous = std::mem::replace(&mut self.latest[side], self.steps.len() as u32);
            self.steps.push(Step { claim, cause, level: self.level(), old, previous, pushes });
        }
        Ok(())
    }

    /// Adds a premise to the reason for the next call of [`conclude`](Self::conclude).
    #[inline]
    pub(crate) fn because(&mut self, premise: Claim) {
        debug_assert!(self.holds(premise));
        self.premises.push(premise);
    }

    /// Sets a claim that the premises since the last conclusion imply. See [`Reason::sliding`].
    pub(crate) fn conclude(&mut self, claim: Claim, why: Why, sliding: usize) -> Result<(), Clash> {
        let (end, sliding) = (self.premises.len() as u32, sliding as u32);
        self.reasons.push(Reason { why, end, sliding, lower_bound: claim.lower_bound });
        self.set(claim, Cause::Reason(self.reasons.len() as u32 - 1))
    }

    pub(super) fn reasons(&self) -> usize {
        self.reasons.len()
    }

    #[inline]
    pub(crate) fn reason(&self, at: u32) -> (&Reason, &[Claim]) {
        let (reason, first) = (&self.reasons[at as usize], self.first_premise(at as usize));
        (reason, &self.premises[first..reason.end as usize])
    }

    #[inline]
    fn first_premise(&self, reason: usize) -> usize {
        reason.checked_sub(1).map_or(0, |before| self.reasons[before].end as usize)
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push((self.steps.len(), self.reasons.len()));
    }

    /// Undoes every level above `level`, and shows each undone step's number and claim to `visit`.
    pub(super) fn rewind(&mut self, level: u32, mut visit: impl FnMut(usize, Claim)) {
        let Some(&(kept, reasons)) = self.levels.get(level as usize) else { return };
        for (at, step) in self.steps.drain(kept..).enumerate().rev() {
            self.lower_bounds[step.claim.side as usize] = step.old;
            self.latest[step.claim.side as usize] = step.previous;
            visit(kept + at, step.claim);
        }
        self.premises.truncate(self.first_premise(reasons));
        self.reasons.truncate(reasons);
        self.levels.truncate(level as usize);
    }

    /// The step that made a claim true, unless it was true from the outset.
    #[inline]
    pub(super) fn origin(&self, claim: Claim) -> Option<usize> {
        self.origin_from(0, claim)
    }

    /// The step that made a claim true, unless it was true at level 0.
    #[inline]
    pub(super) fn step_of(&self, claim: Claim) -> Option<usize> {
        self.origin_from(self.levels.first()?.0, claim)
    }

    #[inline]
    fn origin_from(&self, first: usize, claim: Claim) -> Option<usize> {
        debug_assert!(self.holds(claim));
        let mut at = self.latest[claim.side as usize] as usize;
        loop {
            let step = self.steps.get(at).filter(|_| at >= first)?;
            if step.old < claim.lower_bound {
                return Some(at);
            }
            at = step.previous as usize;
        }
    }

    /// Whether a claim that holds was true at level 0.
    #[inline]
    pub(crate) fn is_fact(&self, claim: Claim) -> bool {
        self.step_of(claim).is_none()
    }

    /// The lower bound that a side had before step `at`.
    #[inline]
    pub(super) fn floor_before(&self, side: u32, at: usize) -> Ticks {
        let (mut lower_bound, mut latest) = (self.lower_bound(side), self.latest[side as usize] as usize);
        while let Some(step) = self.steps.get(latest).filter(|_| latest >= at) {
            (lower_bound, latest) = (step.old, step.previous as usize);
        }
        lower_bound
    }
}
