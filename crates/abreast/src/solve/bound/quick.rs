//! The bounds that take about linear time: chains, load, locks, machine sets and greedy cliques.
//!
//! Each finds a set of jobs of which at most `width` run at once. With releases and order, the set is then narrowed to
//! the jobs whose heads and tails reach two thresholds, which add to the bound.

use std::cmp::Reverse;

use crate::lists::Lists;
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::pack::counting_bound;
use crate::solve::problem::Problem;
use crate::solve::two;

/// About how many jobs are looked at, per set, in the search for thresholds.
const THRESHOLD_EFFORT: usize = 4096;

/// The most distinct machine sets that are compared with each other.
const MACHINE_SETS: usize = 128;

/// The number of jobs from which a clique of conflicts is grown.
const CLIQUE_SEEDS: usize = 8;

/// The best of the quick bounds.
pub(crate) fn quick_bound(problem: &Problem) -> Bound {
    let mut best = Best::new(problem);
    if problem.machines < problem.len() {
        best.consider((0..problem.len() as u32).collect(), problem.machines);
    }
    let (exclusive, shared) =
        (problem.locks.inverted(problem.lock_count), problem.shared_locks.inverted(problem.lock_count));
    for lock in 0..problem.lock_count {
        let reader = shared.of(lock).iter().max_by_key(|&&job| problem.durations[job as usize]);
        best.consider(exclusive.of(lock).iter().chain(reader).copied().collect(), 1);
    }
    machine_sets(problem).into_iter().for_each(|(jobs, width)| best.consider(jobs, width));
    match &problem.agreements {
        Some(graph) => best.consider(independent_set(problem, graph), 1),
        None => conflict_cliques(problem).into_iter().for_each(|jobs| best.consider(jobs, 1)),
    }
    best.add_loners();
    // A component with no triangle is given two machines, which a packing certificate could not rely on.
    let counted =
        (!two::applies_to(problem)).then(|| counting_bound(&problem.durations, problem.machines, best.bound.value));
    counted.flatten().unwrap_or(best.bound)
}

/// The best bound among some sets of jobs.
pub(super) struct Best<'a> {
    problem: &'a Problem,
    /// Both are empty for a timeless problem.
    heads: Vec<Ticks>,
    tails: Vec<Ticks>,
    pub bound: Bound,
}

impl<'a> Best<'a> {
    /// Begins with the longest chain.
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (heads, tails) = if problem.is_timeless() { Default::default() } else { problem.heads_and_tails() };
        let end = |job: u32| heads.get(job as usize).unwrap_or(&0) + problem.durations[job as usize];
        let last = (0..problem.len() as u32).max_by_key(|&job| end(job));
        let before = |&job: &u32| {
            problem.after.of(job as usize).iter().copied().find(|&first| end(first) == heads[job as usize])
        };
        let mut jobs: Vec<u32> = std::iter::successors(last, before).collect();
        jobs.reverse();
        let bound = Bound { value: last.map_or(0, end), certificate: Certificate::Chain { jobs } };
        Self { problem, heads, tails, bound }
    }

    /// The least head plus the least tail among `jobs`.
    pub(super) fn margin(&self, jobs: impl Iterator<Item = u32> + Clone) -> Ticks {
        let least =
            |values: &[Ticks]| jobs.clone().filter_map(|job| values.get(job as usize).copied()).min().unwrap_or(0);
        least(&self.heads) + least(&self.tails)
    }

    /// Tries `jobs`, of which at most `width` run at once.
    pub(super) fn consider(&mut self, mut jobs: Vec<u32>, width: usize) {
        let durations = &self.problem.durations;
        let span = |total: Ticks| (total as u64).div_ceil(width as u64) as Ticks;
        jobs.retain(|&job| durations[job as usize] > 0);
        if !self.heads.is_empty() {
            self.narrow(&mut jobs, span);
        }
        let value = span(jobs.iter().map(|&job| durations[job as usize]).sum()) + self.margin(jobs.iter().copied());
        if value > self.bound.value {
            let certificate = match width {
                _ if jobs.len() == durations.len() && width == self.problem.machines => {
                    Certificate::Load { jobs: None, width }
                }
                _ if width == 1 && self.problem.machines > 1 => Certificate::Clique { jobs },
                _ => Certificate::Load { jobs: Some(jobs), width },
            };
            self.bound = Bound { value, certificate };
        }
    }

    /// Tries the jobs that run alone, followed by the load of all others. Only a plain problem is split that way.
    fn add_loners(&mut self) {
        let (problem, width) = (self.problem, self.problem.machines);
        let (loners, mut rest) = problem.loners_and_rest();
        rest.retain(|&job| problem.durations[job as usize] > 0);
        let total = |jobs: &[u32]| jobs.iter().map(|&job| problem.durations[job as usize]).sum::<Ticks>();
        let value = total(&loners) + (total(&rest) as u64).div_ceil(width as u64) as Ticks;
        if !loners.is_empty() && value > self.bound.value {
            let parts = vec![Certificate::Load { jobs: Some(rest), width }, Certificate::Clique { jobs: loners }];
            self.bound = Bound { value, certificate: Certificate::Sum { parts } };
        }
    }

    fn narrow(&self, jobs: &mut Vec<u32>, span: impl Fn(Ticks) -> Ticks) {
        let (head, tail) = (|job: u32| self.heads[job as usize], |job: u32| self.tails[job as usize]);
        jobs.sort_by_cached_key(|&job| Reverse(head(job)));
        let mut thresholds: Vec<Ticks> = jobs.iter().map(|&job| tail(job)).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        let tries = (THRESHOLD_EFFORT / jobs.len().max(1)).max(8);
        let mut best = (0, 0, 0);
        for &least_tail in thresholds.iter().step_by(thresholds.len().div_ceil(tries).max(1)) {
            let mut total = 0;
            for &job in jobs.iter().filter(|&&job| tail(job) >= least_tail) {
                total += self.problem.durations[job as usize];
                best = best.max((head(job) + span(total) + least_tail, head(job), least_tail));
            }
        }
        jobs.retain(|&job| head(job) >= best.1 && tail(job) >= best.2);
    }
}

