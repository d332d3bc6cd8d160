//! The rules of an instance that carry numbers of their own.

use super::Ticks;

/// One of the two moments of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Moment {
    Start,
    End,
}

/// The moment `to` of `job` is at least `lag` past the moment `from` of `first`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Precedence {
    pub job: u32,
    pub first: u32,
    /// It may be negative.
    pub lag: Ticks,
    pub from: Moment,
    pub to: Moment,
}

impl Precedence {
    /// The least that the start of `job` lies past the start of `first`.
    pub(crate) fn distance(&self, durations: &[Ticks]) -> Ticks {
        let offset = |moment, job: u32| if moment == Moment::End { durations[job as usize] } else { 0 };
        offset(self.from, self.first) + self.lag - offset(self.to, self.job)
    }
}

/// Something of which the running jobs together use at most `capacity`. A job of duration 0 uses none.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Resource {
    pub name: String,
    /// The capacity and the demands are in steps of 10^-`decimals`.
    pub decimals: u8,
    pub capacity: i64,
    /// `(job, demand)`, by rising job. Each demand is positive.
    pub users: Vec<(u32, i64)>,
}
