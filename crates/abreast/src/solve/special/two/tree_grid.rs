//! Trees: the exact recurrence, or where durations are too fine for it, the recurrence on ever finer grids.
//!
//! Durations rounded down to multiples of δ have an optimum that is a lower bound. Its forest, with the true durations,
//! is less than n·δ longer. The optimum is at least the longest duration P, so δ = εP/n is within 1 + ε. This standard
//! rounding makes each run of the [`Recurrence`] take O(n³/ε²) at worst.

use std::sync::Arc;

use super::caterpillar::schedule_edges;
use super::graph::graph_of;
use super::independent_set::heaviest_independent_set;
use super::tree::{Cases, Recurrence, Unfinished, parents};
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::Problem;
use crate::solve::proof::Evidence;

// The work that is charged beside that of the recurrence.
const SCHEDULE_WORK_PER_JOB: usize = 60;

/// The first try is exact, and may take this much work, plus as much per job.
const FIRST_TRY: (usize, usize) = (5_000_000, 3000);

/// The most edges that are kept, of 12 bytes each, plus as many per job.
const MEMORY: (usize, usize) = (40_000_000, 16);

/// The steps of the longest duration on the first grid, and how much finer each next one is.
const FIRST_STEPS: Ticks = 64;
const REFINEMENT: Ticks = 4;

pub(crate) struct TreeSolver {
    problem: Arc<Problem>,
    parents: Vec<u32>,
    /// The ticks per step of the grid, which is 1 for the exact recurrence.
    grid: Ticks,
    is_first_try: bool,
    recurrence: Option<Recurrence>,
}

impl TreeSolver {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), parents: Vec::new(), grid: 1, is_first_try: true, recurrence: None }
    }

    /// Begins on this grid.
    #[cfg(test)]
    pub(super) fn on_grid(problem: &Arc<Problem>, grid: Ticks) -> Self {
        Self { grid, is_first_try: false, ..Self::new(problem) }
    }
}

impl Method for TreeSolver {
    fn turn(&mut self, _: &Incumbent, meter: &mut Meter) -> Found {
        let (durations, count, grid) = (&self.problem.durations, self.problem.len(), self.grid);
        let mut found = Found::default();
        if self.parents.is_empty() {
            self.parents = parents(graph_of(&self.problem), count);
            let (chosen, value) = heaviest_independent_set(durations, &self.parents);
            let jobs = (0..).zip(chosen).filter(|job| job.1).map(|job| job.0).collect();
            found.bound = Some(Bound { value, certificate: Certificate::Clique { jobs } });
        }
        let recurrence = self.recurrence.get_or_insert_with(|| {
            let work = if self.is_first_try { FIRST_TRY.0 + FIRST_TRY.1 * count } else { usize::MAX };
            let rounded = durations.iter().map(|duration| duration / grid).collect();
            Recurrence::new(rounded, Cases::ALL, MEMORY.0 + MEMORY.1 * count, work)
        });
        match recurrence.advance(&self.parents, meter) {
            Err(Unfinished::Paused) => return found,
            Err(Unfinished::TooLarge) => {
                found.finished = !self.is_first_try;
                self.grid = (durations.iter().copied().max().unwrap_or(0) / FIRST_STEPS).max(1);
            }
            Ok(overlap) => {
                let method = if grid == 1 { "tree recurrence" } else { "tree recurrence on a grid" };
                let steps = durations.iter().map(|duration| duration / grid).sum::<Ticks>() - overlap;
                let evidence = Evidence::tree(&self.problem, steps).within(None, grid);
                found.schedule = schedule_edges(&recurrence.edges(), durations, method);
                (found.proof, found.finished) = (Some(Proof { value: grid * steps, method, evidence }), grid == 1);
                self.grid = (grid / REFINEMENT).max(1);
                meter.charge(SCHEDULE_WORK_PER_JOB * count);
            }
        }
        (self.recurrence, self.is_first_try) = (None, false);
        found
    }
}
