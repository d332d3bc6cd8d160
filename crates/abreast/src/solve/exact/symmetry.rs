//! Orders that some shortest schedule obeys, so that an exact search need not try their mirror images.

use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::problem::Problem;

/// Interchangeable jobs start in the order of their numbers. Without releases and order, time can run either way,
/// so the order of one other conflicting pair is free to fix. Each order is a job, a gap, and a job that starts at least
/// that much later.
pub(super) fn free_orders(problem: &Problem) -> Vec<(usize, Ticks, usize)> {
    let mut orders = Vec::new();
    let matrix = problem.conflict_matrix();
    let mut has_twin = vec![false; problem.len()];
    for is_closed in [false, true] {
        let mut last_like = hashbrown::HashMap::new();
        for job in (0..problem.len()).filter(|&job| problem.durations[job] > 0) {
            let mut row = matrix.row(job).to_vec();
            row[job / 64] |= u64::from(is_closed) << (job % 64);
            let lists = [&problem.after, &problem.followers, &problem.allowed].map(|lists| lists.of(job));
            if let Some(twin) = last_like.insert((row, problem.durations[job], problem.release(job), lists), job) {
                let gap = if is_closed { problem.durations[job] } else { 0 };
                orders.push((twin, gap, job));
                (has_twin[twin], has_twin[job]) = (true, true);
            }
        }
    }
    let weight = |job: usize| problem.durations[job] as f64 * bits::count(matrix.row(job)) as f64;
    let heaviest = |jobs: &[u64]| {
        bits::members(jobs).filter(|&job| !has_twin[job]).max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
    };
    if let Some(first) = heaviest(&bits::full(problem.len())).filter(|_| problem.is_timeless())
        && let Some(second) = heaviest(matrix.row(first))
    {
        orders.push((first, problem.durations[first], second));
    }
    orders
}
