//! Searches that refute a certificate's capacity, if anything can.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::rules::{PAIR_STEPS, Patience, TooCostly, agree};
use crate::model::{Data, Ticks};

/// The most jobs for which all pairs are put in a table.
const TABLE_JOBS: usize = 1024;

/// The most pairwise agreeing jobs that the search follows, which bounds its recursion.
const DEPTH: usize = 2000;

/// At most `size` pairwise agreeing jobs that weigh more than `capacity`, if there are any.
pub(super) fn heavier_set(
    data: &Data,
    weights: &[(u32, u64)],
    size: usize,
    capacity: u64,
    patience: &mut Patience,
) -> Result<Option<Vec<u32>>, TooCostly> {
    let mut jobs: Vec<(u32, u64)> =
        weights.iter().copied().filter(|&(job, weight)| weight > 0 && data.durations[job as usize] > 0).collect();
    jobs.sort_by_key(|&(job, weight)| (Reverse(weight), job));
    if let Some(&(job, _)) = jobs.first().filter(|first| first.1 > capacity) {
        return Ok(Some(vec![job]));
    }
    if jobs.iter().take(size).map(|job| u128::from(job.1)).sum::<u128>() <= capacity.into() {
        return Ok(None);
    }
    let Some(agreements) = data.agreements.as_ref().filter(|_| jobs.len() > TABLE_JOBS) else {
        drop_lighter_twins(data, &mut jobs);
        return search(data, &jobs, size, capacity, patience);
    };
    // A large sparse graph: look around each job in turn, among those that have not had their turn.
    let mut weight_of: Vec<u64> = vec![0; data.len()];
    jobs.iter().for_each(|&(job, weight)| weight_of[job as usize] = weight);
    jobs.sort_by_key(|&(job, _)| agreements.of(job as usize).len());
    for (job, weight) in jobs {
        weight_of[job as usize] = 0;
        let partners = agreements.of(job as usize).iter().map(|&other| (other, weight_of[other as usize]));
        let mut around: Vec<_> =
            partners.filter(|other| other.1 > 0 && agree(data, job as usize, other.0 as usize)).collect();
        around.sort_by_key(|other| Reverse(other.1));
        if let Some(mut set) = search(data, &around, size - 1, capacity - weight, patience)? {
            set.push(job);
            return Ok(Some(set));
        }
    }
    Ok(None)
}

/// Jobs whose only rules are the same locks, some exclusive, exclude each other and the same others.
fn drop_lighter_twins(data: &Data, heaviest_first: &mut Vec<(u32, u64)>) {
    let mut seen = HashSet::new();
    heaviest_first.retain(|&(job, _)| {
        let job = job as usize;
        let only_locks = data.agreements.is_none() && data.conflicts.of(job).is_empty() && !data.is_alone(job);
        let tie = Some(data.allowed.of(job)).filter(|machines| machines.len() == 1);
        !only_locks
            || data.locks.of(job).is_empty()
            || seen.insert((data.locks.of(job), data.shared_locks.of(job), tie))
    });
}

fn search(
    data: &Data,
    heaviest_first: &[(u32, u64)],
    size: usize,
    capacity: u64,
    patience: &mut Patience,
) -> Result<Option<Vec<u32>>, TooCostly> {
    let count = heaviest_first.len();
    if heaviest_first.iter().take(size).map(|job| u128::from(job.1)).sum::<u128>() <= capacity.into() {
        return Ok(None);
    }
    patience.spend(count * count / 2 * PAIR_STEPS)?;
    let words = count.div_ceil(64);
    let mut partners = vec![vec![0u64; words]; count];
    let mut all = vec![0u64; words];
    for a in 0..count {
        all[a / 64] |= 1 << (a % 64);
        for b in (0..a).filter(|&b| agree(data, heaviest_first[a].0 as usize, heaviest_first[b].0 as usize)) {
            partners[a][b / 64] |= 1 << (b % 64);
            partners[b][a / 64] |= 1 << (a % 64);
        }
    }
    let mut search = Search { jobs: heaviest_first, partners, chosen: Vec::new(), patience };
    Ok(search.exceeds(all, size, capacity)?.then_some(search.chosen))
}

