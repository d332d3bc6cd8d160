//! The orders of jobs whose machines are fixed.
//!
//! Some best schedule has no job that could start a little sooner. Such schedules are built in the order of their
//! starts, with each job as early as those before it allow. Jobs with no rule that follow each other on a machine are
//! tried in one order only. This is the standard enumeration of semi-active schedules, which is exponential at worst.

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::{NO_DEADLINE, Problem, Schedule};
use crate::solve::special::interval::members;

// The work that is charged for placing a job or taking it back.
const WORK_PER_STEP: usize = 25;

pub(super) const METHOD: &str = "search over sets of jobs";

/// A set of jobs, as bits.
pub(super) type JobSet = u64;

pub(super) const MOST_JOBS: usize = 22;

/// The rules, in terms of the jobs that take time.
pub(super) struct SetRules {
    pub timed: JobSet,
    pub longest_path: Ticks,
    /// The jobs with no rule but their choice of machines.
    free: JobSet,
    heads: Vec<Ticks>,
    tails: Vec<Ticks>,
    conflicts: Vec<JobSet>,
    /// The jobs that each waits for, also by way of others, and the least time from the end of each of those.
    before: Vec<JobSet>,
    waits: Vec<[Ticks; MOST_JOBS]>,
    /// The demand of each job on each resource, and its users.
    demands: Vec<([i64; MOST_JOBS], JobSet)>,
}

impl SetRules {
    pub(super) fn new(problem: &Problem) -> Self {
        let (count, durations) = (problem.len(), &problem.durations);
        let set =
            |test: &dyn Fn(usize) -> bool| (0..count).filter(|&job| test(job)).map(|job| 1 << job).sum::<JobSet>();
        let timed = set(&|job| durations[job] > 0);
        let (mut before, mut waits) = (vec![0; count], vec![[0; MOST_JOBS]; count]);
        for job in problem.topological_order().into_iter().map(|job| job as usize) {
            for (first, lag) in problem.predecessors(job) {
                before[job] |= before[first] | 1 << first;
                waits[job][first] = waits[job][first].max(lag);
                for earlier in members(before[first]) {
                    waits[job][earlier] = waits[job][earlier].max(waits[first][earlier] + durations[first] + lag);
                }
            }
        }
        before.iter_mut().for_each(|before| *before &= timed);
        let mut demands = vec![([0; MOST_JOBS], 0); problem.capacities.len()];
        for job in 0..count {
            for (resource, demand) in problem.demands(job) {
                demands[resource].0[job] = demand;
                demands[resource].1 |= 1 << job;
            }
        }
        let conflicts: Vec<JobSet> = (0..count).map(|job| problem.conflict_matrix().row(job)[0]).collect();
        let (heads, tails) = problem.heads_and_tails();
        let is_listed = |job: usize| {
            [&problem.after, &problem.followers, &problem.uses].iter().any(|lists| !lists.of(job).is_empty())
        };
        let is_due = |job: usize| problem.deadline(job) < NO_DEADLINE;
        let free = set(&|job| conflicts[job] == 0 && heads[job] == 0 && !is_listed(job) && !is_due(job));
        let longest_path = (0..count).map(|job| heads[job] + durations[job] + tails[job]).max().unwrap_or(0);
        Self { timed, longest_path, free, heads, tails, conflicts, before, waits, demands }
    }

    /// Whether `set`, with the given load, leaves room for its least head and tail.
    pub(super) fn fits_one_machine(&self, set: JobSet, load: Ticks, limit: Ticks) -> bool {
        let least = |times: &[Ticks]| members(set).map(|job| times[job]).min().unwrap_or(0);
        set & self.free != 0 || least(&self.heads) + load + least(&self.tails) <= limit
    }
}

/// A job that has been placed, with what its machine was like before.
#[derive(Clone, Copy)]
struct PlacedJob {
    job: usize,
    last: Option<usize>,
    /// The other jobs that are still to be tried in its stead.
    untried: JobSet,
}

pub(super) struct Sequencer {
    machines: [usize; MOST_JOBS],
    /// For each machine, its last job so far, and the load that is still to come.
    progress: Vec<(Option<usize>, Ticks)>,
    ends: [Ticks; MOST_JOBS],
    placed: Vec<PlacedJob>,
    left: JobSet,
    untried: JobSet,
}

