//! The searches for bounds that have a certificate.

use super::family::{is_colouring, is_general};
use super::row::{RosterRow, boxed};
use crate::solve::problem::{Kinds, Problem};
use crate::solve::special::bound::{HeaviestClique, Shaving, Weighting};

pub(super) const ROWS: &[RosterRow] = &[
    RosterRow::new("window bound", Kinds::PROJECT, |problem, _, _| boxed(Shaving::new(problem))).when(is_timed),
    RosterRow::new("window bound on a grid", Kinds::PROJECT, |problem, _, _| boxed(Shaving::on_grid(problem)?))
        .when(is_timed)
        .after(|_| 200_000),
    RosterRow::new("clique search", Kinds::PROJECT, |problem, _, _| boxed(HeaviestClique::new(problem)))
        .when(has_cliques)
        .share(|_| 0.3),
    RosterRow::new("weighting bound", Kinds::PROJECT, |problem, rng, _| boxed(Weighting::new(problem, rng)))
        .when(has_cliques)
        .share(weighting_share)
        .after(|_| 100_000),
];

fn is_timed(problem: &Problem) -> bool {
    !problem.is_timeless()
}

fn has_cliques(problem: &Problem) -> bool {
    problem.has_pair_rules() && (is_general(problem) || is_colouring(problem))
}

/// The program is soon solved on few jobs, and is most often decisive for a colouring.
fn weighting_share(problem: &Problem) -> f64 {
    let (even_jobs, most) = if is_colouring(problem) { (200.0, 4.0) } else { (80.0, 1.0) };
    (even_jobs / problem.len() as f64).clamp(0.3, most)
}
