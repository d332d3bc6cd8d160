//! Durations that are all 1, or all 1 or 2, by maximum matching (Edmonds' blossoms, with union-find).
//!
//! Each long job is split into a first and a second half. Two long jobs that agree are joined half to like half, and a
//! short job is joined to every half of those it agrees with. A maximum matching is the most overlap. It takes about
//! O(n·m) at worst for m agreements.

use std::sync::Arc;

use super::barrier::barrier_bound;
use super::caterpillar::schedule_edges;
use super::forest::Forest;
use super::graph::graph_of;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

// The work that is charged.
const SETUP_WORK_PER_ARC: usize = 20;
const WORK_PER_NODE: usize = 10;
const WORK_PER_ARC: usize = 10;
const SCHEDULE_WORK_PER_JOB: usize = 100;

const METHOD: &str = "maximum matching";
const NONE: u32 = u32::MAX;

pub(crate) struct Matching {
    problem: Arc<Problem>,
    /// The graph of halves, the job of each half, and the matching so far.
    state: Option<(Lists, Vec<u32>, Blossoms)>,
}

impl Matching {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), state: None }
    }
}

/// First halves keep their job's number, and second halves come after them all.
fn halves(graph: &Lists, durations: &[Ticks]) -> (Lists, Vec<u32>) {
    let mut jobs: Vec<u32> = (0..durations.len() as u32).collect();
    let mut second = jobs.clone();
    for job in (0..durations.len()).filter(|&job| durations[job] == 2) {
        second[job] = jobs.len() as u32;
        jobs.push(job as u32);
    }
    let arcs = graph.pairs().flat_map(|(a, b)| [(a, b), (second[a as usize], second[b as usize])]);
    (Lists::from_pairs(jobs.len(), arcs), jobs)
}

