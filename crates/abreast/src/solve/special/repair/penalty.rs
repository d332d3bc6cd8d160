//! How badly a layout breaks the rules that its relaxation lacks. It steers the repair, and no result relies on it.

use super::layout::MachineLayout;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::problem::{Kind, Kinds, NO_DEADLINE, Problem};

// The work that is charged for a measurement.
const WORK_PER_INSTANT: usize = 12;
const WORK_PER_RULE: usize = 4;
const WORK_PER_RESOURCE_USER: usize = 60;

/// What missing by the whole length of the schedule adds to the cost of a broken rule, which is 1.
const DISTANCE: f64 = 2.0;

pub(super) struct Penalty {
    /// The jobs that take no time, each after all that it waits for.
    instants: Vec<u32>,
    /// `(job, earliest start, latest start)`.
    windows: Vec<(u32, Ticks, Ticks)>,
    links: Vec<(u32, u32, Ticks)>,
    pairs: Vec<(u32, u32)>,
    restricted: Vec<u32>,
    /// Each capacity with its `(job, demand)`. The machines are one if some job has several slots.
    resources: Vec<(i64, Vec<(u32, i64)>)>,
    events: Vec<(Ticks, i64, u32)>,
    /// The work of one measurement.
    pub work: usize,
    /// A job of each rule that was broken in the last measurement.
    pub culprits: Vec<u32>,
}

impl Penalty {
    pub(super) fn new(problem: &Problem, kept: Kinds) -> Self {
        let jobs = || (0..problem.len() as u32).map(|job| (job, job as usize));
        let mut instants = if problem.durations.contains(&0) { problem.topological_order() } else { Vec::new() };
        instants.retain(|&job| problem.durations[job as usize] == 0);
        let dated = jobs().filter(|&(_, at)| problem.release(at) > 0 || problem.deadline(at) < NO_DEADLINE);
        let window = |(job, at)| (job, problem.release(at), problem.deadline(at) - problem.durations[at]);
        let windows: Vec<_> = dated.map(window).collect();
        let links: Vec<_> = problem.links().collect();
        let pairs = if kept.has(Kind::Pairs) { Vec::new() } else { conflicting_pairs(problem) };
        let restricted: Vec<_> =
            jobs().filter(|&(_, at)| !problem.allowed.of(at).is_empty()).map(|job| job.0).collect();
        let mut resources: Vec<_> = problem.capacities.iter().map(|&capacity| (capacity, Vec::new())).collect();
        for (job, at) in jobs() {
            problem.demands(at).for_each(|(resource, demand)| resources[resource].1.push((job, demand)));
        }
        if problem.has(Kind::Slots) {
            let users = jobs().map(|(job, at)| (job, problem.slots(at) as i64)).filter(|user| user.1 > 0);
            resources.push((problem.machines as i64, users.collect()));
        }
        let users: usize = resources.iter().map(|resource| resource.1.len()).sum();
        let rules = windows.len() + links.len() + pairs.len() + restricted.len();
        let work = WORK_PER_INSTANT * instants.len() + WORK_PER_RULE * rules + WORK_PER_RESOURCE_USER * users;
        Self { instants, windows, links, pairs, restricted, resources, events: Vec::new(), work, culprits: Vec::new() }
    }

    /// The cost, which is 0 only if no rule is broken. Jobs that take no time are first put as early as they can be.
    pub(super) fn measure(&mut self, problem: &Problem, layout: &mut MachineLayout) -> f64 {
        let durations = &problem.durations;
        for job in self.instants.iter().map(|&job| job as usize) {
            let ready = problem.predecessors(job).map(|(first, lag)| layout.starts[first] + durations[first] + lag);
            layout.starts[job] = ready.fold(problem.release(job), Ticks::max).min(layout.target);
        }
        let start = |job: u32| layout.starts[job as usize];
        let end = |job: u32| start(job) + durations[job as usize];
        let (mut cost, culprits) = (0.0, &mut self.culprits);
        culprits.clear();
        // Either job of a pair may be the one to move, and its start is as good as a coin.
        let either = |a: u32, b: u32| if (start(a) ^ start(b)).count_ones() % 2 == 0 { a } else { b };
        let mut missed = |job: u32, by: Ticks| {
            if by > 0 {
                cost += 1.0 + DISTANCE * by as f64 / layout.target as f64;
                culprits.push(job);
            }
        };
        self.windows.iter().for_each(|&(job, from, to)| missed(job, (from - start(job)).max(start(job) - to)));
        self.links.iter().for_each(|&(a, b, lag)| missed(either(a, b), end(a) + lag - start(b)));
        self.pairs.iter().for_each(|&(a, b)| missed(either(a, b), (end(a) - start(b)).min(end(b) - start(a))));
        for &job in &self.restricted {
            missed(job, (!problem.allowed.contains(job as usize, layout.machines[job as usize] as usize)).into());
        }
        for (capacity, users) in &self.resources {
            self.events.clear();
            self.events
                .extend(users.iter().flat_map(|&(job, demand)| [(start(job), demand, job), (end(job), -demand, job)]));
            self.events.sort_unstable();
            let mut used = 0;
            for pair in self.events.windows(2) {
                used += pair[0].1;
                if used > *capacity {
                    missed(either(pair[0].2, pair[1].2), pair[1].0 - pair[0].0);
                }
            }
        }
        cost
    }
}

/// Only for a problem in which few jobs have a conflict.
fn conflicting_pairs(problem: &Problem) -> Vec<(u32, u32)> {
    let jobs = problem.entangled();
    let among = problem.only(&jobs);
    let earlier = |b: usize| bits::members(among.conflict_matrix().row(b)).take_while(move |&a| a < b);
    (0..jobs.len()).flat_map(|b| earlier(b).map(move |a| (a, b))).map(|(a, b)| (jobs[a], jobs[b])).collect()
}
