//! The faults and failures of a run, in words.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::{core, proof_file};
use crate::model::{Data, MAX_HORIZON, Moment};
use crate::options::Options;
use crate::solve::{Failure, Fault, Infeasibility, LatePlan, Run};
use crate::{Error, ErrorKind, Solution, Status, Stop, Time};

const CUT_SHORT: &str = "the first pass over the jobs was cut short";

/// What the user should know about a run that found `solution`.
pub(super) fn notes(solution: &Solution, run: &Run) -> Vec<String> {
    let note = |fault: &Fault| match fault {
        Fault::Method(name) => format!("a fault in Abreast: the {name} failed, and the run went on without it."),
        Fault::Bound(why) => {
            format!("a fault in Abreast: the checker rejected the bound ({why}), so a weaker one is given.")
        }
    };
    let is_poor = run.is_cut_short && solution.status() == Status::Feasible;
    let cut = is_poor.then(|| format!("{CUT_SHORT}, so this plan may be many times too long. Allow more time."));
    run.faults.iter().map(note).chain(cut).collect()
}

/// The error for a run on `data` that failed. If no schedule exists, this also saves the proof that was asked for.
pub(super) fn error(failure: Failure, data: &Data, options: &Options, run: &Run) -> Error {
    match failure {
        Failure::LargeTimes => {
            Error::input("the times are too large for a search for a plan that meets the deadlines.")
        }
        Failure::LargeNow(now) => large_now(now),
        Failure::Infeasible(found) => {
            let error = infeasible(no_schedule(&found, options), data, found.core.names.iter());
            if options.now.is_some() {
                unproved_past(error, options)
            } else if options.proof.is_some() && found.late.pressed.horizon() > MAX_HORIZON / 2 {
                error.adding("\nNo proof is written, as the times are too large for its format.")
            } else {
                let saved = proof_file::save_impossible(options, data, &found.evidence, &found.late.solution);
                error.adding(&saved.err().map_or_else(String::new, |unsaved| format!("\n{unsaved}")))
            }
        }
        Failure::Unsolved(stop, late) => unsolved(stop, late.as_deref(), run.is_cut_short),
        Failure::Rejected(why) => {
            Error::new(ErrorKind::Internal, format!("a fault in Abreast: the checker rejected the schedule. {why}"))
        }
    }
}

pub(super) fn large_now(now: Time) -> Error {
    Error::input(format!("the time {now} is too large or too fine to plan these jobs from."))
}

/// The error that no schedule exists, with those jobs of `data` that are `blamed`.
pub(super) fn infeasible<'a>(message: String, data: &Data, blamed: impl IntoIterator<Item = Cow<'a, str>>) -> Error {
    let blamed: hashbrown::HashSet<_> = blamed.into_iter().collect();
    Error::new(ErrorKind::Infeasible, message).with_jobs(data.names.iter().filter(|name| blamed.contains(&**name)))
}

/// Says so if a proof was asked for that planning anew is impossible. With no plan, it could not name what had started.
pub(super) fn unproved_past(error: Error, options: &Options) -> Error {
    match error.kind() == ErrorKind::Infeasible && options.proof.is_some() {
        true => error.adding("\nNo proof is written, as this rests on what had started."),
        false => error,
    }
}

/// The job that is the latest in the plan, and what it misses. Of several, it is one of the `core` if it can be.
fn latest(LatePlan { pressed, solution: late, .. }: &LatePlan, core: &[u32]) -> (Option<String>, String) {
    let lateness =
        |job: u32| Some((late.end(job as usize) - pressed.due(job)?, core.binary_search(&job).is_ok(), Reverse(job)));
    let Some((by, _, Reverse(job))) = (0..pressed.len() as u32).filter_map(lateness).max() else {
        return (None, String::new());
    };
    let (verb, moment, time) = match pressed.deadlines.get(&job) == pressed.due(job).as_ref() {
        true => ("end", Moment::End, late.end(job as usize)),
        false => ("start", Moment::Start, late.starts[job as usize]),
    };
    let (actual, due) = (pressed.moment(time, moment), pressed.moment(time - by, moment));
    let name = pressed.names.get(job as usize).into_owned();
    (Some(name), format!("{} would {verb} at {actual} instead of {due}", pressed.quoted(job)))
}

/// The core, and how late the best plan would be.
fn no_schedule(found: &Infeasibility, options: &Options) -> String {
    let rules = core::in_words(&found.core, options.now).join("\n  ");
    let message = format!("no schedule exists, as these cannot all hold:\n  {rules}");
    if !found.keeps_past {
        return message;
    }
    let LatePlan { pressed, solution, horizon } = &found.late;
    let [least, most] = [solution.bound.value, solution.makespan].map(|end| pressed.length(end - horizon));
    let best = match solution.status() {
        Status::Optimal => format!("The best plan would be {most} late"),
        Status::Feasible => {
            format!("Any plan would be at least {least} late, and the best that was found is {most} late")
        }
    };
    format!("{message}\n{best}: {}.", latest(&found.late, &found.core_jobs).1)
}

fn unsolved(stop: Option<Stop>, late: Option<&LatePlan>, is_cut_short: bool) -> Error {
    let (cause, way_out) = match stop {
        Some(Stop::TimeLimit) => ("the time limit ended the run", " Allow more time, or ease them."),
        Some(Stop::WorkLimit) => ("the work limit ended the run", " Allow more work, or ease them."),
        Some(Stop::Interrupted) => ("the run was interrupted", ""),
        Some(Stop::Proved | Stop::Exhausted) | None => ("every method gave up", " Try another seed, or ease them."),
    };
    let cut = if is_cut_short { format!(", and {CUT_SHORT}") } else { String::new() };
    let (job, best) = late.map_or_else(Default::default, |late| {
        let (by, (job, miss)) = (late.pressed.length(late.solution.makespan - late.horizon), latest(late, &[]));
        (job, format!("The best so far is {by} late: {miss}."))
    });
    let message =
        format!("{cause} before any schedule met the deadlines and fixed starts{cut}. One may exist.{way_out} {best}");
    Error::new(ErrorKind::Unsolved, message.trim_end()).with_jobs(job)
}
