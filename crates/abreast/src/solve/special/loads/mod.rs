//! Annealing on machines that never idle, for problems whose lower bound is their load.
//!
//! There the loads must fit almost exactly, which searches over orders only manage by luck. This one shares jobs
//! between two machines by subset sum, and lets conflicting jobs overlap at a cost until reordering has parted them.
//! The method is our own, and needs a timeless problem. A move costs the conflicts of the jobs that it shifts.
//!
//! With only a few jobs per machine, so few ways of sharing them out fit that it can list those, and start from each.

mod partitions;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use partitions::Partitions;

use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::hand_out_machines;
use crate::solve::problem::{MATRIX_JOBS, Problem, Schedule};

// The work that is charged.
const RESTART_WORK_PER_JOB: usize = 50;
const WORK_PER_SHIFT: usize = 3;
const WORK_PER_CONFLICT: usize = 3;
const WORK_PER_EXCHANGE: usize = 100;
const WORK_PER_SUBSET: usize = 3;
const WORK_PER_MOVE: usize = 100;
const WORK_PER_COPIED_JOB: usize = 2;

/// With more conflicts, overlaps cannot be parted without idle time.
const MOST_EXPECTED_CONFLICTS: f64 = 1.5;

/// The most jobs of each machine in one exchange.
const EXCHANGED: usize = 4;

/// The cost of load above the lower bound, beside overlap, which costs 1.
const OVERLOAD: f64 = 3.0;

/// The range of temperatures, as fractions of the mean duration.
const TEMPERATURES: (f64, f64) = (0.0005, 0.04);
const PUZZLE_TEMPERATURES: (f64, f64) = (0.002, 0.02);

/// The most jobs per machine of a puzzle.
const PUZZLE_JOBS: usize = 6;

/// The moves per job of the first attempt, and how much longer each next one is.
const FIRST_ATTEMPT: f64 = 100.0;
const GROWTH: f64 = 1.15;

#[derive(Default)]
pub(crate) struct LoadSearch {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    /// Each machine's jobs, which run back to back.
    jobs_on: Vec<Vec<u32>>,
    loads: Vec<Ticks>,
    starts: Vec<Ticks>,
    /// The total time for which conflicting jobs overlap.
    overlap: i128,
    temperature: f64,
    moves_left: usize,
    attempt: f64,
    /// Whether it starts from listed partitions, and the list once it is made.
    is_listing: bool,
    partitions: Option<Partitions>,
    /// The new jobs of the two machines of a move, the jobs that it shares out, and the starts that it has changed.
    trial: [Vec<u32>; 2],
    pool: Vec<u32>,
    undo: Vec<(u32, Ticks)>,
}

impl LoadSearch {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Option<Self> {
        let applies =
            problem.is_timeless() && (2..problem.len() / 2).contains(&problem.machines) && problem.len() <= MATRIX_JOBS;
        applies.then(|| Self { problem: Arc::clone(problem), rng, attempt: FIRST_ATTEMPT, ..Self::default() })
    }

    /// The same search, which starts from each way to share the jobs out within the lower bound.
    pub(crate) fn over_partitions(self) -> Self {
        Self { is_listing: true, ..self }
    }

    /// Whether the machines have so few jobs each that few ways of sharing them out fit.
    pub(crate) fn is_puzzle(problem: &Problem) -> bool {
        problem.len() <= PUZZLE_JOBS * problem.machines
    }

    /// How many of the jobs on the other machines a job conflicts with, if they are taken at random.
    fn expected_conflicts(&self) -> f64 {
        let (count, matrix) = (self.problem.len(), self.problem.conflict_matrix());
        let conflicts: usize = (0..count).map(|job| bits::count(matrix.row(job))).sum();
        (conflicts * (self.problem.machines - 1)) as f64 / (count * count) as f64
    }

    /// Closes up the machines of `schedule`.
    fn restart(&mut self, schedule: &Schedule, meter: &mut Meter) {
        let problem = Arc::clone(&self.problem);
        let machines =
            if schedule.machines.is_empty() { hand_out_machines(schedule) } else { schedule.machines.clone() };
        (self.jobs_on, self.loads) = (vec![Vec::new(); problem.machines], vec![0; problem.machines]);
        (self.starts, self.overlap) = (schedule.starts.clone(), 0);
        for job in schedule.by_start() {
            let machine = machines[job as usize] as usize;
            self.jobs_on[machine].push(job);
            meter.charge(RESTART_WORK_PER_JOB + self.shift(job, self.loads[machine]));
            self.loads[machine] += problem.durations[job as usize];
        }
        let mean = problem.total() as f64 / problem.len() as f64;
        let (coldest, hottest) = if Self::is_puzzle(&problem) { PUZZLE_TEMPERATURES } else { TEMPERATURES };
        self.temperature = mean * coldest * (hottest / coldest).powf(self.rng.f64());
        self.moves_left = (self.attempt * problem.len() as f64) as usize;
        self.attempt *= GROWTH;
    }

    /// Gives `job` a new start, and returns the work.
    fn shift(&mut self, job: u32, new: Ticks) -> usize {
        let (durations, old) = (&self.problem.durations, self.starts[job as usize]);
        let (duration, mut work) = (durations[job as usize], WORK_PER_SHIFT);
        if new != old {
            for other in bits::members(self.problem.conflict_matrix().row(job as usize)) {
                let (from, to) = (self.starts[other], self.starts[other] + durations[other]);
                let shared = |start: Ticks| (to.min(start + duration) - from.max(start)).max(0);
                self.overlap += i128::from(shared(new) - shared(old));
                work += WORK_PER_CONFLICT;
            }
            self.undo.push((job, std::mem::replace(&mut self.starts[job as usize], new)));
        }
        work
    }

