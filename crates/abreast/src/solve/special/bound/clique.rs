//! The heaviest set of jobs of which no two may overlap: the paper's independent set, for any graph. Greedy cliques
//! come first, and then the exact [`CliqueSearch`], which is exponential at worst. The bound holds for any problem.

use std::sync::Arc;

use super::classes::Classes;
use super::clique_search::CliqueSearch;
use super::measures::one_at_a_time;
use super::quick::BestBound;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::{MATRIX_JOBS, Problem};

// The work that is charged for a greedy clique, and for a certificate.
const WORK_PER_MEMBER: usize = 10;
const CERTIFICATE_WORK_PER_JOB: usize = 10;

/// The number of classes from which a clique is grown greedily before the exact search.
const SEEDS: usize = 64;

pub(crate) struct HeaviestClique {
    problem: Arc<Problem>,
    state: Option<(Vec<Vec<u32>>, CliqueSearch)>,
    reported: u64,
}

impl HeaviestClique {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), state: None, reported: 0 }
    }
}

fn start(problem: &Problem, meter: &mut Meter) -> (Vec<Vec<u32>>, CliqueSearch) {
    let Classes { members, durations, conflicts } = Classes::new(problem, MATRIX_JOBS, meter);
    let mut best = (0, Vec::new());
    for seed in 0..members.len().min(SEEDS) {
        let (mut clique, mut open) = (vec![seed as u32], conflicts.row(seed).to_vec());
        while let Some(class) = bits::first(&open) {
            bits::intersect(&mut open, conflicts.row(class));
            clique.push(class as u32);
        }
        meter.charge(clique.len() * (WORK_PER_MEMBER + open.len()));
        best = best.max((clique.iter().map(|&class| durations[class as usize] as u64).sum(), clique));
    }
    let mut search =
        CliqueSearch::new(conflicts, durations.iter().map(|&duration| duration as u64).collect(), usize::MAX, best.0);
    search.best = best.1;
    (members, search)
}

impl Method for HeaviestClique {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (members, search) = self.state.get_or_insert_with(|| start(&self.problem, meter));
        // With releases or order, a clique below the lower bound may still beat it once its margins are added.
        if self.problem.is_timeless() && search.best_weight < known.bound.value as u64 {
            (search.best_weight, self.reported) = (known.bound.value as u64, known.bound.value as u64);
        }
        let finished = search.advance(known.schedule.makespan as u64, meter);
        let mut found =
            Found { finished: finished || search.best_weight >= known.schedule.makespan as u64, ..Found::default() };
        if search.best_weight > std::mem::replace(&mut self.reported, search.best_weight) {
            let mut best = BestBound::new(&self.problem);
            let jobs = search.best.iter().flat_map(|&class| members[class as usize].iter().copied());
            best.consider(one_at_a_time(&self.problem, jobs));
            meter.charge(CERTIFICATE_WORK_PER_JOB * self.problem.len());
            found.bound = Some(best.bound);
        }
        found
    }
}
