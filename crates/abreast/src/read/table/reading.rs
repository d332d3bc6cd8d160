//! A table of jobs with its reading: the header, each column's meaning and unit, and each row's kind, with the reasons.
//!
//! `decide` makes a reading, and changes no job. `apply` turns it into jobs, and changes no reading.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

use super::grid::Grid;
use super::header::{Column, Header, Key};
use super::index::{Index, RowMatch};
use super::numbers::Times;
use super::sheet::Sheet;
use super::span::CellSpan;
use super::titles::{Field, Unit};
use crate::model::duration::whole_number;
use crate::read::cells::{fold, fold_number, is_nothing, trim};
use crate::read::findings::{Findings, Place};
use crate::text::{all_of, canonical, expose_formula, is_among, quote};

/// No outline has more levels.
pub(super) const DEEPEST: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RowKind {
    Job,
    /// A further row of the job above, with which it shares a merged name.
    More,
    /// It stands for the jobs below it in an outline.
    Summary,
    /// A line of text over the rows that follow.
    Heading,
    /// A task that is switched off, and that other rows may still name.
    Inactive,
    Skipped,
}

/// The row that each row is directly below, for those that have one.
pub(super) type Parents = BTreeMap<usize, usize>;

/// The columns of a routing sheet. Either may hold the names too.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Routing {
    /// With none, all rows are one route.
    pub route: Option<usize>,
    pub sequence: Option<usize>,
    /// Otherwise the rows are in order.
    pub is_numbered: bool,
}

/// The two parts of "Op 10", or of "10".
pub(super) fn step_number(cell: &str) -> Option<(&str, u64)> {
    let (word, number) = cell.split_at(cell.find(|c: char| c.is_ascii_digit())?);
    Some((word, whole_number(number)?))
}

/// Where an arrow network has the events at which each activity begins and ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Arrows {
    Columns([usize; 2]),
    /// In the names of this column, as in "1-2".
    Names(usize),
}

impl Arrows {
    /// What tells an event from the others. A number is the same however it is written.
    pub(super) fn key(event: &str) -> Cow<'_, str> {
        whole_number(event).map_or_else(|| fold(event), |number| number.to_string().into())
    }

    pub(super) fn events(self, grid: &Grid, row: usize) -> [&str; 2] {
        match self {
            Self::Columns(columns) => columns.map(|column| grid.cell(row, column)),
            Self::Names(column) => {
                let events = grid.cell(row, column).trim_matches(['(', ')']).split_once(['-', '–', ',']);
                events.map_or([""; 2], |(from, to)| [trim(from), trim(to)])
            }
        }
    }
}

pub(super) struct Table<'a> {
    pub sheet: &'a Sheet<'a>,
    pub header: Header,
    pub grid: Grid,
    pub times: Times<'a>,
    /// The column of the names.
    pub name: usize,
    /// The columns whose times add up to the length of a row: its duration, or its steps.
    pub lengths: Vec<usize>,
    pub span: Option<CellSpan>,
    pub routing: Option<Routing>,
    pub arrows: Option<Arrows>,
    pub kinds: Vec<RowKind>,
    /// Why a row is no job.
    pub reasons: BTreeMap<usize, &'static str>,
    pub parents: Parents,
    /// The names of the jobs whose rows share one.
    pub renamed: HashMap<usize, String>,
    /// The jobs by their exact names, and then the rows by each column of keys, from the names on. An index is made
    /// when it is first needed, which is after the rows have their kinds.
    pub exact: OnceCell<Index>,
    pub keys: Vec<(usize, OnceCell<Index>)>,
}

/// Whether a cell in a column of times says that there is none. "nan" is more likely a failed measurement.
pub(super) fn is_blank_time(text: &str) -> bool {
    (is_nothing(text) && !text.eq_ignore_ascii_case("nan")) || is_among(text, "na nat")
}

/// The summary rows that a row is in, the innermost first.
pub(super) fn above(parents: &Parents, row: usize) -> impl Iterator<Item = usize> {
    let parent = |row: &usize| parents.get(row).copied();
    std::iter::successors(parent(&row), parent).take(DEEPEST)
}

