//! The rows below a header that are no jobs: comments, headings, repeated titles, a second table, inactive tasks.
//!
//! A job may be called anything. So a row that has a duration stays a job unless other cells say otherwise, and so
//! does every row where durations come from elsewhere.

use super::setting::Setting;
use crate::read::cells::{is_nothing, yes_or_no};
use crate::read::findings::Findings;
use crate::read::table::header::Column;
use crate::read::table::reading::{RowKind, Table};
use crate::read::table::titles::{Field, JOB_COLUMNS};
use crate::read::table::totals;
use crate::text::{count, is_among, some_of};

/// How the name of a heading may begin.
const HEADINGS: [&str; 6] = ["phase ", "stage ", "section ", "sprint ", "workstream ", "chapter "];

/// What marks a summary row under "Type".
const SUMMARY_TYPES: &str = "summary phase group heading header section";

/// Gives each row its kind, but for totals and the summary rows of an outline.
pub(super) fn sort(findings: &mut Findings, table: &mut Table<'_>, setting: Setting<'_>) {
    if table.header.preceded_by > 0 {
        let rows = count(table.header.preceded_by, "row");
        findings.note(table.header_place(), format!("ignored {rows} above this header."));
    }
    let switch = table.header.best(Field::Active).filter(|it| it.is_stated() || is_switch(table, it)).cloned();
    for column in table.header.columns.iter_mut().filter(|it| it.is(Field::Active)) {
        if switch.as_ref().is_none_or(|switch| switch.index != column.index) {
            column.leave_out("");
        }
    }
    let (mut comments, mut repeats, mut inactive) = (Vec::new(), Vec::new(), Vec::new());
    let (timed, rows) = (table.timed().map(|column| column.index), table.grid.len());
    for row in 0..rows {
        let starts_with_digit = |column: usize| table.grid.cell(row, column).starts_with(|c: char| c.is_ascii_digit());
        if continues(table, row) && matches!(table.kinds[row - 1], RowKind::Job | RowKind::More) {
            table.set_kind(row, RowKind::More, "its name is merged with that of the job above");
        } else if switch.as_ref().is_some_and(|column| is_off(table.grid.cell(row, column.index))) {
            table.set_kind(row, RowKind::Inactive, "it is not active");
            inactive.push(row);
        } else if timed.is_some_and(starts_with_digit) || table.length(row).is_some() {
        } else if is_comment(table, row, setting) {
            table.set_kind(row, RowKind::Skipped, "a comment, with no duration");
            comments.push(row);
        } else if repeats_header(table, row) {
            table.set_kind(row, RowKind::Skipped, "it repeats the header");
            repeats.push(row);
        } else if begins_another_table(table, row) {
            (row..rows).for_each(|row| table.set_kind(row, RowKind::Skipped, "it is in a second table"));
            findings.note(table.place(row), "another table begins here. Ignored it, and all rows below.");
            break;
        } else if setting.needs_durations && is_footer(table, row) {
            (row..rows).for_each(|row| table.set_kind(row, RowKind::Skipped, "a sentence below the table"));
            comments.extend(row..rows);
            break;
        } else if is_merged_across(table, row) {
            table.set_kind(row, RowKind::Heading, "a heading, merged across the table");
        } else if is_heading(table, row, setting) {
            table.set_kind(row, RowKind::Heading, "a heading, with no duration and no rules");
        }
    }
    table.note_rows(findings, &comments, "skipped as comments");
    table.note_rows(findings, &repeats, "skipped as repeats of the header");
    if let Some(switch) = switch {
        let what =
            format!("left out as not active, with their links ({} keeps them)", table.header.flag(&switch, "ignore"));
        table.note_rows(findings, &inactive, &what);
    }
    find_flagged(table);
    find_summed_headings(table);

    let hidden = table.sheet.layout.hidden.iter().filter_map(|&number| table.grid.numbered(number));
    let hidden: Vec<usize> = hidden.filter(|&row| table.kinds[row] == RowKind::Job).collect();
    if !hidden.is_empty() {
        let numbers = some_of(hidden.iter().map(|&row| table.grid.number(row).to_string()));
        findings.note(table.sheet.place, format!("hidden rows are read like the others: {numbers}."));
    }
}