    /// A place on a machine with `length` jobs. Late ones come up more often, since changing them shifts fewer others.
    fn place(&mut self, length: usize) -> usize {
        length - (((length + 1) as f64).powf(self.rng.f64()) as usize).clamp(1, length)
    }

    /// Shares some jobs of the trial's machines anew, with as little overload as a change allows. Returns the work.
    fn exchange(&mut self, pair: [usize; 2], lower_bound: Ticks) -> usize {
        let (mut load, mut first) = (self.loads[pair[0]], 0u32);
        let least = if Self::is_puzzle(&self.problem) { EXCHANGED - 1 } else { 1 };
        self.pool.clear();
        for side in 0..2 {
            for _ in 0..self.rng.usize(least..=EXCHANGED).min(self.trial[side].len()) {
                let at = self.place(self.trial[side].len());
                let (job, allowed) = (self.trial[side][at], &self.problem.allowed);
                if allowed.of(job as usize).is_empty() || allowed.contains(job as usize, pair[1 - side]) {
                    first |= u32::from(side == 0) << self.pool.len();
                    self.pool.push(self.trial[side].remove(at));
                }
            }
        }
        let (total, mut best) = (self.loads[pair[0]] + self.loads[pair[1]], (Ticks::MAX, first));
        for step in 1..1u32 << self.pool.len() {
            let bit = step.trailing_zeros();
            first ^= 1 << bit;
            let duration = self.problem.durations[self.pool[bit as usize] as usize];
            load += if first >> bit & 1 == 1 { duration } else { -duration };
            let overload = (load - lower_bound).max(0) + (total - load - lower_bound).max(0);
            best = if overload < best.0 { (overload, first) } else { best };
        }
        for (bit, &job) in self.pool.iter().enumerate().rev() {
            self.trial[usize::from(best.1 >> bit & 1 == 0)].push(job);
        }
        WORK_PER_EXCHANGE + (WORK_PER_SUBSET << self.pool.len())
    }

    /// Tries one move, and returns the work.
    fn step(&mut self, lower_bound: Ticks) -> usize {
        let first = self.rng.usize(..self.jobs_on.len());
        let pair = [first, (first + self.rng.usize(1..self.jobs_on.len())) % self.jobs_on.len()];
        (0..2).for_each(|side| self.trial[side].clone_from(&self.jobs_on[pair[side]]));
        let mut work = WORK_PER_MOVE + WORK_PER_COPIED_JOB * self.trial[0].len();
        if self.trial[0].len() > 1 && self.rng.u8(..3) < 1 + u8::from(self.overlap > 0) {
            let [from, to] = [(); 2].map(|()| self.place(self.trial[0].len()));
            let job = self.trial[0].remove(from);
            self.trial[0].insert(to, job);
        } else {
            work += self.exchange(pair, lower_bound);
        }
        let loads =
            self.trial.each_ref().map(|jobs| jobs.iter().map(|&job| self.problem.durations[job as usize]).sum());
        let overload = |loads: [Ticks; 2]| loads.iter().map(|load| (load - lower_bound).max(0) as f64).sum::<f64>();
        let gain = OVERLOAD * (overload(pair.map(|machine| self.loads[machine])) - overload(loads));
        let (allowance, before) = (gain - self.temperature * self.rng.f64().ln(), self.overlap);
        if allowance < -(before as f64) {
            return work;
        }
        self.undo.clear();
        for side in 0..2 {
            let mut start = 0;
            for at in 0..self.trial[side].len() {
                work += self.shift(self.trial[side][at], start);
                start += self.problem.durations[self.trial[side][at] as usize];
            }
        }
        if (self.overlap - before) as f64 <= allowance {
            (0..2).for_each(|side| std::mem::swap(&mut self.trial[side], &mut self.jobs_on[pair[side]]));
            [self.loads[pair[0]], self.loads[pair[1]]] = loads;
        } else {
            self.undo.iter().for_each(|&(job, start)| self.starts[job as usize] = start);
            self.overlap = before;
        }
        work
    }
}

impl Method for LoadSearch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (lower_bound, total, machines) =
            (known.lower_bound(), self.problem.total(), self.problem.machines as Ticks);
        let is_load_bound = lower_bound - total / machines <= 1 + total / self.problem.len() as Ticks / 8;
        if !is_load_bound || (self.jobs_on.is_empty() && self.expected_conflicts() > MOST_EXPECTED_CONFLICTS) {
            return Found::finished();
        }
        let (mut found, mut best) = (Found::default(), known.schedule.makespan);
        while !meter.should_pause() && best > lower_bound {
            if self.moves_left == 0 && self.is_listing {
                self.partitions = self.partitions.take().or_else(|| Partitions::new(&self.problem, lower_bound, meter));
                let Some(machines) = self.partitions.as_mut().and_then(|partitions| partitions.next(meter)) else {
                    found.finished = self.partitions.as_ref().is_none_or(Partitions::is_exhausted);
                    break;
                };
                self.attempt = FIRST_ATTEMPT;
                self.restart(&Schedule { machines, ..known.schedule.clone() }, meter);
            } else if self.moves_left == 0 {
                self.restart(&known.schedule, meter);
            }
            self.moves_left -= 1;
            meter.charge(self.step(lower_bound));
            if self.overlap == 0 && self.loads.iter().all(|&load| load < best) {
                let mut machines = vec![0; self.starts.len()];
                for (jobs, machine) in self.jobs_on.iter().zip(0..) {
                    jobs.iter().for_each(|&job| machines[job as usize] = machine);
                }
                let schedule = Schedule::new(&self.problem, self.starts.clone(), "search over machine loads");
                best = found.schedule.insert(Schedule { machines, ..schedule }).makespan;
            }
        }
        found
    }
}
