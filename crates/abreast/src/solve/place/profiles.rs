//! Books the jobs that have a fixed start, and then places the others in order at their earliest fit, holes included.
//!
//! Each lock, resource and machine has a profile of its own, so the memory is linear at any size. A job only looks back
//! over the starts of the last few jobs, and gives up after so many holes, which keeps the time near linear too.

use std::collections::BTreeSet;

use super::held::{Seating, may_use};
use super::list::JobList;
use super::profile::Profile;
use super::respecting_after;
use crate::model::Ticks;
use crate::solve::problem::{Problem, Schedule};

/// The jobs that a job may start before, and the holes that it may try. Small problems can afford more.
const REACH: usize = 32;
const SPARE_REACH: usize = 500_000;

/// The highest machines that a job with no restriction tries, beside those whose last job ends first.
const TRIED_MACHINES: usize = 32;

/// What an owner takes of a lock. A sharer takes 1.
const WHOLE_LOCK: i64 = 1 << 40;

const UNPLACED: Ticks = -1;

/// Whether the release and the deadline of `job` leave it one start at most.
pub(crate) fn is_fixed(problem: &Problem, job: usize) -> bool {
    problem.durations[job] > 0 && problem.release(job) + problem.durations[job] >= problem.deadline(job)
}

/// Whether starting jobs from left to right, each after its predecessors, would lose too much.
pub(crate) fn is_needed(problem: &Problem) -> bool {
    (0..problem.deadlines.len()).any(|job| is_fixed(problem, job)) || may_overtake(problem)
}

/// Whether a negative lag lets a job start before one that it is linked behind.
pub(crate) fn may_overtake(problem: &Problem) -> bool {
    problem.after.pairs().zip(&problem.lags).any(|((_, first), lag)| *lag < -problem.durations[first as usize])
}

struct Agenda<'a> {
    problem: &'a Problem,
    starts: Vec<Ticks>,
    /// The use of each lock, of each resource, and of the machines together.
    uses: Vec<Profile<i64>>,
    is_counted: bool,
    /// The running jobs, if there are agreements.
    running: Profile<Vec<u32>>,
    /// If some job is restricted: the use of each machine, and the machines by the end of their last job.
    machines: Vec<Profile<i64>>,
    last_ends: Vec<Ticks>,
    by_last_end: BTreeSet<(Ticks, u32)>,
    wishes: &'a JobList,
    /// The machines of the last fit, and the candidates for them with the time from which they may be free.
    chosen: Vec<u32>,
    candidates: Vec<(Ticks, u32)>,
}

/// Places the jobs in the order of any list, on any machines.
pub(crate) fn in_list_order(problem: &Problem, list: &[u32], method: &'static str) -> Schedule {
    place(problem, &respecting_after(problem, list), &JobList::default(), method)
}

/// Places the jobs in `order`, in which each must come after all that it waits for.
pub(crate) fn place(problem: &Problem, order: &[u32], wishes: &JobList, method: &'static str) -> Schedule {
    let (mut agenda, mut seating) = (Agenda::new(problem, wishes), Seating::new(problem));
    let mut fixed: Vec<usize> = (0..problem.deadlines.len()).filter(|&job| is_fixed(problem, job)).collect();
    fixed.sort_by_key(|&job| (problem.release(job), problem.allowed.of(job).len().wrapping_sub(1)));
    let mut booked = hashbrown::HashMap::new();
    for job in fixed {
        let start = problem.release(job);
        // The start matters more than the machines that were wished for.
        if agenda.clear_from(job, start, true) == start || agenda.clear_from(job, start, false) == start {
            agenda.book(job, start, 1);
            booked.insert(job, agenda.chosen.clone());
        }
    }
    let reach = REACH + SPARE_REACH / order.len().max(1);
    let (mut horizon, mut next_horizon, mut latest, mut placed) = (0, Ticks::MAX, 0, 0);
    for job in order.iter().map(|&job| job as usize) {
        let after = |(first, lag): (usize, Ticks)| agenda.starts[first] + problem.durations[first] + lag;
        let ready = problem.predecessors(job).map(after).fold(problem.release(job), Ticks::max);
        if problem.durations[job] == 0 {
            agenda.starts[job] = ready;
            continue;
        } else if let Some(machines) = booked.remove(&job) {
            if ready == agenda.starts[job] {
                seating.seat(job, &machines);
                continue;
            }
            agenda.chosen = machines;
            agenda.book(job, agenda.starts[job], -1);
        }
        let mut start = ready.max(horizon);
        for hole in 0.. {
            let next = agenda.clear_from(job, start, true);
            if next == start {
                break;
            }
            start = if hole == reach { next.max(latest) } else { next };
        }
        agenda.book(job, start, 1);
        seating.seat(job, &agenda.chosen);
        (next_horizon, latest, placed) = (next_horizon.min(start), latest.max(start), placed + 1);
        if placed % reach == 0 {
            horizon = std::mem::replace(&mut next_horizon, Ticks::MAX);
        }
    }
    seating.onto(Schedule::new(problem, agenda.starts, method))
}

