//! Locks, resources and the machine count as one kind of rule: a *supply*, of which the running jobs together may need
//! no more than its capacity.

use super::rules::Problem;

/// The capacity of a lock. A job that owns the lock needs all of it, and one that shares it needs 1.
const WHOLE_LOCK: i64 = 1 << 40;

/// What the number of a supply stands for. Supplies are numbered in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supply {
    Lock(usize),
    Resource(usize),
    Machines,
}

/// What a job takes of one supply while it runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    pub supply: usize,
    pub amount: i64,
}

impl Need {
    /// Whether it is the need of a lock's owner. It must be the need for a lock.
    pub(crate) fn is_exclusive(self) -> bool {
        self.amount == WHOLE_LOCK
    }
}

impl Problem {
    /// The number of supplies.
    #[inline]
    pub(crate) fn supplies(&self) -> usize {
        self.lock_count + self.capacities.len() + 1
    }

    #[inline]
    pub(crate) fn supply(&self, number: usize) -> Supply {
        match number.checked_sub(self.lock_count) {
            None => Supply::Lock(number),
            Some(resource) if resource < self.capacities.len() => Supply::Resource(resource),
            Some(_) => Supply::Machines,
        }
    }

    #[inline]
    pub(crate) fn capacity(&self, supply: usize) -> i64 {
        match self.supply(supply) {
            Supply::Lock(_) => WHOLE_LOCK,
            Supply::Resource(resource) => self.capacities[resource],
            Supply::Machines => self.machines as i64,
        }
    }

    /// All that `job` needs, with the machines last.
    #[inline]
    pub(crate) fn needs(&self, job: usize) -> impl Iterator<Item = Need> + '_ {
        let owned = self.locks.of(job).iter().map(|&lock| Need { supply: lock as usize, amount: WHOLE_LOCK });
        let shared = self.shared_locks.of(job).iter().map(|&lock| Need { supply: lock as usize, amount: 1 });
        let used = self.demands(job).map(|(resource, amount)| Need { supply: self.lock_count + resource, amount });
        owned.chain(shared).chain(used).chain([Need { supply: self.supplies() - 1, amount: self.slots(job) as i64 }])
    }

    /// `(supply, share of its capacity)` for the same needs, but for the shared locks, whose share is next to nothing.
    #[inline]
    pub(crate) fn shares(&self, job: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let used = |(at, demand): (usize, i64)| (self.lock_count + at, demand as f64 / self.capacities[at] as f64);
        let machines = (self.supplies() - 1, self.slots(job) as f64 / self.machines as f64);
        self.locks.of(job).iter().map(|&lock| (lock as usize, 1.0)).chain(self.demands(job).map(used)).chain([machines])
    }
}
