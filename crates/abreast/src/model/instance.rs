//! A validated instance, with each rule in the form it came in.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::duration::whole_number;
use super::{Calendar, Extra, Groups, Names, Precedence, Resource, Role, Ticks, Time};
use crate::Error;
use crate::lists::Lists;
use crate::text::{count, quote};

/// How many jobs may run at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Machines {
    /// As many as the rules allow.
    #[default]
    Unlimited,
    /// At most this many.
    Count(usize),
}

impl Machines {
    /// The count, with no limit as the largest number.
    pub(crate) fn most(self) -> usize {
        match self {
            Self::Unlimited => usize::MAX,
            Self::Count(count) => count,
        }
    }
}

impl fmt::Display for Machines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unlimited => f.pad("unlimited"),
            Self::Count(count) => count.fmt(f),
        }
    }
}

impl FromStr for Machines {
    type Err = Error;

    /// Reads a number from 1, or `unlimited`.
    fn from_str(text: &str) -> Result<Self, Error> {
        match whole_number(text).map(usize::try_from) {
            Some(Ok(count @ 1..)) => Ok(Self::Count(count)),
            _ if text.trim().eq_ignore_ascii_case("unlimited") => Ok(Self::Unlimited),
            _ => Err(Error::input(format!(
                "{} is not a machine count. Give a whole number from 1, or \"unlimited\".",
                quote(text)
            ))),
        }
    }
}

/// Jobs, the rules between them, and the machines. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance(pub(crate) Arc<Data>);

/// The content of an [`Instance`]. Jobs, locks and machines are indexed from 0.
///
/// Whoever builds one guarantees that indices are in range, that `after` and `links` together have no loop, that a
/// machine count is at least 1, and that the durations, the sizes of the lags and the latest release, deadline or fixed
/// start add up to at most [`MAX_HORIZON`](super::MAX_HORIZON). No job asks for more than a capacity, or for more slots
/// than it has machines, and the demands on one resource add up to at most `MAX_HORIZON` too.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Data {
    pub names: Names,
    /// One tick is 10^-`decimals`.
    pub decimals: u8,
    /// Whether times are known to be seconds.
    pub in_seconds: bool,
    /// The seconds that a bare number stands for, if a sheet's column of durations has a unit in its title.
    pub unit: Option<Time>,
    /// With one, times are seconds of working time.
    pub calendar: Option<Calendar>,
    pub machines: Machines,
    pub durations: Vec<Ticks>,
    /// Empty, or one per job.
    pub releases: Vec<Ticks>,
    /// A graph.
    pub conflicts: Arc<Lists>,
    /// A graph. With one, every pair that it leaves out conflicts.
    pub agreements: Option<Arc<Lists>>,
    pub lock_names: Names,
    /// The locks that each job holds exclusively.
    pub locks: Lists,
    /// The locks that each job shares. None of them is among its exclusive ones.
    pub shared_locks: Lists,
    /// The jobs that run alone, in rising order.
    pub alone: Vec<u32>,
    /// The jobs that must end before each job starts.
    pub after: Lists,
    /// The machines that each job may use. An empty list allows any.
    pub allowed: Lists,
    /// The names of the first machines: of none or all, unless the count was raised since.
    pub machine_names: Names,
    /// The `after` entries that have a lag, or that do not run from an end to a start, ordered by `job`.
    pub links: Vec<Precedence>,
    pub resources: Vec<Resource>,
    /// How many machines each job takes at once: empty, or one per job and at least 1.
    pub slots: Vec<u32>,
    /// Empty, or the slots that each job asks for, where one that asks for more than there are takes them all.
    pub wanted_slots: Vec<u32>,
    /// The latest end of each job that has one.
    pub deadlines: BTreeMap<u32, Ticks>,
    /// The start of each job that has a fixed one.
    pub fixed: BTreeMap<u32, Ticks>,
    pub commands: BTreeMap<u32, String>,
    /// Jobs of no length that a reader added to link large sets of jobs. A plan may leave them out.
    pub milestones: Vec<u32>,
    pub extras: Vec<Extra>,
    pub groups: Groups,
    /// The releases and fixed starts of jobs of duration 0 that were given as a moment at which the shop closes. In
    /// working time, that is the same as the next opening.
    pub at_closing: BTreeSet<(u32, Role)>,
    pub notes: Vec<String>,
}

