//! The first schedule: the parallel scheme under a priority rule of our own, in O(n log n) plus the size of the rules.

use super::parallel::dispatch;
use super::serial::{around_fixed_starts, in_order, into_holes};
use crate::solve::meter::Meter;
use crate::solve::problem::{NO_DEADLINE, Problem, Schedule};
use crate::sorting::Sorting;

/// Once the run has ended, more jobs than this are not even sorted.
const SORTED_JOBS: usize = 100_000;

/// The jobs by falling urgency. A job is at least as urgent as those that wait for it.
pub(crate) fn by_urgency(problem: &Problem, mut urgency: Vec<f32>) -> Vec<u32> {
    if !problem.after.is_empty() {
        for job in problem.topological_order().into_iter().rev().map(|job| job as usize) {
            let behind =
                problem.successors(job).map(|(follower, lag)| urgency[follower] + lag as f32).fold(0.0, f32::max);
            urgency[job] = urgency[job].max(problem.durations[job] as f32 + behind);
        }
    }
    let mut keys: Vec<u64> =
        urgency.iter().zip(0..).map(|(urgency, job)| u64::from(!urgency.max(0.0).to_bits()) << 32 | job).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32).collect()
}

/// For each job, an estimate of the time from its start until all that it holds up is done.
fn urgency(problem: &Problem) -> Vec<f32> {
    let duration = |job: usize| problem.durations[job] as f32;
    let sum = |jobs: &[u32]| jobs.iter().map(|&job| duration(job as usize)).sum::<f32>();
    let mut urgency: Vec<f32> = match &problem.agreements {
        Some(graph) => {
            (0..problem.len()).map(|job| duration(job) / (duration(job) + sum(graph.of(job))).max(1.0)).collect()
        }
        None => (0..problem.len()).map(|job| duration(job) + sum(problem.conflicts.of(job))).collect(),
    };
    if problem.lock_count > 0 {
        // Each lock serves the jobs with the most locks first, and a job holds up those that come later.
        let mut order: Vec<u32> = (0..problem.len() as u32).collect();
        order.order_by_number(|&job| {
            (problem.locks.of(job as usize).len() as i64) << u32::BITS | i64::from(duration(job as usize).to_bits())
        });
        let mut behind = vec![0f64; problem.lock_count];
        for job in order.into_iter().map(|job| job as usize) {
            for &lock in problem.locks.of(job) {
                behind[lock as usize] += f64::from(duration(job));
                urgency[job] = urgency[job].max(behind[lock as usize] as f32);
            }
        }
    }
    if !problem.capacities.is_empty() || !problem.slots.is_empty() {
        // Likewise, each resource serves the jobs with the largest demands first.
        let shares = |job: usize| problem.shares(job).filter(|share| share.0 >= problem.lock_count);
        let mut order: Vec<u32> = (0..problem.len() as u32).collect();
        order.order_by_number(|&job| shares(job as usize).map(|share| share.1).sum::<f64>().to_bits() as i64);
        let mut behind = vec![0f64; problem.supplies()];
        for job in order.into_iter().map(|job| job as usize) {
            for (resource, share) in shares(job) {
                behind[resource] += share * f64::from(duration(job));
                urgency[job] = urgency[job].max(behind[resource] as f32);
            }
        }
    }
    if !problem.allowed.is_empty() {
        let share = problem.total() as f32 / problem.machines as f32;
        for (job, urgency) in urgency.iter_mut().enumerate().filter(|(job, _)| !problem.allowed.of(*job).is_empty()) {
            *urgency += share / problem.allowed.of(job).len() as f32;
        }
    }
    urgency
}

/// The list schedule. If the run ends first, the remaining jobs simply follow in the list's order.
fn listed(problem: &Problem, list: &[u32], meter: &mut Meter) -> Schedule {
    match dispatch(problem, list, meter) {
        Ok(schedule) => around_fixed_starts(problem, schedule, meter),
        Err(list) => in_order(problem, &list, "a list schedule that the time limit cut short"),
    }
}

/// The list schedule by urgency. It keeps every rule but perhaps the deadlines.
pub(crate) fn first_schedule(problem: &Problem, meter: &mut Meter) -> Schedule {
    let mut list = if meter.is_halted() && problem.len() > SORTED_JOBS {
        (0..problem.len() as u32).collect()
    } else {
        by_urgency(problem, urgency(problem))
    };
    meter.poll();
    if problem.deadlines.is_empty() {
        return listed(problem, &list, meter);
    }
    list.order_by_number(|&job| (!problem.is_fixed(job as usize)).into());
    let mut best = listed(problem, &list, meter);
    // The jobs that are due go first: by their latest start, then by their latest end, and then with none in between.
    for (by_end, is_strict) in [(false, false), (true, false), (false, true), (true, true)] {
        if best.cost.is_timely() || meter.is_halted() {
            break;
        }
        list.order_by_number(|&job| match problem.latest_end(job as usize) {
            end if end >= NO_DEADLINE || by_end => end,
            end => problem.latest_start(job as usize, end),
        });
        let other = match is_strict {
            true => into_holes(problem, &list.clone().into(), best.method),
            false => listed(problem, &list, meter),
        };
        best = std::cmp::min_by_key(best, other, |schedule| schedule.cost);
        meter.poll();
    }
    best
}
