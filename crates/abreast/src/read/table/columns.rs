//! Which columns of a table are read, and what is said about the others.

use super::cells::{UNSAVED, is_error, is_nothing};
use super::grid::Grid;
use super::header::{Column, Header};
use super::jobs::Table;
use super::keys::{Found, Key, Keys};
use super::links::Lists;
use super::rows::{self, Kind};
use super::sheet::Sheet;
use super::titles::{Field, JOB_COLUMNS, UNIT_RANK, Unit, has_word, is_set_aside, without_remark, words};
use super::{needs, times};
use crate::Time;
use crate::model::{DateFlaw, Extra, Names};
use crate::read::draft::Draft;
use crate::read::duration;
use crate::text::{all_of, did_you_mean, quote};

/// How many cells of an unknown column are looked at.
const SAMPLE: usize = 200;

/// The most cells of ignored columns that are kept for the saved workbook.
const EXTRA_CELLS: usize = 20_000_000;

/// Titles of columns whose cells may equal names or IDs by chance.
const LABELS: &str = "note notes comment comments description remarks summary priority class category type kind grade \
                      shift team zone area room phase stage status owner assignee qty quantity count cost price weight \
                      week day points size rank risk crew staff people workers students parent epic relates cloners \
                      duplicate";

/// Titles of columns that people may expect to keep jobs apart.
const HOLDERS: &str = "assignee assigned responsible operator worker technician equipment tool tools room station \
                       workstation centre center crew invigilator teacher students candidates assignees";

/// The columns of the names and of the durations. Takes the field away from rivals, and from columns of demands.
pub(super) fn settle(draft: &mut Draft, sheet: &Sheet<'_>, header: &mut Header, grid: &Grid) -> (usize, Option<usize>) {
    let place = sheet.place.at(header.row);
    // "Task #" is the key of "Task".
    let name_order = |column: &&Column| (column.rank, column.title.ends_with('#'));
    let name = header.all(Field::Name).min_by_key(name_order).cloned().unwrap_or_default();
    if name.is_loose && header.columns.iter().any(|other| other.field.is_none() && grid.is_filled(other.index)) {
        draft.findings.note(place, format!("took the jobs' names from the column {}.", name.quoted()));
    }
    // "Length (m)" may be metres, and "Time" a time of day. "Hours" beside one of them is clearer.
    let first = |column: &Column| (0..grid.len()).map(|row| grid.cell(row, column.index)).find(|it| !it.is_empty());
    let doubt = |column: &Column| match &words(without_remark(&column.title)).concat()[..] {
        _ if !grid.is_filled(column.index) => 4,
        "day" | "week" => 3,
        "time" if column.unit == Unit::None && first(column).is_some_and(|it| it.matches(':').count() == 1) => 3,
        "length" if first(column).is_some_and(|it| has_word(it, "min mins minutes h hr hrs hour hours")) => 0,
        "length" | "lengthm" if !has_word(&column.title, "min mins minutes h hrs hours s sec seconds days") => 2,
        "time" | "p" if column.unit == Unit::None => 1,
        _ => usize::from(column.is_loose && column.unit == Unit::None),
    };
    let duration = header.all(Field::Duration).min_by_key(|it| (doubt(it), it.rank, it.unit == Unit::None)).cloned();
    if let Some(duration) = &duration {
        let rivals = header.all(Field::Duration).filter(|it| it.index != duration.index && grid.is_filled(it.index));
        let rivals: Vec<String> = rivals.map(Column::quoted).collect();
        let title = duration.quoted();
        if !rivals.is_empty() {
            let rivals = all_of(rivals.into_iter());
            draft.findings.note(place, format!("took the durations from {title}, and not from {rivals}."));
        } else if doubt(duration) == 2 && duration.unit == Unit::Seconds(60.into()) {
            draft.findings.note(place, format!("read {title} as durations in minutes."));
        }
    }
    let mut chosen: Vec<Column> = [name.clone()].into_iter().chain(duration.clone()).collect();
    let is_chosen = |index: usize| index == name.index || duration.as_ref().is_some_and(|it| it.index == index);
    for column in header.columns.iter_mut().filter(|column| !is_chosen(column.index)) {
        if needs::resource_titled(draft, &column.title).is_some() && needs::holds_demands(grid, column) {
            (column.field, column.is_loose) = (Some(Field::Capacity), false);
        }
    }
    for field in [Field::Release, Field::Deadline, Field::At, Field::Slots, Field::Command, Field::Lag] {
        chosen.extend(header.all(field).min_by_key(|column| (!grid.is_filled(column.index), column.rank)).cloned());
    }
    for column in &mut header.columns {
        let Some(best) = chosen.iter().find(|best| best.field == column.field && best.index != column.index) else {
            continue;
        };
        let is_twin = name_order(&best) == name_order(&&*column)
            && (best.rank < UNIT_RANK || doubt(best) == doubt(column))
            && (best.unit == Unit::None) == (column.unit == Unit::None);
        if !column.is_loose && (is_twin || column.field == Some(Field::Release)) && grid.is_filled(column.index) {
            let message = format!("the columns {} and {} mean the same. Keep one.", best.quoted(), column.quoted());
            draft.findings.mistake(place, message);
        }
        if column.field != Some(Field::Name) {
            (column.field, column.is_loose) = (None, true);
        }
    }
    if let Some(column) = duration.as_ref().map(|it| &mut header.columns[it.index]).filter(|it| it.unit == Unit::None) {
        column.unit = usual_unit(draft, &column.title, sheet);
    }
    (name.index, duration.map(|column| column.index))
}

