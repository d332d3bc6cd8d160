//! What a draft holds of each rule: the rule as it was stated, before names and times are resolved.

use crate::Time;
use crate::model::duration::Amount;
use crate::model::{Moment, NameIndex, Names, Role};
use crate::read::findings::Place;

/// A rule between two jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PairRule {
    Conflict,
    Agreement,
    After,
}

/// The job that another comes after.
#[derive(Clone, Copy, Debug)]
pub(crate) enum First<'a> {
    Job(u32),
    Name(&'a str),
}

/// The size of a lag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lag {
    Time(Amount),
    /// This multiple of the first job's duration.
    Share(Time),
}

/// How far a moment of one job lies past a moment of the job that it comes after. The default is a plain `after`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub from: Moment,
    pub to: Moment,
    pub lag: Lag,
    pub negative: bool,
}

impl Default for Gap {
    fn default() -> Self {
        Self { from: Moment::End, to: Moment::Start, lag: Lag::Time(Amount::bare(Time::default())), negative: false }
    }
}

/// One end of a link.
#[derive(Clone, Copy, Debug)]
pub(crate) enum End {
    Job(u32),
    /// An index into `Draft::mentions`: a name that was not a job when it was read.
    Mention(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Linked {
    pub link: PairRule,
    pub from: End,
    pub to: End,
    pub place: Place,
    /// It was typed in a table: letter case is forgiven, and `to` may be a list.
    pub typed: bool,
    /// An index into `Draft::gaps`.
    pub gap: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Capacity {
    pub lock: u32,
    /// `None` if it was reported as a mistake.
    pub size: Option<Time>,
    pub place: Place,
    /// It was given beside the file, and wins over the file's.
    pub overrides: bool,
    pub in_file: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Length {
    Missing,
    /// The format's default, which a timing file's median replaces.
    One,
    Given(Time),
    /// Already reported as a mistake.
    Invalid,
}

impl Length {
    pub(super) fn time(self) -> Time {
        match self {
            Self::Given(time) => time,
            Self::One => 1.into(),
            Self::Missing | Self::Invalid => Time::default(),
        }
    }
}

/// A date or a time of day, which waits for the rest of its column.
#[derive(Debug)]
pub(super) struct Dated {
    pub job: u32,
    pub role: Role,
    pub text: Box<str>,
}

/// All groups, whether or not they became locks. Several files may name one group.
#[derive(Debug, Default)]
pub(super) struct Register {
    pub names: Names,
    pub index: NameIndex,
    /// `(group, job)`.
    pub members: Vec<(u32, u32)>,
}
