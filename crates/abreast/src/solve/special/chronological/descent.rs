//! The depth-first search, for conflicts with no machine limit (after Moffitt's MiniMalloc, 2023).
//!
//! At the earliest time at which any job can start, it takes the clique with the least time to spare and the fewest
//! such jobs. One of those either starts then, or is *postponed*, and must then wait for a job that it conflicts with.
//! A state fails once a clique has more work left than time. Groups of remaining jobs that no longer conflict are solved
//! apart. Runs are short, and each has its own target and its own order of the jobs. A step takes up to O(n²/64).

use std::sync::Arc;

use fastrand::Rng;

use super::cliques::cover;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::{Problem, Schedule};

const METHOD: &str = "depth-first search from left to right";

// The work that is charged. Each look at a set of jobs or of cliques also costs 1 for each of its words.
const SETUP_WORK_PER_PAIR: usize = 8;
const WORK_PER_RUN_AND_JOB: usize = 60;
const WORK_PER_STEP: usize = 200;
const WORK_PER_LOOK: usize = 5;

/// The steps of the shortest runs, per job. Every fourth run is twice as long, every sixteenth four times, and so on.
const STEPS_PER_JOB: usize = 3;

/// The share of the runs that aim at the lower bound itself.
const AT_THE_BOUND: f64 = 0.6;

/// A clique that has this share of the target to spare counts like one with none and twice the choices.
const AMPLE_SLACK: f64 = 0.01;

/// The noise on the logarithm of a job's priority.
const NOISE: f64 = 0.5;

/// The time to which the jobs that have started push a job, and a lower bound on its start. That is later only if
/// the job is postponed.
#[derive(Clone, Copy, Default)]
struct Earliest {
    pushed: Ticks,
    least: Ticks,
}

/// A job that has been started, with the length of the trail before that, and the group that it was chosen from.
struct Commitment {
    job: usize,
    mark: usize,
    group: Vec<u64>,
}

struct Dive {
    problem: Arc<Problem>,
    cliques: Vec<Vec<u64>>,
    cliques_of: Vec<Vec<u64>>,
    /// The work in each clique that has not started.
    loads: Vec<Ticks>,
    target: Ticks,
    priorities: Vec<f64>,
    earliest: Vec<Earliest>,
    trail: Vec<(usize, Earliest)>,
    commitments: Vec<Commitment>,
    unstarted: Vec<u64>,
    /// The jobs that are being solved: a component of the conflicts among those that have not started.
    group: Vec<u64>,
    /// The looks at sets since the meter was last charged.
    looks: usize,
}

/// The members of both sets.
#[inline]
fn both<'a>(a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
    let (mut words, mut word, mut base) = (a.iter().zip(b), 0u64, 0);
    std::iter::from_fn(move || {
        while word == 0 {
            (word, base) = (words.next().map(|(a, b)| a & b)?, base + 64);
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(base - 64 + bit)
    })
}

impl Dive {
    fn new(problem: &Arc<Problem>) -> Self {
        let (count, cliques) = (problem.len(), cover(problem));
        let mut cliques_of = vec![vec![0; cliques.len().div_ceil(64)]; count];
        for (at, clique) in cliques.iter().enumerate() {
            bits::members(clique).for_each(|job| bits::insert(&mut cliques_of[job], at));
        }
        let loads = cliques.iter().map(|jobs| bits::members(jobs).map(|job| problem.durations[job]).sum()).collect();
        let (earliest, unstarted) = (vec![Earliest::default(); count], bits::full(count));
        let (problem, (target, priorities, trail, commitments, group, looks)) =
            (Arc::clone(problem), Default::default());
        Self {
            problem,
            cliques,
            cliques_of,
            loads,
            target,
            priorities,
            earliest,
            trail,
            commitments,
            unstarted,
            group,
            looks,
        }
    }

    /// Begins a run. Jobs in many cliques go first, and to a random degree long ones.
    fn restart(&mut self, target: Ticks, rng: &mut Rng) {
        while self.take_back().is_some() {}
        self.undo(0);
        let length = rng.f64();
        let priority = |(cliques, &duration): (&Vec<u64>, &Ticks)| {
            (bits::count(cliques) as f64).ln() + length * (duration as f64).ln() + NOISE * rng.f64()
        };
        self.priorities = self.cliques_of.iter().zip(&self.problem.durations).map(priority).collect();
        self.target = target;
        self.choose_group();
    }

