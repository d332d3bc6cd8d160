//! The parallel schedule generation scheme one step at a time, for a search that chooses the jobs itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::frontier::Frontier;
use super::gauges::{Gauges, lacks};
use crate::model::Ticks;
use crate::solve::problem::{Problem, Schedule};

/// The first two words of a job's [`Gauges`], by which most jobs that do not fit are told at a glance.
#[derive(Clone, Copy)]
pub(crate) struct FitKey([u64; 2]);

pub(crate) struct Stepper {
    problem: Arc<Problem>,
    frontier: Frontier,
    keys: Vec<FitKey>,
    /// What is left of the gauges in those two words, and their guards.
    room: [u64; 2],
    guards: [u64; 2],
    /// The jobs whose predecessors have started, by the time at which they are ready.
    coming: BinaryHeap<Reverse<(Ticks, u32)>>,
    /// The next time at which a job that did not fit is worth another try, beside the ends of other jobs.
    retry: Option<Ticks>,
    /// Scratch space for the jobs whose last predecessor has just started.
    ready: Vec<usize>,
}

impl Stepper {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        let gauges = Gauges::new(problem, true);
        let two = |words: &[u64]| [words[0], words.get(1).copied().unwrap_or(0)];
        let second = |job: usize| gauges.more_needs[job].iter().filter(|need| need.0 == 1).map(|need| need.1).sum();
        Self {
            keys: (0..problem.len()).map(|job| FitKey([gauges.needs[job], second(job)])).collect(),
            room: two(&gauges.full),
            guards: two(&gauges.guards),
            frontier: Frontier::new(problem),
            coming: roots(problem),
            retry: None,
            ready: Vec::new(),
            problem: Arc::clone(problem),
        }
    }

    pub(crate) fn now(&self) -> Ticks {
        self.frontier.now
    }

    /// Moves on to the next time at which anything happens, and names the jobs that are ready from then on. Those that
    /// take no time start by themselves. It returns the number of events, which is 0 once all jobs have ended.
    pub(crate) fn advance(&mut self, mut on_ready: impl FnMut(u32, FitKey)) -> usize {
        let (next, retry) = (self.coming.peek().map(|first| first.0.0), self.retry.take());
        let Some(now) = [next, retry, self.frontier.next_end()].into_iter().flatten().min() else { return 0 };
        let mut events = 0;
        self.frontier.now = now;
        while let Some(&Reverse((_, job))) = self.coming.peek().filter(|first| first.0.0 <= now) {
            self.coming.pop();
            match self.problem.durations[job as usize] {
                0 => self.start(job as usize),
                _ => on_ready(job, self.keys[job as usize]),
            }
            events += 1;
        }
        while let Some(job) = self.frontier.pop_ended(&self.problem) {
            (0..2).for_each(|word| self.room[word] += self.keys[job].0[word]);
            events += 1;
        }
        events.max(1)
    }

    /// Whether any job could start now.
    #[inline]
    pub(crate) fn has_room(&self) -> bool {
        self.frontier.stock.has_machine()
    }

    /// A quick test that never turns away a job that fits.
    #[inline]
    pub(crate) fn may_fit(&self, FitKey(needs): FitKey) -> bool {
        !(lacks(self.room[0], needs[0], self.guards[0]) | lacks(self.room[1], needs[1], self.guards[1]))
    }

    /// Starts a job that is ready, if it fits.
    #[inline]
    pub(crate) fn try_to_start(&mut self, job: usize) -> bool {
        if !self.may_fit(self.keys[job]) {
            return false;
        } else if self.frontier.fits(&self.problem, job) {
            self.start(job);
            return true;
        }
        let ready = Some(self.frontier.ready_at(&self.problem, job)).filter(|&time| time > self.frontier.now);
        self.retry = self.retry.into_iter().chain(ready).min();
        false
    }

    fn start(&mut self, job: usize) {
        let Self { problem, frontier, coming, ready, .. } = self;
        frontier.start(problem, job, |follower| ready.push(follower));
        coming.extend(ready.drain(..).map(|job| Reverse((frontier.ready_at(problem, job), job as u32))));
        (0..2).for_each(|word| self.room[word] -= self.keys[job].0[word]);
    }

    /// The schedule, once all jobs have ended. The stepper is then back at its beginning.
    pub(crate) fn finish(&mut self, method: &'static str) -> Schedule {
        self.coming = roots(&self.problem);
        std::mem::replace(&mut self.frontier, Frontier::new(&self.problem)).finish(&self.problem, method)
    }
}

fn roots(problem: &Problem) -> BinaryHeap<Reverse<(Ticks, u32)>> {
    let roots = (0..problem.len()).filter(|&job| problem.after.of(job).is_empty());
    roots.map(|job| Reverse((problem.release(job), job as u32))).collect()
}
