//! Among plans that are no longer, looks for one that leaves many jobs where an earlier plan had them.
//!
//! It tries to pin all jobs to their earlier starts. Where that fails it tries each half in turn, the sooner one first,
//! and keeps every pin that works. This heuristic is our own, and takes about as much work again as the solution took.

use crate::model::{Data, Start, Ticks, pinned, plan_of, starts_of};
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::Bounds;
use crate::solve::drive::trial::{set_up, trial};
use crate::solve::meter::{MILLISECOND, Work};
use crate::solve::problem::lower::times_of;
use crate::sorting::Sorting;
use crate::{Solution, Stop};

/// The work for all trials, beside as much as the solution took.
const ALL_TRIALS: Work = 60 * MILLISECOND;

/// One trial may take this fraction of that.
const TRIAL_FRACTION: Work = 24;

/// The work that is left once a limit has ended the run.
const LAST_TRIALS: Work = 10 * MILLISECOND;

/// Replaces the schedule of `solution` if one that is no longer moves fewer jobs from their `earlier` starts.
pub(super) fn move_few(solution: &mut Solution, earlier: &[Option<Start>], run: &mut Run) {
    let instance = solution.instance.clone();
    let data = &*instance.0;
    // Setting a trial up cannot be cut short, and a group may take two.
    let has_time = |run: &Run| set_up(data) <= LAST_TRIALS || run.has_time_for(2 * set_up(data));
    if !has_time(run) {
        return;
    }
    let time = |job: usize| earlier[job].as_ref().map(|start| start.time);
    let times = times_of(data);
    let may_stay = |&job: &usize| {
        let latest = times.latest_start(job, (solution.makespan - times.tails()[job]).min(times.deadline(job)));
        time(job).is_some_and(|start| (times.heads()[job]..=latest).contains(&start))
    };
    let mut jobs: Vec<usize> = (0..data.len()).filter(may_stay).collect();
    jobs.order_by_key(|&job| time(job));
    let moved = |starts: &[Start]| jobs.iter().filter(|&&job| Some(starts[job].time) != time(job)).count();
    let stays = |job: usize, start: &Start| {
        Some(start.time) == time(job)
            && (data.allowed.is_empty()
                || earlier[job].as_ref().is_some_and(|was| was.machines.is_empty() || was == start))
    };

    let mut current = starts_of(solution);
    let (mut fewest, mut pins) = (moved(&current), vec![None; data.len()]);
    let (mut left, mut open) = (ALL_TRIALS + run.spent(), vec![&jobs[..]]);
    let work = left / TRIAL_FRACTION;
    while let Some(group) = open.pop() {
        group.iter().for_each(|&job| pins[job].clone_from(&earlier[job]));
        if group.iter().all(|&job| stays(job, &current[job])) {
            continue;
        }
        left = left.min(if run.stop().is_some() { LAST_TRIALS } else { Work::MAX });
        if left < set_up(data) || !has_time(run) {
            break;
        }
        let before = run.spent();
        let found =
            within(pinned(data.clone(), &pins, !data.allowed.is_empty()), &current, solution.makespan, work, run);
        left = left.saturating_sub(run.spent() - before);
        let Some(found) = found else {
            group.iter().for_each(|&job| pins[job] = None);
            let (sooner, later) = group.split_at(group.len() / 2);
            open.extend([later, sooner].into_iter().filter(|_| group.len() > 1));
            continue;
        };
        current = (0..data.len()).map(|job| found.start(job)).collect();
        let makespan = (0..data.len()).map(|job| found.end(job)).max().unwrap_or(0);
        if (makespan, moved(&current)) <= (solution.makespan, fewest) {
            fewest = moved(&current);
            solution.take_schedule(found);
        }
    }
    if solution.makespan == solution.bound.value {
        solution.stop = Stop::Proved;
    }
}

/// A solution whose first jobs are those of `data` and end by `makespan`, if one turns up within `work`.
fn within(data: Data, near: &[Start], makespan: Ticks, work: Work, run: &mut Run) -> Option<Solution> {
    let list = |(job, start): (usize, &Start)| {
        Some(Start {
            time: data.fixed.get(&(job as u32)).copied().unwrap_or(start.time),
            machines: start.machines.clone(),
        })
    };
    let from = plan_of(&data, &near.iter().enumerate().map(list).collect::<Vec<_>>());
    let is_settled = |bounds: Bounds| bounds.upper_bound <= makespan || bounds.lower_bound > makespan;
    let mut solve = |data: Data| trial(data, Some(&from), work, is_settled, run);
    solve(data.clone()).or_else(|| solve(data.due_by(makespan)?)).filter(|found| found.makespan <= makespan)
}
