//! A table with a row per job.

use csv::StringRecord;

use super::cells::{expose_formula, for_each_item, is_nothing, machine_number, trim, yes_or_no};
use super::header::{Column, Field, Header, JOB_COLUMNS, Unit, misspelt_rule};
use super::no_header;
use super::numbers::Times;
use super::sheet::Sheet;
use crate::read::draft::{Draft, Length, Link};
use crate::text::{quote, some_of};
use crate::{Error, Time, limits};

/// The longest range of machines, as in "1-8", that a cell may hold.
const MACHINE_RANGE: u32 = 10_000;

pub(super) fn header(sheet: &Sheet<'_>, needs_durations: bool) -> Option<Header> {
    Header::find(sheet, JOB_COLUMNS, &[Field::Name, Field::Duration])
        .or_else(|| Header::find(sheet, JOB_COLUMNS, &[Field::Name]).filter(|_| !needs_durations))
}

pub(super) fn read(draft: &mut Draft, sheet: &Sheet<'_>, needs_durations: bool) -> Result<(), Error> {
    let Some(header) = header(sheet, needs_durations) else {
        return Err(no_header(&mut draft.findings, sheet, "\"name\" and \"duration\""));
    };
    if sheet.last_line().saturating_sub(header.row) > limits::JOBS {
        let message = format!("there are more lines below the header than the limit of {} jobs.", limits::JOBS);
        return Err(draft.findings.fatal(sheet.place, message));
    }
    let used = choose_columns(draft, sheet, &header);
    let timed = || used.iter().filter(|column| matches!(column.field, Some(Field::Duration | Field::Release))).copied();
    let mut table = Table {
        sheet,
        name: header.best(Field::Name).map_or(0, |column| column.index),
        width: header.columns.len(),
        times: Times::new(sheet, header.row, timed()),
        used: &used,
        bare_number: None,
        has_units: false,
    };
    draft.fold_locks = true;
    sheet.rows(|row, cells| {
        if row > header.row {
            table.read_row(draft, row, cells);
        }
        !draft.must_stop()
    });
    if let Some((row, title)) = table.bare_number.filter(|_| table.has_units) {
        let message =
            format!("some times have units, so bare numbers such as this row's {} are seconds.", quote(title));
        draft.findings.note(sheet.place.at(row), message);
    }
    if header.best(Field::Agreements).is_some() {
        draft.has_agreements = true;
        if !draft.links.iter().any(|linked| linked.link == Link::Agreement) {
            let message =
                "the column of agreements is empty, so it lets no jobs overlap. Remove it to allow all pairs.";
            draft.findings.note(sheet.place.at(header.row), message);
        }
    }
    if draft.len() == 0 {
        draft.findings.note(sheet.place, "there are no jobs below the header.");
    }
    Ok(())
}

/// The columns to read besides the name. Reports those that are left out.
fn choose_columns<'h>(draft: &mut Draft, sheet: &Sheet<'_>, header: &'h Header) -> Vec<&'h Column> {
    let place = sheet.place.at(header.row);
    let (mut used, mut ignored) = (Vec::new(), Vec::new());
    for column in header.columns.iter().filter(|column| !column.title.is_empty()) {
        let title = quote(&column.title);
        match column.field.and_then(|field| Some((field, header.best(field)?))) {
            Some((Field::Name, best)) if best.index == column.index => {}
            Some((field @ (Field::Name | Field::Duration | Field::Release | Field::Command), best))
                if best.index != column.index =>
            {
                if best.rank == column.rank || field == Field::Release {
                    let message = format!("the columns {} and {title} mean the same. Keep one.", quote(&best.title));
                    draft.findings.mistake(place, message);
                }
                ignored.push(title);
            }
            Some(_) => used.push(column),
            None if draft.findings.is_full() => break,
            None => match misspelt_rule(&column.title, JOB_COLUMNS) {
                Some(rule) => draft.findings.mistake(
                    place,
                    format!(
                        "the column {title} looks like a rule. Did you mean \"{rule}\"? If not, put # before its title."
                    ),
                ),
                None => ignored.push(title),
            },
        }
    }
    let untitled = header.columns.iter().filter(|column| column.title.is_empty());
    let top = sheet.top();
    let has_content = |index: usize| {
        top.iter().any(|(row, cells)| *row > header.row && cells.get(index).is_some_and(|cell| !trim(cell).is_empty()))
    };
    ignored.extend(
        untitled
            .filter(|column| has_content(column.index))
            .map(|column| format!("number {} (no title)", column.index + 1)),
    );
    if !ignored.is_empty() {
        let noun = if ignored.len() == 1 { "column" } else { "columns" };
        draft.findings.note(place, format!("ignored the {noun} {}.", some_of(ignored.into_iter())));
    }
    used
}

