//! One run of the solver on one instance: lower it, split it, and improve schedule and bound in rounds.

use std::sync::Arc;

use super::lower::{Lifted, Lowering, lower};
use super::meter::Work;
use super::method::{EARLIER_PLAN, Known, Schedule};
use super::options::{Listener, Progress};
use super::part::{Part, Standing};
use super::problem::{Kinds, Problem};
use super::run::Run;
use super::search::{first_schedule, in_order, moved_up};
use super::{split, start};
use crate::model::Data;
use crate::{Instance, Plan, Solution, Stop};

/// Moving the jobs up takes up to this much work, times the jobs, times the size of the problem.
const MOVING_UP: Work = 10;

/// It is done if it takes at most this much, or this fraction of the attempt's work.
const FINISHING: (Work, Work) = (300_000, 20);

/// The work for each job of a pass that builds a schedule. With an earlier plan at hand, one is begun only if there is time.
const PASS: Work = 2000;

/// Says why an attempt should end early, if it should, given where it stands in the instance's ticks.
pub(super) type Until<'a> = &'a mut dyn FnMut(Standing, &Run) -> Option<Stop>;

/// The best result within the limits of `run`, not yet checked. It is no longer than `from`, if that is valid.
///
/// It returns `None` at once if it has no schedule that meets the deadlines.
pub(super) fn attempt(
    instance: &Instance,
    from: Option<&Plan>,
    until: Until<'_>,
    run: &mut Run,
    listener: Option<&Listener>,
) -> Option<Solution> {
    let data = &*instance.0;
    let (problem, lowering) = lower(data);
    let (problem, unit) = (Arc::new(problem), lowering.origin.unit);
    run.reserve_time_for(problem.len() + problem.size().min(4 * problem.len()));
    let mut part = begin(data, &problem, &lowering, from, run)?;

    let (mut reported, began, is_cut_short) = (None, run.spent(), run.is_cut_short);
    let mut report = |standing: Standing, run: &Run| {
        if let Some(listener) = listener.filter(|_| reported.replace(standing) != Some(standing)) {
            let (makespan, lower_bound) = (data.time(standing.makespan * unit), data.time(standing.floor * unit));
            listener(Progress { makespan, lower_bound, elapsed: run.elapsed() });
        }
    };
    let stop = loop {
        let standing = part.standing();
        report(standing, run);
        let in_ticks = Standing { makespan: standing.makespan * unit, floor: standing.floor * unit };
        if standing.is_closed() {
            break Stop::Proved;
        } else if let Some(stop) = run.stop().or_else(|| until(in_ticks, run)) {
            break stop;
        } else if !part.step(run) {
            break Stop::Exhausted;
        }
    };
    // The first schedules of relaxations come later, and the result does not depend on them.
    run.is_cut_short = is_cut_short;
    let (floor, mut known) = (part.standing().floor, part.known());
    run.discard(part);
    if MOVING_UP * problem.len() as Work * problem.size() as Work
        <= FINISHING.0.max((run.spent() - began) / FINISHING.1)
    {
        known.schedule = moved_up(&problem, &known.schedule);
    }
    report(Standing { makespan: known.schedule.makespan, floor }, run);
    let stop = if known.is_closed() { Stop::Proved } else { stop };
    Some(solution(instance, &lowering, &problem, known, stop, run))
}

/// The result in the instance's terms, with the notes so far.
pub(super) fn solution(
    instance: &Instance,
    lowering: &Lowering,
    problem: &Problem,
    known: Known,
    stop: Stop,
    run: &mut Run,
) -> Solution {
    let (makespan, method) = (known.schedule.makespan * lowering.origin.unit, known.schedule.method.to_owned());
    let Lifted { starts, machines, further, bound, evidence } = lowering.lift(&instance.0, known, &problem.durations);
    run.evidence = evidence;
    let (instance, elapsed, notes) = (instance.clone(), run.elapsed(), std::mem::take(&mut run.notes));
    Solution {
        instance,
        starts,
        machines,
        further,
        makespan,
        bound,
        method,
        stop,
        elapsed,
        notes,
        proof_error: None,
        series: None,
    }
}

/// The problem with its first schedule.
fn begin(
    data: &Data,
    problem: &Arc<Problem>,
    lowering: &Lowering,
    from: Option<&Plan>,
    run: &mut Run,
) -> Option<Box<dyn Part>> {
    // Under these rules an order gives back any schedule, and an order can be shared out among parts.
    if Kinds::BASIC.covers(problem.kinds()) {
        let mut part = split::plan(Arc::clone(problem), run);
        from.inspect(|plan| part.offer(&start::hint(data, plan, lowering, problem.len(), &mut run.notes)));
        return Some(part);
    }
    let mut best = from.and_then(|plan| start::schedule(data, plan, lowering, problem));
    let is_worth_a_pass =
        |best: &Option<Schedule>, run: &Run| best.is_none() || run.has_time_to_open(PASS * problem.len() as Work);
    let better = |best: Option<Schedule>, new: Schedule| {
        best.into_iter().chain(new.is_timely(problem).then_some(new)).min_by_key(|schedule| schedule.makespan)
    };
    best.take_if(|schedule| !schedule.is_timely(problem));
    if let Some(plan) = from.filter(|_| is_worth_a_pass(&best, run)) {
        let hint = start::hint(data, plan, lowering, problem.len(), &mut run.notes);
        best = better(best, in_order(problem, &hint, EARLIER_PLAN));
    }
    if is_worth_a_pass(&best, run) {
        best = better(best, run.first_pass(|meter| first_schedule(problem, meter)));
    }
    Some(split::plan_from(Arc::clone(problem), best?, run))
}
