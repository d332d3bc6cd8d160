//! Which machines the jobs get. Unless some job is restricted, placement only counts machines, and numbers them at the end.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::problem::{Problem, Schedule};

/// The machines that jobs have been given. It stays empty if no job is restricted.
#[derive(Clone, Default)]
pub(super) struct Allocation {
    pub first: Vec<u32>,
    /// `(job, machine)` for the other slots.
    pub further: Vec<(u32, u32)>,
}

impl Allocation {
    pub(super) fn new(problem: &Problem) -> Self {
        Self { first: vec![0; if problem.allowed.is_empty() { 0 } else { problem.len() }], further: Vec::new() }
    }

    /// Gives machines to a job that has none yet.
    #[inline]
    pub(super) fn assign(&mut self, job: usize, machines: &[u32]) {
        if let Some((&first, others)) = machines.split_first() {
            self.first[job] = first;
            self.further.extend(others.iter().map(|&machine| (job as u32, machine)));
        }
    }

    /// `schedule` on these machines.
    pub(super) fn onto(self, schedule: Schedule) -> Schedule {
        let further = Lists::from_pairs(self.first.len(), self.further.iter().copied());
        Schedule { machines: self.first, further, ..schedule }
    }
}

/// Whether `job` may run on `machine`.
pub(super) fn may_use(problem: &Problem, job: usize, machine: u32) -> bool {
    (machine as usize) < problem.machines
        && (problem.allowed.of(job).is_empty() || problem.allowed.contains(job, machine as usize))
}

/// When each machine is next free. It has no machines if no job is restricted.
pub(super) struct MachineTimes {
    free_at: Vec<Ticks>,
    idle: BTreeSet<u32>,
    busy: BTreeSet<(Ticks, u32)>,
    chosen: Vec<u32>,
    pub allocation: Allocation,
}

impl MachineTimes {
    pub(super) fn new(problem: &Problem) -> Self {
        let count = if problem.allowed.is_empty() { 0 } else { problem.machines };
        let (free_at, idle) = (vec![0; count], (0..count as u32).collect());
        Self { free_at, idle, busy: BTreeSet::new(), chosen: Vec::new(), allocation: Allocation::new(problem) }
    }

    /// Chooses machines for `job`, and returns when they are all free, or `now`, which must never fall.
    ///
    /// The wishes are granted if they can all be. Otherwise the highest machines go first, since no job names those.
    pub(super) fn choose(&mut self, problem: &Problem, job: usize, wishes: &[u32], now: Ticks) -> Ticks {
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
    pub(super) fn take(&mut self, job: usize, end: Ticks) {
        self.chosen.sort_unstable();
        for &machine in &self.chosen {
            let was = std::mem::replace(&mut self.free_at[machine as usize], end);
            if !self.idle.remove(&machine) {
                self.busy.remove(&(was, machine));
            }
            self.busy.insert((end, machine));
        }
        self.allocation.assign(job, &self.chosen);
    }
}

/// Gives each job the lowest machine that is free at its start.
pub(crate) fn hand_out_machines(schedule: &Schedule) -> Vec<u32> {
    hand_out_slots(schedule, |_| 1).0
}

/// Gives each job as many of the lowest free machines as it has slots: its first, and the further ones.
pub(crate) fn hand_out_slots(schedule: &Schedule, slots: impl Fn(usize) -> usize) -> (Vec<u32>, Lists) {
    let Schedule { starts, ends, .. } = schedule;
    let (mut machines, mut further) = (vec![0; starts.len()], Vec::new());
    let mut busy: BinaryHeap<Reverse<(Ticks, u32)>> = BinaryHeap::new();
    let mut free: BinaryHeap<Reverse<u32>> = BinaryHeap::new();
    for job in schedule.by_start().into_iter().map(|job| job as usize).filter(|&job| ends[job] > starts[job]) {
        let start = starts[job];
        while let Some(&Reverse((_, machine))) = busy.peek().filter(|first| first.0.0 <= start) {
            busy.pop();
            free.push(Reverse(machine));
        }
        let mut take = || {
            let machine = free.pop().map_or(busy.len() as u32, |Reverse(machine)| machine);
            busy.push(Reverse((ends[job], machine)));
            machine
        };
        machines[job] = take();
        further.extend((1..slots(job)).map(|_| (job as u32, take())));
    }
    (machines, Lists::from_pairs(starts.len(), further.into_iter()))
}