/// The unit in which Jira, Asana, ClickUp and GanttProject write bare durations. Only a calendar needs the last.
fn usual_unit(draft: &Draft, title: &str, sheet: &Sheet<'_>) -> Unit {
    let top = sheet.top();
    let has = |title: &str| top.iter().any(|(_, cells)| cells.iter().any(|cell| cell.eq_ignore_ascii_case(title)));
    match () {
        () if has("Issue key") && has_word(title, "estimate") => Unit::Seconds(1.into()),
        () if has("Section/Column") && has_word(title, "estimated") => Unit::HoursMinutes,
        () if has("Time Estimated Text") => duration::unit("ms").map_or(Unit::None, Unit::Seconds),
        () if has("Begin date") && has("Outline number") && draft.has_calendar() => Unit::Seconds(Time::from(86_400)),
        () => Unit::None,
    }
}

/// The columns that hold rules. One with a loose title is left out, with a note, if its cells cannot be read.
pub(super) fn choose(draft: &mut Draft, table: &Table<'_>, keys: &Keys<'_>, spent: &[usize]) -> Vec<Column> {
    let mut used = Vec::new();
    for column in table.header.columns.iter().filter(|column| !spent.contains(&column.index)) {
        let Some(field) = column.field else { continue };
        let is_read = match field {
            Field::Name | Field::Id | Field::Level | Field::Wbs | Field::Parent => false,
            Field::Active => rows::is_switch(table, column.index),
            Field::Lag | Field::LinkKind if !table.header.has(Field::After) => false,
            Field::Constraint => table.header.has(Field::ConstraintDate) && draft.has_calendar(),
            Field::ConstraintDate if draft.has_calendar() => table.header.has(Field::Constraint),
            _ if !column.is_loose || field == Field::Duration => true,
            _ => match unreadable(draft, table, keys, column) {
                None => true,
                Some(_) if JOB_COLUMNS.misspelt_rule(&column.title).is_some() && field.is_list() => true,
                Some((row, why)) => {
                    let cell = quote(table.grid.cell(row, column.index));
                    let message = format!("ignored the column {}, since {cell} {why}", column.quoted());
                    draft.findings.note(table.place(row), message);
                    false
                }
            },
        };
        used.extend(is_read.then(|| column.clone()));
    }
    used
}

/// A row whose cell does not bear out the title of its column, and the rest of a sentence on why.
fn unreadable(draft: &Draft, table: &Table<'_>, keys: &Keys<'_>, column: &Column) -> Option<(usize, &'static str)> {
    let mut cells = table.cells(column).filter(|cell| !is_nothing(cell.1) && cell.1 != "NA");
    match column.field? {
        Field::Release | Field::Deadline | Field::At if !draft.has_calendar() => {
            cells.find_map(|(row, text)| Some((row, times::flaw(table, column, text)?)))
        }
        Field::ConstraintDate => cells.next().map(|cell| (cell.0, DateFlaw::NoStart.explained())),
        Field::Slots => {
            cells.find(|cell| !needs::is_count(cell.1)).map(|cell| (cell.0, "is not a whole number from 1."))
        }
        Field::After | Field::Before | Field::Conflicts => {
            let lists = Lists::new(draft, table, keys, column);
            // A few unknown names among known ones are mistakes, to be reported as such.
            let is_unknown = |text| lists.split(draft, text).iter().any(|entry| entry.found.is_none());
            cells.find(|cell| 2 * lists.found < lists.entries && is_unknown(cell.1)).map(|it| (it.0, "is not a job."))
        }
        field @ (Field::Lag | Field::LinkKind) => {
            let lists = Lists::new(draft, table, keys, column);
            let why = if field == Field::Lag { "is not a time." } else { "is not FS, SS, FF or SF." };
            cells.find(|cell| !lists.check_default(field, cell.1)).map(|cell| (cell.0, why))
        }
        _ => cells.find(|cell| is_error(cell.1)).map(|cell| (cell.0, "is a spreadsheet's error.")),
    }
}

