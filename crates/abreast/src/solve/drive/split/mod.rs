//! Splits a problem into parts that can be solved apart, and puts their results together.

mod ladder;
mod parallel;
mod relaxation;
mod series;

use std::sync::Arc;

pub(crate) use relaxation::NAMES as RELAXATIONS;

use super::roster;
use super::run::Run;
use super::subsolver::{Bounds, Subsolver};
use crate::solve::place::JobList;
use crate::solve::problem::origin::Origin;
use crate::solve::problem::pairs::{agreement_graph, is_triangle_free};
use crate::solve::problem::{Kind, Kinds, MATRIX_JOBS, Problem, Schedule};

/// Parts of parts are split again, down to this depth.
const DEPTH: usize = 6;

/// The most jobs whose conflicts and locks are searched for a sparse agreement graph, unless the input is as large.
const STREAMED_JOBS: usize = 30_000;

/// The most agreements that are listed so that the two-machine methods can work on conflicts and locks.
const LISTED_AGREEMENTS: usize = 300_000;

/// A part, with its place in a larger problem. Its results are in that problem's ticks.
struct Child {
    part: Box<dyn Subsolver>,
    origin: Origin,
    /// The work that it has had.
    spent: u64,
    is_exhausted: bool,
}

impl Child {
    fn new(mut problem: Problem, jobs: Vec<u32>, plan: impl FnOnce(Arc<Problem>) -> Box<dyn Subsolver>) -> Self {
        let origin = Origin { unit: problem.divide_by_gcd(), jobs: Some(jobs) };
        Self { part: plan(Arc::new(problem)), origin, spent: 0, is_exhausted: false }
    }

    fn bounds(&self) -> Bounds {
        let Bounds { makespan, lower_bound } = self.part.bounds();
        Bounds { makespan: makespan * self.origin.unit, lower_bound: lower_bound * self.origin.unit }
    }

    fn is_open(&self) -> bool {
        !self.is_exhausted && !self.bounds().is_closed()
    }

    fn step(&mut self, run: &mut Run) {
        let before = run.spent();
        self.is_exhausted = !self.part.step(run);
        self.spent += run.spent() - before;
    }
}

/// Offers each child that is not closed its share of `hint`.
fn offer_all(children: &mut [Child], hint: &JobList) {
    let mut rank = vec![0; hint.order.len()];
    hint.order.iter().enumerate().for_each(|(at, &job)| rank[job as usize] = at);
    for child in children.iter_mut().filter(|child| !child.bounds().is_closed()) {
        let mut order: Vec<u32> = (0..child.origin.jobs.as_ref().map_or(0, Vec::len) as u32).collect();
        order.sort_by_cached_key(|&at| rank[child.origin.job(at as usize)]);
        let machines = (0..order.len()).map_while(|at| hint.machines.get(child.origin.job(at))).copied().collect();
        child.part.offer(&JobList::new(order, machines));
    }
}

/// Splits `problem` as far as it goes, and finds the first schedule.
pub(crate) fn plan(problem: Arc<Problem>, run: &mut Run) -> Box<dyn Subsolver> {
    plan_at(problem, run, 0)
}

/// The same for a problem that cannot be split, from a given first schedule.
pub(crate) fn plan_from(problem: Arc<Problem>, schedule: Schedule, run: &mut Run) -> Box<dyn Subsolver> {
    let whole = roster::portfolio_from(Arc::clone(&problem), schedule, run);
    ladder::plan(problem, whole, planner(0), run)
}

/// A problem that does not fall apart, with its relaxations.
fn undivided(problem: Arc<Problem>, run: &mut Run, depth: usize) -> Box<dyn Subsolver> {
    let whole = roster::portfolio(Arc::clone(&problem), run);
    ladder::plan(problem, whole, planner(depth), run)
}

fn planner(depth: usize) -> ladder::Planner {
    Box::new(move |relaxation, run| plan_at(relaxation, run, depth + 1))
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
    if let Some(part) = series::of_conflicts(&problem, run, depth).or_else(|| parallel::plan(&problem, run, depth)) {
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
