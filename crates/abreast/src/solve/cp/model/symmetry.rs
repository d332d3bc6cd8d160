//! Standard symmetry breaking: orders that some shortest schedule obeys, so that the engine need not try their images.
//! Interchangeable jobs are found by hashing each job's rules, in O(n²) bits.

use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::problem::Problem;

/// `second` starts at least `gap` later than `first`.
pub(super) struct FreeOrder {
    pub first: usize,
    pub gap: Ticks,
    pub second: usize,
    /// Whether it rests on time running either way, and not on the two being interchangeable.
    pub is_mirror: bool,
}

/// Interchangeable jobs start in the order of their numbers. Where no rule names a time or an order, time can run
/// either way, so the order of one other conflicting pair is free to fix.
pub(super) fn free_orders(problem: &Problem, disjoint: &Matrix) -> Vec<FreeOrder> {
    let mut orders = Vec::new();
    let mut has_twin = vec![false; problem.len()];
    for is_closed in [false, true] {
        let mut last_like = hashbrown::HashMap::new();
        for job in (0..problem.len()).filter(|&job| problem.durations[job] > 0) {
            let mut row = disjoint.row(job).to_vec();
            row[job / 64] |= u64::from(is_closed) << (job % 64);
            let numbers = (problem.durations[job], problem.release(job), problem.deadline(job), problem.slots(job));
            let lists: [Vec<_>; 3] = [
                problem.predecessors(job).collect(),
                problem.successors(job).collect(),
                problem.demands(job).collect(),
            ];
            if let Some(twin) = last_like.insert((row, numbers, lists, problem.allowed.of(job)), job) {
                let gap = if is_closed { problem.durations[job] } else { 0 };
                orders.push(FreeOrder { first: twin, gap, second: job, is_mirror: false });
                (has_twin[twin], has_twin[job]) = (true, true);
            }
        }
    }
    let weight = |job: usize| problem.durations[job] as f64 * bits::count(disjoint.row(job)) as f64;
    let heaviest = |jobs: &[u64]| {
        bits::members(jobs).filter(|&job| !has_twin[job]).max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
    };
    if let Some(first) = heaviest(&bits::full(problem.len())).filter(|_| problem.is_timeless())
        && let Some(second) = heaviest(disjoint.row(first))
    {
        orders.push(FreeOrder { first, gap: problem.durations[first], second, is_mirror: true });
    }
    orders
}
