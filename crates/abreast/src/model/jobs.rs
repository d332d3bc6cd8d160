//! The jobs of an instance, for a program to read.

use std::borrow::Cow;

use super::{Instance, Time};

/// One job of an [`Instance`], with the rules that concern it alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobInfo<'a> {
    /// The job's name.
    pub name: Cow<'a, str>,
    /// How long it runs.
    pub duration: Time,
    /// Its earliest start, which is 0 if it has no release.
    pub release: Time,
    /// Its latest end.
    pub deadline: Option<Time>,
    /// Its fixed start.
    pub at: Option<Time>,
    /// How many machines it takes at once.
    pub slots: usize,
    /// Whether it overlaps no other job.
    pub alone: bool,
}

impl Instance {
    /// The jobs, in the order that [`Solution::schedule`](crate::Solution::schedule) has too.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = JobInfo<'_>> {
        let data = &*self.0;
        (0..data.len()).map(move |job| JobInfo {
            name: data.names.get(job),
            duration: data.time(data.durations[job]),
            release: data.time(data.release(job)),
            deadline: data.deadlines.get(&(job as u32)).map(|&ticks| data.time(ticks)),
            at: data.fixed.get(&(job as u32)).map(|&ticks| data.time(ticks)),
            slots: data.slots(job),
            alone: data.is_alone(job),
        })
    }
}
