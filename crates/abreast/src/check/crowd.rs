//! Branch and bound over the sets of weighted jobs that can run at once.

use std::collections::BTreeMap;

use super::rules::{PAIR_STEPS, Patience, Rules, TooCostly};
use crate::sorting::Sorting;

/// The most jobs at once that the search follows, which bounds its recursion.
const DEPTH: usize = 2000;

/// The most jobs that the search takes. Its table of pairs then has 256 MiB, and its lists at most 360 MiB.
const JOBS: usize = 46_000;

/// The steps that each node of the search takes, whatever its size.
const NODE_STEPS: usize = 60;

/// Weighted jobs, numbered from the heaviest, with what keeps them from running at once.
pub(super) struct Crowd {
    jobs: Vec<(u32, u64)>,
    /// The most that run at once.
    size: usize,
    partners: Vec<Vec<u64>>,
    limits: Vec<Limit>,
    chosen: Vec<u32>,
}

/// A resource, or the machines.
struct Limit {
    left: i64,
    /// `(number, demand)`, by falling weight per unit of demand.
    users: Vec<(usize, i64)>,
}

fn has(set: &[u64], item: usize) -> bool {
    set[item / 64] >> (item % 64) & 1 == 1
}

fn remove(set: &mut [u64], item: usize) {
    set[item / 64] &= !(1 << (item % 64));
}

fn first_of(set: &[u64]) -> Option<usize> {
    set.iter().position(|&word| word != 0).map(|at| 64 * at + set[at].trailing_zeros() as usize)
}

impl Crowd {
    /// `jobs` come heaviest first, and have `size` machines.
    pub(super) fn new(
        rules: &Rules<'_>,
        jobs: Vec<(u32, u64)>,
        size: usize,
        patience: &mut Patience,
    ) -> Result<Self, TooCostly> {
        let (data, count) = (rules.data, jobs.len());
        if count > JOBS || (count * count / 2 * PAIR_STEPS) as u64 > patience.0 {
            return Err(TooCostly);
        }
        patience.spend(2 * rules.pass_steps(jobs.iter().map(|job| job.0)))?;
        let mut partners = vec![vec![0u64; count.div_ceil(64)]; count];
        let mut limits = BTreeMap::new();
        for (a, job) in jobs.iter().map(|job| job.0 as usize).enumerate() {
            for b in 0..a {
                if rules.agree(job, jobs[b].0 as usize, patience)? {
                    partners[a][b / 64] |= 1 << (b % 64);
                    partners[b][a / 64] |= 1 << (a % 64);
                }
            }
            let mut add = |key: usize, left: i64, demand: i64| {
                limits.entry(key).or_insert(Limit { left, users: Vec::new() }).users.push((a, demand));
            };
            rules.demands(job).iter().for_each(|&(at, demand)| add(at, data.resources[at].capacity, demand));
            if !data.slots.is_empty() {
                add(usize::MAX, size.try_into().unwrap_or(i64::MAX), data.slots(job) as i64);
            }
        }
        let is_short = |limit: &Limit| limit.users.iter().map(|user| user.1).sum::<i64>() > limit.left;
        let mut limits: Vec<Limit> = limits.into_values().filter(is_short).collect();
        let worth = |user: &(usize, i64), other: &(usize, i64)| u128::from(jobs[user.0].1) * other.1 as u128;
        limits.iter_mut().for_each(|limit| limit.users.order_by(|a, b| worth(b, a).cmp(&worth(a, b))));
        Ok(Self { jobs, size, partners, limits, chosen: Vec::new() })
    }

    pub(super) fn jobs(&self) -> Vec<u32> {
        self.jobs.iter().map(|job| job.0).collect()
    }

    /// Keeps two jobs apart, by their numbers here.
    pub(super) fn separate(&mut self, a: usize, b: usize) {
        remove(&mut self.partners[a], b);
        remove(&mut self.partners[b], a);
    }

    /// Jobs that are `present`, can run at once and weigh more than `capacity`, if there are any.
    pub(super) fn heavier(
        &mut self,
        is_present: &dyn Fn(usize) -> bool,
        capacity: u64,
        patience: &mut Patience,
    ) -> Result<Option<Vec<u32>>, TooCostly> {
        let mut open = vec![0; self.jobs.len().div_ceil(64)];
        patience.spend(4 * self.jobs.len())?;
        for at in (0..self.jobs.len()).filter(|&at| is_present(self.jobs[at].0 as usize)) {
            open[at / 64] |= 1 << (at % 64);
        }
        Ok(self.exceeds(open, self.size, capacity, patience)?.then(|| self.chosen.clone()))
    }

