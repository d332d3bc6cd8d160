//! The serial schedule generation scheme, for one pass: each job of a list in turn starts as early as it can.
//!
//! The result keeps every rule but the deadlines, whatever the list. On the frontier no job starts before the one ahead
//! of it, and a pass takes O(n log n) plus the size of the rules. Fixed starts and negative lags need jobs to go into
//! holes, so those problems are placed on profiles.

use super::frontier::Frontier;
use super::list::{JobList, respecting_links};
use super::profiles;
use crate::solve::meter::Meter;
use crate::solve::problem::{Problem, Schedule};

/// From this many jobs, the time that placing on profiles takes counts against a time limit.
const MANY_JOBS: usize = 20_000;

/// The work of placing a job on profiles.
const WORK_ON_PROFILES: usize = 1000;

/// A schedule that follows the list, and keeps every rule but perhaps the deadlines.
pub(crate) fn in_order(problem: &Problem, list: &JobList, method: &'static str) -> Schedule {
    let order = respecting_links(problem, &list.order);
    if !needs_holes(problem) {
        return left_to_right(problem, &order, list, method);
    }
    // Fixed starts that come first, as in a re-plan, leave no holes to fill, and the plain pass is several times as fast.
    let is_plain = order.len() > MANY_JOBS
        && order.is_sorted_by_key(|&job| !problem.is_fixed(job as usize))
        && !may_overtake(problem);
    let plain = is_plain.then(|| left_to_right(problem, &order, list, method));
    plain.filter(|plain| plain.cost.is_timely()).unwrap_or_else(|| profiles::place(problem, &order, list, method))
}

/// The same, with each job in the first hole that it fits.
pub(super) fn into_holes(problem: &Problem, list: &JobList, method: &'static str) -> Schedule {
    profiles::place(problem, &respecting_links(problem, &list.order), list, method)
}

/// A feasible schedule with its jobs moved up where they can be. No job starts later, so deadlines stay kept.
pub(crate) fn tightened(problem: &Problem, schedule: &Schedule, method: &'static str) -> Schedule {
    unless_later(in_order(problem, &schedule.into(), method), schedule)
}

/// The same, into holes too, in up to quadratic time. Each job then waits for something, unless a negative lag has let
/// one start before a job that it is linked behind.
pub(crate) fn moved_up(problem: &Problem, schedule: &Schedule) -> Schedule {
    unless_later(into_holes(problem, &schedule.into(), schedule.method), schedule)
}

/// A schedule that was built from left to right, or the same order planned around the fixed starts if that is better.
pub(crate) fn around_fixed_starts(problem: &Problem, schedule: Schedule, meter: &mut Meter) -> Schedule {
    if !needs_holes(problem) || meter.is_halted() && schedule.cost.is_timely() {
        return schedule;
    }
    meter.charge(WORK_ON_PROFILES * problem.len());
    let booked = in_order(problem, &schedule.by_start().into(), schedule.method);
    std::cmp::min_by_key(schedule, booked, |schedule| schedule.cost)
}

/// Whether starting jobs from left to right, each after its predecessors, would lose too much.
pub(super) fn needs_holes(problem: &Problem) -> bool {
    (0..problem.deadlines.len()).any(|job| problem.is_fixed(job)) || may_overtake(problem)
}

/// Whether a negative lag lets a job start before one that it is linked behind.
fn may_overtake(problem: &Problem) -> bool {
    problem.after.pairs().zip(&problem.lags).any(|((_, first), lag)| *lag < -problem.durations[first as usize])
}

fn unless_later(new: Schedule, schedule: &Schedule) -> Schedule {
    let is_earlier = new.starts.iter().zip(&schedule.starts).all(|(new, old)| new <= old);
    if is_earlier { new } else { Schedule { method: new.method, ..schedule.clone() } }
}

fn left_to_right(problem: &Problem, order: &[u32], list: &JobList, method: &'static str) -> Schedule {
    let (mut frontier, mut wishes) = (Frontier::new(problem), Vec::new());
    for job in order.iter().map(|&job| job as usize) {
        list.wishes(job, &mut wishes);
        frontier.append(problem, job, &wishes);
    }
    frontier.finish(problem, method)
}
