//! The back end that books the jobs with a fixed start, and then places the others at their earliest fit, holes included.
//!
//! Each supply and each machine has a profile of its own, so the memory is linear at any size. A job only looks back
//! over the starts of the last few jobs, and gives up after so many holes, which keeps the time near linear too.

use std::collections::BTreeSet;

use super::list::JobList;
use super::machines::{Allocation, may_use};
use super::profile::Profile;
use crate::model::Ticks;
use crate::solve::problem::{Need, Problem, Schedule, Span, Supply};
use crate::sorting::Sorting;

/// The jobs that a job may start before, and the holes that it may try. Small problems can afford more.
const REACH: usize = 32;
const SPARE_REACH: usize = 500_000;

/// The highest machines that a job with no restriction tries, beside those whose last job ends first.
const TRIED_MACHINES: usize = 32;

const UNPLACED: Span = Span { start: -1, end: -1 };

struct Profiles<'a> {
    problem: &'a Problem,
    spans: Vec<Span>,
    /// The use of each supply.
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

/// Places the jobs in `order`, in which each must come after all that it waits for.
pub(super) fn place(problem: &Problem, order: &[u32], wishes: &JobList, method: &'static str) -> Schedule {
    let (mut profiles, mut allocation) = (Profiles::new(problem, wishes), Allocation::new(problem));
    let mut fixed: Vec<usize> = (0..problem.deadlines.len()).filter(|&job| problem.is_fixed(job)).collect();
    fixed.order_by_key(|&job| (problem.release(job), problem.allowed.of(job).len().wrapping_sub(1)));
    let mut booked = hashbrown::HashMap::new();
    for job in fixed {
        let start = problem.release(job);
        // The start matters more than the machines that were wished for.
        if profiles.clear_from(job, start, true) == start || profiles.clear_from(job, start, false) == start {
            profiles.book(job, start, 1);
            booked.insert(job, profiles.chosen.clone());
        }
    }
    let reach = REACH + SPARE_REACH / order.len().max(1);
    let (mut horizon, mut next_horizon, mut latest, mut placed) = (0, Ticks::MAX, 0, 0);
    for job in order.iter().map(|&job| job as usize) {
        let after = |(first, lag): (usize, Ticks)| profiles.spans[first].end + lag;
        let ready = problem.predecessors(job).map(after).fold(problem.release(job), Ticks::max);
        if problem.durations[job] == 0 {
            profiles.spans[job] = problem.span(job, ready);
            continue;
        } else if let Some(machines) = booked.remove(&job) {
            if ready == profiles.spans[job].start {
                allocation.assign(job, &machines);
                continue;
            }
            profiles.chosen = machines;
            profiles.book(job, profiles.spans[job].start, -1);
        }
        let mut start = ready.max(horizon);
        for hole in 0.. {
            let next = profiles.clear_from(job, start, true);
            if next == start {
                break;
            }
            start = if hole == reach { next.max(latest) } else { next };
        }
        profiles.book(job, start, 1);
        allocation.assign(job, &profiles.chosen);
        (next_horizon, latest, placed) = (next_horizon.min(start), latest.max(start), placed + 1);
        if placed % reach == 0 {
            horizon = std::mem::replace(&mut next_horizon, Ticks::MAX);
        }
    }
    allocation.onto(Schedule::new(problem, profiles.spans.iter().map(|span| span.start).collect(), method))
}

/// The needs of `job`, without the machines unless they can run short.
fn needs(problem: &Problem, job: usize, is_counted: bool) -> impl Iterator<Item = Need> + '_ {
    problem.needs(job).filter(move |need| is_counted || problem.supply(need.supply) != Supply::Machines)
}

impl<'a> Profiles<'a> {
    fn new(problem: &'a Problem, wishes: &'a JobList) -> Self {
        let machines = if problem.allowed.is_empty() { 0 } else { problem.machines };
        Self {
            problem,
            spans: vec![UNPLACED; problem.len()],
            uses: vec![Profile::default(); problem.supplies()],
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
        let (problem, Span { start: mut next, end }) = (self.problem, self.problem.span(job, start));
        let rivals = problem.conflicts.of(job).iter().map(|&other| self.spans[other as usize]);
        next = rivals.filter(|rival| rival.start < end).map(|rival| rival.end).fold(next, Ticks::max);
        for Need { supply, amount } in needs(problem, job, self.is_counted) {
            if next == start {
                let most = problem.capacity(supply) - amount;
                next = self.uses[supply].clear_from(start, end, |&used| used <= most);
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
        let (problem, Span { start, end }) = (self.problem, self.problem.span(job, start));
        self.spans[job] = if sign > 0 { Span { start, end } } else { UNPLACED };
        for Need { supply, amount } in needs(problem, job, self.is_counted) {
            self.uses[supply].change(start, end, |used| *used += sign * amount);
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
