//! What an instance carries besides its rules, such as the other columns of a user's table.

use super::Names;
use crate::text::count;

/// A column that is carried along into the workbook.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extra {
    pub title: String,
    /// One per job.
    pub cells: Names,
}

/// What the outputs need to know of groups, such as each student's exams.
///
/// Only some groups become locks, so a job's locks are no list of its groups. Who sits an exam is private too. So the
/// outputs count a job's groups, and name one only as the reason for a wait or a lower bound.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Groups {
    /// The locks that stand for groups, in rising order.
    pub locks: Vec<u32>,
    /// Empty, or the number of groups that each job is in.
    pub counts: Vec<u32>,
}

impl Groups {
    pub(crate) fn has_lock(&self, lock: u32) -> bool {
        self.locks.binary_search(&lock).is_ok()
    }

    /// "3 groups", if `job` is in any.
    pub(crate) fn count_in_words(&self, job: usize) -> Option<String> {
        self.counts.get(job).filter(|&&groups| groups > 0).map(|&groups| count(groups as usize, "group"))
    }
}
