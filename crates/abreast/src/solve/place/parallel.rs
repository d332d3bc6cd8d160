//! The parallel schedule generation scheme (Graham's list schedule): whenever a machine is free, the first job of the
//! list that fits starts.
//!
//! A job that cannot start waits at a gate of the supply that stopped it, or until a known time, so it is not looked at
//! again before it has a chance. The looks per event are capped, which keeps the whole within O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::frontier::Frontier;
use super::list::JobList;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::{Need, Problem, Schedule, Supply};
use crate::sorting::Sorting;

const METHOD: &str = "list schedule";
const NONE: u32 = u32::MAX;

/// The looks that may fail per job that ends. Small problems get more, since they can afford them.
const LOOKS: usize = 24;
const SPARE_LOOKS: usize = 1_000_000;

/// The most agreements of a running job that are looked through for a companion.
const COMPANIONS: usize = 256;

/// Each resource has this many gates, by the size of the demand, so that small jobs need not wait behind large ones.
const LEVELS: usize = 8;

/// The work of setting up, per job and entry of a rule, and that of a look. A look misses the cache more often in a large
/// problem, and costs 1 more for every so many jobs, up to a limit.
const SETUP_WORK: usize = 40;
const LOOK_WORK: usize = 60;
const JOBS_PER_CACHE_MISS: usize = 8000;
const UNCACHED_JOBS: usize = 1 << 20;

type MinHeap<T> = BinaryHeap<Reverse<T>>;

/// The jobs that wait for a lock, either to own it or to share it, or for some of a resource or of the machines.
#[derive(Clone, Default)]
struct Gate {
    ranks: MinHeap<u32>,
    /// Whether the gate is in the queue of ready work.
    is_queued: bool,
}

struct Dispatcher<'a> {
    problem: &'a Problem,
    frontier: Frontier,
    /// The jobs by rank, and each job's rank.
    list: &'a [u32],
    ranks: Vec<u32>,
    /// For each job, the next in the list with the same rules. It is held back until this one starts.
    twins: Vec<u32>,
    /// The jobs that can always start, the first of the list last.
    free: Vec<u32>,
    /// Two per lock, and then the levels of each resource and of the machines.
    gates: Vec<Gate>,
    /// A rank, and the gate whose first job it stands for, if any.
    ready: MinHeap<(u32, u32)>,
    /// The ranks of the jobs that wait for a known time.
    alarms: MinHeap<(Ticks, u32)>,
}

/// Dispatches the jobs by `list`. If the run ends first, it gives the jobs that have started, and then the rest.
pub(crate) fn dispatch(problem: &Problem, list: &[u32], meter: &mut Meter) -> Result<Schedule, JobList> {
    if meter.is_halted() {
        return Err(list.to_vec().into());
    }
    let mut dispatcher = Dispatcher::new(problem, list);
    meter.charge(SETUP_WORK * problem.size());
    let looks = LOOKS + SPARE_LOOKS / list.len().max(1);
    let look_work = LOOK_WORK + list.len().min(UNCACHED_JOBS) / JOBS_PER_CACHE_MISS;
    while !meter.is_halted() {
        meter.charge(look_work * dispatcher.start_jobs(looks));
        if !dispatcher.advance() {
            let frontier = { dispatcher }.frontier;
            return Ok(frontier.finish(problem, METHOD));
        }
    }
    let (frontier, mut order) = (dispatcher.frontier, list.to_vec());
    order.order_by_key(|&job| frontier.start_of(job as usize).unwrap_or(Ticks::MAX));
    let restricted = if problem.allowed.is_empty() { 0 } else { problem.len() };
    Err(JobList::new(order, (0..restricted).map(|job| frontier.machine_of(job).unwrap_or(JobList::ANY)).collect()))
}

