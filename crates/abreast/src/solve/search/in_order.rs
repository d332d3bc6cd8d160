//! Starts jobs in a given order, each as early as it can but no earlier than the one before.
//!
//! The result keeps every rule but the deadlines, whatever the order. It takes O(n log n) plus the size of the rules.
//! Fixed starts and negative lags need jobs to go into holes, so those problems go to the [agenda](super::agenda).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::agenda;
use super::held::{LockTimes, MachineTimes, Stock};
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::method::Schedule;
use crate::solve::problem::Problem;

/// From this many jobs, the time that the agenda takes counts against a time limit.
const MANY_JOBS: usize = 20_000;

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

/// The machines that jobs should get, if they may.
#[derive(Clone, Copy)]
pub(super) struct Wishes<'a> {
    pub machines: &'a [u32],
    pub further: &'a Lists,
}

impl Wishes<'_> {
    /// Sets `list` to the wishes of `job`.
    #[inline]
    pub(super) fn list(&self, job: usize, list: &mut Vec<u32>) {
        list.clear();
        if let Some(&first) = self.machines.get(job) {
            list.push(first);
            list.extend(self.further.of(job));
        }
    }
}

/// The most by which a job ends past its deadline, or 0.
pub(crate) fn lateness(problem: &Problem, schedule: &Schedule) -> Ticks {
    let late = |(job, deadline): (usize, &Ticks)| schedule.starts[job] + problem.durations[job] - deadline;
    problem.deadlines.iter().enumerate().map(late).fold(0, Ticks::max)
}

/// The order nearest to `order` in which each job comes after all that it waits for.
pub(super) fn respecting_after(problem: &Problem, order: &[u32]) -> Vec<u32> {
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

/// A schedule that follows `hint`, and keeps every rule but perhaps the deadlines.
pub(crate) fn in_order(problem: &Problem, hint: &Hint, method: &'static str) -> Schedule {
    following(problem, &hint.order, Wishes { machines: &hint.machines, further: &Lists::default() }, method)
}

/// A feasible schedule with its jobs moved up where they can be. No job starts later, so deadlines stay kept.
pub(crate) fn tightened(problem: &Problem, schedule: &Schedule, method: &'static str) -> Schedule {
    unless_later(repaired(problem, schedule, method), schedule)
}

/// The same, into holes too, in up to quadratic time. Each job then waits for something, unless a negative lag has let
/// one start before a job that it is linked behind.
pub(crate) fn moved_up(problem: &Problem, schedule: &Schedule) -> Schedule {
    let wishes = Wishes { machines: &schedule.machines, further: &schedule.further };
    let order = respecting_after(problem, &schedule.by_start());
    unless_later(agenda::place(problem, &order, wishes, schedule.method), schedule)
}

fn unless_later(new: Schedule, schedule: &Schedule) -> Schedule {
    let is_earlier = new.starts.iter().zip(&schedule.starts).all(|(new, old)| new <= old);
    if is_earlier { new } else { Schedule { method: new.method, ..schedule.clone() } }
}

/// Like [`in_order`], with the order and all machines of a schedule that may break rules.
pub(crate) fn repaired(problem: &Problem, schedule: &Schedule, method: &'static str) -> Schedule {
    let wishes = Wishes { machines: &schedule.machines, further: &schedule.further };
    following(problem, &schedule.by_start(), wishes, method)
}

fn following(problem: &Problem, order: &[u32], wishes: Wishes, method: &'static str) -> Schedule {
    let order = respecting_after(problem, order);
    if !agenda::is_needed(problem) {
        return left_to_right(problem, &order, wishes, method);
    }
    // Fixed starts that come first, as in a re-plan, leave no holes to fill, and the plain pass is several times as fast.
    let is_fixed = |job: &u32| agenda::is_fixed(problem, *job as usize);
    let is_plain =
        order.len() > MANY_JOBS && order.is_sorted_by_key(|job| !is_fixed(job)) && !agenda::may_overtake(problem);
    let plain = is_plain.then(|| left_to_right(problem, &order, wishes, method));
    plain
        .filter(|plain| lateness(problem, plain) == 0)
        .unwrap_or_else(|| agenda::place(problem, &order, wishes, method))
}

fn left_to_right(problem: &Problem, order: &[u32], wishes: Wishes, method: &'static str) -> Schedule {
    let durations = &problem.durations;
    let (mut starts, mut ends) = (vec![0; problem.len()], vec![0; problem.len()]);
    let (mut locks, mut stock, mut machines) =
        (LockTimes::new(problem), Stock::new(problem), MachineTimes::new(problem));
    let mut running: BinaryHeap<Reverse<(Ticks, u32)>> = BinaryHeap::new();
    let (mut now, mut wished) = (0, Vec::new());
    for job in order.iter().map(|&job| job as usize) {
        let ready =
            problem.predecessors(job).map(|(first, lag)| ends[first] + lag).fold(problem.release(job), Ticks::max);
        let mut start = problem.conflicts.of(job).iter().map(|&other| ends[other as usize]).fold(ready, Ticks::max);
        if durations[job] > 0 {
            start = start.max(now).max(locks.free_at(problem, job));
            if let Some(graph) = &problem.agreements {
                let apart = running.iter().filter(|other| !graph.contains(job, other.0.1 as usize));
                start = apart.map(|other| other.0.0).fold(start, Ticks::max);
            }
            while let Some(&Reverse((end, other))) =
                running.peek().filter(|first| first.0.0 <= start || !stock.fits(problem, job))
            {
                start = start.max(end);
                stock.give_back(problem, other as usize);
                running.pop();
            }
            wishes.list(job, &mut wished);
            start = machines.choose(problem, job, &wished, start);
            now = start;
            machines.take(job, start + durations[job]);
            locks.take(problem, job, start + durations[job]);
            stock.take(problem, job);
            running.push(Reverse((start + durations[job], job as u32)));
        }
        (starts[job], ends[job]) = (start, start + durations[job]);
    }
    machines.seating.onto(Schedule::new(starts, durations, method))
}
