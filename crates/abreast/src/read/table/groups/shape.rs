//! How a table of groups is to be read. Rows are those of its grid.

use super::members::{Members, Title};
use crate::text::{all_of, quote};

pub(super) struct GroupReading<'a> {
    pub shape: Shape<'a>,
    /// The header, or the first group if there is none.
    pub first: usize,
    /// The rows below it that are totals or comments, in order.
    pub skipped: Vec<usize>,
    /// What was left out or assumed, and at which row.
    pub notes: Vec<(usize, String)>,
}

/// Every list of titles is in order.
pub(super) enum Shape<'a> {
    /// Ticks in `columns`, whose titles are jobs and whose `side` names groups, or the other way round.
    Ticks { side: Members<'a>, columns: Vec<Title<'a>>, has_jobs_above: bool },
    /// Each title is a group, with its jobs below it.
    ColumnPerGroup(Vec<Title<'a>>),
    /// Each title is a job, with its groups below it.
    ColumnPerJob(Vec<Title<'a>>),
    /// Columns of jobs, beside those that name their groups. Without the latter, each row is a group.
    Rows { jobs: Vec<Title<'a>>, members: Option<Members<'a>>, last: usize },
    /// No header: each row has a group's jobs, and perhaps its name in the first or the second cell.
    Lines { name: Option<usize> },
}

impl<'a> GroupReading<'a> {
    pub(super) fn new(first: usize, shape: Shape<'a>) -> Self {
        Self { shape, first, skipped: Vec::new(), notes: Vec::new() }
    }

    pub(super) fn noting(mut self, note: Option<impl Into<String>>) -> Self {
        self.notes.extend(note.map(|note| (self.first, note.into())));
        self
    }

    /// Leaves out these rows, and names in a note the titles and labels of all that is left out.
    pub(super) fn ignoring(self, skipped: Vec<usize>, mut titles: Vec<&str>) -> Self {
        titles.dedup();
        let note = (!titles.is_empty()).then(|| format!("ignored {}.", all_of(titles.into_iter().map(quote))));
        Self { skipped, ..self }.noting(note)
    }
}

impl Shape<'_> {
    /// The word for a group, which may be empty. `None` if the groups have no names.
    pub(super) fn noun(&self) -> Option<&str> {
        match self {
            Self::Ticks { side, has_jobs_above: true, .. } => Some(side.columns()[0].1),
            Self::Rows { members: Some(members), .. } => Some(singular(members.columns()[0].1)),
            Self::Rows { members: None, .. } => Some("row"),
            Self::Lines { name: None } => None,
            _ => Some(""),
        }
    }
}

/// "Student" for the titles "Students" and "Student 1".
fn singular(title: &str) -> &str {
    let title = title.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    if title.ends_with("ss") { title } else { title.trim_end_matches('s') }
}
