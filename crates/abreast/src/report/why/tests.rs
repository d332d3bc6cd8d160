//! Holds each stated wait and slack against the checker.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::check::{Timetable, audit};
use crate::lists::Lists;
use crate::model::{Certificate, Resource};
use crate::solve::testing::{for_seeds, without_deadlines};
use crate::{Instance, Machines, Options};

/// What the checker says of the solution with other starts. Machines that can be swapped are only counted, if `swaps`.
fn broken(solution: &Solution, data: &Data, starts: &[Ticks], swaps: bool) -> Vec<String> {
    let (machines, further) = match swaps && data.allowed.is_empty() {
        true => (None, &Lists::default()),
        false => (Some(&solution.machines[..]), &solution.further),
    };
    audit(&Timetable { data, starts, machines, decimals: 0 }, further).iter().map(ToString::to_string).collect()
}

fn moved(solution: Solution, data: &Data, starts: Vec<Ticks>) -> Solution {
    let ends = crate::solve::ends_of(data, &starts);
    Solution { makespan: *ends.iter().max().unwrap(), starts, ends, ..solution }
}

/// A valid schedule that may have needless gaps, with deadlines and fixed starts that it meets. Some were planned anew.
fn schedule(rng: &mut Rng) -> Solution {
    let count = rng.usize(1..9);
    let mut data = without_deadlines(rng, count);
    let options = Options::new().threads(1).time_limit(std::time::Duration::ZERO);
    let mut solution = crate::solve(&Instance(Arc::new(data.clone())), &options).unwrap();
    for _ in 0..rng.usize(..3) * count {
        let mut starts = solution.starts.clone();
        starts[rng.usize(..count)] += rng.i64(1..4);
        if broken(&solution, &data, &starts, false).is_empty() {
            solution = moved(solution, &data, starts);
        }
    }
    for job in 0..count {
        match rng.u8(..12) {
            0 => _ = data.fixed.insert(job as u32, solution.starts[job]),
            1 | 2 => _ = data.deadlines.insert(job as u32, solution.end(job) + rng.i64(0..3)),
            _ => {}
        }
    }
    if rng.u8(..4) == 0 {
        let support = Box::new(solution.bound.certificate);
        solution.bound.certificate =
            Certificate::Since { now: rng.i64(0..=solution.makespan), any_machine: Vec::new(), support };
    }
    Solution { instance: Instance(Arc::new(data)), ..solution }
}

/// The instance with no rule but the one that `job` is said to wait for.
fn only(data: &Data, job: usize, wait: Holdup) -> Data {
    let mut only = Data::numbered(data.durations.clone());
    let (pair, count) = ([job as u32, wait.job().unwrap_or(0)], data.len());
    let keep = |lists: &Lists, wanted: &dyn Fn(u32, u32) -> bool| {
        Lists::from_pairs(count, lists.pairs().filter(|&(key, item)| wanted(key, item)).collect::<Vec<_>>().into_iter())
    };
    match wait {
        Holdup::Started | Holdup::Now => unreachable!(),
        Holdup::Fixed => only.fixed = data.fixed.clone(),
        Holdup::Release => only.releases = data.releases.clone(),
        Holdup::After { .. } => only.after = keep(&data.after, &|job, first| [job, first] == pair),
        Holdup::Link { index, .. } => only.links = vec![data.links[index as usize]],
        Holdup::Lock { lock, .. } => {
            let wanted = |holder, held| pair.contains(&holder) && held == lock;
            (only.locks, only.shared_locks) = (keep(&data.locks, &wanted), keep(&data.shared_locks, &wanted));
            only.lock_names = data.lock_names.clone();
        }
        Holdup::Conflict { .. } => {
            (only.conflicts, only.agreements) = (data.conflicts.clone(), data.agreements.clone())
        }
        Holdup::Alone { .. } => only.alone = data.alone.clone(),
        Holdup::Resource { resource, job } => {
            only.resources = vec![data.resources[resource as usize].clone()];
            assert!(only.resources[0].users.iter().any(|user| user.0 == job));
        }
        Holdup::Machine { .. } => {
            (only.machines, only.allowed, only.slots) = (data.machines, data.allowed.clone(), data.slots.clone())
        }
    }
    only
}

#[test]
fn a_job_cannot_start_earlier_exactly_if_it_waits_and_for_the_stated_reason() {
    let mut kinds = BTreeSet::new();
    for_seeds(1500, |rng, seed| {
        let solution = schedule(rng);
        let (data, why) = (&*solution.instance.0, Why::of(&solution));
        for job in (0..data.len()).filter(|&job| solution.starts[job] > 0) {
            let mut starts = solution.starts.clone();
            starts[job] -= 1;
            let (start, now) = (solution.starts[job], solution.replanned_from());
            let Some(wait) = why.waits[job] else {
                assert!(start > now, "seed {seed}, job {job}");
                assert_eq!(broken(&solution, data, &starts, true), [""; 0], "seed {seed}, job {job}");
                continue;
            };
            kinds.insert(wait.key());
            assert_eq!(wait == Holdup::Started, start < now, "seed {seed}, job {job}");
            if matches!(wait, Holdup::Started | Holdup::Now) {
                assert!(start <= now, "seed {seed}, job {job}");
                continue;
            }
            let found = broken(&solution, &only(data, job, wait), &starts, true).concat();
            assert!(!found.is_empty(), "seed {seed}, job {job}: {wait:?}");
            match (wait, wait.job()) {
                (Holdup::Link { .. }, Some(other)) => assert!(found.contains(&data.quoted(other))),
                (_, Some(other)) => assert_eq!(solution.end(other as usize), solution.starts[job], "seed {seed}"),
                _ => {}
            }
            if let Holdup::Conflict { job: other } | Holdup::Alone { job: other } = wait {
                let others = (0..data.len()).filter(|&third| third != job && third != other as usize);
                let mut pair = only(data, job, wait);
                others.for_each(|third| pair.durations[third] = 0);
                assert!(!broken(&solution, &pair, &starts, true).is_empty(), "seed {seed}, job {job}: {wait:?}");
            }
        }
    });
    assert_eq!(kinds.len(), 10, "{kinds:?}");
}

