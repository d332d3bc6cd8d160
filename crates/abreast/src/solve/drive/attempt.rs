//! One run of the solver on one instance: lower it, split it, and improve schedule and bound in rounds.

use std::sync::Arc;

use super::lift::lift;
use super::run::Run;
use super::subsolver::{Bounds, Subsolver};
use super::{split, start};
use crate::model::Data;
use crate::options::{Listener, Progress};
use crate::solve::meter::Work;
use crate::solve::place::{first_schedule, in_order, moved_up};
use crate::solve::problem::lower::{Lowering, lower};
use crate::solve::problem::{Kinds, Problem, Schedule};
use crate::{Instance, Plan, Solution, Stop};

/// Moving the jobs up takes up to this much work, times the jobs, times the size of the problem.
const MOVING_UP: Work = 10;

const MOVED_UP: &str = "moving jobs up";

/// It is done if it takes at most this much, or this fraction of the attempt's work.
const FINISHING: (Work, Work) = (300_000, 20);

/// The work for each job of a pass that builds a schedule. With an earlier plan at hand, one is begun only if there is time.
const PASS: Work = 2000;

/// Says why an attempt should end early, if it should, given where it stands in the instance's ticks.
pub(crate) type Until<'a> = &'a mut dyn FnMut(Bounds, &Run) -> Option<Stop>;

/// The best result within the limits of `run`, not yet checked. It is no worse than `from`, if that is valid, which is
/// a plan and the name of its method.
///
/// It returns `None` at once if it has no schedule that meets the deadlines.
pub(crate) fn attempt(
    instance: &Instance,
    from: Option<(&Plan, &'static str)>,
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
    let mut report = |bounds: Bounds, run: &Run| {
        if let Some(listener) = listener.filter(|_| reported.replace(bounds) != Some(bounds)) {
            let (makespan, lower_bound) = (data.time(bounds.upper_bound * unit), data.time(bounds.lower_bound * unit));
            listener(Progress { makespan, lower_bound, elapsed: run.elapsed(), method: run.credit });
        }
    };
    let stop = loop {
        let bounds = part.bounds();
        report(bounds, run);
        if bounds.is_closed() {
            break Stop::Proved;
        } else if let Some(stop) = run.stop().or_else(|| until(bounds.times(unit), run)) {
            break stop;
        } else if !part.step(run) {
            break Stop::Exhausted;
        }
    };
    // The first schedules of relaxations come later, and the result does not depend on them.
    run.is_cut_short = is_cut_short;
    let (lower_bound, mut known) = (part.bounds().lower_bound, part.take_known());
    run.discard(part);
    if MOVING_UP * problem.len() as Work * problem.size() as Work
        <= FINISHING.0.max((run.spent() - began) / FINISHING.1)
    {
        known.schedule = moved_up(&problem, &known.schedule);
    }
    run.credit = MOVED_UP;
    report(Bounds { upper_bound: known.schedule.cost.value, lower_bound }, run);
    let stop = if known.is_closed() { Stop::Proved } else { stop };
    let solution;
    (solution, run.evidence) = lift(instance, &lowering, known, stop);
    Some(solution)
}

/// The problem with its first schedule.
fn begin(
    data: &Data,
    problem: &Arc<Problem>,
    lowering: &Lowering,
    from: Option<(&Plan, &'static str)>,
    run: &mut Run,
) -> Option<Box<dyn Subsolver>> {
    // Under these rules an order gives back any schedule, and an order can be shared out among parts.
    if Kinds::BASIC.covers(problem.kinds()) {
        let mut part = split::plan(Arc::clone(problem), None, run);
        let before = part.bounds();
        if let Some((plan, method)) = from {
            part.offer(&start::list(data, plan, lowering, problem.len()));
            run.credit = if part.bounds() == before { run.credit } else { method };
        }
        return Some(part);
    }
    let mut best = from.and_then(|(plan, method)| start::schedule(data, plan, lowering, problem, method));
    let is_worth_a_pass =
        |best: &Option<Schedule>, run: &Run| best.is_none() || run.has_time_to_open(PASS * problem.len() as Work);
    let better = |best: Option<Schedule>, new: Schedule| {
        best.into_iter().chain(new.cost.is_timely().then_some(new)).min_by_key(|schedule| schedule.cost)
    };
    best.take_if(|schedule| !schedule.cost.is_timely());
    if let Some((plan, method)) = from.filter(|_| is_worth_a_pass(&best, run)) {
        let list = start::list(data, plan, lowering, problem.len());
        best = better(best, in_order(problem, &list, method));
    }
    if is_worth_a_pass(&best, run) {
        best = better(best, run.first_pass(|meter| first_schedule(problem, meter)));
    }
    Some(split::plan(Arc::clone(problem), Some(best?), run))
}
