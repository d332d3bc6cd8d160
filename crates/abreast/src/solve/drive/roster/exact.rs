//! The exact searches.

use super::family::{is_colouring, is_general};
use super::row::{RosterRow, boxed};
use crate::solve::bits;
use crate::solve::cp::{BranchAndBound, DestructiveBound, ExactWindows, HONOURS, setup_cost};
use crate::solve::problem::{Kind, Kinds, Problem};
use crate::solve::search::Neighbourhoods;
use crate::solve::special::bound::quick_bound;
use crate::solve::special::chronological::{Descent, LayeredSearch, is_chordal};
use crate::solve::special::colouring::{Dsatur, SatColouring};
use crate::solve::special::loosened::Loosened;
use crate::solve::special::overlaps::OverlapSearch;

/// The work in which the light methods close most easy problems, and that after which a problem counts as hard.
const LIGHT_WORK: usize = 200_000;
const HARD_WORK: usize = 10_000_000;

/// The least and the greatest share of the engine. The greatest is about one worker of two.
const ENGINE_SHARES: (f64, f64) = (0.1, 6.0);

/// The size at which the engine's share is 1. A job shop of 15 by 15 has about half of it.
const EVEN_SIZE: f64 = 1200.0;

/// So many conflicts of a job weigh as much as another job.
const RIVALS_PER_JOB: f64 = 10.0;

/// With a capacity, the size grows with the square of the jobs beyond this many.
const UNCROWDED_JOBS: f64 = 20.0;

/// Without links and releases to narrow the starts, a problem is as hard as one this many times its size.
const TIMELESS: f64 = 2.5;

/// The share of the search from below.
const FROM_BELOW: f64 = 0.6;

/// The engine gives each job a choice for every machine once one is restricted. With this many machines for each that a
/// job names, it also runs with no restrictions.
const MACHINES_PER_NAMED: usize = 8;
const UNRESTRICTED: Kinds = LayeredSearch::HONOURS.and(&[Kind::Lags]);

/// The work after which the search from left to right joins in, and up to how many jobs it is quick under any rules.
const LAYERED_DELAY: usize = 2_000_000;
const FEW_JOBS: usize = 14;

/// From this share of pairs that conflict, it is the best method, and often ends with a proof on up to so many jobs.
/// With no machine limit, more jobs run together, so it takes more conflicts.
const DENSE: f64 = 0.45;
const DENSE_WITHOUT_MACHINES: f64 = 0.6;
const PROVABLE_JOBS: usize = 64;

pub(super) const ROWS: &[RosterRow] = &[
    RosterRow::new("exact search for colourings", Kinds::PLAIN, |problem, _, _| boxed(SatColouring::new(problem)))
        .when(is_colouring)
        .share(colouring_share)
        .after(|_| 100_000),
    RosterRow::new("DSATUR search", Kinds::PLAIN, |problem, _, _| boxed(Dsatur::new(problem)?))
        .when(is_colouring)
        .share(|problem| (70.0 / problem.len() as f64).powi(2).clamp(0.1, 4.0)),
    RosterRow::new("exact search", HONOURS, |problem, _, _| boxed(BranchAndBound::new(problem)))
        .when(suits_engine)
        .share(engine_share)
        .proving()
        .after(|problem| LIGHT_WORK + setup(problem) / 2),
    RosterRow::new("exact search from below", HONOURS, |problem, _, _| boxed(DestructiveBound::new(problem)))
        .when(suits_engine)
        .share(|_| FROM_BELOW)
        .after(|problem| HARD_WORK + 4 * setup(problem)),
    RosterRow::new("exact search on any machines", HONOURS, |problem, _, _| {
        Some(Loosened::boxed(problem, UNRESTRICTED, BranchAndBound::new))
    })
    .when(has_many_unnamed_machines)
    .share(|_| 2.0)
    .proving()
    .after(|_| LIGHT_WORK),
    RosterRow::new("search from left to right", Kinds::PROJECT, |problem, rng, run| {
        Some(Loosened::boxed(problem, LayeredSearch::HONOURS, |problem| {
            LayeredSearch::new(problem, run.workers(), run.allowance(), rng)
        }))
    })
    .when(|problem| is_general(problem) && problem.len() <= LayeredSearch::MOST_JOBS && layered_share(problem) > 0.0)
    .share(layered_share)
    .proving()
    .after(|_| LAYERED_DELAY),
    RosterRow::new("depth-first search from left to right", Kinds::of(&[Kind::Pairs]), |problem, rng, _| {
        boxed(Descent::new(problem, rng))
    })
    .when(|problem| is_general(problem) && problem.len() <= Descent::MOST_JOBS)
    .share(|problem| if is_chordal(problem) { 8.0 } else { 0.3 })
    .after(|problem| LIGHT_WORK + problem.len().pow(2))
    .per_worker_beyond(0),
    RosterRow::new("search over overlaps", Kinds::PLAIN, |problem, rng, _| boxed(OverlapSearch::new(problem, rng)?))
        .when(is_general)
        .share(|_| 5.0)
        .after(|_| 1_000_000),
    RosterRow::new("exact search on windows", HONOURS, |problem, rng, _| {
        boxed(Neighbourhoods::new(problem, ExactWindows::new(), quick_bound, rng))
    })
    .when(|problem| is_general(problem) && problem.len() > ExactWindows::FEWEST_JOBS)
    .share(|_| 0.3)
    .after(|_| 20_000_000),
];

