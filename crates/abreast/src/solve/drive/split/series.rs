//! The components of the agreement graph run one after another, and their optima add.
//!
//! This holds for plain problems only. A component with no triangle never uses a third machine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::child::{Child, Splitter, offer_all};
use crate::lists::Lists;
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::drive::roster;
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::{Bounds, Subsolver};
use crate::solve::method::{Incumbent, Proof};
use crate::solve::place::{JobList, hand_out_machines};
use crate::solve::problem::origin::Origin;
use crate::solve::problem::pairs::is_triangle_free;
use crate::solve::problem::{MATRIX_JOBS, Problem, Schedule};
use crate::solve::proof::Evidence;
use crate::solve::special::two;

/// The results of some components, one after another.
#[derive(Clone, Default)]
struct Tally {
    starts: Vec<Ticks>,
    machines: Vec<u32>,
    bounds: Bounds,
    certified: Ticks,
    /// All cliques together, and the other certificates.
    clique: Vec<u32>,
    others: Vec<Certificate>,
    /// The components whose proofs beat their certificates. They are not among the above.
    proved: Vec<(Bound, Evidence)>,
    /// The methods behind the largest component and the largest proof.
    method: (usize, &'static str),
    prover: (Ticks, &'static str),
}

impl Tally {
    fn new(jobs: usize) -> Self {
        Self { starts: vec![0; jobs], machines: vec![0; jobs], method: (0, "list schedule"), ..Self::default() }
    }

    fn add_single(&mut self, job: u32, duration: Ticks) {
        self.starts[job as usize] = self.bounds.upper_bound;
        self.clique.push(job);
        self.bounds.upper_bound += duration;
        self.bounds.lower_bound += duration;
        self.certified += duration;
    }

    fn add(&mut self, known: Incumbent, origin: &Origin) {
        let (lower_bound, Incumbent { mut schedule, bound, proof }) = (known.lower_bound(), known);
        if schedule.machines.is_empty() {
            schedule.machines = hand_out_machines(&schedule);
        }
        for (at, (start, &machine)) in schedule.starts.iter().zip(&schedule.machines).enumerate() {
            let job = origin.job(at);
            (self.starts[job], self.machines[job]) = (self.bounds.upper_bound + start * origin.unit, machine);
        }
        self.bounds.upper_bound += schedule.makespan * origin.unit;
        self.bounds.lower_bound += lower_bound * origin.unit;
        self.method = self.method.max((schedule.starts.len(), schedule.method));
        let bound = origin.bound(bound);
        match proof.map(|proof| proof.within(origin)).filter(|proof| proof.value > bound.value) {
            Some(proof) => {
                self.prover = self.prover.max((proof.value - bound.value, proof.method));
                self.proved.push((bound, proof.evidence));
            }
            None => self.add_certificate(bound),
        }
    }

    fn add_certificate(&mut self, bound: Bound) {
        self.certified += bound.value;
        match bound.certificate {
            // A chain in a plain problem is a single job.
            Certificate::Clique { jobs } | Certificate::Chain { jobs } => self.clique.extend(jobs),
            other => self.others.push(other),
        }
    }

    fn bound(value: Ticks, clique: Vec<u32>, others: Vec<Certificate>) -> Bound {
        let clique = Certificate::Clique { jobs: clique };
        Bound {
            value,
            certificate: if others.is_empty() { clique } else { Certificate::sum(others.into_iter().chain([clique])) },
        }
    }

    fn finish(mut self, durations: &[Ticks]) -> Incumbent {
        let lower_bound = self.bounds.lower_bound;
        let (bounds, mut parts): (Vec<Bound>, Vec<Evidence>) = std::mem::take(&mut self.proved).into_iter().unzip();
        if self.certified > 0 && !parts.is_empty() && parts.iter().all(Evidence::is_some) {
            parts.push(Evidence::certificate(Self::bound(self.certified, self.clique.clone(), self.others.clone())));
        }
        bounds.into_iter().for_each(|bound| self.add_certificate(bound));
        Incumbent {
            schedule: Schedule { machines: self.machines, ..Schedule::plain(durations, self.starts, self.method.1) },
            bound: Self::bound(self.certified, self.clique, self.others),
            proof: (lower_bound > self.certified).then(|| Proof {
                value: lower_bound,
                method: self.prover.1,
                evidence: Evidence::sum(parts),
            }),
        }
    }
}

struct InSeries {
    problem: Arc<Problem>,
    /// The components that were closed from the start.
    settled: Tally,
    children: Vec<Child>,
    bounds: Bounds,
    /// The open children, by work per job.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl InSeries {
    fn new(problem: &Arc<Problem>) -> Self {
        let (children, bounds, queue) = Default::default();
        Self { problem: Arc::clone(problem), settled: Tally::new(problem.len()), children, bounds, queue }
    }

    fn add(&mut self, mut child: Child) {
        if child.bounds().is_closed() {
            self.settled.add(child.part.take_known(), &child.origin);
        } else {
            self.queue.push(Reverse((0, self.children.len())));
            self.children.push(child);
        }
    }

    fn add_up(&mut self) {
        self.bounds = self.settled.bounds;
        for bounds in self.children.iter().map(Child::bounds) {
            self.bounds.upper_bound += bounds.upper_bound;
            self.bounds.lower_bound += bounds.lower_bound;
        }
    }

    fn into_part(mut self) -> Box<dyn Subsolver> {
        self.add_up();
        if self.children.is_empty() { Box::new(self.settled.finish(&self.problem.durations)) } else { Box::new(self) }
    }
}

impl Subsolver for InSeries {
    fn bounds(&self) -> Bounds {
        self.bounds
    }

    fn step(&mut self, run: &mut Run) -> bool {
        let Some(Reverse((_, at))) = self.queue.pop() else { return false };
        let child = &mut self.children[at];
        let before = child.bounds();
        if child.is_open() {
            child.step(run);
        }
        self.bounds.upper_bound += child.bounds().upper_bound - before.upper_bound;
        self.bounds.lower_bound += child.bounds().lower_bound - before.lower_bound;
        if child.is_open() {
            self.queue.push(Reverse((child.spent / child.origin.jobs.as_ref().map_or(1, Vec::len) as u64, at)));
        }
        true
    }

    fn offer(&mut self, list: &JobList) {
        offer_all(&mut self.children, list);
        self.add_up();
    }

    fn known(&self) -> Incumbent {
        let mut tally = self.settled.clone();
        self.children.iter().for_each(|child| tally.add(child.part.known(), &child.origin));
        tally.finish(&self.problem.durations)
    }
}

/// Splits by a listed agreement graph. Each component is numbered breadth first, which the tree methods rely on and
/// which keeps neighbours close in memory.
pub(super) fn of_agreements(problem: &Arc<Problem>, graph: &Lists, run: &mut Run) -> Box<dyn Subsolver> {
    const UNSEEN: u32 = u32::MAX;
    let mut series = InSeries::new(problem);
    let mut position = vec![UNSEEN; problem.len()];
    for root in 0..problem.len() {
        if position[root] != UNSEEN {
            continue;
        } else if graph.of(root).is_empty() {
            series.settled.add_single(root as u32, problem.durations[root]);
            continue;
        }
        position[root] = 0;
        let (mut jobs, mut local, mut next) = (vec![root as u32], Lists::default(), 0);
        while let Some(&job) = jobs.get(next) {
            next += 1;
            local.push(graph.of(job as usize).iter().map(|&other| {
                if position[other as usize] == UNSEEN {
                    position[other as usize] = jobs.len() as u32;
                    jobs.push(other);
                }
                position[other as usize]
            }));
        }
        let is_pairing =
            problem.machines == 2 || local.total() < 2 * jobs.len() || is_triangle_free(&local, jobs.len());
        let durations = jobs.iter().map(|&job| problem.durations[job as usize]).collect();
        let component = Problem::component(durations, local, if is_pairing { 2 } else { problem.machines });
        series.add(Child::new(component, jobs, |component| match two::solve_directly(&component) {
            Some(known) => {
                run.credit = known.schedule.method;
                Box::new(known)
            }
            None => Box::new(roster::portfolio(component, run)),
        }));
    }
    series.into_part()
}

/// Splits by conflicts and locks, if the agreement graph falls apart.
pub(super) fn of_conflicts(problem: &Arc<Problem>, split: &Splitter, run: &mut Run) -> Option<Box<dyn Subsolver>> {
    let components = match problem.len() <= MATRIX_JOBS {
        true => problem.conflict_matrix().complement().components(),
        false => without_loners(problem),
    };
    if components.len() < 2 {
        return None;
    }
    let (mut series, mut position) = (InSeries::new(problem), vec![0; problem.len()]);
    for jobs in components {
        match jobs[..] {
            [job] => series.settled.add_single(job, problem.durations[job as usize]),
            _ => series.add(Child::new(problem.restricted_to(&jobs, &mut position), jobs, |part| split(part, run))),
        }
    }
    Some(series.into_part())
}

/// Each job that excludes all others by one lock, and then the rest together.
fn without_loners(problem: &Problem) -> Vec<Vec<u32>> {
    let (loners, rest) = problem.loners_and_rest();
    loners.into_iter().map(|job| vec![job]).chain(Some(rest).filter(|rest| !rest.is_empty())).collect()
}
