//! When ctest starts each test, after its `cmCTestMultiProcessHandler`.
//!
//! It sorts the tests once: the last run's failures by number, then the others by falling depth in the dependency
//! graph, by falling cost, and by number. Whenever a test ends, it goes down that list and starts all that can start.
//! One run of the simulation takes O(n log n), and a look at each kind of waiting test whenever one ends.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use abreast::internal::SuiteTest;

pub(super) type TestTime = u64;

/// All that cost data can tell ctest about each test.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Order {
    pub costs: Vec<f32>,
    /// Whether it is listed as a failure of the last run.
    pub is_first: Vec<bool>,
}

pub(super) struct SimulatedRun {
    pub length: TestTime,
    /// The test that ends last, the one at whose end that started, and so on.
    pub critical: Vec<usize>,
}

pub(super) struct Simulation<'a> {
    pub tests: &'a [SuiteTest],
    workers: usize,
    followers: Vec<Vec<usize>>,
    /// Each test comes before those that it depends on.
    pub backwards: Vec<usize>,
    /// Tests of one kind need the same locks and processors, so if the first cannot start, none can.
    pub kinds: Vec<usize>,
    kind_count: usize,
    pub lock_count: usize,
}

impl<'a> Simulation<'a> {
    /// There is none if the dependencies form a loop.
    pub(super) fn new(tests: &'a [SuiteTest], workers: usize) -> Option<Self> {
        let mut followers = vec![Vec::new(); tests.len()];
        let (mut known, mut kinds) = (HashMap::new(), Vec::new());
        for (index, test) in tests.iter().enumerate() {
            test.depends.iter().for_each(|&first| followers[first].push(index));
            let next = known.len();
            kinds.push(*known.entry((&test.locks, test.processors, test.is_serial)).or_insert(next));
        }
        let mut open: Vec<usize> = followers.iter().map(Vec::len).collect();
        let mut backwards: Vec<usize> = (0..tests.len()).filter(|&test| open[test] == 0).collect();
        for at in 0..tests.len() {
            for &first in &tests[*backwards.get(at)?].depends {
                open[first] -= 1;
                backwards.extend((open[first] == 0).then_some(first));
            }
        }
        let lock_count = tests.iter().flat_map(|test| &test.locks).max().map_or(0, |lock| lock + 1);
        Some(Self { tests, workers, followers, backwards, kinds, kind_count: known.len(), lock_count })
    }

    /// The tests as ctest lines them up.
    pub(super) fn sorted(&self, order: &Order) -> Vec<usize> {
        // Depth is counted from the tests that are not first, though the way down may pass through those.
        let mut depths: Vec<Option<u32>> = order.is_first.iter().map(|&is_first| (!is_first).then_some(0)).collect();
        for &test in &self.backwards {
            let below = depths[test].map(|depth| depth + 1);
            self.tests[test].depends.iter().for_each(|&first| depths[first] = depths[first].max(below));
        }
        let (mut sorted, mut others): (Vec<_>, Vec<_>) = (0..self.tests.len()).partition(|&test| order.is_first[test]);
        others.sort_by(|&a, &b| depths[b].cmp(&depths[a]).then(order.costs[b].total_cmp(&order.costs[a])));
        sorted.append(&mut others);
        sorted
    }

    pub(super) fn run(&self, sorted: &[usize], durations: &[TestTime]) -> SimulatedRun {
        let count = self.tests.len();
        let mut ranks = vec![0; count];
        sorted.iter().enumerate().for_each(|(rank, &test)| ranks[test] = rank);
        let mut ready = Ready { by_kind: vec![BinaryHeap::new(); self.kind_count], heads: vec![0; count.div_ceil(64)] };
        let mut waits: Vec<usize> = self.tests.iter().map(|test| test.depends.len()).collect();
        (0..count).filter(|&test| waits[test] == 0).for_each(|test| ready.push(self.kinds[test], ranks[test]));

        let (mut is_locked, mut causes) = (vec![false; self.lock_count], vec![None; count]);
        let (mut running, mut free, mut now, mut ended) = (BinaryHeap::new(), self.workers, 0, None);
        loop {
            let mut from = 0;
            while let Some(rank) = if free > 0 { ready.head_from(from) } else { None } {
                let (index, test) = (sorted[rank], &self.tests[sorted[rank]]);
                from = rank + 1;
                if self.width(test) <= free && !test.locks.iter().any(|&lock| is_locked[lock]) {
                    ready.pop(self.kinds[index]);
                    test.locks.iter().for_each(|&lock| is_locked[lock] = true);
                    free -= self.width(test);
                    causes[index] = ended;
                    running.push(Reverse((durations[index].saturating_add(now), index)));
                }
            }
            let Some(Reverse((end, index))) = running.pop() else { break };
            (now, ended) = (end, Some(index));
            free += self.width(&self.tests[index]);
            self.tests[index].locks.iter().for_each(|&lock| is_locked[lock] = false);
            for &follower in &self.followers[index] {
                waits[follower] -= 1;
                if waits[follower] == 0 {
                    ready.push(self.kinds[follower], ranks[follower]);
                }
            }
        }
        SimulatedRun { length: now, critical: std::iter::successors(ended, |&test| causes[test]).collect() }
    }

    /// How many workers a test keeps from others.
    pub(super) fn width(&self, test: &SuiteTest) -> usize {
        if test.is_serial { self.workers } else { test.processors.min(self.workers) }
    }
}

/// The ranks of the tests whose dependencies have ended.
struct Ready {
    by_kind: Vec<BinaryHeap<Reverse<usize>>>,
    /// A bit for the lowest rank of each kind.
    heads: Vec<u64>,
}

impl Ready {
    fn flip_head(&mut self, kind: usize) {
        if let Some(&Reverse(rank)) = self.by_kind[kind].peek() {
            self.heads[rank / 64] ^= 1 << (rank % 64);
        }
    }

    fn push(&mut self, kind: usize, rank: usize) {
        self.flip_head(kind);
        self.by_kind[kind].push(Reverse(rank));
        self.flip_head(kind);
    }

    fn pop(&mut self, kind: usize) {
        self.flip_head(kind);
        self.by_kind[kind].pop();
        self.flip_head(kind);
    }

    fn head_from(&self, from: usize) -> Option<usize> {
        let (mut word, mut bits) = (from / 64, self.heads.get(from / 64)? & (u64::MAX << (from % 64)));
        while bits == 0 {
            word += 1;
            bits = *self.heads.get(word)?;
        }
        Some(word * 64 + bits.trailing_zeros() as usize)
    }
}
