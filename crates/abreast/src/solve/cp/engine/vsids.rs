//! Branching on any literal, bounds on starts included, by its activity in recent conflicts (VSIDS: Moskewicz and
//! others, 2001). A decision looks at every variable, and at the cells of those that could hold the best literal.

use super::grid::BoundGrid;
use super::learn::Nogood;
use super::trail::{Lit, Trail};
use crate::model::Ticks;

// The work that is charged for a decision, beside 1 per variable and cell.
const WORK_PER_OPEN_VARIABLE: usize = 5;

/// The times per start that have an activity of their own.
const CELLS_PER_START: Ticks = 128;

/// What each conflict leaves of an activity.
const DECAY: f32 = 0.85;

pub(super) struct Vsids {
    grid: BoundGrid,
    /// For each cell of an even view, its activity times `scale`, and the lower bound that last raised it.
    activities: Vec<f32>,
    bounds: Vec<Ticks>,
    /// For each variable, an activity that none of its cells exceeds.
    tops: Vec<f32>,
    scale: f32,
}

impl Vsids {
    pub(super) fn new(trail: &Trail) -> Self {
        let grid = BoundGrid::new(trail, CELLS_PER_START);
        let (activities, bounds) = (vec![0.0; grid.len()], vec![0; grid.len()]);
        Self { grid, activities, bounds, tops: vec![0.0; trail.views() / 2], scale: 1.0 }
    }

    pub(super) fn note_conflict(&mut self, nogood: &Nogood) {
        let literals = nogood.participants.iter().chain(&nogood.reason_side);
        for &literal in literals.filter(|literal| self.grid.has(**literal)) {
            let Lit { view, bound } = if literal.view % 2 == 0 { literal } else { !literal };
            let cell = self.grid.cell(view, bound);
            self.activities[cell] += self.scale;
            self.bounds[cell] = bound;
            self.tops[literal.variable()] = self.tops[literal.variable()].max(self.activities[cell]);
        }
        self.scale /= DECAY;
        if self.scale > 1e20 {
            let shrunk = |activity: f32| Some(activity / self.scale).filter(|&rest| rest > 1e-30).unwrap_or(0.0);
            self.activities.iter_mut().chain(&mut self.tops).for_each(|activity| *activity = shrunk(*activity));
            self.scale = 1.0;
        }
    }

    /// The most active open literal, if any has been in a conflict, and the work of finding it.
    pub(super) fn decide(&self, trail: &Trail) -> (Option<Lit>, usize) {
        let (mut best, mut most, mut work) = (None, 0.0, self.tops.len());
        for (variable, &top) in self.tops.iter().enumerate() {
            if top <= most || trail.width(variable) == 0 {
                continue;
            }
            let view = 2 * variable as u32;
            let (low, high) = (trail.lower_bound(view) + 1, -trail.lower_bound(view + 1));
            let cells = self.grid.cell(view, low)..self.grid.cell(view, high) + 1;
            work += WORK_PER_OPEN_VARIABLE + cells.len();
            for (cell, &activity) in cells.clone().zip(&self.activities[cells]) {
                if activity > most && (low..=high).contains(&self.bounds[cell]) {
                    (best, most) = (Some(Lit::new(view, self.bounds[cell])), activity);
                }
            }
        }
        (best, work)
    }
}