/// `(profile, demand, capacity)` for each lock and resource of `job`, and for the machines if they can run short.
fn needs(problem: &Problem, job: usize, is_counted: bool) -> impl Iterator<Item = (usize, i64, i64)> + '_ {
    let (locks, machines) = (problem.lock_count, problem.lock_count + problem.capacities.len());
    (problem.locks.of(job).iter().map(|&lock| (lock as usize, WHOLE_LOCK, WHOLE_LOCK)))
        .chain(problem.shared_locks.of(job).iter().map(|&lock| (lock as usize, 1, WHOLE_LOCK)))
        .chain(problem.demands(job).map(move |(at, demand)| (locks + at, demand, problem.capacities[at])))
        .chain(is_counted.then(|| (machines, problem.slots(job) as i64, problem.machines as i64)))
}

impl<'a> Agenda<'a> {
    fn new(problem: &'a Problem, wishes: &'a JobList) -> Self {
        let machines = if problem.allowed.is_empty() { 0 } else { problem.machines };
        Self {
            problem,
            starts: vec![UNPLACED; problem.len()],
            uses: vec![Profile::default(); problem.lock_count + problem.capacities.len() + 1],
            is_counted: problem.machines < (0..problem.len()).map(|job| problem.slots(job)).sum(),
            running: Profile::default(),
            machines: vec![Profile::default(); machines],
            last_ends: vec![0; machines],
            by_last_end: (0..machines as u32).map(|machine| (0, machine)).collect(),
            wishes,
            chosen: Vec::new(),
            candidates: Vec::new(),
        }
    }

    /// `start` if `job` fits there, with its machines in `chosen`. Otherwise the next time that is worth a try.
    fn clear_from(&mut self, job: usize, start: Ticks, is_wishful: bool) -> Ticks {
        let (problem, end) = (self.problem, start + self.problem.durations[job]);
        let placed = problem.conflicts.of(job).iter().filter(|&&other| (0..end).contains(&self.starts[other as usize]));
        let mut next = placed
            .map(|&other| self.starts[other as usize] + problem.durations[other as usize])
            .fold(start, Ticks::max);
        for (at, demand, capacity) in needs(problem, job, self.is_counted) {
            if next == start {
                next = self.uses[at].clear_from(start, end, |&used| used <= capacity - demand);
            }
        }
        if let Some(graph) = problem.agreements.as_ref().filter(|_| next == start) {
            next = self.running.clear_from(start, end, |jobs| jobs.iter().all(|&at| graph.contains(job, at as usize)));
        }
        if next > start || self.machines.is_empty() {
            return next;
        }
        let (slots, allowed, chosen) = (problem.slots(job), problem.allowed.of(job), &mut self.chosen);
        self.wishes.wishes(job, chosen);
        if !is_wishful || chosen.len() != slots || !chosen.iter().all(|&machine| may_use(problem, job, machine)) {
            chosen.clear();
            chosen.extend(allowed);
            if allowed.is_empty() {
                let highest = problem.machines.saturating_sub(TRIED_MACHINES + slots) as u32;
                chosen.extend(highest..problem.machines as u32);
                chosen.extend(self.by_last_end.iter().take(slots).map(|last| last.1).filter(|&at| at < highest));
            }
        }
        let free_from = |machine: u32| self.machines[machine as usize].clear_from(start, end, |&used| used == 0);
        self.candidates.clear();
        self.candidates.extend(chosen.iter().map(|&machine| (free_from(machine), !machine)));
        let next = self.candidates.select_nth_unstable(slots - 1).1.0;
        chosen.clear();
        chosen.extend(self.candidates[..slots].iter().map(|candidate| !candidate.1));
        chosen.sort_unstable();
        next
    }

    /// Books `job` on the chosen machines if `sign` is 1, and cancels that if it is -1.
    fn book(&mut self, job: usize, start: Ticks, sign: i64) {
        let (problem, end) = (self.problem, start + self.problem.durations[job]);
        self.starts[job] = if sign > 0 { start } else { UNPLACED };
        for (at, demand, _) in needs(problem, job, self.is_counted) {
            self.uses[at].change(start, end, |used| *used += sign * demand);
        }
        if problem.agreements.is_some() {
            self.running.change(start, end, |jobs| {
                if sign > 0 { jobs.push(job as u32) } else { jobs.retain(|&other| other != job as u32) }
            });
        }
        for &machine in &self.chosen {
            self.machines[machine as usize].change(start, end, |used| *used += sign);
            let last = &mut self.last_ends[machine as usize];
            self.by_last_end.remove(&(*last, machine));
            *last = end.max(*last);
            self.by_last_end.insert((*last, machine));
        }
    }
}
