//! The exact search over edges: branch and bound with the flow bound.
//!
//! A node keeps some edges and closes others, along with all that no longer fit in a caterpillar forest with the kept
//! ones. If the edges that carry its flow fit too, the node is solved. Otherwise each doubtful edge is *probed* for what
//! closing it would cost. Edges that cost too much are kept, and the search branches on the dearest edge that does not fit.

use std::cmp::Reverse;
use std::sync::Arc;

use super::barrier::{each_component, span};
use super::caterpillar::schedule_edges;
use super::flow::{Amounts, Flow};
use super::forest::Forest;
use super::graph_of;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Known, Method, Proof, Schedule};
use crate::solve::problem::Problem;

const METHOD: &str = "search over edges";
const MOST_EDGES: usize = 30_000;

/// A node probes at most this many edges, divided by the number of all edges.
const PROBE_EFFORT: usize = 150_000;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    Kept,
    Closed,
}

#[derive(Clone, Copy)]
struct Edge {
    ends: (u32, u32),
    arc: usize,
    state: State,
    /// The flow that closing it lost when it was last probed.
    loss: Ticks,
}

/// What became of a node.
enum Outcome {
    Done,
    Changed,
    Branch(usize),
}

pub(crate) struct EdgeSearch {
    problem: Arc<Problem>,
    search: Option<Search>,
}

struct Search {
    edges: Vec<Edge>,
    flow: Flow,
    saved: Amounts,
    /// The edges that are not free, in order. Each branch holds the place of its edge there, which it closed first.
    trail: Vec<usize>,
    branches: Vec<usize>,
    best: Option<Schedule>,
    makespan: Ticks,
}

impl EdgeSearch {
    pub(crate) fn new(problem: &Arc<Problem>) -> Option<Self> {
        (graph_of(problem).total() <= 2 * MOST_EDGES).then(|| Self { problem: Arc::clone(problem), search: None })
    }
}

impl Method for EdgeSearch {
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        let (graph, durations) = (graph_of(&self.problem), &self.problem.durations);
        let search = self.search.get_or_insert_with(|| Search::new(graph, durations));
        search.makespan = known.schedule.makespan;
        while !meter.should_pause() && search.makespan > known.floor() {
            let outcome = search.visit(graph, durations, meter);
            match outcome {
                _ if meter.is_halted() => {}
                Outcome::Changed => {}
                Outcome::Branch(edge) => {
                    search.branches.push(search.trail.len());
                    search.set(edge, State::Closed);
                }
                Outcome::Done if search.backtrack() => {}
                Outcome::Done => {
                    let proof = Some(Proof::new(search.makespan, METHOD));
                    return Found { schedule: search.best.take(), proof, ..Found::finished() };
                }
            }
        }
        Found { schedule: search.best.take(), ..Found::default() }
    }
}

impl Search {
    fn new(graph: &Lists, durations: &[Ticks]) -> Self {
        let arcs = graph.pairs().enumerate().filter(|(_, (a, b))| a < b);
        let edges = arcs.map(|(arc, ends)| Edge { ends, arc, state: State::Free, loss: 0 }).collect();
        let (saved, trail, branches) = Default::default();
        Self {
            edges,
            flow: Flow::new(graph, durations, None),
            saved,
            trail,
            branches,
            best: None,
            makespan: Ticks::MAX,
        }
    }

    fn set(&mut self, edge: usize, state: State) {
        let Edge { ends: (a, b), arc, .. } = self.edges[edge];
        self.edges[edge].state = state;
        self.trail.push(edge);
        if state == State::Closed {
            self.flow.close(arc, a as usize, b as usize);
        }
    }

    /// Undoes the last branch and keeps its edge instead. It returns false if there is none.
    fn backtrack(&mut self) -> bool {
        let Some(place) = self.branches.pop() else { return false };
        let edge = self.trail[place];
        for undone in self.trail.drain(place..) {
            self.edges[undone].state = State::Free;
            self.flow.open(self.edges[undone].arc);
        }
        self.set(edge, State::Kept);
        true
    }

    /// The forest of the kept edges, after closing all that it does not admit. `None` if they form no such forest.
    fn propagate(&mut self, jobs: usize) -> Option<Forest> {
        let mut forest = Forest::new(jobs);
        let mut kept = self.trail.iter().map(|&edge| self.edges[edge]).filter(|edge| edge.state == State::Kept);
        if !kept.all(|edge| forest.add(edge.ends.0, edge.ends.1)) {
            return None;
        }
        for edge in 0..self.edges.len() {
            let Edge { ends: (a, b), state, .. } = self.edges[edge];
            if state == State::Free && !forest.admits(a, b) {
                self.set(edge, State::Closed);
            }
        }
        Some(forest)
    }

