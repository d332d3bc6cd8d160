//! The machine count and the resources.
//!
//! A *minimal forbidden set* is a least set of jobs that may overlap pairwise and together exceed a capacity. Where a
//! depth-first search finds few, each becomes a clause over orders, as is standard, and the engine never has to name a
//! time. Otherwise the search stops early, and a timetable holds the capacity.

use super::draft::{Justification, ModelDraft};
use super::relations::capacities;
use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::cp::propagators::{EnergeticReasoning, TaskView, TimetablePropagator};
use crate::solve::meter::Meter;
use crate::solve::proof::ScopeId;
use crate::sorting::Sorting;

// The work that is charged for the search for minimal forbidden sets, beside 1 per pair of jobs.
const WORK_PER_STEP: usize = 40;

/// Minimal forbidden sets are listed if there are at most this many per job, and this many in all.
const SETS_PER_JOB: usize = 100;
const MOST_SETS: usize = 20_000;

/// The most jobs in a set, whose clause has a literal for each ordered pair, and the most steps per set allowed.
const LARGEST: usize = 6;
const STEPS_PER_SET: usize = 4;

/// A capacity that is less full than this gets no reasoning about work.
const LEAST_FILL: f64 = 0.5;

impl ModelDraft<'_> {
    pub(super) fn add_capacities(&mut self, decomposes: bool, target: Ticks, meter: &mut Meter) {
        let problem = self.problem;
        let mut room = decomposes.then(|| MOST_SETS.min(SETS_PER_JOB * problem.len()));
        let mut binding = Vec::new();
        for (at, (capacity, mut users)) in capacities(problem).into_iter().enumerate() {
            if users.iter().map(|user| user.1).sum::<i64>() > capacity {
                let group =
                    self.group(|log| if at == 0 { ScopeId::MACHINES } else { log.resource(capacity, users.clone()) });
                users.order_by_number(|user| -user.1);
                // The choice of machines already keeps their count.
                let is_kept = at == 0 && !problem.allowed.is_empty();
                let list = |room| if is_kept { Some(Vec::new()) } else { self.list(capacity, &users, room, meter) };
                let sets = room.and_then(list);
                room = room.zip(sets.as_ref()).map(|(room, sets)| room - sets.len());
                binding.push((group, capacity, users, sets));
            }
        }
        let is_listed = binding.iter().all(|entry| entry.3.is_some());
        if !is_listed {
            self.builder.fix_starts();
        }
        for (group, capacity, users, sets) in binding {
            let tasks: Vec<TaskView> =
                users.iter().map(|&(job, demand)| TaskView::new(job, problem.durations[job], demand)).collect();
            let variables: Vec<usize> = tasks.iter().map(TaskView::variable).collect();
            if !is_listed {
                self.builder.add(TimetablePropagator::new(group, capacity, tasks.clone()), 1, &variables);
            }
            for jobs in sets.filter(|_| is_listed).unwrap_or_default() {
                self.forbid(group, jobs);
            }
            let most_work = users.iter().map(|user| user.1).sum::<i64>().checked_mul(4 * target.max(1));
            if most_work.is_some() && self.relations.fill(problem, users.into_iter(), capacity) >= LEAST_FILL {
                self.builder.add(EnergeticReasoning::new(group, capacity, &tasks), 1, &variables);
            }
        }
    }

    fn forbid(&mut self, group: u32, jobs: Vec<usize>) {
        let pairs = jobs.iter().flat_map(|&a| jobs.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b);
        let clause = pairs.map(|(a, b)| self.before(a, b)).collect();
        self.clauses.push((clause, Justification::ForbiddenSet(group, jobs)));
    }

    /// All minimal forbidden sets among `users`, which are by falling demand, unless there are more than `most`.
    fn list(&self, capacity: i64, users: &[(usize, i64)], most: usize, meter: &mut Meter) -> Option<Vec<Vec<usize>>> {
        let mut graph = Matrix::new(users.len());
        for (a, b) in (0..users.len()).flat_map(|a| (a + 1..users.len()).map(move |b| (a, b))) {
            if self.relations.may_overlap(users[a].0, users[b].0) {
                bits::insert(graph.row_mut(a), b);
            }
        }
        let mut search = ForbiddenSets { graph, users, set: Vec::new(), found: Vec::new(), most, steps: 0 };
        let is_listed = search.extend(&bits::full(users.len()), capacity);
        meter.charge(users.len() * users.len() + WORK_PER_STEP * search.steps);
        is_listed.then_some(search.found)
    }
}

struct ForbiddenSets<'a> {
    /// For each user, the later ones that it may overlap.
    graph: Matrix,
    users: &'a [(usize, i64)],
    set: Vec<usize>,
    found: Vec<Vec<usize>>,
    most: usize,
    steps: usize,
}

impl ForbiddenSets<'_> {
    /// Whether it has found all minimal forbidden sets that add some of `open` to `set`.
    fn extend(&mut self, open: &[u64], room: i64) -> bool {
        if bits::members(open).map(|at| self.users[at].1).sum::<i64>() <= room {
            return true;
        }
        bits::members(open).all(|at| {
            let (job, demand) = self.users[at];
            self.set.push(job);
            self.steps += 1;
            let is_too_large = self.steps > STEPS_PER_SET * self.most + self.users.len() || self.set.len() > LARGEST;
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
