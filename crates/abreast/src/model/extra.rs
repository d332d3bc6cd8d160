//! The columns of a user's table that hold no rule.

use super::Names;

/// A column that is carried along into the workbook.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extra {
    pub title: String,
    /// One per job.
    pub cells: Names,
}
