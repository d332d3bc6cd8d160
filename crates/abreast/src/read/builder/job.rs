//! The jobs that a [`Builder`](super::Builder) takes.

use crate::Time;
use crate::model::Moment;
use crate::model::duration::{Amount, Flaw};
use crate::read::draft::{self, Draft, First, Gap, Lag};

/// A time as the caller gave it. Text is read once the calendar is known.
#[derive(Clone, Debug)]
enum Given {
    Time(Time),
    Text(String),
}

impl Default for Given {
    fn default() -> Self {
        Self::Time(Time::default())
    }
}

impl Given {
    fn hand_to(&self, draft: &mut Draft, job: u32, set: fn(&mut Draft, u32, &str, Result<Amount, Flaw>)) {
        match self {
            Self::Time(time) => set(draft, job, "", Ok(Amount::bare(*time))),
            Self::Text(text) => set(draft, job, text, draft.days.amount(text)),
        }
    }
}

/// How a job follows another, for [`Job::link`]: by default, its start is no earlier than the other's end.
#[derive(Clone, Debug)]
#[must_use]
pub struct Link {
    first: String,
    gap: Gap,
}

impl Link {
    /// Follows the job called `job`.
    pub fn after(job: impl Into<String>) -> Self {
        Self { first: job.into(), gap: Gap::default() }
    }

    /// Waits at least this long.
    pub fn lag(mut self, lag: impl Into<Time>) -> Self {
        (self.gap.lag, self.gap.negative) = (Lag::Time(Amount::bare(lag.into())), false);
        self
    }

    /// May come this much sooner: a negative lag.
    pub fn lead(self, lead: impl Into<Time>) -> Self {
        let mut link = self.lag(lead);
        link.gap.negative = true;
        link
    }

    /// Counts from the other job's start, instead of its end.
    pub fn from_start(mut self) -> Self {
        self.gap.from = Moment::Start;
        self
    }

    /// Holds back this job's end, instead of its start.
    pub fn to_end(mut self) -> Self {
        self.gap.to = Moment::End;
        self
    }
}

/// A job to add to a [`Builder`](super::Builder).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Job {
    pub(super) name: String,
    duration: Given,
    release: Option<Given>,
    deadline: Option<Given>,
    at: Option<Given>,
    /// Each lock, and whether it is shared.
    locks: Vec<(String, bool)>,
    alone: bool,
    uses: Vec<(String, Time)>,
    after: Vec<String>,
    links: Vec<Link>,
    machines: Option<Vec<usize>>,
    machine_names: Option<Vec<String>>,
    slots: Option<usize>,
    command: String,
}

impl Job {
    /// A job with no rules.
    pub fn new(name: impl Into<String>, duration: impl Into<Time>) -> Self {
        Self { name: name.into(), duration: Given::Time(duration.into()), ..Self::default() }
    }

    /// A job with no rules and a duration such as `1h 30m`. Under working hours, `1d` and `1w` are a working day and
    /// week.
    pub fn lasting(name: impl Into<String>, duration: impl Into<String>) -> Self {
        Self { name: name.into(), duration: Given::Text(duration.into()), ..Self::default() }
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

    /// Uses this much of `resource` while it runs. A resource whose capacity is not set has capacity 1.
    pub fn uses(mut self, resource: impl Into<String>, demand: impl Into<Time>) -> Self {
        self.uses.push((resource.into(), demand.into()));
        self
    }

    /// Takes this many machines at once.
    pub fn slots(self, slots: usize) -> Self {
        Self { slots: Some(slots), ..self }
    }

    /// Overlaps no other job.
    pub fn alone(self) -> Self {
        Self { alone: true, ..self }
    }

    /// Starts no earlier than `release`.
    pub fn release(self, release: impl Into<Time>) -> Self {
        Self { release: Some(Given::Time(release.into())), ..self }
    }

    /// Ends no later than `deadline`.
    pub fn deadline(self, deadline: impl Into<Time>) -> Self {
        Self { deadline: Some(Given::Time(deadline.into())), ..self }
    }

    /// Starts exactly at `start`.
    pub fn at(self, start: impl Into<Time>) -> Self {
        Self { at: Some(Given::Time(start.into())), ..self }
    }

    /// The same as [`release`](Self::release), for a date or a time of day, such as `2026-03-09 14:00`.
    pub fn release_date(self, date: impl Into<String>) -> Self {
        Self { release: Some(Given::Text(date.into())), ..self }
    }

    /// The same as [`deadline`](Self::deadline), for a date or a time of day. A date alone is the end of that day.
    pub fn deadline_date(self, date: impl Into<String>) -> Self {
        Self { deadline: Some(Given::Text(date.into())), ..self }
    }

    /// The same as [`at`](Self::at), for a date or a time of day.
    pub fn at_date(self, date: impl Into<String>) -> Self {
        Self { at: Some(Given::Text(date.into())), ..self }
    }

    /// Starts no earlier than the end of `job`.
    pub fn after(mut self, job: impl Into<String>) -> Self {
        self.after.push(job.into());
        self
    }

    /// Follows another job with a lag, or by other moments than its end and this job's start.
    pub fn link(mut self, link: Link) -> Self {
        self.links.push(link);
        self
    }

    /// Runs on one of these machines, which [`Builder::machine_names`](super::Builder::machine_names) lists.
    pub fn machine_names<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Self { machine_names: Some(names.into_iter().map(S::into).collect()), ..self }
    }

    /// Runs on one of these machines, counted from 1.
    pub fn machines(self, machines: impl IntoIterator<Item = usize>) -> Self {
        Self { machines: Some(machines.into_iter().collect()), ..self }
    }

    /// The shell command that a Ninja file runs for the job.
    pub fn command(self, command: impl Into<String>) -> Self {
        Self { command: command.into(), ..self }
    }

    /// Gives the job `id` of the draft this one's duration and rules.
    pub(super) fn hand_to(&self, draft: &mut Draft, id: u32) {
        self.duration.hand_to(draft, id, Draft::set_duration);
        self.release.iter().for_each(|given| given.hand_to(draft, id, Draft::set_release));
        self.deadline.iter().for_each(|given| given.hand_to(draft, id, Draft::set_deadline));
        self.at.iter().for_each(|given| given.hand_to(draft, id, Draft::set_fixed));
        self.locks.iter().for_each(|(lock, shared)| draft.add_lock(id, lock, *shared));
        self.uses.iter().for_each(|(resource, demand)| draft.add_use(id, resource, "", Ok(*demand)));
        self.after.iter().for_each(|first| draft.link(draft::PairRule::After, id, first, false));
        self.links.iter().for_each(|link| draft.link_after(id, First::Name(&link.first), link.gap));
        self.machines.iter().flatten().for_each(|machine| draft.allow_machine(id, &machine.to_string()));
        self.machine_names.iter().flatten().for_each(|name| draft.allow_listed_machine(id, name));
        if self.machines.as_ref().is_some_and(Vec::is_empty) || self.machine_names.as_ref().is_some_and(Vec::is_empty) {
            draft.fault(id, "has an empty list of machines, so it could run nowhere.");
        }
        self.slots.iter().for_each(|slots| draft.set_slots(id, &slots.to_string()));
        if self.alone {
            draft.set_alone(id);
        }
        draft.set_command(id, &self.command);
    }
}
