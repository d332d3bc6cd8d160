//! An instance under construction. Every reader and the builder fill one, so all get the same checks.

mod durations;
mod finish;
mod groups;
mod links;
mod locks;
mod machines;
mod spelling;
mod stated;
mod times;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

pub(crate) use spelling::bare;
use stated::{Capacity, Dated, Linked, Register};
pub(crate) use stated::{First, Gap, Lag, Length, PairRule};

use super::findings::{Findings, Place};
use crate::model::duration::Days;
use crate::model::{Calendar, DayOrder, Extra, Folded, NameIndex, Names, Role};
use crate::text::{canonical, count, fold, quote, some_of};
use crate::{Machines, Time, limits};

#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub findings: Findings,
    /// The file's machine count, and the one that was given beside the file, which wins.
    pub machines: Machines,
    pub machines_given: Option<Machines>,
    /// A job that asks for more slots than there are machines takes them all.
    pub cap_slots: bool,
    /// Jobs whose names differ only in spacing or Unicode form stay different, as a program wrote them. Locks likewise.
    pub exact_names: bool,
    pub exact_locks: bool,
    /// The duration of every job that has none, as it was written.
    pub default_duration: Option<String>,
    /// There is a list of agreements, though it may be empty.
    pub has_agreements: bool,
    /// Edges by job index, all of one kind, with no places.
    pub edges: Option<(PairRule, Vec<(u32, u32)>)>,
    pub calendar: Option<Calendar>,
    /// The calendar's day and week.
    pub days: Days,
    /// The seconds that a bare number stands for, if the column of durations has a unit in its title.
    pub unit: Option<Time>,
    pub extras: Vec<Extra>,
    /// How to read a date such as 03/04/2026, if the user has said.
    pub day_order: Option<DayOrder>,
    /// The reading of a table in words, if it is wanted.
    pub account: Option<String>,
    /// The table of jobs has a matrix of pairs beside it, which has been read.
    pub has_own_pairs: bool,
    /// The jobs that were added to link large sets of jobs.
    pub milestones: Vec<u32>,

    pub(super) names: Names,
    pub(super) index: NameIndex,
    /// The jobs whose names are not in canonical form, by that form.
    respelt: hashbrown::HashMap<String, u32>,
    /// The canonical forms that several jobs share.
    pub(super) twins: BTreeSet<String>,
    /// The folded names of the first jobs, and how many those are.
    folded: (Folded, usize),
    pub(super) places: Vec<Place>,
    pub(super) alone: Vec<u32>,
    pub(super) commands: BTreeMap<u32, String>,

    pub(super) lengths: Vec<Length>,
    /// The tests that have a `COST` of their own.
    pub(super) with_cost: HashSet<u32>,
    pub(super) in_seconds: bool,
    /// Releases, deadlines and fixed starts.
    moments: Vec<(u32, Role, Time)>,
    dated: Vec<Dated>,
    at_closing: std::collections::BTreeSet<(u32, Role)>,

    pub(super) lock_names: Names,
    lock_index: NameIndex,
    /// Locks whose names differ only in letter case are one lock.
    pub(super) fold_locks: bool,
    pub(super) locks: Vec<(u32, u32)>,
    pub(super) shared_locks: Vec<(u32, u32)>,
    /// `(job, lock, demand)`.
    uses: Vec<(u32, u32, Time)>,
    capacities: Vec<Capacity>,
    /// The folded names of the capacities.
    declared: HashSet<String>,
    register: Register,

    pub(super) allowed: Vec<(u32, u32)>,
    machine_names: Names,
    /// Machines by folded name.
    machine_index: HashMap<String, u32>,
    /// The other spellings that were taken for those names.
    machine_spellings: HashSet<String>,
    slots: Vec<(u32, u32)>,
    further_slots: usize,

    pub(super) links: Vec<Linked>,
    gaps: Vec<Gap>,
    mentions: Names,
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

    pub(crate) fn has_calendar(&self) -> bool {
        self.calendar.is_some()
    }

    pub(super) fn set_calendar(&mut self, calendar: Calendar) {
        (self.days, self.calendar) = (Days::of(Some(&calendar)), Some(calendar));
    }

    /// The job called `name`, whatever its spacing and Unicode form if that leaves one job.
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.index.find(&self.names, name).or_else(|| {
            let key = canonical(name);
            self.twin(&key).filter(|_| !self.twins.contains(&*key))
        })
    }

    /// The same as [`find`](Self::find), and in any letter case if that leaves one job.
    pub(crate) fn find_typed(&mut self, name: &str) -> Option<u32> {
        self.find(name).or_else(|| {
            let (folded, done) = &mut self.folded;
            self.names.fold_into(folded, std::mem::replace(done, self.lengths.len()));
            *folded.get(&fold(name))?
        })
    }

    /// The job whose name has the canonical form `key` and is not the text that `key` borrows.
    #[inline]
    #[expect(clippy::ptr_arg, reason = "a borrowed key needs no second look in the index")]
    fn twin(&self, key: &Cow<'_, str>) -> Option<u32> {
        let plain = if let Cow::Owned(key) = key { self.index.find(&self.names, key) } else { None };
        plain.or_else(|| if self.respelt.is_empty() { None } else { self.respelt.get(&**key).copied() })
    }

    pub(crate) fn quoted(&self, job: u32) -> String {
        quote(&self.names.get(job as usize))
    }

    /// "2 jobs ("a" and "b")".
    pub(crate) fn listed(&self, jobs: &[u32]) -> String {
        format!("{} ({})", count(jobs.len(), "job"), some_of(jobs.iter().map(|&job| self.quoted(job))))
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
            limits::too_many_jobs()
        } else {
            let key = canonical(name);
            let twin = self.twin(&key);
            let same = twin.filter(|_| !self.exact_names);
            let (job, is_new) = same.map_or_else(|| self.index.intern(&mut self.names, name), |twin| (twin, false));
            if is_new {
                self.twins.extend(twin.map(|_| key.to_string()));
                if let Cow::Owned(key) = key {
                    self.respelt.entry(key).or_insert(job);
                }
                self.places.push(place);
                self.lengths.push(Length::Missing);
                return Some(job);
            }
            let first = self.findings.spot(self.places[job as usize]);
            let but = if self.names.get(job as usize) == name { "" } else { ", but for its spacing or Unicode form" };
            format!("the name {} is already used at {first}{but}. Each job needs a name of its own.", quote(name))
        };
        self.findings.mistake(place, refusal);
        None
    }

    pub(crate) fn set_alone(&mut self, job: u32) {
        self.alone.push(job);
    }

    pub(crate) fn set_command(&mut self, job: u32, command: &str) {
        if !command.trim().is_empty() {
            self.commands.insert(job, command.to_owned());
        }
    }

    /// Whether reading should stop: there are too many mistakes, or the rules are past their limit.
    pub(crate) fn must_stop(&self) -> bool {
        self.findings.is_full() || self.rule_entries() > limits::RULE_ENTRIES
    }

    pub(super) fn rule_entries(&self) -> usize {
        let held = self.locks.len() + self.shared_locks.len() + self.uses.len();
        self.links.len() + held + self.allowed.len() + self.further_slots
    }
}