impl Sequencer {
    pub(super) fn new(problem: &Problem, sets: &[JobSet]) -> Self {
        let mut machines = [0; MOST_JOBS];
        sets.iter().enumerate().for_each(|(machine, &set)| members(set).for_each(|job| machines[job] = machine));
        let progress = sets.iter().map(|&set| (None, members(set).map(|job| problem.durations[job]).sum())).collect();
        let left = sets.iter().sum();
        Self { machines, progress, ends: [0; MOST_JOBS], placed: Vec::new(), left, untried: left }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.placed.is_empty() && self.untried == 0
    }

    /// The next schedule that ends by `limit`, unless the meter says to pause or none is left.
    pub(super) fn next(
        &mut self,
        problem: &Problem,
        rules: &SetRules,
        limit: Ticks,
        meter: &mut Meter,
    ) -> Option<Schedule> {
        while !meter.should_pause() && !self.is_exhausted() {
            meter.charge(WORK_PER_STEP);
            if let Some(job) = members(self.untried).next() {
                self.untried &= !(1 << job);
                if self.place(problem, rules, job, limit) && self.left == 0 {
                    // The limit may have fallen since the first jobs were placed.
                    if let Some(schedule) = Some(self.schedule(problem)).filter(|schedule| schedule.makespan <= limit) {
                        return Some(schedule);
                    }
                }
            } else if let Some(PlacedJob { job, last, untried }) = self.placed.pop() {
                let progress = &mut self.progress[self.machines[job]];
                *progress = (last, progress.1 + problem.durations[job]);
                (self.left, self.untried) = (self.left | 1 << job, untried);
            }
        }
        None
    }

    /// When the jobs that are placed let `job` start.
    fn ready(&self, problem: &Problem, rules: &SetRules, job: usize) -> Ticks {
        let mut start = self.progress[self.machines[job]].0.map_or(0, |last| self.ends[last]).max(rules.heads[job]);
        start = members(rules.conflicts[job] & !self.left).map(|other| self.ends[other]).fold(start, Ticks::max);
        let linked = members(rules.before[job] & !self.left).map(|first| self.ends[first] + rules.waits[job][first]);
        start = linked.fold(start, Ticks::max);
        for (resource, demand) in problem.demands(job) {
            let (demands, users) = &rules.demands[resource];
            let running = |start: Ticks| members(users & !self.left).filter(move |&other| self.ends[other] > start);
            while running(start).map(|other| demands[other]).sum::<i64>() + demand > problem.capacities[resource] {
                start = running(start).map(|other| self.ends[other]).min().unwrap_or(start);
            }
        }
        start
    }

    /// Makes `job` the next to start, if that can lead to a schedule that ends by `limit`.
    fn place(&mut self, problem: &Problem, rules: &SetRules, job: usize, limit: Ticks) -> bool {
        let (durations, machine) = (&problem.durations, self.machines[job]);
        let (last, load) = self.progress[machine];
        let is_free = |job: usize| rules.free >> job & 1 == 1;
        if rules.before[job] & self.left != 0 || last.is_some_and(|last| last > job && is_free(last) && is_free(job)) {
            return false;
        }
        let start = self.ready(problem, rules, job);
        let begun = |placed: &PlacedJob| (self.ends[placed.job] - durations[placed.job], self.machines[placed.job]);
        if self.placed.last().is_some_and(|placed| begun(placed) > (start, machine))
            || start + durations[job] > problem.latest_end(job).min(limit - rules.tails[job])
            || self.progress.iter().any(|progress| start + progress.1 > limit)
        {
            return false;
        }
        self.ends[job] = start + durations[job];
        self.progress[machine] = (Some(job), load - durations[job]);
        self.placed.push(PlacedJob { job, last, untried: self.untried });
        self.left &= !(1 << job);
        let has_room = |other: usize| {
            let end = self.ready(problem, rules, other).max(start) + durations[other];
            end <= problem.latest_end(other).min(limit - rules.tails[other])
        };
        // With nothing to try, the next step takes the job back.
        self.untried = if members(self.left & !rules.free).all(has_room) { self.left } else { 0 };
        true
    }

    fn schedule(&self, problem: &Problem) -> Schedule {
        let mut starts: Vec<Ticks> =
            problem.durations.iter().zip(self.ends).map(|(duration, end)| end - duration).collect();
        let order = problem.topological_order().into_iter().map(|job| job as usize);
        for job in order.filter(|&job| problem.durations[job] == 0) {
            let ready = problem.predecessors(job).map(|(first, lag)| starts[first] + problem.durations[first] + lag);
            starts[job] = ready.fold(problem.release(job), Ticks::max);
        }
        let machines = self.machines[..problem.len()].iter().map(|&machine| machine as u32).collect();
        Schedule { machines, ..Schedule::new(problem, starts, METHOD) }
    }
}