impl Table<'_> {
    pub(super) fn place(&self, row: usize) -> Place {
        self.sheet.place.at(self.grid.number(row))
    }

    pub(super) fn header_place(&self) -> Place {
        self.sheet.place.at(self.header.row)
    }

    /// The name in a row's cell.
    #[inline]
    pub(super) fn name_of(&self, row: usize) -> &str {
        let name = self.grid.cell(row, self.name);
        if self.sheet.is_text() { expose_formula(name) } else { name }
    }

    /// The name of a row's job.
    #[inline]
    pub(super) fn job_name(&self, row: usize) -> &str {
        self.renamed.get(&row).map_or_else(|| self.name_of(row), String::as_str)
    }

    /// What a row is known by: its name, or else its first cell.
    pub(super) fn label(&self, row: usize) -> &str {
        match self.name_of(row) {
            "" => self.grid.row(row).next().map_or("", |cell| cell.1),
            name => name,
        }
    }

    pub(super) fn set_kind(&mut self, row: usize, kind: RowKind, reason: &'static str) {
        self.kinds[row] = kind;
        self.reasons.insert(row, reason);
    }

    pub(super) fn jobs(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.kinds.len()).filter(|&row| self.kinds[row] == RowKind::Job)
    }

    /// The cells of a column that say something about a job or a summary row, with their rows.
    pub(super) fn cells(&self, column: &Column) -> impl Iterator<Item = (usize, &str)> + use<'_> {
        let (index, rows) = (column.index, if self.grid.is_filled(column.index) { self.grid.len() } else { 0 });
        (0..rows).map(move |row| (row, self.grid.cell(row, index))).filter(move |&(row, text)| match self.kinds[row] {
            RowKind::Job | RowKind::Summary => !text.is_empty(),
            // A cell that is merged down all the rows of a job counts once.
            RowKind::More => !text.is_empty() && self.grid.cell(row - 1, index) != text,
            _ => false,
        })
    }

    /// The first of the columns that give a row's length.
    pub(super) fn timed(&self) -> Option<&Column> {
        let index = self.lengths.first().copied().or(self.span.as_ref().map(|span| span.end.index))?;
        Some(&self.header.columns[index])
    }

    /// The length of a row, roughly, to compare with those of others.
    pub(super) fn length(&self, row: usize) -> Option<f64> {
        let part = |&index: &usize| self.times.read(self.grid.cell(row, index), self.header.columns[index].unit).ok();
        let span = self.span.as_ref().and_then(|span| span.length(&self.grid, &self.times, row)?.ok());
        self.lengths.iter().filter_map(part).chain(span).map(|amount| amount.time.to_f64()).reduce(|a, b| a + b)
    }

    /// Whether some cell of a column spells out a unit.
    pub(super) fn has_units(&self, column: &Column) -> bool {
        let mut spelt = self.cells(column).filter(|cell| cell.1.bytes().any(|byte| byte > b'9'));
        spelt.any(|(_, text)| self.times.read(text, Unit::None).is_ok_and(|read| read.has_unit))
    }

    /// Whether the durations are known to be times, and not just numbers.
    pub(super) fn is_in_seconds(&self) -> bool {
        let is_dated = |span: &CellSpan| {
            self.jobs().find_map(|row| span.length(&self.grid, &self.times, row)?.ok()).is_some_and(|it| it.has_unit)
        };
        self.span.as_ref().is_some_and(is_dated)
            || self.timed().is_some_and(|column| column.unit != Unit::None || self.has_units(column))
    }

    /// Whether a row has a cell that only work has, such as a lock or a deadline.
    pub(super) fn has_rules(&self, row: usize) -> bool {
        let is_rule = |field: Field| {
            !field.is_label() && !field.is_length() && !matches!(field, Field::Start | Field::End | Field::Joined)
        };
        let mut cells = self.grid.row(row).filter(|cell| !is_nothing(cell.1));
        cells.any(|(column, _)| self.header.columns.get(column).and_then(|it| it.field).is_some_and(is_rule))
    }

    /// The row that `text` names.
    pub(super) fn find(&self, key: Key, text: &str) -> Option<RowMatch> {
        let column = match key {
            Key::Name => {
                let name = |row: usize| canonical(self.job_name(row));
                match self.exact.get_or_init(|| Index::new(self.jobs(), name)).find(&canonical(text), name) {
                    None => self.name,
                    found => return found,
                }
            }
            Key::Column(column) => column,
            Key::Position => {
                let position: usize = fold_number(text).parse().ok().filter(|_| !text.starts_with('+'))?;
                let row = self.grid.numbered(self.header.row.checked_add(position)?)?;
                return (self.kinds[row] != RowKind::Skipped).then_some(RowMatch::Row(row));
            }
        };
        let cell = |row: usize| -> Cow<'_, str> {
            fold(if column == self.name { self.name_of(row) } else { self.grid.cell(row, column) })
        };
        let rows = (0..self.grid.len()).filter(|&row| !matches!(self.kinds[row], RowKind::Skipped | RowKind::More));
        let index = self.keys.iter().find(|key| key.0 == column)?.1.get_or_init(|| Index::new(rows, cell));
        index.find(&fold(text), cell).filter(|_| !text.is_empty())
    }

    /// Reports a mistake. The message continues a sentence that begins with the row's name.
    pub(super) fn fault(&self, findings: &mut Findings, row: usize, message: impl AsRef<str>) {
        findings.mistake(self.place(row), format!("{} {}", quote(self.name_of(row)), message.as_ref()));
    }

    /// One note for all `rows`, which follow `what` by name and number.
    pub(super) fn note_rows(&self, findings: &mut Findings, rows: &[usize], what: &str) {
        /// Past this many, a list would bury the other notes.
        const LISTED: usize = 50;
        let listed = |&row: &usize| format!("{} (row {})", quote(self.label(row)), self.grid.number(row));
        let more = (rows.len() > LISTED).then(|| format!("{} more", rows.len() - LISTED));
        if !rows.is_empty() {
            let listed = all_of(rows.iter().take(LISTED).map(listed).chain(more));
            findings.note(self.sheet.place, format!("{what}: {listed}."));
        }
    }
}
