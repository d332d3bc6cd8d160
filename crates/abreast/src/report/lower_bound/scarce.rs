//! Which resource is short, and by how much work. A certificate names none, so it is found from the weights.

use std::collections::BTreeSet;

use super::jobs::{named, total};
use crate::Time;
use crate::check::{Paths, margins};
use crate::model::{Data, Measure, Moment, Resource};
use crate::sorting::Sorting;
use crate::text::{count, quote, some_of};

/// The machines, or a resource, that all jobs of a measure use.
pub(super) struct Scarce<'a> {
    /// `None` for the machines.
    resource: Option<&'a Resource>,
    /// The machines in words, if the jobs may use only some of them.
    pool: Option<String>,
    capacity: u128,
    /// Σ duration · demand.
    work: u128,
    /// The demand that a weight of 1 stands for, if the measure is no more than the demands and the capacity.
    unit: Option<u128>,
    /// Whether the two smallest demands exceed the capacity.
    is_exclusive: bool,
}

impl<'a> Scarce<'a> {
    /// What explains the measure by itself, if anything does.
    pub(super) fn behind(data: &'a Data, measure: &Measure) -> Option<Self> {
        let slots = |job| Some(data.slots(job as usize) as u128);
        let machines = Self::new(data, measure, None, data.machines.most() as u128, slots);
        let some_machines = pool(data, measure).and_then(|pool| {
            let names = some_of(pool.iter().map(|&machine| data.machine_in_words(machine)));
            let words = format!("machine{} {names}", if pool.len() == 1 { "" } else { "s" });
            Some(Self { pool: Some(words), ..Self::new(data, measure, None, pool.len() as u128, slots)? })
        });
        let resources = data.resources.iter().filter_map(|resource| {
            let demand = |job| {
                resource.users.binary_search_by_key(&job, |user| user.0).ok().map(|at| resource.users[at].1 as u128)
            };
            Self::new(data, measure, Some(resource), resource.capacity as u128, demand)
        });
        machines.into_iter().chain(some_machines).chain(resources).min_by_key(|scarce| !scarce.is_exact())
    }

    fn new(
        data: &Data,
        measure: &Measure,
        resource: Option<&'a Resource>,
        capacity: u128,
        demand: impl Fn(u32) -> Option<u128>,
    ) -> Option<Self> {
        let weighed = |&(job, weight): &(u32, u64)| {
            Some((demand(job)?, u128::from(weight), data.durations[job as usize] as u128))
        };
        let work = measure.weights.iter().map(|job| weighed(job).map(|job| job.0 * job.2)).sum::<Option<u128>>()?;
        let jobs = || measure.weights.iter().filter_map(weighed).map(|job| (job.0, job.1));
        let unit = jobs().next().and_then(|job| job.0.checked_div(job.1)).filter(|&unit| {
            unit > 0 && capacity / unit <= measure.capacity.into() && jobs().all(|job| job.0 == job.1 * unit)
        });
        let may_be_rounded = unit.is_none() && jobs().any(|job| job.0 > 1);
        let mut sizes: Vec<(u128, u128)> = if may_be_rounded { jobs().collect() } else { Vec::new() };
        sizes.order();
        let is_rounded = may_be_rounded && is_rounding(&sizes, capacity, measure.capacity.into());
        let is_exclusive = match unit {
            Some(unit) => capacity / unit == 1,
            None => sizes.len() > 1 && sizes[0].0 + sizes[1].0 > capacity,
        };
        (unit.is_some() || is_rounded).then_some(Self { resource, pool: None, capacity, work, unit, is_exclusive })
    }

    pub(super) fn is_exact(&self) -> bool {
        self.unit.is_some()
    }

    /// The start of a clause, with its verb.
    pub(super) fn subject(&self) -> String {
        match (self.resource, &self.pool) {
            (Some(resource), _) => format!("{} is", quote(&resource.name)),
            (None, Some(pool)) => format!("{pool} {}", if self.capacity == 1 { "is" } else { "are" }),
            (None, None) if self.capacity == 1 => "the one machine is".to_owned(),
            (None, None) => format!("the {} machines are", self.capacity),
        }
    }

    /// An amount of ticks times weight, as the time that one unit of the resource would take.
    pub(super) fn work(&self, data: &Data, weighed: u128) -> String {
        self.in_words(data, weighed.saturating_mul(self.unit.unwrap_or(1)))
    }

