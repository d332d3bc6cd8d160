//! The problem on some of the jobs.

use std::sync::Arc;

use super::{NO_DEADLINE, Problem};
use crate::lists::Lists;
use crate::sorting::Sorting;

/// The entries of `jobs`, or none if each is `usual`.
fn entries<T: Copy + PartialEq>(values: &[T], jobs: &[u32], usual: T) -> Vec<T> {
    let chosen: Vec<T> = jobs.iter().map_while(|&job| values.get(job as usize)).copied().collect();
    if chosen.iter().all(|&value| value == usual) { Vec::new() } else { chosen }
}

impl Problem {
    /// The problem on some of the jobs, numbered in the order given. Locks and resources are numbered anew.
    ///
    /// `position` is scratch space with an entry per job. It may hold anything, so parts can share one.
    pub(crate) fn restricted_to(&self, jobs: &[u32], position: &mut [u32]) -> Self {
        jobs.iter().zip(0..).for_each(|(&job, at)| position[job as usize] = at);
        let local = |job: u32| Some(position[job as usize]).filter(|&at| jobs.get(at as usize) == Some(&job));
        let select = |lists: &Lists, item: &dyn Fn(u32) -> Option<u32>| {
            let mut selected = Lists::default();
            if !lists.is_empty() {
                jobs.iter().for_each(|&job| selected.push(lists.of(job as usize).iter().copied().filter_map(item)));
            }
            selected
        };
        // Every field is named, so that a new one cannot be forgotten. The empty ones are filled in below.
        let mut part = Self {
            durations: jobs.iter().map(|&job| self.durations[job as usize]).collect(),
            machines: self.machines,
            releases: entries(&self.releases, jobs, 0),
            conflicts: Arc::new(select(&self.conflicts, &local)),
            agreements: self.agreements.as_ref().map(|graph| Arc::new(select(graph, &local))),
            lock_count: 0,
            locks: Lists::default(),
            shared_locks: Lists::default(),
            after: select(&self.after, &local),
            followers: select(&self.followers, &local),
            lags: Vec::new(),
            follower_lags: Vec::new(),
            deadlines: entries(&self.deadlines, jobs, NO_DEADLINE),
            slots: entries(&self.slots, jobs, 1),
            capacities: Vec::new(),
            uses: Lists::default(),
            demands: Vec::new(),
            allowed: select(&self.allowed, &Some),
            is_component: false,
            matrix: Default::default(),
            paths: Default::default(),
        };
        part.trim_machines();
        let numbered = || jobs.iter().map(|&job| job as usize).zip(0u32..);
        if self.lock_count > 0 {
            let mut held = Vec::new();
            for (job, at) in numbered() {
                held.extend(self.locks.of(job).iter().map(|&lock| (at, lock, true)));
                held.extend(self.shared_locks.of(job).iter().map(|&lock| (at, lock, false)));
            }
            part.set_locks(held);
        }
        if !self.lags.is_empty() {
            let links = numbered().flat_map(|(job, at)| {
                self.successors(job).filter_map(move |(second, lag)| Some((at, local(second as u32)?, lag)))
            });
            part.set_links(links.collect());
        }
        if !self.capacities.is_empty() {
            let mut uses: Vec<_> = numbered().flat_map(|(job, at)| self.demands(job).map(move |d| (d, at))).collect();
            uses.order_by_key(|&((resource, _), _)| resource);
            part.set_resources(uses.chunk_by(|a, b| a.0.0 == b.0.0).map(|users| {
                (self.capacities[users[0].0.0], users.iter().map(|&((_, demand), at)| (at, demand)).collect())
            }));
        }
        part
    }

    /// The problem on one set of jobs.
    pub(crate) fn only(&self, jobs: &[u32]) -> Self {
        self.restricted_to(jobs, &mut vec![0; self.len()])
    }
}
