//! The b-matching bound for any graph, and a schedule from the edges that carry most of its flow.
//!
//! If the graph is bipartite with unit jobs on one side, those edges form stars, and the schedule meets the bound. The
//! bound is standard and the greedy forest is our own. Together they cost one maximum [`Flow`] and a sort of the edges.

use std::cmp::Reverse;
use std::sync::Arc;

use super::barrier::barrier_bound;
use super::caterpillar::schedule_edges;
use super::flow::Flow;
use super::forest::Forest;
use super::graph::graph_of;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::Problem;
use crate::solve::problem::pairs::two_colouring;

// The work that is charged for the schedule and the certificate.
const WORK_PER_ARC: usize = 20;
const WORK_PER_JOB: usize = 100;

pub(crate) struct FlowBound {
    problem: Arc<Problem>,
    /// The flow, and the sides of a bipartite graph.
    state: Option<(Flow, Option<Vec<bool>>)>,
}

impl FlowBound {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), state: None }
    }
}

impl Method for FlowBound {
    fn turn(&mut self, _: &Incumbent, meter: &mut Meter) -> Found {
        let (graph, durations) = (graph_of(&self.problem), &self.problem.durations);
        let (flow, sides) = self.state.get_or_insert_with(|| {
            let sides = two_colouring(graph, durations.len());
            (Flow::new(graph, durations, sides.as_deref()), sides)
        });
        while flow.phase(graph, meter) {
            if meter.should_pause() {
                return Found::default();
            }
        }
        let is_full = |(job, &sends): (usize, &bool)| if sends { !flow.reached(job)[0] } else { flow.reached(job)[1] };
        let barrier = match sides {
            Some(sides) => sides.iter().enumerate().map(is_full).collect(),
            None => flow.barrier(),
        };
        let edges = graph.pairs().enumerate().filter(|(_, (a, b))| a < b);
        let mut used: Vec<_> = edges.map(|(arc, edge)| (Reverse(flow.on_edge(arc)), edge)).collect();
        let unused = used.extract_if(.., |edge| edge.0.0 == 0).collect::<Vec<_>>();
        used.sort_unstable();
        let mut forest = Forest::new(durations.len());
        used.into_iter().chain(unused).for_each(|(_, (a, b))| _ = forest.add(a, b));
        meter.charge(WORK_PER_ARC * graph.total() + WORK_PER_JOB * durations.len());
        let schedule = schedule_edges(&forest.edges, durations, "maximum flow");
        Found { schedule, bound: Some(barrier_bound(graph, durations, barrier)), ..Found::finished() }
    }
}
