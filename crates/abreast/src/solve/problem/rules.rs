//! Jobs and their rules.

use std::sync::{Arc, OnceLock};

use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::bits::Matrix;
use crate::sorting::Sorting;

/// The most jobs for which all pairs are put in a table.
pub(crate) const MATRIX_JOBS: usize = 6144;

/// Later than any time, and safe to add a time to.
pub(crate) const NO_DEADLINE: Ticks = crate::model::MAX_HORIZON;

/// Jobs and rules. The pair rules are either `agreements` alone, or `conflicts` and locks.
///
/// A job of duration 0 has no conflict, lock, agreement, demand or machine restriction, and occupies no machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    pub durations: Vec<Ticks>,
    /// At least 1. No limit is a count that is at least the number of jobs.
    pub machines: usize,
    /// Empty, or one per job and not all 0.
    pub releases: Vec<Ticks>,
    pub conflicts: Arc<Lists>,
    pub agreements: Option<Arc<Lists>>,
    /// Every lock keeps at least two jobs apart.
    pub lock_count: usize,
    pub locks: Lists,
    pub shared_locks: Lists,
    /// The jobs that each job is linked behind. They form no loop.
    pub after: Lists,
    /// The inverse of `after`.
    pub followers: Lists,
    /// Empty, or for each item of `after` the least time from the first job's end to the second's start. It may be
    /// negative, even by more than the first job's duration.
    pub lags: Vec<Ticks>,
    /// The same lags, for each item of `followers`.
    pub follower_lags: Vec<Ticks>,
    /// Empty, or the latest end of each job, with [`NO_DEADLINE`] for none. A fixed start is a release and a deadline.
    pub deadlines: Vec<Ticks>,
    /// Empty, or the machines that each job takes at once, from 1. `machines` is then unlimited from their sum on.
    pub slots: Vec<u32>,
    /// The capacity of each resource. Its users together ask for more.
    pub capacities: Vec<i64>,
    /// The resources that each job uses.
    pub uses: Lists,
    /// The demand for each item of `uses`: positive, and at most the capacity.
    pub demands: Vec<i64>,
    /// The machines that each job may use. An empty list allows any.
    pub allowed: Lists,
    /// Whether the agreement graph is known to be connected, with the jobs numbered breadth first.
    pub is_component: bool,
    pub matrix: Memo<Matrix>,
    pub paths: Memo<LongestPaths>,
}

/// The longest paths along the links.
#[derive(Debug)]
pub(crate) struct LongestPaths {
    pub heads: Vec<Ticks>,
    pub tails: Vec<Ticks>,
    pub latest_ends: Vec<Ticks>,
}

