//! What a schedule is generated from.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::lists::Lists;
use crate::solve::problem::{Problem, Schedule};

/// An order of all jobs, and the machines that they should get if they may.
#[derive(Default)]
pub(crate) struct JobList {
    pub order: Vec<u32>,
    /// Empty, or one per job. They only matter if some job is restricted.
    pub machines: Vec<u32>,
    /// The other machines of each job that has several slots.
    pub further: Lists,
}

impl JobList {
    /// No machine in particular.
    pub(crate) const ANY: u32 = u32::MAX;

    /// A list with no further machines.
    pub(crate) fn new(order: Vec<u32>, machines: Vec<u32>) -> Self {
        Self { order, machines, further: Lists::default() }
    }

    /// Sets `wishes` to the machines that `job` should get.
    #[inline]
    pub(super) fn wishes(&self, job: usize, wishes: &mut Vec<u32>) {
        wishes.clear();
        if let Some(&first) = self.machines.get(job) {
            wishes.push(first);
            wishes.extend(self.further.of(job));
        }
    }
}

impl From<Vec<u32>> for JobList {
    fn from(order: Vec<u32>) -> Self {
        Self::new(order, Vec::new())
    }
}

impl From<&Schedule> for JobList {
    fn from(schedule: &Schedule) -> Self {
        Self { order: schedule.by_start(), machines: schedule.machines.clone(), further: schedule.further.clone() }
    }
}

/// The order nearest to `order` in which each job comes after all that it waits for.
pub(crate) fn respecting_links(problem: &Problem, order: &[u32]) -> Vec<u32> {
    if problem.after.is_empty() {
        return order.to_vec();
    }
    let mut waiting: Vec<u32> = (0..order.len()).map(|job| problem.after.of(job).len() as u32).collect();
    // The places of the jobs that were passed over, and those of them that can now follow.
    let (mut ranks, mut ready) = (vec![u32::MAX; order.len()], BinaryHeap::new());
    let mut sorted = Vec::with_capacity(order.len());
    for (&job, rank) in order.iter().zip(0u32..) {
        ranks[job as usize] = rank;
        let mut next = (waiting[job as usize] == 0).then_some(job);
        while let Some(job) = next {
            sorted.push(job);
            for follower in problem.followers.of(job as usize).iter().map(|&follower| follower as usize) {
                waiting[follower] -= 1;
                if waiting[follower] == 0 && ranks[follower] != u32::MAX {
                    ready.push(Reverse(ranks[follower]));
                }
            }
            next = ready.pop().map(|Reverse(rank)| order[rank as usize]);
        }
    }
    sorted
}
