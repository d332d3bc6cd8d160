//! Instances that follow from an instance, for the solver. The checker works out those that it needs by itself.

mod lateness;
mod pinned;
mod since;
mod single_rules;
pub(crate) mod slots;

use std::sync::Arc;

pub(crate) use pinned::{pinned, plan_of, starts_of};
pub(crate) use since::{Rest, Start};
pub(crate) use single_rules::{RULE_KINDS, SingleRule, rules_of, without};

use super::{Data, MAX_HORIZON, Names, Precedence, Resource, Ticks};
use crate::lists::Lists;

impl Data {
    /// `jobs`, which must rise, with the rules among them. It has nothing that only the outputs use.
    pub(crate) fn only(&self, jobs: &[u32]) -> Self {
        let mut places = vec![None; self.len()];
        jobs.iter().zip(0..).for_each(|(&job, place)| places[job as usize] = Some(place));
        let place = |job: u32| places[job as usize];
        let select = |lists: &Lists, item: &dyn Fn(u32) -> Option<u32>| {
            let mut selected = Lists::default();
            for &job in jobs.iter().filter(|_| !lists.is_empty()) {
                selected.push(lists.of(job as usize).iter().copied().filter_map(item));
            }
            selected
        };
        let dates = |dates: &std::collections::BTreeMap<u32, Ticks>| {
            dates.iter().filter_map(|(&job, &time)| Some((place(job)?, time))).collect()
        };
        let link = |link: &Precedence| Some(Precedence { job: place(link.job)?, first: place(link.first)?, ..*link });
        let resource = |resource: &Resource| {
            let users = resource.users.iter().filter_map(|&(job, demand)| Some((place(job)?, demand))).collect();
            Resource { name: resource.name.clone(), decimals: resource.decimals, capacity: resource.capacity, users }
        };
        let mut names = Names::default();
        jobs.iter().for_each(|&job| _ = names.push(&self.names.get(job as usize)));
        // Every field is named, so that a new rule cannot be overlooked.
        Self {
            names,
            decimals: self.decimals,
            in_seconds: self.in_seconds,
            unit: self.unit,
            calendar: self.calendar.clone(),
            machines: self.machines,
            durations: picked(&self.durations, jobs),
            releases: picked(&self.releases, jobs),
            conflicts: Arc::new(select(&self.conflicts, &place)),
            agreements: self.agreements.as_ref().map(|graph| Arc::new(select(graph, &place))),
            lock_names: self.lock_names.clone(),
            locks: select(&self.locks, &Some),
            shared_locks: select(&self.shared_locks, &Some),
            alone: self.alone.iter().copied().filter_map(place).collect(),
            after: select(&self.after, &place),
            allowed: select(&self.allowed, &Some),
            machine_names: self.machine_names.clone(),
            links: self.links.iter().filter_map(link).collect(),
            resources: self.resources.iter().map(resource).collect(),
            slots: picked(&self.slots, jobs),
            wanted_slots: picked(&self.wanted_slots, jobs),
            deadlines: dates(&self.deadlines),
            fixed: dates(&self.fixed),
            commands: Default::default(),
            milestones: Vec::new(),
            extras: Vec::new(),
            groups: Default::default(),
            at_closing: Default::default(),
            notes: Vec::new(),
        }
    }

    /// `(first, job, gap)` for each link: `job` starts at least the gap after `first` starts.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = (u32, u32, Ticks)> + Clone + '_ {
        let plain = self.after.pairs().map(|(job, first)| (first, job, self.durations[first as usize]));
        plain.chain(self.links.iter().map(|link| (link.first, link.job, link.distance(&self.durations))))
    }

    /// Whether the times, with `latest` among them, are small enough in steps of 10^-`decimals`, which are no coarser than
    /// the instance's own.
    pub(crate) fn fits(&self, decimals: u8, latest: Ticks) -> bool {
        let factor = i128::pow(10, (decimals - self.decimals).into());
        let lengths = self.durations.iter().copied().chain(self.links.iter().map(|link| link.lag.abs()));
        let dates = self.releases.iter().chain(self.deadlines.values()).chain(self.fixed.values());
        let latest = dates.map(|&date| i128::from(date) * factor).fold(latest.into(), i128::max);
        lengths.map(i128::from).sum::<i128>() * factor + latest <= MAX_HORIZON.into()
    }

    /// The same instance in steps of 10^-`decimals`, if it [`fits`](Self::fits).
    pub(crate) fn refined(&self, decimals: u8, latest: Ticks) -> Option<Self> {
        let mut data = self.fits(decimals, latest).then(|| Self { decimals, ..self.clone() })?;
        let factor = Ticks::pow(10, (decimals - self.decimals).into());
        let lags = data.links.iter_mut().map(|link| &mut link.lag);
        let dates = data.releases.iter_mut().chain(data.deadlines.values_mut()).chain(data.fixed.values_mut());
        data.durations.iter_mut().chain(lags).chain(dates).for_each(|time| *time *= factor);
        Some(data)
    }
}

/// The values of `jobs`, if there are any values.
fn picked<T: Copy>(values: &[T], jobs: &[u32]) -> Vec<T> {
    jobs.iter().filter_map(|&job| values.get(job as usize)).copied().collect()
}
