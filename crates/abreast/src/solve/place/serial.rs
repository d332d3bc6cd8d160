//! Starts jobs in a given order, each as early as it can but no earlier than the one before.
//!
//! The result keeps every rule but the deadlines, whatever the order. It takes O(n log n) plus the size of the rules.
//! Fixed starts and negative lags need jobs to go into holes, so those problems go to the [agenda](super::agenda).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::held::{LockTimes, MachineTimes, Stock};
use super::list::JobList;
use super::profiles;
use crate::model::Ticks;
use crate::solve::problem::{Problem, Schedule};

/// From this many jobs, the time that the agenda takes counts against a time limit.
const MANY_JOBS: usize = 20_000;

/// The order nearest to `order` in which each job comes after all that it waits for.
pub(crate) fn respecting_after(problem: &Problem, order: &[u32]) -> Vec<u32> {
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

/// A feasible schedule with its jobs moved up where they can be. No job starts later, so deadlines stay kept.
pub(crate) fn tightened(problem: &Problem, schedule: &Schedule, method: &'static str) -> Schedule {
    unless_later(in_order(problem, &schedule.into(), method), schedule)
}

/// The same, into holes too, in up to quadratic time. Each job then waits for something, unless a negative lag has let
/// one start before a job that it is linked behind.
pub(crate) fn moved_up(problem: &Problem, schedule: &Schedule) -> Schedule {
    let wishes = &JobList::from(schedule);
    let order = respecting_after(problem, &wishes.order);
    unless_later(profiles::place(problem, &order, wishes, schedule.method), schedule)
}

fn unless_later(new: Schedule, schedule: &Schedule) -> Schedule {
    let is_earlier = new.starts.iter().zip(&schedule.starts).all(|(new, old)| new <= old);
    if is_earlier { new } else { Schedule { method: new.method, ..schedule.clone() } }
}

/// A schedule that follows the list, and keeps every rule but perhaps the deadlines.
pub(crate) fn in_order(problem: &Problem, wishes: &JobList, method: &'static str) -> Schedule {
    let order = respecting_after(problem, &wishes.order);
    if !profiles::is_needed(problem) {
        return left_to_right(problem, &order, wishes, method);
    }
    // Fixed starts that come first, as in a re-plan, leave no holes to fill, and the plain pass is several times as fast.
    let is_fixed = |job: &u32| profiles::is_fixed(problem, *job as usize);
    let is_plain =
        order.len() > MANY_JOBS && order.is_sorted_by_key(|job| !is_fixed(job)) && !profiles::may_overtake(problem);
    let plain = is_plain.then(|| left_to_right(problem, &order, wishes, method));
    plain.filter(|plain| plain.cost.is_timely()).unwrap_or_else(|| profiles::place(problem, &order, wishes, method))
}

fn left_to_right(problem: &Problem, order: &[u32], wishes: &JobList, method: &'static str) -> Schedule {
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
            wishes.wishes(job, &mut wished);
            start = machines.choose(problem, job, &wished, start);
            now = start;
            machines.take(job, start + durations[job]);
            locks.take(problem, job, start + durations[job]);
            stock.take(problem, job);
            running.push(Reverse((start + durations[job], job as u32)));
        }
        (starts[job], ends[job]) = (start, start + durations[job]);
    }
    machines.seating.onto(Schedule::new(problem, starts, method))
}
