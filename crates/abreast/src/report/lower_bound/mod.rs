//! What sets the lower bound, in the user's own names.

mod jobs;
mod scarce;
#[cfg(test)]
mod tests;

use jobs::{named, total};
use scarce::{Scarce, contested_resources};

use crate::Solution;
use crate::check::{Paths, links_into, margins, shortfall};
use crate::model::{Certificate, Data, Measure, Moment, Ticks, Windows};
use crate::sorting::Sorting;
use crate::text::{count, quote, some_of};

/// The jobs and locks that a certificate is about.
pub(crate) struct Cause {
    /// The longest first.
    pub jobs: Vec<u32>,
    /// The exclusive locks that two or more of the jobs hold, by falling load.
    pub locks: Vec<u32>,
}

pub(crate) fn cause(solution: &Solution) -> Cause {
    let data = &*solution.instance.0;
    let certificate = solution.bound.certificate.verifiable();
    let mut jobs = certificate.jobs(data.len());
    jobs.order_by_key(|&job| (-data.durations[job as usize], job));
    let by_locks = !matches!(certificate, Certificate::Chain { .. } | Certificate::Packing { .. })
        && measure_of(data, certificate).is_none_or(|measure| Scarce::behind(data, &measure).is_none());
    Cause {
        locks: if by_locks {
            contested_locks(data, &jobs).into_iter().map(|lock| lock.0).collect()
        } else {
            Vec::new()
        },
        jobs,
    }
}

/// The locks that keep some of `jobs` apart, by falling load, each with its number of holders among them.
fn contested_locks(data: &Data, jobs: &[u32]) -> Vec<(u32, usize)> {
    let mut held: hashbrown::HashMap<u32, (Ticks, usize)> = Default::default();
    for &job in jobs {
        for &lock in data.locks.of(job as usize) {
            let entry = held.entry(lock).or_default();
            *entry = (entry.0 + data.durations[job as usize], entry.1 + 1);
        }
    }
    for lock in jobs.iter().flat_map(|&job| data.shared_locks.of(job as usize)) {
        held.entry(*lock).and_modify(|entry| entry.1 += 1);
    }
    let mut locks: Vec<_> = held.into_iter().filter(|lock| lock.1.1 > 1).collect();
    locks.order_by_key(|lock| (-lock.1.0, lock.0));
    locks.into_iter().map(|(lock, (_, holders))| (lock, holders)).collect()
}

pub(super) fn sentence(solution: &Solution) -> String {
    let (data, bound) = (&*solution.instance.0, &solution.bound);
    match solution.now().zip(solution.rest()) {
        _ if bound.value == 0 => "No job takes any time.".to_owned(),
        Some((now, (rest, certificate))) => {
            format!(
                "Given what had started before {}, the {}",
                data.moment(now, Moment::Start),
                reason(&rest, &certificate, bound.value)
            )
        }
        None => format!("The {}", reason(data, &bound.certificate, bound.value)),
    }
}

fn reason(data: &Data, certificate: &Certificate, bound: Ticks) -> String {
    let lower_bound = data.length(bound);
    match certificate {
        Certificate::Search { method, support, .. } => {
            let method = crate::text::printable(method);
            format!("floor is {lower_bound}, as the {method} shows. Most of that is because {}.", clause(data, support))
        }
        _ => format!("floor is {lower_bound} because {}{}.", clause(data, certificate), waits(data, certificate)),
    }
}

/// The part of the bound that comes from releases and links.
fn waits(data: &Data, certificate: &Certificate) -> String {
    let jobs = certificate.jobs(data.len());
    let (head, tail) = margins(data, &jobs);
    let causes = match (data.links.is_empty(), data.fixed.is_empty()) {
        _ if head + tail == 0 || matches!(certificate, Certificate::Windows(_) | Certificate::Chain { .. }) => {
            return String::new();
        }
        (true, true) => "releases and order",
        (false, true) => "releases, order and lags",
        (true, false) => "releases, fixed starts and order",
        (false, false) => "releases, fixed starts, order and lags",
    };
    format!(", and {causes} add {}", data.length(head + tail))
}

