//! The list schedule: whenever a machine is free, the first job of the list that may run starts.
//!
//! A job that cannot start waits at the lock or resource that stopped it, or until a known time, so it is not looked at
//! again before it has a chance. The looks per event are capped, which keeps the whole within O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::JobList;
use super::held::{LockTimes, MachineTimes, Stock};
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::{Problem, Schedule};

const METHOD: &str = "list schedule";
const NONE: u32 = u32::MAX;
const UNSTARTED: Ticks = -1;

/// The looks that may fail per job that ends. Small problems get more, since they can afford them.
const LOOKS: usize = 24;
const SPARE_LOOKS: usize = 1_000_000;

/// The most agreements of a running job that are looked through for a companion.
const COMPANIONS: usize = 256;

/// Each resource has this many gates, by the size of the demand, so that small jobs need not wait behind large ones.
const LEVELS: usize = 8;

type Heap<T> = BinaryHeap<Reverse<T>>;

/// The jobs that wait for a lock, either to own it or to share it, or for some of a resource or of the machines.
#[derive(Clone, Default)]
struct Gate {
    ranks: Heap<u32>,
    /// Whether the gate is in the queue of ready work, or has an alarm set.
    is_scheduled: bool,
}

struct Dispatcher<'a> {
    problem: &'a Problem,
    /// The jobs by rank, and each job's rank.
    list: &'a [u32],
    ranks: Vec<u32>,
    /// For each job, the next in the list with the same rules. It is held back until this one starts.
    twins: Vec<u32>,
    /// The jobs that can always start, the first of the list last.
    free: Vec<u32>,
    starts: Vec<Ticks>,
    /// The earliest start that releases, order and listed conflicts allow so far.
    earliest: Vec<Ticks>,
    waiting: Vec<u32>,
    locks: LockTimes,
    stock: Stock,
    /// Two per lock, and then the levels of each resource and of the machines.
    gates: Vec<Gate>,
    /// A rank, and the gate whose first job it stands for, if any. Alarms hold the same, with a time.
    ready: Heap<(u32, u32)>,
    alarms: Heap<(Ticks, u32, u32)>,
    running: Heap<(Ticks, u32)>,
    machines: MachineTimes,
    now: Ticks,
}

