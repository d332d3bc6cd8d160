//! Shares the jobs of two machines anew, again and again, to bring every load under a target.
//!
//! The cost is the load above the target. Most exchanges leave it as it is, and move the spare room around until it
//! meets a machine that needs it. The search is our own, and needs a problem whose only rule is the machine count. An
//! exchange is one call of [`Signs`] on a bounded number of jobs.

use std::sync::Arc;

use super::bins::schedule_of;
use super::signs::Signs;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::hand_out_machines;
use crate::solve::problem::Problem;

// The work that is charged. The subsets are those of half the jobs that are settled exactly.
const WORK_PER_EXCHANGE: usize = 80;
const WORK_PER_JOB: usize = 25;
const WORK_PER_SUBSET: usize = 16;
const SETUP_WORK_PER_JOB: usize = 60;
const SCHEDULE_WORK_PER_JOB: usize = 10;

/// The most jobs that one exchange looks at.
const MOST_JOBS: usize = 200;

/// The exchanges per machine after which a shake-up is allowed.
const PATIENCE: usize = 60;

#[derive(Default)]
pub(crate) struct ExchangeSearch {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    bins: Vec<Vec<u32>>,
    loads: Vec<Ticks>,
    /// The best makespan that it has reached or been given.
    best: Ticks,
    target: Ticks,
    /// The machines above the target. Some may have dropped below it since.
    over: Vec<usize>,
    /// The exchanges since the cost last fell.
    idle: usize,
    signs: Signs,
    jobs: Vec<u32>,
    values: Vec<Ticks>,
}

impl ExchangeSearch {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), rng, best: Ticks::MAX, ..Self::default() }
    }

    fn adopt(&mut self, known: &Incumbent) {
        let problem = &*self.problem;
        (self.bins, self.loads) = (vec![Vec::new(); problem.machines], vec![0; problem.machines]);
        for (job, machine) in hand_out_machines(&known.schedule).into_iter().enumerate() {
            self.bins[machine as usize].push(job as u32);
            self.loads[machine as usize] += problem.durations[job];
        }
        self.best = known.schedule.makespan;
        self.aim(known.lower_bound());
    }

    fn aim(&mut self, target: Ticks) {
        (self.target, self.idle) = (target, 0);
        self.over = (0..self.bins.len()).filter(|&bin| self.loads[bin] > target).collect();
    }

    /// A machine above the target, if there is one.
    fn overloaded(&mut self) -> Option<usize> {
        while !self.over.is_empty() {
            let at = self.rng.usize(..self.over.len());
            if self.loads[self.over[at]] > self.target {
                return Some(self.over[at]);
            }
            self.over.swap_remove(at);
        }
        None
    }

    /// Swaps one job of each machine, whatever that costs.
    fn shake(&mut self, pair: [usize; 2]) {
        for [from, to] in [pair, [pair[1], pair[0]]] {
            if !self.bins[from].is_empty() {
                let at = self.rng.usize(..self.bins[from].len());
                let job = self.bins[from].swap_remove(at);
                self.bins[to].push(job);
                self.loads[from] -= self.problem.durations[job as usize];
                self.loads[to] += self.problem.durations[job as usize];
            }
        }
    }

    /// Shares some jobs of two machines anew, unless that raises the cost. Returns the work.
    fn exchange(&mut self, pair: [usize; 2]) -> usize {
        let (durations, rng, target) = (&self.problem.durations, &mut self.rng, self.target);
        let old = pair.map(|bin| self.loads[bin]);
        let total = old[0] + old[1];
        // Leaving some jobs where they are makes the outcome differ from one time to the next.
        let is_wide = rng.u8(..) < 24;
        let most = if is_wide { MOST_JOBS / 2 } else { 4 };
        let (mut kept, mut taken) = (old, [0; 2]);
        self.jobs.clear();
        for (side, &bin) in pair.iter().enumerate() {
            let bin = &mut self.bins[bin];
            taken[side] = if is_wide || bin.len() > most {
                bin.len().min(most)
            } else {
                bin.len() - usize::from(bin.len() > 1 && rng.bool())
            };
            for _ in 0..taken[side] {
                let job = bin.swap_remove(rng.usize(..bin.len()));
                kept[side] -= durations[job as usize];
                self.jobs.push(job);
            }
        }
        self.values.clear();
        self.values.extend(self.jobs.iter().map(|&job| durations[job as usize]));
        let (low, high) = (target.min(total - target), target.max(total - target));
        let load = match rng.u8(..8) {
            0 => total / 2,
            1 | 2 => rng.i64(low.max(0)..=high),
            3 if total > 2 * target => low,
            _ => high,
        };
        let exact = if is_wide { 10 + 2 * rng.usize(..=(2 + self.idle / 2000).min(8)) } else { 8 };
        // The first machine's load is `kept[0]` plus half of (the movable total plus the signed sum).
        let movable = total - kept[0] - kept[1];
        let sum = self.signs.choose(&self.values, 2 * (load - kept[0]) - movable, exact);
        let first = kept[0] + (movable + sum) / 2;
        let cost = |loads: [Ticks; 2]| (loads[0] - target).max(0) + (loads[1] - target).max(0);
        let new = [first, total - first];
        let is_accepted = cost(new) <= cost(old);
        for (at, &job) in self.jobs.iter().enumerate() {
            let is_first = if is_accepted { self.signs.is_plus[at] } else { at < taken[0] };
            self.bins[pair[usize::from(!is_first)]].push(job);
        }
        if is_accepted {
            self.idle = if cost(new) < cost(old) { 0 } else { self.idle };
            for side in 0..2 {
                self.loads[pair[side]] = new[side];
                self.over.extend((new[side] > target && old[side] <= target).then_some(pair[side]));
            }
        }
        WORK_PER_EXCHANGE + WORK_PER_JOB * self.jobs.len() + (WORK_PER_SUBSET << (self.jobs.len().min(exact) / 2))
    }
}

