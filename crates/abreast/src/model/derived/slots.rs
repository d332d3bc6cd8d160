//! Started jobs with several slots, of whose machines the plan names only some.
//!
//! A list of machines cannot say "this one and any other". So the job keeps the named ones, and a second job beside it
//! takes the other slots. Certificates know no such job, so theirs is the bound of the instance that frees all its slots.

use std::sync::Arc;

use super::since::Start;
use crate::lists::Lists;
use crate::model::{Data, NameIndex};

/// A job, and those of its machines that are named.
pub(crate) type Partly = (u32, Vec<u32>);

/// `data` with a second job for each of `partly`, in that order, unless its times would then be too large.
pub(crate) fn split(data: &Data, partly: &[Partly]) -> Option<Data> {
    let (mut split, count) = (data.clone(), data.len() + partly.len());
    let (mut second_of, mut index) = (vec![None; data.len()], NameIndex::new(&data.names));
    let mut choices = Vec::new();
    for (&(job, ref named), second) in partly.iter().zip(data.len() as u32..) {
        let at = job as usize;
        let mut name = format!("{} (its other slots)", data.names.get(at));
        while !index.intern(&mut split.names, &name).1 {
            name.push('\'');
        }
        split.durations.push(data.durations[at]);
        split.releases.push(0);
        split.fixed.insert(second, data.fixed[&job]);
        split.slots.push(data.slots[at] - named.len() as u32);
        (split.slots[at], second_of[at]) = (named.len() as u32, Some(second));
        choices.extend(named.iter().map(|&machine| (job, machine)));
        choices.extend(data.allowed.of(at).iter().map(|&machine| (second, machine)));
    }
    choices.extend(data.allowed.pairs().filter(|&(job, _)| second_of[job as usize].is_none()));
    split.allowed = Lists::from_pairs(count, choices.into_iter());
    split.conflicts = Arc::new(Lists::from_pairs(count, data.conflicts.pairs()));
    split.wanted_slots.clear();
    let both = |job: u32| [job].into_iter().chain(second_of[job as usize]);
    split.agreements = data.agreements.as_ref().map(|graph| {
        let pairs = graph.pairs().chain(partly.iter().map(|job| (job.0, job.0)));
        let edges: Vec<_> = pairs.flat_map(|(a, b)| both(a).flat_map(move |a| both(b).map(move |b| (a, b)))).collect();
        Arc::new(Lists::from_edges(count, &edges))
    });
    split.fits(split.decimals, 0).then_some(split)
}

/// Hands some of the machines in each start of `partly` over to its second job.
pub(crate) fn split_starts(starts: &mut Vec<Option<Start>>, partly: &[Partly]) {
    for (job, named) in partly {
        let others = starts[*job as usize].as_mut().map(|start| {
            let mut others = std::mem::replace(&mut start.machines, named.clone());
            others.retain(|machine| named.binary_search(machine).is_err());
            Start { time: start.time, machines: others }
        });
        starts.push(others);
    }
}

/// Gives the machines of the second jobs back.
pub(crate) fn join_starts(starts: &mut Vec<Start>, partly: &[Partly]) {
    for (second, job) in starts.split_off(starts.len() - partly.len()).into_iter().zip(partly) {
        starts[job.0 as usize].machines.extend(second.machines);
        starts[job.0 as usize].machines.sort_unstable();
    }
}
