//! Some of an instance's jobs as an instance. The solver has code of its own for this, so that a mistake in one shows.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::lists::Lists;
use crate::model::{Data, Names, Precedence, Resource, Ticks};

/// `jobs`, which must rise, with the rules among them. Times are in steps of 10^-`decimals`, in which they must fit.
///
/// A rule that is not copied here is dropped, so a bound on the result still holds for `data`.
pub(super) fn subset(data: &Data, jobs: &[u32], decimals: u8) -> Data {
    let finer = Ticks::pow(10, (decimals - data.decimals).into());
    let mut places = vec![None; data.len()];
    let mut names = Names::default();
    for &job in jobs {
        places[job as usize] = Some(names.push(&data.names.get(job as usize)));
    }
    let place = |job: u32| places[job as usize];
    let by_job = |lists: &Lists| {
        Lists::from_pairs(jobs.len(), lists.pairs().filter_map(|(job, item)| Some((place(job)?, item))))
    };
    let between =
        |lists: &Lists| Lists::from_pairs(jobs.len(), lists.pairs().filter_map(|(a, b)| Some((place(a)?, place(b)?))));
    let times = |all: &[Ticks]| jobs.iter().filter_map(|&job| Some(all.get(job as usize)? * finer)).collect();
    let dates = |all: &BTreeMap<u32, Ticks>| {
        all.iter().filter_map(|(&job, time)| Some((place(job)?, time * finer))).collect::<BTreeMap<_, _>>()
    };
    let link = |link: &Precedence| {
        Some(Precedence { job: place(link.job)?, first: place(link.first)?, lag: link.lag * finer, ..*link })
    };
    let resource = |resource: &Resource| Resource {
        name: resource.name.clone(),
        users: resource.users.iter().filter_map(|&(job, demand)| Some((place(job)?, demand))).collect(),
        ..*resource
    };
    Data {
        names,
        decimals,
        in_seconds: data.in_seconds,
        unit: data.unit,
        calendar: data.calendar.clone(),
        machines: data.machines,
        durations: times(&data.durations),
        releases: times(&data.releases),
        conflicts: Arc::new(between(&data.conflicts)),
        agreements: data.agreements.as_deref().map(between).map(Arc::new),
        lock_names: data.lock_names.clone(),
        locks: by_job(&data.locks),
        shared_locks: by_job(&data.shared_locks),
        alone: data.alone.iter().filter_map(|&job| place(job)).collect(),
        after: between(&data.after),
        allowed: by_job(&data.allowed),
        links: data.links.iter().filter_map(link).collect(),
        resources: data.resources.iter().map(resource).collect(),
        slots: jobs.iter().filter_map(|&job| data.slots.get(job as usize).copied()).collect(),
        deadlines: dates(&data.deadlines),
        fixed: dates(&data.fixed),
        ..Data::default()
    }
}