/// For the most loaded sets of allowed machines, the jobs that cannot leave the set, and its size.
fn machine_sets(problem: &Problem) -> Vec<(Vec<u32>, usize)> {
    let machines = |job: u32| problem.allowed.of(job as usize);
    let mut restricted: Vec<u32> = problem.allowed.pairs().map(|(job, _)| job).collect();
    restricted.dedup();
    restricted.sort_by_key(|&job| machines(job));
    let mut groups: Vec<&[u32]> = restricted.chunk_by(|&a, &b| machines(a) == machines(b)).collect();
    let total = |group: &[u32]| group.iter().map(|&job| problem.durations[job as usize]).sum::<Ticks>();
    groups.sort_by_cached_key(|group| Reverse(total(group) / machines(group[0]).len() as Ticks));
    groups.truncate(MACHINE_SETS);
    let mut union: Vec<u32> = problem.allowed.pairs().map(|(_, machine)| machine).collect();
    union.sort_unstable();
    union.dedup();
    let within = |set: &[u32]| {
        let inside =
            groups.iter().filter(|group| machines(group[0]).iter().all(|machine| set.binary_search(machine).is_ok()));
        (inside.flat_map(|group| group.iter().copied()).collect(), set.len())
    };
    let sets = groups.iter().map(|group| machines(group[0])).filter(|set| set.len() > 1);
    sets.map(within).chain((union.len() > 1).then(|| (restricted.clone(), union.len()))).collect()
}

/// A heavy set of jobs with no agreement among them.
fn independent_set(problem: &Problem, graph: &Lists) -> Vec<u32> {
    let merit = |job: usize| problem.durations[job] as f32 / (graph.of(job).len() + 1) as f32;
    let mut keys: Vec<u64> =
        (0..problem.len()).map(|job| u64::from(!merit(job).to_bits()) << 32 | job as u64).collect();
    keys.sort_unstable();
    let (mut covered, mut jobs) = (vec![false; problem.len()], Vec::new());
    for job in keys.into_iter().map(|key| key as u32) {
        if !covered[job as usize] {
            graph.of(job as usize).iter().for_each(|&other| covered[other as usize] = true);
            jobs.push(job);
        }
    }
    jobs
}

/// Cliques of listed conflicts, grown around the jobs with the most conflicting work.
fn conflict_cliques(problem: &Problem) -> Vec<Vec<u32>> {
    let graph = &*problem.conflicts;
    if graph.is_empty() {
        return Vec::new();
    }
    let duration = |job: u32| problem.durations[job as usize];
    let around: Vec<Ticks> =
        (0..problem.len()).map(|job| graph.of(job).iter().map(|&other| duration(other)).sum()).collect();
    let mut seeds: Vec<u32> = (0..problem.len() as u32).collect();
    if seeds.len() > CLIQUE_SEEDS {
        seeds.select_nth_unstable_by_key(CLIQUE_SEEDS, |&job| Reverse(around[job as usize] + duration(job)));
        seeds.truncate(CLIQUE_SEEDS);
    }
    let grow = |seed: u32| {
        let (mut clique, mut open) = (vec![seed], graph.of(seed as usize).to_vec());
        open.sort_by_key(|&job| (duration(job), around[job as usize]));
        while let Some(job) = open.pop() {
            open.retain(|&other| graph.contains(job as usize, other as usize));
            clique.push(job);
        }
        clique
    };
    let heaviest_pair = graph.pairs().max_by_key(|&(a, b)| duration(a) + duration(b)).map(|(a, b)| vec![a, b]);
    seeds.into_iter().map(grow).chain(heaviest_pair).collect()
}
