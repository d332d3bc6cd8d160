//! For each job of a schedule: what it waited for, and how far it can slip without moving the end.
//!
//! Both take one sort, and one sweep over the jobs and their rules.

mod slack;
#[cfg(test)]
mod tests;
mod waits;

use crate::Solution;
use crate::lists::Lists;
use crate::model::{Data, Link, Moment, Resource, Ticks};
use crate::text::quote;

/// What keeps a job from starting a moment earlier. A job that is named ends just then, unless it is linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wait {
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

impl Wait {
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
pub(crate) fn link_phrase(data: &Data, link: &Link) -> String {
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
    pub waits: Vec<Option<Wait>>,
    /// How much later the job can start if those behind it give way, with the same makespan and every rule kept. The
    /// jobs keep their order on each machine, lock and unit of a resource.
    pub slack: Vec<Ticks>,
}

impl Why {
    pub(crate) fn of(solution: &Solution) -> Self {
        let view = View::new(solution);
        Self { waits: waits::waits(&view), slack: slack::slack(&view) }
    }

    /// The wait of `job` in words, or nothing.
    pub(crate) fn phrase(&self, data: &Data, job: usize) -> String {
        self.waits[job].map(|wait| wait.phrase(data)).unwrap_or_default()
    }
}

/// What both sweeps need to know of a schedule.
struct View<'a> {
    solution: &'a Solution,
    data: &'a Data,
    now: Ticks,
    /// The jobs that take any time, by end.
    by_end: Vec<u32>,
    /// The resources that each job uses.
    uses: Lists,
    /// The number of the highest machine in use, or 0 if there is always another machine to go to.
    lanes: usize,
}

impl<'a> View<'a> {
    fn new(solution: &'a Solution) -> Self {
        let data = &*solution.instance.0;
        let uses = data
            .resources
            .iter()
            .zip(0..)
            .flat_map(|(resource, index)| resource.users.iter().map(move |user| (user.0, index)));
        let is_scarce =
            !data.allowed.is_empty() || data.machines.most() < (0..data.len()).map(|job| data.slots(job)).sum();
        let highest = || {
            (0..data.len()).flat_map(|job| solution.machines_of(job)).max().map_or(0, |machine| machine as usize + 1)
        };
        let working = (0..data.len() as u32).filter(|&job| data.durations[job as usize] > 0);
        Self {
            solution,
            data,
            now: solution.replanned_from(),
            by_end: sorted(working, solution.makespan, |job| solution.end(job)),
            uses: Lists::from_pairs(data.len(), uses),
            lanes: if is_scarce { highest() } else { 0 },
        }
    }

    /// The index of each resource that `job` uses, the resource, and the demand.
    fn demands(&self, job: usize) -> impl Iterator<Item = (usize, &'a Resource, i64)> {
        self.uses.of(job).iter().map(move |&index| {
            let resource = &self.data.resources[index as usize];
            let at = resource.users.partition_point(|user| (user.0 as usize) < job);
            (index as usize, resource, resource.users[at].1)
        })
    }

    /// The links that lead to `job`, with their indices.
    fn links(&self, job: usize) -> impl Iterator<Item = (usize, &'a Link)> {
        let from = self.data.links.partition_point(|link| (link.job as usize) < job);
        (from..).zip(&self.data.links[from..]).take_while(move |(_, link)| link.job as usize == job)
    }

    /// The machines that `job` keeps others from.
    fn machines(&self, job: usize) -> impl Iterator<Item = usize> {
        self.solution.machines_of(job).map(|machine| machine as usize).filter(|_| self.lanes > 0)
    }
}

/// The jobs by a time that is at most `latest`, and then by index.
fn sorted(jobs: impl Iterator<Item = u32>, latest: Ticks, time: impl Fn(usize) -> Ticks) -> Vec<u32> {
    if latest >> 32 > 0 {
        let mut jobs: Vec<u32> = jobs.collect();
        jobs.sort_by_cached_key(|&job| time(job as usize));
        return jobs;
    }
    let mut keys: Vec<u64> = jobs.map(|job| (time(job as usize) as u64) << 32 | u64::from(job)).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32).collect()
}
