//! The jobs and rules of an infeasible core, in words.

use crate::Time;
use crate::model::{Data, Moment, Precedence, SingleRule, rules_of};
use crate::sorting::Sorting;
use crate::text::{count, quote, some_of};

/// The most jobs, and the most rules between them, that a message lists.
const SHOWN: usize = 8;

/// A sentence for each job, and one for each rule between jobs. `now` is the time from which they were planned anew.
pub(super) fn in_words(data: &Data, now: Option<Time>) -> Vec<String> {
    let mut jobs: Vec<usize> = (0..data.len()).collect();
    jobs.order_by_key(|&job| data.due(job as u32).map_or((true, 0), |due| (false, due)));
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
            SingleRule::Fixed(_)
                | SingleRule::Deadline(_)
                | SingleRule::Alone(_)
                | SingleRule::Allowed(_)
                | SingleRule::Slots(_)
                | SingleRule::Release(_)
        )
    });
    shared.order_by_key(|rule| {
        (matches!(rule, SingleRule::Link(..) | SingleRule::Conflict(..)), *rule != SingleRule::Machines)
    });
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

fn rule_in_words(data: &Data, rule: SingleRule) -> Option<String> {
    let names = |jobs: Vec<u32>| some_of(jobs.into_iter().map(|job| data.quoted(job)));
    Some(match rule {
        SingleRule::Link(first, job) => {
            let lagged = data.links.iter().filter(|link| (link.first, link.job) == (first, job));
            let plain = Precedence { job, first, lag: 0, from: Moment::End, to: Moment::Start };
            let plain = data.after.contains(job as usize, first as usize).then_some(&plain);
            link_in_words(data, lagged.chain(plain).max_by_key(|link| link.distance(&data.durations))?)
        }
        SingleRule::Lock(lock) => {
            let held = data.locks.pairs().chain(data.shared_locks.pairs());
            let holders: Vec<u32> = held.filter(|held| held.1 == lock).map(|held| held.0).collect();
            let name = quote(&data.lock_names.get(lock as usize));
            (holders.len() > 1).then(|| format!("{} hold the lock {name}.", names(holders)))?
        }
        SingleRule::Resource(at) => {
            let resource = &data.resources[at];
            let amount = |amount| Time::from_ticks(amount, resource.decimals);
            let users =
                resource.users.iter().map(|&(job, demand)| format!("{} uses {}", data.quoted(job), amount(demand)));
            format!("{} has a capacity of {}: {}.", quote(&resource.name), amount(resource.capacity), some_of(users))
        }
        SingleRule::Conflict(a, b) => format!("{} conflict.", names(vec![a, b])),
        SingleRule::Agreements => {
            let pairs: Vec<_> = data.agreements.as_ref()?.pairs().filter(|(a, b)| a < b).collect();
            let listed = some_of(pairs.iter().map(|&(a, b)| format!("{} with {}", data.quoted(a), data.quoted(b))));
            match pairs.len() {
                0 => "No two of them are among the agreements.".to_owned(),
                _ => format!("Their only agreements are {listed}."),
            }
        }
        SingleRule::Machines if data.machines.most() == 1 => "There is only 1 machine.".to_owned(),
        SingleRule::Machines => format!("There are only {} machines.", data.machines),
        SingleRule::Fixed(_)
        | SingleRule::Deadline(_)
        | SingleRule::Alone(_)
        | SingleRule::Allowed(_)
        | SingleRule::Slots(_)
        | SingleRule::Release(_) => {
            return None;
        }
    })
}

fn link_in_words(data: &Data, link: &Precedence) -> String {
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
