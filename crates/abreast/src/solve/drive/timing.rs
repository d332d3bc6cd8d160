//! Asks the placement layer about a finished solution.

use crate::model::{Data, Solution, Ticks};
use crate::solve::place::{Obstacle, obstacles, slack};
use crate::solve::problem::Schedule;
use crate::solve::problem::lower::{as_given, times_of};

/// The end of each job, given its start.
pub(crate) fn ends_of(data: &Data, starts: &[Ticks]) -> Vec<Ticks> {
    let problem = times_of(data);
    starts.iter().enumerate().map(|(job, &start)| problem.span(job, start).end).collect()
}

/// What each job waited for, and how far it can slip. Locks and resources have the instance's numbers, and the lock
/// after the instance's last stands for running alone.
pub(crate) fn obstacles_and_slack(solution: &Solution) -> (Vec<Option<Obstacle>>, Vec<Ticks>) {
    let problem = as_given(&solution.instance.0);
    let times = Schedule::with_ends(solution.starts.clone(), solution.ends.clone(), "");
    let schedule = Schedule { machines: solution.machines.clone(), further: solution.further.clone(), ..times };
    (obstacles(&problem, &schedule), slack(&problem, &schedule, solution.now().unwrap_or(0)))
}
