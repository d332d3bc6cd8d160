//! Cuts the range of each side into a few cells, so that tables by time do not grow with the size of the durations.

use super::trail::{Claim, Trail};
use crate::model::Ticks;

#[derive(Default)]
pub(super) struct Grid {
    /// For each side, the lowest lower bound that it can be raised to, and the cell of that lower bound.
    origins: Vec<(Ticks, usize)>,
    shift: u32,
    cells: usize,
}

impl Grid {
    /// A grid over the present ranges, with at most `most` + 1 cells per side.
    pub(super) fn new(trail: &Trail, most: Ticks) -> Self {
        let widest = (0..trail.sides() / 2).map(|variable| trail.width(variable)).max().unwrap_or(0).max(0);
        let mut grid = Self { shift: (widest / most).checked_ilog2().map_or(0, |log| log + 1), ..Self::default() };
        for side in 0..trail.sides() {
            grid.origins.push((trail.lower_bound(side as u32) + 1, grid.cells));
            grid.cells += ((trail.width(side / 2) - 1).max(0) >> grid.shift) as usize + 1;
        }
        grid
    }

    /// Whether a claim that holds has a cell, since it did not hold from the outset.
    pub(super) fn has(&self, claim: Claim) -> bool {
        claim.lower_bound >= self.origins[claim.side as usize].0
    }

    pub(super) fn len(&self) -> usize {
        self.cells
    }

    /// The cell of a lower bound that was neither reached nor ruled out when the grid was made.
    #[inline]
    pub(super) fn cell(&self, side: u32, lower_bound: Ticks) -> usize {
        let (lowest, first) = self.origins[side as usize];
        first + ((lower_bound - lowest) >> self.shift) as usize
    }
}
