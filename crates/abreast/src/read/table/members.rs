//! Which columns of an enrolment export say who sits an exam, beside those of the term, the class or the teacher.

use std::collections::HashSet;

use super::titles::{has_word, words};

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

/// The columns that name the groups.
pub(super) enum Members<'a> {
    /// Each has names of its own, as "Student 1" and "Student 2" do.
    Each(Vec<(usize, &'a str)>),
    /// They make one name, as a first and a last name do.
    Together(Vec<(usize, &'a str)>),
}

impl<'a> Members<'a> {
    /// Chooses among `columns` with their titles. If each row has only one job, the names must repeat to be of use.
    pub(super) fn among<'c, Cells: Iterator<Item = &'c str>>(
        columns: &[(usize, &'a str)],
        must_repeat: bool,
        cells: impl Fn(usize) -> Cells,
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

    pub(super) fn columns(&self) -> &[(usize, &'a str)] {
        let (Self::Each(columns) | Self::Together(columns)) = self;
        columns
    }

    /// The names in a row, of which `cell` gives the columns.
    pub(super) fn names<'c>(&self, cell: impl Fn(usize) -> &'c str) -> Vec<String> {
        let cells = self.columns().iter().map(|column| cell(column.0)).filter(|cell| !cell.is_empty());
        match self {
            Self::Each(_) => cells.map(str::to_owned).collect(),
            Self::Together(_) => cells.map(str::to_owned).reduce(|name, part| name + " " + &part).into_iter().collect(),
        }
    }
}
