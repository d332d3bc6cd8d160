//! Instances made in Rust.

mod job;

pub use job::{Job, Link};

use super::calendar::CalendarSettings;
use super::draft::{self, Draft};
use crate::{Error, Instance, Machines, Time};

/// Collects jobs and rules, in any order, for an [`Instance`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    machines: Option<Machines>,
    machine_names: Vec<String>,
    capacities: Vec<(String, Time)>,
    dates: CalendarSettings,
    jobs: Vec<Job>,
    conflicts: Vec<[String; 2]>,
    agreements: Option<Vec<[String; 2]>>,
}

impl Instance {
    /// Starts an instance with no jobs and no machine limit.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

fn owned<S: Into<String>>((first, second): (S, S)) -> [String; 2] {
    [first.into(), second.into()]
}

impl Builder {
    /// Sets the machine count.
    pub fn machines(self, machines: Machines) -> Self {
        Self { machines: Some(machines), ..self }
    }

    /// Names the machines. Unless the count is set too, there are as many as there are names.
    pub fn machine_names<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Self { machine_names: names.into_iter().map(S::into).collect(), ..self }
    }

    /// Sets the capacity of a resource. A lock of that name becomes a demand of 1.
    pub fn capacity(mut self, resource: impl Into<String>, capacity: impl Into<Time>) -> Self {
        self.capacities.push((resource.into(), capacity.into()));
        self
    }

    /// Sets the date, or the date and time, of time 0. All times are then seconds.
    pub fn start(mut self, when: impl Into<String>) -> Self {
        self.dates.start = Some(when.into());
        self
    }

    /// Sets the working hours, as in `Mon-Fri 08:00-12:00 13:00-17:00`. Time is then working time.
    pub fn hours(mut self, hours: impl Into<String>) -> Self {
        self.dates.hours = Some(hours.into());
        self
    }

    /// Adds days off, as in `2026-04-03, 2026-12-24..2026-12-26`.
    pub fn closed(mut self, dates: impl Into<String>) -> Self {
        self.dates.closed.push(dates.into());
        self
    }

    /// Adds jobs.
    pub fn jobs(mut self, jobs: impl IntoIterator<Item = Job>) -> Self {
        self.jobs.extend(jobs);
        self
    }

    /// Adds pairs of jobs that may not overlap.
    pub fn conflicts<S: Into<String>>(mut self, pairs: impl IntoIterator<Item = (S, S)>) -> Self {
        self.conflicts.extend(pairs.into_iter().map(owned));
        self
    }

    /// Adds pairs of jobs that may overlap. Once this is called, even with no pairs, all other pairs may not.
    pub fn agreements<S: Into<String>>(mut self, pairs: impl IntoIterator<Item = (S, S)>) -> Self {
        self.agreements.get_or_insert_default().extend(pairs.into_iter().map(owned));
        self
    }

    /// Checks everything, and reports all the mistakes in one error.
    pub fn build(self) -> Result<Instance, Error> {
        let mut draft = Draft::default();
        (draft.machines_given, draft.has_agreements) = (self.machines, self.agreements.is_some());
        let list = draft.findings.source("", "", "jobs");
        self.dates.apply(&mut draft)?;
        draft.in_seconds = draft.has_calendar();
        self.machine_names.iter().for_each(|name| draft.name_machine(list, name));
        self.capacities.iter().for_each(|(resource, size)| draft.set_capacity(list, resource, "", Ok(*size)));
        for (index, job) in self.jobs.iter().enumerate() {
            draft.add_job(list.item(index), &job.name).into_iter().for_each(|id| job.hand_to(&mut draft, id));
        }
        let agreements = self.agreements.unwrap_or_default();
        for (link, key, pairs) in [
            (draft::PairRule::Conflict, "conflicts", self.conflicts),
            (draft::PairRule::Agreement, "agreements", agreements),
        ] {
            let list = draft.findings.source("", "", key);
            for (index, [first, second]) in pairs.iter().enumerate() {
                draft.pair(link, list.item(index), [first, second], false);
            }
        }
        draft.finish()
    }
}
