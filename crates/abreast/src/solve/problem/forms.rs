//! Puts each rule that keeps jobs apart in the form that suits it, whatever form it came in.
//!
//! A few large cliques are best as locks, a few exceptions as conflicts, and a capacity that only keeps pairs apart as a
//! lock. Methods then treat the same graph in the same way.

use std::sync::Arc;

use super::pairs::conflict_graph;
use super::{MATRIX_JOBS, Problem};
use crate::lists::Lists;
use crate::solve::bits;
use crate::solve::bits::Matrix;
use crate::sorting::Sorting;

/// With more locks per job, on average, a graph has no structure that locks would show.
const LOCKS_PER_JOB: usize = 8;

/// Locks must take this many times fewer entries than the same pairs would.
const SAVING: usize = 3;

/// A smaller clique is left as pairs.
const SMALLEST_LOCK: usize = 4;

/// Locks must cover all but one in this many conflicts.
const UNCOVERED: usize = 10;

/// The `(job, is exclusive)` of a lock that allows just what a capacity allows its `(job, demand)`, if there is one.
pub(super) fn as_lock(capacity: i64, users: &[(u32, i64)]) -> Option<Vec<(u32, bool)>> {
    let mut users = users.to_vec();
    users.order_by_number(|user| -user.1);
    // Sharers fit all together, and there are as many of them as can be.
    let mut room = capacity;
    let sharers = users
        .iter()
        .rev()
        .take_while(|user| {
            room -= user.1;
            room >= 0
        })
        .count();
    let owners = users.len() - sharers;
    let is_exact = users[owners.checked_sub(1)?].1 + users.last()?.1 > capacity;
    is_exact.then(|| users.iter().enumerate().map(|(at, user)| (user.0, at < owners || sharers == 1)).collect())
}

/// Changes the form of the pair rules, but not their meaning.
pub(super) fn settle(problem: &mut Problem) {
    if let Some(graph) = &problem.agreements {
        let timed = problem.durations.iter().filter(|&&duration| duration > 0).count();
        let (pairs, listed) = (timed * timed.saturating_sub(1), graph.total());
        // The methods for two machines work on agreements, however many there are.
        if 3 * listed <= 2 * pairs || (problem.machines == 2 && problem.is_plain()) {
            return;
        }
        (problem.conflicts, problem.agreements) = (Arc::new(conflict_graph(problem)), None);
    }
    if problem.lock_count > 0 {
        list_small_locks(problem);
    }
    if problem.len() <= MATRIX_JOBS && problem.conflicts.total() >= (SMALLEST_LOCK - 1) * problem.len() / 2 {
        lock_cliques(problem);
    }
}

/// Turns the locks into conflicts, if they save little.
fn list_small_locks(problem: &mut Problem) {
    let entries = problem.locks.total() + problem.shared_locks.total();
    let mut counts = vec![(0, 0); problem.lock_count];
    problem.locks.pairs().for_each(|(_, lock)| counts[lock as usize].0 += 1);
    problem.shared_locks.pairs().for_each(|(_, lock)| counts[lock as usize].1 += 1);
    let listed: usize =
        counts.iter().map(|&(owners, sharers): &(usize, usize)| owners * (owners + 2 * sharers - 1)).sum();
    if listed >= SAVING * entries {
        return;
    }
    let (owners, sharers) = (problem.locks.inverted(counts.len()), problem.shared_locks.inverted(counts.len()));
    let mut edges: Vec<(u32, u32)> = problem.conflicts.pairs().filter(|(a, b)| a < b).collect();
    for (job, lock) in problem.locks.pairs() {
        let rivals = owners.of(lock as usize).iter().filter(|&&other| other < job).chain(sharers.of(lock as usize));
        edges.extend(rivals.map(|&other| (job, other)));
    }
    problem.conflicts = Arc::new(Lists::from_edges(problem.len(), &edges));
    problem.set_locks(Vec::new());
}

/// Turns the conflicts into locks, if a few cliques cover nearly all of them.
fn lock_cliques(problem: &mut Problem) {
    let Some(Cover { cliques, left }) = cover(&problem.conflicts, problem.len()) else { return };
    let mut held: Vec<_> = problem.locks.pairs().map(|(job, lock)| (job, lock, true)).collect();
    held.extend(problem.shared_locks.pairs().map(|(job, lock)| (job, lock, false)));
    for (clique, lock) in cliques.iter().zip(problem.lock_count as u32..) {
        held.extend(clique.iter().map(|&job| (job as u32, lock, true)));
    }
    problem.conflicts = Arc::new(Lists::from_edges(problem.len(), &left));
    problem.set_locks(held);
}

/// Cliques of a graph, and the other edges.
struct Cover {
    cliques: Vec<Vec<usize>>,
    left: Vec<(u32, u32)>,
}

