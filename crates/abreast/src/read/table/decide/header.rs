//! Finds the header of a table of jobs.

use std::cmp::Reverse;

use csv::StringRecord;

use crate::read::cells::{is_nothing, trim};
use crate::read::table::header::{Column, Header, Top};
use crate::read::table::names::{self, has_digit};
use crate::read::table::sheet::Sheet;
use crate::read::table::stated::Stated;
use crate::read::table::titles::{Basis, Field, JOB_COLUMNS, titled_unit, unit_of};
use crate::sorting::Sorting;

/// The header with its stated meanings, and with a column of names if one is found.
pub(in crate::read::table) fn find(
    sheet: &Sheet<'_>,
    top: &Top,
    stated: &[Stated],
    needs_durations: bool,
) -> Option<Header> {
    let header = match stated {
        [] => return guess(sheet, top, needs_durations),
        stated if stated.iter().all(|it| it.position().is_some()) => by_positions(sheet, top, stated)?,
        stated => Header::candidates(sheet, top, JOB_COLUMNS).find_map(|header| {
            let (header, lacking) = with_stated(header, sheet, top, stated);
            lacking.is_none().then_some(header)
        })?,
    };
    names::with_names(header.clone(), top).or(Some(header))
}

/// The row that comes nearest to being the header.
pub(super) fn likeliest(sheet: &Sheet<'_>, top: &Top, stated: &[Stated]) -> Header {
    let worth = |header: &Header| {
        let titles = header.columns.iter().filter(|it| it.title.starts_with(|c: char| !c.is_numeric())).count();
        let found = stated.iter().filter(|stated| header.clone().state(stated)).count();
        let is_wide = 2 * titles > top.iter().map(|row| filled(&row.1)).max().unwrap_or(0);
        (found, is_wide || header.known() > 1, Reverse(header.row))
    };
    Header::candidates(sheet, top, JOB_COLUMNS).max_by_key(worth).unwrap_or_default()
}

/// The header with the stated meanings, and the first stated title that it lacks.
pub(super) fn with_stated<'s>(
    mut header: Header,
    sheet: &Sheet<'_>,
    top: &Top,
    stated: &'s [Stated],
) -> (Header, Option<&'s Stated>) {
    let widest = top.iter().map(|row| row.1.len()).max().unwrap_or(0);
    header.widen(stated.iter().filter_map(Stated::position).map(|at| at + 1).max().unwrap_or(0).min(widest));
    let in_first_line: Vec<bool> = stated.iter().map(|stated| header.state(stated)).collect();
    let mut header = with_second_line(header, sheet, top);
    // A title is stated as either line has it, or as the two read together.
    let lacking = stated.iter().zip(in_first_line).filter(|(stated, is_found)| !header.state(stated) && !is_found);
    let lacking = lacking.map(|entry| entry.0).collect::<Vec<_>>().first().copied();
    (header, lacking)
}

/// Columns that go by their numbers say nothing of the header, and there may be none.
fn by_positions(sheet: &Sheet<'_>, top: &Top, stated: &[Stated]) -> Option<Header> {
    let timed = stated.iter().find(|it| it.field.is_some_and(Field::is_length)).and_then(Stated::position);
    let has_time = |cells: &StringRecord| {
        timed.and_then(|at| cells.get(at)).is_some_and(|cell| trim(cell).starts_with(|c: char| c.is_numeric()))
    };
    let at = match top.iter().position(|row| has_time(&row.1)) {
        Some(first) => top[..first].iter().rposition(|row| 2 * filled(&row.1) > filled(&top[first].1)),
        None => guess(sheet, top, false).map(|header| header.preceded_by),
    };
    let header = at.map(|at| Header::new(sheet, top, at, JOB_COLUMNS)).unwrap_or_else(|| untitled(top));
    Some(with_stated(header, sheet, top, stated)).filter(|found| found.1.is_none()).map(|found| found.0)
}

/// The header of a table that has none.
pub(super) fn untitled(top: &Top) -> Header {
    let mut header = Header::default();
    header.widen(top.iter().map(|row| row.1.len()).max().unwrap_or(0));
    header
}

fn filled(cells: &StringRecord) -> usize {
    cells.iter().filter(|cell| !trim(cell).is_empty()).count()
}

