//! The step from an instance to a [`Problem`].

use std::sync::Arc;

use super::origin::Origin;
use super::pairs::surviving_agreements;
use super::{NO_DEADLINE, Problem, forms};
use crate::lists::Lists;
use crate::model::{Data, Precedence};

/// How a problem came from its instance.
pub(crate) struct Lowering {
    pub origin: Origin,
    /// The instance's number for each of the problem's machines. It is empty if no job is restricted.
    pub machines: Vec<u32>,
    /// How many of those some job names. They come first, in rising order.
    pub named: usize,
}

pub(crate) fn lower(data: &Data) -> (Problem, Lowering) {
    let count = data.len();
    let timed = |job: u32| data.durations[job as usize] > 0;
    let has_zero = data.durations.contains(&0);
    let mut problem = Problem {
        conflicts: match has_zero {
            true => Arc::new(Lists::from_pairs(count, data.conflicts.pairs().filter(|&(a, b)| timed(a) && timed(b)))),
            false => Arc::clone(&data.conflicts),
        },
        ..times_of(data)
    };
    set_slots(data, &mut problem);
    let machines = set_machines(data, &mut problem);
    let named = problem.named_machines();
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

/// The problem with the instance's own numbers for jobs, locks and resources.
/// Running alone is one more lock. It is for explaining a schedule, and not in the form that the methods expect.
pub(crate) fn as_given(data: &Data) -> Problem {
    let (count, alone) = (data.len(), data.lock_names.len() as u32);
    let others = (0..count as u32).filter(|&job| !data.alone.is_empty() && !data.is_alone(job as usize));
    let users = data
        .resources
        .iter()
        .zip(0..)
        .flat_map(|(resource, at)| resource.users.iter().map(move |user| (user.0, at, user.1)));
    let mut uses: Vec<(u32, u32, i64)> = users.collect();
    uses.sort_unstable();
    let mut problem = Problem {
        conflicts: Arc::clone(&data.conflicts),
        agreements: data.agreements.clone(),
        lock_count: alone as usize + 1,
        locks: Lists::from_pairs(count, data.locks.pairs().chain(data.alone.iter().map(|&job| (job, alone)))),
        shared_locks: Lists::from_pairs(count, data.shared_locks.pairs().chain(others.map(|job| (job, alone)))),
        slots: (0..data.slots.len()).map(|job| data.slots(job) as u32).collect(),
        capacities: data.resources.iter().map(|resource| resource.capacity).collect(),
        uses: Lists::from_pairs(count, uses.iter().map(|entry| (entry.0, entry.1))),
        demands: uses.iter().map(|entry| entry.2).collect(),
        allowed: data.allowed.clone(),
        ..times_of(data)
    };
    problem.machines = data.machines.most().min(problem.most_busy());
    problem
}

/// The jobs with their rules on time alone. Every link becomes a lag from an end to a start, and a fixed start becomes a
/// release and a deadline.
pub(crate) fn times_of(data: &Data) -> Problem {
    let mut problem = Problem {
        durations: data.durations.clone(),
        releases: if data.releases.iter().any(|&release| release > 0) { data.releases.clone() } else { Vec::new() },
        after: data.after.clone(),
        followers: data.after.inverted(data.len()),
        ..Problem::default()
    };
    if !data.links.is_empty() {
        let lag = |link: &Precedence| link.distance(&data.durations) - data.durations[link.first as usize];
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
    problem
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