    /// The least flow that could lead to a shorter schedule.
    fn needed(&self, durations: &[Ticks]) -> Ticks {
        2 * (durations.iter().sum::<Ticks>() - self.makespan + 1)
    }

    fn visit(&mut self, graph: &Lists, durations: &[Ticks], meter: &mut Meter) -> Outcome {
        meter.charge(25 * self.edges.len() + 30 * durations.len());
        let Some(kept) = self.propagate(durations.len()) else { return Outcome::Done };
        while self.flow.phase(graph, meter) && !meter.is_halted() {}
        let mut bound = 0;
        each_component(
            graph,
            durations,
            self.flow.barrier(),
            |arc| self.flow.is_open[arc],
            |jobs, total| bound += span(jobs, total),
        );
        if bound >= self.makespan || meter.is_halted() {
            return Outcome::Done;
        }

        let is_used =
            |&edge: &usize| self.edges[edge].state == State::Free && self.flow.on_edge(self.edges[edge].arc) > 0;
        let mut used: Vec<usize> = (0..self.edges.len()).filter(is_used).collect();
        let (needed, mut has_kept) = (self.needed(durations), false);
        self.saved.copy_from(&self.flow.amounts);
        let mut doubtful = self.doubtful(&kept, &used, durations.len());
        doubtful.sort_by_key(|&edge| Reverse(self.edges[edge].loss));
        for edge in doubtful.into_iter().take(PROBE_EFFORT / self.edges.len()) {
            if self.probe(edge, graph, meter) < needed && !meter.is_halted() {
                self.set(edge, State::Kept);
                has_kept = true;
            }
        }
        if has_kept {
            return Outcome::Changed;
        }

        used.sort_by_cached_key(|&edge| Reverse((self.edges[edge].loss, self.flow.on_edge(self.edges[edge].arc))));
        let mut forest = kept;
        used.retain(|&edge| !forest.add(self.edges[edge].ends.0, self.edges[edge].ends.1));
        meter.charge(120 * durations.len());
        if let Some(schedule) =
            schedule_edges(&forest.edges, durations, METHOD).filter(|schedule| schedule.makespan < self.makespan)
        {
            self.makespan = schedule.makespan;
            self.best = Some(schedule);
            return Outcome::Changed;
        }
        // If all edges fit, the forest meets the bound, which is below the best makespan. So some edge is left.
        Outcome::Branch(used[0])
    }

    /// The used edges that could be the one to go: those near a job with three inner neighbours, or on a cycle.
    fn doubtful(&self, kept: &Forest, used: &[usize], jobs: usize) -> Vec<usize> {
        let ends = || kept.edges.iter().copied().chain(used.iter().map(|&edge| self.edges[edge].ends));
        let arcs = || ends().flat_map(|(a, b)| [(a as usize, b as usize), (b as usize, a as usize)]);
        let (mut degrees, mut inner, mut others) = (vec![0; jobs], vec![0; jobs], vec![0; jobs]);
        arcs().for_each(|(a, b)| (degrees[a], others[a]) = (degrees[a] + 1, others[a] ^ b));
        arcs().for_each(|(a, b)| inner[a] += usize::from(degrees[b] > 1));
        let mut is_near = vec![false; jobs];
        arcs().for_each(|(a, b)| is_near[a] |= inner[b] > 2 && degrees[a] > 1);
        // Peeling leaves off leaves the cycles.
        for mut job in 0..jobs {
            while degrees[job] == 1 {
                let other = others[job];
                (degrees[job], degrees[other], others[other]) = (0, degrees[other] - 1, others[other] ^ job);
                job = other;
            }
        }
        let is_doubtful = |(a, b): (u32, u32)| {
            is_near[a as usize] || is_near[b as usize] || degrees[a as usize].min(degrees[b as usize]) > 1
        };
        used.iter().copied().filter(|&edge| is_doubtful(self.edges[edge].ends)).collect()
    }

    /// The maximum flow without `edge`.
    fn probe(&mut self, edge: usize, graph: &Lists, meter: &mut Meter) -> Ticks {
        let Edge { ends: (a, b), arc, .. } = self.edges[edge];
        self.flow.close(arc, a as usize, b as usize);
        while self.flow.amounts.total < self.saved.total && self.flow.phase(graph, meter) && !meter.is_halted() {}
        let total = self.flow.amounts.total;
        self.edges[edge].loss = self.saved.total - total;
        self.flow.open(arc);
        self.flow.amounts.copy_from(&self.saved);
        meter.charge(50 + graph.total() / 4);
        total
    }
}
