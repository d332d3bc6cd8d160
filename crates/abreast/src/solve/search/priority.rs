//! The lists that dispatching follows: the first one, and changed ones for problems too large for the order search.

use std::sync::Arc;

use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::parallel::dispatch;
use crate::solve::place::{JobList, in_order, profiles};
use crate::solve::problem::{NO_DEADLINE, Problem, Schedule};

/// The jobs by falling urgency. A job is at least as urgent as those that wait for it.
fn by_urgency(problem: &Problem, mut urgency: Vec<f32>) -> Vec<u32> {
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
        order
            .sort_by_cached_key(|&job| (problem.locks.of(job as usize).len() as u32, duration(job as usize).to_bits()));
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
        let shares = |job: usize| {
            let machines = (problem.capacities.len(), problem.slots(job) as f64 / problem.machines as f64);
            problem
                .demands(job)
                .map(|(at, demand)| (at, demand as f64 / problem.capacities[at] as f64))
                .chain([machines])
        };
        let mut order: Vec<u32> = (0..problem.len() as u32).collect();
        order.sort_by_cached_key(|&job| shares(job as usize).map(|share| share.1).sum::<f64>().to_bits());
        let mut behind = vec![0f64; problem.capacities.len() + 1];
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

/// A list schedule, or the same order planned around the fixed starts if that is better.
pub(super) fn around_fixed_starts(problem: &Problem, schedule: Schedule, meter: &mut Meter) -> Schedule {
    if !profiles::is_needed(problem) || meter.is_halted() && schedule.cost.is_timely() {
        return schedule;
    }
    meter.charge(1000 * problem.len());
    let booked = in_order(problem, &JobList::from(schedule.by_start()), schedule.method);
    std::cmp::min_by_key(schedule, booked, |schedule| schedule.cost)
}

/// The list schedule. If the run ends first, the remaining jobs simply follow in the list's order.
fn listed(problem: &Problem, list: &[u32], meter: &mut Meter) -> Schedule {
    match dispatch(problem, list, meter) {
        Ok(schedule) => around_fixed_starts(problem, schedule, meter),
        Err(hint) => in_order(problem, &hint, "a list schedule that the time limit cut short"),
    }
}

/// The list schedule by urgency. It keeps every rule but perhaps the deadlines.
pub(crate) fn first_schedule(problem: &Problem, meter: &mut Meter) -> Schedule {
    let mut list = if meter.is_halted() && problem.len() > 100_000 {
        (0..problem.len() as u32).collect()
    } else {
        by_urgency(problem, urgency(problem))
    };
    meter.poll();
    if problem.deadlines.is_empty() {
        return listed(problem, &list, meter);
    }
    list.sort_by_key(|&job| !profiles::is_fixed(problem, job as usize));
    let mut best = listed(problem, &list, meter);
    // The jobs that are due go first: by their latest start, then by their latest end, and then with none in between.
    for (by_end, is_strict) in [(false, false), (true, false), (false, true), (true, true)] {
        if best.cost.is_timely() || meter.is_halted() {
            break;
        }
        list.sort_by_cached_key(|&job| match problem.latest_end(job as usize) {
            end if end >= NO_DEADLINE || by_end => end,
            end => end - problem.durations[job as usize],
        });
        let other = match is_strict {
            true => profiles::in_list_order(problem, &list, best.method),
            false => listed(problem, &list, meter),
        };
        best = std::cmp::min_by_key(best, other, |schedule| schedule.cost);
        meter.poll();
    }
    best
}

/// Dispatches again and again, with the jobs that ended late moved up the list (Joslin and Clements' "squeaky wheel").
pub(crate) struct Redispatch {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
}

impl Redispatch {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), rng }
    }
}

impl Method for Redispatch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, rng) = (&*self.problem, &mut self.rng);
        let mut best = known.schedule.clone();
        loop {
            let (makespan, gap) = (best.makespan as f32, (best.makespan - known.lower_bound()) as f32);
            // Jobs count as late from somewhere between the lower bound and the end, or somewhat earlier.
            let late = makespan - gap * 2.0 * rng.f32().powi(2) - 1.0;
            let reach = makespan * rng.f32().powi(2);
            let urgency = |job: usize| {
                let start = best.starts[job];
                let lift = if (start + problem.durations[job]) as f32 > late { reach * rng.f32() } else { 0.0 };
                makespan - start as f32 + lift
            };
            let list = by_urgency(problem, (0..problem.len()).map(urgency).collect());
            meter.charge(40 * problem.len());
            let is_kept = |schedule: &Schedule| schedule.makespan <= best.makespan && schedule.cost.is_timely();
            if let Some(schedule) = dispatch(problem, &list, meter).ok().filter(is_kept) {
                best = Schedule { method: "list search", ..schedule };
            }
            if meter.should_pause() || best.makespan <= known.lower_bound() {
                return Found::schedule(best);
            }
        }
    }
}
