//! The choice of machines, where some jobs are restricted. Two jobs on one machine have an order.

use super::draft::{ChoiceMeaning, Justification, ModelDraft};
use crate::lists::Lists;
use crate::solve::cp::engine::Lit;
use crate::solve::cp::propagators::SlotCount;
use crate::solve::problem::{Problem, Schedule};

/// A machine that more jobs may use gets no propagator, whose passes are quadratic.
const MOST_USERS: usize = 200;

/// The machines that no job names, if the unrestricted jobs can each have their own among them.
fn spare_machines(problem: &Problem) -> Option<Vec<u32>> {
    let mut is_named = vec![false; problem.machines];
    problem.allowed.pairs().for_each(|(_, machine)| is_named[machine as usize] = true);
    let spare: Vec<u32> = (0..problem.machines as u32).filter(|&machine| !is_named[machine as usize]).collect();
    let free = (0..problem.len()).filter(|&job| problem.allowed.of(job).is_empty());
    (free.map(|job| problem.slots(job)).sum::<usize>() <= spare.len()).then_some(spare)
}

/// The machines that each job has a choice of.
fn options(problem: &Problem) -> impl Fn(usize) -> Vec<usize> {
    let any = if spare_machines(problem).is_some() { 0 } else { problem.machines };
    move |job| match problem.allowed.of(job) {
        [] => (0..if problem.durations[job] > 0 { any } else { 0 }).collect(),
        allowed => allowed.iter().map(|&machine| machine as usize).collect(),
    }
}

/// About how many clauses the choice of machines takes.
pub(super) fn constraints(problem: &Problem) -> usize {
    if problem.allowed.is_empty() {
        return 0;
    }
    let mut users = vec![0; problem.machines];
    problem.allowed.pairs().for_each(|(_, machine)| users[machine as usize] += 1);
    let free = (0..problem.len()).filter(|&job| problem.allowed.of(job).is_empty()).count();
    let free = if spare_machines(problem).is_some() { 0 } else { free };
    users.into_iter().map(|count: usize| (count + free).pow(2)).sum()
}

/// The schedule with machines, given those that the engine chose. It may have chosen more than a job needs.
pub(super) fn assign(problem: &Problem, chosen: &Lists, mut schedule: Schedule) -> Schedule {
    let mut spare = spare_machines(problem).unwrap_or_default().into_iter();
    let mut further = Vec::new();
    for job in 0..problem.len() {
        let mut own = chosen.of(job).iter().copied().chain(&mut spare).take(problem.slots(job));
        schedule.machines.push(own.next().unwrap_or(0));
        further.extend(own.map(|machine| (job as u32, machine)));
    }
    Schedule { further: Lists::from_pairs(problem.len(), further.into_iter()), ..schedule }
}

impl ModelDraft<'_> {
    pub(super) fn add_machines(&mut self) {
        let problem = self.problem;
        if problem.allowed.is_empty() {
            return;
        }
        let (options, mut users) = (options(problem), vec![Vec::new(); problem.machines]);
        for job in 0..problem.len() {
            let (options, slots) = (options(job), problem.slots(job));
            let machines: Vec<Lit> =
                options.iter().map(|&machine| self.choice(ChoiceMeaning::On(job, machine))).collect();
            options.iter().zip(&machines).for_each(|(&machine, &on)| users[machine].push((job, on)));
            if slots > 1 && !machines.is_empty() {
                let variables: Vec<usize> = machines.iter().map(|on| on.variable()).collect();
                self.builder.add(SlotCount { job: job as u32, slots, machines }, 0, &variables);
            } else if !machines.is_empty() {
                self.clauses.push((machines, Justification::Machine(job)));
            }
        }
        for (machine, users) in users.into_iter().enumerate().filter(|entry| entry.1.len() > 1) {
            let group = self.group(|log| log.machine_set([machine]));
            for (at, &(b, b_on)) in users.iter().enumerate() {
                for &(a, a_on) in &users[..at] {
                    if self.relations.may_overlap(a, b) {
                        let clause = vec![!a_on, !b_on, self.before(a, b), self.before(b, a)];
                        self.clauses.push((clause, Justification::ForbiddenSet(group, vec![a, b])));
                    }
                }
            }
            if (3..=MOST_USERS).contains(&users.len()) {
                let (jobs, members): (Vec<usize>, Vec<Lit>) = users.into_iter().unzip();
                self.add_disjunctive(group, &jobs, members);
            }
        }
    }
}
