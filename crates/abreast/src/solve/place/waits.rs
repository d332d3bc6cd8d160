//! What each job of a schedule waited for: a rule that would keep it from starting a tick earlier.
//!
//! It takes two sorts, and one sweep that keeps the stock as placement does.

use super::frontier::Stock;
use crate::model::Ticks;
use crate::solve::problem::{Kind, Problem, Schedule, Supply};
use crate::sorting::in_order_of;

/// What keeps a job from starting earlier. A job that is named ends just in time, unless it is linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Link { first: u32 },
    Release,
    Conflict { job: u32 },
    Supply { supply: Supply, job: u32 },
}

/// Each job's obstacle. There is none for a job that starts at 0, or that could start earlier.
pub(crate) fn obstacles(problem: &Problem, schedule: &Schedule) -> Vec<Option<Obstacle>> {
    let Schedule { starts, ends, .. } = schedule;
    let in_time = |job: usize| {
        let link = problem.predecessors(job).find(|&(first, lag)| ends[first] + lag == starts[job]);
        let link = link.map(|(first, _)| Obstacle::Link { first: first as u32 });
        link.or((problem.release(job) == starts[job]).then_some(Obstacle::Release)).filter(|_| starts[job] > 0)
    };
    let mut obstacles: Vec<Option<Obstacle>> = (0..problem.len()).map(in_time).collect();
    let [by_start, by_end] = [starts, ends].map(|times| {
        let mut jobs = in_order_of(times);
        jobs.retain(|&job| problem.durations[job as usize] > 0);
        jobs
    });
    let mut sweep = WaitSweep {
        problem,
        schedule,
        stock: Stock::new(problem),
        freed_by: vec![0; problem.supplies()],
        last_on: vec![None; machines_in_use(problem, schedule)],
    };
    let mut running = &by_end[..];
    for group in by_start.chunk_by(|&a, &b| starts[a as usize] == starts[b as usize]) {
        let mut ending_by = |time: Ticks| {
            let count = running.iter().take_while(|&&job| ends[job as usize] <= time).count();
            running.split_off(..count).unwrap_or_default()
        };
        let now = starts[group[0] as usize];
        let (ended, ending) = (ending_by(now - 1), ending_by(now));
        ended.iter().for_each(|&job| sweep.stock.give_back(problem, job as usize));
        ending.iter().for_each(|&job| sweep.note_end(job));
        for job in group.iter().map(|&job| job as usize).filter(|_| !ending.is_empty()) {
            obstacles[job] = obstacles[job].or_else(|| sweep.obstacle(job, ending));
        }
        ending.iter().for_each(|&job| sweep.stock.give_back(problem, job as usize));
        group.iter().for_each(|&job| sweep.stock.take(problem, job as usize));
    }
    obstacles
}

/// The number of the highest machine in use, or 0 if there is always another machine to go to.
pub(super) fn machines_in_use(problem: &Problem, schedule: &Schedule) -> usize {
    let is_scarce = problem.has(Kind::Restrictions) || problem.has(Kind::MachineCount);
    let machines = (0..problem.len()).filter(|_| is_scarce).flat_map(|job| schedule.machines_of(job));
    machines.max().map_or(0, |machine| machine as usize + 1)
}

/// The state a tick before some jobs start.
struct WaitSweep<'a> {
    problem: &'a Problem,
    schedule: &'a Schedule,
    stock: Stock,
    /// The last job to end that needs each supply, and the last on each machine.
    freed_by: Vec<u32>,
    last_on: Vec<Option<u32>>,
}

impl WaitSweep<'_> {
    fn note_end(&mut self, job: u32) {
        self.problem.needs(job as usize).for_each(|need| self.freed_by[need.supply] = job);
        for machine in self.schedule.machines_of(job as usize) {
            self.last_on.get_mut(machine as usize).into_iter().for_each(|last| *last = Some(job));
        }
    }

    /// What stood in the way of `job` until its start, at which the jobs of `ending` end.
    fn obstacle(&self, job: usize, ending: &[u32]) -> Option<Obstacle> {
        let Self { problem, schedule, .. } = *self;
        let lacking =
            self.stock.shortages(problem, job).map(|need| need.supply).min().map(|at| (problem.supply(at), at));
        let conflict = || {
            let rivals = problem.conflicts.of(job);
            let (few, many) = if ending.len() < rivals.len() { (ending, rivals) } else { (rivals, ending) };
            let disagrees =
                |other: &&u32| problem.agreements.iter().any(|graph| !graph.contains(job, **other as usize));
            let listed = few.iter().find(|other| many.binary_search(other).is_ok());
            listed.or_else(|| problem.agreements.as_ref().and_then(|_| ending.iter().find(disagrees)))
        };
        let on_own_machine = || {
            let before = schedule.machines_of(job).filter_map(|machine| *self.last_on.get(machine as usize)?);
            { before }.find(|&other| schedule.ends[other as usize] == schedule.starts[job])
        };
        let (supply, job) = match lacking {
            Some((lock @ Supply::Lock(_), number)) => (lock, self.freed_by[number]),
            _ => match (conflict(), lacking) {
                (Some(&job), _) => return Some(Obstacle::Conflict { job }),
                (None, Some((Supply::Machines, _))) => (Supply::Machines, on_own_machine().unwrap_or(ending[0])),
                (None, Some((resource, number))) => (resource, self.freed_by[number]),
                // Machines that any job may use can be swapped, so then only their number counts.
                (None, None) => (Supply::Machines, on_own_machine().filter(|_| problem.has(Kind::Restrictions))?),
            },
        };
        Some(Obstacle::Supply { supply, job })
    }
}