/// A value that follows from the rules, computed on first use. A copy starts empty, so that its rules may be changed.
#[derive(Debug)]
pub(crate) struct Memo<T>(pub OnceLock<T>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Problem {
    /// Jobs whose only rule is a connected agreement graph, which is numbered breadth first.
    pub(crate) fn component(durations: Vec<Ticks>, graph: Lists, machines: usize) -> Self {
        let machines = machines.min(durations.len()).max(1);
        Self { durations, machines, agreements: Some(Arc::new(graph)), is_component: true, ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.durations.len()
    }

    pub(crate) fn total(&self) -> Ticks {
        self.durations.iter().sum()
    }

    #[inline]
    pub(crate) fn release(&self, job: usize) -> Ticks {
        self.releases.get(job).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn deadline(&self, job: usize) -> Ticks {
        self.deadlines.get(job).copied().unwrap_or(NO_DEADLINE)
    }

    /// The number of machines that `job` occupies.
    #[inline]
    pub(crate) fn slots(&self, job: usize) -> usize {
        if self.durations[job] == 0 { 0 } else { self.slots.get(job).map_or(1, |&slots| slots as usize) }
    }

    /// `(first, lag)` for each job whose end, plus the lag, `job` must wait for.
    #[inline]
    pub(crate) fn predecessors(&self, job: usize) -> impl Iterator<Item = (usize, Ticks)> + Clone + '_ {
        valued(&self.after, &self.lags, job)
    }

    /// `(second, lag)` for each job that must wait for the end of `job`, plus the lag.
    #[inline]
    pub(crate) fn successors(&self, job: usize) -> impl Iterator<Item = (usize, Ticks)> + Clone + '_ {
        valued(&self.followers, &self.follower_lags, job)
    }

    /// Every `(first, second, lag)`.
    pub(crate) fn links(&self) -> impl Iterator<Item = (u32, u32, Ticks)> + Clone + '_ {
        let lag = |at: usize| self.follower_lags.get(at).copied().unwrap_or(0);
        self.followers.pairs().enumerate().map(move |(at, (first, second))| (first, second, lag(at)))
    }

    /// `(resource, demand)` for each resource that `job` uses.
    #[inline]
    pub(crate) fn demands(&self, job: usize) -> impl Iterator<Item = (usize, i64)> + Clone + '_ {
        valued(&self.uses, &self.demands, job)
    }

    /// Sets the links from `(first, second, lag)`. Of two links between the same jobs, the longer lag holds.
    pub(crate) fn set_links(&mut self, mut links: Vec<(u32, u32, Ticks)>) {
        links.sort_unstable();
        links.reverse();
        links.dedup_by_key(|link| (link.0, link.1));
        links.reverse();
        self.followers = Lists::from_pairs(self.len(), links.iter().map(|link| (link.0, link.1)));
        self.after = self.followers.inverted(self.len());
        (self.lags, self.follower_lags, self.paths) = (Vec::new(), Vec::new(), Memo::default());
        if links.iter().any(|link| link.2 != 0) {
            self.follower_lags = links.iter().map(|link| link.2).collect();
            links.order_by_number(|link| link.1.into());
            self.lags = links.iter().map(|link| link.2).collect();
        }
    }

    /// Sets the resources from each one's capacity and `(job, demand)`. Those that can never run short are dropped.
    pub(crate) fn set_resources(&mut self, resources: impl IntoIterator<Item = (i64, Vec<(u32, i64)>)>) {
        let mut entries: Vec<(u32, u32, i64)> = Vec::new();
        self.capacities.clear();
        for (capacity, mut users) in resources {
            users.retain(|user| self.durations[user.0 as usize] > 0);
            if users.iter().map(|user| user.1).sum::<i64>() > capacity {
                entries.extend(users.iter().map(|&(job, demand)| (job, self.capacities.len() as u32, demand)));
                self.capacities.push(capacity);
            }
        }
        entries.sort_unstable();
        self.uses = Lists::from_pairs(self.len(), entries.iter().map(|entry| (entry.0, entry.1)));
        self.demands = entries.iter().map(|entry| entry.2).collect();
    }

    /// The number of machines that all jobs together take.
    pub(crate) fn most_busy(&self) -> usize {
        if self.slots.is_empty() { self.len() } else { self.slots.iter().map(|&slots| slots as usize).sum() }
    }

    /// The number of machines that restricted jobs name. They come first.
    pub(crate) fn named_machines(&self) -> usize {
        self.allowed.pairs().map(|(_, machine)| machine as usize + 1).max().unwrap_or(0)
    }

    /// Drops the machines that can never be busy, and the slots if there are machines enough for all.
    pub(crate) fn trim_machines(&mut self) {
        if self.allowed.is_empty() && self.machines >= self.most_busy() {
            (self.machines, self.slots) = (self.len().max(1), Vec::new());
        }
    }

    pub(crate) fn has_pair_rules(&self) -> bool {
        self.agreements.is_some() || self.lock_count > 0 || !self.conflicts.is_empty()
    }

    /// Whether no pair rule applies to `job`.
    pub(crate) fn is_loose(&self, job: usize) -> bool {
        self.agreements.is_none() && self.conflicts.of(job).is_empty() && self.held(job).next().is_none()
    }

    /// The jobs that are not loose.
    pub(crate) fn entangled(&self) -> Vec<u32> {
        (0..self.len() as u32).filter(|&job| !self.is_loose(job as usize)).collect()
    }

    /// The locks that `job` holds in either way.
    pub(crate) fn held(&self, job: usize) -> impl Iterator<Item = usize> + '_ {
        self.locks.of(job).iter().chain(self.shared_locks.of(job)).map(|&lock| lock as usize)
    }

    /// The jobs that exclude all others by one lock, and the rest.
    pub(crate) fn loners_and_rest(&self) -> (Vec<u32>, Vec<u32>) {
        let mut holders = vec![0; self.lock_count];
        (0..self.len()).flat_map(|job| self.held(job)).for_each(|lock| holders[lock] += 1);
        let timed = self.durations.iter().filter(|&&duration| duration > 0).count();
        (0..self.len() as u32)
            .partition(|&job| self.locks.of(job as usize).iter().any(|&lock| holders[lock as usize] == timed))
    }

    /// The number of entries in all rules, plus the number of jobs.
    pub(crate) fn size(&self) -> usize {
        let lists = [&*self.conflicts, &self.locks, &self.shared_locks, &self.after, &self.allowed, &self.uses];
        self.len() + lists.into_iter().chain(self.agreements.as_deref()).map(Lists::total).sum::<usize>()
    }

    /// Sets the locks from `(job, lock, is exclusive)`. They are numbered anew, and those with no effect are dropped.
    pub(crate) fn set_locks(&mut self, mut held: Vec<(u32, u32, bool)>) {
        // Numbers may be sparse in a small part of a large problem, so a table by number would cost too much.
        let mut uses: hashbrown::HashMap<u32, (u32, bool, Option<u32>)> = hashbrown::HashMap::new();
        for &(_, lock, exclusive) in &held {
            let entry = uses.entry(lock).or_default();
            *entry = (entry.0 + 1, entry.1 || exclusive, None);
        }
        let mut count = 0;
        held.retain_mut(|(_, lock, _)| match uses.get_mut(lock) {
            Some((2.., true, number)) => {
                *lock = *number.get_or_insert(count);
                count = count.max(*lock + 1);
                true
            }
            _ => false,
        });
        let of_kind = |kind: bool| held.iter().filter(move |entry| entry.2 == kind).map(|entry| (entry.0, entry.1));
        self.locks = Lists::from_pairs(self.len(), of_kind(true));
        self.shared_locks = Lists::from_pairs(self.len(), of_kind(false));
        (self.lock_count, self.matrix) = (count as usize, Memo::default());
    }
}

/// The items of one list, each with its entry in `values`, or with 0 if there are none.
#[inline]
fn valued<'a>(lists: &'a Lists, values: &'a [i64], key: usize) -> impl Iterator<Item = (usize, i64)> + Clone + 'a {
    let value = move |at: usize| values.get(at).copied().unwrap_or(0);
    lists.of(key).iter().zip(lists.offset(key)..).map(move |(&item, at)| (item as usize, value(at)))
}