    fn set(&mut self, job: usize, earliest: Earliest) {
        self.trail.push((job, std::mem::replace(&mut self.earliest[job], earliest)));
    }

    fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(job, earliest)| self.earliest[job] = earliest);
    }

    fn take_back(&mut self) -> Option<Commitment> {
        let last = self.commitments.pop()?;
        self.undo(last.mark);
        bits::insert(&mut self.unstarted, last.job);
        bits::members(&self.cliques_of[last.job]).for_each(|at| self.loads[at] += self.problem.durations[last.job]);
        Some(last)
    }

    /// Makes the smallest component of the latest group that has jobs left the next group. It is empty if none has.
    fn choose_group(&mut self) {
        let conflicts = self.problem.conflict_matrix();
        let mut open = self.unstarted.clone();
        let mut groups = self.commitments.iter().rev().map(|commitment| &commitment.group);
        groups.find(|group| bits::common(group, &open) > 0).inspect(|group| bits::intersect(&mut open, group));
        let (mut smallest, mut stack) = ((usize::MAX, vec![0; open.len()]), Vec::new());
        while let Some(root) = bits::first(&open) {
            let mut component = open.clone();
            bits::remove(&mut open, root);
            stack.push(root);
            while let Some(job) = stack.pop().filter(|_| bits::first(&open).is_some()) {
                stack.extend(both(conflicts.row(job), &open));
                bits::subtract(&mut open, conflicts.row(job));
                self.looks += 2;
            }
            bits::subtract(&mut component, &open);
            smallest = smallest.min((bits::count(&component), component));
        }
        self.group = smallest.1;
    }

    /// Whether the cliques of the jobs that have changed since `mark` still have time for their work.
    fn has_time(&mut self, mark: usize) -> bool {
        let mut touched = vec![0; self.cliques.len().div_ceil(64)];
        self.trail[mark..].iter().for_each(|change| bits::unite(&mut touched, &self.cliques_of[change.0]));
        self.looks += self.trail.len() - mark + bits::count(&touched);
        bits::members(&touched).filter(|&at| self.loads[at] > 0).all(|at| {
            both(&self.cliques[at], &self.unstarted).any(|job| self.earliest[job].least <= self.target - self.loads[at])
        })
    }

    /// Has `job` wait for the soonest end of another that it conflicts with, none of which starts before `now`.
    fn postpone(&mut self, job: usize, now: Ticks) {
        let rivals = both(self.problem.conflict_matrix().row(job), &self.unstarted).inspect(|_| self.looks += 1);
        let ends = rivals.map(|other| self.earliest[other].least.max(now) + self.problem.durations[other]);
        let least = ends.fold(self.target, Ticks::min);
        if least > self.earliest[job].least {
            self.set(job, Earliest { least, ..self.earliest[job] });
        }
    }

    /// Starts one more job of the group. It returns false if the group has no schedule from here.
    fn start_one(&mut self) -> bool {
        let (problem, group, mark) = (Arc::clone(&self.problem), self.group.clone(), self.trail.len());
        let is_postponed = |earliest: Earliest| earliest.least > earliest.pushed;
        let open = bits::members(&group).map(|job| self.earliest[job]).filter(|&earliest| !is_postponed(earliest));
        let Some(now) = open.map(|earliest| earliest.pushed).min() else { return false };
        let (mut ready, mut cliques) = (vec![0; group.len()], vec![0; self.cliques.len().div_ceil(64)]);
        for job in bits::members(&group) {
            match self.earliest[job] {
                // It could have been over by now, at no cost to any other.
                earliest if is_postponed(earliest) && earliest.pushed + problem.durations[job] <= now => return false,
                earliest if is_postponed(earliest) => self.postpone(job, now),
                earliest if earliest.pushed == now => {
                    bits::insert(&mut ready, job);
                    bits::unite(&mut cliques, &self.cliques_of[job]);
                }
                _ => {}
            }
        }
        self.looks += bits::count(&group) / 2 + 2 * bits::count(&cliques);
        let freedom = |at: usize| {
            let slack = (self.target - now - self.loads[at]) as f64 / (AMPLE_SLACK * self.target as f64);
            (bits::common(&self.cliques[at], &ready) as f64 * (1.0 + slack), at)
        };
        let tightest = bits::members(&cliques).map(freedom).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, clique)) = tightest.filter(|clique| now + self.loads[clique.1] <= self.target) else {
            return false;
        };
        let by_priority = |&a: &usize, &b: &usize| self.priorities[a].total_cmp(&self.priorities[b]);
        let job = both(&self.cliques[clique], &ready).max_by(by_priority);
        let Some(job) = job.filter(|_| self.has_time(mark)) else { return false };

        let (mark, end) = (self.trail.len(), now + problem.durations[job]);
        for other in both(problem.conflict_matrix().row(job), &group) {
            if self.earliest[other].pushed < end {
                self.set(other, Earliest { pushed: end, least: self.earliest[other].least.max(end) });
            }
        }
        bits::remove(&mut self.unstarted, job);
        bits::members(&self.cliques_of[job]).for_each(|at| self.loads[at] -= problem.durations[job]);
        self.commitments.push(Commitment { job, mark, group });
        self.has_time(mark)
    }

    /// Takes back jobs up to the last that had a bearing on the group, and postpones that one. It returns false if
    /// there is none, so that the target is refuted.
    fn backtrack(&mut self) -> bool {
        while let Some(Commitment { job, mark, group }) = self.take_back() {
            if bits::common(&group, &self.group) > 0 {
                self.group = group;
                self.postpone(job, self.earliest[job].pushed);
                if self.has_time(mark) {
                    return true;
                }
            }
        }
        false
    }
}

