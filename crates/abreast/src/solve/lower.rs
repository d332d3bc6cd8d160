//! The step from an instance to a [`Problem`], and the map back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::forms;
use super::method::{Known, Schedule};
use super::origin::Origin;
use super::pairs::surviving_agreements;
use super::problem::{NO_DEADLINE, Problem};
use super::proof::Evidence;
use crate::lists::Lists;
use crate::model::{Bound, Certificate, Data, Link, Ticks};

/// How a problem came from its instance.
pub(super) struct Lowering {
    pub origin: Origin,
    /// The instance's number for each of the problem's machines. It is empty if no job is restricted.
    pub machines: Vec<u32>,
    /// How many of those some job names. They come first, in rising order.
    pub named: usize,
}

pub(super) fn lower(data: &Data) -> (Problem, Lowering) {
    let count = data.len();
    let timed = |job: u32| data.durations[job as usize] > 0;
    let has_zero = data.durations.contains(&0);
    let mut problem = Problem {
        durations: data.durations.clone(),
        releases: if data.releases.iter().any(|&release| release > 0) { data.releases.clone() } else { Vec::new() },
        conflicts: match has_zero {
            true => Arc::new(Lists::from_pairs(count, data.conflicts.pairs().filter(|&(a, b)| timed(a) && timed(b)))),
            false => Arc::clone(&data.conflicts),
        },
        after: data.after.clone(),
        followers: data.after.inverted(count),
        ..Problem::default()
    };
    set_times(data, &mut problem);
    set_slots(data, &mut problem);
    let machines = set_machines(data, &mut problem);
    let named = problem.allowed.pairs().map(|(_, machine)| machine as usize + 1).max().unwrap_or(0);
    set_locks(data, &mut problem);
    if let Some(agreements) = &data.agreements {
        let is_overruled = has_zero || problem.has_pair_rules();
        let graph =
            if is_overruled { Arc::new(surviving_agreements(&problem, agreements)) } else { Arc::clone(agreements) };
        (problem.agreements, problem.conflicts) = (Some(graph), Arc::default());
        problem.set_locks(Vec::new());
    }
    let mut jobs = None;
    if has_zero {
        let matters = |job: usize| {
            problem.release(job) > 0 || !problem.after.of(job).is_empty() || !problem.followers.of(job).is_empty()
        };
        let kept: Vec<u32> = (0..count as u32).filter(|&job| timed(job) || matters(job as usize)).collect();
        problem = problem.only(&kept);
        jobs = Some(kept);
    }
    problem.trim_machines();
    forms::settle(&mut problem);
    let unit = problem.divide_by_gcd();
    (problem, Lowering { origin: Origin { jobs, unit }, machines, named })
}

/// Every link becomes a lag from an end to a start, and a fixed start becomes a release and a deadline.
fn set_times(data: &Data, problem: &mut Problem) {
    if !data.links.is_empty() {
        let lag = |link: &Link| link.distance(&data.durations) - data.durations[link.first as usize];
        let plain = data.after.pairs().map(|(job, first)| (first, job, 0));
        problem.set_links(plain.chain(data.links.iter().map(|link| (link.first, link.job, lag(link)))).collect());
    }
    if !data.deadlines.is_empty() || !data.fixed.is_empty() {
        problem.deadlines = vec![NO_DEADLINE; data.len()];
        data.deadlines.iter().for_each(|(&job, &deadline)| problem.deadlines[job as usize] = deadline);
    }
    for (job, start) in data.fixed.iter().map(|(&job, &start)| (job as usize, start)) {
        problem.deadlines[job] = problem.deadlines[job].min(start + data.durations[job]);
        if start > problem.release(job) {
            problem.releases.resize(data.len(), 0);
            problem.releases[job] = start;
        }
    }
}

/// Jobs that take every machine need no slots, since they run alone.
fn set_slots(data: &Data, problem: &mut Problem) {
    let slots = || (0..data.slots.len()).map(|job| data.slots(job));
    if slots().any(|slots| slots > 1 && (slots < data.machines.most() || !data.allowed.is_empty())) {
        problem.slots = slots().map(|slots| slots as u32).collect();
    }
}

/// Numbers the machines that jobs name first, and then as many others as could ever be busy.
fn set_machines(data: &Data, problem: &mut Problem) -> Vec<u32> {
    let most = data.machines.most();
    let restricts = |job: usize| data.durations[job] > 0 && data.allowed.of(job).len() < most;
    let choices = || data.allowed.pairs().filter(|&(job, _)| restricts(job as usize));
    let mut named: Vec<u32> = choices().map(|(_, machine)| machine).collect();
    named.sort_unstable();
    named.dedup();
    problem.machines = most.min(named.len() + (0..data.len()).map(|job| data.slots(job)).sum::<usize>()).max(1);
    if named.is_empty() {
        return named;
    }
    let dense = |machine: u32| named.partition_point(|&other| other < machine) as u32;
    problem.allowed = Lists::from_pairs(data.len(), choices().map(|(job, machine)| (job, dense(machine))));
    let others = (0..).filter(|machine| named.binary_search(machine).is_err());
    named.iter().copied().chain(others).take(problem.machines).collect()
}

