//! Instances as MiniZinc models. The model is always the same, and the instance follows it as data.

use std::fmt::{Display, Write};

use crate::Error;
use crate::lists::Lists;
use crate::model::{Data, Json, Ticks, gcd};

const MODEL: &str = include_str!("model.mzn");

/// MiniZinc adds times and amounts in 64 bits, and writes nothing for a model in which such a sum overflows.
const LARGEST: i128 = 1 << 53;

fn joined(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::new();
    for item in items {
        _ = write!(text, "{}{item}", if text.is_empty() { "" } else { ", " });
    }
    text
}

fn array(items: &mut dyn Iterator<Item = i64>) -> String {
    format!("[{}]", joined(items))
}

/// A set of numbers that count from 0 here, and from 1 there.
fn set(items: &[u32]) -> String {
    format!("{{{}}}", joined(items.iter().map(|&item| u64::from(item) + 1)))
}

fn sets(lists: &Lists, count: usize) -> String {
    format!("[{}]", joined((0..count).map(|key| set(lists.of(key)))))
}

fn table(rows: &[[i64; 3]]) -> String {
    format!("array2d(1..{}, 1..3, {})", rows.len(), array(&mut rows.as_flattened().iter().copied()))
}

/// A string that holds a job's name as JSON.
fn name(data: &Data, job: u32) -> String {
    format!("\"{}\"", Json::new(data).job(job).finish().replace('\\', "\\\\").replace('"', "\\\""))
}

pub(super) fn model(data: &Data) -> Result<String, Error> {
    // Every field is named, so that a new rule must be stated here, or refused.
    let Data {
        durations,
        releases,
        deadlines,
        fixed,
        conflicts,
        agreements,
        locks,
        shared_locks,
        lock_names,
        alone,
        allowed,
        machines,
        resources,
        decimals,
        after: _,
        links: _,
        slots: _,
        names: _,
        in_seconds: _,
        unit: _,
        calendar: _,
        machine_names: _,
        wanted_slots: _,
        commands: _,
        milestones: _,
        extras: _,
        groups: _,
        at_closing: _,
        notes: _,
    } = data;
    let dates = || releases.iter().chain(fixed.values()).copied();
    let times =
        dates().chain(durations.iter().chain(deadlines.values()).copied()).chain(data.gaps().map(|link| link.2));
    let step = times.fold(0, |step, time| gcd(time.abs(), step)).max(1);
    let waits = data.gaps().map(|(first, _, gap)| (gap - durations[first as usize]).max(0));
    let lengths = durations.iter().copied().chain(waits).chain(dates().max());
    let horizon = lengths.map(i128::from).sum::<i128>() / i128::from(step);
    if horizon > LARGEST {
        return Err(Error::input("the times are too large or too fine for MiniZinc. Round them."));
    } else if let Some(resource) = resources.iter().find(|resource| i128::from(resource.capacity) > LARGEST) {
        let name = crate::text::quote(&resource.name);
        return Err(Error::input(format!("the capacity of {name} is too large or too fine for MiniZinc. Round it.")));
    }

    let (count, horizon, jobs) = (data.len(), horizon as Ticks, || 0..data.len() as u32);
    let earliest = |job: u32| data.release(job as usize).max(fixed.get(&job).copied().unwrap_or(0)) / step;
    let latest = |job: u32| {
        let due = deadlines.get(&job).map(|deadline| deadline - durations[job as usize]);
        due.into_iter().chain(fixed.get(&job).copied()).map(|time| time / step).fold(horizon, Ticks::min)
    };
    let links = data.gaps().map(|(first, job, gap)| [i64::from(first) + 1, i64::from(job) + 1, gap / step]);
    let uses = resources
        .iter()
        .zip(1..)
        .flat_map(|(resource, at)| resource.users.iter().map(move |&(job, demand)| [at, i64::from(job) + 1, demand]));
    let slots = |job: u32| if durations[job as usize] > 0 { data.slots(job as usize) as i64 } else { 0 };
    let mut listed = Vec::from_iter(allowed.pairs().map(|pair| pair.1));
    listed.sort_unstable();
    listed.dedup();
    let place = |(job, machine): (u32, u32)| (job, listed.partition_point(|&other| other < machine) as u32);
    let usable = listed.len() + jobs().map(slots).sum::<i64>() as usize;
    let values = [
        ("jobs", count.to_string()),
        ("name", format!("[{}]", joined(jobs().map(|job| name(data, job))))),
        ("step", step.to_string()),
        ("decimals", decimals.to_string()),
        ("horizon", horizon.to_string()),
        ("duration", array(&mut durations.iter().map(|duration| duration / step))),
        ("earliest_start", array(&mut jobs().map(earliest))),
        ("latest_start", array(&mut jobs().map(latest))),
        ("links", table(&Vec::from_iter(links))),
        ("conflicts", sets(conflicts, count)),
        ("has_agreements", agreements.is_some().to_string()),
        ("agreements", sets(agreements.as_deref().unwrap_or(&Lists::default()), count)),
        ("alone", set(alone)),
        ("owners", sets(&locks.inverted(lock_names.len()), lock_names.len())),
        ("sharers", sets(&shared_locks.inverted(lock_names.len()), lock_names.len())),
        ("capacities", array(&mut resources.iter().map(|resource| resource.capacity))),
        ("uses", table(&Vec::from_iter(uses))),
        ("machines", machines.most().min(usable).to_string()),
        ("listed", listed.len().to_string()),
        ("slots", array(&mut jobs().map(slots))),
        ("allowed", sets(&Lists::from_pairs(count, allowed.pairs().map(place)), count)),
    ];
    Ok(values.iter().fold(MODEL.to_owned(), |text, (key, value)| text + key + " = " + value + ";\n"))
}
