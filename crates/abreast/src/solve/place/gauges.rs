//! Capacities side by side in a word, so that one subtraction tests and books them all.
//!
//! Each has a guard bit above it, which a demand that does not fit borrows.

use crate::solve::problem::{Need, Problem};

pub(super) struct Gauges {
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
    pub(super) fn new(problem: &Problem, with_locks: bool) -> Self {
        let (needs, more_needs) = (vec![0; problem.len()], vec![Vec::new(); problem.len()]);
        let mut gauges = Self { full: vec![0], guards: vec![0], machines: 0, needs, more_needs, taken: 0 };
        let (locks, last) = (problem.lock_count, problem.supplies() - 1);
        // A lock needs room only for as many sharers as could run at once.
        let mut capacities: Vec<i64> = (0..=last).map(|at| if at < locks { 0 } else { problem.capacity(at) }).collect();
        problem.shared_locks.pairs().for_each(|(_, lock)| capacities[lock as usize] += 1);
        capacities[..locks].iter_mut().for_each(|sharers| *sharers = (*sharers).clamp(1, problem.machines as i64));
        let mut places = vec![None; last + 1];
        for supply in [last].into_iter().chain(locks..last).chain((0..locks).filter(|_| with_locks)) {
            places[supply] = Some(gauges.add(capacities[supply] as u64));
            gauges.machines = if supply == last { gauges.guards[0] - 1 } else { gauges.machines };
        }
        for job in 0..problem.len() {
            for Need { supply, amount } in problem.needs(job) {
                places[supply].inspect(|&place| gauges.demand(job, place, amount.min(capacities[supply]) as u64));
            }
        }
        gauges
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
pub(super) fn lacks(room: u64, need: u64, guards: u64) -> bool {
    !(room - need) & guards != 0
}