/// It soon gives up on a graph that a few cliques do not cover.
///
/// An edge between two nodes of low degree is likely to lie in one clique only, which their common neighbours give away.
fn cover(graph: &Lists, nodes: usize) -> Option<Cover> {
    let mut matrix = Matrix::new(nodes);
    (0..nodes).for_each(|a| graph.of(a).iter().for_each(|&b| bits::insert(matrix.row_mut(a), b as usize)));
    let degree = |node: &usize| graph.of(*node).len();
    let mut order: Vec<usize> = (0..nodes).collect();
    order.order_by_number(|node| degree(node) as i64);
    let most = (LOCKS_PER_JOB * nodes).min(graph.total() / SAVING);
    let (mut open, mut cliques, mut left) = (matrix.clone(), Vec::new(), Vec::new());
    let (mut entries, mut covered) = (0, 0);
    for a in order {
        while let Some(b) = bits::members(open.row(a)).min_by_key(degree) {
            let mut clique = grow(&matrix, a, b);
            if clique.len() < SMALLEST_LOCK {
                clique.truncate(2);
                left.push((a as u32, b as u32));
            }
            let mut set = vec![0; matrix.words()];
            clique.iter().for_each(|&node| bits::insert(&mut set, node));
            for &node in &clique {
                covered += bits::common(open.row(node), &set);
                bits::subtract(open.row_mut(node), &set);
            }
            if clique.len() >= SMALLEST_LOCK {
                entries += clique.len();
                cliques.push(clique);
            }
            // Later cliques overlap more, so one that is far behind the pace will not catch up.
            let is_behind = entries > nodes && 2 * covered * most < entries * graph.total();
            if entries > most || is_behind || 2 * UNCOVERED * left.len() > graph.total() {
                return None;
            }
        }
    }
    Some(Cover { cliques, left })
}

/// A maximal clique that begins with `a` and `b`.
fn grow(matrix: &Matrix, a: usize, b: usize) -> Vec<usize> {
    let (mut clique, mut common) = (vec![a, b], matrix.row(a).to_vec());
    bits::intersect(&mut common, matrix.row(b));
    let mut candidates: Vec<_> = bits::members(&common).collect();
    candidates.order_by_number(|&node| -(bits::common(matrix.row(node), &common) as i64));
    for node in candidates {
        if bits::has(&common, node) {
            bits::intersect(&mut common, matrix.row(node));
            clique.push(node);
        }
    }
    clique
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::{for_seeds, random_edges};

    fn listed(count: usize, edges: &[(u32, u32)]) -> Problem {
        let conflicts = Arc::new(Lists::from_edges(count, edges));
        Problem { durations: vec![1; count], machines: count, conflicts, ..Problem::default() }
    }

    #[test]
    fn a_capacity_becomes_a_lock_just_when_the_lock_allows_the_same_sets() {
        for_seeds(2000, |rng, seed| {
            let capacity = rng.i64(1..10);
            let users: Vec<_> = (0..rng.u32(2..6)).map(|job| (job, rng.i64(1..=capacity))).collect();
            let fits = |set: u32| {
                users.iter().filter(|user| set >> user.0 & 1 == 1).map(|user| user.1).sum::<i64>() <= capacity
            };
            let sets = || 0..1u32 << users.len();
            let is_same = |owners: u32| sets().all(|set| fits(set) == (set.count_ones() < 2 || set & owners == 0));
            match as_lock(capacity, &users) {
                Some(held) => {
                    assert!(is_same(held.iter().map(|&(job, owns)| u32::from(owns) << job).sum()), "seed {seed}")
                }
                None => assert!(!sets().skip(1).any(is_same), "seed {seed}"),
            }
        });
    }

    #[test]
    fn settling_keeps_the_graph() {
        for_seeds(200, |rng, seed| {
            let (count, density) = (rng.usize(2..40), rng.f64().powi(4));
            let mut problem = listed(count, &random_edges(rng, count, density));
            let (locks, share) = (rng.u32(..12), rng.f64() / 2.0);
            let held = (0..locks).flat_map(|lock| (0..count as u32).map(move |job| (job, lock)));
            problem.set_locks(
                held.filter_map(|(job, lock)| Some((job, lock, rng.u8(..4) > 0)).filter(|_| rng.f64() < share))
                    .collect(),
            );
            let graph = conflict_graph(&problem);
            let mut as_pairs = Problem { conflicts: Arc::new(graph.clone()), ..listed(count, &[]) };
            for problem in [&mut problem, &mut as_pairs] {
                settle(problem);
                assert_eq!(conflict_graph(problem), graph, "seed {seed}");
            }
        });
    }

    #[test]
    fn an_open_shop_ends_as_locks_and_a_random_graph_as_pairs_in_either_form() {
        let rng = &mut fastrand::Rng::with_seed(0);
        let mut shop = random_edges(rng, 49, 1.0);
        shop.retain(|(a, b)| a / 7 == b / 7 || a % 7 == b % 7);
        for (count, edges, locks) in [(49, shop, 14), (80, random_edges(rng, 80, 0.3), 0)] {
            let mut locked = listed(count, &[]);
            locked.set_locks(
                edges.iter().zip(0..).flat_map(|(&(a, b), lock)| [(a, lock, true), (b, lock, true)]).collect(),
            );
            for mut problem in [listed(count, &edges), locked] {
                settle(&mut problem);
                assert_eq!((problem.lock_count, problem.conflicts.is_empty()), (locks, locks > 0));
            }
        }
    }
}