/// Dispatches the jobs by `list`. If the run ends first, it gives the jobs that have started, and then the rest.
pub(crate) fn dispatch(problem: &Problem, list: &[u32], meter: &mut Meter) -> Result<Schedule, JobList> {
    if meter.is_halted() {
        return Err(JobList::from(list.to_vec()));
    }
    let mut dispatcher = Dispatcher::new(problem, list);
    meter.charge(40 * problem.size());
    let looks = LOOKS + SPARE_LOOKS / list.len().max(1);
    let step = 60 + list.len().min(1 << 20) / 8000;
    while !meter.is_halted() {
        meter.charge(step * dispatcher.start_jobs(looks));
        if !dispatcher.advance() {
            let Dispatcher { starts, machines, .. } = dispatcher;
            return Ok(machines.seating.onto(Schedule::new(problem, starts, METHOD)));
        }
    }
    let (starts, mut machines) = (dispatcher.starts, dispatcher.machines.seating.first);
    let (mut order, rest): (Vec<u32>, Vec<u32>) = list.iter().partition(|&&job| starts[job as usize] != UNSTARTED);
    order.sort_by_cached_key(|&job| starts[job as usize]);
    if !machines.is_empty() {
        rest.iter().for_each(|&job| machines[job as usize] = JobList::ANY);
    }
    order.extend(rest);
    Err(JobList::new(order, machines))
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
            list,
            ranks,
            twins,
            free: list.iter().rev().copied().filter(|&job| is_free(job as usize)).collect(),
            starts: vec![UNSTARTED; count],
            earliest: (0..count).map(|job| problem.release(job)).collect(),
            waiting: (0..count).map(|job| problem.after.of(job).len() as u32).collect(),
            locks: LockTimes::new(problem),
            stock: Stock::new(problem),
            gates: vec![Gate::default(); 2 * problem.lock_count + LEVELS * (problem.capacities.len() + 1)],
            ready: ready.into(),
            alarms: Heap::new(),
            running: Heap::new(),
            machines: MachineTimes::new(problem),
            now: 0,
        }
    }

    /// Moves to the next end or alarm, if there is one.
    fn advance(&mut self) -> bool {
        let next = [self.running.peek().map(|first| first.0.0), self.alarms.peek().map(|first| first.0.0)];
        let Some(now) = next.into_iter().flatten().min() else { return false };
        self.now = now;
        while let Some(&Reverse((_, job))) = self.running.peek().filter(|first| first.0.0 <= now) {
            self.running.pop();
            let problem = self.problem;
            self.stock.give_back(problem, job as usize);
            let machines = (!problem.slots.is_empty()).then_some(problem.capacities.len());
            for resource in problem.uses.of(job as usize).iter().map(|&at| at as usize).chain(machines) {
                let first = 2 * problem.lock_count + LEVELS * resource;
                for gate in first..first + LEVELS {
                    if !self.gates[gate].is_scheduled {
                        self.schedule_gate(gate as u32);
                    }
                }
            }
        }
        while let Some(&Reverse((_, rank, gate))) = self.alarms.peek().filter(|first| first.0.0 <= now) {
            self.alarms.pop();
            if gate == NONE { self.ready.push(Reverse((rank, NONE))) } else { self.schedule_gate(gate) }
        }
        true
    }

    /// Starts what can start now, and returns the number of steps that took.
    fn start_jobs(&mut self, mut looks: usize) -> usize {
        let mut steps = 1;
        while self.stock.machines > 0 && (looks > 0 || self.running.is_empty()) {
            steps += 1;
            if self.problem.agreements.is_some() && !self.running.is_empty() {
                let Some(job) = self.companion() else { break };
                self.start(job, self.now);
                continue;
            }
            let Some(Reverse((rank, gate))) = self.ready.pop() else { break };
            let rank = match gate {
                NONE => Some(rank),
                _ if self.opens_at(gate) > self.now => None,
                _ => self.gates[gate as usize].ranks.pop().map(|first| first.0),
            };
            if rank.is_some_and(|rank| !self.try_to_start(self.list[rank as usize] as usize)) {
                looks = looks.saturating_sub(1);
            }
            if gate != NONE {
                self.schedule_gate(gate);
            }
        }
        // The cap on looks must not leave a machine idle while a job needs nothing.
        while self.stock.machines > 0
            && let Some(job) = self.free.pop()
        {
            self.try_to_start(job as usize);
        }
        steps
    }

    /// The first job of the list that can start now beside all running jobs.
    fn companion(&mut self) -> Option<usize> {
        let (problem, now) = (self.problem, self.now);
        let graph = problem.agreements.as_ref()?;
        let running = || self.running.iter().map(|job| job.0.1 as usize);
        let partners = running().map(|job| graph.of(job)).min_by_key(|partners| partners.len())?;
        // Starting somewhere else each time lets a job with very many partners reach them all.
        let (early, late) = partners.split_at((self.now as usize).wrapping_mul(31) % partners.len().max(1));
        let unstarted = late
            .iter()
            .chain(early)
            .take(16 * COMPANIONS)
            .map(|&job| job as usize)
            .filter(|&job| self.starts[job] == UNSTARTED);
        let mut best = (NONE, None);
        for job in unstarted.take(COMPANIONS) {
            if self.ranks[job] < best.0
                && self.waiting[job] == 0
                && self.earliest[job] <= now
                && (self.running.len() == 1 || running().all(|other| graph.contains(job, other)))
                && self.stock.fits(problem, job)
                && self.machines.choose(problem, job, &[], now) == now
            {
                best = (self.ranks[job], Some(job));
            }
        }
        best.1
    }

    /// For a resource, that is now or at no known time.
    fn opens_at(&self, gate: u32) -> Ticks {
        let Some(level) = (gate as usize).checked_sub(2 * self.problem.lock_count) else {
            let times = if gate.is_multiple_of(2) { &self.locks.for_owning } else { &self.locks.for_sharing };
            return times[gate as usize / 2];
        };
        let fits = |first: &Reverse<u32>| {
            self.shortages(self.list[first.0 as usize] as usize).all(|short| short.0 != level / LEVELS)
        };
        if self.gates[gate as usize].ranks.peek().is_some_and(fits) { self.now } else { Ticks::MAX }
    }

    /// `(resource, demand, capacity)` for all that `job` lacks now. The machines come after the last resource.
    fn shortages(&self, job: usize) -> impl Iterator<Item = (usize, i64, i64)> + '_ {
        let (problem, slots) = (self.problem, self.problem.slots(job));
        let machines = (problem.capacities.len(), slots as i64, problem.machines as i64);
        (problem.demands(job).filter(|&(resource, demand)| demand > self.stock.resources[resource]))
            .map(|(resource, demand)| (resource, demand, problem.capacities[resource]))
            .chain((slots > self.stock.machines).then_some(machines))
    }

    /// The gate of the resource of which `job` lacks the greatest share, if it lacks any.
    fn shortage_gate(&self, job: usize) -> Option<u32> {
        let gate = |(resource, demand, capacity): (usize, i64, i64)| {
            let left = self.stock.resources.get(resource).copied().unwrap_or(self.stock.machines as i64);
            let level = match capacity <= LEVELS as i64 {
                true => demand as usize - 1,
                false => ((demand as f32 / capacity as f32).sqrt() * LEVELS as f32) as usize,
            };
            let gate = 2 * self.problem.lock_count + LEVELS * resource + level.min(LEVELS - 1);
            (((demand - left) as f32 / capacity as f32).to_bits(), gate as u32)
        };
        self.shortages(job).map(gate).max().map(|most| most.1)
    }

    fn schedule_gate(&mut self, gate: u32) {
        let first = self.gates[gate as usize].ranks.peek().map(|first| first.0);
        self.gates[gate as usize].is_scheduled = first.is_some();
        match (first, self.opens_at(gate)) {
            (None, _) => {}
            (_, Ticks::MAX) => self.gates[gate as usize].is_scheduled = false,
            (Some(rank), time) if time <= self.now => self.ready.push(Reverse((rank, gate))),
            (Some(rank), time) => self.alarms.push(Reverse((time, rank, gate))),
        }
    }

    /// Starts `job` or has it wait. It returns false in the second case.
    fn try_to_start(&mut self, job: usize) -> bool {
        let problem = self.problem;
        if self.starts[job] != UNSTARTED {
            return true;
        } else if problem.durations[job] == 0 {
            self.start(job, self.earliest[job]);
            return true;
        }
        let gates = problem
            .locks
            .of(job)
            .iter()
            .map(|lock| 2 * lock)
            .chain(problem.shared_locks.of(job).iter().map(|lock| 2 * lock + 1));
        let (opens, gate) = gates.map(|gate| (self.opens_at(gate), gate)).max().unwrap_or((0, NONE));
        let seated =
            if problem.allowed.of(job).is_empty() { 0 } else { self.machines.choose(problem, job, &[], self.now) };
        let time = self.earliest[job].max(seated);
        if time > self.now.max(opens) {
            self.alarms.push(Reverse((time, self.ranks[job], NONE)));
        } else if let Some(gate) = (opens > self.now).then_some(gate).or_else(|| self.shortage_gate(job)) {
            self.gates[gate as usize].ranks.push(Reverse(self.ranks[job]));
            if !self.gates[gate as usize].is_scheduled {
                self.schedule_gate(gate);
            }
        } else {
            self.start(job, self.now);
            return true;
        }
        false
    }

    fn start(&mut self, job: usize, start: Ticks) {
        let (problem, end) = (self.problem, start + self.problem.durations[job]);
        self.starts[job] = start;
        if end > start {
            self.running.push(Reverse((end, job as u32)));
            self.locks.take(problem, job, end);
            self.stock.take(problem, job);
            self.machines.choose(problem, job, &[], start);
            self.machines.take(job, end);
        }
        for &other in problem.conflicts.of(job) {
            self.earliest[other as usize] = self.earliest[other as usize].max(end);
        }
        for (follower, lag) in problem.successors(job) {
            self.earliest[follower] = self.earliest[follower].max(end + lag);
            self.waiting[follower] -= 1;
            self.ready.extend((self.waiting[follower] == 0).then_some(Reverse((self.ranks[follower], NONE))));
        }
        if let Some(&rank) = self.ranks.get(self.twins[job] as usize) {
            self.ready.push(Reverse((rank, NONE)));
        }
    }
}
