//! A stretch of time in a schedule, as a small problem of its own.

use super::in_order::{Hint, in_order};
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::method::Schedule;
use crate::solve::problem::Problem;

/// The jobs that run between two times, cut off at both. Those that span the whole stretch are left out, each with
/// its machine.
pub(crate) struct Slice {
    pub problem: Problem,
    /// The first jobs were running at the start, and must begin at 0.
    pub entering: usize,
    /// The last jobs go on past the end, and must end last.
    pub leaving: usize,
    /// The slice as it is scheduled now.
    pub schedule: Schedule,
    jobs: Vec<u32>,
    from: Ticks,
    to: Ticks,
}

impl Slice {
    pub(crate) fn new(whole: &Problem, schedule: &Schedule, from: Ticks, to: Ticks) -> Self {
        let start = |job: u32| schedule.starts[job as usize];
        let end = |job: u32| start(job) + whole.durations[job as usize];
        let is_inside = |&job: &u32| (start(job) < to && end(job) > from) || (start(job) >= from && end(job) <= to);
        let (spanning, mut jobs): (Vec<u32>, Vec<u32>) =
            (0..whole.len() as u32).filter(is_inside).partition(|&job| start(job) < from && end(job) > to);
        jobs.sort_by_key(|&job| (start(job) >= from, end(job) > to));
        let entering = jobs.iter().filter(|&&job| start(job) < from).count();
        let leaving = jobs.iter().filter(|&&job| end(job) > to).count();

        let mut problem = whole.only(&jobs);
        problem.durations = jobs.iter().map(|&job| end(job).min(to) - start(job).max(from)).collect();
        problem.releases = jobs.iter().map(|&job| (whole.release(job as usize) - from).max(0)).collect();
        problem.releases.truncate(if problem.releases.iter().any(|&release| release > 0) { jobs.len() } else { 0 });
        let mut machines = Vec::new();
        if whole.allowed.is_empty() {
            problem.machines = problem.machines.min(whole.machines - spanning.len()).max(1);
        } else {
            machines = jobs.iter().map(|&job| schedule.machines[job as usize]).collect();
            let is_cut = |at: usize| at < entering || at >= jobs.len() - leaving;
            let kept = problem.allowed.pairs().filter(|&(at, _)| !is_cut(at as usize));
            let tied = (0..jobs.len()).filter(|&at| is_cut(at)).map(|at| (at as u32, machines[at]));
            problem.allowed = Lists::from_pairs(jobs.len(), kept.chain(tied));
            problem.machines = whole.machines;
        }
        let starts = jobs.iter().map(|&job| (start(job) - from).max(0)).collect();
        let schedule = Schedule { machines, ..Schedule::new(starts, &problem.durations, schedule.method) };
        Self { problem, entering, leaving, schedule, jobs, from, to }
    }

    /// The length of the stretch.
    pub(crate) fn length(&self) -> Ticks {
        self.to - self.from
    }

    /// The whole schedule with `new` in the place of this slice, and all that follows moved up.
    pub(crate) fn splice(
        &self,
        whole: &Problem,
        schedule: &Schedule,
        new: &Schedule,
        method: &'static str,
    ) -> Schedule {
        let saved = self.length() - new.makespan;
        let mut spliced = schedule.clone();
        spliced.starts.iter_mut().filter(|start| **start >= self.to).for_each(|start| *start -= saved);
        for (at, &job) in self.jobs.iter().enumerate().skip(self.entering) {
            spliced.starts[job as usize] = self.from + new.starts[at];
            if let Some(machine) = spliced.machines.get_mut(job as usize) {
                *machine = new.machines.get(at).copied().unwrap_or(Hint::ANY);
            }
        }
        in_order(whole, &Hint::from(&spliced), method)
    }
}