fn measure_of(data: &Data, certificate: &Certificate) -> Option<Measure> {
    let unweighted =
        |capacity| Measure { weights: certificate.jobs(data.len()).iter().map(|&job| (job, 1)).collect(), capacity };
    match certificate {
        Certificate::Clique { .. } => Some(unweighted(1)),
        Certificate::Load { width, .. } => Some(unweighted(*width as u64)),
        Certificate::Weights { weights, capacity } => Some(Measure { weights: weights.clone(), capacity: *capacity }),
        Certificate::Windows(windows) => windows.decisive().map(|(_, measure)| measure.clone()),
        _ => None,
    }
}

fn clause(data: &Data, certificate: &Certificate) -> String {
    let jobs = certificate.jobs(data.len());
    let (names, sum) = (named(data, &jobs), data.length(total(data, &jobs)));
    let scarce = measure_of(data, certificate).and_then(|measure| Scarce::behind(data, &measure));
    match (certificate, scarce) {
        (Certificate::Windows(windows), scarce) => windows_clause(data, windows, scarce),
        (Certificate::Search { support, .. } | Certificate::Since { support, .. }, _) => clause(data, support),
        (Certificate::Chain { jobs }, _) => chain_clause(data, jobs),
        _ if jobs.len() == 1 => format!("{names} takes {sum}"),
        (_, Some(scarce)) => scarce.clause(data, &jobs),
        (Certificate::Clique { .. }, _) => match common_lock(data, &jobs) {
            Some(lock) => format!("{names} take turns on the lock {lock}, for {sum} in all"),
            None => format!("no two of {names} may overlap{}, and they take {sum} together", given(data, &jobs)),
        },
        (Certificate::Load { width, .. }, _) => {
            format!("at most {width} of {names} can run at once{}, and they have {sum} of work", given(data, &jobs))
        }
        (Certificate::Packing { .. }, _) => {
            format!("{names} cannot be shared more evenly among {}", count(data.machines.most(), "machine"))
        }
        (Certificate::Weights { .. }, _) => format!("too few of {names} can run at once{}", given(data, &jobs)),
        (Certificate::Sum { parts }, _) => {
            if let [rest, Certificate::Clique { jobs }] = &parts[..]
                && jobs.iter().all(|&job| data.is_alone(job as usize))
            {
                let (names, sum) = (named(data, jobs), data.length(total(data, jobs)));
                return format!("{names} must run alone for {sum}, and then {}", clause(data, rest));
            }
            let largest = parts.iter().max_by_key(|part| total(data, &part.jobs(data.len())));
            let detail = largest.map_or_else(String::new, |part| format!("; in the largest, {}", clause(data, part)));
            format!("{} of jobs cannot overlap each other{detail}", count(parts.len(), "group"))
        }
    }
}

/// The chain in full, with the lags before and after it, and the date that its first job waits for.
fn chain_clause(data: &Data, jobs: &[u32]) -> String {
    let mut chain = jobs.to_vec();
    let (head, tail) = margins(data, jobs);
    let mut start = head;
    if let Some(&job) = jobs.first().filter(|_| head > 0) {
        let starts = Paths::new(data).widest().starts;
        let before =
            |&job: &usize| links_into(data, job).find(|link| starts[link.0] + link.1 == starts[job]).map(|link| link.0);
        chain = std::iter::successors(before(&(job as usize)), before).map(|job| job as u32).collect();
        chain.reverse();
        chain.extend(jobs);
        start = starts[chain[0] as usize];
    }
    let (names, work) = (some_of(chain.iter().map(|&job| data.quoted(job))), total(data, &chain));
    let mut text = match (chain.len(), head + total(data, jobs) - start - work) {
        (1, _) => format!("takes {}", data.length(work)),
        (_, 0) => format!("{names} must run in that order, and take {} together", data.length(work)),
        (_, lags @ 1..) => {
            format!("{names} must run in that order: {} of work and {} of lags", data.length(work), data.length(lags))
        }
        (_, lags) => format!(
            "{names} are linked in that order: {} of work, less {} of overlap",
            data.length(work),
            data.length(-lags)
        ),
    };
    if let Some(&first) = chain.first().filter(|_| start > 0) {
        let verb = if data.fixed.get(&first) == Some(&start) { "starts at" } else { "cannot start before" };
        text = format!("{} {verb} {}, and then {text}", data.quoted(first), data.moment(start, Moment::Start));
    } else if chain.len() == 1 {
        text = format!("{names} {text}");
    }
    if tail > 0 { format!("{text}, and {} must follow", data.length(tail)) } else { text }
}