/// Names every column that is not read, refuses those that look like rules, and keeps their cells for the output.
pub(super) fn report_the_rest(draft: &mut Draft, table: &Table<'_>, keys: &Keys<'_>, used: &[Column], spent: &[usize]) {
    let place = table.header_place();
    let is_used = |column: &Column| used.binary_search_by_key(&column.index, |used| used.index).is_ok();
    let is_blank = |column: &Column| column.title.is_empty() && !table.grid.is_filled(column.index);
    let rest = table.header.columns.iter().filter(|it| it.index != table.name && !is_used(it) && !is_blank(it));
    let rest: Vec<&Column> = rest.collect();
    let linking = used.iter().filter(|it| matches!(it.field, Some(Field::After | Field::Before | Field::Conflicts)));
    let in_use: Vec<Key> = linking.take(SAMPLE).map(|column| Lists::new(draft, table, keys, column).key).collect();
    let (mut ignored, mut hints) = (Vec::new(), Vec::new());
    for column in &rest {
        if draft.findings.is_full() {
            return;
        }
        let title = column.quoted();
        if spent.contains(&column.index) || in_use.contains(&Key::Column(column.index)) {
            continue;
        }
        ignored.push(title.clone());
        if column.field.is_some()
            || column.is_loose
            || is_set_aside(&column.title)
            || !table.grid.is_filled(column.index)
        {
            continue;
        }
        let way_out = "If it is no rule, put # before its title.";
        // Microsoft Project can list the same links again by another key.
        let repeats_links = has_word(&column.title, "wbs unique details") && table.header.has(Field::After);
        let likeness = if ignored.len() <= SAMPLE { likeness(draft, table, keys, column) } else { Likeness::None };
        if repeats_links {
        } else if let Some(rule) = JOB_COLUMNS.misspelt_rule(&column.title) {
            let message = format!("the column {title} looks like a rule. Did you mean \"{rule}\"? {way_out}");
            draft.findings.mistake(place, message);
        } else if likeness == Likeness::Rule {
            let titles = "Call it \"after\", \"successors\" or \"conflicts\" to say which";
            draft
                .findings
                .mistake(place, format!("the column {title} names other jobs, as a rule does. {titles}. {way_out}"));
        } else if likeness == Likeness::Faint {
            hints.push(format!(" If {title} has the numbers of predecessors, call it \"after\"."));
        } else if has_word(&column.title, HOLDERS) {
            hints.push(format!(" To keep jobs with the same {title} apart, call that column \"resources\"."));
        } else {
            let titles = ["deadline", "fixed start", "slots", "cores", "threads", "processors"];
            let hint = did_you_mean(&column.title, titles.into_iter());
            hints.extend((!hint.is_empty()).then(|| format!(" For {title}:{}", hint.replace("Did", "did"))));
        }
    }
    if !ignored.is_empty() {
        let noun = if ignored.len() == 1 { "column" } else { "columns" };
        draft.findings.note(place, format!("ignored the {noun} {}.{}", all_of(ignored.into_iter()), hints.concat()));
    }
    let kept = rest.iter().filter(|column| !column.title.is_empty() && table.grid.is_filled(column.index));
    for column in kept.take(EXTRA_CELLS / table.rows.len().max(1)) {
        let mut cells = Names::default();
        for &row in &table.rows {
            cells.push(Some(table.grid.cell(row as usize, column.index)).filter(|&it| it != UNSAVED).unwrap_or(""));
        }
        draft.extras.push(Extra { title: column.title.clone(), cells });
    }
}

/// How much an unknown column looks like one of links.
#[derive(PartialEq, Eq)]
enum Likeness {
    None,
    Faint,
    Rule,
}

/// It takes nearly all that a column holds to be the names or keys of other rows.
fn likeness(draft: &Draft, table: &Table<'_>, keys: &Keys<'_>, column: &Column) -> Likeness {
    if has_word(&column.title, LABELS) {
        return Likeness::None;
    }
    let lists = Lists::new(draft, table, keys, column);
    if lists.found == 0 || 4 * lists.found < 3 * lists.entries || lists.key == Key::Column(column.index) {
        return Likeness::None;
    }
    let cells: Vec<_> = table.cells(column).filter(|cell| !is_nothing(cell.1)).take(SAMPLE).collect();
    let named = cells.iter().flat_map(|&(row, text)| {
        lists.split(draft, text).into_iter().filter_map(move |entry| match entry.found? {
            Found::Row(other) => Some((row, other)),
            Found::Several => None,
        })
    });
    let named: Vec<(usize, usize)> = named.collect();
    if named.iter().all(|&(_, other)| table.kinds[other] == Kind::Summary) || named.iter().any(|it| it.0 == it.1) {
        return Likeness::None;
    }
    // Any small numbers equal some IDs. Those of a rule leave some jobs out, and all point up or all point down.
    let has_blank = || table.rows.iter().any(|&row| is_nothing(table.grid.cell(row as usize, column.index)));
    let is_one_way = named.iter().all(|it| it.1 < it.0) || named.iter().all(|it| it.1 > it.0);
    match () {
        () if cells.iter().any(|cell| cell.1.contains(char::is_alphabetic)) => Likeness::Rule,
        () if table.header.has(Field::After) || !is_one_way => Likeness::None,
        () if lists.key != Key::Position && has_blank() => Likeness::Rule,
        () => Likeness::Faint,
    }
}