impl<'a> Dispatcher<'a> {
    fn new(problem: &'a Problem, list: &'a [u32]) -> Self {
        let count = problem.len();
        let (mut ranks, mut twins, mut ready) = (vec![0; count], vec![NONE; count], Vec::new());
        let is_free = |job: usize| {
            problem.is_loose(job)
                && problem.release(job) == 0
                && problem.after.of(job).len() + problem.allowed.of(job).len() + problem.uses.of(job).len() == 0
                && problem.slots(job) <= 1
        };
        let mut last_with = hashbrown::HashMap::new();
        for (&job, rank) in list.iter().zip(0..) {
            ranks[job as usize] = rank;
            let at = job as usize;
            let rules = (problem.locks.of(at), problem.shared_locks.of(at), problem.allowed.of(at));
            let has_twins = rules.0.len() + rules.1.len() + 2 * rules.2.len() > 1
                && problem.agreements.is_none()
                && problem.conflicts.of(at).len() + problem.after.of(at).len() + problem.uses.of(at).len() == 0
                && problem.slots(at) == 1
                && problem.release(at) == 0;
            match has_twins.then(|| last_with.insert(rules, job)).flatten() {
                Some(before) => twins[before as usize] = job,
                None if problem.after.of(at).is_empty() => ready.push(Reverse((rank, NONE))),
                None => {}
            }
        }
        Self {
            problem,
            frontier: Frontier::new(problem),
            list,
            ranks,
            twins,
            free: list.iter().rev().copied().filter(|&job| is_free(job as usize)).collect(),
            gates: vec![Gate::default(); gates_of(problem, problem.supplies() - 1).end],
            ready: ready.into(),
            alarms: MinHeap::new(),
        }
    }

    /// Moves to the next end or alarm, if there is one.
    fn advance(&mut self) -> bool {
        let (problem, alarm) = (self.problem, self.alarms.peek().map(|first| first.0.0));
        let Some(now) = self.frontier.next_end().into_iter().chain(alarm).min() else { return false };
        self.frontier.now = now;
        while let Some(job) = self.frontier.pop_ended(problem) {
            problem.needs(job).flat_map(|need| gates_of(problem, need.supply)).for_each(|gate| self.queue(gate));
        }
        while let Some(&Reverse((_, rank))) = self.alarms.peek().filter(|first| first.0.0 <= now) {
            self.alarms.pop();
            self.ready.push(Reverse((rank, NONE)));
        }
        true
    }

    /// Starts what can start now, and returns the number of looks that took.
    fn start_jobs(&mut self, mut looks_left: usize) -> usize {
        let mut looks = 1;
        while self.frontier.stock.has_machine() && (looks_left > 0 || self.frontier.next_end().is_none()) {
            looks += 1;
            if self.problem.agreements.is_some() && self.frontier.next_end().is_some() {
                let Some(job) = self.companion() else { break };
                self.start(job);
                continue;
            }
            let Some(Reverse((rank, gate))) = self.ready.pop() else { break };
            let rank = match gate {
                NONE => Some(rank),
                _ => self.first_to_pass(gate as usize).inspect(|_| _ = self.gates[gate as usize].ranks.pop()),
            };
            if rank.is_some_and(|rank| !self.try_to_start(self.list[rank as usize] as usize)) {
                looks_left = looks_left.saturating_sub(1);
            }
            if gate != NONE {
                self.gates[gate as usize].is_queued = false;
                self.queue(gate as usize);
            }
        }
        // The cap on looks must not leave a machine idle while a job needs nothing.
        while self.frontier.stock.has_machine()
            && let Some(job) = self.free.pop()
        {
            self.try_to_start(job as usize);
        }
        looks
    }

