//! Which jobs may overlap, straight from the instance.

use std::collections::{HashMap, HashSet};

use crate::model::Data;
use crate::sorting::Sorting;

/// The steps left before a certificate counts as too costly to verify.
pub(super) struct Patience(pub u64);

/// Patience ran out.
pub(super) struct TooCostly;

impl Patience {
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), TooCostly> {
        let left = self.0.checked_sub(steps as u64);
        // Once a part of an argument has gone unchecked, no later one may rely on its size.
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(TooCostly)
    }
}

/// The least steps that one call of [`Rules::agree`] counts for.
pub(super) const PAIR_STEPS: usize = 20;

/// The steps that it takes to hash or to sort a job or an entry of its rules.
pub(super) const ENTRY_STEPS: usize = 40;

/// The steps of a binary search among so many items.
pub(super) fn search_steps(items: usize) -> usize {
    2 * (usize::BITS - items.leading_zeros()) as usize
}

/// Whether two rising lists have items with the same `key` that `conflict`. It counts its `steps`.
#[inline]
fn meet<T, K: Ord>(
    lists: [&[T]; 2],
    key: impl Fn(&T) -> K,
    conflict: impl Fn(&T, &T) -> bool,
    steps: &mut usize,
) -> bool {
    let [short, long] = if lists[0].len() <= lists[1].len() { lists } else { [lists[1], lists[0]] };
    short.iter().any(|item| {
        *steps += 1 + search_steps(long.len());
        long.binary_search_by_key(&key(item), &key).is_ok_and(|at| conflict(item, &long[at]))
    })
}

