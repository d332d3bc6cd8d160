//! Cuts the range of each view into a few cells, so that tables by time do not grow with the size of the durations.

use super::trail::{Lit, Trail};
use crate::model::Ticks;

#[derive(Default)]
pub(super) struct BoundGrid {
    /// For each view, the least bound that it can be raised to, and the cell of that bound.
    origins: Vec<(Ticks, usize)>,
    shift: u32,
    cells: usize,
}

impl BoundGrid {
    /// A grid over the present ranges, with at most `most` + 1 cells per view.
    pub(super) fn new(trail: &Trail, most: Ticks) -> Self {
        let widest = (0..trail.views() / 2).map(|variable| trail.width(variable)).max().unwrap_or(0).max(0);
        let mut grid = Self { shift: (widest / most).checked_ilog2().map_or(0, |log| log + 1), ..Self::default() };
        for view in 0..trail.views() {
            grid.origins.push((trail.lower_bound(view as u32) + 1, grid.cells));
            grid.cells += ((trail.width(view / 2) - 1).max(0) >> grid.shift) as usize + 1;
        }
        grid
    }

    /// Whether a literal that holds has a cell, since it did not hold from the outset.
    pub(super) fn has(&self, literal: Lit) -> bool {
        literal.bound >= self.origins[literal.view as usize].0
    }

    pub(super) fn len(&self) -> usize {
        self.cells
    }

    /// The cell of a lower bound that was neither reached nor ruled out when the grid was made.
    #[inline]
    pub(super) fn cell(&self, view: u32, bound: Ticks) -> usize {
        let (lowest, first) = self.origins[view as usize];
        first + ((bound - lowest) >> self.shift) as usize
    }
}
