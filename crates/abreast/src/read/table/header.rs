//! The row of titles: where it is, and which column holds the names when no title says so.

use std::collections::HashSet;

use csv::StringRecord;

use super::cells::{is_error, trim};
use super::sheet::Sheet;
use super::titles::{Field, JOB_COLUMNS, Unit, Vocabulary, has_word, is_among, is_set_aside, words};
use super::totals;
use crate::Error;
use crate::read::findings::Findings;
use crate::text::{quote, some_of};

/// Words that make a column the likeliest to hold the names, the strongest first.
const NAME_HINTS: [&str; 3] = [
    "name task tasks activity job test exam exams course module operation vorgangsname vorgang aufgabe nom tâche \
     tarea tarefa attività taak taaknaam nombre nome naam",
    "title summary subject primary item",
    "description",
];

/// The search for a header ends after this many cells, so that a wide file with none is refused quickly.
const TITLES_TRIED: usize = 10_000;

/// The titles of a column that tells the operations of one piece of work apart.
const STEPS: &str = "op opno operation operationno operationnumber step stepno seq sequence arbeitsgang";

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    pub index: usize,
    pub title: String,
    pub field: Option<Field>,
    pub unit: Unit,
    /// How far down the field's list of titles this one is.
    pub rank: usize,
    /// The title leaves room for doubt, so the cells have to bear it out.
    pub is_loose: bool,
}

impl Column {
    fn new(index: usize, title: &str, vocabulary: Vocabulary) -> Self {
        let column = Self { index, title: trim(title).to_owned(), ..Self::default() };
        match vocabulary.meaning(title) {
            Some(is) => Self { field: Some(is.field), unit: is.unit, rank: is.rank, is_loose: is.is_loose, ..column },
            None => column,
        }
    }

    /// The column as messages name it.
    pub(super) fn quoted(&self) -> String {
        if self.title.is_empty() { format!("number {} (no title)", self.index + 1) } else { quote(&self.title) }
    }
}

pub(super) struct Header {
    pub row: usize,
    /// Up to the last that has a title.
    pub columns: Vec<Column>,
    /// The number of its cells, blank ones included.
    pub width: usize,
    /// The number of rows above it that are not blank.
    pub preceded_by: usize,
}

impl Header {
    /// Each of the first rows, taken as a header.
    pub(super) fn candidates(sheet: &Sheet<'_>, vocabulary: Vocabulary) -> impl Iterator<Item = Self> {
        let mut tried = 0;
        let rows = sheet.top().into_iter().enumerate().take_while(move |(_, (_, cells))| {
            let has_effort_left = tried < TITLES_TRIED;
            tried += cells.iter().filter(|cell| !cell.is_empty()).count();
            has_effort_left
        });
        rows.map(move |(at, (row, cells))| Self { preceded_by: at, ..Self::new(sheet, row, &cells, vocabulary) })
    }

    /// The header of a table of jobs.
    pub(super) fn of_jobs(sheet: &Sheet<'_>, needs_durations: bool) -> Option<Self> {
        let mut fit = Vec::new();
        for header in Self::candidates(sheet, JOB_COLUMNS) {
            if header.has(Field::Name) && header.has(Field::Duration) {
                return Some(header.with_second_line(sheet));
            } else if header.has(Field::Duration) || (!needs_durations && header.known() > 0) {
                fit.push(header);
            }
        }
        let header = match fit.iter().position(|header| header.has(Field::Name)) {
            Some(named) => fit.swap_remove(named),
            None => {
                let top = sheet.top();
                fit.sort_by_key(|header| std::cmp::Reverse(header.known()));
                fit.into_iter().find_map(|header| header.with_guessed_name(&top))?
            }
        };
        Some(header.with_second_line(sheet))
    }

    /// Takes in the row below, if it goes on with the titles: "(hours)" below "Duration", or "After" below "Rules".
    fn with_second_line(mut self, sheet: &Sheet<'_>) -> Self {
        let Some((_, cells)) = sheet.top().into_iter().find(|below| below.0 == self.row + 1) else { return self };
        let is_unnamed = |column: &Column| [&column.title, ""].contains(&cells.get(column.index).map_or("", trim));
        if !self.all(Field::Name).all(is_unnamed) || cells.as_slice().contains(|c: char| c.is_ascii_digit()) {
            return self;
        }
        let retitled = |(index, lower): (usize, &str)| {
            let span = sheet.layout.spans(self.row).find(|span| (span.0..=span.1).contains(&index));
            let upper = self.columns.get(span.map_or(index, |span| span.0)).map_or("", |column| &column.title);
            let both = Some(Column::new(index, &format!("{upper} {lower}"), JOB_COLUMNS));
            let column = both.filter(|both| both.field.is_some() || JOB_COLUMNS.field(upper).is_some());
            (!["", upper].contains(&lower)).then(|| column.unwrap_or_else(|| Column::new(index, lower, JOB_COLUMNS)))
        };
        let columns: Vec<Column> = cells.iter().map(trim).enumerate().filter_map(retitled).collect();
        let is_lost =
            |new: &Column| new.field.is_none() && self.columns.get(new.index).is_some_and(|it| it.field.is_some());
        if columns.iter().any(|column| column.field.is_some()) && !columns.iter().any(is_lost) {
            self.row += 1;
            columns.into_iter().for_each(|column| self.set(column));
        }
        self
    }

