//! Starts jobs in a given order, each as early as it can but no earlier than the one before.
//!
//! The result is feasible whatever the order. If the order and machines come from a feasible schedule, no job starts
//! later than it did there. It takes O(n log n) plus the size of the rules.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::model::Ticks;
use crate::solve::method::Schedule;
use crate::solve::problem::Problem;

/// An order of all jobs, and perhaps their machines.
pub(crate) struct Hint {
    pub order: Vec<u32>,
    /// Empty, or one per job. They only matter if some job is restricted.
    pub machines: Vec<u32>,
}

impl Hint {
    /// No machine in particular.
    pub(crate) const ANY: u32 = u32::MAX;
}

impl From<&Schedule> for Hint {
    fn from(schedule: &Schedule) -> Self {
        Self { order: schedule.by_start(), machines: schedule.machines.clone() }
    }
}

/// When each lock is next free.
pub(super) struct LockTimes {
    /// For a job that shares it, and for one that needs it alone.
    pub for_sharing: Vec<Ticks>,
    pub for_owning: Vec<Ticks>,
}

impl LockTimes {
    pub(super) fn new(problem: &Problem) -> Self {
        Self { for_sharing: vec![0; problem.lock_count], for_owning: vec![0; problem.lock_count] }
    }

    fn free_at(&self, problem: &Problem, job: usize) -> Ticks {
        let owned = problem.locks.of(job).iter().map(|&lock| self.for_owning[lock as usize]);
        owned.chain(problem.shared_locks.of(job).iter().map(|&lock| self.for_sharing[lock as usize])).max().unwrap_or(0)
    }

    pub(super) fn take(&mut self, problem: &Problem, job: usize, end: Ticks) {
        problem.held(job).for_each(|lock| self.for_owning[lock] = self.for_owning[lock].max(end));
        problem.locks.of(job).iter().for_each(|&lock| self.for_sharing[lock as usize] = end);
    }
}

/// The order nearest to `order` in which each job comes after all that it waits for.
pub(super) fn respecting_after(problem: &Problem, order: &[u32]) -> Vec<u32> {
    if problem.after.is_empty() {
        return order.to_vec();
    }
    let mut rank = vec![0; order.len()];
    order.iter().zip(0u32..).for_each(|(&job, at)| rank[job as usize] = at);
    let mut waiting: Vec<usize> = (0..order.len()).map(|job| problem.after.of(job).len()).collect();
    let mut ready: BinaryHeap<_> =
        (0..order.len()).filter(|&job| waiting[job] == 0).map(|job| Reverse(rank[job])).collect();
    let next = || {
        let job = order[ready.pop()?.0 as usize];
        for follower in problem.followers.of(job as usize).iter().map(|&follower| follower as usize) {
            waiting[follower] -= 1;
            ready.extend((waiting[follower] == 0).then_some(Reverse(rank[follower])));
        }
        Some(job)
    };
    std::iter::from_fn(next).collect()
}

pub(crate) fn in_order(problem: &Problem, hint: &Hint, method: &'static str) -> Schedule {
    let (durations, is_restricted) = (&problem.durations, !problem.allowed.is_empty());
    let (mut starts, mut ends) = (vec![0; problem.len()], vec![0; problem.len()]);
    let mut locks = LockTimes::new(problem);
    let mut running: BinaryHeap<Reverse<(Ticks, u32)>> = BinaryHeap::new();
    let mut machines = vec![0; if is_restricted { problem.len() } else { 0 }];
    let mut free_at = vec![0; if is_restricted { problem.machines } else { 0 }];
    // The highest machines are those that no job names, so they are taken first.
    let mut soonest: BTreeSet<(Ticks, Reverse<u32>)> =
        (0..free_at.len() as u32).map(|machine| (0, Reverse(machine))).collect();
    let mut now = 0;
    for job in respecting_after(problem, &hint.order).into_iter().map(|job| job as usize) {
        let before = problem.after.of(job).iter().chain(problem.conflicts.of(job));
        let mut start = before.map(|&other| ends[other as usize]).fold(problem.release(job), Ticks::max);
        if durations[job] > 0 {
            start = start.max(now).max(locks.free_at(problem, job));
            if let Some(graph) = &problem.agreements {
                let apart = running.iter().filter(|other| !graph.contains(job, other.0.1 as usize));
                start = apart.map(|other| other.0.0).fold(start, Ticks::max);
            }
            if is_restricted {
                let allowed = problem.allowed.of(job);
                let is_usable = |machine: &u32| {
                    (*machine as usize) < problem.machines && (allowed.is_empty() || allowed.contains(machine))
                };
                let machine = (hint.machines.get(job).copied().filter(is_usable))
                    .or_else(|| allowed.iter().copied().min_by_key(|&machine| free_at[machine as usize]))
                    .unwrap_or_else(|| soonest.first().map_or(0, |first| first.1.0));
                let was = free_at[machine as usize];
                start = start.max(was);
                (machines[job], free_at[machine as usize]) = (machine, start + durations[job]);
                soonest.remove(&(was, Reverse(machine)));
                soonest.insert((start + durations[job], Reverse(machine)));
            }
            while let Some(&Reverse((end, _))) =
                running.peek().filter(|first| first.0.0 <= start || running.len() >= problem.machines)
            {
                start = start.max(end);
                running.pop();
            }
            now = start;
            locks.take(problem, job, start + durations[job]);
            running.push(Reverse((start + durations[job], job as u32)));
        }
        (starts[job], ends[job]) = (start, start + durations[job]);
    }
    Schedule { starts, machines, further: Default::default(), makespan: ends.into_iter().max().unwrap_or(0), method }
}
