//! The rows below a header that are no jobs: comments, headings, repeated titles, a second table, inactive tasks.

use super::cells::{is_nothing, yes_or_no};
use super::jobs::Table;
use super::titles::{Field, JOB_COLUMNS, Unit, is_among, words};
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

/// What marks a summary row under "Type".
const SUMMARY_TYPES: &str = "summary phase group heading header section";

/// Gives each row its kind, but for the summary rows of an outline.
pub(super) fn sort(draft: &mut Draft, table: &mut Table<'_>) {
    if table.header.preceded_by > 0 {
        let rows = count(table.header.preceded_by, "row");
        draft.findings.note(table.header_place(), format!("ignored {rows} above this header."));
    }
    let mut kinds = vec![Kind::Job; table.grid.len()];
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
        } else if is_footer(table, row) {
            kinds[row..].fill(Kind::Skipped);
            comments.extend(row..kinds.len());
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

/// Whether the rows from here on are a few sentences that stand apart below the table.
fn is_footer(table: &Table<'_>, row: usize) -> bool {
    const MOST_LINES: usize = 10;
    let is_sentence = |row: usize| match table.grid.row(row).collect::<Vec<_>>()[..] {
        [(0, text)] => text.split_whitespace().count() > 3 || text.contains(':'),
        _ => false,
    };
    table.duration.is_some()
        && table.grid.follows_gap(row)
        && table.grid.len() - row <= MOST_LINES
        && (row..table.grid.len()).all(is_sentence)
}

/// Marks the rows that have a duration and yet head those below them.
fn find_summaries(table: &mut Table<'_>) {
    let Some(duration) = table.duration else { return };
    let titled = |titles| {
        table.header.columns.iter().find(|it| it.index != table.name && is_among(&words(&it.title).concat(), titles))
    };
    let flag = titled("summary").map(|column| column.index).filter(|&column| is_switch(table, column));
    let kind = titled("type tasktype rowtype").map(|column| column.index);
    let is_flagged = |row: usize| {
        flag.is_some_and(|column| yes_or_no(table.grid.cell(row, column)) == Some(true))
            || table.sheet.layout.summed(table.grid.number(row), duration).is_some_and(|it| it > table.grid.number(row))
    };
    let is_typed = |row: usize| kind.is_some_and(|column| is_among(table.grid.cell(row, column), SUMMARY_TYPES));
    let jobs = || (0..table.grid.len()).filter(|&row| table.kinds[row] == Kind::Job);
    let mut marked: Vec<usize> =
        jobs().filter(|&row| is_flagged(row) || is_typed(row) || is_marked(table, row)).collect();
    // One name in capitals may be chance.
    if let [only] = marked[..]
        && is_in_capitals(table, only)
        && !is_flagged(only)
        && !is_typed(only)
        && !has_marked_name(table.name_of(only))
        && !table.kinds.contains(&Kind::Heading)
    {
        marked.clear();
    }
    let is_summary = |&(at, &row): &(usize, &usize)| {
        let below = (row + 1..marked.get(at + 1).copied().unwrap_or(table.grid.len()))
            .take_while(|&row| table.kinds[row] == Kind::Job && !totals::is_label(table.name_of(row)));
        let lengths: Vec<f64> = below.filter_map(|row| table.length(row)).collect();
        let adds_up = |length: f64| (length - lengths.iter().sum::<f64>()).abs() < 1e-9 * length;
        let spans = |length: f64| !lengths.is_empty() && lengths.iter().all(|&child| child <= length);
        let is_sure = is_typed(row) || table.name_of(row).is_empty();
        is_flagged(row)
            || table.length(row).is_some_and(|it| if is_sure { spans(it) } else { lengths.len() > 1 && adds_up(it) })
    };
    let summaries: Vec<usize> = marked.iter().enumerate().filter(is_summary).map(|found| *found.1).collect();
    summaries.into_iter().for_each(|row| table.kinds[row] = Kind::Heading);
}

/// Whether a row has the looks of a heading: by its name, or by text to the left of a blank name.
fn is_marked(table: &Table<'_>, row: usize) -> bool {
    let stands_left = |(column, cell): (usize, &str)| {
        table.header.columns.get(column).is_some_and(|it| column < table.name && it.field.is_none())
            && cell.contains(char::is_alphabetic)
            && !totals::may_be_label(cell)
    };
    match table.name_of(row) {
        "" => table.grid.row(row).next().is_some_and(stands_left) && !has_rules(table, row),
        name => has_marked_name(name) || is_in_capitals(table, row),
    }
}

fn has_marked_name(name: &str) -> bool {
    let begins =
        |word: &&str| name.len() > word.len() && name.as_bytes()[..word.len()].eq_ignore_ascii_case(word.as_bytes());
    name.ends_with(':') || HEADINGS.iter().any(begins)
}

/// Whether a row has a long name in capitals and no rules, above one that is not in capitals.
fn is_in_capitals(table: &Table<'_>, row: usize) -> bool {
    let has_lower_case = |row: usize| row < table.grid.len() && table.name_of(row).contains(char::is_lowercase);
    !has_lower_case(row)
        && table.name_of(row).chars().filter(|c| c.is_uppercase()).count() > 4
        && has_lower_case(row + 1)
        && !has_rules(table, row)
}

pub(super) fn has_rules(table: &Table<'_>, row: usize) -> bool {
    let is_rule = |column: usize| {
        let field = table.header.columns.get(column).and_then(|column| column.field);
        !matches!(field, Some(Field::Name | Field::Id | Field::Wbs | Field::Level | Field::Duration) | None)
    };
    table.grid.row(row).any(|(column, cell)| is_rule(column) && !is_nothing(cell))
}

/// Whether every cell of a column says yes or no.
pub(super) fn is_switch(table: &Table<'_>, column: usize) -> bool {
    (0..table.grid.len()).all(|row| yes_or_no(table.grid.cell(row, column)).is_some())
}

fn is_off(cell: &str) -> bool {
    !is_nothing(cell) && yes_or_no(cell) == Some(false)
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
    let mut spans = table.sheet.layout.spans(table.grid.number(row));
    spans.any(|(first, last)| first < duration && duration <= last && first <= table.name)
        || (is_marked(table, row) && is_nothing(table.grid.cell(row, duration)) && !has_rules(table, row))
}
