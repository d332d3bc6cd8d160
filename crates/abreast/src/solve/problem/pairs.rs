//! From one form of the pair rules to another, where that is affordable.

use super::Problem;
use crate::lists::Lists;
use crate::solve::bits;
use crate::solve::bits::Matrix;

impl Problem {
    /// Which pairs conflict. Only for up to [`MATRIX_JOBS`](super::MATRIX_JOBS) jobs.
    pub(crate) fn conflict_matrix(&self) -> &Matrix {
        self.matrix.0.get_or_init(|| {
            let (rows, mut matrix) = (ConflictRows::new(self), Matrix::new(self.len()));
            (0..self.len()).for_each(|job| rows.fill(job, matrix.row_mut(job)));
            matrix
        })
    }
}

/// Gives the conflicts of one job at a time, as bits, without expanding locks into pairs.
pub(crate) struct ConflictRows<'a> {
    problem: &'a Problem,
    /// The jobs that take time.
    timed: Vec<u64>,
    exclusive: Holders,
    shared: Holders,
}

/// The holders of each lock. A lock with many also has them as bits.
struct Holders {
    lists: Lists,
    sets: Vec<Vec<u64>>,
}

impl Holders {
    fn new(problem: &Problem, held: &Lists) -> Self {
        let (lists, words) = (held.inverted(problem.lock_count), problem.len().div_ceil(64));
        let as_bits = |lock: usize| {
            let mut set = Vec::new();
            if lists.of(lock).len() > words {
                set.resize(words, 0);
                lists.of(lock).iter().for_each(|&job| bits::insert(&mut set, job as usize));
            }
            set
        };
        Self { sets: (0..problem.lock_count).map(as_bits).collect(), lists }
    }

    fn add_to(&self, row: &mut [u64], lock: usize) {
        match &self.sets[lock][..] {
            [] => self.lists.of(lock).iter().for_each(|&job| bits::insert(row, job as usize)),
            set => bits::unite(row, set),
        }
    }
}

impl<'a> ConflictRows<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let mut timed = bits::full(problem.len());
        (0..problem.len()).filter(|&job| problem.durations[job] == 0).for_each(|job| bits::remove(&mut timed, job));
        let (exclusive, shared) = (Holders::new(problem, &problem.locks), Holders::new(problem, &problem.shared_locks));
        Self { problem, timed, exclusive, shared }
    }

    pub(crate) fn fill(&self, job: usize, row: &mut [u64]) {
        let problem = self.problem;
        row.fill(0);
        if let Some(agreements) = problem.agreements.as_ref().filter(|_| problem.durations[job] > 0) {
            row.copy_from_slice(&self.timed);
            agreements.of(job).iter().for_each(|&other| bits::remove(row, other as usize));
        }
        problem.conflicts.of(job).iter().for_each(|&other| bits::insert(row, other as usize));
        problem.held(job).for_each(|lock| self.exclusive.add_to(row, lock));
        problem.locks.of(job).iter().for_each(|&lock| self.shared.add_to(row, lock as usize));
        bits::remove(row, job);
    }
}

/// The agreement graph of a timeless problem, unless it has more than `most` edges.
pub(crate) fn agreement_graph(problem: &Problem, most: usize) -> Option<Lists> {
    let (rows, all) = (ConflictRows::new(problem), bits::full(problem.len()));
    let (mut graph, mut row) = (Lists::default(), all.clone());
    for job in 0..problem.len() {
        rows.fill(job, &mut row);
        bits::insert(&mut row, job);
        row.iter_mut().zip(&all).for_each(|(word, all)| *word ^= all);
        graph.push(bits::members(&row).map(|other| other as u32));
        if graph.total() > 2 * most {
            return None;
        }
    }
    Some(graph)
}

/// The conflict graph of a problem whose agreements are dense.
pub(crate) fn conflict_graph(problem: &Problem) -> Lists {
    let (rows, mut row) = (ConflictRows::new(problem), bits::full(problem.len()));
    let mut graph = Lists::default();
    for job in 0..problem.len() {
        rows.fill(job, &mut row);
        graph.push(bits::members(&row).map(|other| other as u32));
    }
    graph
}

/// The listed agreements that no conflict or lock of `problem` overrules, among jobs that take time.
pub(crate) fn surviving_agreements(problem: &Problem, agreements: &Lists) -> Lists {
    let excludes = |a: usize, b: usize| problem.held(a).any(|lock| problem.locks.contains(b, lock));
    let agree = |&(a, b): &(u32, u32)| {
        let (a, b) = (a as usize, b as usize);
        problem.durations[a].min(problem.durations[b]) > 0
            && !(problem.conflicts.contains(a, b) || excludes(a, b) || excludes(b, a))
    };
    Lists::from_pairs(problem.len(), agreements.pairs().filter(agree))
}

/// Each node's side, if the graph is bipartite.
pub(crate) fn two_colouring(graph: &Lists, nodes: usize) -> Option<Vec<bool>> {
    let (mut sides, mut open): (Vec<Option<bool>>, Vec<usize>) = (vec![None; nodes], Vec::new());
    for root in 0..nodes {
        if sides[root].is_none() {
            sides[root] = Some(true);
            open.push(root);
        }
        while let Some(node) = open.pop() {
            let opposite = sides[node].map(|side| !side);
            for other in graph.of(node).iter().map(|&other| other as usize) {
                if sides[other].is_none() {
                    sides[other] = opposite;
                    open.push(other);
                } else if sides[other] != opposite {
                    return None;
                }
            }
        }
    }
    sides.into_iter().collect()
}

/// Whether the graph surely has no triangle. It gives up on a dense graph that is not bipartite.
pub(crate) fn is_triangle_free(graph: &Lists, nodes: usize) -> bool {
    if two_colouring(graph, nodes).is_some() {
        return true;
    }
    let mut effort = 64 * graph.total();
    let mut marked = vec![u32::MAX; nodes];
    let rank = |node: u32| (graph.of(node as usize).len(), node);
    for node in 0..nodes as u32 {
        let around = graph.of(node as usize);
        around.iter().for_each(|&other| marked[other as usize] = node);
        for &other in around.iter().filter(|&&other| rank(other) < rank(node)) {
            let beyond = graph.of(other as usize);
            effort = effort.saturating_sub(beyond.len());
            if effort == 0 || beyond.iter().any(|&third| marked[third as usize] == node) {
                return false;
            }
        }
    }
    true
}