/// A line that begins with "# ", or a line of dashes as in Markdown.
fn is_comment(table: &Table<'_>, row: usize, setting: Setting<'_>) -> bool {
    let is_dashes = |cell: &str| cell.len() > 2 && cell.chars().all(|c| "-=:`".contains(c));
    let is_short = table.sheet.is_text() && table.grid.width(row) < table.header.columns.len();
    match table.grid.cell(row, 0).starts_with("# ") {
        true => setting.needs_durations || is_short,
        false => {
            table.grid.row(row).all(|cell| is_dashes(cell.1))
                && (setting.needs_durations || is_short || table.grid.row(row).count() > 1)
        }
    }
}

/// Whether the rows from here on are a few sentences that stand apart below the table.
fn is_footer(table: &Table<'_>, row: usize) -> bool {
    const MOST_LINES: usize = 10;
    let is_sentence = |row: usize| match table.grid.row(row).collect::<Vec<_>>()[..] {
        [(0, text)] => text.split_whitespace().count() > 3 || text.contains(':'),
        _ => false,
    };
    table.grid.follows_gap(row) && table.grid.len() - row <= MOST_LINES && (row..table.grid.len()).all(is_sentence)
}

/// Marks the rows that a column or a formula calls summaries.
fn find_flagged(table: &mut Table<'_>) {
    let Some(timed) = table.timed().map(|column| column.index) else { return };
    let is_type = |cell: &str| is_among(cell, SUMMARY_TYPES);
    let columns: Vec<Column> = table.header.suited(Field::Summary).take(2).cloned().collect();
    for column in columns {
        let is_sure = column.is_stated() || (column.title.eq_ignore_ascii_case("summary") && is_switch(table, &column));
        let cell = |row: usize| table.grid.cell(row, column.index);
        let is_marked = |row: usize| is_type(cell(row)) || (is_sure && yes_or_no(cell(row)) == Some(true));
        let marked: Vec<usize> = table.jobs().filter(|&row| is_marked(row)).collect();
        let is_summary = |&(at, &row): &(usize, &usize)| is_sure || spans(table, row, marked.get(at + 1).copied());
        let summaries: Vec<usize> = marked.iter().enumerate().filter(is_summary).map(|found| *found.1).collect();
        if !summaries.is_empty() && !column.is_stated() {
            table.header.columns[column.index].take_as(Field::Summary, "it marks the summary rows");
        }
        summaries.into_iter().for_each(|row| table.set_kind(row, RowKind::Heading, "a column marks it as a summary"));
    }
    for &((number, column), first) in &table.sheet.layout.sums {
        let row = table.grid.numbered(number).filter(|&row| table.kinds[row] == RowKind::Job);
        if let Some(row) = row.filter(|_| column == timed && first > number) {
            table.set_kind(row, RowKind::Heading, "a formula sums the rows below it");
        }
    }
}

/// The lengths of the jobs from below `row` to the `next` such row.
fn lengths_below(table: &Table<'_>, row: usize, next: Option<usize>) -> Vec<f64> {
    let below = (row + 1..next.unwrap_or(table.grid.len())).take_while(|&row| table.kinds[row] == RowKind::Job);
    below.take_while(|&row| !totals::is_label(table.name_of(row))).filter_map(|row| table.length(row)).collect()
}

/// Whether a row has jobs below it, and none is longer.
fn spans(table: &Table<'_>, row: usize, next: Option<usize>) -> bool {
    let lengths = lengths_below(table, row, next);
    !lengths.is_empty() && table.length(row).is_none_or(|length| lengths.iter().all(|&child| child <= length))
}

/// Marks the headings that have a duration. One such row may be a job by chance, so it takes a table that is divided
/// into several parts from its first row on, each as long as its heading says.
fn find_summed_headings(table: &mut Table<'_>) {
    let is_unnamed = |row: usize| table.name_of(row).is_empty();
    let marked: Vec<usize> = table.jobs().filter(|&row| is_marked(table, row) && !table.has_rules(row)).collect();
    let fits = |&(at, &row): &(usize, &usize)| {
        let next = marked.get(at + 1).copied();
        let adds_up =
            |length: f64| (length - lengths_below(table, row, next).iter().sum::<f64>()).abs() < 1e-9 * length;
        table.length(row).is_some_and(|length| if is_unnamed(row) { spans(table, row, next) } else { adds_up(length) })
    };
    let mut fitting: Vec<usize> = marked.iter().enumerate().filter(fits).map(|found| *found.1).collect();
    let is_heading = |row: usize| table.kinds[row] == RowKind::Heading || fitting.binary_search(&row).is_ok();
    let is_divided = fitting.len() == marked.len()
        && (0..table.grid.len()).find(|&row| table.kinds[row] != RowKind::Skipped).is_some_and(is_heading)
        && (0..table.grid.len()).filter(|&row| is_heading(row)).nth(1).is_some()
        && (table.kinds.contains(&RowKind::Heading) || table.jobs().count() > 2 * fitting.len());
    fitting.retain(|&row| is_divided || is_unnamed(row));
    fitting
        .into_iter()
        .for_each(|row| table.set_kind(row, RowKind::Heading, "a heading, as long as the rows below it"));
}

