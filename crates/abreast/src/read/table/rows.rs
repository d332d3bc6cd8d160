//! The rows below a header that are no jobs: comments, headings, repeated titles, a second table, inactive tasks.

use super::cells::{is_nothing, yes_or_no};
use super::jobs::Table;
use super::titles::{Field, JOB_COLUMNS, Unit, split_unit, words};
use super::totals;
use crate::read::draft::Draft;
use crate::text::{count, some_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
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

/// A name that begins with one of these is a heading, if its row has no duration or the sum of those below.
const HEADINGS: [&str; 6] = ["phase ", "stage ", "section ", "sprint ", "workstream ", "chapter "];

/// Gives each row its kind, but for the summary rows of an outline.
pub(super) fn sort(draft: &mut Draft, table: &mut Table<'_>) {
    if table.header.preceded_by > 0 {
        let rows = count(table.header.preceded_by, "row");
        draft.findings.note(table.header_place(), format!("ignored {rows} above this header."));
    }
    let mut kinds = vec![Kind::Job; table.grid.len()];
    if read_units(table) {
        kinds[0] = Kind::Skipped;
    }
    let switch = table.header.best(Field::Active).map(|column| column.index).filter(|&column| is_switch(table, column));
    let (mut comments, mut repeats, mut inactive) = (Vec::new(), Vec::new(), Vec::new());
    for row in 0..kinds.len() {
        let has_time = table.duration.is_some_and(|column| {
            let cell = table.grid.cell(row, column);
            cell.starts_with(|c: char| c.is_ascii_digit()) || table.times.read(cell, Unit::None).is_ok()
        });
        if kinds[row] == Kind::Skipped {
        } else if continues(table, row) && matches!(kinds[row - 1], Kind::Job | Kind::More) {
            kinds[row] = Kind::More;
        } else if switch.is_some_and(|column| is_off(table.grid.cell(row, column))) {
            kinds[row] = Kind::Inactive;
            inactive.push(row);
        } else if has_time {
        } else if table.grid.cell(row, 0).starts_with("# ") || is_rule_line(table, row) {
            kinds[row] = Kind::Skipped;
            comments.push(row);
        } else if repeats_header(table, row) {
            kinds[row] = Kind::Skipped;
            repeats.push(row);
        } else if begins_another_table(table, row) {
            kinds[row..].fill(Kind::Skipped);
            draft.findings.note(table.place(row), "another table begins here. Ignored it, and all rows below.");
            break;
        } else if is_heading(table, row) {
            kinds[row] = Kind::Heading;
        }
    }
    table.kinds = kinds;
    table.note_rows(draft, &comments, "skipped as comments");
    table.note_rows(draft, &repeats, "skipped as repeats of the header");
    table.note_rows(draft, &inactive, "left out as not active, with their links");
    find_summaries(table);
    totals::skip(draft, table);

    let hidden = table.sheet.layout.hidden.iter().filter_map(|&number| table.grid.numbered(number));
    let hidden: Vec<usize> = hidden.filter(|&row| table.kinds[row] == Kind::Job).collect();
    if !hidden.is_empty() {
        let numbers = some_of(hidden.iter().map(|&row| table.grid.number(row).to_string()));
        draft.findings.note(table.sheet.place, format!("hidden rows are read like the others: {numbers}."));
    }
}

/// A line of dashes, or a fence, as in Markdown.
fn is_rule_line(table: &Table<'_>, row: usize) -> bool {
    table.grid.row(row).all(|(_, cell)| cell.len() > 2 && cell.chars().all(|c| "-=:`".contains(c)))
}

/// Marks the rows that have a duration and yet head those below them.
fn find_summaries(table: &mut Table<'_>) {
    let Some(duration) = table.duration else { return };
    let flag = table.header.columns.iter().find(|column| column.title.eq_ignore_ascii_case("summary"));
    let flag = flag.map(|column| column.index).filter(|&column| column != table.name && is_switch(table, column));
    let is_flagged = |row: usize| {
        flag.is_some_and(|column| yes_or_no(table.grid.cell(row, column)) == Some(true))
            || table.sheet.layout.summed(table.grid.number(row), duration).is_some_and(|it| it > table.grid.number(row))
    };
    let jobs = || (0..table.grid.len()).filter(|&row| table.kinds[row] == Kind::Job);
    let marked: Vec<usize> = jobs().filter(|&row| is_flagged(row) || is_marked(table.name_of(row))).collect();
    let is_summary = |&(at, &row): &(usize, &usize)| {
        let below = (row + 1..marked.get(at + 1).copied().unwrap_or(table.grid.len()))
            .take_while(|&row| table.kinds[row] == Kind::Job && !totals::is_label(table.name_of(row)));
        let lengths: Vec<f64> = below.filter_map(|row| table.length(row)).collect();
        let adds_up = |length: f64| (length - lengths.iter().sum::<f64>()).abs() < 1e-9 * length;
        is_flagged(row) || (lengths.len() > 1 && table.length(row).is_some_and(adds_up))
    };
    let summaries: Vec<usize> = marked.iter().enumerate().filter(is_summary).map(|found| *found.1).collect();
    summaries.into_iter().for_each(|row| table.kinds[row] = Kind::Heading);
}

fn is_marked(name: &str) -> bool {
    let begins =
        |word: &&str| name.len() > word.len() && name.as_bytes()[..word.len()].eq_ignore_ascii_case(word.as_bytes());
    name.ends_with(':') || HEADINGS.iter().any(begins)
}

/// Whether every cell of a column says yes or no.
pub(super) fn is_switch(table: &Table<'_>, column: usize) -> bool {
    (0..table.grid.len()).all(|row| yes_or_no(table.grid.cell(row, column)).is_some())
}

fn is_off(cell: &str) -> bool {
    !is_nothing(cell) && yes_or_no(cell) == Some(false)
}

/// Takes the units from a second line of the header, such as "(hours)" below "Duration", if there is one.
fn read_units(table: &mut Table<'_>) -> bool {
    let unit = |cell: &str| match split_unit(&words(cell)) {
        ([], unit) if unit != Unit::None && !cell.contains(|c: char| c.is_ascii_digit()) => Some(unit),
        _ => None,
    };
    let is_unnamed = || [&table.header.columns[table.name].title, ""].contains(&table.name_of(0));
    let found =
        table.grid.len() > 0 && is_unnamed() && table.duration.and_then(|at| unit(table.grid.cell(0, at))).is_some();
    for column in table.header.columns.iter_mut().filter(|column| found && column.field.is_some_and(Field::is_time)) {
        column.unit = unit(table.grid.cell(0, column.index)).unwrap_or(column.unit);
    }
    found
}

/// Whether the row shares its name, and has no duration but that of the row above.
fn continues(table: &Table<'_>, row: usize) -> bool {
    let is_merged = |column: usize| table.sheet.layout.is_covered(table.grid.number(row), column);
    row > 0
        && is_merged(table.name)
        && table.duration.is_none_or(|column| is_merged(column) || table.grid.cell(row, column).is_empty())
}

fn repeats_header(table: &Table<'_>, row: usize) -> bool {
    let repeats =
        |column: usize| table.grid.cell(row, column).eq_ignore_ascii_case(&table.header.columns[column].title);
    let second = table.duration.or((table.header.columns.len() > 1).then_some(usize::from(table.name == 0)));
    repeats(table.name) && second.is_some_and(repeats)
}

/// GanttProject lists the resources below the tasks, with a header of their own.
fn begins_another_table(table: &Table<'_>, row: usize) -> bool {
    let fields = || table.grid.row(row).filter_map(|(_, cell)| JOB_COLUMNS.field(cell));
    table.duration.is_some()
        && table.grid.follows_gap(row)
        && table.grid.row(row).all(|(_, cell)| !cell.contains(|c: char| c.is_ascii_digit()))
        && fields().count() > 1
        && fields().any(|field| field == Field::Name)
        && fields().all(|field| field != Field::Duration)
}

/// A row with no duration is more often a job that lacks one, so it takes a clear sign to make it a heading.
fn is_heading(table: &Table<'_>, row: usize) -> bool {
    let Some(duration) = table.duration else { return false };
    let says = |column: usize| match table.header.columns.get(column).and_then(|column| column.field) {
        Some(Field::Name | Field::Id | Field::Wbs | Field::Level) | None => false,
        Some(_) => true,
    };
    let mut spans = table.sheet.layout.spans(table.grid.number(row));
    spans.any(|(first, last)| first < duration && duration <= last && first <= table.name)
        || (is_marked(table.name_of(row))
            && !table.grid.row(row).any(|(column, cell)| says(column) && !is_nothing(cell)))
}
