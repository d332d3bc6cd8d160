//! The rules of a small instance one by one: to leave some out, and to put the rest in words.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::lists::Lists;
use crate::model::{Data, Link, Moment};
use crate::text::{count, quote, some_of};
use crate::{Machines, Time};

/// The most jobs, and the most rules between them, that a message lists.
const SHOWN: usize = 8;

/// Of two rules that would each do, the earlier one here is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rule {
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
pub(super) const KINDS: [Rule; 10] = [
    Rule::Link(0, 0),
    Rule::Release(0),
    Rule::Slots(0),
    Rule::Allowed(0),
    Rule::Alone(0),
    Rule::Agreements,
    Rule::Conflict(0, 0),
    Rule::Resource(0),
    Rule::Lock(0),
    Rule::Machines,
];

/// In rising order.
pub(super) fn rules_of(data: &Data) -> Vec<Rule> {
    let jobs = || 0..data.len() as u32;
    let mut rules = BTreeSet::new();
    rules.extend(data.fixed.keys().copied().map(Rule::Fixed).chain(data.deadlines.keys().copied().map(Rule::Deadline)));
    rules.extend(data.gaps().map(|(first, job, _)| Rule::Link(first, job)));
    rules.extend(data.locks.pairs().map(|(_, lock)| Rule::Lock(lock)));
    rules.extend((0..data.resources.len()).filter(|&at| !data.resources[at].users.is_empty()).map(Rule::Resource));
    rules.extend(data.conflicts.pairs().filter(|(a, b)| a < b).map(|(a, b)| Rule::Conflict(a, b)));
    rules.extend(data.agreements.as_ref().map(|_| Rule::Agreements));
    rules.extend(data.alone.iter().copied().map(Rule::Alone));
    rules.extend((data.machines != Machines::Unlimited).then_some(Rule::Machines));
    rules.extend(data.allowed.pairs().map(|(job, _)| Rule::Allowed(job)));
    rules.extend(jobs().filter(|&job| data.slots(job as usize) > 1).map(Rule::Slots));
    rules.extend(jobs().filter(|&job| data.release(job as usize) > 0).map(Rule::Release));
    rules.into_iter().collect()
}

pub(super) fn without(data: &Data, is_dropped: &dyn Fn(Rule) -> bool) -> Data {
    let keep = |lists: &Lists, rule: &dyn Fn(u32, u32) -> Rule| {
        Lists::from_pairs(data.len(), lists.pairs().filter(|&(job, item)| !is_dropped(rule(job, item))))
    };
    let mut data = Data {
        after: keep(&data.after, &|job, first| Rule::Link(first, job)),
        locks: keep(&data.locks, &|_, lock| Rule::Lock(lock)),
        shared_locks: keep(&data.shared_locks, &|_, lock| Rule::Lock(lock)),
        conflicts: Arc::new(keep(&data.conflicts, &|a, b| Rule::Conflict(a.min(b), a.max(b)))),
        agreements: data.agreements.clone().filter(|_| !is_dropped(Rule::Agreements)),
        machines: if is_dropped(Rule::Machines) { Machines::Unlimited } else { data.machines },
        allowed: keep(&data.allowed, &|job, _| Rule::Allowed(job)),
        ..data.clone()
    };
    data.fixed.retain(|&job, _| !is_dropped(Rule::Fixed(job)));
    data.deadlines.retain(|&job, _| !is_dropped(Rule::Deadline(job)));
    data.links.retain(|link| !is_dropped(Rule::Link(link.first, link.job)));
    data.alone.retain(|&job| !is_dropped(Rule::Alone(job)));
    let mut numbers = 0..;
    data.resources.retain(|_| numbers.next().is_some_and(|at| !is_dropped(Rule::Resource(at))));
    data.slots.iter_mut().zip(0..).filter(|job| is_dropped(Rule::Slots(job.1))).for_each(|job| *job.0 = 1);
    data.releases.iter_mut().zip(0..).filter(|job| is_dropped(Rule::Release(job.1))).for_each(|job| *job.0 = 0);
    data
}

/// A sentence for each job, and one for each rule between jobs. `now` is the time from which they were planned anew.
pub(super) fn in_words(data: &Data, now: Option<Time>) -> Vec<String> {
    let mut jobs: Vec<usize> = (0..data.len()).collect();
    jobs.sort_by_key(|&job| data.due(job as u32).map_or((true, 0), |due| (false, due)));
    let others = jobs.split_off(if jobs.len() > SHOWN { SHOWN - 1 } else { jobs.len() });
    let mut lines: Vec<String> = jobs.into_iter().map(|job| job_in_words(data, job, now)).collect();
    if !others.is_empty() {
        let total = data.length(others.iter().map(|&job| data.durations[job]).sum());
        let names = some_of(others.iter().map(|&job| data.quoted(job as u32)));
        let last = others.iter().filter_map(|&job| data.due(job as u32)).max();
        let due =
            last.map_or_else(String::new, |due| format!(", and the last is due at {}", data.moment(due, Moment::End)));
        lines.push(format!("{} ({names}) take {total} together{due}.", count(others.len(), "more job")));
    }
    let mut shared = rules_of(data);
    shared.retain(|rule| {
        !matches!(
            rule,
            Rule::Fixed(_) | Rule::Deadline(_) | Rule::Alone(_) | Rule::Allowed(_) | Rule::Slots(_) | Rule::Release(_)
        )
    });
    shared.sort_by_key(|rule| (matches!(rule, Rule::Link(..) | Rule::Conflict(..)), *rule != Rule::Machines));
    let more = shared.split_off(if shared.len() > SHOWN { SHOWN - 1 } else { shared.len() });
    lines.extend(shared.into_iter().filter_map(|rule| rule_in_words(data, rule)));
    lines.extend((!more.is_empty()).then(|| format!("There are {} among them.", count(more.len(), "more rule"))));
    lines
}

