//! Splits a problem into parts that can be solved apart, and puts their results together.

mod aside;
mod child;
mod parallel;
mod relaxation;
mod relaxed;
mod series;

use std::sync::Arc;

pub(crate) use relaxation::NAMES as RELAXATIONS;

use super::roster;
use super::run::Run;
use super::subsolver::Subsolver;
use crate::solve::problem::pairs::{agreement_graph, is_triangle_free};
use crate::solve::problem::{Kind, Kinds, MATRIX_JOBS, Problem, Schedule};

/// Parts of parts are split again, down to this depth.
const DEPTH: usize = 6;

/// The most jobs whose conflicts and locks are searched for a sparse agreement graph, unless the input is as large.
const STREAMED_JOBS: usize = 30_000;

/// The most agreements that are listed so that the two-machine methods can work on conflicts and locks.
const LISTED_AGREEMENTS: usize = 300_000;

/// Splits `problem` as far as it goes, and finds the first schedule. One that has a `first` is only split by setting
/// jobs aside.
pub(crate) fn plan(problem: Arc<Problem>, first: Option<Schedule>, run: &mut Run) -> Box<dyn Subsolver> {
    let plan_rest = |problem: Arc<Problem>, first: Option<Schedule>, run: &mut Run| match first {
        Some(first) => {
            relaxed::plan(Arc::clone(&problem), roster::portfolio_from(problem, first, run), splitter(0), run)
        }
        None => plan_at(problem, run, 0),
    };
    // A plain problem with no machine limit falls into components, and that sets the same jobs aside.
    let may_have_spare = problem.agreements.is_none() && (!problem.is_plain() || problem.has(Kind::MachineCount));
    match may_have_spare.then(|| aside::SetAside::new(&problem, first.as_ref(), plan_rest, run)).flatten() {
        Some(split) => Box::new(split),
        None => plan_rest(problem, first, run),
    }
}

/// A problem that does not fall apart, with its relaxations.
fn undivided(problem: Arc<Problem>, run: &mut Run, depth: usize) -> Box<dyn Subsolver> {
    let whole = roster::portfolio(Arc::clone(&problem), run);
    relaxed::plan(problem, whole, splitter(depth), run)
}

fn splitter(depth: usize) -> Box<child::Splitter> {
    Box::new(move |part, run| plan_at(part, run, depth + 1))
}

fn plan_at(problem: Arc<Problem>, run: &mut Run, depth: usize) -> Box<dyn Subsolver> {
    let jobs = problem.len();
    if depth > DEPTH || problem.machines < 2 {
        return Box::new(roster::portfolio(problem, run));
    }
    if !problem.is_plain() || !problem.has_pair_rules() {
        return undivided(problem, run, depth);
    }
    if let Some(graph) = &problem.agreements {
        if graph.total() == jobs * (jobs - 1) {
            return undivided(Arc::new(problem.relaxed_to(Kinds::of(&[Kind::MachineCount]))), run, depth);
        }
        return series::of_agreements(&problem, graph, run);
    }
    let split = splitter(depth);
    if let Some(part) = series::of_conflicts(&problem, &*split, run).or_else(|| parallel::plan(&problem, &*split, run))
    {
        return part;
    }
    if jobs <= STREAMED_JOBS || problem.size() >= jobs * jobs / 64 {
        let most = if problem.machines == 2 { LISTED_AGREEMENTS.max(8 * jobs) } else { 32 * jobs };
        let has_triangle = jobs <= MATRIX_JOBS && problem.machines > 2 && has_agreeing_triple(&problem);
        if let Some(graph) = (!has_triangle).then(|| agreement_graph(&problem, most)).flatten()
            && (problem.machines == 2 || jobs > MATRIX_JOBS || is_triangle_free(&graph, jobs))
        {
            return series::of_agreements(&problem, &graph, run);
        }
    }
    undivided(problem, run, depth)
}

/// A quick look for three jobs that may run at once. It may miss them.
fn has_agreeing_triple(problem: &Problem) -> bool {
    let matrix = problem.conflict_matrix();
    let partners: Vec<usize> = (1..problem.len()).filter(|&job| !matrix.has(0, job)).take(64).collect();
    partners.iter().any(|&a| partners.iter().any(|&b| a < b && !matrix.has(a, b)))
}
