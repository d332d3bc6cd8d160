//! The sets of pairwise disjoint jobs that get a propagator: locks, and whatever else fills much of its time. They are
//! grown greedily, by a rule of our own, in one pass over the jobs each.

use super::draft::ModelDraft;
use crate::solve::bits;
use crate::solve::cp::engine::Lit;
use crate::solve::cp::propagators::{Disjunctive, TaskView};
use crate::solve::meter::Meter;
use crate::sorting::Sorting;

// The work that is charged for growing a clique, and for making its propagator.
const WORK_PER_SEED: usize = 200;
const WORK_PER_JOB: usize = 2;
const WORK_PER_PAIR: usize = 20;

const MOST_CLIQUES: usize = 48;

/// Cliques are grown from the locks, and from this many of the longest jobs.
const SEEDS: usize = 64;

/// A clique that fills less of its time than this seldom shows anything that its pairs do not.
const LEAST_FILL: f64 = 0.5;

impl ModelDraft<'_> {
    pub(super) fn add_cliques(&mut self, meter: &mut Meter) {
        let (problem, disjoint) = (self.problem, &self.relations.disjoint);
        let mut by_length: Vec<usize> = (0..problem.len()).collect();
        by_length.order_by_number(|&job| -problem.durations[job]);
        let holders = problem.locks.inverted(problem.lock_count);
        let locks = (0..problem.lock_count).map(|lock| holders.of(lock).iter().map(|&job| job as usize).collect());
        let mut cliques: Vec<(f64, Vec<usize>)> = Vec::new();
        for mut clique in locks.chain(by_length.iter().take(SEEDS).map(|&job| vec![job])) {
            let mut open = bits::full(problem.len());
            clique.iter().for_each(|&job| bits::intersect(&mut open, disjoint.row(job)));
            for &job in &by_length {
                if bits::has(&open, job) {
                    bits::intersect(&mut open, disjoint.row(job));
                    clique.push(job);
                }
            }
            meter.charge(WORK_PER_SEED + WORK_PER_JOB * problem.len());
            clique.sort_unstable();
            let fill = self.relations.fill(problem, clique.iter().map(|&job| (job, 1)), 1);
            if clique.len() > 2 && fill >= LEAST_FILL {
                cliques.push((fill, clique));
            }
        }
        cliques.order_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
        cliques.dedup();
        for (_, jobs) in cliques.into_iter().take(MOST_CLIQUES) {
            let group = self.group(|log| log.clique(jobs.iter().copied()));
            self.add_disjunctive(group, &jobs, vec![Lit::TRUE; jobs.len()]);
            meter.charge(WORK_PER_PAIR * jobs.len() * jobs.len());
        }
    }

    pub(super) fn add_disjunctive(&mut self, group: u32, jobs: &[usize], members: Vec<Lit>) {
        let tasks: Vec<TaskView> = jobs.iter().map(|&job| TaskView::new(job, self.problem.durations[job], 1)).collect();
        let propagator = Disjunctive::new(group, &tasks, members, |a, b| self.known_before(jobs[a], jobs[b]));
        let variables = propagator.variables();
        self.builder.add(propagator, 0, &variables);
    }
}