/// Clause learning is at its best on few conflicts per job.
fn colouring_share(problem: &Problem) -> f64 {
    let jobs = problem.len() as f64;
    let degree = if problem.agreements.is_some() { jobs } else { problem.size() as f64 / jobs };
    (20.0 / degree).clamp(0.3, 5.0)
}

fn has_many_unnamed_machines(problem: &Problem) -> bool {
    let is_few = |named: usize| named > 0 && MACHINES_PER_NAMED * named <= problem.machines;
    is_few(problem.named_machines()) && suits_engine(&problem.relaxed_to(UNRESTRICTED))
}

/// The search from left to right needs few jobs, or few that can run together.
fn layered_share(problem: &Problem) -> f64 {
    let (jobs, conflicts) = (problem.len(), problem.conflict_matrix());
    let density = (0..jobs).map(|job| bits::count(conflicts.row(job))).sum::<usize>() as f64 / jobs.pow(2) as f64;
    let dense = if problem.has(Kind::MachineCount) { DENSE } else { DENSE_WITHOUT_MACHINES };
    match (density >= dense, jobs) {
        (true, ..=PROVABLE_JOBS) if problem.is_plain() => 30.0,
        (true, _) if problem.is_plain() => 6.0,
        (true, _) | (_, ..=FEW_JOBS) => 2.0,
        (false, ..=PROVABLE_JOBS) if problem.has(Kind::Capacities) => 0.5,
        _ => 0.0,
    }
}

fn suits_engine(problem: &Problem) -> bool {
    is_general(problem) && setup_cost(problem).is_some()
}

fn setup(problem: &Problem) -> usize {
    setup_cost(problem).unwrap_or(0)
}

fn is_crowded(problem: &Problem) -> bool {
    problem.has(Kind::MachineCount) || problem.has(Kind::Capacities)
}

/// The share falls with the square of the size, in which conflicts and capacities count too.
fn engine_share(problem: &Problem) -> f64 {
    let (jobs, conflicts) = (problem.len() as f64, problem.conflict_matrix());
    let rivals = (0..problem.len()).map(|job| bits::count(conflicts.row(job))).sum::<usize>() as f64;
    let crowding = if is_crowded(problem) { (jobs / UNCROWDED_JOBS).max(1.0) } else { 1.0 };
    let size = (jobs + rivals / RIVALS_PER_JOB) * crowding * if problem.is_timeless() { TIMELESS } else { 1.0 };
    (EVEN_SIZE / size).powi(2).clamp(ENGINE_SHARES.0, ENGINE_SHARES.1)
}
