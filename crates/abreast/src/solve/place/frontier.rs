//! The back end for schedules that grow from left to right. It keeps only what the running jobs hold, so a job costs
//! O(log n) plus the size of its rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::machines::MachineTimes;
use crate::model::Ticks;
use crate::solve::problem::{Need, Problem, Schedule};

const UNPLACED: Ticks = -1;

/// What is left of each supply.
pub(super) struct Stock(Vec<i64>);

impl Stock {
    pub(super) fn new(problem: &Problem) -> Self {
        Self((0..problem.supplies()).map(|supply| problem.capacity(supply)).collect())
    }

    #[inline]
    pub(super) fn left(&self, supply: usize) -> i64 {
        self.0[supply]
    }

    /// Whether a machine is free.
    #[inline]
    pub(super) fn has_machine(&self) -> bool {
        self.0.last() > Some(&0)
    }

    /// The needs of `job` that cannot be met.
    #[inline]
    pub(super) fn shortages<'a>(&'a self, problem: &'a Problem, job: usize) -> impl Iterator<Item = Need> + 'a {
        problem.needs(job).filter(|need| need.amount > self.0[need.supply])
    }

    #[inline]
    pub(super) fn take(&mut self, problem: &Problem, job: usize) {
        problem.needs(job).for_each(|need| self.0[need.supply] -= need.amount);
    }

    #[inline]
    pub(super) fn give_back(&mut self, problem: &Problem, job: usize) {
        problem.needs(job).for_each(|need| self.0[need.supply] += need.amount);
    }
}

pub(super) struct Frontier {
    /// No job that takes time can start before this any more.
    pub now: Ticks,
    pub stock: Stock,
    /// The last end of a job that holds each lock.
    pub held_until: Vec<Ticks>,
    starts: Vec<Ticks>,
    /// The earliest start that releases, links and listed conflicts allow so far.
    earliest: Vec<Ticks>,
    /// How many predecessors of each job have not been placed.
    waiting: Vec<u32>,
    running: BinaryHeap<Reverse<(Ticks, u32)>>,
    machines: MachineTimes,
}

impl Frontier {
    pub(super) fn new(problem: &Problem) -> Self {
        let jobs = || 0..problem.len();
        Self {
            now: 0,
            stock: Stock::new(problem),
            held_until: vec![0; problem.lock_count],
            starts: vec![UNPLACED; problem.len()],
            earliest: jobs().map(|job| problem.release(job)).collect(),
            waiting: jobs().map(|job| problem.after.of(job).len() as u32).collect(),
            running: BinaryHeap::new(),
            machines: MachineTimes::new(problem),
        }
    }

    #[inline]
    pub(super) fn start_of(&self, job: usize) -> Option<Ticks> {
        Some(self.starts[job]).filter(|&start| start != UNPLACED)
    }

    /// The machine of a job that has been placed, if some job is restricted.
    pub(super) fn machine_of(&self, job: usize) -> Option<u32> {
        self.start_of(job).and(self.machines.allocation.first.get(job).copied())
    }

    pub(super) fn running(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.running.iter().map(|job| job.0.1 as usize)
    }

    #[inline]
    pub(super) fn next_end(&self) -> Option<Ticks> {
        self.running.peek().map(|first| first.0.0)
    }

    /// Takes off a running job that has ended by now, if there is one, and returns it.
    #[inline]
    pub(super) fn pop_ended(&mut self, problem: &Problem) -> Option<usize> {
        self.next_end().filter(|&end| end <= self.now)?;
        let job = self.running.pop()?.0.1 as usize;
        self.stock.give_back(problem, job);
        Some(job)
    }

    /// The earliest start that the time rules and the listed conflicts allow, once the predecessors have been placed.
    #[inline]
    pub(super) fn ready_at(&self, problem: &Problem, job: usize) -> Ticks {
        problem.span(job, self.earliest[job].max(self.now)).start
    }

    /// The same, on machines that the job may use.
    #[inline]
    pub(super) fn seated_at(&mut self, problem: &Problem, job: usize) -> Ticks {
        let is_restricted = !problem.allowed.of(job).is_empty();
        let free = if is_restricted { self.machines.choose(problem, job, &[], self.now) } else { self.now };
        problem.span(job, self.earliest[job].max(free)).start
    }

    /// The ends of the running jobs that `job` has no agreement with.
    #[inline]
    fn disagreements<'a>(&'a self, problem: &'a Problem, job: usize) -> impl Iterator<Item = Ticks> + 'a {
        problem.agreements.iter().flat_map(move |graph| {
            self.running.iter().filter(move |other| !graph.contains(job, other.0.1 as usize)).map(|other| other.0.0)
        })
    }

    /// Whether a job that takes time can start now.
    #[inline]
    pub(super) fn fits(&mut self, problem: &Problem, job: usize) -> bool {
        self.waiting[job] == 0
            && self.stock.shortages(problem, job).next().is_none()
            && self.disagreements(problem, job).next().is_none()
            && self.seated_at(problem, job) == self.now
    }

    /// Starts a job that fits, or one that takes no time. It names the jobs whose last predecessor that was.
    #[inline]
    pub(super) fn start(&mut self, problem: &Problem, job: usize, on_ready: impl FnMut(usize)) {
        if problem.durations[job] > 0 {
            self.machines.choose(problem, job, &[], self.now);
        }
        self.book(problem, job, on_ready);
    }

    /// Moves on to the first time at which `job` fits, and starts it. Its predecessors must have been placed.
    #[inline]
    pub(super) fn append(&mut self, problem: &Problem, job: usize, wishes: &[u32]) {
        if problem.durations[job] > 0 {
            self.now = self.disagreements(problem, job).fold(self.now.max(self.earliest[job]), Ticks::max);
            while self.pop_ended(problem).is_some() {}
            while let Some(end) = self.next_end().filter(|_| self.stock.shortages(problem, job).next().is_some()) {
                self.now = end;
                self.pop_ended(problem);
            }
            self.now = problem.span(job, self.machines.choose(problem, job, wishes, self.now)).start;
        }
        self.book(problem, job, |_| {});
    }

    /// Books `job` on the machines that were last chosen.
    #[inline]
    fn book(&mut self, problem: &Problem, job: usize, mut on_ready: impl FnMut(usize)) {
        let takes_time = problem.durations[job] > 0;
        let span = problem.span(job, if takes_time { self.now } else { self.earliest[job] });
        self.starts[job] = span.start;
        if takes_time {
            self.running.push(Reverse((span.end, job as u32)));
            self.stock.take(problem, job);
            self.machines.take(job, span.end);
            problem.held(job).for_each(|lock| self.held_until[lock] = self.held_until[lock].max(span.end));
        }
        for &other in problem.conflicts.of(job) {
            self.earliest[other as usize] = self.earliest[other as usize].max(span.end);
        }
        for (follower, lag) in problem.successors(job) {
            self.earliest[follower] = self.earliest[follower].max(span.end + lag);
            self.waiting[follower] -= 1;
            if self.waiting[follower] == 0 {
                on_ready(follower);
            }
        }
    }

    /// The schedule, once all jobs have been placed.
    pub(super) fn finish(self, problem: &Problem, method: &'static str) -> Schedule {
        drop((self.earliest, self.waiting));
        self.machines.allocation.onto(Schedule::new(problem, self.starts, method))
    }
}