fn windows_clause(data: &Data, windows: &Windows, scarce: Option<Scarce<'_>>) -> String {
    let Some((overload, measure)) = windows.decisive() else {
        return "the links leave no time to end sooner".to_owned();
    };
    let jobs = measure.jobs();
    let (from, to) = (data.moment(overload.from, Moment::Start), data.moment(overload.to, Moment::End));
    let amounts = shortfall(data, windows).filter(|_| overload.dips.is_empty());
    let overfull = |work: String, excess: String| {
        format!("to end any sooner, {work} of work would fall between {from} and {to}, {excess} more than fits")
    };
    let text = match (scarce.filter(|scarce| scarce.is_exact()), amounts, common_lock(data, &jobs)) {
        (Some(scarce), Some((work, room)), _) => {
            format!("{} short: {}", scarce.subject(), overfull(scarce.work(data, work), scarce.work(data, work - room)))
        }
        (None, Some((work, room)), Some(lock)) if measure.capacity == 1 => {
            let [work, excess] = [work, work - room].map(|work| data.length(work as Ticks));
            format!("the lock {lock} is short: {}", overfull(work, excess))
        }
        (Some(scarce), None, _) => format!("{} short between {from} and {to}", scarce.subject()),
        (None, _, Some(lock)) => {
            format!("{} take turns on the lock {lock}, which is short between {from} and {to}", named(data, &jobs))
        }
        (None, ..) if !overload.dips.is_empty() => {
            format!("too few of {} are ready to run together{}", named(data, &jobs), given(data, &jobs))
        }
        (None, ..) if data.after.is_empty() && data.links.is_empty() => {
            format!("too few of {} can run at once between {from} and {to}{}", named(data, &jobs), given(data, &jobs))
        }
        (None, ..) => format!("too few of {} can run at once in their order{}", named(data, &jobs), given(data, &jobs)),
    };
    let is_in_window = |job: u32, due: Ticks| due > overload.from && due - data.durations[job as usize] < overload.to;
    let is_held = |&job: &u32| data.due(job).is_some_and(|due| due < windows.bound && is_in_window(job, due));
    let (fixed, due): (Vec<u32>, Vec<u32>) =
        jobs.into_iter().filter(is_held).partition(|job| data.fixed.contains_key(job));
    let dates = [(fixed, "fixed start"), (due, "deadline")].into_iter().filter(|kind| !kind.0.is_empty());
    let dates: Vec<String> = dates
        .map(|(jobs, noun)| format!("the {noun}{} of {}", if jobs.len() == 1 { "" } else { "s" }, named(data, &jobs)))
        .collect();
    if dates.is_empty() { text } else { format!("{text}, with {}", dates.join(" and ")) }
}

/// The name of a lock that all of `jobs` hold.
fn common_lock(data: &Data, jobs: &[u32]) -> Option<String> {
    let lock = contested_locks(data, jobs).into_iter().find(|lock| lock.1 == jobs.len())?;
    Some(quote(&data.lock_names.get(lock.0 as usize)))
}

/// The locks and resources that keep some of `jobs` apart, as the end of a clause.
fn given(data: &Data, jobs: &[u32]) -> String {
    let locks = contested_locks(data, jobs);
    let resources = contested_resources(data, jobs);
    let lock_names = some_of(locks.iter().map(|lock| quote(&data.lock_names.get(lock.0 as usize))));
    let resource_names = some_of(resources.iter().map(|resource| quote(&resource.name)));
    match (locks.is_empty(), resources.is_empty()) {
        (true, true) => String::new(),
        (false, true) => format!(", given their locks ({lock_names})"),
        (true, false) => format!(", given their demands on {resource_names}"),
        (false, false) => format!(", given their locks ({lock_names}) and their demands on {resource_names}"),
    }
}
