//! What the outputs say of one job, beyond its start and its first machine.

use std::fmt;

use super::dates::Dates;
use super::why::{Holdup, Why};
use crate::model::Ticks;
use crate::{Solution, Time};

/// What a job waited for: a rule that it would break if it alone started a moment earlier.
///
/// It displays as the words that follow "waited for".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wait {
    /// The kind of rule, as a JSON plan gives it: "predecessor", "lock" or "machine", for example.
    pub kind: &'static str,
    /// The name of the job that was in the way, if one was.
    pub job: Option<String>,
    /// The name of the lock or the resource, if it waited for one.
    pub name: Option<String>,
    phrase: String,
}

impl fmt::Display for Wait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.phrase)
    }
}

/// What a plan says of one job beside its [`Assignment`](crate::Assignment).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Detail {
    /// The start's date, in ISO 8601, if the instance has a start date.
    pub start_at: Option<String>,
    /// The end's date, in ISO 8601, if the instance has a start date.
    pub end_at: Option<String>,
    /// What the job waited for. There is nothing for a job that starts at 0, or that could start earlier.
    pub waited_for: Option<Wait>,
    /// How far the job can slip without moving the end.
    pub slack: Time,
}

impl Solution {
    /// Every job's dates, wait and slack, in the instance's order. Each call works them out anew.
    pub fn details(&self) -> Vec<Detail> {
        let (data, why, dates) = (&*self.instance.0, Why::of(self), Dates::of(self));
        let wait = |holdup: Holdup| Wait {
            kind: holdup.key(),
            job: holdup.job().map(|job| data.names.get(job as usize).into_owned()),
            name: holdup.name(data).map(String::from),
            phrase: holdup.phrase(data),
        };
        let detail = |job: usize| {
            let [start_at, end_at] =
                dates.job(job).map_or([None, None], |dates| dates.map(|date| Some(date.to_string())));
            Detail { start_at, end_at, waited_for: why.waits[job].map(wait), slack: data.time(why.slack[job]) }
        };
        (0..data.len()).map(detail).collect()
    }

    /// The reader's notes, and then the run's.
    pub(crate) fn all_notes(&self) -> impl Iterator<Item = &str> {
        let read = self.instance.notes();
        read.iter().chain(self.notes.iter().filter(|note| !read.contains(note))).map(String::as_str)
    }

    /// The time from which the plan was made anew, or 0.
    pub(super) fn replanned_from(&self) -> Ticks {
        self.now().unwrap_or(0)
    }

    /// All machines of `job`, from 0 and in rising order.
    pub(super) fn machines_of(&self, job: usize) -> impl Iterator<Item = u32> {
        [self.machines[job]].into_iter().chain(self.further.of(job).iter().copied())
    }

    pub(super) fn takes_several(&self, job: usize) -> bool {
        !self.further.of(job).is_empty()
    }

    /// Whether any job takes several machines.
    pub(super) fn has_slots(&self) -> bool {
        !self.further.is_empty()
    }

    /// "1;2", for a cell that is read back.
    pub(super) fn machine_numbers(&self, job: usize) -> String {
        self.machines_of(job).map(|machine| (machine + 1).to_string()).collect::<Vec<_>>().join(";")
    }

    /// "Lathe, Bench", or "1-4, 7".
    pub(super) fn machines_in_words(&self, job: usize) -> String {
        let (data, machines) = (&*self.instance.0, self.machines_of(job).collect::<Vec<_>>());
        let runs = machines.chunk_by(|&a, &b| a + 1 == b && data.machine_name(a).is_none());
        let words = runs.map(|run| match *run {
            [first, .., last] => format!("{}-{}", first + 1, last + 1),
            _ => data.machine_name(run[0]).map_or_else(|| (run[0] + 1).to_string(), String::from),
        });
        words.collect::<Vec<_>>().join(", ")
    }

    /// The locks and resources of every job, as in "crane, db (shared), crew (2), 14 groups".
    pub(super) fn holdings(&self) -> Vec<String> {
        let data = &*self.instance.0;
        let mut held = vec![String::new(); data.len()];
        let mut add = |job: u32, item: &str| {
            let text = &mut held[job as usize];
            text.push_str(if text.is_empty() { "" } else { ", " });
            text.push_str(item);
        };
        let name = |lock: u32| data.lock_names.get(lock as usize);
        let is_shown = |held: &(u32, u32)| !data.groups.has_lock(held.1);
        data.locks.pairs().filter(is_shown).for_each(|(job, lock)| add(job, &name(lock)));
        data.shared_locks
            .pairs()
            .filter(is_shown)
            .for_each(|(job, lock)| add(job, &format!("{} (shared)", name(lock))));
        for resource in &data.resources {
            for &(job, demand) in &resource.users {
                add(job, &format!("{} ({})", resource.name, Time::from_ticks(demand, resource.decimals)));
            }
        }
        for job in 0..data.groups.counts.len().min(data.len()) {
            data.groups.count_in_words(job).inspect(|groups| add(job as u32, groups));
        }
        held
    }
}
