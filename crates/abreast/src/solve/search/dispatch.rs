//! The list schedule: whenever a machine is free, the first job of the list that may run starts.
//!
//! A job that cannot start waits at the lock that stopped it, or until a known time, so it is not looked at again
//! before it has a chance. The looks per event are capped, which keeps the whole within O(n log n).

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::in_order::{Hint, LockTimes};
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::Schedule;
use crate::solve::problem::Problem;

const METHOD: &str = "list schedule";
const NONE: u32 = u32::MAX;
const UNSTARTED: Ticks = -1;

/// The looks that may fail per job that ends. Small problems get more, since they can afford them.
const LOOKS: usize = 24;
const SPARE_LOOKS: usize = 1_000_000;

/// The most agreements of a running job that are looked through for a companion.
const COMPANIONS: usize = 256;

type Heap<T> = BinaryHeap<Reverse<T>>;

/// The jobs that wait for a lock, either to own it or to share it.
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
    gates: Vec<Gate>,
    /// A rank, and the gate whose first job it stands for, if any. Alarms hold the same, with a time.
    ready: Heap<(u32, u32)>,
    alarms: Heap<(Ticks, u32, u32)>,
    running: Heap<(Ticks, u32)>,
    machines: Vec<u32>,
    /// Only if some job is restricted.
    free_at: Vec<Ticks>,
    idle: BTreeSet<u32>,
    now: Ticks,
}

/// Dispatches the jobs by `list`. If the run ends first, it gives the jobs that have started, and then the rest.
pub(super) fn dispatch(problem: &Problem, list: &[u32], meter: &mut Meter) -> Result<Schedule, Hint> {
    if meter.is_halted() {
        return Err(Hint { order: list.to_vec(), machines: Vec::new() });
    }
    let mut dispatcher = Dispatcher::new(problem, list);
    meter.charge(40 * problem.size());
    let looks = LOOKS + SPARE_LOOKS / list.len().max(1);
    let step = 60 + list.len().min(1 << 20) / 8000;
    while !meter.is_halted() {
        meter.charge(step * dispatcher.start_jobs(looks));
        if !dispatcher.advance() {
            let Dispatcher { starts, machines, .. } = dispatcher;
            return Ok(Schedule { machines, ..Schedule::new(starts, &problem.durations, METHOD) });
        }
    }
    let Dispatcher { starts, mut machines, .. } = dispatcher;
    let (mut order, rest): (Vec<u32>, Vec<u32>) = list.iter().partition(|&&job| starts[job as usize] != UNSTARTED);
    order.sort_by_cached_key(|&job| starts[job as usize]);
    if !machines.is_empty() {
        rest.iter().for_each(|&job| machines[job as usize] = Hint::ANY);
    }
    order.extend(rest);
    Err(Hint { order, machines })
}

impl<'a> Dispatcher<'a> {
    fn new(problem: &'a Problem, list: &'a [u32]) -> Self {
        let (count, is_restricted) = (problem.len(), !problem.allowed.is_empty());
        let (mut ranks, mut twins, mut ready) = (vec![0; count], vec![NONE; count], Vec::new());
        let is_free = |job: usize| {
            problem.is_loose(job)
                && problem.release(job) == 0
                && problem.after.of(job).len() + problem.allowed.of(job).len() == 0
        };
        let mut last_with = hashbrown::HashMap::new();
        for (&job, rank) in list.iter().zip(0..) {
            ranks[job as usize] = rank;
            let at = job as usize;
            let rules = (problem.locks.of(at), problem.shared_locks.of(at), problem.allowed.of(at));
            let has_twins = rules.0.len() + rules.1.len() + 2 * rules.2.len() > 1
                && problem.agreements.is_none()
                && problem.conflicts.of(at).len() + problem.after.of(at).len() == 0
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
            gates: vec![Gate::default(); 2 * problem.lock_count],
            ready: ready.into(),
            alarms: Heap::new(),
            running: Heap::new(),
            machines: vec![0; if is_restricted { count } else { 0 }],
            free_at: vec![0; if is_restricted { problem.machines } else { 0 }],
            idle: (0..if is_restricted { problem.machines as u32 } else { 0 }).collect(),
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
            self.idle.extend(self.machines.get(job as usize));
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
        while self.running.len() < self.problem.machines && (looks > 0 || self.running.is_empty()) {
            steps += 1;
            if self.problem.agreements.is_some() && !self.running.is_empty() {
                let Some(job) = self.companion() else { break };
                self.try_to_start(job);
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
        while self.running.len() < self.problem.machines
            && let Some(job) = self.free.pop()
        {
            self.try_to_start(job as usize);
        }
        steps
    }

    /// The first job of the list that can start now beside all running jobs.
    fn companion(&self) -> Option<usize> {
        let graph = self.problem.agreements.as_ref()?;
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
                && self.earliest[job].max(self.machine_time(job)) <= self.now
                && (self.running.len() == 1 || running().all(|other| graph.contains(job, other)))
            {
                best = (self.ranks[job], Some(job));
            }
        }
        best.1
    }

    /// When a machine that `job` may use is next free, if it is restricted.
    fn machine_time(&self, job: usize) -> Ticks {
        self.problem.allowed.of(job).iter().map(|&machine| self.free_at[machine as usize]).min().unwrap_or(0)
    }

    fn opens_at(&self, gate: u32) -> Ticks {
        let times = if gate.is_multiple_of(2) { &self.locks.for_owning } else { &self.locks.for_sharing };
        times[gate as usize / 2]
    }

    fn schedule_gate(&mut self, gate: u32) {
        let first = self.gates[gate as usize].ranks.peek().map(|first| first.0);
        self.gates[gate as usize].is_scheduled = first.is_some();
        match (first, self.opens_at(gate)) {
            (None, _) => {}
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
        let time = self.earliest[job].max(self.machine_time(job));
        if time > self.now.max(opens) {
            self.alarms.push(Reverse((time, self.ranks[job], NONE)));
        } else if opens > self.now {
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
            let allowed =
                problem.allowed.of(job).iter().rev().find(|&&machine| self.free_at[machine as usize] <= start);
            if let Some(&machine) = allowed.or(self.idle.last()) {
                self.idle.remove(&machine);
                (self.machines[job], self.free_at[machine as usize]) = (machine, end);
            }
        }
        for &other in problem.conflicts.of(job).iter().chain(problem.followers.of(job)) {
            self.earliest[other as usize] = self.earliest[other as usize].max(end);
        }
        for follower in problem.followers.of(job).iter().map(|&follower| follower as usize) {
            self.waiting[follower] -= 1;
            self.ready.extend((self.waiting[follower] == 0).then_some(Reverse((self.ranks[follower], NONE))));
        }
        if let Some(&rank) = self.ranks.get(self.twins[job] as usize) {
            self.ready.push(Reverse((rank, NONE)));
        }
    }
}
