//! The rules of a small instance one by one, so that some can be left out.

use std::sync::Arc;

use crate::lists::Lists;
use crate::model::{Data, Machines};
use crate::sorting::Sorting;

/// Of two rules that would each do, the earlier one here is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SingleRule {
    Fixed(u32),
    Deadline(u32),
    /// All links from the first job to the second.
    Link(u32, u32),
    Lock(u32),
    Resource(usize),
    Conflict(u32, u32),
    Agreements,
    Alone(u32),
    Machines,
    Allowed(u32),
    Slots(u32),
    Release(u32),
}

/// A rule of each kind that is no date, in the order in which to do without them.
pub(crate) const RULE_KINDS: [SingleRule; 10] = [
    SingleRule::Link(0, 0),
    SingleRule::Release(0),
    SingleRule::Slots(0),
    SingleRule::Allowed(0),
    SingleRule::Alone(0),
    SingleRule::Agreements,
    SingleRule::Conflict(0, 0),
    SingleRule::Resource(0),
    SingleRule::Lock(0),
    SingleRule::Machines,
];

/// In rising order.
pub(crate) fn rules_of(data: &Data) -> Vec<SingleRule> {
    let jobs = || 0..data.len() as u32;
    let mut rules = Vec::new();
    rules.extend(
        data.fixed
            .keys()
            .copied()
            .map(SingleRule::Fixed)
            .chain(data.deadlines.keys().copied().map(SingleRule::Deadline)),
    );
    rules.extend(data.gaps().map(|(first, job, _)| SingleRule::Link(first, job)));
    rules.extend(data.locks.pairs().map(|(_, lock)| SingleRule::Lock(lock)));
    rules
        .extend((0..data.resources.len()).filter(|&at| !data.resources[at].users.is_empty()).map(SingleRule::Resource));
    rules.extend(data.conflicts.pairs().filter(|(a, b)| a < b).map(|(a, b)| SingleRule::Conflict(a, b)));
    rules.extend(data.agreements.as_ref().map(|_| SingleRule::Agreements));
    rules.extend(data.alone.iter().copied().map(SingleRule::Alone));
    rules.extend((data.machines != Machines::Unlimited).then_some(SingleRule::Machines));
    rules.extend(data.allowed.pairs().map(|(job, _)| SingleRule::Allowed(job)));
    rules.extend(jobs().filter(|&job| data.slots(job as usize) > 1).map(SingleRule::Slots));
    rules.extend(jobs().filter(|&job| data.release(job as usize) > 0).map(SingleRule::Release));
    rules.order();
    rules.dedup();
    rules
}

pub(crate) fn without(data: &Data, is_dropped: &dyn Fn(SingleRule) -> bool) -> Data {
    let keep = |lists: &Lists, rule: &dyn Fn(u32, u32) -> SingleRule| {
        Lists::from_pairs(data.len(), lists.pairs().filter(|&(job, item)| !is_dropped(rule(job, item))))
    };
    let mut data = Data {
        after: keep(&data.after, &|job, first| SingleRule::Link(first, job)),
        locks: keep(&data.locks, &|_, lock| SingleRule::Lock(lock)),
        shared_locks: keep(&data.shared_locks, &|_, lock| SingleRule::Lock(lock)),
        conflicts: Arc::new(keep(&data.conflicts, &|a, b| SingleRule::Conflict(a.min(b), a.max(b)))),
        agreements: data.agreements.clone().filter(|_| !is_dropped(SingleRule::Agreements)),
        machines: if is_dropped(SingleRule::Machines) { Machines::Unlimited } else { data.machines },
        allowed: keep(&data.allowed, &|job, _| SingleRule::Allowed(job)),
        ..data.clone()
    };
    data.fixed.retain(|&job, _| !is_dropped(SingleRule::Fixed(job)));
    data.deadlines.retain(|&job, _| !is_dropped(SingleRule::Deadline(job)));
    data.links.retain(|link| !is_dropped(SingleRule::Link(link.first, link.job)));
    data.alone.retain(|&job| !is_dropped(SingleRule::Alone(job)));
    let mut numbers = 0..;
    data.resources.retain(|_| numbers.next().is_some_and(|at| !is_dropped(SingleRule::Resource(at))));
    data.slots.iter_mut().zip(0..).filter(|job| is_dropped(SingleRule::Slots(job.1))).for_each(|job| *job.0 = 1);
    data.releases.iter_mut().zip(0..).filter(|job| is_dropped(SingleRule::Release(job.1))).for_each(|job| *job.0 = 0);
    data
}
