//! What the search has decided and deduced, in order, with the cause of each step.

use std::ops::Not;

/// The claim that a side is at least `floor`. Side 2v is variable v, and side 2v + 1 is its negative, so one kind of
/// claim covers earliest starts, latest starts, and both values of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Claim {
    pub side: u32,
    pub floor: i32,
}

impl Not for Claim {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { side: self.side ^ 1, floor: 1 - self.floor }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// A decision, or a fact at level 0.
    Given,
    /// This arc pushed its target.
    Push(u32),
    /// This arc was ruled out, since its source had reached `floor`.
    Blocked { arc: u32, floor: i32 },
    /// The rest of the clause at this place is false.
    Clause(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub claim: Claim,
    pub cause: Cause,
    pub level: u32,
    /// The side's floor before this step, and the step that set it.
    pub old: i32,
    previous: u32,
}

/// A claim that follows from its cause, but is false.
pub(super) type Clash = (Claim, Cause);

#[derive(Default)]
pub(super) struct Trail {
    pub steps: Vec<Step>,
    floors: Vec<i32>,
    latest: Vec<u32>,
    /// The first step of each level from 1.
    levels: Vec<usize>,
}

impl Trail {
    /// Adds a variable, and gives its first side.
    pub(super) fn variable(&mut self, least: i32, most: i32) -> u32 {
        self.floors.extend([least, -most]);
        self.latest.extend([u32::MAX; 2]);
        self.floors.len() as u32 - 2
    }

    pub(super) fn sides(&self) -> usize {
        self.floors.len()
    }

    #[inline]
    pub(super) fn floor(&self, side: u32) -> i32 {
        self.floors[side as usize]
    }

    /// How far a variable's greatest value is above its least.
    #[inline]
    pub(super) fn width(&self, variable: u32) -> i32 {
        -self.floor(2 * variable + 1) - self.floor(2 * variable)
    }

    #[inline]
    pub(super) fn holds(&self, claim: Claim) -> bool {
        self.floor(claim.side) >= claim.floor
    }

    #[inline]
    pub(super) fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub(super) fn set(&mut self, claim: Claim, cause: Cause) -> Result<(), Clash> {
        if self.holds(!claim) {
            return Err((claim, cause));
        }
        let side = claim.side as usize;
        if !self.holds(claim) {
            let old = std::mem::replace(&mut self.floors[side], claim.floor);
            let previous = std::mem::replace(&mut self.latest[side], self.steps.len() as u32);
            self.steps.push(Step { claim, cause, level: self.level(), old, previous });
        }
        Ok(())
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push(self.steps.len());
    }

    /// Undoes every level above `level`, and shows each undone step's number and claim to `visit`.
    pub(super) fn rewind(&mut self, level: u32, mut visit: impl FnMut(usize, Claim)) {
        let Some(&kept) = self.levels.get(level as usize) else { return };
        for (at, step) in self.steps.drain(kept..).enumerate().rev() {
            self.floors[step.claim.side as usize] = step.old;
            self.latest[step.claim.side as usize] = step.previous;
            visit(kept + at, step.claim);
        }
        self.levels.truncate(level as usize);
    }

    /// The step that made a claim true, unless it was true at level 0.
    #[inline]
    pub(super) fn step_of(&self, claim: Claim) -> Option<usize> {
        debug_assert!(self.holds(claim));
        let mut at = self.latest[claim.side as usize] as usize;
        loop {
            let step = self.steps.get(at).filter(|step| step.level > 0)?;
            if step.old < claim.floor {
                return Some(at);
            }
            at = step.previous as usize;
        }
    }
}