impl Instance {
    /// The number of jobs.
    pub fn len(&self) -> usize {
        self.0.durations.len()
    }

    /// Whether there are no jobs.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The machine count.
    pub fn machines(&self) -> Machines {
        self.0.machines
    }

    /// The same jobs on another number of machines. It is an error if a job names a machine that is then gone, or takes
    /// more than are left.
    pub fn with_machines(&self, machines: Machines) -> Result<Self, Error> {
        if let Machines::Count(count) = machines {
            if count == 0 {
                return Err(Error::input("the machine count must be at least 1"));
            }
            if let Some((job, machine)) = self.0.allowed.pairs().find(|&(_, machine)| machine as usize >= count) {
                return Err(Error::input(no_such_machine(&self.0.quoted(job), machine, &self.0.machine_names, count)));
            }
            let mut fixed = (0..self.0.slots.len()).skip(self.0.wanted_slots.len());
            if let Some(job) = fixed.find(|&job| self.0.slots(job) > count) {
                return Err(Error::input(too_many_slots(&self.0.quoted(job as u32), self.0.slots(job), count)));
            }
        }
        let mut data = Data { machines, ..Data::clone(&self.0) };
        for (slots, &wanted) in data.slots.iter_mut().zip(&self.0.wanted_slots) {
            *slots = machines.most().min(wanted as usize) as u32;
        }
        Ok(Self(Arc::new(data)))
    }

    /// What the reader ignored or assumed, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }
}

/// A length of time in the instance's units.
pub fn length_in_words(instance: &Instance, time: Time) -> String {
    instance.0.length_of(time)
}

/// The message for a job that names `machine`, counted from 0, where there are only `machines`.
pub(crate) fn no_such_machine(quoted_job: &str, machine: u32, names: &Names, machines: usize) -> String {
    let (existing, number) = (count(machines, "machine"), machine as usize + 1);
    let name = if number <= names.len() { format!(" ({})", quote(&names.get(number - 1))) } else { String::new() };
    format!("{quoted_job} names machine {number}{name}, which does not exist: the instance has {existing}.")
}

pub(crate) fn too_many_slots(quoted_job: &str, slots: usize, usable: usize) -> String {
    format!(
        "{quoted_job} takes {slots} slots, but there is only room for {usable}: each slot is a machine that it may use."
    )
}

impl Data {
    /// Jobs named from "1" with whole durations, no rules and no machine limit.
    #[cfg(test)]
    pub(crate) fn numbered(durations: Vec<Ticks>) -> Self {
        Self { names: Names::Numbered(durations.len()), durations, lock_names: Names::Numbered(0), ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.durations.len()
    }

    /// A job's name as it appears in a message.
    pub(crate) fn quoted(&self, job: u32) -> String {
        quote(&self.names.get(job as usize))
    }

    /// The name of `machine`, counted from 0, if it has one.
    pub(crate) fn machine_name(&self, machine: u32) -> Option<Cow<'_, str>> {
        ((machine as usize) < self.machine_names.len()).then(|| self.machine_names.get(machine as usize))
    }

    /// The name or else the number of `machine`, counted from 0, as it appears in a message.
    pub(crate) fn machine_in_words(&self, machine: u32) -> String {
        self.machine_name(machine).map_or_else(|| (u64::from(machine) + 1).to_string(), |name| quote(&name))
    }

    pub(crate) fn is_alone(&self, job: usize) -> bool {
        self.alone.binary_search(&(job as u32)).is_ok()
    }

    pub(crate) fn release(&self, job: usize) -> Ticks {
        self.releases.get(job).copied().unwrap_or(0)
    }

    /// How many machines `job` takes. One of duration 0 takes no further slot.
    pub(crate) fn slots(&self, job: usize) -> usize {
        self.slots.get(job).filter(|_| self.durations[job] > 0).map_or(1, |&slots| slots as usize)
    }

    pub(crate) fn time(&self, ticks: Ticks) -> Time {
        Time::from_ticks(ticks, self.decimals)
    }
}
