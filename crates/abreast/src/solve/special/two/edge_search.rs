//! The exact search over edges: branch and bound with the flow bound.
//!
//! A node keeps some edges and closes others, along with all that no longer fit in a caterpillar forest with the kept
//! ones. If the edges that carry its flow fit too, the node is solved. Otherwise each doubtful edge is *probed* for
//! what closing it would cost. Edges that cost too much are kept, and the search branches on the dearest edge that does
//! not fit.
//!
//! In a proof, a kept edge is a pair that overlaps, and each conclusion is a clause over the branches that led to it.
//! The search is our own. It repairs one maximum flow per node and probe, and the number of nodes is exponential at
//! worst.

use std::cmp::Reverse;
use std::sync::Arc;

use super::barrier::{each_component, span};
use super::caterpillar::schedule_edges;
use super::flow::{Amounts, Flow};
use super::forest::Forest;
use super::graph::graph_of;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::{Problem, Schedule};
use crate::solve::proof::{Evidence, Hint, OverlapFlaw, ProofLiteral, ProofLog};
use crate::sorting::Sorting;

// The work that is charged.
const NODE_WORK_PER_EDGE: usize = 25;
const NODE_WORK_PER_JOB: usize = 30;
const SCHEDULE_WORK_PER_JOB: usize = 120;
const WORK_PER_PROBE: usize = 50;
const RESTORED_ARCS_PER_WORK: usize = 4;

const METHOD: &str = "search over edges";
const MOST_EDGES: usize = 30_000;

/// A node probes at most this many edges, divided by the number of all edges.
const PROBE_EFFORT: usize = 150_000;

#[derive(Clone, Copy, PartialEq)]
enum EdgeState {
    Free,
    Kept,
    Closed,
}

#[derive(Clone, Copy)]
struct SearchEdge {
    ends: (u32, u32),
    arc: usize,
    state: EdgeState,
    /// The flow that closing it lost when it was last probed.
    loss: Ticks,
    /// The step that gave it its state, if a proof is written and it is no branch.
    reason: Option<u32>,
}

impl SearchEdge {
    fn overlaps(&self) -> ProofLiteral {
        ProofLiteral::overlap(self.ends.0 as usize, self.ends.1 as usize)
    }
}

/// What became of a node.
enum NodeOutcome {
    /// It holds no shorter schedule, by this step of the proof.
    Done(Option<u32>),
    Changed,
    Branch(usize),
}

pub(crate) struct EdgeSearch {
    problem: Arc<Problem>,
    search: Option<EdgeTree>,
}

struct EdgeTree {
    edges: Vec<SearchEdge>,
    flow: Flow,
    saved: Amounts,
    /// The edges that are not free, in order. Each branch holds the place of its edge there, which it closed first.
    trail: Vec<usize>,
    branches: Vec<usize>,
    best: Option<Schedule>,
    makespan: Ticks,
    log: Option<ProofLog>,
}

impl EdgeSearch {
    pub(crate) fn new(problem: &Arc<Problem>) -> Option<Self> {
        (graph_of(problem).total() <= 2 * MOST_EDGES).then(|| Self { problem: Arc::clone(problem), search: None })
    }
}

impl Method for EdgeSearch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (graph, durations) = (graph_of(&self.problem), &self.problem.durations);
        let search =
            self.search.get_or_insert_with(|| EdgeTree::new(graph, durations, meter.ledger().map(ProofLog::new)));
        search.makespan = known.schedule.makespan;
        while !meter.should_pause() && search.makespan > known.lower_bound() {
            match search.visit(graph, durations, meter) {
                _ if meter.is_halted() => {}
                NodeOutcome::Changed => {}
                NodeOutcome::Branch(edge) => {
                    search.branches.push(search.trail.len());
                    search.set(edge, EdgeState::Closed, None);
                }
                NodeOutcome::Done(reason) if search.backtrack(reason) => {}
                NodeOutcome::Done(_) => {
                    let evidence = Evidence::from_log(search.log.take(), &self.problem, search.makespan - 1);
                    let proof = Some(Proof { value: search.makespan, method: METHOD, evidence });
                    return Found { schedule: search.best.take(), proof, ..Found::finished() };
                }
            }
        }
        Found { schedule: search.best.take(), ..Found::default() }
    }
}

impl EdgeTree {
    fn new(graph: &Lists, durations: &[Ticks], log: Option<ProofLog>) -> Self {
        let arcs = graph.pairs().enumerate().filter(|(_, (a, b))| a < b);
        let edges =
            arcs.map(|(arc, ends)| SearchEdge { ends, arc, state: EdgeState::Free, loss: 0, reason: None }).collect();
        let (flow, (saved, trail, branches, best)) = (Flow::new(graph, durations, None), Default::default());
        Self { edges, flow, saved, trail, branches, best, makespan: Ticks::MAX, log }
    }

    /// Logs that the branches so far, with the edges in `state`, have `flaw` unless `literal` holds.
    fn explain(&mut self, literal: Option<ProofLiteral>, state: EdgeState, flaw: OverlapFlaw) -> Option<u32> {
        let log = self.log.as_mut()?;
        let branches = self.branches.iter().map(|&place| self.edges[self.trail[place]].overlaps());
        let first = self.branches.first().copied().unwrap_or(self.trail.len());
        let edges = self.trail[first..].iter().map(|&edge| self.edges[edge]);
        let hints = edges.filter(|edge| edge.state == state).filter_map(|edge| edge.reason.map(Hint::Step));
        let barrier = if flaw == OverlapFlaw::TooLong { self.flow.barrier() } else { Vec::new() };
        let clause: Vec<ProofLiteral> = branches.chain(literal).collect();
        Some(log.flaw(&clause, hints, flaw, (0..barrier.len()).filter(|&job| !barrier[job])))
    }

