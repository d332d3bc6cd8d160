//! What a schedule is generated from.

use crate::lists::Lists;
use crate::solve::problem::Schedule;

/// An order of all jobs, and the machines that they should get if they may.
#[derive(Default)]
pub(crate) struct JobList {
    pub order: Vec<u32>,
    /// Empty, or one per job. They only matter if some job is restricted.
    pub machines: Vec<u32>,
    /// The other machines of each job that has several slots.
    pub further: Lists,
}

impl JobList {
    /// No machine in particular.
    pub(crate) const ANY: u32 = u32::MAX;

    /// A list with no further machines.
    pub(crate) fn new(order: Vec<u32>, machines: Vec<u32>) -> Self {
        Self { order, machines, further: Lists::default() }
    }

    /// Sets `wishes` to the machines that `job` should get.
    #[inline]
    pub(super) fn wishes(&self, job: usize, wishes: &mut Vec<u32>) {
        wishes.clear();
        if let Some(&first) = self.machines.get(job) {
            wishes.push(first);
            wishes.extend(self.further.of(job));
        }
    }
}

impl From<Vec<u32>> for JobList {
    fn from(order: Vec<u32>) -> Self {
        Self::new(order, Vec::new())
    }
}

impl From<&Schedule> for JobList {
    fn from(schedule: &Schedule) -> Self {
        Self { order: schedule.by_start(), machines: schedule.machines.clone(), further: schedule.further.clone() }
    }
}