impl Method for ExchangeSearch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (machines, lower_bound) = (self.problem.machines, known.lower_bound());
        if self.bins.is_empty() {
            self.adopt(known);
            meter.charge(SETUP_WORK_PER_JOB * self.problem.len());
        }
        self.best = self.best.min(known.schedule.makespan);
        if self.target < lower_bound || self.target >= self.best {
            self.aim(lower_bound);
        }
        let mut found = Found::default();
        loop {
            let overloaded = self.overloaded();
            let is_stuck = self.idle > PATIENCE * machines;
            if overloaded.is_none() || is_stuck || meter.should_pause() {
                let makespan = self.loads.iter().copied().max().unwrap_or(0);
                meter.charge(machines);
                if makespan < self.best {
                    self.best = makespan;
                    found.schedule = Some(schedule_of(&self.bins, &self.problem.durations, "exchange search"));
                    meter.charge(SCHEDULE_WORK_PER_JOB * self.problem.len());
                }
                if self.best <= lower_bound || meter.should_pause() {
                    return found;
                }
            }
            let Some(overloaded) = overloaded else {
                self.aim(self.target.midpoint(lower_bound).min(self.best - 1));
                continue;
            };
            let first = if self.rng.bool() { overloaded } else { self.rng.usize(..machines) };
            let mut pair = [first, (first + self.rng.usize(1..machines)) % machines];
            self.rng.shuffle(&mut pair);
            self.idle += 1;
            if is_stuck {
                // The lower bound may be out of reach, so other targets get their turn, after a few random swaps.
                let target = [lower_bound, self.best - 1, self.best - 1, self.rng.i64(lower_bound..self.best)]
                    [self.rng.usize(..4)];
                self.shake(pair);
                self.aim(target);
            } else {
                meter.charge(self.exchange(pair));
            }
        }
    }
}