/// Running alone is a lock that all other jobs share. A job's only machine is a lock too, and so is a resource that only
/// keeps pairs apart. The other resources are set as they are.
fn set_locks(data: &Data, problem: &mut Problem) {
    let everyone = data.lock_names.len() as u32;
    let mut held: Vec<(u32, u32, bool)> = data.locks.pairs().map(|(job, lock)| (job, lock, true)).collect();
    held.extend(data.shared_locks.pairs().map(|(job, lock)| (job, lock, false)));
    let has_no_slots = problem.slots.is_empty();
    let is_alone = |job: usize| data.is_alone(job) || (has_no_slots && data.slots(job) > 1);
    if !data.alone.is_empty() || (0..data.slots.len()).any(is_alone) {
        held.extend((0..data.len()).map(|job| (job as u32, everyone, is_alone(job))));
    }
    let mut resources = Vec::new();
    for (resource, lock) in data.resources.iter().zip(everyone + 1..) {
        let users: Vec<_> = resource.users.iter().copied().filter(|user| data.durations[user.0 as usize] > 0).collect();
        match forms::as_lock(resource.capacity, &users) {
            Some(holders) => held.extend(holders.into_iter().map(|(job, is_exclusive)| (job, lock, is_exclusive))),
            None => resources.push((resource.capacity, users)),
        }
    }
    problem.set_resources(resources);
    let first_tie = everyone + 1 + data.resources.len() as u32;
    let ties = problem.allowed.pairs().filter(|&(job, _)| problem.allowed.of(job as usize).len() == 1);
    held.extend(ties.map(|(job, machine)| (job, first_tie + machine, true)));
    held.retain(|entry| data.durations[entry.0 as usize] > 0);
    problem.set_locks(held);
}

/// A result in the instance's terms.
pub(super) struct Lifted {
    pub starts: Vec<Ticks>,
    pub machines: Vec<u32>,
    pub further: Lists,
    pub bound: Bound,
    pub evidence: Evidence,
}

impl Lowering {
    pub(super) fn lift(&self, data: &Data, known: Known, durations: &[Ticks]) -> Lifted {
        let Known { mut schedule, bound, proof } = known;
        // The problem may have no slots, and then its schedule's machines make no room for them.
        if schedule.machines.is_empty() || (self.machines.is_empty() && !data.slots.is_empty()) {
            (schedule.machines, schedule.further) =
                hand_out_slots(&schedule, durations, |job| data.slots(self.origin.job(job)));
        }
        let number = |machine: u32| self.machines.get(machine as usize).copied().unwrap_or(machine);
        let (mut starts, mut machines) = (vec![0; data.len()], vec![0; data.len()]);
        for (at, (&start, &machine)) in schedule.starts.iter().zip(&schedule.machines).enumerate() {
            let job = self.origin.job(at);
            (starts[job], machines[job]) = (start * self.origin.unit, number(machine));
        }
        // A job's first machine is its lowest.
        let mut further = Vec::with_capacity(schedule.further.total());
        for (at, machine) in schedule.further.pairs() {
            let (job, machine) = (self.origin.job(at as usize), number(machine));
            further.push((job as u32, machine.max(machines[job])));
            machines[job] = machine.min(machines[job]);
        }
        let further = Lists::from_pairs(data.len(), further.into_iter());
        for job in (0..data.len()).filter(|&job| data.durations[job] == 0) {
            machines[job] = data.allowed.of(job).first().copied().unwrap_or(0);
        }
        let (mut bound, mut evidence) = (self.origin.bound(bound), Evidence::default());
        if let Some(proof) = proof.map(|proof| self.origin.proof(proof)).filter(|proof| proof.value > bound.value) {
            evidence = proof.evidence.on_machines(&self.machines);
            let (method, support) = (proof.method.to_owned(), Box::new(bound.certificate));
            bound =
                Bound { value: proof.value, certificate: Certificate::Search { method, bound: proof.value, support } };
        }
        Lifted { starts, machines, further, bound, evidence }
    }
}

/// Gives each job the lowest machine that is free at its start.
pub(super) fn hand_out_machines(schedule: &Schedule, durations: &[Ticks]) -> Vec<u32> {
    hand_out_slots(schedule, durations, |_| 1).0
}

/// Gives each job as many of the lowest free machines as it has slots: its first, and the further ones.
pub(super) fn hand_out_slots(
    schedule: &Schedule,
    durations: &[Ticks],
    slots: impl Fn(usize) -> usize,
) -> (Vec<u32>, Lists) {
    let (mut machines, mut further) = (vec![0; durations.len()], Vec::new());
    let mut busy: BinaryHeap<Reverse<(Ticks, u32)>> = BinaryHeap::new();
    let mut free: BinaryHeap<Reverse<u32>> = BinaryHeap::new();
    for job in schedule.by_start().into_iter().map(|job| job as usize).filter(|&job| durations[job] > 0) {
        let start = schedule.starts[job];
        while let Some(&Reverse((_, machine))) = busy.peek().filter(|first| first.0.0 <= start) {
            busy.pop();
            free.push(Reverse(machine));
        }
        let mut take = || {
            let machine = free.pop().map_or(busy.len() as u32, |Reverse(machine)| machine);
            busy.push(Reverse((start + durations[job], machine)));
            machine
        };
        machines[job] = take();
        further.extend((1..slots(job)).map(|_| (job as u32, take())));
    }
    (machines, Lists::from_pairs(durations.len(), further.into_iter()))
}