struct Table<'a> {
    sheet: &'a Sheet<'a>,
    name: usize,
    width: usize,
    used: &'a [&'a Column],
    times: Times<'a>,
    /// The row and the title of the first time that has no unit.
    bare_number: Option<(usize, &'a str)>,
    has_units: bool,
}

impl<'a> Table<'a> {
    fn read_row(&mut self, draft: &mut Draft, row: usize, cells: &StringRecord) {
        let place = self.sheet.place.at(row);
        let cell = |index: usize| cells.get(index).map_or("", trim);
        let mut durations = self.used.iter().filter(|column| column.field == Some(Field::Duration));
        if cell(0).starts_with("# ")
            && durations.all(|column| self.times.read(cell(column.index), column.unit).is_err())
        {
            return draft.findings.note(place, "skipped this comment.");
        }
        let name = if self.sheet.is_text() { expose_formula(cell(self.name)) } else { cell(self.name) };
        if self.is_total(draft, name, cells) {
            return draft.findings.note(place, format!("skipped {}, which is the sum of the rows above.", quote(name)));
        }
        let Some(job) = draft.add_job(place, name) else { return };
        if let Some(extra) = (self.width..cells.len()).map(cell).find(|extra| !extra.is_empty()) {
            let way_out = "Give its column a title, or put quotes around a cell that holds the separator.";
            draft.fault(job, format!("has the cell {} beyond the last column. {way_out}", quote(extra)));
        }
        for column in self.used {
            let text = cell(column.index);
            if !text.is_empty() {
                self.read_cell(draft, job, row, column, text);
            }
        }
    }

    fn is_total(&mut self, draft: &Draft, name: &str, cells: &StringRecord) -> bool {
        let label = name.trim_end_matches(':');
        if draft.len() < 2
            || !["total", "totals", "sum", "grand total"].iter().any(|word| label.eq_ignore_ascii_case(word))
        {
            return false;
        }
        let sum = draft.lengths.iter().try_fold(Time::default(), |sum, length| match length {
            Length::Given(time) => sum.checked_add(*time),
            _ => None,
        });
        self.used.iter().all(|column| {
            let text = cells.get(column.index).map_or("", trim);
            match column.field {
                Some(Field::Duration) => self.times.read(text, column.unit).is_ok_and(|read| Some(read.time) == sum),
                _ => text.is_empty() || self.times.read(text, column.unit).is_ok(),
            }
        })
    }

    fn read_cell(&mut self, draft: &mut Draft, job: u32, row: usize, column: &'a Column, text: &str) {
        match column.field {
            Some(Field::Duration | Field::Release) if is_nothing(text) && !text.eq_ignore_ascii_case("nan") => {}
            Some(field @ (Field::Duration | Field::Release)) => {
                let read = self.times.read(text, column.unit);
                match read {
                    Ok(read) if read.has_unit => self.has_units = true,
                    Ok(read) if column.unit == Unit::None && read.time != Time::default() => {
                        self.bare_number.get_or_insert((row, &column.title));
                    }
                    _ => {}
                }
                if field == Field::Duration {
                    draft.set_duration(job, text, read)
                } else {
                    draft.set_release(job, text, read)
                }
            }
            Some(Field::Locks) => for_each_item(text, |lock| draft.add_lock(job, lock, false)),
            Some(Field::SharedLocks) => for_each_item(text, |lock| draft.add_lock(job, lock, true)),
            Some(Field::After) => draft.link(Link::After, job, text, true),
            Some(Field::Conflicts) => draft.link(Link::Conflict, job, text, true),
            Some(Field::Agreements) => draft.link(Link::Agreement, job, text, true),
            Some(Field::Machines) if ["any", "all", "*"].iter().any(|word| text.eq_ignore_ascii_case(word)) => {}
            Some(Field::Machines) => for_each_item(text, |item| allow_machines(draft, job, item)),
            Some(Field::Alone) => match yes_or_no(text) {
                Some(true) => draft.set_alone(job),
                Some(false) => {}
                None => {
                    draft.fault(job, format!("has {} under {}. Write yes or no.", quote(text), quote(&column.title)))
                }
            },
            Some(Field::Command) => draft.set_command(job, text),
            Some(Field::Name | Field::Start | Field::End) | None => {}
        }
    }
}

/// Reads one machine, or a range such as "2-4".
fn allow_machines(draft: &mut Draft, job: u32, item: &str) {
    let number = |text: &str| machine_number(text.trim()).parse::<u32>().ok();
    match item.split_once(['-', '–']).and_then(|(first, last)| number(first).zip(number(last))) {
        Some((first, last)) if first <= last && last - first < MACHINE_RANGE && !draft.must_stop() => {
            (first..=last).for_each(|machine| draft.allow_machine(job, itoa::Buffer::new().format(machine)));
        }
        _ => draft.allow_machine(job, machine_number(item)),
    }
}