fn first_of(set: &[u64]) -> Option<usize> {
    set.iter().position(|&word| word != 0).map(|at| 64 * at + set[at].trailing_zeros() as usize)
}

struct Search<'a> {
    jobs: &'a [(u32, u64)],
    partners: Vec<Vec<u64>>,
    chosen: Vec<u32>,
    patience: &'a mut Patience,
}

impl Search<'_> {
    /// Whether `size` or fewer of the `open` jobs agree pairwise and weigh more than `room`.
    fn exceeds(&mut self, mut open: Vec<u64>, size: usize, room: u64) -> Result<bool, TooCostly> {
        if self.chosen.len() > DEPTH {
            return Err(TooCostly);
        }
        for job in self.needed(&open, size, room)? {
            open[job / 64] &= !(1 << (job % 64));
            self.chosen.push(self.jobs[job].0);
            let Some(left) = room.checked_sub(self.jobs[job].1) else { return Ok(true) };
            let beside = open.iter().zip(&self.partners[job]).map(|(open, partners)| open & partners).collect();
            if size > 1 && self.exceeds(beside, size - 1, left)? {
                return Ok(true);
            }
            self.chosen.pop();
        }
        Ok(false)
    }

    /// Jobs of which any set that is too heavy must have one.
    ///
    /// The jobs are sorted into groups with no agreement inside, heaviest first. A set takes at most one job from
    /// each, so the groups whose heads fit in `room` are not enough by themselves.
    fn needed(&mut self, open: &[u64], size: usize, room: u64) -> Result<Vec<usize>, TooCostly> {
        let (mut left, mut group) = (open.to_vec(), Vec::new());
        let (mut groups, mut weight, mut needed) = (0, 0u128, Vec::new());
        let mut heavy = Vec::new();
        while let Some(head) = first_of(&left) {
            weight += if groups < size { self.jobs[head].1.into() } else { 0 };
            groups += 1;
            group.clone_from(&left);
            while let Some(job) = first_of(&group) {
                self.patience.spend(8 + open.len())?;
                left[job / 64] &= !(1 << (job % 64));
                group[job / 64] &= !(1 << (job % 64));
                group.iter_mut().zip(&self.partners[job]).for_each(|(group, partners)| *group &= !partners);
                if weight > room.into() {
                    needed.push(job);
                }
                if u128::from(self.jobs[job].1) * size as u128 > room.into() {
                    heavy.push(job);
                }
            }
        }
        // A set that is too heavy also has a job above the average.
        needed.reverse();
        Ok(if heavy.len() < needed.len() { heavy } else { needed })
    }
}

/// Whether jobs whose durations add up to less than `span` can weigh more than `capacity`.
pub(super) fn overfills(
    data: &Data,
    weights: &[(u32, u64)],
    capacity: u64,
    span: Ticks,
    patience: &mut Patience,
) -> Result<bool, TooCostly> {
    /// The most loads that are kept in memory.
    const LOADS: usize = 10_000_000;
    let mut items: Vec<(Ticks, u64)> =
        weights.iter().map(|&(job, weight)| (data.durations[job as usize], weight)).collect();
    items.sort_unstable();
    // The loads that no other beats: each is longer and heavier than the one before.
    let mut loads: Vec<(Ticks, u128)> = vec![(0, 0)];
    for same in items.chunk_by(|a, b| a == b) {
        for &(duration, weight) in same {
            patience.spend(8 * loads.len())?;
            let with =
                loads.iter().map(|load| (load.0 + duration, load.1 + u128::from(weight))).filter(|load| load.0 < span);
            let mut next: Vec<_> = loads.iter().copied().chain(with).collect();
            next.sort_by_key(|&(length, weight)| (length, Reverse(weight)));
            next.dedup_by(|later, kept| later.1 <= kept.1);
            if next.len() > LOADS {
                return Err(TooCostly);
            } else if next == loads {
                break;
            }
            loads = next;
        }
    }
    Ok(loads.last().is_some_and(|load| load.1 > capacity.into()))
}
