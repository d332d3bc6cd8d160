//! Exact bin packing by bin completion (Korf 2003; for machines, Schreiber, Korf and Moffitt 2018).
//!
//! It looks for a schedule one tick shorter than the best. Each machine in turn takes the longest job that is left,
//! and then every set of others that wastes little enough and that no single swap or addition improves. That takes
//! exponential time at worst, but does not depend on the size of the durations.

use std::cmp::Reverse;
use std::sync::Arc;

use super::bins::schedule_of;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

// The work that is charged for setting up, for a move, for a job that it looks at, and for closing a machine.
const SETUP_WORK_PER_JOB: usize = 30;
const MOVE_WORK: usize = 12;
const WORK_PER_CANDIDATE: usize = 2;
const CLOSING_WORK: usize = 60;

const METHOD: &str = "search by bin completion";
const WORDS: usize = 4;

/// The most sets of jobs that are remembered as impossible.
const MOST_REMEMBERED: usize = 2_000_000;

type ItemSet = [u64; WORDS];

/// One job put on the machine that is being filled.
#[derive(Clone, Copy)]
struct Put {
    job: usize,
    /// Whether it is the machine's first.
    opens: bool,
    /// The machines that are closed, the room on this one, and the room that may still be wasted.
    closed: usize,
    room: Ticks,
    slack: i128,
    /// The next job to try after this one, and the total of the unplaced jobs from there on.
    next: usize,
    rest: Ticks,
    has_tried_closing: bool,
}

pub(crate) struct Completion {
    problem: Arc<Problem>,
    /// The jobs by falling duration. Elsewhere, a job is its place here.
    jobs: Vec<u32>,
    sizes: Vec<Ticks>,
    capacity: Ticks,
    unplaced: ItemSet,
    steps: Vec<Put>,
    /// Sets of unplaced jobs that do not fit after this many machines. A lower capacity does not change that.
    impossible: hashbrown::HashMap<ItemSet, usize>,
}

impl Completion {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        let (jobs, sizes, steps, impossible) = Default::default();
        Self {
            problem: Arc::clone(problem),
            jobs,
            sizes,
            capacity: Ticks::MAX,
            unplaced: [0; WORDS],
            steps,
            impossible,
        }
    }

    fn restart(&mut self, capacity: Ticks) {
        self.jobs = (0..self.problem.len() as u32).collect();
        self.jobs.order_by_key(|&job| Reverse(self.problem.durations[job as usize]));
        self.sizes = self.jobs.iter().map(|&job| self.problem.durations[job as usize]).collect();
        (self.capacity, self.unplaced) = (capacity, bits::fixed(&bits::full(self.jobs.len())));
        self.steps.clear();
        let slack = i128::from(capacity) * self.problem.machines as i128 - i128::from(self.problem.total());
        if slack >= 0 && self.sizes[0] <= capacity {
            self.open(0, slack);
        }
    }

    fn open(&mut self, closed: usize, slack: i128) {
        let Some(job) = bits::first(&self.unplaced) else { return };
        bits::remove(&mut self.unplaced, job);
        let rest = bits::members(&self.unplaced).map(|job| self.sizes[job]).sum();
        let room = self.capacity - self.sizes[job];
        self.steps.push(Put { job, opens: true, closed, room, slack, next: job + 1, rest, has_tried_closing: false });
    }

    /// Whether an unplaced job could be added to the open machine, or take the place of one or two shorter ones.
    fn is_improvable(&self, room: Ticks) -> bool {
        let has_between = |low: Ticks, high: Ticks| {
            let first = self.sizes.partition_point(|&size| size > high);
            (first..self.sizes.len())
                .take_while(|&job| self.sizes[job] >= low)
                .any(|job| bits::has(&self.unplaced, job))
        };
        let added = || self.steps.iter().rev().take_while(|step| !step.opens).map(|step| self.sizes[step.job]);
        has_between(0, room)
            || added().any(|size| has_between(size + 1, size + room))
            || added().take(6).enumerate().any(|(at, a)| added().take(at).any(|b| has_between(a + b, a + b + room)))
    }

    /// Makes one move down or up, and returns the work.
    fn advance(&mut self) -> usize {
        let last = self.steps.len() - 1;
        let mut step = self.steps[last];
        let mut work = MOVE_WORK;
        while step.next < self.sizes.len() && i128::from(step.room - step.rest) <= step.slack {
            let (job, size) = (step.next, self.sizes[step.next]);
            step.next += 1;
            work += WORK_PER_CANDIDATE;
            if !bits::has(&self.unplaced, job) {
                continue;
            }
            step.rest -= size;
            // Of jobs with one size, the first that is unplaced stands for all.
            if size <= step.room && !(self.sizes[job - 1] == size && bits::has(&self.unplaced, job - 1)) {
                self.steps[last] = step;
                bits::remove(&mut self.unplaced, job);
                self.steps.push(Put { job, opens: false, room: step.room - size, has_tried_closing: false, ..step });
                return work;
            }
        }
        self.steps[last] = Put { has_tried_closing: true, ..step };
        if !step.has_tried_closing && i128::from(step.room) <= step.slack {
            work += CLOSING_WORK;
            if !self.is_improvable(step.room)
                && self.impossible.get(&self.unplaced).is_none_or(|&closed| closed > step.closed + 1)
            {
                self.open(step.closed + 1, step.slack - i128::from(step.room));
                return work + self.sizes.len();
            }
        }
        self.steps.pop();
        bits::insert(&mut self.unplaced, step.job);
        if step.opens && self.impossible.len() < MOST_REMEMBERED {
            self.impossible.insert(self.unplaced, step.closed);
        }
        work
    }
}

impl Method for Completion {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        if self.problem.len() > 64 * WORDS {
            return Found::finished();
        }
        let (mut found, mut makespan) = (Found::default(), known.schedule.makespan);
        while !meter.should_pause() && makespan > known.lower_bound() {
            if self.capacity >= makespan {
                self.restart(makespan - 1);
                meter.charge(SETUP_WORK_PER_JOB * self.jobs.len());
            }
            if self.steps.is_empty() {
                return Found { proof: Some(Proof::new(makespan, METHOD)), finished: true, ..found };
            } else if self.unplaced == [0; WORDS] {
                let bins: Vec<Vec<u32>> = self
                    .steps
                    .chunk_by(|_, next| !next.opens)
                    .map(|steps| steps.iter().map(|step| self.jobs[step.job]).collect())
                    .collect();
                makespan = found.schedule.insert(schedule_of(&bins, &self.problem.durations, METHOD)).makespan;
            } else {
                meter.charge(self.advance());
            }
        }
        found
    }
}
