//! The local searches.

use super::family::{is_colouring, is_general};
use super::row::{RosterRow, boxed};
use crate::solve::place::{MOST_ORDERED, Pins};
use crate::solve::problem::{Kind, Kinds, Problem};
use crate::solve::search::{Annealer, Balancer, Breeder, Neighbourhoods, Redispatch, WindowAnnealing};
use crate::solve::special::beam;
use crate::solve::special::bound::quick_bound;
use crate::solve::special::colouring::TabuCol;
use crate::solve::special::loads::LoadSearch;
use crate::solve::special::tabu::{PathRelinking, WindowTabu, is_disjunctive};

/// The shares of a search that suits the problem best, of one that often helps, and of one that is only a safeguard.
const MAIN: f64 = 2.0;
const USUAL: f64 = 1.0;
const SECOND: f64 = 0.3;
const SPARE: f64 = 0.05;

/// The delays, in work, of a search with a little set-up, of one that an easy problem never needs, and of a last resort.
const SOON: usize = 200_000;
const LATER: usize = 2_000_000;
const LAST: usize = 10_000_000;

/// From this many jobs on, the exact search is unlikely to settle a shop, and a pass over all jobs is worth repeating.
const MANY_JOBS: usize = 250;

/// From this many jobs on, the beam search settles most of the plain problems that can be settled.
const BEAM_JOBS: usize = 100;

/// From this many jobs on, the tabu search is quicker on windows than on the whole.
const WINDOWED_JOBS: usize = 1000;

const ANNEALING: RosterRow =
    RosterRow::new("order search", Kinds::ALL, |problem, rng, _| boxed(Annealer::new(problem, Pins::default(), rng)))
        .when(is_ordered);

const BREEDING: RosterRow =
    RosterRow::new("genetic search", Kinds::ALL, |problem, rng, _| boxed(Breeder::new(problem, rng)));

const RELINKING: RosterRow =
    RosterRow::new("tabu search", Kinds::PROJECT, |problem, rng, _| boxed(PathRelinking::new(problem, rng)));

const LOADING: RosterRow =
    RosterRow::new("search over machine loads", Kinds::PLAIN.and(&[Kind::Restrictions]), |problem, rng, _| {
        boxed(LoadSearch::new(problem, rng)?)
    });

pub(super) const ROWS: &[RosterRow] = &[
    RosterRow::new("tabu search for colourings", Kinds::PLAIN, |problem, rng, _| boxed(TabuCol::new(problem, rng)))
        .when(is_colouring)
        .share(|_| MAIN)
        .per_worker_beyond(1),
    RELINKING.when(has_sequences).share(tabu_share).after(|problem| if is_job_shop(problem) { 0 } else { LATER }),
    RELINKING
        .named("further tabu search")
        .when(|problem| is_job_shop(problem) && problem.len() >= MANY_JOBS)
        .share(|_| MAIN)
        .after(|_| LAST)
        .per_worker_beyond(1),
    RosterRow::new("tabu search on windows", Kinds::PROJECT, |problem, rng, _| boxed(WindowTabu::new(problem, rng)))
        .when(|problem| has_sequences(problem) && problem.len() >= WINDOWED_JOBS)
        .share(tabu_share)
        .after(|_| LATER),
    ANNEALING.share(annealing_share),
    ANNEALING.named("second order search").share(|problem| SECOND * annealing_share(problem)).after(|_| LATER),
    ANNEALING.named("order search on further cores").share(annealing_share).after(|_| 2 * LATER).per_worker_beyond(2),
    BREEDING
        .when(|problem| is_ordered(problem) && !problem.is_plain() && !is_job_shop(problem))
        .share(|problem| if is_project(problem) { MAIN } else { SECOND })
        .after(|problem| if is_project(problem) { SOON } else { LATER }),
    BREEDING
        .named("further genetic search")
        .when(|problem| is_ordered(problem) && is_project(problem))
        .after(|_| LAST)
        .per_worker_beyond(1),
    RosterRow::new("balanced list search", Kinds::ALL, |problem, rng, _| boxed(Balancer::new(problem, rng)))
        .when(|problem| is_general(problem) && problem.len() >= MANY_JOBS && has_loads(problem))
        .share(balancing_share)
        .after(|_| SOON)
        .per_worker_beyond(1),
    RosterRow::new("list search", Kinds::ALL, |problem, rng, _| boxed(Redispatch::new(problem, rng)))
        .when(|problem| problem.len() > MOST_ORDERED && (is_general(problem) || is_colouring(problem)))
        .share(|problem| if is_colouring(problem) { SPARE } else { USUAL })
        .per_worker_beyond(1),
    RosterRow::new("beam search", Kinds::PLAIN, |problem, rng, _| beam::beam(problem, rng))
        .when(is_general)
        .share(|problem| if problem.len() >= BEAM_JOBS { 1.5 * MAIN } else { 1.5 * USUAL })
        .after(|problem| SOON * 3 / 4 + problem.len().pow(2) / 4),
    LOADING.when(is_general).after(|_| LATER / 4),
    RosterRow::new("search over partitions", LOADING.honours, |problem, rng, _| {
        boxed(LoadSearch::new(problem, rng)?.over_partitions())
    })
    .when(|problem| is_general(problem) && LoadSearch::is_puzzle(problem))
    .share(|_| 4.0 * MAIN)
    .after(|_| LAST),
    RosterRow::new("order search on the end", Kinds::ALL, |problem, rng, _| {
        boxed(Neighbourhoods::new(problem, WindowAnnealing::new(), quick_bound, rng))
    })
    .when(has_distant_ends)
    .share(|_| SECOND)
    .after(|_| SOON),
];

fn is_ordered(problem: &Problem) -> bool {
    is_general(problem) && problem.len() <= MOST_ORDERED
}

fn has_distant_ends(problem: &Problem) -> bool {
    is_general(problem) && problem.len() > WindowAnnealing::FEWEST_JOBS && !is_job_shop(problem)
}

fn has_loads(problem: &Problem) -> bool {
    problem.agreements.is_none() && (problem.lock_count > 0 || is_project(problem))
}

/// Chains and locks, and little else.
fn is_job_shop(problem: &Problem) -> bool {
    is_general(problem) && problem.has(Kind::Order) && is_disjunctive(problem)
}

fn is_project(problem: &Problem) -> bool {
    problem.has(Kind::Capacities) || problem.has(Kind::Slots)
}

/// Whether the tabu search has locks or machines to work on. Plain problems have the beam search instead.
fn has_sequences(problem: &Problem) -> bool {
    is_general(problem)
        && problem.agreements.is_none()
        && (problem.has(Kind::Restrictions) || problem.lock_count > 0 && !problem.is_plain())
}

fn tabu_share(problem: &Problem) -> f64 {
    match is_job_shop(problem) {
        true => 2.0 * MAIN,
        false if is_project(problem) => SPARE,
        false if problem.has(Kind::Restrictions) => USUAL,
        false => SECOND,
    }
}

/// The more jobs there are to choose from, the better a single pass does.
fn balancing_share(problem: &Problem) -> f64 {
    match problem.len() {
        jobs if jobs > MOST_ORDERED => 2.0 * MAIN,
        _ if is_job_shop(problem) || is_project(problem) => SPARE,
        jobs => MAIN * (jobs as f64 / MOST_ORDERED as f64).powi(2),
    }
}

fn annealing_share(problem: &Problem) -> f64 {
    match is_job_shop(problem) {
        true => SPARE,
        false if is_project(problem) => SECOND,
        false => USUAL,
    }
}