    /// Whether `size` or fewer of the `open` jobs can run beside the chosen ones, and weigh more than `room`.
    fn exceeds(
        &mut self,
        mut open: Vec<u64>,
        size: usize,
        room: u64,
        patience: &mut Patience,
    ) -> Result<bool, TooCostly> {
        patience.spend(NODE_STEPS + open.len())?;
        if self.chosen.len() > DEPTH {
            return Err(TooCostly);
        } else if self.is_too_short(&open, room, patience)? {
            return Ok(false);
        }
        for job in self.needed(&open, size, room, patience)?.into_iter().map(|job| job as usize) {
            remove(&mut open, job);
            self.chosen.push(self.jobs[job].0);
            let Some(left) = room.checked_sub(self.jobs[job].1) else { return Ok(true) };
            if size <= 1 {
                self.chosen.pop();
                continue;
            }
            let mut beside: Vec<u64> =
                open.iter().zip(&self.partners[job]).map(|(open, partners)| open & partners).collect();
            self.take(job, 1);
            for limit in &self.limits {
                limit.users.iter().filter(|user| user.1 > limit.left).for_each(|user| remove(&mut beside, user.0));
            }
            let exceeds = self.exceeds(beside, size - 1, left, patience);
            self.take(job, -1);
            if exceeds? {
                return Ok(true);
            }
            self.chosen.pop();
        }
        Ok(false)
    }

    fn take(&mut self, job: usize, sign: i64) {
        for limit in &mut self.limits {
            limit.left -= sign * limit.users.iter().find(|user| user.0 == job).map_or(0, |user| user.1);
        }
    }

    /// Whether some resource keeps the `open` jobs within `room`, even if jobs could be taken in part.
    fn is_too_short(&self, open: &[u64], room: u64, patience: &mut Patience) -> Result<bool, TooCostly> {
        if self.limits.is_empty() {
            return Ok(false);
        }
        patience
            .spend(2 * self.jobs.len() + self.limits.iter().map(|limit| 20 + 5 * limit.users.len()).sum::<usize>())?;
        let weight = |job: usize| u128::from(self.jobs[job].1);
        let total: u128 = (0..self.jobs.len()).filter(|&job| has(open, job)).map(weight).sum();
        Ok(self.limits.iter().any(|limit| {
            let (mut left, mut most) = (limit.left, total);
            for &(job, demand) in limit.users.iter().filter(|user| has(open, user.0)) {
                if left < demand {
                    most -= weight(job) - if left > 0 { weight(job) * left as u128 / demand as u128 } else { 0 };
                }
                left -= demand;
            }
            most <= room.into()
        }))
    }

    /// Jobs of which any set that is too heavy must have one.
    ///
    /// The jobs are sorted into groups with no agreement inside, heaviest first. A set takes at most one job from
    /// each, so the groups whose heads fit in `room` are not enough by themselves.
    fn needed(&self, open: &[u64], size: usize, room: u64, patience: &mut Patience) -> Result<Vec<u32>, TooCostly> {
        let (mut left, mut group) = (open.to_vec(), Vec::new());
        let (mut groups, mut weight, mut needed) = (0, 0u128, Vec::new());
        let mut heavy = Vec::new();
        while let Some(head) = first_of(&left) {
            weight += if groups < size { self.jobs[head].1.into() } else { 0 };
            groups += 1;
            group.clone_from(&left);
            while let Some(job) = first_of(&group) {
                patience.spend(8 + open.len())?;
                remove(&mut left, job);
                remove(&mut group, job);
                group.iter_mut().zip(&self.partners[job]).for_each(|(group, partners)| *group &= !partners);
                if weight > room.into() {
                    needed.push(job as u32);
                }
                if u128::from(self.jobs[job].1) * size as u128 > room.into() {
                    heavy.push(job as u32);
                }
            }
        }
        // A set that is too heavy also has a job above the average.
        needed.reverse();
        let mut fewer = if heavy.len() < needed.len() { heavy } else { needed };
        fewer.shrink_to_fit();
        Ok(fewer)
    }
}
