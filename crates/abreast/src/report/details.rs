//! What the outputs say of one job, beyond its start and its first machine.

use super::dates::Dates;
use super::why::Why;
use crate::model::{Certificate, Ticks};
use crate::{Solution, Time};

/// The further columns of one row of a plan.
#[derive(Clone, Debug)]
pub struct Detail {
    /// All of the job's machines, counted from 1.
    pub machines: Vec<usize>,
    /// The name of the first.
    pub machine_name: Option<String>,
    /// The start's date, in ISO 8601.
    pub start_at: Option<String>,
    /// The end's date, in ISO 8601.
    pub end_at: Option<String>,
    /// What the job waited for, in words.
    pub waited_for: Option<String>,
    /// How far the job can slip without moving the end.
    pub slack: Time,
}

/// Every job's further columns, in the instance's order.
pub fn details(solution: &Solution) -> Vec<Detail> {
    let (data, why, dates) = (&*solution.instance.0, Why::of(solution), Dates::of(solution));
    let detail = |job: usize| {
        let [start_at, end_at] = dates.job(job).map_or([None, None], |dates| dates.map(|date| Some(date.to_string())));
        Detail {
            machines: solution.machines_of(job).map(|machine| machine as usize + 1).collect(),
            machine_name: data.machine_name(solution.machines[job]).map(String::from),
            start_at,
            end_at,
            waited_for: why.waits[job].map(|wait| wait.phrase(data)),
            slack: data.time(why.slack[job]),
        }
    };
    (0..data.len()).map(detail).collect()
}

impl Solution {
    /// The reader's notes, and then the run's.
    pub(crate) fn all_notes(&self) -> impl Iterator<Item = &str> {
        let read = self.instance.notes();
        read.iter().chain(self.notes.iter().filter(|note| !read.contains(note))).map(String::as_str)
    }

    /// The time from which the plan was made anew, or 0.
    pub(super) fn replanned_from(&self) -> Ticks {
        if let Certificate::Since { now, .. } = self.bound.certificate { now } else { 0 }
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
