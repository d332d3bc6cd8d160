//! Capacities side by side in a word, so that one subtraction tests and books them all.
//!
//! Each has a guard bit above it, which a demand that does not fit borrows.

use crate::solve::problem::Problem;

pub(crate) struct Gauges {
    /// Per word: all capacities with their guards, and the guards alone.
    pub full: Vec<u64>,
    pub guards: Vec<u64>,
    /// The bits of the machine count, which is in the first word.
    pub machines: u64,
    /// Each job's demands in the first word, and `(word, demands)` for the others.
    pub needs: Vec<u64>,
    pub more_needs: Vec<Vec<(usize, u64)>>,
    /// The bits that are taken in the last word.
    taken: u32,
}

impl Gauges {
    /// The machine count and the resources, and the locks too if `with_locks`.
    pub(crate) fn new(problem: &Problem, with_locks: bool) -> Self {
        let (needs, more_needs) = (vec![0; problem.len()], vec![Vec::new(); problem.len()]);
        let mut gauges = Self { full: vec![0], guards: vec![0], machines: 0, needs, more_needs, taken: 0 };
        let machines = gauges.add(problem.machines as u64);
        gauges.machines = gauges.guards[0] - 1;
        let resources: Vec<_> = problem.capacities.iter().map(|&capacity| gauges.add(capacity as u64)).collect();
        let mut sharers = vec![0; if with_locks { problem.lock_count } else { 0 }];
        problem.shared_locks.pairs().filter(|_| with_locks).for_each(|(_, lock)| sharers[lock as usize] += 1);
        let whole = |lock: usize| (problem.machines as u64).min(sharers[lock]).max(1);
        let locks: Vec<_> = (0..sharers.len()).map(|lock| gauges.add(whole(lock))).collect();
        for job in 0..problem.len() {
            gauges.demand(job, machines, problem.slots(job) as u64);
            problem.demands(job).for_each(|(resource, demand)| gauges.demand(job, resources[resource], demand as u64));
            let mut held: Vec<usize> = problem.held(job).filter(|_| with_locks).collect();
            held.sort_unstable();
            held.dedup();
            for lock in held {
                gauges.demand(job, locks[lock], if problem.locks.contains(job, lock) { whole(lock) } else { 1 });
            }
        }
        gauges
    }

    /// `(word, demands)` for each word in which `job` has any, and for the first.
    #[inline]
    pub(crate) fn of(&self, job: usize) -> impl Iterator<Item = (usize, u64)> + '_ {
        [(0, self.needs[job])].into_iter().chain(self.more_needs[job].iter().copied())
    }

    /// Makes room for a capacity, and returns its word and its lowest bit.
    fn add(&mut self, capacity: u64) -> (usize, u32) {
        let width = capacity.ilog2() + 1;
        if self.taken + width >= u64::BITS {
            self.full.push(0);
            self.guards.push(0);
            self.taken = 0;
        }
        let (word, shift) = (self.full.len() - 1, self.taken);
        self.guards[word] |= 1 << (shift + width);
        self.full[word] |= (capacity | 1 << width) << shift;
        self.taken += width + 1;
        (word, shift)
    }

    fn demand(&mut self, job: usize, (word, shift): (usize, u32), demand: u64) {
        match self.more_needs[job].last_mut() {
            _ if word == 0 => self.needs[job] += demand << shift,
            Some(last) if last.0 == word => last.1 += demand << shift,
            _ => self.more_needs[job].push((word, demand << shift)),
        }
    }
}

/// Whether `room` is too little for `need`.
#[inline]
pub(crate) fn lacks(room: u64, need: u64, guards: u64) -> bool {
    !(room - need) & guards != 0
}
