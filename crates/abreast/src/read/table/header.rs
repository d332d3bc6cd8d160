//! A row of titles, and what each column is taken to be.

use std::borrow::Cow;

use csv::StringRecord;

use super::sheet::Sheet;
use super::stated::Stated;
use super::titles::{Basis, Field, JOB_COLUMNS, Unit, Vocabulary, is_set_aside, titled_unit, without_remark};
use crate::read::cells::trim;
use crate::text::{all_of, canonical, fold, is_active, is_among, quote, shell_word};

/// The search for a header ends after this many cells, so that a wide file with none is refused quickly.
const TITLES_TRIED: usize = 10_000;

/// The first rows of a sheet, with their numbers.
pub(super) type Top = [(usize, StringRecord)];

/// How a column of releases, deadlines or fixed starts disguises its dates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Disguise {
    #[default]
    None,
    /// They have lost their format, and are a spreadsheet's numbers of days, or read as 20260309.
    Numbers,
    /// All are at midnight, so they are whole days. That matters to a deadline, which is then the day's end.
    Midnights,
}

/// The way in which the cells of a column name other rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Key {
    #[default]
    Name,
    Column(usize),
    /// 1 is the row below the header, as in Microsoft Project and Smartsheet. Blank rows count.
    Position,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    pub index: usize,
    pub title: String,
    /// `None` if the column is not read.
    pub field: Option<Field>,
    pub basis: Basis,
    /// How far down the field's list of titles this one is.
    pub rank: usize,
    pub unit: Unit,
    pub has_stated_unit: bool,
    pub disguise: Disguise,
    pub key: Key,
    /// Why it has this meaning, or none, where that is more than its title.
    pub reason: Cow<'static, str>,
}

impl Column {
    pub(super) fn new(index: usize, title: &str, vocabulary: Vocabulary) -> Self {
        let column = Self { index, title: trim(title).to_owned(), ..Self::default() };
        match vocabulary.meaning(title) {
            Some(is) => Self { field: Some(is.field), basis: is.basis, rank: is.rank, unit: is.unit, ..column },
            None if is_set_aside(title) => {
                Self { basis: Basis::Stated, reason: "its title begins with #".into(), ..column }
            }
            None => column,
        }
    }

    /// The column as messages name it.
    pub(super) fn quoted(&self) -> String {
        if self.title.is_empty() { format!("number {} (no title)", self.index + 1) } else { quote(&self.title) }
    }

    pub(super) fn is(&self, field: Field) -> bool {
        self.field == Some(field)
    }

    pub(super) fn is_stated(&self) -> bool {
        self.basis == Basis::Stated
    }

    /// Whether nothing has been decided about it.
    pub(super) fn is_unknown(&self) -> bool {
        self.field.is_none() && self.reason.is_empty()
    }

    /// The resource with a capacity that it is named after, as in "Memory (GB)" or "Crew size".
    pub(super) fn resource(&self, has_capacity: impl Fn(&str) -> bool) -> Option<&str> {
        let padded = without_remark(&self.title).rsplit_once([' ', '_']);
        let padded = padded.filter(|parts| is_among(parts.1, "size count demand needed required used")).map(|it| it.0);
        [&self.title, without_remark(&self.title)].into_iter().chain(padded).find(|name| has_capacity(name))
    }

    /// Gives it a meaning that its title alone does not settle.
    pub(super) fn take_as(&mut self, field: Field, reason: impl Into<Cow<'static, str>>) {
        if self.unit == Unit::None && field.is_time() && !self.is(field) {
            self.unit = titled_unit(&self.title).0;
        }
        (self.field, self.reason) = (Some(field), reason.into());
    }

    pub(super) fn leave_out(&mut self, reason: impl Into<Cow<'static, str>>) {
        (self.field, self.unit, self.reason) = (None, Unit::None, reason.into());
    }

    pub(super) fn state(&mut self, stated: &Stated) {
        let is_time = stated.field.is_some_and(Field::is_time) && !stated.holds_dates;
        let known = Self::new(0, &self.title, JOB_COLUMNS).unit;
        let units = [stated.unit, known, titled_unit(&self.title).0];
        self.unit = units.into_iter().find(|&unit| unit != Unit::None && is_time).unwrap_or_default();
        self.has_stated_unit = stated.unit != Unit::None;
        self.disguise = if stated.holds_dates { Disguise::Numbers } else { Disguise::None };
        (self.field, self.basis, self.rank, self.reason) = (stated.field, Basis::Stated, 0, "--column says so".into());
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    /// 0 if the table has no titles.
    pub row: usize,
    pub columns: Vec<Column>,
    /// The number of rows above it that are not blank.
    pub preceded_by: usize,
}

impl Header {
    /// Each of the first rows, taken as a header.
    pub(super) fn candidates(sheet: &Sheet<'_>, top: &Top, vocabulary: Vocabulary) -> impl Iterator<Item = Self> {
        let mut tried = 0;
        let rows = (0..top.len()).take_while(move |&at| {
            let has_effort_left = tried < TITLES_TRIED;
            tried += top[at].1.iter().filter(|cell| !cell.is_empty()).count();
            has_effort_left
        });
        rows.map(move |at| Self::new(sheet, top, at, vocabulary))
    }