fn job_in_words(data: &Data, job: usize, now: Option<Time>) -> String {
    let (release, fixed) = (data.release(job), data.fixed.get(&(job as u32)));
    let machine = |&machine: &u32| data.machine_in_words(machine);
    let has_started = |start| now.is_some_and(|now| data.time(start) < now) && release <= start;
    let facts = [
        Some(format!("takes {}", data.length(data.durations[job]))),
        (data.slots(job) > 1).then(|| format!("needs {} machines at once", data.slots(job))),
        data.is_alone(job).then(|| "runs alone".to_owned()),
        match data.allowed.of(job) {
            [] => None,
            [only] => Some(format!("needs machine {}", machine(only))),
            machines => Some(format!("may only use machines {}", some_of(machines.iter().map(machine)))),
        },
        (release > 0).then(|| {
            let present = if now == Some(data.time(release)) { ", which is now," } else { "" };
            format!("cannot start before {}{present}", data.moment(release, Moment::Start))
        }),
        fixed.map(|&start| {
            format!(
                "{} at {}",
                if has_started(start) { "has started" } else { "must start" },
                data.moment(start, Moment::Start)
            )
        }),
        data.deadlines.get(&(job as u32)).map(|&end| format!("must end by {}", data.moment(end, Moment::End))),
    ];
    let mut facts: Vec<String> = facts.into_iter().flatten().collect();
    let last = facts.pop().filter(|last| !last.is_empty()).unwrap_or_default();
    let text = if facts.is_empty() { last } else { format!("{} and {last}", facts.join(", ")) };
    format!("{} {}.", data.quoted(job as u32), text.replace(",,", ",").trim_end_matches(','))
}

fn rule_in_words(data: &Data, rule: Rule) -> Option<String> {
    let names = |jobs: Vec<u32>| some_of(jobs.into_iter().map(|job| data.quoted(job)));
    Some(match rule {
        Rule::Link(first, job) => {
            let lagged = data.links.iter().filter(|link| (link.first, link.job) == (first, job));
            let plain = Link { job, first, lag: 0, from: Moment::End, to: Moment::Start };
            let plain = data.after.contains(job as usize, first as usize).then_some(&plain);
            link_in_words(data, lagged.chain(plain).max_by_key(|link| link.distance(&data.durations))?)
        }
        Rule::Lock(lock) => {
            let held = data.locks.pairs().chain(data.shared_locks.pairs());
            let holders: Vec<u32> = held.filter(|held| held.1 == lock).map(|held| held.0).collect();
            let name = quote(&data.lock_names.get(lock as usize));
            (holders.len() > 1).then(|| format!("{} hold the lock {name}.", names(holders)))?
        }
        Rule::Resource(at) => {
            let resource = &data.resources[at];
            let amount = |amount| Time::from_ticks(amount, resource.decimals);
            let users =
                resource.users.iter().map(|&(job, demand)| format!("{} uses {}", data.quoted(job), amount(demand)));
            format!("{} has a capacity of {}: {}.", quote(&resource.name), amount(resource.capacity), some_of(users))
        }
        Rule::Conflict(a, b) => format!("{} conflict.", names(vec![a, b])),
        Rule::Agreements => {
            let pairs: Vec<_> = data.agreements.as_ref()?.pairs().filter(|(a, b)| a < b).collect();
            let listed = some_of(pairs.iter().map(|&(a, b)| format!("{} with {}", data.quoted(a), data.quoted(b))));
            match pairs.len() {
                0 => "No two of them are among the agreements.".to_owned(),
                _ => format!("Their only agreements are {listed}."),
            }
        }
        Rule::Machines if data.machines.most() == 1 => "There is only 1 machine.".to_owned(),
        Rule::Machines => format!("There are only {} machines.", data.machines),
        Rule::Fixed(_) | Rule::Deadline(_) | Rule::Alone(_) | Rule::Allowed(_) | Rule::Slots(_) | Rule::Release(_) => {
            return None;
        }
    })
}

fn link_in_words(data: &Data, link: &Link) -> String {
    let verb = |moment| if moment == Moment::Start { "start" } else { "end" };
    let when = match link.lag {
        0 => "before".to_owned(),
        1.. => format!("until {} after", data.length(link.lag)),
        _ => format!("more than {} before", data.length(-link.lag)),
    };
    format!(
        "{} cannot {} {when} {} {}s.",
        data.quoted(link.job),
        verb(link.to),
        data.quoted(link.first),
        verb(link.from)
    )
}
