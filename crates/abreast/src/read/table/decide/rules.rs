//! Settles the columns of rules by their cells: whether a loose title holds, which key links use, and the units and
//! dates of times.

use super::setting::Setting;
use crate::model::duration::whole_number;
use crate::model::{DateFlaw, When};
use crate::read::cells::{is_error, is_nothing};
use crate::read::findings::Findings;
use crate::read::table::dates::{is_date, numbered, undisguised, without_midnight};
use crate::read::table::entries::EntryReader;
use crate::read::table::header::{Column, Disguise, Key};
use crate::read::table::reading::{Table, is_blank_time};
use crate::read::table::titles::{Basis, Field, JOB_COLUMNS, Unit, has_word};
use crate::sorting::Sorting;
use crate::text::quote;

/// No table has more columns of keys.
const MOST_KEYS: usize = 6;

/// A number is taken for a date by its size alone only within this many years of the start.
const NEAR_YEARS: i16 = 5;

/// The ways in which a row may name another, the likeliest first.
pub(super) fn find_keys(table: &mut Table<'_>) -> Vec<Key> {
    let header = &table.header;
    let mut ids: Vec<&Column> = header.all(Field::Id).collect();
    ids.order_by_key(|column| (column.basis, column.rank));
    let first = header.columns.first().filter(|column| column.is_unknown());
    let has_id = !ids.is_empty() || first.is_some_and(|column| column.title == "#");
    let columns = ids.into_iter().chain(first).chain(header.all(Field::Sequence)).chain(header.all(Field::Wbs));
    let (stated, guessed): (Vec<&Column>, _) =
        columns.take(MOST_KEYS).partition(|it| it.is_stated() && it.is(Field::Id));
    let key = |column: &&Column| Key::Column(column.index);
    let mut keys: Vec<Key> = stated.iter().map(key).chain([Key::Name]).chain(guessed.iter().map(key)).collect();
    // Beside IDs or numbers for names, a number that is none of them is a mistake.
    let has_links = header.columns.iter().any(|it| it.is_unknown() || it.field.is_some_and(Field::is_link));
    if has_links && !has_id && !table.jobs().any(|row| table.name_of(row).parse::<u32>().is_ok()) {
        keys.push(Key::Position);
    }
    let indexed = [table.name].into_iter().chain(stated.iter().chain(&guessed).map(|column| column.index));
    table.keys = indexed.map(|column| (column, Default::default())).collect();
    keys
}

/// Leaves out each column with a loose title whose cells cannot be read, with a note, and gives the links their keys.
pub(super) fn settle(findings: &mut Findings, table: &mut Table<'_>, keys: &[Key], setting: Setting<'_>) {
    for index in 0..table.header.columns.len() {
        let (header, column) = (&table.header, &table.header.columns[index]);
        let Some(field) = column.field.filter(|field| !field.is_label()) else { continue };
        let entries = field.is_link().then(|| EntryReader::tried(table, keys, column));
        let partner = match field {
            Field::Lag | Field::LinkKind => Some(Field::After),
            Field::Constraint => Some(Field::ConstraintDate),
            Field::ConstraintDate => Some(Field::Constraint),
            _ => None,
        };
        let is_alone = partner.is_some_and(|partner| !header.has(partner));
        if is_alone && column.is_stated() {
            let partner = partner.map_or("", Field::name);
            findings
                .mistake(table.header_place(), format!("{} needs a column \"{partner}\" beside it.", column.quoted()));
        }
        let is_firm = column.basis <= Basis::Firm
            || (field.is_list() && JOB_COLUMNS.near_miss(&column.title).is_some_and(|it| it.is_whole));
        let flaw = if is_firm || is_alone { None } else { unreadable(table, column, entries, setting) };
        if let Some((row, why)) = flaw {
            let (cell, flag) = (quote(table.grid.cell(row, index)), header.flag(column, field.name()));
            let way_out =
                if why == DateFlaw::NoStart.explained() { String::new() } else { format!(" If it is a rule: {flag}") };
            findings
                .note(table.place(row), format!("ignored the column {}, since {cell} {why}{way_out}", column.quoted()));
            table.header.columns[index].leave_out(format!("{cell} {}", why.split('.').next().unwrap_or(why)));
        } else if is_alone {
            table.header.columns[index].leave_out("the column that it belongs with is missing");
        } else if let Some(key) = entries.map(|entries| entries.key) {
            take_key(findings, table, index, key);
        } else if column.basis == Basis::Weak && field.is_moment() {
            let (title, flag) = (column.quoted(), header.flag(column, "ignore"));
            findings
                .note(table.header_place(), format!("read {title} as \"{}\". If it is no rule: {flag}", field.name()));
        }
    }
    if !table.header.has(Field::ConstraintDate) {
        let types = table.header.columns.iter_mut().filter(|column| column.is(Field::Constraint));
        types.for_each(|column| column.leave_out("its dates are not read"));
    }
    find_dates(findings, table, setting);
    lend_units(findings, table);
}

