//! Which pairs of jobs may not overlap, and which never would anyway.

use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

pub(super) struct Relations {
    /// They must not overlap, by a pair rule or because the two together exceed a capacity or the machine count.
    pub disjoint: Matrix,
    /// Their links or their ranges keep them apart, so they need no order.
    pub apart: Matrix,
    /// The earliest and the latest start of each job.
    pub ranges: Vec<(Ticks, Ticks)>,
}

/// The capacity and `(job, demand)` of the machine count, and then of each resource.
pub(super) fn capacities(problem: &Problem) -> Vec<(i64, Vec<(usize, i64)>)> {
    let slots = (0..problem.len()).map(|job| (job, problem.slots(job) as i64)).filter(|user| user.1 > 0);
    let mut all = vec![(problem.machines as i64, slots.collect())];
    all.extend(problem.capacities.iter().map(|&capacity| (capacity, Vec::new())));
    for job in 0..problem.len() {
        problem.demands(job).for_each(|(resource, demand)| all[resource + 1].1.push((job, demand)));
    }
    all
}

impl Relations {
    pub(super) fn new(problem: &Problem, ranges: Vec<(Ticks, Ticks)>) -> Self {
        let (count, mut disjoint) = (problem.len(), problem.conflict_matrix().clone());
        for (capacity, mut users) in capacities(problem) {
            users.order_by_number(|user| -user.1);
            for &(a, demand) in &users {
                let rivals = users.iter().take_while(|other| demand + other.1 > capacity);
                rivals.filter(|other| other.0 != a).for_each(|other| bits::insert(disjoint.row_mut(a), other.0));
            }
        }
        let mut behind = Matrix::new(count);
        for job in problem.topological_order().into_iter().map(|job| job as usize) {
            let mut row = vec![0; behind.words()];
            for (first, _) in problem.predecessors(job).filter(|link| link.1 >= 0) {
                bits::unite(&mut row, behind.row(first));
                bits::insert(&mut row, first);
            }
            behind.row_mut(job).copy_from_slice(&row);
        }
        let mut apart = Matrix::new(count);
        for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            if behind.has(b, a) || ranges[a].1 + problem.durations[a] <= ranges[b].0 {
                bits::insert(apart.row_mut(a), b);
                bits::insert(apart.row_mut(b), a);
            }
        }
        Self { disjoint, apart, ranges }
    }

    pub(super) fn may_overlap(&self, a: usize, b: usize) -> bool {
        a != b && !self.disjoint.has(a, b) && !self.apart.has(a, b)
    }

    /// The share of a capacity that its users take, between their earliest start and their latest end.
    pub(super) fn fill(&self, problem: &Problem, users: impl Iterator<Item = (usize, i64)>, capacity: i64) -> f64 {
        let (mut from, mut to, mut work) = (Ticks::MAX, 0, 0.0);
        for (job, demand) in users {
            let ((earliest, latest), duration) = (self.ranges[job], problem.durations[job]);
            (from, to, work) = (from.min(earliest), to.max(latest + duration), work + duration as f64 * demand as f64);
        }
        work / ((to - from).max(1) as f64 * capacity as f64)
    }
}