fn guess(sheet: &Sheet<'_>, top: &Top, needs_durations: bool) -> Option<Header> {
    let is_plain =
        |header: &Header| header.has(Field::Name) && header.all(Field::Duration).any(|it| it.basis < Basis::Weak);
    let mut fit = Vec::new();
    for header in Header::candidates(sheet, top, JOB_COLUMNS) {
        let at = header.preceded_by;
        if is_plain(&header) && !is_job(&header, top) {
            // "Name: Garage, Duration: 3 weeks" may stand above the real header, with no job between the two.
            let has_time =
                |row: usize| header.all(Field::Duration).any(|it| top[row].1.get(it.index).is_some_and(has_digit));
            let mut between = (at + 1..top.len()).take_while(|&row| !has_time(row));
            if !between.any(|row| is_plain(&Header::new(sheet, top, row, JOB_COLUMNS))) {
                return Some(with_second_line(header, sheet, top));
            }
        }
        let has_span = [Field::Start, Field::End].iter().all(|&field| header.suited(field).next().is_some());
        let is_list = header.known() > 0 || header.columns.iter().any(|it| names::hint(&it.title).is_some());
        let has_lengths = header.has(Field::Duration) || has_span;
        // A row that is no wider than the one just above it is one of the same table.
        let follows_its_like =
            at > 0 && top[at - 1].0 + 1 == header.row && filled(&top[at - 1].1) >= filled(&top[at].1);
        if (has_lengths || (!needs_durations && is_list)) && !follows_its_like && !is_job(&header, top) {
            fit.push(header);
        }
    }
    fit.order_by_key(|header| Reverse((header.has(Field::Name), header.known(), filled(&top[header.preceded_by].1))));
    fit.into_iter().find_map(|header| names::with_names(with_second_line(header, sheet, top), top))
}

/// Whether a row has a number where the row above has a title, and the row below has another number.
fn is_job(header: &Header, top: &Top) -> bool {
    let at = header.preceded_by;
    let cell = |row: usize, column: usize| top.get(row).and_then(|row| row.1.get(column)).map_or("", trim);
    let is_number = |row: usize, column: usize| cell(row, column).starts_with(|c: char| c.is_ascii_digit());
    let is_among_numbers = |column: usize| {
        is_number(at, column) && !cell(at - 1, column).is_empty() && (at + 1 == top.len() || is_number(at + 1, column))
    };
    at > 0 && filled(&top[at - 1].1) >= filled(&top[at].1) && (0..header.columns.len()).any(is_among_numbers)
}

/// Takes in the row below, if it goes on with the titles: "(hours)" below "Duration", or "After" below "Rules".
fn with_second_line(mut header: Header, sheet: &Sheet<'_>, top: &Top) -> Header {
    let Some((_, cells)) = top.iter().find(|below| below.0 == header.row + 1) else { return header };
    let is_merged = |column: &Column| sheet.layout.is_covered(header.row + 1, column.index);
    let is_unnamed = |column: &Column| is_merged(column) || cells.get(column.index).map_or("", trim).is_empty();
    let names = || header.columns.iter().filter(|it| it.is(Field::Name) || (it.index == 0 && !header.has(Field::Name)));
    if header.row == 0 || !names().all(is_unnamed) || cells.as_slice().contains(|c: char| c.is_ascii_digit()) {
        return header;
    }
    let is_known = |column: &Column| column.field.is_some() || JOB_COLUMNS.suits_a_layout(&column.title);
    let retitled = |(index, lower): (usize, &str)| {
        let span = sheet.layout.spans(header.row).find(|span| (span.0..=span.1).contains(&index));
        let upper = header.columns.get(span.map_or(index, |span| span.0));
        let title = upper.map_or("", |column| &column.title);
        let unit = unit_of(lower).filter(|_| !title.is_empty());
        if is_nothing(lower) || lower == title || unit == Some(titled_unit(title).0) {
            return None;
        }
        let is_bare_unit = unit.is_some() && !lower.starts_with(['(', '[']);
        let both = if is_bare_unit { format!("{title} ({lower})") } else { format!("{title} {lower}") };
        let both = Column::new(index, &both, JOB_COLUMNS);
        Some(match upper {
            Some(upper) if upper.is_stated() => {
                let stated = Stated { title: String::new(), field: upper.field, unit: upper.unit, holds_dates: false };
                let mut column = both;
                column.state(&stated);
                Column { disguise: upper.disguise, ..column }
            }
            _ if is_known(&both) || JOB_COLUMNS.field(title).is_some() => both,
            _ => Column::new(index, lower, JOB_COLUMNS),
        })
    };
    let columns: Vec<Column> = cells.iter().map(trim).enumerate().filter_map(retitled).collect();
    let is_lost =
        |new: &Column| new.field.is_none() && header.columns.get(new.index).is_some_and(|it| it.field.is_some());
    let adds_nothing = columns.is_empty() && filled(cells) > 0;
    if (adds_nothing || columns.iter().any(is_known)) && !columns.iter().any(is_lost) {
        header.row += 1;
        for column in columns {
            let index = column.index;
            header.widen(index + 1);
            header.columns[index] = column;
        }
    }
    header
}
