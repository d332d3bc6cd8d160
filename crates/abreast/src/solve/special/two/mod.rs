//! Two machines, where every method only has to choose edges.
//!
//! The pairs that overlap in a schedule form a forest of caterpillars, and the paper's Algorithm 1 turns any such
//! forest into its best schedule. So the optimum is the least maximum-weight independent set over the spanning
//! caterpillar forests of the agreement graph. `docs/two-machines.md` has the proofs.
//!
//! The problems here are plain and connected, with their jobs numbered breadth first.

mod barrier;
mod caterpillar;
mod cycle;
mod dynamic_forest;
mod edge_search;
mod flow;
mod flow_bound;
mod forest;
mod forest_search;
mod graph;
mod independent_set;
mod matching;
#[cfg(test)]
mod tests;
mod tree;
mod tree_grid;

pub(crate) use edge_search::EdgeSearch;
pub(crate) use flow_bound::FlowBound;
pub(crate) use forest_search::ForestSearch;
pub(crate) use graph::is_tree;
pub(crate) use matching::Matching;
pub(crate) use tree_grid::TreeSolver;

use crate::solve::method::Incumbent;
use crate::solve::problem::Problem;

/// The optimum of a caterpillar or a cycle.
pub(crate) fn solve_directly(problem: &Problem) -> Option<Incumbent> {
    let (graph, durations) = (graph::graph_of(problem), &problem.durations);
    if !problem.is_pairing() {
        None
    } else if is_tree(problem) {
        caterpillar::solve(graph, durations)
    } else {
        (0..problem.len()).all(|job| graph.of(job).len() == 2).then(|| cycle::solve(problem))
    }
}
