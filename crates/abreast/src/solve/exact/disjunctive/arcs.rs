//! Constraints of the form: if a choice holds, one start is at least a gap later than another.

use super::trail::{Cause, Claim, Clash, Trail};
use crate::lists::Lists;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub when: Claim,
    pub source: u32,
    pub gap: i32,
    pub target: u32,
}

pub(super) struct Arcs {
    /// In the order of their sources.
    all: Vec<Arc>,
    /// Where each side's arcs begin in `all`.
    firsts: Vec<u32>,
    by_choice: Lists,
}

impl Arcs {
    /// Each arc pushes earliest starts forward, and gets a mirror image that pushes latest starts back.
    pub(super) fn new(forward: &[Arc], sides: usize) -> Self {
        let mirrored = forward.iter().map(|arc| Arc { source: arc.target ^ 1, target: arc.source ^ 1, ..*arc });
        let mut all: Vec<Arc> = forward.iter().copied().chain(mirrored).collect();
        all.sort_by_key(|arc| arc.source);
        let firsts = (0..=sides as u32).map(|side| all.partition_point(|arc| arc.source < side) as u32).collect();
        let by_choice = Lists::from_pairs(sides, all.iter().zip(0..).map(|(arc, at)| (arc.when.side, at)));
        Self { all, firsts, by_choice }
    }

    #[inline]
    pub(super) fn get(&self, at: u32) -> Arc {
        self.all[at as usize]
    }

    /// Draws the conclusions of a side's new floor, and gives the number of arcs that it looked at.
    pub(super) fn propagate(&self, side: u32, trail: &mut Trail) -> Result<usize, Clash> {
        for &at in self.by_choice.of(side as usize) {
            let arc = self.get(at);
            trail.set(Claim { side: arc.target, floor: trail.floor(arc.source) + arc.gap }, Cause::Push(at))?;
        }
        let (first, end, floor) = (self.firsts[side as usize], self.firsts[side as usize + 1], trail.floor(side));
        let arcs = &self.all[first as usize..end as usize];
        for (arc, at) in arcs.iter().zip(first..) {
            let pushed = Claim { side: arc.target, floor: floor + arc.gap };
            let is_on = trail.holds(arc.when);
            // Without short cuts, there is one branch here, and it is seldom taken.
            if (is_on & !trail.holds(pushed)) | (trail.holds(!pushed) & !trail.holds(!arc.when)) {
                match is_on {
                    true => trail.set(pushed, Cause::Push(at))?,
                    false => trail.set(!arc.when, Cause::Blocked { arc: at, floor })?,
                }
            }
        }
        Ok(arcs.len())
    }
}