    pub(super) fn new(sheet: &Sheet<'_>, top: &Top, at: usize, vocabulary: Vocabulary) -> Self {
        let (row, cells) = &top[at];
        let columns = cells.iter().enumerate().map(|(index, title)| Column::new(index, title, vocabulary)).collect();
        let mut header = Self { row: *row, columns, preceded_by: at };
        // A title that is merged over several columns is the title of each.
        for (first, last) in sheet.layout.spans(*row) {
            let Some(merged) = header.columns.get(first).cloned() else { continue };
            header.widen(last + 1);
            let is_shared = merged.field.is_none_or(Field::is_list);
            for index in (first + 1..=last).filter(|_| is_shared) {
                header.columns[index] = Column { index, ..merged.clone() };
            }
        }
        header
    }

    /// Adds columns with no title, until there are `width`.
    pub(super) fn widen(&mut self, width: usize) {
        self.columns.extend((self.columns.len()..width).map(|index| Column { index, ..Column::default() }));
    }

    /// Gives its meaning to each column with the stated title, and says whether there was one.
    pub(super) fn state(&mut self, stated: &Stated) -> bool {
        let (exact, folded) = (trim(&stated.title), fold(&stated.title));
        let having = |is_it: &dyn Fn(&Column) -> bool| {
            Some(self.columns.iter().filter(|it| is_it(it)).map(|it| it.index).collect::<Vec<_>>())
                .filter(|found| !found.is_empty())
        };
        let found = having(&|column| column.title == exact)
            .or_else(|| having(&|column| fold(&column.title) == folded))
            .or_else(|| having(&|column| Some(column.index) == stated.position()));
        found.iter().flatten().for_each(|&index| self.columns[index].state(stated));
        found.is_some()
    }

    /// The number of titles that are known.
    pub(super) fn known(&self) -> usize {
        self.columns.iter().filter(|column| column.field.is_some() && column.basis < Basis::Weak).count()
    }

    pub(super) fn all(&self, field: Field) -> impl Iterator<Item = &Column> + Clone {
        self.columns.iter().filter(move |column| column.is(field))
    }

    /// The column with the best title for `field`.
    pub(super) fn best(&self, field: Field) -> Option<&Column> {
        self.all(field).min_by_key(|column| (column.basis, column.rank))
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.all(field).next().is_some()
    }

    /// The columns that are `field`, or else those with no meaning yet whose titles suit it.
    pub(super) fn suited(&self, field: Field) -> impl Iterator<Item = &Column> {
        let is_given = self.has(field);
        self.columns.iter().filter(move |column| match is_given {
            true => column.is(field),
            false => column.is_unknown() && JOB_COLUMNS.suits(&column.title, field),
        })
    }

    /// Whether some column is called `title`, which tells what program wrote the table.
    pub(super) fn has_title(&self, title: &str) -> bool {
        self.columns.iter().any(|column| column.title.eq_ignore_ascii_case(title))
    }

    /// The flag that gives `column` a meaning, ready to paste into a shell.
    pub(super) fn flag(&self, column: &Column, meaning: &str) -> String {
        /// A longer title is not worth typing.
        const LONGEST: usize = 80;
        let title = canonical(&column.title);
        let has_twin = self.columns.iter().any(|it| it.index != column.index && canonical(&it.title) == title);
        match title.is_empty() || title.len() > LONGEST || title.contains(is_active) || has_twin {
            true => format!("--column '#{}={meaning}'", column.index + 1),
            false => format!("--column {}", shell_word(&format!("{title}={meaning}"))),
        }
    }

    /// The titles, for a message.
    pub(super) fn listed(&self) -> String {
        const LISTED: usize = 40;
        let titles: Vec<&Column> = self.columns.iter().filter(|column| !column.title.is_empty()).collect();
        let more = titles.len().checked_sub(LISTED + 1).map(|more| format!("{} more", more + 1));
        let listed = all_of(titles.iter().take(LISTED).map(|column| column.quoted()).chain(more));
        if listed.is_empty() { "nothing".to_owned() } else { listed }
    }
}
