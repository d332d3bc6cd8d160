//! What the running jobs hold, for schedules that are built from left to right.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::problem::{Problem, Schedule};

/// When each lock is next free.
pub(crate) struct LockTimes {
    /// For a job that shares it, and for one that needs it alone.
    pub for_sharing: Vec<Ticks>,
    pub for_owning: Vec<Ticks>,
}

impl LockTimes {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self { for_sharing: vec![0; problem.lock_count], for_owning: vec![0; problem.lock_count] }
    }

    pub(crate) fn free_at(&self, problem: &Problem, job: usize) -> Ticks {
        let owned = problem.locks.of(job).iter().map(|&lock| self.for_owning[lock as usize]);
        owned.chain(problem.shared_locks.of(job).iter().map(|&lock| self.for_sharing[lock as usize])).max().unwrap_or(0)
    }

    pub(crate) fn take(&mut self, problem: &Problem, job: usize, end: Ticks) {
        problem.held(job).for_each(|lock| self.for_owning[lock] = self.for_owning[lock].max(end));
        problem.locks.of(job).iter().for_each(|&lock| self.for_sharing[lock as usize] = end);
    }
}

/// What is left of each resource, and of the machines.
pub(crate) struct Stock {
    pub resources: Vec<i64>,
    pub machines: usize,
}

impl Stock {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self { resources: problem.capacities.clone(), machines: problem.machines }
    }

    #[inline]
    pub(crate) fn fits(&self, problem: &Problem, job: usize) -> bool {
        problem.slots(job) <= self.machines && problem.demands(job).all(|(at, demand)| demand <= self.resources[at])
    }

    #[inline]
    pub(crate) fn take(&mut self, problem: &Problem, job: usize) {
        self.machines -= problem.slots(job);
        problem.demands(job).for_each(|(resource, demand)| self.resources[resource] -= demand);
    }

    #[inline]
    pub(crate) fn give_back(&mut self, problem: &Problem, job: usize) {
        self.machines += problem.slots(job);
        problem.demands(job).for_each(|(resource, demand)| self.resources[resource] += demand);
    }
}

/// The machines that jobs have been given. It stays empty if no job is restricted.
#[derive(Clone, Default)]
pub(crate) struct Seating {
    pub first: Vec<u32>,
    /// `(job, machine)` for the other slots.
    pub further: Vec<(u32, u32)>,
}

impl Seating {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self { first: vec![0; if problem.allowed.is_empty() { 0 } else { problem.len() }], further: Vec::new() }
    }

    /// Seats a job that has no machines yet.
    #[inline]
    pub(crate) fn seat(&mut self, job: usize, machines: &[u32]) {
        if let Some((&first, others)) = machines.split_first() {
            self.first[job] = first;
            self.further.extend(others.iter().map(|&machine| (job as u32, machine)));
        }
    }

    /// `schedule` on these machines.
    pub(crate) fn onto(self, schedule: Schedule) -> Schedule {
        let further = Lists::from_pairs(self.first.len(), self.further.iter().copied());
        Schedule { machines: self.first, further, ..schedule }
    }
}

/// Whether `job` may run on `machine`.
pub(crate) fn may_use(problem: &Problem, job: usize, machine: u32) -> bool {
    (machine as usize) < problem.machines
        && (problem.allowed.of(job).is_empty() || problem.allowed.contains(job, machine as usize))
}

/// When each machine is next free. It has no machines if no job is restricted.
pub(crate) struct MachineTimes {
    free_at: Vec<Ticks>,
    idle: BTreeSet<u32>,
    busy: BTreeSet<(Ticks, u32)>,
    chosen: Vec<u32>,
    pub seating: Seating,
}

impl MachineTimes {
    pub(crate) fn new(problem: &Problem) -> Self {
        let count = if problem.allowed.is_empty() { 0 } else { problem.machines };
        let (free_at, idle) = (vec![0; count], (0..count as u32).collect());
        Self { free_at, idle, busy: BTreeSet::new(), chosen: Vec::new(), seating: Seating::new(problem) }
    }

    /// Chooses machines for `job`, and returns when they are all free, or `now`, which must never fall.
    ///
    /// The wishes are granted if they can all be. Otherwise the highest machines go first, since no job names those.
    pub(crate) fn choose(&mut self, problem: &Problem, job: usize, wishes: &[u32], now: Ticks) -> Ticks {
        if self.free_at.is_empty() {
            return now;
        }
        while let Some(&(_, machine)) = self.busy.first().filter(|first| first.0 <= now) {
            self.busy.pop_first();
            self.idle.insert(machine);
        }
        let (slots, allowed, chosen) = (problem.slots(job), problem.allowed.of(job), &mut self.chosen);
        chosen.clear();
        if wishes.len() == slots && wishes.iter().all(|&machine| may_use(problem, job, machine)) {
            chosen.extend(wishes);
        } else if allowed.is_empty() {
            chosen.extend(self.idle.iter().rev().copied().chain(self.busy.iter().map(|busy| busy.1)).take(slots));
        } else {
            chosen.extend(allowed);
            chosen.select_nth_unstable_by_key(slots - 1, |&at| (self.free_at[at as usize].max(now), Reverse(at)));
            chosen.truncate(slots);
        }
        chosen.iter().map(|&machine| self.free_at[machine as usize]).fold(now, Ticks::max)
    }

    /// Gives `job` the machines that were last chosen.
    pub(crate) fn take(&mut self, job: usize, end: Ticks) {
        self.chosen.sort_unstable();
        for &machine in &self.chosen {
            let was = std::mem::replace(&mut self.free_at[machine as usize], end);
            if !self.idle.remove(&machine) {
                self.busy.remove(&(was, machine));
            }
            self.busy.insert((end, machine));
        }
        self.seating.seat(job, &self.chosen);
    }
}