    fn in_words(&self, data: &Data, work: u128) -> String {
        let decimals = u32::from(data.decimals + self.resource.map_or(0, |resource| resource.decimals));
        let time = Time::new(work, decimals).or_else(|| Time::new(work / 10u128.pow(decimals), 0));
        time.map_or_else(|| (work / 10u128.pow(decimals)).to_string(), |time| data.length_of(time))
    }

    pub(super) fn clause(&self, data: &Data, jobs: &[u32]) -> String {
        let (work, number) = (self.in_words(data, self.work), count(jobs.len(), "job"));
        let (subject, names) = (self.subject(), named(data, jobs));
        let Some(resource) = self.resource else {
            let has_slots = jobs.iter().any(|&job| data.slots(job as usize) > 1);
            let slots = if has_slots { ", counting each slot," } else { "" };
            let fit = match self.is_exclusive {
                true if has_slots => ", on which no two fit at once",
                false if !self.is_exact() => ", and fit them badly",
                _ => "",
            };
            return match &self.pool {
                Some(pool) => format!("{names} have {work} of work{slots} and may only use {pool}{fit}"),
                None => format!(
                    "{number} with {work} of work{slots} share {}{fit}",
                    count(self.capacity as usize, "machine")
                ),
            };
        };
        let capacity = Time::from_ticks(resource.capacity, resource.decimals);
        if self.is_exclusive {
            let sum = data.length(total(data, jobs));
            return format!(
                "{subject} short: no two of {names} fit its capacity of {capacity}, and they take {sum} together"
            );
        }
        let (lack, fit) = (self.lack(data, jobs), if self.is_exact() { "" } else { ", and they fit it badly" });
        format!("{subject} short: {names} need {work} of work from its capacity of {capacity}{lack}{fit}")
    }

    /// The work that does not fit in the time that the plan would take if nothing were short.
    fn lack(&self, data: &Data, jobs: &[u32]) -> String {
        let starts = Paths::new(data).widest().starts;
        let chain = starts.iter().zip(&data.durations).map(|(start, duration)| start + duration).max().unwrap_or(0);
        let (head, tail) = margins(data, jobs);
        match self.work.saturating_sub(self.capacity * (chain - head - tail).max(0) as u128) {
            0 => String::new(),
            lack => format!(
                ", which is {} more than fits before the longest chain ends at {}",
                self.in_words(data, lack),
                data.moment(chain, Moment::End)
            ),
        }
    }
}

/// The machines that the jobs of `measure` may use, unless one of them may use any.
fn pool(data: &Data, measure: &Measure) -> Option<BTreeSet<u32>> {
    let lists = measure.weights.iter().map(|job| data.allowed.of(job.0 as usize));
    lists.clone().all(|list| !list.is_empty()).then(|| lists.flatten().copied().collect())
}

/// Whether the weights follow from the demands alone, and as many of one demand as fit never weigh too much.
fn is_rounding(sizes: &[(u128, u128)], capacity: u128, limit: u128) -> bool {
    let follows =
        sizes.windows(2).all(|pair| pair[0].1 <= pair[1].1 && (pair[0].0 < pair[1].0 || pair[0].1 == pair[1].1));
    let fits = |same: &[(u128, u128)]| (capacity / same[0].0.max(1)).min(same.len() as u128) * same[0].1 <= limit;
    let mut used = 0;
    let smallest = sizes.iter().take_while(|size| {
        used += size.0;
        used <= capacity
    });
    follows && smallest.map(|size| size.1).sum::<u128>() <= limit && sizes.chunk_by(|a, b| a.0 == b.0).all(fits)
}

/// The resources of which `jobs` together ask for more than there is, the busiest first.
pub(super) fn contested_resources<'a>(data: &'a Data, jobs: &[u32]) -> Vec<&'a Resource> {
    let mut is_among = vec![false; if data.resources.is_empty() { 0 } else { data.len() }];
    jobs.iter().filter(|_| !data.resources.is_empty()).for_each(|&job| is_among[job as usize] = true);
    let load = |resource: &'a Resource| {
        let users = resource.users.iter().filter(|user| is_among[user.0 as usize]);
        let work: f64 = users.clone().map(|user| data.durations[user.0 as usize] as f64 * user.1 as f64).sum();
        (users.map(|user| user.1).sum::<i64>() > resource.capacity)
            .then_some((work / resource.capacity as f64, resource))
    };
    let mut loads: Vec<_> = data.resources.iter().filter_map(load).collect();
    loads.order_by(|a, b| b.0.total_cmp(&a.0));
    loads.into_iter().map(|load| load.1).collect()
}
