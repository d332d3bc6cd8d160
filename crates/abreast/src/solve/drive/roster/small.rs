//! The search for a few jobs.

use super::family::is_packing;
use super::row::{RosterRow, boxed};
use crate::solve::problem::Problem;
use crate::solve::special::small::SubsetSearch;

/// Up to this many jobs it takes milliseconds if the load sets the lower bound.
const FEW_JOBS: usize = 16;

pub(super) const ROWS: &[RosterRow] =
    &[RosterRow::new("search over sets of jobs", SubsetSearch::HONOURS, |problem, _| {
        boxed(SubsetSearch::new(problem))
    })
    .when(|problem| SubsetSearch::applies_to(problem) && !is_packing(problem))
    .share_by(share)];

/// The more jobs have a rule, the more orders it must try, and the less the loads tell.
fn share(problem: &Problem) -> f64 {
    let has_few_rules = problem.agreements.is_none() && problem.size() <= 3 * problem.len();
    match (problem.len() <= FEW_JOBS, has_few_rules) {
        (true, true) => 4.0,
        (true, false) | (false, true) => 0.5,
        (false, false) => 0.1,
    }
}
