//! Instances made in Rust.

use super::draft::{Draft, Link};
use super::duration::Amount;
use crate::{Error, Instance, Machines, Time};

/// A job to add to a [`Builder`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Job {
    name: String,
    duration: Time,
    release: Time,
    /// Each lock, and whether it is shared.
    locks: Vec<(String, bool)>,
    alone: bool,
    after: Vec<String>,
    machines: Option<Vec<usize>>,
    command: String,
}

impl Job {
    /// A job with no rules.
    pub fn new(name: impl Into<String>, duration: impl Into<Time>) -> Self {
        Self { name: name.into(), duration: duration.into(), ..Self::default() }
    }

    /// Holds `lock` exclusively: the job overlaps no other holder.
    pub fn lock(mut self, lock: impl Into<String>) -> Self {
        self.locks.push((lock.into(), false));
        self
    }

    /// Shares `lock`: the job may overlap other sharers, but no exclusive holder.
    pub fn shared_lock(mut self, lock: impl Into<String>) -> Self {
        self.locks.push((lock.into(), true));
        self
    }

    /// Overlaps no other job.
    pub fn alone(self) -> Self {
        Self { alone: true, ..self }
    }

    /// Starts no earlier than `release`.
    pub fn release(self, release: impl Into<Time>) -> Self {
        Self { release: release.into(), ..self }
    }

    /// Starts no earlier than the end of `job`.
    pub fn after(mut self, job: impl Into<String>) -> Self {
        self.after.push(job.into());
        self
    }

    /// Runs on one of these machines, counted from 1.
    pub fn machines(self, machines: impl IntoIterator<Item = usize>) -> Self {
        Self { machines: Some(machines.into_iter().collect()), ..self }
    }

    /// The shell command that a Ninja file runs for the job.
    pub fn command(self, command: impl Into<String>) -> Self {
        Self { command: command.into(), ..self }
    }
}

/// Collects jobs and rules, in any order, for an [`Instance`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    machines: Machines,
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
        Self { machines, ..self }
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
        (draft.machines, draft.has_agreements) = (self.machines, self.agreements.is_some());
        let list = draft.findings.source("", "", "jobs");
        for (index, job) in self.jobs.iter().enumerate() {
            let Some(id) = draft.add_job(list.item(index), &job.name) else { continue };
            draft.set_duration(id, "", Ok(Amount::bare(job.duration)));
            draft.set_release(id, "", Ok(Amount::bare(job.release)));
            job.locks.iter().for_each(|(lock, shared)| draft.add_lock(id, lock, *shared));
            job.after.iter().for_each(|first| draft.link(Link::After, id, first, false));
            job.machines.iter().flatten().for_each(|machine| draft.allow_machine(id, &machine.to_string()));
            if job.machines.as_ref().is_some_and(Vec::is_empty) {
                draft.fault(id, "has an empty list of machines, so it could run nowhere.");
            }
            if job.alone {
                draft.set_alone(id);
            }
            draft.set_command(id, &job.command);
        }
        let agreements = self.agreements.unwrap_or_default();
        for (link, key, pairs) in
            [(Link::Conflict, "conflicts", self.conflicts), (Link::Agreement, "agreements", agreements)]
        {
            let list = draft.findings.source("", "", key);
            for (index, [first, second]) in pairs.iter().enumerate() {
                draft.pair(link, list.item(index), [first, second], false);
            }
        }
        draft.finish()
    }
}
