//! Algorithm 2 of the paper: the optimal schedule of a cycle on two machines, in O(n) instead of O(n²).
//!
//! Some edge goes unused, so the optimum is the best over the n paths that dropping one edge leaves. Such a path is a
//! suffix of the cycle joined to a prefix, and its heaviest independent set leaves out the last job of the one or the
//! first job of the other. Running sums over prefixes and suffixes give all n values.

use super::caterpillar::CaterpillarList;
use super::graph::graph_of;
use super::independent_set::{ROOT, heaviest_independent_set};
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::method::{Incumbent, Proof};
use crate::solve::problem::Problem;
use crate::solve::proof::Evidence;

const METHOD: &str = "cycle algorithm";

/// For each prefix of a path, from the empty one, its heaviest independent set with and without the first job allowed.
fn prefixes(durations: impl Iterator<Item = Ticks>) -> impl Iterator<Item = [Ticks; 2]> {
    let longer = durations.enumerate().scan(([0; 2], [0; 2]), |(shorter, last), (at, duration)| {
        let next = [last[0].max(shorter[0] + duration), last[1].max(shorter[1] + if at == 0 { 0 } else { duration })];
        *shorter = std::mem::replace(last, next);
        Some(next)
    });
    std::iter::once([0; 2]).chain(longer)
}

/// The place at which the best path begins, for durations in the cycle's order.
pub(super) fn best_opening(durations: &[Ticks]) -> usize {
    let suffixes: Vec<[Ticks; 2]> = prefixes(durations.iter().rev().copied()).collect();
    let paths = prefixes(durations.iter().copied()).zip(suffixes.iter().rev()).take(durations.len());
    let values = paths.map(|(prefix, suffix)| (prefix[0] + suffix[1]).max(prefix[1] + suffix[0]));
    values.enumerate().min_by_key(|path| path.1).map_or(0, |path| path.0)
}

pub(super) fn solve(problem: &Problem) -> Incumbent {
    let (graph, durations, count) = (graph_of(problem), &problem.durations, problem.len());
    let walk = std::iter::successors(Some((graph.of(0)[0], 0)), |&(before, job)| {
        Some((job, graph.of(job as usize).iter().fold(before, |other, next| other ^ next)))
    });
    let mut jobs: Vec<u32> = walk.take(count).map(|step| step.1).collect();
    let mut around: Vec<Ticks> = jobs.iter().map(|&job| durations[job as usize]).collect();
    let opening = best_opening(&around);
    jobs.rotate_left(opening);
    around.rotate_left(opening);
    let list = CaterpillarList { jobs, parents: std::iter::once(ROOT).chain(0..count as u32 - 1).collect() };
    let (independent, optimum) = heaviest_independent_set(&around, &list.parents);
    let schedule = list.schedule(&around, &independent, METHOD);

    // An independent set of the cycle leaves out one end of the path. It may fall short on an odd cycle.
    let without =
        |first: usize| (heaviest_independent_set(&around[first..][..count - 1], &list.parents[..count - 1]), first);
    let ((chosen, value), first) = match independent[0] && independent[count - 1] {
        true => std::cmp::max_by_key(without(0), without(1), |set| set.0.1),
        false => ((independent, optimum), 0),
    };
    let jobs = list.jobs[first..].iter().zip(chosen).filter(|job| job.1).map(|job| *job.0).collect();
    let bound = match (around.iter().sum::<Ticks>() + 1) / 2 {
        half if half > value => Bound { value: half, certificate: Certificate::Load { jobs: None, width: 2 } },
        _ => Bound { value, certificate: Certificate::Clique { jobs } },
    };
    let evidence = || Evidence::cycle(problem, optimum).within(Some(&list.jobs), 1);
    let proof = (optimum > bound.value).then(|| Proof { value: optimum, method: METHOD, evidence: evidence() });
    Incumbent { schedule, bound, proof }
}
