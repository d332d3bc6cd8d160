//! Deadlines and fixed starts. A search needs a schedule to begin with, and with these rules one may be hard to find, or
//! not exist. So where the first schedule is late, the lateness is minimised first, as the makespan of another instance.

mod core;
mod lateness;
mod rolling;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::attempt::{Until, attempt};
use super::failure::{Failure, Infeasibility, LatePlan};
use super::run::Run;
use super::trial::trial;
use crate::model::{Data, Instance, Plan, Solution, Start, Ticks, pinned};
use crate::options::Options;
use crate::solve::method::EARLIER_PLAN;
use lateness::Late;

const METHOD: &str = "search for a timely plan";

/// The best result that keeps every rule, not yet checked.
pub(crate) fn solve(
    instance: &Instance,
    from: Option<&Plan>,
    until: Until<'_>,
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Failure> {
    let listener = options.listener.as_ref();
    if let Some(solution) = attempt(instance, from.map(|plan| (plan, EARLIER_PLAN)), until, run, listener) {
        return Ok(solution);
    }
    let data = &*instance.0;
    let (mut late, horizon) = least_lateness(data, from, run)?;
    let pressed = data.pressed_jobs();
    let mut has_plan = true;
    if let Some(now) = options.now.filter(|_| late.solution.makespan > horizon) {
        // All other jobs are released at `now`.
        let start = |job: &u32| data.fixed.get(job).filter(|_| data.time(data.release(*job as usize)) < now);
        let started: Vec<_> =
            pressed.iter().map(|job| start(job).map(|&time| Start { time, machines: Vec::new() })).collect();
        let timely = |form: &Data, run: &mut Run| {
            let (late, horizon) = least_lateness(form, from, run)?;
            Ok((late.solution.makespan == horizon).then(|| timely_plan(form, &late.solution, run)).flatten())
        };
        has_plan = lateness::keep_started(&mut late, &started, horizon, timely, run)?;
    }
    if late.solution.makespan > horizon {
        let (suspects, pressed) = (late.suspects(), data.only(&pressed));
        let (evidence, late) = (late.evidence, LatePlan { pressed, solution: late.solution, horizon });
        if late.solution.bound.value <= horizon {
            return Err(Failure::Unsolved(run.stop(), has_plan.then(|| Box::new(late))));
        }
        let (core, core_jobs) = core::shrunk(&late.pressed, suspects, run);
        let found = Infeasibility { late, evidence, keeps_past: has_plan, core_jobs, core };
        return Err(Failure::Infeasible(Box::new(found)));
    }
    let plan = timely_plan(data, &late.solution, run);
    plan.and_then(|plan| attempt(instance, Some((&plan, METHOD)), until, run, listener))
        .ok_or_else(|| Failure::Unsolved(run.stop(), None))
}

/// The best result for the lateness form of `data`, and the makespan at which that has no job late.
fn least_lateness(data: &Data, from: Option<&Plan>, run: &mut Run) -> Result<(Late, Ticks), Failure> {
    let (form, horizon) = data.lateness_form().ok_or(Failure::LargeTimes)?;
    Ok((lateness::least(&Instance(Arc::new(form)), horizon, from, run)?, horizon))
}

/// A plan for all of `data`, from a solution of its lateness form in which no job is late. The pressed jobs are
/// pinned, and the first schedule places the others around them.
fn timely_plan(data: &Data, late: &Solution, run: &mut Run) -> Option<Plan> {
    let mut starts = vec![None; data.len()];
    data.pressed_jobs().into_iter().enumerate().for_each(|(place, job)| starts[job as usize] = Some(late.start(place)));
    trial(pinned(data.clone(), &starts, !data.allowed.is_empty()), None, 0, |_| true, run).as_ref().map(Plan::from)
}
