//! Which columns of an enrolment export say who sits an exam, beside those of the term, the class or the teacher.

use std::collections::HashSet;

use super::super::titles::{has_word, words};

pub(super) const JOB_WORDS: &str = "exam exams examination course courses module modules subject subjects paper papers \
                                    job jobs task tasks test tests activity activities choice option member members";

/// Words for a person, for a way to tell people apart, for a part of a name, and for any other group.
const PEOPLE: &str = "student students pupil pupils candidate candidates learner person participant attendee user";
const KEYS: &str = "id no number code username login email mail roll matriculation matrikelnummer";
const NAMES: &str = "name surname lastname firstname forename last first nachname vorname nom prénom";
const OTHERS: &str = "group groups class cohort year team teacher lock resource";

pub(super) fn names_group(title: &str) -> bool {
    has_word(title, PEOPLE) || has_word(title, OTHERS)
}

/// The lower, the likelier a column with this title is to name the groups.
fn rank(title: &str) -> usize {
    let [is_person, is_key, is_name, is_other] = [PEOPLE, KEYS, NAMES, OTHERS].map(|list| has_word(title, list));
    let is_alone = words(title).iter().all(|word| has_word(word, KEYS) || has_word(word, "e address"));
    match () {
        () if has_word(title, JOB_WORDS) && !names_group(title) => 7,
        () if is_other => 5 - usize::from(is_key),
        () if is_person && is_key => 0,
        () if is_person => 1,
        () if is_key && is_alone && !title.is_empty() => 2,
        () if is_name => 3,
        () => 6,
    }
}

/// A column, and the cell of the header above it.
pub(super) type Title<'a> = (usize, &'a str);

/// The place of `column` among titles that are in order.
pub(super) fn place_of(titles: &[Title<'_>], column: usize) -> Option<usize> {
    titles.binary_search_by_key(&column, |title| title.0).ok()
}

/// The columns that name the groups, in order.
pub(super) enum Members<'a> {
    /// Each has names of its own, as "Student 1" and "Student 2" do.
    Each(Vec<Title<'a>>),
    /// They make one name, as a first and a last name do.
    Together(Vec<Title<'a>>),
}

impl<'a> Members<'a> {
    /// Chooses among `columns` with their titles. If each row has only one job, the names must repeat to be of use.
    pub(super) fn among<'c, GroupCells: Iterator<Item = &'c str>>(
        columns: &[Title<'a>],
        must_repeat: bool,
        cells: impl Fn(usize) -> GroupCells,
    ) -> Option<Self> {
        /// No export has more columns that describe a person.
        const MOST: usize = 50;
        let order = |&&(column, title): &&(usize, &str)| {
            let distinct = cells(column).collect::<HashSet<_>>().len();
            let counts_rows = must_repeat && rank(title) > 1 && distinct == cells(column).count();
            (counts_rows, rank(title), std::cmp::Reverse(distinct))
        };
        let best = *columns.iter().take(MOST).min_by_key(order)?;
        let like = |is_like: &dyn Fn(&str) -> bool| columns.iter().copied().filter(|it| is_like(it.1)).collect();
        Some(if has_word(best.1, NAMES) {
            Self::Together(like(&|title| has_word(title, NAMES) && rank(title) == rank(best.1)))
        } else if names_group(best.1) {
            Self::Each(like(&|title| words(title) == words(best.1)))
        } else {
            Self::Together(vec![best])
        })
    }

    pub(super) fn columns(&self) -> &[Title<'a>] {
        let (Self::Each(columns) | Self::Together(columns)) = self;
        columns
    }

    pub(super) fn has(&self, column: usize) -> bool {
        place_of(self.columns(), column).is_some()
    }

    /// The names in a row, which is given as its cells that hold something.
    pub(super) fn names<'c>(&self, row: impl Iterator<Item = (usize, &'c str)>) -> Vec<String> {
        let cells = row.filter(|cell| self.has(cell.0)).map(|cell| cell.1.to_owned());
        match self {
            Self::Each(_) => cells.collect(),
            Self::Together(_) => cells.reduce(|name, part| name + " " + &part).into_iter().collect(),
        }
    }
}