/// Whether a row has the looks of a heading: by its name, or by text to the left of a blank name.
fn is_marked(table: &Table<'_>, row: usize) -> bool {
    let stands_left = |(column, cell): (usize, &str)| {
        table.header.columns.get(column).is_some_and(|it| column < table.name && it.field.is_none_or(Field::is_label))
            && cell.contains(char::is_alphabetic)
            && !totals::may_be_label(cell)
    };
    let begins = |name: &str, word: &str| name.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word));
    let has_lower_case = |row: usize| row < table.grid.len() && table.name_of(row).contains(char::is_lowercase);
    match table.name_of(row) {
        "" => table.grid.row(row).next().is_some_and(stands_left),
        name if name.ends_with(':') || HEADINGS.iter().any(|word| begins(name, word)) => true,
        name => {
            !has_lower_case(row) && name.chars().filter(|c| c.is_uppercase()).count() > 4 && has_lower_case(row + 1)
        }
    }
}

/// Whether every cell of a column says yes or no.
fn is_switch(table: &Table<'_>, column: &Column) -> bool {
    (0..table.grid.len()).all(|row| yes_or_no(table.grid.cell(row, column.index)).is_some())
}

fn is_off(cell: &str) -> bool {
    !is_nothing(cell) && yes_or_no(cell) == Some(false)
}

/// Whether the row shares its name, and has no duration but that of the row above.
fn continues(table: &Table<'_>, row: usize) -> bool {
    let is_merged = |column: usize| table.sheet.layout.is_covered(table.grid.number(row), column);
    row > 0
        && is_merged(table.name)
        && table.timed().is_none_or(|it| is_merged(it.index) || table.grid.cell(row, it.index).is_empty())
}

/// Columns in another order would be misread, so every title must be in its place.
fn repeats_header(table: &Table<'_>, row: usize) -> bool {
    let is_title = |(column, cell): (usize, &str)| {
        table.header.columns.get(column).is_some_and(|column| cell.eq_ignore_ascii_case(&column.title))
    };
    table.grid.row(row).all(is_title) && table.grid.row(row).count() > 1
}

/// GanttProject lists the resources below the tasks, with a header of their own.
fn begins_another_table(table: &Table<'_>, row: usize) -> bool {
    let fields = || table.grid.row(row).filter_map(|(_, cell)| JOB_COLUMNS.field(cell));
    table.timed().is_some_and(|timed| {
        !is_nothing(table.grid.cell(row, timed.index)) || table.grid.width(row) != table.header.columns.len()
    }) && table.grid.follows_gap(row)
        && table.grid.row(row).all(|(_, cell)| !cell.contains(|c: char| c.is_ascii_digit()))
        && fields().count() > 1
        && fields().any(|field| field == Field::Name)
        && fields().all(|field| field != Field::Duration)
}

fn is_merged_across(table: &Table<'_>, row: usize) -> bool {
    let mut spans = table.sheet.layout.spans(table.grid.number(row));
    table
        .timed()
        .is_some_and(|it| spans.any(|(first, last)| first < it.index && it.index <= last && first <= table.name))
}

/// A row with no duration is more often a job that lacks one, so it takes a clear sign to make it a heading.
fn is_heading(table: &Table<'_>, row: usize, setting: Setting<'_>) -> bool {
    table.timed().is_some_and(|timed| is_nothing(table.grid.cell(row, timed.index)))
        && (setting.needs_durations || table.name_of(row).is_empty())
        && row + 1 < table.grid.len()
        && is_marked(table, row)
        && !table.has_rules(row)
}
