//! Jobs on machines within a fixed length of time, with changes that can be taken back.

use std::ops::Range;

use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::place::hand_out_machines;
use crate::solve::problem::{MATRIX_JOBS, Problem, Schedule};
use crate::sorting::Sorting;

// The work that is charged.
const WORK_PER_MACHINE_SEARCH: usize = 20;
const WORK_PER_SAVE: usize = 20;
const SAVED_JOBS_PER_WORK: usize = 4;
const WORK_PER_PUT: usize = 8;
const WORK_PER_MOVED_JOB: usize = 20;
const WORK_PER_CONFLICT: usize = 3;

/// The idle machines that are added to those in use, if the problem has them, so that a job can move anywhere.
const SPARE_MACHINES: usize = 2;

#[derive(Default)]
pub(super) struct MachineLayout {
    /// No job ends later.
    pub target: Ticks,
    pub starts: Vec<Ticks>,
    pub machines: Vec<u32>,
    /// The jobs of each machine that take time, in order.
    pub jobs_on: Vec<Vec<u32>>,
    /// Those jobs by duration.
    pub by_duration: Vec<u32>,
    keeps_pairs: bool,
    /// The earlier `(job, start, machine)` of each change to a job.
    changed_jobs: Vec<(u32, Ticks, u32)>,
    /// The machines that have changed, each with the place of its earlier jobs in `saved`.
    changed_machines: Vec<(usize, Range<usize>)>,
    saved: Vec<u32>,
    /// For the caller to charge.
    pub work: usize,
}

impl MachineLayout {
    pub(super) fn new(problem: &Problem, mut schedule: Schedule, target: Ticks, keeps_pairs: bool) -> Self {
        if schedule.machines.is_empty() {
            schedule.machines = hand_out_machines(&schedule);
        }
        let mut jobs = schedule.by_start();
        jobs.retain(|&job| problem.durations[job as usize] > 0);
        let named = problem.allowed.pairs().map(|choice| choice.1);
        let used = schedule.machines.iter().copied().chain(named).max().unwrap_or(0) as usize + 1;
        let mut jobs_on = vec![Vec::new(); problem.machines.min(used + SPARE_MACHINES)];
        jobs.iter().for_each(|&job| jobs_on[schedule.machines[job as usize] as usize].push(job));
        jobs.order_by_number(|&job| problem.durations[job as usize]);
        let Schedule { starts, machines, .. } = schedule;
        Self { target, starts, machines, jobs_on, by_duration: jobs, keeps_pairs, ..Self::default() }
    }

    pub(super) fn snapshot(&self) -> (Vec<Ticks>, Vec<u32>) {
        (self.starts.clone(), self.machines.clone())
    }

    /// The places on `machine` of the jobs that start from one time up to another.
    pub(super) fn starting(&self, machine: usize, from: Ticks, to: Ticks) -> Range<usize> {
        let place = |time: Ticks| self.jobs_on[machine].partition_point(|&job| self.starts[job as usize] < time);
        place(from)..place(to)
    }

    /// The nearest time to `time`, later or earlier, at which no job of `machines` is in mid-run.
    pub(super) fn cut(
        &mut self,
        problem: &Problem,
        machines: impl Iterator<Item = usize> + Clone,
        mut time: Ticks,
        later: bool,
    ) -> Ticks {
        loop {
            let before = time;
            for jobs in machines.clone().map(|machine| &self.jobs_on[machine]) {
                let begun = &jobs[..jobs.partition_point(|&job| self.starts[job as usize] < time)];
                if let Some(job) = begun.last().map(|&job| job as usize) {
                    let (start, end) = (self.starts[job], self.starts[job] + problem.durations[job]);
                    if end > time {
                        time = if later { end } else { start };
                    }
                }
                self.work += WORK_PER_MACHINE_SEARCH;
            }
            if time == before {
                return time;
            }
        }
    }

    /// Must come before any change to the list of `machine`.
    pub(super) fn save(&mut self, machine: usize) {
        let from = self.saved.len();
        self.saved.extend_from_slice(&self.jobs_on[machine]);
        self.changed_machines.push((machine, from..self.saved.len()));
        self.work += WORK_PER_SAVE + self.jobs_on[machine].len() / SAVED_JOBS_PER_WORK;
    }

    pub(super) fn put(&mut self, job: u32, start: Ticks, machine: usize) {
        self.changed_jobs.push((job, self.starts[job as usize], self.machines[job as usize]));
        (self.starts[job as usize], self.machines[job as usize]) = (start, machine as u32);
        self.work += WORK_PER_PUT;
    }

    /// Whether the jobs that have moved keep the pair rules, if those must be kept.
    pub(super) fn is_apart(&mut self, problem: &Problem) -> bool {
        let end = |job: usize| self.starts[job] + problem.durations[job];
        let mut moved = self.changed_jobs.iter().map(|change| change.0 as usize).filter(|&job| !problem.is_loose(job));
        !self.keeps_pairs
            || moved.all(|job| {
                self.work += WORK_PER_MOVED_JOB;
                problem.len() <= MATRIX_JOBS
                    && bits::members(problem.conflict_matrix().row(job)).all(|other| {
                        self.work += WORK_PER_CONFLICT;
                        end(other) <= self.starts[job] || end(job) <= self.starts[other]
                    })
            })
    }

    pub(super) fn commit(&mut self) {
        self.changed_jobs.clear();
        self.changed_machines.clear();
        self.saved.clear();
    }

    pub(super) fn undo(&mut self) {
        for &(job, start, machine) in self.changed_jobs.iter().rev() {
            (self.starts[job as usize], self.machines[job as usize]) = (start, machine);
        }
        for (machine, place) in self.changed_machines.iter().rev() {
            self.jobs_on[*machine].clear();
            self.jobs_on[*machine].extend_from_slice(&self.saved[place.clone()]);
        }
        self.commit();
    }
}
