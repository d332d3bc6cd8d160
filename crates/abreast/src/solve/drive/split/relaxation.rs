//! The relaxations on which methods work that lack some of a problem's rules.
//!
//! Each is planned like any other problem, so it is split and relaxed in turn. A method joins in at the first whose
//! rules it honours.

use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::problem::origin::Origin;
use crate::solve::problem::{Kind, Kinds, NO_DEADLINE, Problem, Schedule};
use crate::solve::special::fill::fill;

/// The rules under which one time is as good as another, and each job takes one machine.
const TIMELESS: Kinds = Kinds::PLAIN.and(&[Kind::Restrictions]);

const PACKING: Kinds = Kinds::of(&[Kind::MachineCount]);

pub(crate) const NAMES: [&str; 3] = ["timeless relaxation", "plain relaxation", "packing relaxation"];

/// Filling gaps takes quadratic time.
const FILLED_JOBS: usize = 6000;

/// A relaxation of more jobs is only worth its memory if few of them lose a rule.
const DISTANT_JOBS: usize = 20_000;

/// Packing is no guide where more jobs have a conflict, or where they have more conflicts per job of the problem.
const ENTANGLED_JOBS: usize = 1000;
const CONFLICTS_PER_JOB: usize = 2;

/// Whether so few of `jobs` jobs have a rule that a schedule which ignores it can probably be repaired.
pub(super) fn are_few(ruled: usize, jobs: usize) -> bool {
    ruled <= (jobs / 16).max(4)
}

pub(super) struct Relaxation {
    pub kept: Kinds,
    /// Its jobs. Those that take time and are not among them have no pair rule.
    pub jobs: Vec<u32>,
    /// Whether few jobs lose a rule.
    pub is_near: bool,
    /// Whether it lacks only what [`fill`] puts back.
    pub can_fill: bool,
}

impl Relaxation {
    pub(super) fn all_of(problem: &Problem) -> Vec<Self> {
        let count = problem.len();
        let every =
            |test: &dyn Fn(usize) -> bool| (0..count as u32).filter(|&job| test(job as usize)).collect::<Vec<_>>();
        let is_restricted = |job: usize| !problem.allowed.of(job).is_empty();
        let mut all = Vec::new();
        if problem.machines < 2 || !problem.kinds().meets(Kinds::PLAIN) {
            return all;
        }
        if !TIMELESS.covers(problem.kinds()) {
            let is_near = are_few(every(&|job| has_further_rule(problem, job)).len(), count);
            all.push(Self { kept: TIMELESS, jobs: every(&|job| problem.durations[job] > 0), is_near, can_fill: false });
        } else if !PACKING.covers(problem.kinds()) {
            let (entangled, restricted) = (problem.entangled(), every(&is_restricted).len());
            if problem.has(Kind::MachineCount) && has_few_conflicts(problem, &entangled) {
                let is_near = are_few(every(&|job| is_restricted(job) || !problem.is_loose(job)).len(), count);
                all.push(Self { kept: PACKING, jobs: every(&|_| true), is_near, can_fill: false });
            }
            let can_fill = count <= FILLED_JOBS;
            if !entangled.is_empty() && if entangled.len() < count { can_fill } else { restricted > 0 } {
                all.push(Self { kept: Kinds::PLAIN, jobs: entangled, is_near: are_few(restricted, count), can_fill });
            }
        }
        all.retain(|relaxation| !relaxation.jobs.is_empty() && (relaxation.is_near || count <= DISTANT_JOBS));
        all
    }

    pub(super) fn name(&self) -> &'static str {
        NAMES[usize::from(self.kept != TIMELESS) + usize::from(self.kept == PACKING)]
    }

    pub(super) fn problem(&self, whole: &Problem) -> Problem {
        whole.only(&self.jobs).into_relaxed(self.kept)
    }

    /// The relaxation's schedule in the terms of `whole`, if it can be had within `target`. It keeps the kept rules.
    pub(super) fn in_whole(
        &self,
        whole: &Problem,
        own: &Schedule,
        origin: &Origin,
        target: Ticks,
        rng: &mut fastrand::Rng,
    ) -> Option<Schedule> {
        if self.can_fill && self.jobs.len() < whole.len() {
            let unrestricted = whole.relaxed_to(self.kept);
            return fill(&unrestricted, starts(own, origin), target, own.method, rng)
                .filter(|schedule| schedule.makespan <= target);
        }
        let times = origin.spread(own.starts.iter().map(|start| start * origin.unit).collect(), whole.len());
        let machines =
            if own.machines.is_empty() { Vec::new() } else { origin.spread(own.machines.clone(), whole.len()) };
        Some(Schedule { machines, ..Schedule::plain(&whole.durations, times, own.method) })
    }
}

/// Each `(job, start)` of a part's schedule, in the terms of the whole.
pub(super) fn starts(schedule: &Schedule, origin: &Origin) -> Vec<(usize, Ticks)> {
    schedule.starts.iter().enumerate().map(|(job, start)| (origin.job(job), start * origin.unit)).collect()
}

/// Whether `job` has a rule beyond the timeless ones.
fn has_further_rule(problem: &Problem, job: usize) -> bool {
    problem.release(job) > 0
        || problem.deadline(job) < NO_DEADLINE
        || problem.slots(job) > 1
        || [&problem.after, &problem.uses].iter().any(|lists| !lists.of(job).is_empty())
}

fn has_few_conflicts(problem: &Problem, entangled: &[u32]) -> bool {
    if entangled.len() > ENTANGLED_JOBS
        || problem.agreements.is_some()
        || problem.size() > (1 + 2 * CONFLICTS_PER_JOB) * problem.len() + problem.allowed.total()
    {
        return false;
    }
    let among = problem.only(entangled);
    let conflicts: usize = (0..among.len()).map(|job| bits::count(among.conflict_matrix().row(job))).sum();
    conflicts / 2 <= CONFLICTS_PER_JOB * problem.len()
}
