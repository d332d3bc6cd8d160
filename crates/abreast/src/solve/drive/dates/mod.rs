//! Deadlines and fixed starts. A search needs a schedule to begin with, and with these rules one may be hard to find, or
//! not exist. So where the first schedule is late, the lateness is minimised first, as the makespan of another instance.

mod clash;
mod lateness;
mod rules;
mod stretches;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::sync::Arc;

use super::attempt::{Until, attempt};
use super::options::Options;
use super::run::{CUT_SHORT, Run};
use super::trial::{pinned, plan_of, trial};
use crate::lists::Lists;
use crate::model::{Data, MAX_HORIZON, Moment, Start, Ticks};
use crate::solve::method::EARLIER_PLAN;
use crate::solve::proof;
use crate::{Error, ErrorKind, Instance, Plan, Solution, Stop};
use lateness::Late;

const METHOD: &str = "search for a timely plan";

/// The best result that keeps every rule, not yet checked. If none exists, it writes the proof of that.
pub(crate) fn solve(
    instance: &Instance,
    from: Option<&Plan>,
    until: Until<'_>,
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Error> {
    let listener = options.listener.as_ref();
    if let Some(solution) = attempt(instance, from, until, run, listener) {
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
            Ok((late.solution.makespan == horizon).then(|| timely_plan(form, &late.solution, run)))
        };
        has_plan = lateness::keep_started(&mut late, &started, horizon, timely, run)?;
    }
    if late.solution.bound.value > horizon {
        let saved = match options.now {
            None if options.proof.is_some() && data.only(&pressed).horizon() > MAX_HORIZON / 2 => {
                Err(Error::input("No proof is written, as the times are too large for its format."))
            }
            None => proof::save_impossible(options, data, &late.evidence, &late.solution),
            Some(_) => Ok(()),
        };
        let message = impossible(&data.only(&pressed), &late, has_plan.then_some(horizon), options, run);
        let failure = saved.err().map_or_else(String::new, |error| format!("\n{error}"));
        return Err(Error::new(ErrorKind::Infeasible, message + &failure));
    } else if late.solution.makespan > horizon {
        let (by, pressed) = (data.length(late.solution.makespan - horizon), data.only(&pressed));
        let best = format!("The best so far is {by} late: {}.", latest(&pressed, &late.solution, &[]));
        return Err(unsolved(run, if has_plan { &best } else { "" }));
    }
    let plan = timely_plan(data, &late.solution, run);
    let mut solution = attempt(instance, Some(&plan), until, run, listener).ok_or_else(|| unsolved(run, ""))?;
    if solution.method == EARLIER_PLAN {
        METHOD.clone_into(&mut solution.method);
    }
    Ok(solution)
}

/// The best result for the lateness form of `data`, and the makespan at which that has no job late.
fn least_lateness(data: &Data, from: Option<&Plan>, run: &mut Run) -> Result<(Late, Ticks), Error> {
    let Some((form, horizon)) = data.lateness_form() else {
        return Err(Error::input("the times are too large for a search for a plan that meets the deadlines."));
    };
    Ok((lateness::least(&Instance(Arc::new(form)), horizon, from, run)?, horizon))
}

/// A plan for all of `data`, from a solution of its lateness form in which no job is late.
fn timely_plan(data: &Data, late: &Solution, run: &mut Run) -> Plan {
    let mut starts = vec![None; data.len()];
    data.pressed_jobs().into_iter().enumerate().for_each(|(place, job)| starts[job as usize] = Some(late.start(place)));
    let timely = trial(pinned(data.clone(), &starts, !data.allowed.is_empty()), None, 0, |_| true, run);
    timely.map_or_else(|| followed_by_the_rest(data, &starts), |timely| Plan::from(&timely))
}

/// A plan with the given `starts`, after which the other jobs run one at a time.
fn followed_by_the_rest(data: &Data, starts: &[Option<Start>]) -> Plan {
    let waits_for = Lists::from_pairs(data.len(), data.gaps().map(|(first, job, _)| (job, first)));
    let (mut starts, mut free) = (starts.to_vec(), 0);
    let ends = starts.iter().zip(&data.durations).filter_map(|(start, duration)| Some(start.as_ref()?.time + duration));
    free = ends.fold(free, Ticks::max);
    for job in crate::lists::topological_order(data.len(), &waits_for, &waits_for.inverted(data.len())) {
        let job = job as usize;
        if starts[job].is_none() {
            let waits =
                crate::check::links_into(data, job).filter_map(|(first, gap)| Some(starts[first].as_ref()?.time + gap));
            let time = waits.fold(free.max(data.release(job)), Ticks::max);
            let machines =
                (0..data.slots(job)).map(|slot| data.allowed.of(job).get(slot).copied().unwrap_or(slot as u32));
            (starts[job], free) = (Some(Start { time, machines: machines.collect() }), time + data.durations[job]);
        }
    }
    plan_of(data, starts.iter().map(Option::as_ref))
}

/// The job of `pressed` that is the latest in a solution of its lateness form, and what it misses. Of several, it is one
/// of the `clash` if it can be.
fn latest(pressed: &Data, late: &Solution, clash: &[u32]) -> String {
    let lateness =
        |job: u32| Some((late.end(job as usize) - pressed.due(job)?, clash.binary_search(&job).is_ok(), Reverse(job)));
    let Some((by, _, Reverse(job))) = (0..pressed.len() as u32).filter_map(lateness).max() else {
        return String::new();
    };
    let (verb, moment, time) = match pressed.deadlines.get(&job) == pressed.due(job).as_ref() {
        true => ("end", Moment::End, late.end(job as usize)),
        false => ("start", Moment::Start, late.starts[job as usize]),
    };
    let (actual, due) = (pressed.moment(time, moment), pressed.moment(time - by, moment));
    format!("{} would {verb} at {actual} instead of {due}", pressed.quoted(job))
}

/// Why the `pressed` jobs have no schedule. With the `horizon` of a `late` that is a plan, also how late the best would be.
fn impossible(pressed: &Data, late: &Late, horizon: Option<Ticks>, options: &Options, run: &mut Run) -> String {
    let (clash, jobs) = clash::shrunk(pressed, late.suspects(), run);
    let clash = rules::in_words(&clash, options.now).join("\n  ");
    let clash = format!("no schedule exists, as these cannot all hold:\n  {clash}");
    let Some(horizon) = horizon else { return clash };
    let (lower_bound, makespan) = (late.solution.bound.value, late.solution.makespan);
    let (least, most) = (pressed.length(lower_bound - horizon), pressed.length(makespan - horizon));
    let best = match lower_bound == makespan {
        true => format!("The best plan would be {most} late"),
        false => format!("Any plan would be at least {least} late, and the best that was found is {most} late"),
    };
    format!("{clash}\n{best}: {}.", latest(pressed, &late.solution, &jobs))
}

fn unsolved(run: &Run, best: &str) -> Error {
    let (cause, way_out) = match run.stop() {
        Some(Stop::TimeLimit) => ("the time limit ended the run", " Allow more time, or ease them."),
        Some(Stop::WorkLimit) => ("the work limit ended the run", " Allow more work, or ease them."),
        Some(Stop::Interrupted) => ("the run was interrupted", ""),
        Some(Stop::Proved | Stop::Exhausted) | None => ("every method gave up", " Try another seed, or ease them."),
    };
    let cut = if run.is_cut_short { format!(", and {CUT_SHORT}") } else { String::new() };
    let message =
        format!("{cause} before any schedule met the deadlines and fixed starts{cut}. One may exist.{way_out} {best}");
    Error::new(ErrorKind::Unsolved, message.trim_end())
}