/// Delays `job`, and then each job that the checker shows to be in the way of one that was ahead of it. It knows no
/// resource.
fn pushed(solution: &Solution, job: usize, delay: Ticks, swaps: bool) -> Vec<Ticks> {
    let data = &*solution.instance.0;
    let mut gaps: Vec<(u32, u32, Ticks)> =
        data.links.iter().map(|link| (link.first, link.job, link.distance(&data.durations))).collect();
    gaps.extend(data.after.pairs().map(|(job, first)| (first, job, data.durations[first as usize])));
    for (a, b) in (0..data.len()).flat_map(|a| (0..data.len()).map(move |b| (a, b))) {
        let mut pair = Data { releases: Vec::new(), links: Vec::new(), after: Lists::default(), ..data.clone() };
        (pair.fixed, pair.deadlines, pair.resources) = Default::default();
        let starts: Vec<Ticks> =
            (0..data.len()).map(|job| if job == a || job == b { 0 } else { 100 * (job as Ticks + 1) }).collect();
        if a != b && solution.end(a) <= solution.starts[b] && !broken(solution, &pair, &starts, swaps).is_empty() {
            gaps.push((a as u32, b as u32, data.durations[a]));
        }
    }
    let mut starts = solution.starts.clone();
    starts[job] += delay;
    while let Some(&(a, b, gap)) = gaps.iter().find(|&&(a, b, gap)| starts[a as usize] + gap > starts[b as usize]) {
        starts[b as usize] = starts[a as usize] + gap;
    }
    starts
}

#[test]
fn a_job_can_slip_by_its_slack_and_no_further() {
    let mut slips = 0;
    for_seeds(1000, |rng, seed| {
        let solution = schedule(rng);
        let (data, slack) = (&*solution.instance.0, Why::of(&solution).slack);
        let swaps = data.machines == Machines::Unlimited
            || data.machines.most() >= (0..data.len()).map(|job| data.slots(job)).sum();
        let holds = |starts: &[Ticks]| {
            let may_move = |job: usize| solution.starts[job] >= solution.replanned_from();
            (0..data.len()).all(|job| starts[job] + data.durations[job] <= solution.makespan)
                && (0..data.len()).all(|job| may_move(job) || starts[job] == solution.starts[job])
                && broken(&solution, data, starts, swaps).is_empty()
        };
        // Every job at once, by any amount up to its slack.
        for most in 0..=*slack.iter().max().unwrap() {
            let starts: Vec<Ticks> = (0..data.len()).map(|job| solution.starts[job] + slack[job].min(most)).collect();
            assert!(slack.iter().all(|&slack| slack >= 0) && holds(&starts), "seed {seed}: {slack:?}");
        }
        // How a resource is handed on is a choice, so only without one is there a single right slack.
        if data.resources.is_empty() {
            let job = rng.usize(..data.len());
            assert!(holds(&pushed(&solution, job, slack[job], swaps)), "seed {seed}, job {job}");
            assert!(!holds(&pushed(&solution, job, slack[job] + 1, swaps)), "seed {seed}, job {job}");
        }
        slips += slack.iter().filter(|&&slack| slack > 0).count();
    });
    assert!(slips > 500);
}

#[test]
fn a_resource_with_room_to_spare_costs_no_slack() {
    let crew = Resource { name: "crew".to_owned(), decimals: 0, capacity: 2, users: vec![(0, 1), (1, 1), (2, 1)] };
    let data = Data {
        resources: vec![crew],
        after: Lists::from_pairs(3, [(1, 0)].into_iter()),
        ..Data::numbered(vec![5, 5, 2])
    };
    let solution = crate::solve(&Instance(Arc::new(data)), &Options::new().threads(1)).unwrap();
    assert_eq!(Why::of(&moved(solution.clone(), &solution.instance.0, vec![0, 5, 0])).slack, [0, 0, 8]);
}

#[test]
fn a_long_chain_of_backward_links_ends_with_a_safe_answer() {
    let count = 3000;
    let link = |job| Precedence { job, first: job - 1, lag: -2, from: Moment::Start, to: Moment::Start };
    let mut data = Data { links: (1..count).map(link).collect(), ..Data::numbered(vec![1; count as usize]) };
    let options = Options::new().threads(1).time_limit(std::time::Duration::ZERO);
    let solution = crate::solve(&Instance(Arc::new(data.clone())), &options).unwrap();
    data.deadlines.insert(count - 1, 1);
    let (starts, makespan) = ((0..count.into()).rev().collect(), 2 * Ticks::from(count));
    let solution = Solution { makespan, instance: Instance(Arc::new(data.clone())), ..moved(solution, &data, starts) };
    let latest: Vec<Ticks> =
        Why::of(&solution).slack.iter().zip(&solution.starts).map(|(slack, start)| slack + start).collect();
    assert_eq!(broken(&solution, &solution.instance.0, &latest, true), [""; 0]);
}
