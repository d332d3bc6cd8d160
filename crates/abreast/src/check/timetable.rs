//! The start times and machines that are under test.

use crate::Time;
use crate::model::{Data, Moment, Ticks};
use crate::sorting::Sorting;

/// A start for every job, and perhaps a machine.
#[derive(Clone, Copy)]
pub(crate) struct Timetable<'a> {
    pub data: &'a Data,
    /// In steps of 10^-`decimals`, which is at least as fine as the instance's.
    pub starts: &'a [Ticks],
    pub machines: Option<&'a [u32]>,
    pub decimals: u8,
}

impl Timetable<'_> {
    #[inline]
    pub(super) fn scaled(&self, ticks: Ticks) -> Ticks {
        ticks * 10i64.pow((self.decimals - self.data.decimals).into())
    }

    #[inline]
    pub(super) fn end(&self, job: usize) -> Ticks {
        self.starts[job] + self.scaled(self.data.durations[job])
    }

    pub(super) fn time(&self, steps: Ticks) -> Time {
        Time::from_ticks(steps, self.decimals)
    }

    /// A point in time, in the user's units or as a date.
    pub(super) fn moment(&self, steps: Ticks, moment: Moment) -> String {
        self.data.moment_of(self.time(steps), moment)
    }

    /// The start or the end of `job`, in the same way.
    pub(super) fn said(&self, job: usize, moment: Moment) -> String {
        self.moment(self.at(job, moment), moment)
    }

    pub(super) fn at(&self, job: usize, moment: Moment) -> Ticks {
        if moment == Moment::Start { self.starts[job] } else { self.end(job) }
    }

    /// The jobs that take any time, by start.
    pub(super) fn by_start(&self) -> Vec<u32> {
        let jobs = (0..self.starts.len() as u32).filter(|&job| self.data.durations[job as usize] > 0);
        // Most schedules are short enough for a start and a job to share one word, which sorts twice as fast.
        if self.starts.iter().all(|&start| start >> 32 == 0) {
            let mut keys: Vec<u64> =
                jobs.map(|job| (self.starts[job as usize] as u64) << 32 | u64::from(job)).collect();
            keys.sort_unstable();
            return keys.into_iter().map(|key| key as u32).collect();
        }
        let mut jobs: Vec<u32> = jobs.collect();
        jobs.order_by_number(|&job| self.starts[job as usize]);
        jobs
    }
}
