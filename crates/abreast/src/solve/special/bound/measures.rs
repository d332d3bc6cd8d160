//! The measures that can be read off the rules in about linear time: machines, resources, locks and greedy cliques.
//!
//! A measure gives jobs weights, and has a capacity that the jobs running at once never exceed.

use super::rounding::best_rounding;
use crate::lists::Lists;
use crate::model::{Measure, Ticks};
use crate::solve::problem::{Kind, Problem};
use crate::sorting::Sorting;

/// The most distinct machine sets that are compared with each other.
const MACHINE_SETS: usize = 128;

/// The number of jobs from which a clique of conflicts is grown.
const CLIQUE_SEEDS: usize = 8;

/// Calls `visit` with each measure. None has a job of duration 0.
pub(super) fn each_measure(problem: &Problem, mut visit: impl FnMut(Measure)) {
    let mut cumulative = |measure: Measure| {
        let measure = reduced(measure);
        let rounded = best_rounding(&measure, &problem.durations);
        std::iter::once(measure).chain(rounded.map(reduced)).for_each(&mut visit);
    };
    if problem.has(Kind::MachineCount) {
        cumulative(by_slots(problem, 0..problem.len() as u32, problem.machines));
    }
    let mut users = vec![Vec::new(); problem.capacities.len()];
    for job in 0..if users.is_empty() { 0 } else { problem.len() } {
        problem.demands(job).for_each(|(resource, demand)| users[resource].push((job as u32, demand as u64)));
    }
    for (weights, &capacity) in users.into_iter().zip(&problem.capacities) {
        cumulative(Measure { weights, capacity: capacity as u64 });
    }
    machine_sets(problem).into_iter().for_each(|(jobs, width)| cumulative(by_slots(problem, jobs, width)));

    let (exclusive, shared) =
        (problem.locks.inverted(problem.lock_count), problem.shared_locks.inverted(problem.lock_count));
    for lock in 0..problem.lock_count {
        let reader = shared.of(lock).iter().max_by_key(|&&job| problem.durations[job as usize]);
        visit(one_at_a_time(problem, exclusive.of(lock).iter().chain(reader).copied()));
    }
    match &problem.agreements {
        Some(graph) => visit(one_at_a_time(problem, independent_set(problem, graph))),
        None => conflict_cliques(problem).into_iter().for_each(|jobs| visit(one_at_a_time(problem, jobs))),
    }
}

/// The same measures, those with the most work first.
pub(crate) fn quick_measures(problem: &Problem) -> Vec<Measure> {
    let mut measures = Vec::new();
    each_measure(problem, |measure| measures.push(measure));
    measures.order_by_key(|measure| !(work(measure, &problem.durations) / u128::from(measure.capacity)));
    measures
}

/// The measure of `jobs` that share `machines`.
pub(super) fn by_slots(problem: &Problem, jobs: impl IntoIterator<Item = u32>, machines: usize) -> Measure {
    let mut weights: Vec<_> = jobs.into_iter().map(|job| (job, problem.slots(job as usize) as u64)).collect();
    weights.retain(|job| job.1 > 0);
    Measure { weights, capacity: machines as u64 }
}

pub(super) fn one_at_a_time(problem: &Problem, jobs: impl IntoIterator<Item = u32>) -> Measure {
    let timed = jobs.into_iter().filter(|&job| problem.durations[job as usize] > 0);
    Measure { weights: timed.map(|job| (job, 1)).collect(), capacity: 1 }
}

/// The gcd of `numbers`, or 1 if there are none.
pub(super) fn common_divisor(numbers: impl Iterator<Item = Ticks>) -> Ticks {
    let mut divisor = 0;
    for number in numbers {
        divisor = crate::model::gcd(number, divisor);
        if divisor == 1 {
            break;
        }
    }
    divisor.max(1)
}

/// The same measure in the smallest numbers. What the weights cannot fill of the capacity is dropped.
pub(super) fn reduced(mut measure: Measure) -> Measure {
    let divisor = common_divisor(measure.weights.iter().map(|job| job.1 as Ticks)) as u64;
    if divisor > 1 {
        measure.weights.iter_mut().for_each(|job| job.1 /= divisor);
        measure.capacity /= divisor;
    }
    measure
}

/// Σ duration · weight.
pub(super) fn work(measure: &Measure, durations: &[Ticks]) -> u128 {
    measure.weights.iter().map(|&(job, weight)| u128::from(durations[job as usize] as u64) * u128::from(weight)).sum()
}

/// For the most loaded sets of allowed machines, the jobs that cannot leave the set, and its size.
fn machine_sets(problem: &Problem) -> Vec<(Vec<u32>, usize)> {
    let machines = |job: u32| problem.allowed.of(job as usize);
    let mut restricted: Vec<u32> = problem.allowed.pairs().map(|(job, _)| job).collect();
    restricted.dedup();
    restricted.order_by_key(|&job| machines(job));
    let mut groups: Vec<&[u32]> = restricted.chunk_by(|&a, &b| machines(a) == machines(b)).collect();
    let total = |group: &[u32]| group.iter().map(|&job| problem.durations[job as usize]).sum::<Ticks>();
    groups.order_by_number(|group| -(total(group) / machines(group[0]).len() as Ticks));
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
    seeds.order_by_number(|&job| -(around[job as usize] + duration(job)));
    seeds.truncate(CLIQUE_SEEDS);
    let grow = |seed: u32| {
        let (mut clique, mut open) = (vec![seed], graph.of(seed as usize).to_vec());
        open.order_by_key(|&job| (duration(job), around[job as usize]));
        while let Some(job) = open.pop() {
            open.retain(|&other| graph.contains(job as usize, other as usize));
            clique.push(job);
        }
        clique
    };
    let heaviest_pair = graph.pairs().max_by_key(|&(a, b)| duration(a) + duration(b)).map(|(a, b)| vec![a, b]);
    seeds.into_iter().map(grow).chain(heaviest_pair).collect()
}
