//! Which jobs may overlap, straight from the instance.

use std::collections::HashMap;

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

/// The steps that one call of [`agree`] counts for.
pub(super) const PAIR_STEPS: usize = 20;

fn meet(first: &[u32], second: &[u32]) -> bool {
    first.iter().any(|item| second.binary_search(item).is_ok())
}

/// Whether two different jobs may overlap.
pub(super) fn agree(data: &Data, a: usize, b: usize) -> bool {
    let apart = meet(data.locks.of(a), data.locks.of(b))
        || meet(data.locks.of(a), data.shared_locks.of(b))
        || meet(data.shared_locks.of(a), data.locks.of(b))
        || data.conflicts.contains(a, b)
        || data.agreements.as_ref().is_some_and(|agreements| !agreements.contains(a, b))
        || (data.allowed.of(a).len() == 1 && data.allowed.of(a) == data.allowed.of(b))
        || data.is_alone(a)
        || data.is_alone(b);
    !apart
}

/// Two jobs of different groups that agree, if there are any. `members` gives each job with its group.
pub(super) fn agreeing_pair(
    data: &Data,
    mut members: Vec<(u32, u32)>,
    patience: &mut Patience,
) -> Result<Option<(u32, u32)>, TooCostly> {
    members.retain(|&(job, _)| data.durations[job as usize] > 0 && !data.is_alone(job as usize));
    if let Some(agreements) = &data.agreements {
        let mut group_of = vec![u32::MAX; data.len()];
        members.iter().for_each(|&(job, group)| group_of[job as usize] = group);
        let listed = (0..data.len())
            .filter(|&a| group_of[a] != u32::MAX)
            .flat_map(|a| agreements.of(a).iter().map(move |&b| (a, b as usize)));
        let mut across = listed.filter(|&(a, b)| a < b && group_of[b] != u32::MAX && group_of[a] != group_of[b]);
        return Ok(across.find(|&(a, b)| agree(data, a, b)).map(|(a, b)| (a as u32, b as u32)));
    }
    drop_holders_of_common_locks(data, &mut members);
    members.sort_by_key(|member| member.1);
    for &(a, group) in &members {
        let later = &members[members.partition_point(|member| member.1 <= group)..];
        patience.spend(later.len() * PAIR_STEPS)?;
        if let Some(&(b, _)) = later.iter().find(|other| agree(data, a as usize, other.0 as usize)) {
            return Ok(Some((a, b)));
        }
    }
    Ok(None)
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