/// Says how a column of links is read, unless the titles say so.
fn take_key(findings: &mut Findings, table: &mut Table<'_>, index: usize, key: Key) {
    let (place, columns) = (table.header_place(), &mut table.header.columns);
    let title = columns[index].quoted();
    let (how, is_plain) = match key {
        Key::Name => return,
        Key::Position => ("the numbers of rows, where 1 is the row below this header".to_owned(), false),
        Key::Column(key) => {
            let is_plain = columns[key].field.is_some() || columns[key].title == "#";
            if columns[key].reason.is_empty() {
                let field = columns[key].field.unwrap_or(Field::Id);
                columns[key].take_as(field, format!("{title} names the rows by it"));
            }
            (format!("entries of the column {}", columns[key].quoted()), is_plain)
        }
    };
    if !is_plain {
        findings.note(place, format!("read the cells under {title} as {how}."));
    }
    (columns[index].key, columns[index].reason) = (key, format!("its cells are {how}").into());
}

/// A row whose cell does not bear out the title of its column, and the rest of a sentence on why. A spreadsheet's error
/// says nothing of the title, and is refused when the column is read.
fn unreadable(
    table: &Table<'_>,
    column: &Column,
    entries: Option<EntryReader<'_>>,
    setting: Setting<'_>,
) -> Option<(usize, &'static str)> {
    let mut cells = table.cells(column).filter(|cell| !is_nothing(cell.1) && cell.1 != "NA" && !is_error(cell.1));
    match (column.field?, entries) {
        (field, _) if field.is_moment() && setting.calendar.is_none() => {
            cells.find_map(|(row, text)| Some((row, flaw_of_time(table, column, text)?)))
        }
        (Field::ConstraintDate, _) if setting.calendar.is_none() => {
            cells.next().map(|cell| (cell.0, DateFlaw::NoStart.explained()))
        }
        (Field::Slots, _) => {
            let is_count = |text: &str| whole_number(text).is_some_and(|count| count > 0);
            cells.find(|cell| !is_count(cell.1)).map(|cell| (cell.0, "is not a whole number from 1."))
        }
        (_, Some(entries)) => {
            // A few unknown names among known ones are mistakes, to be reported as such.
            let is_unknown = |text| entries.split(text).iter().any(|entry| entry.found.is_none());
            cells.find(|cell| 2 * entries.found < entries.all && is_unknown(cell.1)).map(|it| (it.0, "is not a job."))
        }
        (field @ (Field::Lag | Field::LinkKind), _) => {
            let why = if field == Field::Lag { "is not a time." } else { "is not FS, SS, FF or SF." };
            cells.find(|cell| !EntryReader::by(table, Key::Name).check_default(field, cell.1)).map(|cell| (cell.0, why))
        }
        _ => None,
    }
}

