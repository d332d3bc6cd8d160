//! The methods for a few jobs, for bin packing and for two machines.

use super::family::is_packing;
use super::row::{RosterRow, boxed};
use crate::solve::problem::{Kind, Kinds, Problem};
use crate::solve::special::pack::{Completion, ExchangeSearch, GilmoreGomory, PackingProof};
use crate::solve::special::small::SubsetSearch;
use crate::solve::special::two::{EdgeSearch, FlowBound, ForestSearch, Matching, TreeSolver, is_tree};

const PACKING: Kinds = Kinds::of(&[Kind::MachineCount]);

/// A bound on the loads stays true whatever else holds, as long as each job takes one machine.
const LOADS: Kinds = Kinds::BASIC.and(&[Kind::Lags, Kind::Deadlines, Kind::Capacities]);

/// With other rules and more jobs than this, the loads alone seldom set the optimum.
const FEW_JOBS: usize = 24;

/// Up to this many jobs, the search over sets takes milliseconds if the load sets the lower bound.
const QUICK_JOBS: usize = 16;

/// The share of a method that usually closes the gap by itself.
const DECISIVE: f64 = 8.0;

/// The share of a search's further copies, which only add variety.
const SPARE: f64 = 0.3;

/// The work after which an instance is not easy, and a second copy of a search is worth setting up.
const NOT_EASY: usize = 1_000_000;

/// The work in which the local searches close most instances, so that nothing else need be set up.
const FIRST_TURNS: usize = 200_000;

const FORESTS: RosterRow = RosterRow::new("forest search", Kinds::PLAIN, |problem, rng, run| {
    boxed(ForestSearch::new(problem, rng, run.horizon()).cold_by(run.deadline()))
});

/// The methods that are quick enough to have a turn before the first schedule is reported.
pub(super) const OPENING: &[RosterRow] = &[
    RosterRow::new("tree recurrence", Kinds::PLAIN, |problem, _, _| boxed(TreeSolver::new(problem)))
        .when(|problem| problem.is_pairing() && is_tree(problem))
        .share(|_| DECISIVE),
    RosterRow::new("flow bound", Kinds::PLAIN, |problem, _, _| boxed(FlowBound::new(problem)))
        .when(|problem| has_cycle(problem) && problem.durations.iter().any(|&duration| duration > 2))
        .share(|_| DECISIVE),
    RosterRow::new("matching", Kinds::PLAIN, |problem, _, _| boxed(Matching::new(problem)))
        .when(|problem| has_cycle(problem) && problem.durations.iter().all(|&duration| duration <= 2))
        .share(|_| DECISIVE),
];

pub(super) const ROWS: &[RosterRow] = &[
    RosterRow::new("search over sets of jobs", SubsetSearch::HONOURS, |problem, _, _| {
        boxed(SubsetSearch::new(problem))
    })
    .when(|problem| SubsetSearch::applies_to(problem) && !is_packing(problem))
    .share(subset_share),
    RosterRow::new("exchange search", PACKING, |problem, rng, _| boxed(ExchangeSearch::new(problem, rng)))
        .when(is_packing),
    RosterRow::new("bin completion", PACKING, |problem, _, _| boxed(Completion::new(problem)))
        .when(is_packing)
        .share(|_| 0.5),
    RosterRow::new("packing bound", PACKING, |problem, rng, _| boxed(GilmoreGomory::new(problem, rng)))
        .when(is_packing)
        .share(|_| 2.0)
        .after(|_| 2 * FIRST_TURNS),
    RosterRow::new("proof over machine loads", LOADS, |problem, _, run| {
        boxed(run.ledger().map(|_| PackingProof::new(problem))?)
    })
    .when(|problem| {
        problem.has(Kind::MachineCount)
            && problem.len() <= if is_packing(problem) { PackingProof::MOST_JOBS } else { FEW_JOBS }
    })
    .share(|_| 2.0)
    .after(|_| FIRST_TURNS),
    FORESTS.when(Problem::is_pairing),
    FORESTS
        .named("further forest search")
        .when(|problem| problem.is_pairing() && problem.len() <= ForestSearch::CACHED_JOBS)
        .share(|_| SPARE)
        .after(|_| NOT_EASY)
        .per_worker_beyond(1),
    RosterRow::new("search over edges", Kinds::PLAIN, |problem, _, _| boxed(EdgeSearch::new(problem)?))
        .when(Problem::is_pairing)
        .after(|_| FIRST_TURNS),
];

fn has_cycle(problem: &Problem) -> bool {
    problem.is_pairing() && !is_tree(problem)
}

/// The more jobs have a rule, the more orders the search over sets must try, and the less the loads tell.
fn subset_share(problem: &Problem) -> f64 {
    let has_few_rules = problem.agreements.is_none() && problem.size() <= 3 * problem.len();
    match (problem.len() <= QUICK_JOBS, has_few_rules) {
        (true, true) => 4.0,
        (true, false) | (false, true) => 0.5,
        (false, false) => 0.1,
    }
}