    /// The first job of the list that can start now beside all running jobs.
    fn companion(&mut self) -> Option<usize> {
        let (problem, frontier) = (self.problem, &mut self.frontier);
        let graph = problem.agreements.as_ref()?;
        let partners = frontier.running().map(|job| graph.of(job)).min_by_key(|partners| partners.len())?;
        // Starting somewhere else each time lets a job with very many partners reach them all.
        let (early, late) = partners.split_at((frontier.now as usize).wrapping_mul(31) % partners.len().max(1));
        let (mut best, mut seen) = ((NONE, None), 0);
        for job in late.iter().chain(early).take(16 * COMPANIONS).map(|&job| job as usize) {
            if seen < COMPANIONS && frontier.start_of(job).is_none() {
                seen += 1;
                if self.ranks[job] < best.0 && frontier.fits(problem, job) {
                    best = (self.ranks[job], Some(job));
                }
            }
        }
        best.1
    }

    /// The rank of the first job at `gate`, if it no longer lacks the gate's supply.
    #[inline]
    fn first_to_pass(&self, gate: usize) -> Option<u32> {
        let (problem, stock, rank) = (self.problem, &self.frontier.stock, self.gates[gate].ranks.peek()?.0);
        let is_open = match gate.checked_sub(2 * problem.lock_count) {
            None => stock.left(gate / 2) >= if gate.is_multiple_of(2) { problem.capacity(gate / 2) } else { 1 },
            Some(level) => {
                let mut shortages = stock.shortages(problem, self.list[rank as usize] as usize);
                shortages.all(|need| need.supply != problem.lock_count + level / LEVELS)
            }
        };
        is_open.then_some(rank)
    }

    /// Puts `gate` in the queue of ready work, if its first job can pass.
    #[inline]
    fn queue(&mut self, gate: usize) {
        if let Some(rank) = (!self.gates[gate].is_queued).then(|| self.first_to_pass(gate)).flatten() {
            self.gates[gate].is_queued = true;
            self.ready.push(Reverse((rank, gate as u32)));
        }
    }

    /// How bad a shortage is, and its gate. The lock that is held the longest is the worst, and then the resource of which
    /// the greatest share is lacking.
    #[inline]
    fn gate_for(&self, need: Need) -> (Ticks, u32, usize) {
        let (first, capacity) = (gates_of(self.problem, need.supply).start, self.problem.capacity(need.supply));
        if let Supply::Lock(lock) = self.problem.supply(need.supply) {
            return (self.frontier.held_until[lock], 0, first + usize::from(!need.is_exclusive()));
        }
        let level = match capacity <= LEVELS as i64 {
            true => need.amount as usize - 1,
            false => ((need.amount as f32 / capacity as f32).sqrt() * LEVELS as f32) as usize,
        };
        let lack = (need.amount - self.frontier.stock.left(need.supply)) as f32 / capacity as f32;
        (self.frontier.now, lack.to_bits(), first + level.min(LEVELS - 1))
    }

    /// Starts `job` or has it wait. It returns false in the second case.
    fn try_to_start(&mut self, job: usize) -> bool {
        let problem = self.problem;
        if self.frontier.start_of(job).is_some() {
            return true;
        } else if problem.durations[job] > 0 {
            let worst = self.frontier.stock.shortages(problem, job).map(|need| self.gate_for(need)).max();
            let time = self.frontier.seated_at(problem, job);
            if time > worst.map_or(self.frontier.now, |worst| worst.0) {
                self.alarms.push(Reverse((time, self.ranks[job])));
                return false;
            } else if let Some((.., gate)) = worst {
                self.gates[gate].ranks.push(Reverse(self.ranks[job]));
                self.queue(gate);
                return false;
            }
        }
        self.start(job);
        true
    }

    fn start(&mut self, job: usize) {
        let Self { frontier, ready, ranks, .. } = self;
        frontier.start(self.problem, job, |follower| ready.push(Reverse((ranks[follower], NONE))));
        ready.extend(ranks.get(self.twins[job] as usize).map(|&rank| Reverse((rank, NONE))));
    }
}

#[inline]
fn gates_of(problem: &Problem, supply: usize) -> Range<usize> {
    let (first, count) = match supply.checked_sub(problem.lock_count) {
        None => (2 * supply, 2),
        Some(further) => (2 * problem.lock_count + LEVELS * further, LEVELS),
    };
    first..first + count
}