impl Method for Matching {
    fn turn(&mut self, _: &Incumbent, meter: &mut Meter) -> Found {
        let (graph, durations) = (graph_of(&self.problem), &self.problem.durations);
        let (halves, jobs, blossoms) = self.state.get_or_insert_with(|| {
            let (halves, jobs) = halves(graph, durations);
            let blossoms = Blossoms::new(&halves, jobs.len());
            meter.charge(SETUP_WORK_PER_ARC * halves.total());
            (halves, jobs, blossoms)
        });
        if !blossoms.advance(halves, meter) {
            return Found::default();
        }
        // The matched jobs form paths and even cycles of long jobs. Such a cycle loses nothing with its last edge.
        let mut forest = Forest::new(durations.len());
        let pairs = (0..).zip(&blossoms.mates).filter(|&(half, &mate)| half < mate && mate != NONE);
        pairs.for_each(|(half, &mate)| _ = forest.add(jobs[half as usize], jobs[mate as usize]));
        // This barrier is the same for every maximum matching (Gallai and Edmonds), so it holds both halves or neither.
        let barrier = blossoms.labels[..durations.len()].iter().map(|&label| label == Parity::Inner).collect();
        meter.charge(SCHEDULE_WORK_PER_JOB * durations.len());
        let schedule = schedule_edges(&forest.edges, durations, METHOD);
        Found { schedule, bound: Some(barrier_bound(graph, durations, barrier)), ..Found::finished() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Parity {
    Unseen,
    Outer,
    Inner,
}

/// A search from each free node in turn. A tree that finds no path keeps its labels, and no later path needs it.
/// The inner nodes of those trees are a barrier that proves the matching maximum.
struct Blossoms {
    mates: Vec<u32>,
    labels: Vec<Parity>,
    /// The node from which each was reached, and a step towards the base of its blossom.
    parents: Vec<u32>,
    bases: Vec<u32>,
    marks: Vec<u32>,
    mark: u32,
    queue: Vec<u32>,
    labelled: Vec<u32>,
    next_root: usize,
}

impl Blossoms {
    /// Begins with a greedy matching, the nodes with the fewest neighbours first.
    fn new(graph: &Lists, count: usize) -> Self {
        let (mut mates, mut nodes) = (vec![NONE; count], (0..count as u32).collect::<Vec<_>>());
        let degree = |node: &u32| graph.of(*node as usize).len();
        nodes.order_by_number(|node| degree(node) as i64);
        for node in nodes {
            let is_free = |node: u32| mates[node as usize] == NONE;
            let free = graph.of(node as usize).iter().copied().filter(|&other| is_free(other) && is_free(node));
            if let Some(other) = free.min_by_key(degree) {
                (mates[node as usize], mates[other as usize]) = (other, node);
            }
        }
        let (labels, parents, bases, marks) =
            (vec![Parity::Unseen; count], vec![NONE; count], (0..count as u32).collect(), vec![0; count]);
        Self { mates, labels, parents, bases, marks, mark: 0, queue: Vec::new(), labelled: Vec::new(), next_root: 0 }
    }

    /// Whether the matching is maximum.
    fn advance(&mut self, graph: &Lists, meter: &mut Meter) -> bool {
        while self.next_root < self.mates.len() && !meter.should_pause() {
            let root = self.next_root;
            self.next_root += 1;
            if self.mates[root] == NONE && self.search(graph, root as u32, meter) {
                self.labelled
                    .iter()
                    .for_each(|&node| (self.labels[node as usize], self.bases[node as usize]) = (Parity::Unseen, node));
            }
        }
        self.next_root == self.mates.len() && !meter.is_halted()
    }

    fn label(&mut self, node: u32, label: Parity) {
        self.labels[node as usize] = label;
        self.labelled.push(node);
        self.queue.extend((label == Parity::Outer).then_some(node));
    }

    /// Whether it found a path from `root`, which it then flips.
    fn search(&mut self, graph: &Lists, root: u32, meter: &mut Meter) -> bool {
        self.queue.clear();
        self.labelled.clear();
        self.label(root, Parity::Outer);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next).filter(|_| !meter.is_halted()) {
            next += 1;
            meter.charge(WORK_PER_NODE + WORK_PER_ARC * graph.of(node as usize).len());
            for &other in graph.of(node as usize) {
                match (self.labels[other as usize], self.mates[other as usize]) {
                    (Parity::Unseen, NONE) => {
                        self.parents[other as usize] = node;
                        self.flip(other);
                        return true;
                    }
                    (Parity::Unseen, mate) => {
                        self.parents[other as usize] = node;
                        self.label(other, Parity::Inner);
                        self.label(mate, Parity::Outer);
                    }
                    (Parity::Outer, _) if self.base(node) != self.base(other) => {
                        let base = self.common_base(node, other);
                        self.shrink(node, other, base);
                        self.shrink(other, node, base);
                    }
                    _ => {}
                }
            }
        }
        false
    }

    fn flip(&mut self, mut node: u32) {
        while node != NONE {
            let from = self.parents[node as usize];
            self.mates[node as usize] = from;
            node = std::mem::replace(&mut self.mates[from as usize], node);
        }
    }

    fn base(&mut self, mut node: u32) -> u32 {
        while self.bases[node as usize] != node {
            self.bases[node as usize] = self.bases[self.bases[node as usize] as usize];
            node = self.bases[node as usize];
        }
        node
    }

    fn common_base(&mut self, mut a: u32, mut b: u32) -> u32 {
        self.mark += 1;
        loop {
            if a != NONE {
                a = self.base(a);
                if std::mem::replace(&mut self.marks[a as usize], self.mark) == self.mark {
                    return a;
                }
                a = self.parents.get(self.mates[a as usize] as usize).copied().unwrap_or(NONE);
            }
            std::mem::swap(&mut a, &mut b);
        }
    }

    /// Takes the path from `node` up to `base` into a blossom that is entered from `other`.
    fn shrink(&mut self, mut node: u32, mut other: u32, base: u32) {
        while self.base(node) != base {
            self.parents[node as usize] = other;
            other = self.mates[node as usize];
            if self.labels[other as usize] == Parity::Inner {
                self.label(other, Parity::Outer);
            }
            for member in [node, other] {
                if self.bases[member as usize] == member {
                    self.bases[member as usize] = base;
                }
            }
            node = self.parents[other as usize];
        }
    }
}
