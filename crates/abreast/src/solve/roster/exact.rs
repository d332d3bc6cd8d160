//! The exact searches.

use super::family::{is_colouring, is_general};
use super::row::{Row, boxed};
use crate::solve::exact::{Aim, Colouring, HONOURS, Overlaps, Raise, Saturation, Whole, Windows, setup_cost};
use crate::solve::problem::{Kinds, Problem};

pub(super) const ROWS: &[Row] = &[
    Row::new("exact search", Kinds::PLAIN, |problem, _| boxed(Colouring::new(problem)))
        .when(is_colouring)
        .share_by(colouring_share)
        .after(100_000),
    Row::new("exact search", Kinds::PLAIN, |problem, _| boxed(Saturation::new(problem, Aim::Shorten)?))
        .when(is_colouring)
        .share_by(|problem| (70.0 / problem.len() as f64).powi(2).clamp(0.1, 4.0)),
    Row::new("exact search", Kinds::PLAIN, |problem, _| boxed(Saturation::new(problem, Aim::Raise)?))
        .when(is_colouring)
        .share(0.2)
        .after(5_000_000),
    Row::new("exact search", HONOURS, |problem, _| boxed(Whole::new(problem)))
        .when(|problem| is_general(problem) && setup_cost(problem).is_some())
        .share_by(engine_share)
        .after_by(|problem| 200_000 + setup_cost(problem).unwrap_or(0) / 2),
    Row::new("exact search", HONOURS, |problem, _| boxed(Raise::new(problem)))
        .when(|problem| is_general(problem) && setup_cost(problem).is_some())
        .share(0.3)
        .after_by(|problem| 5_000_000 + 4 * setup_cost(problem).unwrap_or(0)),
    Row::new("search over overlaps", Kinds::PLAIN, |problem, run| boxed(Overlaps::new(problem, run.rng())?))
        .when(is_general)
        .share(5.0)
        .after(1_000_000),
    Row::new("exact search on windows", Kinds::BASIC, |problem, run| boxed(Windows::new(problem, run.rng())))
        .when(|problem| is_general(problem) && problem.len() > Windows::FEWEST_JOBS)
        .share(0.3)
        .after(20_000_000),
];

/// Clause learning is at its best on few conflicts per job.
fn colouring_share(problem: &Problem) -> f64 {
    let jobs = problem.len() as f64;
    let degree = if problem.agreements.is_some() { jobs } else { problem.size() as f64 / jobs };
    (20.0 / degree).clamp(0.3, 5.0)
}

/// The engine is at its best on few jobs, and without a machine count or the cliques of locks to reason about.
fn engine_share(problem: &Problem) -> f64 {
    let jobs = problem.len();
    let few = if problem.machines >= jobs && problem.lock_count == 0 { 150.0 } else { 100.0 };
    (few / jobs as f64).powi(3).clamp(0.1, 5.0) * if problem.machines < jobs && jobs > 40 { 0.3 } else { 1.0 }
}