/// An instance, with its demands listed by job.
pub(super) struct Rules<'a> {
    pub data: &'a Data,
    /// Where each job's entries in `demands` begin. It is empty if there is no resource.
    starts: Vec<usize>,
    demands: Vec<(usize, i64)>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(data: &'a Data) -> Self {
        let mut starts = vec![0; if data.resources.is_empty() { 0 } else { data.len() + 2 }];
        data.resources.iter().flat_map(|resource| &resource.users).for_each(|user| starts[user.0 as usize + 2] += 1);
        (1..starts.len()).for_each(|job| starts[job] += starts[job - 1]);
        let mut demands = vec![(0, 0); starts.last().copied().unwrap_or(0)];
        for (number, resource) in data.resources.iter().enumerate() {
            for &(job, demand) in &resource.users {
                demands[starts[job as usize + 1]] = (number, demand);
                starts[job as usize + 1] += 1;
            }
        }
        Self { data, starts, demands }
    }

    /// `(resource, demand)` by rising resource.
    pub(super) fn demands(&self, job: usize) -> &[(usize, i64)] {
        if self.starts.is_empty() { &[] } else { &self.demands[self.starts[job]..self.starts[job + 1]] }
    }

    /// What `job` asks of `resource`, if anything.
    pub(super) fn demand(&self, job: usize, resource: usize) -> Option<i64> {
        let demands = self.demands(job);
        demands.binary_search_by_key(&resource, |entry| entry.0).ok().map(|at| demands[at].1)
    }

    /// The steps of one pass over `jobs` and their locks, machines and demands.
    pub(super) fn pass_steps(&self, jobs: impl Iterator<Item = u32>) -> usize {
        let lists = [&self.data.locks, &self.data.shared_locks, &self.data.allowed];
        let entries =
            |job: usize| self.demands(job).len() + lists.iter().map(|lists| lists.of(job).len()).sum::<usize>();
        jobs.map(|job| ENTRY_STEPS * (1 + entries(job as usize))).sum()
    }

    /// Whether two different jobs that take time may overlap.
    #[inline]
    pub(super) fn agree(&self, a: usize, b: usize, patience: &mut Patience) -> Result<bool, TooCostly> {
        let data = self.data;
        let steps = &mut { PAIR_STEPS };
        let share =
            |first: &[u32], second: &[u32], steps: &mut usize| meet([first, second], |&lock| lock, |_, _| true, steps);
        let overdraw =
            |first: &(usize, i64), second: &(usize, i64)| first.1 + second.1 > data.resources[first.0].capacity;
        let apart = share(data.locks.of(a), data.locks.of(b), steps)
            || share(data.locks.of(a), data.shared_locks.of(b), steps)
            || share(data.shared_locks.of(a), data.locks.of(b), steps)
            || data.conflicts.contains(a, b)
            || data.agreements.as_ref().is_some_and(|agreements| !agreements.contains(a, b))
            || self.lack_machines(a, b, steps)
            || meet([self.demands(a), self.demands(b)], |entry| entry.0, overdraw, steps)
            || data.is_alone(a)
            || data.is_alone(b);
        patience.spend(*steps).map(|()| !apart)
    }

    fn lack_machines(&self, a: usize, b: usize, steps: &mut usize) -> bool {
        let (first, second) = (self.data.allowed.of(a), self.data.allowed.of(b));
        let needed = self.data.slots(a) + self.data.slots(b);
        let mut union = || {
            *steps += second.len() * (1 + search_steps(first.len()));
            first.len() + second.iter().filter(|machine| first.binary_search(machine).is_err()).count()
        };
        needed > self.data.machines.most()
            || ((1..needed).contains(&first.len()) && (1..needed).contains(&second.len()) && needed > union())
    }

    /// The number of machines that any of `jobs` may use.
    pub(super) fn machines_for(&self, jobs: impl Iterator<Item = u32> + Clone) -> usize {
        let lists = jobs.map(|job| self.data.allowed.of(job as usize));
        if lists.clone().any(<[u32]>::is_empty) {
            self.data.machines.most()
        } else {
            lists.flatten().collect::<HashSet<_>>().len()
        }
    }

    /// Two jobs of different groups that agree, if there are any. `members` gives each job with its group.
    pub(super) fn agreeing_pair(
        &self,
        mut members: Vec<(u32, u32)>,
        patience: &mut Patience,
    ) -> Result<Option<(u32, u32)>, TooCostly> {
        let data = self.data;
        patience.spend(self.pass_steps(members.iter().map(|member| member.0)))?;
        members.retain(|&(job, _)| data.durations[job as usize] > 0 && !data.is_alone(job as usize));
        if let Some(agreements) = &data.agreements {
            patience.spend(data.len() / 2)?;
            let mut group_of = vec![u32::MAX; data.len()];
            members.iter().for_each(|&(job, group)| group_of[job as usize] = group);
            for (a, group) in members {
                patience.spend(4 * agreements.of(a as usize).len())?;
                for &b in agreements.of(a as usize) {
                    let is_across = a < b && ![u32::MAX, group].contains(&group_of[b as usize]);
                    if is_across && self.agree(a as usize, b as usize, patience)? {
                        return Ok(Some((a, b)));
                    }
                }
            }
            return Ok(None);
        }
        self.drop_those_who_crowd_out_all(&mut members, patience)?;
        drop_holders_of_common_locks(data, &mut members);
        members.order_by_key(|member| member.1);
        for &(a, group) in &members {
            for &(b, _) in &members[members.partition_point(|member| member.1 <= group)..] {
                if self.agree(a as usize, b as usize, patience)? {
                    return Ok(Some((a, b)));
                }
            }
        }
        Ok(None)
    }

    /// If every member uses a resource, one that leaves too little for the most modest other agrees with none. The same
    /// goes for the machines.
    fn drop_those_who_crowd_out_all(
        &self,
        members: &mut Vec<(u32, u32)>,
        patience: &mut Patience,
    ) -> Result<(), TooCostly> {
        let Some(&(first, _)) = members.first() else { return Ok(()) };
        let mut drop = |demand: &dyn Fn(usize) -> i128, capacity: i128| {
            let demands = members.iter().map(|member| (demand(member.0 as usize), member.0));
            let (least, modest) = demands.min().unwrap_or_default();
            members.retain(|member| member.0 == modest || demand(member.0 as usize) + least <= capacity);
            patience.spend(ENTRY_STEPS * members.len())
        };
        for &(resource, _) in self.demands(first as usize) {
            drop(&|job| self.demand(job, resource).unwrap_or(0).into(), self.data.resources[resource].capacity.into())?;
        }
        if !self.data.slots.is_empty() {
            drop(&|job| self.data.slots(job) as i128, self.data.machines.most() as i128)?;
        }
        Ok(())
    }
}

/// If every member holds a lock, its exclusive holders agree with no member. A job's only machine is such a lock.
fn drop_holders_of_common_locks(data: &Data, members: &mut Vec<(u32, u32)>) {
    let mut holders: HashMap<u32, usize> = HashMap::new();
    for &(job, _) in members.iter() {
        let held = data.locks.of(job as usize).iter().chain(data.shared_locks.of(job as usize));
        held.for_each(|&lock| *holders.entry(lock).or_default() += 1);
    }
    let count = members.len();
    members.retain(|&(job, _)| data.locks.of(job as usize).iter().all(|lock| holders[lock] < count));
    let machines = |member: &(u32, u32)| data.allowed.of(member.0 as usize);
    if members.iter().all(|member| machines(member).len() == 1 && machines(member) == machines(&members[0])) {
        members.clear();
    }
}
