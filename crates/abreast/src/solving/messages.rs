//! The faults and failures of a run, in words.

use std::cmp::Reverse;

use super::{core, proof_file};
use crate::model::{Data, MAX_HORIZON, Moment};
use crate::options::Options;
use crate::solve::{BrokenPast, Failure, Fault, Infeasibility, LatePlan, Run};
use crate::{Error, ErrorKind, Solution, Status, Stop, limits};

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
    let infeasible = |message: String, saved: Result<(), Error>| {
        let unsaved = saved.err().map_or_else(String::new, |error| format!("\n{error}"));
        Error::new(ErrorKind::Infeasible, message + &unsaved)
    };
    let unproved = |why: &str| match options.proof {
        Some(_) => Err(Error::input(format!("No proof is written, as {why}."))),
        None => Ok(()),
    };
    // With no plan, a proof could not name what had started.
    let rests_on_the_past = || unproved("this rests on what had started");
    match failure {
        Failure::Plan(error) => error,
        Failure::LargeTimes => {
            Error::input("the times are too large for a search for a plan that meets the deadlines.")
        }
        Failure::LargeNow(now) => {
            Error::input(format!("the time {now} is too large or too fine to plan these jobs from."))
        }
        Failure::Infeasible(found) => {
            let saved = match options.now {
                Some(_) => rests_on_the_past(),
                None if found.late.pressed.horizon() > MAX_HORIZON / 2 => {
                    unproved("the times are too large for its format")
                }
                None => proof_file::save_impossible(options, data, &found.evidence, &found.late.solution),
            };
            // A re-plan may have a job of its own, for the other slots of one that has started.
            let core: hashbrown::HashSet<_> = found.core.names.iter().collect();
            infeasible(no_schedule(&found, options), saved)
                .with_jobs(data.names.iter().filter(|name| core.contains(name)))
        }
        Failure::BrokenPast(past) => {
            let early =
                past.early.iter().flat_map(|&(job, _, first)| [job, first].map(|job| data.names.get(job as usize)));
            let named = past.violations.iter().flat_map(|violation| violation.jobs.iter().map(Into::into));
            let jobs: hashbrown::HashSet<_> = early.chain(named).collect();
            infeasible(broken_past(&past), rests_on_the_past())
                .with_jobs(data.names.iter().filter(|name| jobs.contains(name)))
        }
        Failure::Unsolved(stop, late) => unsolved(stop, late.as_deref(), run.is_cut_short),
        Failure::Rejected(why) => {
            Error::new(ErrorKind::Internal, format!("a fault in Abreast: the checker rejected the schedule. {why}"))
        }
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

fn broken_past(BrokenPast { data, now, violations, early }: &BrokenPast) -> String {
    let early = early.iter().take(limits::MISTAKES.saturating_sub(violations.len())).map(|&(job, start, first)| {
        let (job, start, first) = (data.quoted(job), data.moment(start, Moment::Start), data.quoted(first));
        format!("{job} starts at {start}, but has to wait for {first}, which has not started.")
    });
    let broken: Vec<String> = violations.iter().map(ToString::to_string).chain(early).collect();
    let moment = data.moment(*now, Moment::Start);
    format!("no schedule exists, as what had started before {moment} breaks a rule:\n  {}", broken.join("\n  "))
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