/// Why a cell is no time in a table that has no calendar.
fn flaw_of_time(table: &Table<'_>, column: &Column, text: &str) -> Option<&'static str> {
    match table.times.read(text, column.unit) {
        _ if is_blank_time(text) => None,
        Ok(_) if has_word(&column.title, "date") && numbered(text).is_some() => Some(DateFlaw::NoStart.explained()),
        Ok(_) => None,
        Err(_) if When::parse(text, None) != Err(DateFlaw::NotADate) => Some(DateFlaw::NoStart.explained()),
        Err(flaw) => Some(flaw.explained()),
    }
}

fn is_timed(column: &Column) -> bool {
    column.field.is_some_and(|field| field.is_length() || field.is_moment())
}

/// A column with no unit of its own, beside one in hours, is in hours.
fn lend_units(findings: &mut Findings, table: &mut Table<'_>) {
    let lenders = table.header.columns.iter().filter(|it| is_timed(it) && matches!(it.unit, Unit::Seconds(_)));
    let Some(lender) = lenders.min_by_key(|column| !column.is(Field::Duration)).cloned() else { return };
    for index in 0..table.header.columns.len() {
        let column = &table.header.columns[index];
        let is_bare =
            |text: &str| table.times.read(text, Unit::None).is_ok_and(|it| !it.has_unit && it.time != 0.into());
        let is_open = is_timed(column) && column.unit == Unit::None && column.disguise == Disguise::None;
        if is_open && !table.has_units(column) {
            if table.cells(column).any(|cell| is_bare(cell.1)) {
                let flag = table.header.flag(column, &format!("{}:min", column.field.map_or("", Field::name)));
                let taken = format!("{} has no unit, so it takes that of {}.", column.quoted(), lender.quoted());
                findings.note(table.header_place(), format!("{taken} For another, give it as in {flag}"));
            }
            table.header.columns[index].unit = lender.unit;
        }
    }
}

/// Finds the columns whose dates are at midnight, or have become numbers.
fn find_dates(findings: &mut Findings, table: &mut Table<'_>, setting: Setting<'_>) {
    let Some(calendar) = setting.calendar else { return };
    for index in 0..table.header.columns.len() {
        let column = &table.header.columns[index];
        let Some(field) = column.field.filter(|field| field.is_moment() && column.disguise == Disguise::None) else {
            continue;
        };
        let cells = || table.cells(column).map(|cell| cell.1).filter(|text| !is_blank_time(text));
        let numbers = || cells().filter(|text| !is_date(text));
        let is_near = |text| numbered(text).is_some_and(|at| (at.year() - calendar.start().year()).abs() <= NEAR_YEARS);
        // As so many seconds they are possible too, but only beside durations that are bare numbers.
        let are_dates = column.unit == Unit::None
            && numbers().all(|text| numbered(text).is_some())
            && (has_word(&column.title, "date") || numbers().all(is_near));
        let (place, title) = (table.header_place(), column.quoted());
        let flag = |unit: &str| table.header.flag(column, &format!("{}:{unit}", field.name()));
        let disguise = match numbers().next().filter(|_| are_dates) {
            Some(example) if has_word(&column.title, "date") || table.is_in_seconds() => {
                let day = undisguised(Disguise::Numbers, example).unwrap_or_default();
                let read = format!("read the numbers under {title} as dates: {} is {day}.", quote(example));
                findings.note(place, format!("{read} If they are times, give their unit, as in {}", flag("s")));
                Disguise::Numbers
            }
            Some(example) => {
                let question = format!("is {} under {title} a spreadsheet's number for a date?", quote(example));
                findings.note(place, format!("{question} It was read as seconds. For a date: {}", flag("date")));
                continue;
            }
            None if field == Field::Deadline
                && cells().next().is_some()
                && cells().all(|it| without_midnight(it).is_some()) =>
            {
                findings
                    .note(place, format!("all times under {title} are midnight, so each means the end of its day."));
                Disguise::Midnights
            }
            None => continue,
        };
        table.header.columns[index].disguise = disguise;
    }
}
