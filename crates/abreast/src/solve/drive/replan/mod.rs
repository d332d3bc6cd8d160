//! Planning anew from a time on: what has started stays, and the rest is solved as an instance of its own.

pub(crate) mod machines;
mod steady;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use super::attempt::attempt;
use super::deadlines;
use super::failure::Failure;
use super::run::Run;
use super::subsolver::Bounds;
use super::timing::ends_of;
use super::verify::verify;
use crate::lists::Lists;
use crate::model::{Bound, Certificate, Placement, Rest, Start, Ticks, plan_of, slots};
use crate::options::Options;
use crate::solve::meter::{MILLISECOND, Work};
use crate::solve::problem::origin::Origin;
use crate::{Instance, Plan, Solution, Status, Stop};

const SPLIT_METHOD: &str = "search that keeps the named machines";

/// The share of a limit that is kept back for moving few jobs.
const STEADYING_SHARE: u32 = 8;

/// The time that putting the whole plan together and checking it takes, per job.
const JOINING: Duration = Duration::from_nanos(1500);

/// What an earlier plan says of each job, at the time of planning anew.
pub(crate) struct Past {
    /// In ticks that are fine enough for `now` and for the starts before it.
    pub instance: Instance,
    pub now: Ticks,
    /// Each job's start in the plan. It has the machines only if the plan names them all.
    pub planned: Vec<Option<Start>>,
    /// The machines that the plan names for each job, as far as the job may use them.
    pub named: Lists,
    /// The starts of the jobs that have started, on some machines that fit. They break no rule.
    pub started: Vec<Option<Start>>,
}

/// The checked solution that keeps what has started, and starts everything else from now on.
pub(crate) fn solve(past: &Past, options: &Options, run: &mut Run) -> Result<Solution, Failure> {
    let (Past { instance, now, planned, named, started }, data) = (past, &*past.instance.0);
    run.keep_back(JOINING.saturating_mul(data.len() as u32));
    let is_named = |job: usize| named.of(job).len() == data.slots(job);
    let (is_started, mut starts) = (|job: &u32| started[*job as usize].is_some(), started.clone());
    let known: Vec<_> =
        starts.iter().zip(planned).map(|(start, planned)| start.as_ref().and(planned.clone())).collect();

    let Rest { data: rest, jobs, settled } = data.since(*now, &known);
    let (is_pinned, rest) = (!rest.allowed.is_empty(), Instance(Arc::new(rest)));
    let is_open = |job: &u32| is_pinned && is_started(job) && !is_named(*job as usize);
    let any_machine: Vec<u32> = jobs.iter().copied().filter(is_open).collect();
    // The other started jobs keep the machines that were found for them, since no choice of those affects what is left.
    let is_to_choose = |job: u32| {
        let ends_later = |start: &Start| start.time + data.durations[job as usize] > settled.max(start.time);
        is_open(&job) && known[job as usize].as_ref().is_some_and(ends_later) && !data.is_alone(job as usize)
    };
    let partly = jobs.iter().zip(0..).filter(|job| is_to_choose(*job.0) && !named.of(*job.0 as usize).is_empty());
    let partly: Vec<slots::Partly> = partly.map(|(&job, place)| (place, named.of(job as usize).to_vec())).collect();
    let exact = match partly.is_empty() {
        true => rest.clone(),
        false => Instance(Arc::new(slots::split(&rest.0, &partly).ok_or(Failure::LargeNow(data.time(*now)))?)),
    };
    let pick = |start: &dyn Fn(usize) -> Option<Start>| {
        let mut starts = jobs.iter().map(|&job| start(job as usize)).collect();
        slots::split_starts(&mut starts, &partly);
        starts
    };
    let from =
        plan_of(&exact.0, pick(&|job| starts[job].clone().or_else(|| planned[job].clone())).iter().map(Option::as_ref));
    let mut solution = solve_steadily(&exact, &from, &pick(&|job| planned[job].clone()), options, run)?;

    let machines = |place| if is_pinned { solution.start(place).machines } else { Vec::new() };
    let mut found: Vec<Start> =
        solution.starts.iter().enumerate().map(|(place, &time)| Start { time, machines: machines(place) }).collect();
    if !partly.is_empty() {
        verify(&mut solution, run)?;
        slots::join_starts(&mut found, &partly);
        solution.bound = bound_without_second_jobs(&rest, &found, solution.bound.value, run);
        if solution.status() == Status::Feasible && solution.stop == Stop::Proved {
            solution.stop = run.stop().unwrap_or(Stop::Exhausted);
        }
    }
    for (&job, start) in jobs.iter().zip(found).filter(|job| !is_started(job.0) || is_to_choose(*job.0)) {
        starts[job as usize] = Some(start);
    }
    let mut starts: Vec<Start> = starts.into_iter().flatten().collect();
    if !is_pinned {
        machines::hand_out(data, &mut starts, planned);
    }
    let Bound { value, certificate } = Origin { jobs: Some(jobs), unit: 1 }.bound(solution.bound);
    let certificate = Certificate::Since { now: *now, any_machine, support: Box::new(certificate) };
    let further =
        starts.iter().zip(0..).flat_map(|(start, job)| start.machines[1..].iter().map(move |&machine| (job, machine)));
    let (further, machines) =
        (Lists::from_pairs(data.len(), further), starts.iter().map(|start| start.machines[0]).collect());
    let starts: Vec<Ticks> = starts.iter().map(|start| start.time).collect();
    let placement = Placement { ends: ends_of(data, &starts), starts, machines, further };
    let mut solution =
        Solution::new(instance, placement, Bound { value, certificate }, &solution.method, solution.stop);
    verify(&mut solution, run)?;
    Ok(solution)
}

/// The best result for what is left, with few jobs moved from their `earlier` starts. It is not yet checked.
fn solve_steadily(
    rest: &Instance,
    from: &Plan,
    earlier: &[Option<Start>],
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Failure> {
    let mut until = |_: Bounds, run: &Run| {
        let work = options.work_limit.map_or(Work::MAX, |units| units.saturating_mul(MILLISECOND));
        let is_late =
            options.work_limit.is_none() && run.elapsed() > options.time_limit - options.time_limit / STEADYING_SHARE;
        (run.spent() > work - work / Work::from(STEADYING_SHARE))
            .then_some(Stop::WorkLimit)
            .or(is_late.then_some(Stop::TimeLimit))
    };
    let mut solution = deadlines::solve(rest, Some(from), &mut until, options, run)?;
    steady::move_few(&mut solution, earlier, run);
    Ok(solution)
}

/// A bound in the terms of `whole`, which has the schedule `starts` and whose [split form](slots) needs `value`.
fn bound_without_second_jobs(whole: &Instance, starts: &[Start], value: Ticks, run: &mut Run) -> Bound {
    let needs_proof = run.ledger().is_some();
    let mut until = |own: Bounds, _: &Run| {
        (own.lower_bound >= value || own.upper_bound < value && !needs_proof).then_some(Stop::Exhausted)
    };
    run.evidence = Default::default();
    let found = attempt(whole, Some((&plan_of(&whole.0, starts), SPLIT_METHOD)), &mut until, run, None);
    let own = found.map(|own| own.bound).unwrap_or_default();
    if own.value >= value || needs_proof {
        return own;
    }
    let support = Box::new(own.certificate.verifiable().clone());
    Bound { value, certificate: Certificate::Search { method: SPLIT_METHOD.to_owned(), bound: value, support } }
}
