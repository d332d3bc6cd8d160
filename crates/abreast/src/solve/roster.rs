//! Which methods work on which kind of problem, and with what share of the effort.

use std::sync::Arc;

use super::bound::{HeaviestClique, Weighting};
use super::exact::{self, Aim, Colouring, Overlaps, Saturation, Whole, Windows};
use super::portfolio::Entry;
use super::problem::Problem;
use super::run::Run;
use super::search::{self, Ends, Lanes, Recolour, Redispatch};
use super::{pack, two};

/// With more jobs per machine, the packing bound is no better than the quick ones.
const PACKED_JOBS_PER_MACHINE: usize = 6;

fn is_packing(problem: &Problem) -> bool {
    problem.is_plain() && !problem.has_pair_rules()
}

/// The methods that are quick enough to have a turn before the first schedule is reported.
pub(crate) fn opening(problem: &Arc<Problem>) -> Vec<Entry> {
    let mut entries = Vec::new();
    if two::applies_to(problem) {
        if two::is_tree(problem) {
            entries.push(Entry::new("tree recurrence", 8.0, two::Trees::new(problem)));
        } else {
            // Matching is exact for durations of 1 and 2, but only has a certificate of its own if all are 1.
            let longest = problem.durations.iter().copied().max().unwrap_or(0);
            entries.extend((longest > 1).then(|| Entry::new("flow bound", 8.0, two::FlowBound::new(problem))));
            entries.extend((longest <= 2).then(|| Entry::new("matching", 8.0, two::Matching::new(problem))));
        }
    }
    entries
}

/// The methods that take over from there.
pub(crate) fn methods(problem: &Arc<Problem>, run: &mut Run) -> Vec<Entry> {
    if is_packing(problem) {
        packing(problem, run)
    } else if two::applies_to(problem) {
        pairing(problem, run)
    } else if search::is_colouring(problem) {
        colouring(problem, run)
    } else {
        general(problem, run)
    }
}

fn packing(problem: &Arc<Problem>, run: &mut Run) -> Vec<Entry> {
    let mut entries = vec![
        Entry::new("exchange search", 1.0, pack::Exchanges::new(problem, run.rng())),
        Entry::new("bin completion", 0.5, pack::Completion::new(problem)),
        Entry::new("packing bound", 2.0, pack::Patterns::new(problem, run.rng())).after(400_000),
    ];
    for _ in 1..run.lanes() {
        entries.push(Entry::new("exchange search", 0.3, pack::Exchanges::new(problem, run.rng())).after(2_000_000));
    }
    entries
}

fn pairing(problem: &Arc<Problem>, run: &mut Run) -> Vec<Entry> {
    let mut entries = Vec::new();
    let searches = if problem.len() > two::ForestSearch::CACHED_JOBS { 1 } else { run.lanes() };
    for lane in 0..searches {
        let search = two::ForestSearch::new(problem, run.rng(), run.horizon()).cold_by(run.deadline());
        entries.push(Entry::new("forest search", if lane == 0 { 1.0 } else { 0.3 }, search).after(lane * 1_000_000));
    }
    entries.extend(
        two::EdgeSearch::new(problem).map(|search| Entry::new("search over edges", 1.0, search).after(200_000)),
    );
    entries
}

fn colouring(problem: &Arc<Problem>, run: &mut Run) -> Vec<Entry> {
    let jobs = problem.len() as f64;
    // The program is soon solved on few jobs, and clause learning is at its best on few conflicts per job.
    let degree = if problem.agreements.is_some() { jobs } else { problem.size() as f64 / jobs };
    let (weighting, learning) = ((200.0 / jobs).clamp(0.3, 4.0), (20.0 / degree).clamp(0.3, 5.0));
    let mut entries = vec![
        Entry::new("clique search", 0.3, HeaviestClique::new(problem)),
        Entry::new("weighting bound", weighting, Weighting::new(problem, run.rng())).after(100_000),
        Entry::new("exact search", learning, Colouring::new(problem)).after(100_000),
    ];
    for lane in 0..run.lanes() - 1 {
        entries.push(Entry::new("tabu search", 2.0, Recolour::new(problem, run.rng())).after(lane * 1_000_000));
    }
    for (aim, share, delay) in [(Aim::Shorten, (70.0 / jobs).powi(2).clamp(0.1, 4.0), 0), (Aim::Raise, 0.2, 5_000_000)]
    {
        entries
            .extend(Saturation::new(problem, aim).map(|search| Entry::new("exact search", share, search).after(delay)));
    }
    entries.extend(by_order(problem, run, 0.05, 5_000_000));
    entries
}

/// A search over job orders for each lane.
fn by_order(problem: &Arc<Problem>, run: &mut Run, share: f64, delay: usize) -> Vec<Entry> {
    let mut entries = Vec::new();
    for lane in 0..run.lanes() {
        let share = if lane == 1 { 0.3 * share } else { share };
        if let Some(search) = search::annealer(problem, 0, run.rng()) {
            entries.push(Entry::new("order search", share, search).after(delay + lane * 2_000_000));
        } else if lane != 1 {
            entries.push(Entry::new("list search", share, Redispatch::new(problem, run.rng())));
        }
    }
    entries
}

fn general(problem: &Arc<Problem>, run: &mut Run) -> Vec<Entry> {
    let jobs = problem.len();
    let mut entries = Vec::new();
    if problem.has_pair_rules() {
        entries.push(Entry::new("clique search", 0.3, HeaviestClique::new(problem)));
        entries.push(Entry::new("weighting bound", 1.0, Weighting::new(problem, run.rng())).after(100_000));
    }
    if problem.machines < jobs && jobs <= PACKED_JOBS_PER_MACHINE * problem.machines {
        entries.push(Entry::new("packing bound", 0.1, pack::Patterns::bound_only(problem)).after(20_000_000));
    }
    entries.extend(by_order(problem, run, 1.0, 0));
    entries.extend(
        search::beam(problem, run.rng())
            .map(|search| Entry::new("beam search", 1.5, search).after(150_000 + jobs * jobs / 4)),
    );
    if let Some(cost) = exact::setup_cost(problem) {
        // The engine is at its best on few jobs, and without a machine count or the cliques of locks to reason about.
        let few = if problem.machines >= jobs && problem.lock_count == 0 { 150.0 } else { 100.0 };
        let share =
            (few / jobs as f64).powi(3).clamp(0.1, 5.0) * if problem.machines < jobs && jobs > 40 { 0.3 } else { 1.0 };
        entries.push(Entry::new("exact search", share, Whole::new(problem)).after(200_000 + cost / 2));
    }
    entries.extend(
        Overlaps::new(problem, run.rng())
            .map(|search| Entry::new("search over overlaps", 5.0, search).after(1_000_000)),
    );
    entries.extend(
        Lanes::new(problem, run.rng())
            .map(|search| Entry::new("search over machine loads", 1.0, search).after(500_000)),
    );
    if jobs > Ends::JOBS {
        entries.push(Entry::new("order search", 0.5, Ends::new(problem, run.rng())).after(200_000));
    }
    if jobs > Windows::FEWEST_JOBS {
        entries.push(Entry::new("exact search on windows", 0.3, Windows::new(problem, run.rng())).after(20_000_000));
    }
    entries
}