    fn set(&mut self, edge: usize, state: EdgeState, reason: Option<u32>) {
        let SearchEdge { ends: (a, b), arc, .. } = self.edges[edge];
        (self.edges[edge].state, self.edges[edge].reason) = (state, reason);
        self.trail.push(edge);
        if state == EdgeState::Closed {
            self.flow.close(arc, a as usize, b as usize);
        }
    }

    /// Undoes the last branch and keeps its edge instead. It returns false if there is none.
    fn backtrack(&mut self, reason: Option<u32>) -> bool {
        let Some(place) = self.branches.pop() else { return false };
        let edge = self.trail[place];
        for undone in self.trail.drain(place..) {
            self.edges[undone].state = EdgeState::Free;
            self.flow.open(self.edges[undone].arc);
        }
        self.set(edge, EdgeState::Kept, reason);
        true
    }

    /// The forest of the kept edges, after closing all that it does not admit. `None` if they form no such forest.
    fn propagate(&mut self, jobs: usize) -> Option<Forest> {
        let mut forest = Forest::new(jobs);
        let mut kept = self.trail.iter().map(|&edge| self.edges[edge]).filter(|edge| edge.state == EdgeState::Kept);
        if !kept.all(|edge| forest.add(edge.ends.0, edge.ends.1)) {
            return None;
        }
        for edge in 0..self.edges.len() {
            let SearchEdge { ends: (a, b), state, .. } = self.edges[edge];
            if state == EdgeState::Free && !forest.admits(a, b) {
                let reason =
                    self.explain(Some(!self.edges[edge].overlaps()), EdgeState::Kept, OverlapFlaw::NoCaterpillars);
                self.set(edge, EdgeState::Closed, reason);
            }
        }
        Some(forest)
    }

    /// The least flow that could lead to a shorter schedule.
    fn needed(&self, durations: &[Ticks]) -> Ticks {
        2 * (durations.iter().sum::<Ticks>() - self.makespan + 1)
    }

    fn visit(&mut self, graph: &Lists, durations: &[Ticks], meter: &mut Meter) -> NodeOutcome {
        meter.charge(NODE_WORK_PER_EDGE * self.edges.len() + NODE_WORK_PER_JOB * durations.len());
        let Some(kept) = self.propagate(durations.len()) else {
            return NodeOutcome::Done(self.explain(None, EdgeState::Kept, OverlapFlaw::NoCaterpillars));
        };
        while self.flow.phase(graph, meter) && !meter.is_halted() {}
        let (mut bound, is_open) = (0, |arc: usize| self.flow.is_open[arc]);
        each_component(graph, durations, self.flow.barrier(), is_open, |jobs, total| bound += span(jobs, total));
        if bound >= self.makespan || meter.is_halted() {
            return NodeOutcome::Done(self.explain(None, EdgeState::Closed, OverlapFlaw::TooLong));
        }

        let is_used =
            |&edge: &usize| self.edges[edge].state == EdgeState::Free && self.flow.on_edge(self.edges[edge].arc) > 0;
        let mut used: Vec<usize> = (0..self.edges.len()).filter(is_used).collect();
        let (needed, mut has_kept) = (self.needed(durations), false);
        self.saved.copy_from(&self.flow.amounts);
        let mut doubtful = self.doubtful(&kept, &used, durations.len());
        doubtful.order_by_number(|&edge| -self.edges[edge].loss);
        for edge in doubtful.into_iter().take(PROBE_EFFORT / self.edges.len()) {
            has_kept |= self.probe(edge, needed, graph, meter);
        }
        if has_kept {
            return NodeOutcome::Changed;
        }

        used.order_by_key(|&edge| Reverse((self.edges[edge].loss, self.flow.on_edge(self.edges[edge].arc))));
        let mut forest = kept;
        used.retain(|&edge| !forest.add(self.edges[edge].ends.0, self.edges[edge].ends.1));
        meter.charge(SCHEDULE_WORK_PER_JOB * durations.len());
        let schedule = schedule_edges(&forest.edges, durations, METHOD);
        if let Some(schedule) = schedule.filter(|schedule| schedule.makespan < self.makespan) {
            self.makespan = schedule.makespan;
            self.best = Some(schedule);
            return NodeOutcome::Changed;
        }
        // If all edges fit, the forest meets the bound, which is below the best makespan. So some edge is left.
        NodeOutcome::Branch(used[0])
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

    /// Keeps `edge` if the maximum flow without it is less than `needed`, and says whether it did.
    fn probe(&mut self, edge: usize, needed: Ticks, graph: &Lists, meter: &mut Meter) -> bool {
        let SearchEdge { ends: (a, b), arc, .. } = self.edges[edge];
        self.flow.close(arc, a as usize, b as usize);
        while self.flow.amounts.total < self.saved.total && self.flow.phase(graph, meter) && !meter.is_halted() {}
        let total = self.flow.amounts.total;
        self.edges[edge].loss = self.saved.total - total;
        let is_needed = total < needed && !meter.is_halted();
        if is_needed {
            let reason = self.explain(Some(self.edges[edge].overlaps()), EdgeState::Closed, OverlapFlaw::TooLong);
            self.set(edge, EdgeState::Kept, reason);
        }
        self.flow.open(arc);
        self.flow.amounts.copy_from(&self.saved);
        meter.charge(WORK_PER_PROBE + graph.total() / RESTORED_ARCS_PER_WORK);
        is_needed
    }
}
