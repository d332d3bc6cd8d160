//! Branching on any claim, starts included, by its activity in recent clashes (Moskewicz and others, 2001).

use super::grid::Grid;
use super::learn::Lesson;
use super::trail::{Claim, Trail};
use crate::model::Ticks;

// The work that is charged for a decision, beside 1 per variable and cell.
const WORK_PER_OPEN_VARIABLE: usize = 5;

/// The times per start that have an activity of their own.
const POINTS: Ticks = 128;

/// What each clash leaves of an activity.
const DECAY: f32 = 0.85;

pub(super) struct Points {
    grid: Grid,
    /// For each cell of an even side, its activity times `scale`, and the lower bound that last raised it.
    activities: Vec<f32>,
    lower_bounds: Vec<Ticks>,
    /// For each variable, an activity that none of its cells exceeds.
    tops: Vec<f32>,
    scale: f32,
}

impl Points {
    pub(super) fn new(trail: &Trail) -> Self {
        let grid = Grid::new(trail, POINTS);
        let (activities, lower_bounds) = (vec![0.0; grid.len()], vec![0; grid.len()]);
        Self { grid, activities, lower_bounds, tops: vec![0.0; trail.sides() / 2], scale: 1.0 }
    }

    pub(super) fn note_clash(&mut self, lesson: &Lesson) {
        for &claim in lesson.parts.iter().chain(&lesson.neighbours).filter(|claim| self.grid.has(**claim)) {
            let Claim { side, lower_bound } = if claim.side % 2 == 0 { claim } else { !claim };
            let cell = self.grid.cell(side, lower_bound);
            self.activities[cell] += self.scale;
            self.lower_bounds[cell] = lower_bound;
            self.tops[claim.variable()] = self.tops[claim.variable()].max(self.activities[cell]);
        }
        self.scale /= DECAY;
        if self.scale > 1e20 {
            let shrunk = |activity: f32| Some(activity / self.scale).filter(|&rest| rest > 1e-30).unwrap_or(0.0);
            self.activities.iter_mut().chain(&mut self.tops).for_each(|activity| *activity = shrunk(*activity));
            self.scale = 1.0;
        }
    }

    /// The most active open claim, if any has been in a clash, and the work of finding it.
    pub(super) fn decide(&self, trail: &Trail) -> (Option<Claim>, usize) {
        let (mut best, mut most, mut work) = (None, 0.0, self.tops.len());
        for (variable, &top) in self.tops.iter().enumerate() {
            if top <= most || trail.width(variable) == 0 {
                continue;
            }
            let side = 2 * variable as u32;
            let (low, high) = (trail.lower_bound(side) + 1, -trail.lower_bound(side + 1));
            let cells = self.grid.cell(side, low)..self.grid.cell(side, high) + 1;
            work += WORK_PER_OPEN_VARIABLE + cells.len();
            for (cell, &activity) in cells.clone().zip(&self.activities[cells]) {
                if activity > most && (low..=high).contains(&self.lower_bounds[cell]) {
                    (best, most) = (Some(Claim::new(side, self.lower_bounds[cell])), activity);
                }
            }
        }
        (best, work)
    }
}