    fn set(&mut self, column: Column) {
        let at = column.index;
        self.columns.extend((self.columns.len()..=at).map(|index| Column { index, ..Column::default() }));
        self.columns[at] = column;
    }

    fn new(sheet: &Sheet<'_>, row: usize, cells: &StringRecord, vocabulary: Vocabulary) -> Self {
        let column = |(index, title): (usize, &str)| Column::new(index, title, vocabulary);
        let mut columns: Vec<Column> = cells.iter().enumerate().map(column).collect();
        columns.truncate(columns.iter().rposition(|column| !column.title.is_empty()).map_or(0, |last| last + 1));
        let mut header = Self { row, columns, width: cells.len(), preceded_by: 0 };
        // A title that is merged over several columns is the title of each.
        for (first, last) in sheet.layout.spans(row) {
            if let Some(merged) = header.columns.get(first).filter(|it| it.field.is_some_and(Field::is_list)).cloned() {
                (first + 1..=last).for_each(|index| header.set(Column { index, ..merged.clone() }));
            }
        }
        header
    }

    /// Takes a column of distinct cells for the names: text if there is any, and otherwise a key.
    pub(super) fn with_guessed_name(mut self, top: &[(usize, StringRecord)]) -> Option<Self> {
        let duration = self.best(Field::Duration).map(|column| column.index);
        let is_job = |cells: &StringRecord| {
            let has_time = |cell: &str| cell.contains(|c: char| c.is_ascii_digit()) || is_error(cell);
            duration.is_none_or(|index| cells.get(index).is_some_and(has_time)) && !cells.iter().any(totals::is_label)
        };
        let below = || top.iter().filter(|(row, cells)| *row > self.row && is_job(cells));
        let has_key = self.has(Field::Id) || self.has(Field::Wbs);
        let score = |column: &Column| {
            let cells: Vec<&str> = below().map(|(_, cells)| cells.get(column.index).map_or("", trim)).collect();
            let hint = NAME_HINTS.iter().position(|hints| has_word(&column.title, hints));
            let is_distinct = cells.iter().collect::<HashSet<_>>().len() == cells.len();
            let is_text = cells.iter().any(|cell| cell.contains(char::is_alphabetic));
            let is_key = column.index == 0 || column.field.is_some();
            let is_full = !cells.is_empty() && !cells.contains(&"");
            let may_repeat = (hint.is_some() && has_key) || (column.index == 0 && self.steps().is_some());
            (is_full && (is_distinct || may_repeat) && (is_text || is_key || hint.is_some()))
                .then(|| (hint.unwrap_or(NAME_HINTS.len()), !is_text))
        };
        let is_free = |column: &&Column| match column.field {
            None => !is_set_aside(&column.title) && JOB_COLUMNS.misspelt_rule(&column.title).is_none(),
            Some(field) => matches!(field, Field::Id | Field::Wbs),
        };
        let scored = self.columns.iter().take(100).filter(is_free).filter_map(|it| Some((score(it)?, it.index)));
        let (_, index) = scored.min()?;
        let column = &mut self.columns[index];
        (column.field, column.is_loose) = (Some(Field::Name), true);
        Some(self)
    }

    fn known(&self) -> usize {
        self.columns.iter().filter(|column| column.field.is_some()).count()
    }

    pub(super) fn all(&self, field: Field) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.field == Some(field))
    }

    /// The column with the best title for `field`.
    pub(super) fn best(&self, field: Field) -> Option<&Column> {
        self.all(field).min_by_key(|column| column.rank)
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.best(field).is_some()
    }

    /// The column of operations in a routing sheet.
    pub(super) fn steps(&self) -> Option<&Column> {
        let is_titled = |column: &&Column| is_among(&words(&column.title).concat(), STEPS);
        self.columns.iter().filter(|column| !is_set_aside(&column.title)).find(is_titled)
    }

    /// Whether some column is called `title`, which tells what program wrote the table.
    pub(super) fn has_title(&self, title: &str) -> bool {
        self.columns.iter().any(|column| column.title.eq_ignore_ascii_case(title))
    }

    /// The error for a sheet in which no row is a header with the `needed` columns.
    pub(super) fn missing(findings: &mut Findings, sheet: &Sheet<'_>, needed: &str) -> Error {
        let known = |cells: &StringRecord| cells.iter().take(100).filter_map(|cell| JOB_COLUMNS.field(cell)).count();
        let (row, cells) = sheet.top().into_iter().rev().max_by_key(|(_, cells)| known(cells)).unwrap_or_default();
        let words: Vec<&str> = cells.iter().flat_map(|cell| cell.split_whitespace()).collect();
        let hint = if words.len() == 2 && words.iter().all(|word| word.parse::<u32>().is_ok()) && row == 1 {
            " If this is an open shop or a job shop, say so with the format \"open-shop\" or \"job-shop\"."
        } else {
            ""
        };
        let found = some_of(cells.iter().map(|cell| quote(cell.trim())).collect::<Vec<_>>().into_iter());
        let found = if cells.is_empty() { "nothing".to_owned() } else { found };
        let message = format!("expected a header with the columns {needed}, and found {found}.{hint}");
        findings.fatal(sheet.place.at(row), message)
    }
}
