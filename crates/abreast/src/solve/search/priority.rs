//! The lists that dispatching follows: the first one, and changed ones for problems too large for the order search.

use std::sync::Arc;

use super::dispatch::dispatch;
use super::in_order::in_order;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Known, Method, Schedule};
use crate::solve::problem::Problem;

/// The jobs by falling urgency. A job is at least as urgent as those that wait for it.
fn by_urgency(problem: &Problem, mut urgency: Vec<f32>) -> Vec<u32> {
    if !problem.after.is_empty() {
        for job in problem.topological_order().into_iter().rev().map(|job| job as usize) {
            let behind =
                problem.followers.of(job).iter().map(|&follower| urgency[follower as usize]).fold(0.0, f32::max);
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
    if !problem.allowed.is_empty() {
        let share = problem.total() as f32 / problem.machines as f32;
        for (job, urgency) in urgency.iter_mut().enumerate().filter(|(job, _)| !problem.allowed.of(*job).is_empty()) {
            *urgency += share / problem.allowed.of(job).len() as f32;
        }
    }
    urgency
}

/// The list schedule by urgency. If the run ends first, the remaining jobs simply follow in the list's order.
pub(crate) fn first_schedule(problem: &Problem, meter: &mut Meter) -> Schedule {
    let list = if meter.is_halted() && problem.len() > 100_000 {
        (0..problem.len() as u32).collect()
    } else {
        by_urgency(problem, urgency(problem))
    };
    meter.poll();
    dispatch(problem, &list, meter)
        .unwrap_or_else(|hint| in_order(problem, &hint, "a list schedule that the time limit cut short"))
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
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        let (problem, rng) = (&*self.problem, &mut self.rng);
        let mut best = known.schedule.clone();
        loop {
            let (makespan, gap) = (best.makespan as f32, (best.makespan - known.floor()) as f32);
            // Jobs count as late from somewhere between the floor and the end, or somewhat earlier.
            let late = makespan - gap * 2.0 * rng.f32().powi(2) - 1.0;
            let reach = makespan * rng.f32().powi(2);
            let urgency = |job: usize| {
                let start = best.starts[job];
                let lift = if (start + problem.durations[job]) as f32 > late { reach * rng.f32() } else { 0.0 };
                makespan - start as f32 + lift
            };
            let list = by_urgency(problem, (0..problem.len()).map(urgency).collect());
            meter.charge(40 * problem.len());
            if let Some(schedule) =
                dispatch(problem, &list, meter).ok().filter(|schedule| schedule.makespan <= best.makespan)
            {
                best = Schedule { method: "list search", ..schedule };
            }
            if meter.should_pause() || best.makespan <= known.floor() {
                return Found::schedule(best);
            }
        }
    }
}
