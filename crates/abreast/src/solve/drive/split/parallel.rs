//! With no machine limit, the components of the conflict graph run side by side, and the longest sets the makespan.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::child::{Child, Splitter, offer_all};
use super::relaxation::starts;
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::{Bounds, Subsolver};
use crate::solve::method::Incumbent;
use crate::solve::place::JobList;
use crate::solve::problem::{Problem, Schedule};

struct SideBySide {
    problem: Arc<Problem>,
    /// The longest job that conflicts with nothing. All such jobs start at 0.
    loose: Bound,
    children: Vec<Child>,
    lower_bound: Ticks,
    /// The children by makespan.
    longest: BinaryHeap<(Ticks, usize)>,
}

pub(super) fn plan(problem: &Arc<Problem>, split: &Splitter, run: &mut Run) -> Option<Box<dyn Subsolver>> {
    if problem.machines < problem.len() {
        return None;
    }
    let components = components(problem);
    if components.len() == 1 && components[0].len() == problem.len() {
        return None;
    }
    let job = (0..problem.len()).filter(|&job| problem.is_loose(job)).max_by_key(|&job| problem.durations[job]);
    let certificate = Certificate::Chain { jobs: job.into_iter().map(|job| job as u32).collect() };
    let loose = Bound { value: job.map_or(0, |job| problem.durations[job]), certificate };
    let mut position = vec![0; problem.len()];
    let child = |jobs: Vec<u32>| Child::new(problem.restricted_to(&jobs, &mut position), jobs, |part| split(part, run));
    let children = components.into_iter().map(child).collect();
    let mut parallel =
        SideBySide { problem: Arc::clone(problem), loose, children, lower_bound: 0, longest: BinaryHeap::new() };
    parallel.rank();
    Some(Box::new(parallel))
}

/// The components of two or more jobs.
fn components(problem: &Problem) -> Vec<Vec<u32>> {
    let holders = [problem.locks.inverted(problem.lock_count), problem.shared_locks.inverted(problem.lock_count)];
    let (mut seen, mut lock_seen) = (vec![false; problem.len()], vec![false; problem.lock_count]);
    let mut components = Vec::new();
    for root in (0..problem.len()).filter(|&job| !problem.is_loose(job)) {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let (mut jobs, mut next) = (vec![root as u32], 0);
        while let Some(&job) = jobs.get(next) {
            next += 1;
            let locks = problem.held(job as usize).filter(|&lock| !std::mem::replace(&mut lock_seen[lock], true));
            let others = locks.flat_map(|lock| holders.iter().flat_map(move |holders| holders.of(lock)));
            let others = others.chain(problem.conflicts.of(job as usize));
            jobs.extend(others.filter(|&&other| !std::mem::replace(&mut seen[other as usize], true)));
        }
        jobs.sort_unstable();
        components.push(jobs);
    }
    components
}

impl SideBySide {
    fn rank(&mut self) {
        self.lower_bound =
            self.children.iter().map(|child| child.bounds().lower_bound).fold(self.loose.value, Ticks::max);
        self.longest = self.children.iter().map(|child| child.bounds().upper_bound).zip(0..).collect();
    }
}

impl Subsolver for SideBySide {
    fn bounds(&self) -> Bounds {
        Bounds {
            upper_bound: self.longest.peek().map_or(0, |child| child.0).max(self.loose.value),
            lower_bound: self.lower_bound,
        }
    }

    fn step(&mut self, run: &mut Run) -> bool {
        let Some(mut longest) = self.longest.peek_mut() else { return false };
        let child = &mut self.children[longest.1];
        child.step(run);
        longest.0 = child.bounds().upper_bound;
        self.lower_bound = self.lower_bound.max(child.bounds().lower_bound);
        !child.is_exhausted
    }

    fn offer(&mut self, list: &JobList) {
        offer_all(&mut self.children, list);
        self.rank();
    }

    fn known(&self) -> Incumbent {
        let mut times = vec![0; self.problem.len()];
        let (mut bound, mut proof, mut method) = (self.loose.clone(), None, (0, "list schedule"));
        for child in &self.children {
            let (known, origin) = (child.part.known(), &child.origin);
            starts(&known.schedule, origin).into_iter().for_each(|(job, start)| times[job] = start);
            method = method.max((child.bounds().upper_bound, known.schedule.method));
            proof =
                known.proof.map(|proof| proof.within(origin)).filter(|proof| proof.value == self.lower_bound).or(proof);
            if known.bound.value * origin.unit > bound.value {
                bound = origin.bound(known.bound);
            }
        }
        Incumbent { schedule: Schedule::new(&self.problem, times, method.1), bound, proof }
    }
}
