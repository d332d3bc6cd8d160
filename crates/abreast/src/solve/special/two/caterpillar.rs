//! Algorithm 1 of the paper: the optimal schedule of a forest of caterpillars on two machines, in O(n).
//!
//! A heaviest independent set runs back to back on the first machine, so its weight is both the makespan and a lower
//! bound. Every other job starts on the second machine with the first of its neighbours, or as soon after as that
//! machine is free. Durations must be positive.

use super::independent_set::{ROOT, heaviest_independent_set};
use crate::lists::Lists;
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::method::Incumbent;
use crate::solve::problem::Schedule;

/// The paper's list L: each job of a central path, followed by its leaves.
pub(super) struct CaterpillarList {
    pub jobs: Vec<u32>,
    /// For each place in the list, the place of its one earlier neighbour.
    pub parents: Vec<u32>,
}

impl CaterpillarList {
    /// Section 4.2.2. It gives `None` unless the graph is a forest of caterpillars.
    pub(super) fn arrange(graph: &Lists, count: usize) -> Option<Self> {
        let mut list = Self { jobs: Vec::with_capacity(count), parents: Vec::with_capacity(count) };
        let mut is_listed = vec![false; count];
        let is_inner = |job: u32| graph.of(job as usize).len() > 1;
        for first in 0..count as u32 {
            let inner = || graph.of(first as usize).iter().filter(|&&other| is_inner(other)).count();
            if is_listed[first as usize] || inner() > usize::from(is_inner(first)) {
                continue;
            }
            let (mut next, mut parent) = (Some(first), ROOT);
            while let Some(job) = next.take() {
                let place = list.jobs.len() as u32;
                list.jobs.push(job);
                list.parents.push(std::mem::replace(&mut parent, place));
                is_listed[job as usize] = true;
                for &other in graph.of(job as usize) {
                    if !is_inner(other) {
                        list.jobs.push(other);
                        list.parents.push(place);
                        is_listed[other as usize] = true;
                    } else if !is_listed[other as usize] && next.replace(other).is_some() {
                        return None;
                    }
                }
            }
        }
        (list.jobs.len() == count).then_some(list)
    }

    /// Steps 7 to 9, for an independent set given by place in the list. `durations` are by place too.
    pub(super) fn schedule(&self, durations: &[Ticks], independent: &[bool], method: &'static str) -> Schedule {
        // First the set's own starts, and for each other job the start of its first neighbour in the set.
        let (mut times, mut makespan) = (vec![Ticks::MAX; self.jobs.len()], 0);
        for (place, &parent) in self.parents.iter().enumerate() {
            if independent[place] {
                times[place] = makespan;
                if let Some(time) = times.get_mut(parent as usize) {
                    *time = makespan.min(*time);
                }
                makespan += durations[place];
            } else if independent.get(parent as usize) == Some(&true) {
                times[place] = times[parent as usize];
            }
        }
        let (mut starts, mut machines, mut second_free) = (vec![0; self.jobs.len()], vec![0; self.jobs.len()], 0);
        for (place, job) in self.jobs.iter().map(|&job| job as usize).enumerate() {
            starts[job] = times[place];
            if !independent[place] {
                (starts[job], machines[job]) = (times[place].max(second_free), 1);
                second_free = starts[job] + durations[place];
            }
        }
        // The ends take the room of the times, since this is where a million jobs need the most memory.
        let mut ends = times;
        self.jobs.iter().zip(durations).for_each(|(&job, length)| ends[job as usize] = starts[job as usize] + length);
        Schedule { machines, ..Schedule::with_ends(starts, ends, method) }
    }

    /// The whole algorithm. The jobs of the independent set are those on the first machine.
    pub(super) fn best_schedule(&self, durations: &[Ticks], method: &'static str) -> Schedule {
        let durations: Vec<Ticks> = self.jobs.iter().map(|&job| durations[job as usize]).collect();
        self.schedule(&durations, &heaviest_independent_set(&durations, &self.parents).0, method)
    }
}

/// The optimum, if the graph is a forest of caterpillars.
pub(super) fn solve(graph: &Lists, durations: &[Ticks]) -> Option<Incumbent> {
    let schedule = CaterpillarList::arrange(graph, durations.len())?.best_schedule(durations, "caterpillar algorithm");
    let jobs = (0..).zip(&schedule.machines).filter(|(_, machine)| **machine == 0).map(|(job, _)| job).collect();
    let bound = Bound { value: schedule.makespan, certificate: Certificate::Clique { jobs } };
    Some(Incumbent { bound, schedule, proof: None })
}

/// The best schedule in which only `edges` overlap. They must form a forest of caterpillars.
pub(super) fn schedule_edges(edges: &[(u32, u32)], durations: &[Ticks], method: &'static str) -> Option<Schedule> {
    let graph = Lists::from_edges(durations.len(), edges);
    Some(CaterpillarList::arrange(&graph, durations.len())?.best_schedule(durations, method))
}
