//! An instance under construction. Every reader and the builder fill one, so all get the same checks.

use std::collections::BTreeMap;

use super::duration::{Amount, Flaw};
use super::findings::{Findings, Place};
use crate::model::{NameIndex, Names};
use crate::text::quote;
use crate::{Machines, Time, limits};

/// A rule between two jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Conflict,
    Agreement,
    After,
}

/// One end of a link.
#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    Job(u32),
    /// An index into `Draft::mentions`: a name that was not a job when it was read.
    Mention(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Linked {
    pub link: Link,
    pub from: End,
    pub to: End,
    pub place: Place,
    /// It was typed in a table: letter case is forgiven, and `to` may be a list.
    pub typed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Length {
    Missing,
    /// The format's default, which a timing file's median replaces.
    One,
    Given(Time),
    /// Already reported as a mistake.
    Invalid,
}

#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub findings: Findings,
    pub machines: Machines,
    /// There is a list of agreements, though it may be empty.
    pub has_agreements: bool,
    /// Edges by job index, all of one kind, with no places.
    pub edges: Option<(Link, Vec<(u32, u32)>)>,
    pub(super) names: Names,
    pub(super) index: NameIndex,
    pub(super) places: Vec<Place>,
    pub(super) lengths: Vec<Length>,
    pub(super) in_seconds: bool,
    pub(super) releases: Vec<(u32, Time)>,
    pub(super) lock_names: Names,
    pub(super) lock_index: NameIndex,
    pub(super) locks: Vec<(u32, u32)>,
    pub(super) shared_locks: Vec<(u32, u32)>,
    /// Locks whose names differ only in letter case are one lock.
    pub(super) fold_locks: bool,
    pub(super) alone: Vec<u32>,
    pub(super) allowed: Vec<(u32, u32)>,
    pub(super) commands: BTreeMap<u32, String>,
    pub(super) links: Vec<Linked>,
    pub(super) mentions: Names,
}

impl Draft {
    /// Declares the jobs "1" to `count`, which must be within the limit.
    pub(super) fn number_jobs(&mut self, place: Place, count: usize, length: Length) {
        self.names = Names::Numbered(count);
        self.places = vec![place; count];
        self.lengths = vec![length; count];
    }

    pub(crate) fn len(&self) -> usize {
        self.lengths.len()
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.index.find(&self.names, name)
    }

    pub(crate) fn quoted(&self, job: u32) -> String {
        quote(&self.names.get(job as usize))
    }

    /// Reports a mistake in `job`. The message continues a sentence that begins with its name.
    pub(crate) fn fault(&mut self, job: u32, message: impl AsRef<str>) {
        let message = format!("{} {}", self.quoted(job), message.as_ref());
        self.findings.mistake(self.places[job as usize], message);
    }

    /// Adds a job, or reports why it cannot be added.
    pub(crate) fn add_job(&mut self, place: Place, name: &str) -> Option<u32> {
        let refusal = if name.is_empty() {
            "this job has no name.".to_owned()
        } else if name.len() > limits::NAME_BYTES {
            format!("the name {} is longer than the limit of {} bytes.", quote(name), limits::NAME_BYTES)
        } else if self.len() == limits::JOBS {
            format!("there are more than the limit of {} jobs.", limits::JOBS)
        } else {
            let (job, is_new) = self.index.intern(&mut self.names, name);
            if is_new {
                self.places.push(place);
                self.lengths.push(Length::Missing);
                return Some(job);
            }
            let first = self.findings.spot(self.places[job as usize]);
            format!("the name {} is already used at {first}. Each job needs a name of its own.", quote(name))
        };
        self.findings.mistake(place, refusal);
        None
    }

    /// Sets the duration that was read from `text`, or reports its flaw.
    #[inline]
    pub(crate) fn set_duration(&mut self, job: u32, text: &str, amount: Result<Amount, Flaw>) {
        self.lengths[job as usize] = self.accept(job, "duration", text, amount).map_or(Length::Invalid, Length::Given);
    }

    pub(crate) fn set_release(&mut self, job: u32, text: &str, amount: Result<Amount, Flaw>) {
        if let Some(time) = self.accept(job, "release", text, amount).filter(|&time| time != Time::default()) {
            self.releases.push((job, time));
        }
    }

    #[inline]
    fn accept(&mut self, job: u32, field: &str, text: &str, amount: Result<Amount, Flaw>) -> Option<Time> {
        match amount {
            Ok(amount) => self.in_seconds |= amount.has_unit,
            Err(flaw) => self.fault(job, format!("has the {field} {}, which {}", quote(text), flaw.explained())),
        }
        amount.ok().map(|amount| amount.time)
    }

    pub(crate) fn add_lock(&mut self, job: u32, name: &str, shared: bool) {
        if name.is_empty() || name.len() > limits::NAME_BYTES {
            return self.fault(job, format!("has the lock {}, whose name is empty or too long.", quote(name)));
        }
        let (lock, _) = self.lock_index.intern(&mut self.lock_names, name);
        if shared { &mut self.shared_locks } else { &mut self.locks }.push((job, lock));
    }

    pub(crate) fn set_alone(&mut self, job: u32) {
        self.alone.push(job);
    }

    /// Lets `job` use the machine written as `text`, counted from 1.
    pub(crate) fn allow_machine(&mut self, job: u32, text: &str) {
        match text.strip_suffix(".0").unwrap_or(text).parse::<usize>() {
            Ok(number @ 1..=limits::MACHINE_NUMBER) => self.allowed.push((job, number as u32 - 1)),
            _ => {
                let (shown, most) = (quote(text), limits::MACHINE_NUMBER);
                self.fault(job, format!("names machine {shown}, but machines are numbered from 1 to at most {most}."));
            }
        }
    }

    pub(crate) fn set_command(&mut self, job: u32, command: &str) {
        if !command.trim().is_empty() {
            self.commands.insert(job, command.to_owned());
        }
    }

    fn end(&mut self, name: &str) -> End {
        self.find(name).map_or_else(|| End::Mention(self.mentions.push(name)), End::Job)
    }

    /// Links `job` to the job called `other`, which may come later in the input.
    pub(crate) fn link(&mut self, link: Link, job: u32, other: &str, typed: bool) {
        let to = self.end(other);
        self.links.push(Linked { link, from: End::Job(job), to, place: self.places[job as usize], typed });
    }

    /// Links two jobs by name.
    pub(crate) fn pair(&mut self, link: Link, place: Place, [first, second]: [&str; 2], typed: bool) {
        let (from, to) = (self.end(first), self.end(second));
        self.links.push(Linked { link, from, to, place, typed });
    }

    /// Whether reading should stop: there are too many mistakes, or the rules are past their limit.
    pub(crate) fn must_stop(&self) -> bool {
        self.findings.is_full() || self.rule_entries() > limits::RULE_ENTRIES
    }

    pub(super) fn rule_entries(&self) -> usize {
        self.links.len() + self.locks.len() + self.shared_locks.len() + self.allowed.len()
    }
}
