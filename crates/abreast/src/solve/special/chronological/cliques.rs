//! Cliques that cover the jobs, by maximum cardinality search (Tarjan and Yannakakis 1984), in O(n²) plus their sizes
//! times n/64. If the conflict graph is chordal, as that of buffers with lifetimes is, they are all its maximal cliques.

use crate::solve::bits;
use crate::solve::bits::Matrix;
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

/// Each job in turn with its conflicts among those before it. The next is always one that has the most of those.
fn visits(conflicts: &Matrix) -> impl Iterator<Item = (usize, Vec<u64>)> + '_ {
    let (mut unseen, mut counts) = (bits::full(conflicts.len()), vec![0; conflicts.len()]);
    std::iter::from_fn(move || {
        let job = bits::members(&unseen).max_by_key(|&job| counts[job])?;
        bits::remove(&mut unseen, job);
        bits::members(conflicts.row(job)).for_each(|other| counts[other] += 1);
        let mut earlier = conflicts.row(job).to_vec();
        bits::subtract(&mut earlier, &unseen);
        Some((job, earlier))
    })
}

/// Whether every cycle of four or more conflicts has a chord.
pub(crate) fn is_chordal(problem: &Problem) -> bool {
    let conflicts = problem.conflict_matrix();
    visits(conflicts).all(|(_, earlier)| {
        let count = bits::count(&earlier);
        bits::members(&earlier).all(|other| bits::common(conflicts.row(other), &earlier) + 1 == count)
    })
}

/// A maximal clique around each job, and around each lock, with no repeats.
pub(super) fn cover(problem: &Problem) -> Vec<Vec<u64>> {
    let (conflicts, holders) = (problem.conflict_matrix(), problem.locks.inverted(problem.lock_count));
    let mut longest_first = Vec::from_iter(0..problem.len());
    longest_first.order_by_number(|&job| -problem.durations[job]);
    let grown = |seed: Vec<usize>| {
        let (mut clique, mut open) = (vec![0; conflicts.words()], bits::full(problem.len()));
        for &job in seed.iter().chain(&longest_first) {
            if bits::has(&open, job) {
                bits::insert(&mut clique, job);
                bits::intersect(&mut open, conflicts.row(job));
            }
        }
        clique
    };
    let around_jobs =
        visits(conflicts).map(|(job, earlier)| [job].into_iter().chain(bits::members(&earlier)).collect());
    let locks = (0..problem.lock_count).map(|lock| holders.of(lock).iter().map(|&job| job as usize).collect());
    let mut cliques: Vec<Vec<u64>> = around_jobs.chain(locks).map(grown).collect();
    cliques.order();
    cliques.dedup();
    cliques
}
