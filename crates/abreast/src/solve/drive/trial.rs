//! Short attempts on other instances than the user's: parts of it, or the same with some jobs pinned.

use std::sync::Arc;

use super::attempt::attempt;
use super::run::Run;
use super::subsolver::Bounds;
use crate::model::Data;
use crate::solve::meter::Work;
use crate::solve::method::EARLIER_PLAN;
use crate::solve::proof::Evidence;
use crate::{Instance, Plan, Solution, Stop};

/// The work of setting a trial up, and more for each job.
const SET_UP: Work = 30_000;
const SET_UP_PER_JOB: Work = 2_000;

/// The least work that a trial on `data` takes.
pub(crate) fn set_up(data: &Data) -> Work {
    SET_UP + SET_UP_PER_JOB * data.len() as Work
}

/// Solves `data` until it has had `work` or its bounds `is_enough`. The result is not checked.
///
/// It is `None` if there is no first schedule that meets the deadlines.
pub(crate) fn trial(
    data: Data,
    from: Option<&Plan>,
    work: Work,
    is_enough: impl Fn(Bounds) -> bool,
    run: &mut Run,
) -> Option<Solution> {
    run.charge(set_up(&data));
    let (ledger, end) = (run.swap_ledger(None), run.spent().saturating_add(work));
    let is_over = |bounds, run: &Run| is_enough(bounds) || run.spent() >= end;
    let found = aside(&Instance(Arc::new(data)), from, is_over, run);
    run.swap_ledger(ledger);
    found.map(|found| found.0)
}

/// An attempt with the evidence for its bound. It leaves the run's own evidence as it is.
pub(crate) fn aside(
    instance: &Instance,
    from: Option<&Plan>,
    mut is_over: impl FnMut(Bounds, &Run) -> bool,
    run: &mut Run,
) -> Option<(Solution, Evidence)> {
    let (evidence, is_cut_short) = (std::mem::take(&mut run.evidence), run.is_cut_short);
    let mut until = |bounds, run: &Run| is_over(bounds, run).then_some(Stop::Exhausted);
    let solution = attempt(instance, from.map(|plan| (plan, EARLIER_PLAN)), &mut until, run, None);
    run.is_cut_short = is_cut_short;
    solution.zip(Some(std::mem::replace(&mut run.evidence, evidence)))
}
