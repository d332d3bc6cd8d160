//! A part of a problem, with its place in the whole.

use std::sync::Arc;

use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::{Bounds, Subsolver};
use crate::solve::place::JobList;
use crate::solve::problem::Problem;
use crate::solve::problem::origin::Origin;
use crate::sorting::Sorting;

/// Sets a part up for solving, and splits it further.
pub(super) type Splitter = dyn Fn(Arc<Problem>, &mut Run) -> Box<dyn Subsolver> + Send;

/// Its results are in the whole's ticks.
pub(super) struct Child {
    pub part: Box<dyn Subsolver>,
    pub origin: Origin,
    /// The work that it has had.
    pub spent: u64,
    pub is_exhausted: bool,
}

impl Child {
    pub(super) fn new(
        mut problem: Problem,
        jobs: Vec<u32>,
        plan: impl FnOnce(Arc<Problem>) -> Box<dyn Subsolver>,
    ) -> Self {
        let origin = Origin { unit: problem.divide_by_gcd(), jobs: Some(jobs) };
        Self { part: plan(Arc::new(problem)), origin, spent: 0, is_exhausted: false }
    }

    pub(super) fn bounds(&self) -> Bounds {
        self.part.bounds().times(self.origin.unit)
    }

    pub(super) fn is_open(&self) -> bool {
        !self.is_exhausted && !self.bounds().is_closed()
    }

    pub(super) fn step(&mut self, run: &mut Run) {
        let before = run.spent();
        self.is_exhausted = !self.part.step(run);
        self.spent += run.spent() - before;
    }
}

/// Offers each child that is not closed its share of `list`.
pub(super) fn offer_all(children: &mut [Child], list: &JobList) {
    let mut rank = vec![0; list.order.len()];
    list.order.iter().enumerate().for_each(|(at, &job)| rank[job as usize] = at);
    for child in children.iter_mut().filter(|child| !child.bounds().is_closed()) {
        let mut order: Vec<u32> = (0..child.origin.jobs.as_ref().map_or(0, Vec::len) as u32).collect();
        order.order_by_number(|&at| rank[child.origin.job(at as usize)] as i64);
        let machines = (0..order.len()).map_while(|at| list.machines.get(child.origin.job(at))).copied().collect();
        child.part.offer(&JobList::new(order, machines));
    }
}
