//! Which jobs may overlap, straight from the instance.

use std::collections::{HashMap, HashSet};

use crate::model::Data;

/// The steps left before a certificate counts as too costly to verify.
pub(super) struct Patience(pub u64);

/// Patience ran out.
pub(super) struct TooCostly;

impl Patience {
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), TooCostly> {
        self.0 = self.0.checked_sub(steps as u64).ok_or(TooCostly)?;
        Ok(())
    }
}

/// The steps that one call of [`Rules::agree`] counts for.
pub(super) const PAIR_STEPS: usize = 20;

fn meet(first: &[u32], second: &[u32]) -> bool {
    first.iter().any(|item| second.binary_search(item).is_ok())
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

    /// Whether two different jobs that take time may overlap.
    pub(super) fn agree(&self, a: usize, b: usize) -> bool {
        let data = self.data;
        let overdraws = |&(resource, demand): &(usize, i64)| {
            let others = self.demands(b);
            let at = others.binary_search_by_key(&resource, |other| other.0);
            at.is_ok_and(|at| demand + others[at].1 > data.resources[resource].capacity)
        };
        let apart = meet(data.locks.of(a), data.locks.of(b))
            || meet(data.locks.of(a), data.shared_locks.of(b))
            || meet(data.shared_locks.of(a), data.locks.of(b))
            || data.conflicts.contains(a, b)
            || data.agreements.as_ref().is_some_and(|agreements| !agreements.contains(a, b))
            || self.lack_machines(a, b)
            || self.demands(a).iter().any(overdraws)
            || data.is_alone(a)
            || data.is_alone(b);
        !apart
    }

    fn lack_machines(&self, a: usize, b: usize) -> bool {
        let (first, second) = (self.data.allowed.of(a), self.data.allowed.of(b));
        let needed = self.data.slots(a) + self.data.slots(b);
        let union = || first.len() + second.iter().filter(|machine| first.binary_search(machine).is_err()).count();
        needed > self.data.machines.most()
            || ((1..needed).contains(&first.len()) && !second.is_empty() && needed > union())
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
        members.retain(|&(job, _)| data.durations[job as usize] > 0 && !data.is_alone(job as usize));
        if let Some(agreements) = &data.agreements {
            let mut group_of = vec![u32::MAX; data.len()];
            members.iter().for_each(|&(job, group)| group_of[job as usize] = group);
            let listed = (0..data.len())
                .filter(|&a| group_of[a] != u32::MAX)
                .flat_map(|a| agreements.of(a).iter().map(move |&b| (a, b as usize)));
            let mut across = listed.filter(|&(a, b)| a < b && group_of[b] != u32::MAX && group_of[a] != group_of[b]);
            return Ok(across.find(|&(a, b)| self.agree(a, b)).map(|(a, b)| (a as u32, b as u32)));
        }
        self.drop_those_who_crowd_out_all(&mut members);
        drop_holders_of_common_locks(data, &mut members);
        members.sort_by_key(|member| member.1);
        for &(a, group) in &members {
            let later = &members[members.partition_point(|member| member.1 <= group)..];
            patience.spend(later.len() * PAIR_STEPS)?;
            if let Some(&(b, _)) = later.iter().find(|other| self.agree(a as usize, other.0 as usize)) {
                return Ok(Some((a, b)));
            }
        }
        Ok(None)
    }

    /// If every member uses a resource, one that leaves too little for the most modest other agrees with none. The same
    /// goes for the machines.
    fn drop_those_who_crowd_out_all(&self, members: &mut Vec<(u32, u32)>) {
        let Some(&(first, _)) = members.first() else { return };
        let mut drop = |demand: &dyn Fn(usize) -> i128, capacity: i128| {
            let Some(least) = members.iter().map(|member| member.0 as usize).min_by_key(|&job| demand(job)) else {
                return;
            };
            members
                .retain(|member| member.0 as usize == least || demand(member.0 as usize) + demand(least) <= capacity);
        };
        for &(resource, _) in self.demands(first as usize) {
            let demand = |job: usize| {
                self.demands(job).iter().find(|entry| entry.0 == resource).map_or(0, |entry| entry.1.into())
            };
            drop(&demand, self.data.resources[resource].capacity.into());
        }
        if !self.data.slots.is_empty() {
            drop(&|job| self.data.slots(job) as i128, self.data.machines.most() as i128);
        }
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
