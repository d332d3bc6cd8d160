//! For each job of a schedule: what it waited for, and how far it can slip without moving the end.
//!
//! The solver's placement layer works both out. This puts them in the terms of the instance, and in words.

#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::Solution;
use crate::model::{Data, Moment, Precedence, Ticks};
use crate::solve::{Obstacle, Supply, obstacles_and_slack};
use crate::text::quote;

/// What keeps a job from starting a moment earlier. A job that is named ends just then, unless it is linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holdup {
    /// It had started when the plan was made anew.
    Started,
    Fixed,
    After {
        job: u32,
    },
    /// By its index in the instance's links.
    Link {
        index: u32,
        job: u32,
    },
    Release,
    /// The time from which the plan was made anew.
    Now,
    Lock {
        lock: u32,
        job: u32,
    },
    Conflict {
        job: u32,
    },
    /// One of the two must run alone.
    Alone {
        job: u32,
    },
    Resource {
        resource: u32,
        job: u32,
    },
    Machine {
        job: u32,
    },
}

impl Holdup {
    /// The kind, as JSON gives it.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Started => "started",
            Self::Fixed => "fixed_start",
            Self::After { .. } | Self::Link { .. } => "predecessor",
            Self::Release => "release",
            Self::Now => "now",
            Self::Lock { .. } => "lock",
            Self::Conflict { .. } => "conflict",
            Self::Alone { .. } => "alone",
            Self::Resource { .. } => "resource",
            Self::Machine { .. } => "machine",
        }
    }

    /// The other job.
    pub(crate) fn job(self) -> Option<u32> {
        match self {
            Self::Started | Self::Fixed | Self::Release | Self::Now => None,
            Self::After { job }
            | Self::Link { job, .. }
            | Self::Lock { job, .. }
            | Self::Conflict { job }
            | Self::Alone { job }
            | Self::Resource { job, .. }
            | Self::Machine { job } => Some(job),
        }
    }

    /// The lock or the resource.
    pub(crate) fn name(self, data: &Data) -> Option<Cow<'_, str>> {
        match self {
            Self::Lock { lock, .. } => Some(data.lock_names.get(lock as usize)),
            Self::Resource { resource, .. } => Some(Cow::from(&data.resources[resource as usize].name)),
            _ => None,
        }
    }

    /// What follows "waited for".
    pub(crate) fn phrase(self, data: &Data) -> String {
        let other = self.job().map(|job| data.quoted(job)).unwrap_or_default();
        match self {
            Self::Started => "nothing: it had already started".to_owned(),
            Self::Fixed => "its fixed start".to_owned(),
            Self::After { .. } => format!("{other} to end"),
            Self::Link { index, .. } => link_phrase(data, &data.links[index as usize]),
            Self::Release => "its release".to_owned(),
            Self::Now => "the time of re-planning".to_owned(),
            Self::Lock { lock, .. } => format!("{}, held by {other}", quote(&data.lock_names.get(lock as usize))),
            Self::Conflict { .. } => format!("{other}, with which it conflicts"),
            Self::Alone { job } if data.is_alone(job as usize) => format!("{other}, which runs alone"),
            Self::Alone { .. } => format!("{other} to end, so as to run alone"),
            Self::Resource { resource, .. } => {
                format!("enough {}, freed by {other}", quote(&data.resources[resource as usize].name))
            }
            Self::Machine { .. } => format!("a machine, freed by {other}"),
        }
    }
}

/// `"turn" to end, plus 2h`.
pub(crate) fn link_phrase(data: &Data, link: &Precedence) -> String {
    let from = if link.from == Moment::End { "end" } else { "start" };
    let lag = match link.lag {
        0 => String::new(),
        lag => format!(", {} {}", if lag > 0 { "plus" } else { "less" }, data.length(lag.abs())),
    };
    let to = if link.to == Moment::End { ", before it can end" } else { "" };
    format!("{} to {from}{lag}{to}", data.quoted(link.first))
}

/// Each job's wait and slack.
pub(crate) struct Why {
    /// None for a job that starts at 0, or that nothing keeps from starting earlier.
    pub waits: Vec<Option<Holdup>>,
    /// How much later the job can start if those behind it give way, with the same makespan and every rule kept. The
    /// jobs keep their order on each machine, lock and unit of a resource.
    pub slack: Vec<Ticks>,
}

impl Why {
    pub(crate) fn of(solution: &Solution) -> Self {
        let (obstacles, slack) = obstacles_and_slack(solution);
        Self {
            waits: obstacles.into_iter().enumerate().map(|(job, obstacle)| wait(solution, job, obstacle)).collect(),
            slack,
        }
    }

    /// The wait of `job` in words, or nothing.
    pub(crate) fn phrase(&self, data: &Data, job: usize) -> String {
        self.waits[job].map(|wait| wait.phrase(data)).unwrap_or_default()
    }
}

fn wait(solution: &Solution, job: usize, obstacle: Option<Obstacle>) -> Option<Holdup> {
    let (data, start, now) = (&*solution.instance.0, solution.starts[job], solution.replanned_from());
    Some(match obstacle {
        _ if start < now => Holdup::Started,
        _ if data.fixed.contains_key(&(job as u32)) => Holdup::Fixed,
        Some(Obstacle::Link { first }) => link_wait(solution, job, first),
        Some(Obstacle::Release) => Holdup::Release,
        _ if start == now && now > 0 => Holdup::Now,
        None => return None,
        Some(Obstacle::Conflict { job }) => Holdup::Conflict { job },
        Some(Obstacle::Supply { supply, job }) => match supply {
            Supply::Lock(lock) if lock == data.lock_names.len() => Holdup::Alone { job },
            Supply::Lock(lock) => Holdup::Lock { lock: lock as u32, job },
            Supply::Resource(resource) => Holdup::Resource { resource: resource as u32, job },
            Supply::Machines => Holdup::Machine { job },
        },
    })
}

/// Of the links from `first` to `job`, the one that holds it back the longest.
fn link_wait(solution: &Solution, job: usize, first: u32) -> Holdup {
    let data = &*solution.instance.0;
    let is_plain = data.after.contains(job, first as usize) && solution.end(first as usize) == solution.starts[job];
    let from = data.links.partition_point(|link| (link.job as usize) < job);
    let links = (from..data.links.len()).take_while(|&at| !is_plain && data.links[at].job as usize == job);
    let longest =
        links.filter(|&at| data.links[at].first == first).min_by_key(|&at| -data.links[at].distance(&data.durations));
    longest.map_or(Holdup::After { job: first }, |index| Holdup::Link { index: index as u32, job: first })
}