pub(crate) struct Descent {
    problem: Arc<Problem>,
    rng: Rng,
    dive: Option<Dive>,
    runs: u64,
    steps_left: usize,
    /// The least target that it has not refuted. Under `--proof` the others do not hear of that.
    lower_bound: Ticks,
}

impl Descent {
    pub(crate) const MOST_JOBS: usize = 3000;

    pub(crate) fn new(problem: &Arc<Problem>, rng: Rng) -> Self {
        Self { problem: Arc::clone(problem), rng, dive: None, runs: 0, steps_left: 0, lower_bound: 0 }
    }
}

impl Method for Descent {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, rng) = (&self.problem, &mut self.rng);
        let dive = self.dive.get_or_insert_with(|| {
            meter.charge(SETUP_WORK_PER_PAIR * problem.len().pow(2));
            Dive::new(problem)
        });
        let (mut found, mut makespan) = (Found::default(), known.schedule.makespan);
        self.lower_bound = self.lower_bound.max(known.lower_bound());
        while !meter.should_pause() && self.lower_bound < makespan {
            if self.steps_left == 0 || !(self.lower_bound..makespan).contains(&dive.target) {
                let gap = makespan - 1 - self.lower_bound;
                let below = if rng.f64() < AT_THE_BOUND { gap } else { (gap as f64 * rng.f64().powi(2)) as Ticks };
                dive.restart(makespan - 1 - below.min(gap), rng);
                self.runs += 1;
                self.steps_left = (STEPS_PER_JOB * problem.len()) << (self.runs.trailing_zeros() / 2);
                meter.charge(WORK_PER_RUN_AND_JOB * problem.len());
            }
            self.steps_left -= 1;
            if dive.start_one() {
                dive.choose_group();
            } else if !dive.backtrack() {
                self.lower_bound = dive.target + 1;
                found.proof = Some(Proof::new(self.lower_bound, METHOD));
            }
            if bits::first(&dive.group).is_none() {
                let starts = dive.earliest.iter().map(|earliest| earliest.pushed).collect();
                makespan = found.schedule.insert(Schedule::new(problem, starts, METHOD)).makespan;
            }
            meter.charge(WORK_PER_STEP + std::mem::take(&mut dive.looks) * (WORK_PER_LOOK + dive.group.len()));
        }
        Found { finished: self.lower_bound >= makespan, ..found }
    }
}
