//! A problem as sequences, and the way between its schedules and theirs.
//!
//! Locks, a few listed conflicts and the machines become sequences. The other rules are left out, and a schedule is
//! mended for them afterwards.

use std::sync::Arc;

use super::graph::{BACK, DisjunctiveGraph};
use crate::model::Ticks;
use crate::solve::place::{JobList, hand_out_machines, in_order, respecting_links};
use crate::solve::problem::{Kind, Problem, Schedule};
use crate::sorting::in_order_of;

/// A machine count matters if its load is this share of the makespan.
const BINDING: f64 = 0.75;

/// Each listed conflict is a sequence, if there are at most this many per job.
const CONFLICTS: usize = 2;

/// A solution: an order of all jobs, and the machines of those that are in a machine's sequence.
#[derive(Clone, Default)]
pub(super) struct TabuSolution {
    pub order: Vec<u32>,
    pub machines: Vec<u32>,
    pub length: Ticks,
}

pub(super) struct SequenceModel {
    pub problem: Arc<Problem>,
    pub graph: DisjunctiveGraph,
    /// Whether some job has a choice of machines in the graph.
    pub is_flexible: bool,
}

/// Whether the locks are what holds the jobs up: there are some, and little else can stop a job.
pub(crate) fn is_disjunctive(problem: &Problem) -> bool {
    let mut loads = vec![0; problem.lock_count];
    problem.locks.pairs().for_each(|(job, lock)| loads[lock as usize] += problem.durations[job as usize]);
    let chain = (0..problem.len()).map(|job| problem.heads()[job] + problem.durations[job]).max();
    problem.lock_count > 0
        && problem.capacities.is_empty()
        && problem.shared_locks.total() + problem.conflicts.total() <= problem.locks.total() / 8
        && !is_counted(problem, loads.into_iter().chain(chain).max().unwrap_or(0))
}

/// Whether the machines are so busy that the graph must have them.
fn is_counted(problem: &Problem, makespan: Ticks) -> bool {
    let unlocked = (0..problem.len()).filter(|&job| problem.durations[job] > 0 && problem.locks.of(job).is_empty());
    problem.has(Kind::MachineCount)
        && problem.machines < problem.lock_count + unlocked.count()
        && problem.total() as f64 >= BINDING * makespan as f64 * problem.machines as f64
}

impl SequenceModel {
    pub(super) fn new(problem: &Arc<Problem>, makespan: Ticks) -> Self {
        let mut of_job: Vec<Vec<u32>> = (0..problem.len()).map(|job| problem.locks.of(job).to_vec()).collect();
        let mut sequences = problem.lock_count as u32;
        if problem.conflicts.total() <= 2 * CONFLICTS * problem.len() {
            for (a, b) in problem.conflicts.pairs().filter(|(a, b)| a < b) {
                [a, b].into_iter().for_each(|job| of_job[job as usize].push(sequences));
                sequences += 1;
            }
        }
        // A job's only machine is a lock already.
        let is_counted = is_counted(problem, makespan);
        let is_flexible = is_counted || (0..problem.len()).any(|job| problem.allowed.of(job).len() > 1);
        for job in (0..problem.len()).filter(|&job| is_flexible && problem.durations[job] > 0) {
            of_job[job].extend((is_counted || !problem.allowed.of(job).is_empty()).then_some(sequences));
        }
        let machines = if is_flexible { problem.machines } else { 0 };
        let graph = DisjunctiveGraph::new(problem, &of_job, sequences, sequences as usize + machines);
        Self { problem: Arc::clone(problem), graph, is_flexible }
    }

    /// Loads the order and the machines of `schedule`.
    pub(super) fn follow(&mut self, schedule: &Schedule) {
        let order = respecting_links(&self.problem, &schedule.by_start());
        if self.is_flexible && schedule.machines.is_empty() {
            self.graph.load(&order, &hand_out_machines(schedule));
        } else {
            self.graph.load(&order, &schedule.machines);
        }
    }

    /// Copies the graph to `solution`, which must be empty or differ from it only in the window.
    pub(super) fn save(&self, solution: &mut TabuSolution, length: Ticks) {
        let graph = &self.graph;
        let window = if solution.order.is_empty() { 0..graph.order.len() } else { graph.window.clone() };
        solution.order.resize(graph.order.len(), 0);
        solution.order[window.clone()].copy_from_slice(&graph.order[window.clone()]);
        solution.length = length;
        if self.is_flexible {
            solution.machines.resize(graph.order.len(), 0);
            for &job in &graph.order[window] {
                solution.machines[job as usize] = graph.machine(job).map_or(JobList::ANY, |own| own - graph.machines);
            }
        }
    }

    /// The schedule of a graph that has just been loaded with `solution`, if it keeps the deadlines.
    pub(super) fn schedule(&self, solution: &TabuSolution) -> Option<Schedule> {
        let (problem, graph) = (&*self.problem, &self.graph);
        let starts: Vec<Ticks> =
            (0..problem.len() as u32).map(|job| graph.reach(BACK, job) - graph.duration(job)).collect();
        let machines = if problem.allowed.is_empty() { Vec::new() } else { solution.machines.clone() };
        let list = JobList::new(in_order_of(&starts), machines);
        Some(in_order(problem, &list, "tabu search")).filter(|schedule| schedule.cost.is_timely())
    }
}
