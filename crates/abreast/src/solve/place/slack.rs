//! How far each job of a schedule can slip: the backward pass of the critical path method, over every rule.
//!
//! Jobs that may not overlap keep their order. The units of a resource pass from job to job along chains, as in the
//! partial order schedules of Policella and others, so any delays that keep those orders keep the capacity too.

use std::collections::{BTreeMap, BTreeSet};

use super::waits::machines_in_use;
use crate::model::Ticks;
use crate::solve::problem::{Problem, Schedule, Supply};
use crate::sorting::Sorting;

/// A link can lead to a job that ends earlier, and then takes another sweep to settle. After sweeps over this many
/// jobs in all, or a few sweeps if that is more, such links allow no slip, which is always safe.
const SETTLING_JOBS: usize = 200_000;
const FEW_SWEEPS: usize = 4;

/// The latest start of a job that the sweep has not come to.
const OPEN: Ticks = Ticks::MAX;

/// How much later each job can start if those behind it give way, with the same makespan and every rule kept. Jobs that
/// start before `now` stay where they are.
pub(crate) fn slack(problem: &Problem, schedule: &Schedule, now: Ticks) -> Vec<Ticks> {
    let Schedule { starts, ends, .. } = schedule;
    // The latest end that deadlines and followers allow.
    let cap = |job: usize| if starts[job] < now { ends[job] } else { schedule.makespan.min(problem.deadline(job)) };
    let mut caps: Vec<Ticks> = (0..problem.len()).map(cap).collect();
    // By end, and then behind the jobs that they are linked to.
    let mut order = problem.topological_order();
    order.order_by_number(|&job| ends[job as usize]);
    let mut latest = Vec::new();
    let sweeps = (SETTLING_JOBS / problem.len().max(1)).max(FEW_SWEEPS);
    for sweep in 1.. {
        latest = vec![OPEN; problem.len()];
        let (mut behind, mut is_settled) = (Behind::new(problem, schedule), true);
        for job in order.iter().rev().map(|&job| job as usize) {
            latest[job] = if problem.durations[job] > 0 { behind.add(job, caps[job], &latest) } else { caps[job] };
            for (first, lag) in problem.predecessors(job) {
                let is_passed = latest[first] != OPEN;
                let cap = if is_passed && sweep >= sweeps { starts[job] } else { latest[job] } - lag;
                is_settled &= !is_passed || latest[first] <= problem.latest_start(first, cap);
                caps[first] = caps[first].min(cap);
            }
        }
        if is_settled {
            break;
        }
    }
    latest.iter_mut().zip(starts).for_each(|(latest, start)| *latest -= start);
    latest
}

/// The latest starts of the jobs that the sweep has passed, by what they hold.
struct Behind<'a> {
    problem: &'a Problem,
    schedule: &'a Schedule,
    /// For each lock, among its owners and among all its holders.
    locks: Vec<[Ticks; 2]>,
    resources: Vec<Units>,
    machines: Vec<Ticks>,
    /// Every job, if there are agreements.
    jobs: BTreeSet<(Ticks, u32)>,
}

impl<'a> Behind<'a> {
    fn new(problem: &'a Problem, schedule: &'a Schedule) -> Self {
        let units = |&capacity| {
            let mut units = Units::default();
            units.free.insert(OPEN, capacity);
            units
        };
        Self {
            problem,
            schedule,
            locks: vec![[OPEN; 2]; problem.lock_count],
            resources: problem.capacities.iter().map(units).collect(),
            machines: vec![OPEN; machines_in_use(problem, schedule)],
            jobs: BTreeSet::new(),
        }
    }

    /// The latest start of `job`, which ends by `end`, and no later in the schedule than any job added so far.
    fn add(&mut self, job: usize, mut end: Ticks, latest: &[Ticks]) -> Ticks {
        let Self { problem, schedule, .. } = *self;
        let is_scarce = !self.machines.is_empty();
        let machines = schedule.machines_of(job).filter(|_| is_scarce).map(|machine| machine as usize);
        end = machines.clone().map(|machine| self.machines[machine]).fold(end, Ticks::min);
        let rivals = problem.conflicts.of(job).iter().map(|&rival| rival as usize);
        end = rivals.filter(|&rival| problem.durations[rival] > 0).map(|rival| latest[rival]).fold(end, Ticks::min);
        if let Some(graph) = &problem.agreements {
            let mut sooner = self.jobs.iter().take_while(|other| other.0 < end);
            end = sooner.find(|other| !graph.contains(job, other.1 as usize)).map_or(end, |rival| rival.0);
        }
        for need in problem.needs(job) {
            end = match problem.supply(need.supply) {
                Supply::Lock(lock) => end.min(self.locks[lock][usize::from(need.is_exclusive())]),
                Supply::Resource(at) => self.resources[at].take(need.amount, schedule.ends[job], end),
                Supply::Machines => end,
            };
        }

        let start = problem.latest_start(job, end);
        for need in problem.needs(job) {
            match problem.supply(need.supply) {
                Supply::Lock(lock) if need.is_exclusive() => self.locks[lock] = [start; 2],
                Supply::Lock(lock) => self.locks[lock][1] = self.locks[lock][1].min(start),
                Supply::Resource(at) => {
                    *self.resources[at].taken.entry((schedule.starts[job], start)).or_default() += need.amount;
                }
                Supply::Machines => machines.clone().for_each(|machine| self.machines[machine] = start),
            }
        }
        self.jobs.extend(problem.agreements.as_ref().map(|_| (start, job as u32)));
        start
    }
}

/// The units of one resource, in lots.
#[derive(Default)]
struct Units {
    /// By the latest start of their next user.
    free: BTreeMap<Ticks, i64>,
    /// Those whose next user may still overlap the job at hand, by its start and latest start.
    taken: BTreeMap<(Ticks, Ticks), i64>,
}

impl Units {
    /// Takes units for a job that ends at `end` and could end at `wish`, and returns how late they let it end. It
    /// takes those that are needed again the soonest after `wish`, and so leaves the better ones to others.
    fn take(&mut self, mut demand: i64, end: Ticks, mut wish: Ticks) -> Ticks {
        while let Some(lot) = self.taken.last_entry().filter(|lot| lot.key().0 >= end) {
            let ((_, needed), amount) = lot.remove_entry();
            *self.free.entry(needed).or_default() += amount;
        }
        while demand > 0 {
            let Some((&needed, &amount)) = self.free.range(wish..).next().or(self.free.last_key_value()) else { break };
            if amount > demand {
                self.free.insert(needed, amount - demand)
            } else {
                self.free.remove(&needed)
            };
            demand -= amount;
            wish = wish.min(needed);
        }
        wish
    }
}
