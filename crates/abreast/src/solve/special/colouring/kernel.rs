//! The part of a colouring problem that an exact search must decide. The other jobs can always be added afterwards. The
//! two standard reductions drop jobs of low degree and dominated jobs, in O(n³/64) per round at worst.

use std::cmp::Reverse;

use crate::model::{Certificate, Ticks};
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::Incumbent;
use crate::solve::problem::{Problem, Schedule};

// The work that is charged for trying to leave a job out.
const WORK_PER_JOB: usize = 60;
const WORK_PER_WORD: usize = 10;

pub(super) struct Kernel {
    /// The jobs to decide. The first `clique` of them all conflict.
    pub order: Vec<usize>,
    pub clique: usize,
    left_out: Vec<(usize, Option<usize>)>,
}

impl Kernel {
    /// All jobs fit into `colours` colours if and only if those of the kernel do.
    pub(super) fn new(graph: &Matrix, colours: usize, known: &Incumbent, meter: &mut Meter) -> Self {
        let (kept, left_out) = reduce(graph, colours, meter);
        let known_clique = match &known.bound.certificate {
            Certificate::Clique { jobs } => &jobs[..],
            _ => &[],
        };
        let (order, clique) = arrange(graph, &kept, known_clique);
        Self { order, clique, left_out }
    }

    /// The schedule of all jobs, given the colours of those in `order`.
    pub(super) fn complete(&self, problem: &Problem, colours: impl Iterator<Item = usize>) -> Schedule {
        let (graph, mut starts) = (problem.conflict_matrix(), vec![-1; problem.len()]);
        self.order.iter().zip(colours).for_each(|(&job, colour)| starts[job] = colour as Ticks);
        for &(job, host) in self.left_out.iter().rev() {
            let is_free = |colour: &Ticks| bits::members(graph.row(job)).all(|other| starts[other] != *colour);
            starts[job] = host.map(|host| starts[host]).or_else(|| (0..).find(is_free)).unwrap_or(0);
        }
        let is_proper =
            |job: usize| starts[job] >= 0 && bits::members(graph.row(job)).all(|other| starts[other] != starts[job]);
        assert!((0..graph.len()).all(is_proper), "the colouring breaks a rule");
        Schedule::new(problem, starts, crate::solve::cp::METHOD)
    }
}

/// The jobs that remain, and the others in the order of removal. Each of those has fewer conflicts than there are
/// colours, or comes with a job whose colour it can share.
fn reduce(graph: &Matrix, colours: usize, meter: &mut Meter) -> (Vec<u64>, Vec<(usize, Option<usize>)>) {
    let (mut kept, mut left_out) = (bits::full(graph.len()), Vec::new());
    loop {
        let before = left_out.len();
        for job in bits::members(&kept.clone()) {
            let (mut around, mut hosts) = (kept.clone(), kept.clone());
            bits::intersect(&mut around, graph.row(job));
            bits::remove(&mut hosts, job);
            let has_host = bits::members(&around).all(|other| {
                bits::intersect(&mut hosts, graph.row(other));
                bits::first(&hosts).is_some()
            });
            meter.charge(WORK_PER_JOB + WORK_PER_WORD * graph.words());
            let host = bits::first(&hosts).filter(|_| has_host);
            if host.is_some() || bits::count(&around) < colours {
                bits::remove(&mut kept, job);
                left_out.push((job, host));
            }
        }
        if left_out.len() == before || meter.is_halted() {
            return (kept, left_out);
        }
    }
}

/// The kept jobs, each with as many conflicts with those before it as possible, and the size of the clique in front.
fn arrange(graph: &Matrix, kept: &[u64], known_clique: &[u32]) -> (Vec<usize>, usize) {
    let mut open: Vec<(usize, usize, usize)> =
        bits::members(kept).map(|job| (0, bits::count(graph.row(job)), job)).collect();
    let in_clique = |job: usize| known_clique.contains(&(job as u32));
    open.iter_mut().filter(|entry| in_clique(entry.2)).for_each(|entry| entry.1 += graph.len());
    let (mut order, mut clique) = (Vec::new(), 0);
    while let Some(at) = (0..open.len()).max_by_key(|&at| (open[at].0, open[at].1, Reverse(open[at].2))) {
        let (links, _, job) = open.swap_remove(at);
        clique += usize::from(links == order.len() && clique == order.len());
        order.push(job);
        open.iter_mut().for_each(|entry| entry.0 += usize::from(graph.has(job, entry.2)));
    }
    (order, clique)
}
