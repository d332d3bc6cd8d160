//! Deadlines and fixed starts. A search needs a schedule to begin with, and with these rules one may be hard to find, or
//! not exist. So where the first schedule is late, the lateness is minimised first, as the makespan of another instance.

mod clash;
mod rules;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::attempt::{Until, attempt, attempt_until};
use super::meter::{MILLISECOND, Work};
use super::options::Options;
use super::part::Standing;
use super::run::Run;
use super::verify::verify;
use crate::lists::Lists;
use crate::model::{Data, Moment, Start, Ticks};
use crate::{Error, ErrorKind, Instance, Plan, Solution, Stop};

/// Once it is known that some job must be late, this much more work may go into finding out by how much.
const LATENESS_WORK: Work = 400 * MILLISECOND;

/// The best result that keeps every rule, not yet checked.
pub(super) fn solve(
    instance: &Instance,
    from: Option<&Plan>,
    until: Until<'_>,
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Error> {
    let listener = options.listener.as_ref();
    if let Some(solution) = attempt_until(instance, from, until, run, listener) {
        return Ok(solution);
    }
    let data = &*instance.0;
    let Some((form, horizon)) = data.lateness_form() else {
        return Err(Error::input("the times are too large for a search for a plan that meets the deadlines."));
    };
    let mut proved_at = None;
    let mut is_settled = |standing: Standing, run: &Run| {
        let since = (standing.floor > horizon).then(|| *proved_at.get_or_insert(run.spent()))?;
        (run.spent() - since > LATENESS_WORK).then_some(Stop::Exhausted)
    };
    let form = Instance(Arc::new(form));
    let late = aside(run, |run| attempt_until(&form, from, &mut is_settled, run, None));
    let mut late =
        late.ok_or_else(|| Error::new(ErrorKind::Internal, "a fault in Abreast: there is no first schedule."))?;
    verify(&mut late, run)?;
    let pressed = data.pressed_jobs();
    if late.bound.value > horizon {
        return Err(impossible(&data.only(&pressed), &late, horizon, options, run));
    } else if late.makespan > horizon {
        let best = format!(
            "The best so far is {} late: {}.",
            data.length(late.makespan - horizon),
            latest(&data.only(&pressed), &late)
        );
        return Err(unsolved(late.stop, &best));
    }
    let mut starts = vec![None; data.len()];
    pressed.iter().enumerate().for_each(|(place, &job)| starts[job as usize] = Some(late.start(place)));
    let timely =
        without_proof(run, |run| attempt(&Instance(Arc::new(pinned(data, &starts))), None, Ticks::MAX, run, None));
    let plan = timely.map_or_else(|| followed_by_the_rest(data, &starts), |timely| Plan::from(&timely));
    attempt_until(instance, Some(&plan), until, run, listener)
        .ok_or_else(|| unsolved(run.stop().unwrap_or(Stop::Exhausted), ""))
}

/// Works on another instance than the user's. Of its notes, only those on faults concern the user.
fn aside(run: &mut Run, work: impl FnOnce(&mut Run) -> Option<Solution>) -> Option<Solution> {
    let mut notes = std::mem::take(&mut run.notes);
    let mut solution = work(run);
    let found = solution.as_mut().map_or(&mut run.notes, |solution| &mut solution.notes);
    for note in found.drain(..).filter(|note| note.starts_with("a fault")) {
        notes.extend((!notes.contains(&note)).then_some(note));
    }
    run.notes = notes;
    solution
}

/// The same, for work whose bounds are not reported.
pub(super) fn without_proof(run: &mut Run, work: impl FnOnce(&mut Run) -> Option<Solution>) -> Option<Solution> {
    let (ledger, evidence) = (run.swap_ledger(None), std::mem::take(&mut run.evidence));
    let solution = aside(run, work);
    run.swap_ledger(ledger);
    run.evidence = evidence;
    solution
}

/// The instance in which jobs must keep their `starts`. They keep their machines too if it matters which they take.
pub(super) fn pinned(data: &Data, starts: &[Option<Start>]) -> Data {
    let mut pinned = Data { allowed: Lists::default(), ..data.clone() };
    for (job, start) in starts.iter().enumerate() {
        pinned.fixed.extend(start.as_ref().map(|start| (job as u32, start.time)));
        let taken = start.as_ref().map(|start| &start.machines[..]).filter(|machines| !machines.is_empty());
        if !data.allowed.is_empty() {
            pinned.allowed.push(taken.unwrap_or(data.allowed.of(job)).iter().copied());
        }
    }
    pinned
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
    plan_of(data, &starts)
}

/// The plan of the jobs that have a start.
pub(super) fn plan_of(data: &Data, starts: &[Option<Start>]) -> Plan {
    let mut plan = Plan::new();
    for (job, start) in starts.iter().enumerate().filter_map(|(job, start)| Some((job, start.as_ref()?))) {
        plan.further
            .extend(start.machines.iter().skip(1).map(|&machine| (plan.rows.len() as u32, u64::from(machine) + 1)));
        plan.push(
            &data.names.get(job),
            data.time(start.time),
            start.machines.first().map(|&machine| machine as usize + 1),
        );
    }
    plan
}

/// The job of `pressed` that is the latest in a solution of its lateness form, and what it misses.
fn latest(pressed: &Data, late: &Solution) -> String {
    let lateness = |job: u32| Some((late.end(job as usize) - pressed.due(job)?, std::cmp::Reverse(job)));
    let Some((by, std::cmp::Reverse(job))) = (0..pressed.len() as u32).filter_map(lateness).max() else {
        return String::new();
    };
    let (verb, moment, time) = match pressed.deadlines.get(&job) == pressed.due(job).as_ref() {
        true => ("end", Moment::End, late.end(job as usize)),
        false => ("start", Moment::Start, late.starts[job as usize]),
    };
    let (actual, due) = (pressed.moment(time, moment), pressed.moment(time - by, moment));
    format!("{} would {verb} at {actual} instead of {due}", pressed.quoted(job))
}

fn impossible(pressed: &Data, late: &Solution, horizon: Ticks, options: &Options, run: &mut Run) -> Error {
    let (least, most) = (pressed.length(late.bound.value - horizon), pressed.length(late.makespan - horizon));
    let best = match late.bound.value == late.makespan {
        true => format!("The best plan would be {most} late"),
        false => format!("Any plan would be at least {least} late, and the best that was found is {most} late"),
    };
    let clash = rules::in_words(&clash::shrunk(pressed, run), options.now);
    let message = format!(
        "no schedule exists, as these cannot all hold:\n  {}\n{best}: {}.",
        clash.join("\n  "),
        latest(pressed, late)
    );
    Error::new(ErrorKind::Infeasible, message)
}

fn unsolved(stop: Stop, best: &str) -> Error {
    let (cause, way_out) = match stop {
        Stop::TimeLimit => ("the time limit ended the run", " Allow more time, or ease them."),
        Stop::WorkLimit => ("the work limit ended the run", " Allow more work, or ease them."),
        Stop::Interrupted => ("the run was interrupted", ""),
        Stop::Proved | Stop::Exhausted => ("every method gave up", " Try another seed, or ease them."),
    };
    let message =
        format!("{cause} before any schedule met the deadlines and fixed starts. One may exist.{way_out} {best}");
    Error::new(ErrorKind::Unsolved, message.trim_end())
}
