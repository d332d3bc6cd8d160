//! The machine count and the resources.
//!
//! A *crowd* is a least set of jobs that may overlap pairwise and together exceed a capacity. Where crowds are few, each
//! becomes a clause over orders, and the search never has to name a time. Otherwise a timetable holds the capacity.

use super::draft::{Draft, Ground};
use super::relations::capacities;
use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::cp::engine::Branching;
use crate::solve::cp::propagators::{Energy, Task, Timetable};
use crate::solve::meter::Meter;
use crate::solve::proof::Scope;

// The work that is charged for the search for minimal forbidden sets, beside 1 per pair of jobs.
const WORK_PER_STEP: usize = 40;

/// Crowds are listed if there are at most this many per job, and this many in all.
const CROWDS_PER_JOB: usize = 100;
const MOST_CROWDS: usize = 20_000;

/// A capacity that is less full than this gets no reasoning about work.
const LEAST_FILL: f64 = 0.5;

impl Draft<'_> {
    pub(super) fn add_capacities(&mut self, lists_crowds: bool, target: Ticks, meter: &mut Meter) {
        let problem = self.problem;
        let mut room = lists_crowds.then(|| MOST_CROWDS.min(CROWDS_PER_JOB * problem.len()));
        let mut binding = Vec::new();
        for (at, (capacity, mut users)) in capacities(problem).into_iter().enumerate() {
            if users.iter().map(|user| user.1).sum::<i64>() > capacity {
                let group =
                    self.group(|log| if at == 0 { Scope::MACHINES } else { log.resource(capacity, users.clone()) });
                users.sort_by_key(|user| -user.1);
                // The choice of machines already keeps their count.
                let is_kept = at == 0 && !problem.allowed.is_empty();
                let list = |room| if is_kept { Some(Vec::new()) } else { self.crowds(capacity, &users, room, meter) };
                let crowds = room.and_then(list);
                room = room.zip(crowds.as_ref()).map(|(room, crowds)| room - crowds.len());
                binding.push((group, capacity, users, crowds));
            }
        }
        let is_listed = binding.iter().all(|entry| entry.3.is_some());
        if !is_listed {
            self.builder.fix_starts();
            self.branching = Branching::Points;
        }
        for (group, capacity, users, crowds) in binding {
            let tasks: Vec<Task> =
                users.iter().map(|&(job, demand)| Task::new(job, problem.durations[job], demand)).collect();
            let variables: Vec<usize> = tasks.iter().map(Task::variable).collect();
            if !is_listed {
                self.builder.add(Timetable::new(group, capacity, tasks.clone()), 1, &variables);
            }
            for jobs in crowds.filter(|_| is_listed).unwrap_or_default() {
                self.forbid_crowd(group, jobs);
            }
            let most_work = users.iter().map(|user| user.1).sum::<i64>().checked_mul(4 * target.max(1));
            if most_work.is_some() && self.relations.fill(problem, users.into_iter(), capacity) >= LEAST_FILL {
                self.builder.add(Energy::new(group, capacity, &tasks), 1, &variables);
            }
        }
    }

    fn forbid_crowd(&mut self, group: u32, jobs: Vec<usize>) {
        let pairs = jobs.iter().flat_map(|&a| jobs.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b);
        let clause = pairs.map(|(a, b)| self.before(a, b)).collect();
        self.clauses.push((clause, Ground::Crowd(group, jobs)));
    }

    /// All crowds among `users`, which are by falling demand, unless there are more than `most`.
    fn crowds(&self, capacity: i64, users: &[(usize, i64)], most: usize, meter: &mut Meter) -> Option<Vec<Vec<usize>>> {
        let mut graph = Matrix::new(users.len());
        for (a, b) in (0..users.len()).flat_map(|a| (a + 1..users.len()).map(move |b| (a, b))) {
            if self.relations.may_overlap(users[a].0, users[b].0) {
                bits::insert(graph.row_mut(a), b);
            }
        }
        let mut search = Crowds { graph, users, set: Vec::new(), found: Vec::new(), most, steps: 0 };
        let is_listed = search.extend(&bits::full(users.len()), capacity);
        meter.charge(users.len() * users.len() + WORK_PER_STEP * search.steps);
        is_listed.then_some(search.found)
    }
}

struct Crowds<'a> {
    /// For each user, the later ones that it may overlap.
    graph: Matrix,
    users: &'a [(usize, i64)],
    set: Vec<usize>,
    found: Vec<Vec<usize>>,
    most: usize,
    steps: usize,
}

impl Crowds<'_> {
    /// The most jobs in a crowd, whose clause has a claim for each ordered pair, and the most steps per crowd allowed.
    const LARGEST: usize = 6;
    const STEPS: usize = 4;

    /// Whether it has found all crowds that add some of `open` to the set.
    fn extend(&mut self, open: &[u64], room: i64) -> bool {
        if bits::members(open).map(|at| self.users[at].1).sum::<i64>() <= room {
            return true;
        }
        bits::members(open).all(|at| {
            let (job, demand) = self.users[at];
            self.set.push(job);
            self.steps += 1;
            let is_too_large =
                self.steps > Self::STEPS * self.most + self.users.len() || self.set.len() > Self::LARGEST;
            let is_listed = if is_too_large {
                false
            } else if demand > room {
                self.found.push(self.set.clone());
                self.found.len() <= self.most
            } else {
                let mut beside = open.to_vec();
                bits::intersect(&mut beside, self.graph.row(at));
                self.extend(&beside, room - demand)
            };
            self.set.pop();
            is_listed
        })
    }
}
