//! The columns of times: durations and what adds to them, releases, deadlines and fixed starts.

use super::jobs::{Jobs, station, steps};
use crate::Time;
use crate::model::duration::{Amount, Flaw};
use crate::read::cells::{complaint, is_error, is_nothing};
use crate::read::draft::{Draft, First, Gap, Length};
use crate::read::table::dates::undisguised;
use crate::read::table::header::Column;
use crate::read::table::reading::{RowKind, Table, is_blank_time};
use crate::read::table::titles::{Field, Unit};
use crate::text::quote;

/// Reads time cells, and remembers what they call for a word on.
struct TimeCells<'a> {
    table: &'a Table<'a>,
    has_units: bool,
    /// The first bare number, by its row and column.
    bare: Option<(usize, &'a Column)>,
    /// The first column with a time such as 1:30.
    clocked: Option<&'a Column>,
}

impl<'a> TimeCells<'a> {
    #[inline]
    fn read(&mut self, row: usize, column: &'a Column, text: &str) -> Result<Amount, Flaw> {
        let read = self.table.times.read(text, column.unit);
        match read {
            Ok(amount) if amount.has_unit => self.has_units = true,
            Ok(amount) if amount.time != Time::default() => self.bare = self.bare.or(Some((row, column))),
            Err(Flaw::HoursOrMinutes) if text.contains(':') => self.clocked = self.clocked.or(Some(column)),
            _ => {}
        }
        read
    }

    /// The sum of a row's cells in some columns, if any is filled, or the column whose cell is no time.
    #[inline]
    fn sum(&mut self, row: usize, columns: &[&'a Column]) -> Result<Option<Amount>, (&'a Column, Flaw)> {
        let mut sum = None;
        for &column in columns {
            let text = self.table.grid.cell(row, column.index);
            if !is_blank_time(text) {
                let part = self.read(row, column, text).map_err(|flaw| (column, flaw))?;
                sum = Some(sum.map_or(Some(part), |sum| add(sum, part)).ok_or((column, Flaw::TooManyDigits))?);
            }
        }
        Ok(sum)
    }
}

fn add(first: Amount, second: Amount) -> Option<Amount> {
    Some(Amount { time: first.time.checked_add(second.time)?, has_unit: first.has_unit || second.has_unit })
}

pub(super) fn read(draft: &mut Draft, jobs: &Jobs<'_>) {
    let table = jobs.table;
    let mut cells = TimeCells { table, has_units: false, bare: None, clocked: None };
    draft.unit = table.timed().and_then(|column| table.times.seconds_in(column.unit));
    read_lengths(draft, jobs, &mut cells);
    read_spans(draft, jobs);
    for column in table.header.columns.iter().filter(|column| column.field.is_some_and(Field::is_moment)) {
        jobs.visit(draft, column, |draft, row, text| {
            let (date, own) = (undisguised(column.disguise, text), jobs.of(row));
            let text = date.as_deref().unwrap_or(text);
            if is_blank_time(text) || is_nothing(text) {
                return;
            }
            let amount = cells.read(row, column, text);
            match column.field {
                Some(Field::Release) => own.iter().for_each(|&job| draft.set_release(job, text, amount)),
                Some(Field::Deadline) => own.iter().for_each(|&job| draft.set_deadline(job, text, amount)),
                _ if table.kinds[row] == RowKind::Summary && own.len() > 1 => {
                    let problem = "is a summary row with a fixed start. Give that to its first job.";
                    table.fault(&mut draft.findings, row, problem);
                }
                _ => draft.set_fixed(own[0], text, amount),
            }
        });
    }
    let flag =
        |column: &Column, unit| table.header.flag(column, &format!("{}:{unit}", column.field.map_or("", Field::name)));
    if let Some((row, column)) = cells.bare.filter(|_| cells.has_units) {
        let read =
            format!("some times have units, so bare numbers such as this row's {} are seconds.", column.quoted());
        draft.findings.note(table.place(row), format!("{read} For another unit, give it as in {}", flag(column, "h")));
    }
    if let Some(column) = cells
        .clocked
        .filter(|it| it.unit == Unit::None && (!draft.has_calendar() || it.field.is_some_and(Field::is_length)))
    {
        let [hours, minutes] = ["h:mm", "m:ss"].map(|unit| flag(column, unit));
        draft.findings.advise(format!("For hours and minutes: {hours}\nFor minutes and seconds: {minutes}"));
    }
}

/// A job takes its quantity times its duration, and its set-up. Of several steps, the first has the set-up.
fn read_lengths<'a>(draft: &mut Draft, jobs: &Jobs<'a>, cells: &mut TimeCells<'a>) {
    let (table, header) = (jobs.table, &jobs.table.header);
    let [durations, setups] = [Field::Duration, Field::Setup].map(|field| header.all(field).collect::<Vec<_>>());
    let (quantity, has_steps, mut single) = (header.best(Field::Quantity), header.has(Field::Step), Vec::new());
    for row in table.jobs().filter(|&row| !table.lengths.is_empty() && !jobs.of(row).is_empty()) {
        let own = jobs.of(row);
        let count = quantity.map(|column| (column, table.grid.cell(row, column.index))).filter(|it| !is_nothing(it.1));
        single.extend((quantity.is_some() && count.is_none()).then_some(row));
        let mut steps = steps(table, row);
        for (at, &job) in own.iter().enumerate() {
            let step = if has_steps { steps.next() } else { None };
            if let Some(step) = step {
                draft.add_lock(job, &station(step), false);
                own[..at].last().inspect(|&&first| draft.link_after(job, First::Job(first), Gap::default()));
            }
            let mut length = || {
                let Some(mut length) = cells.sum(row, if has_steps { step.as_slice() } else { &durations })? else {
                    return Ok(None);
                };
                if let Some((column, text)) = count {
                    let product = table
                        .times
                        .quantity(text)
                        .and_then(|it| it.checked_mul(length.time).ok_or(Flaw::TooManyDigits));
                    length.time = product.map_err(|flaw| (column, flaw))?;
                }
                match cells.sum(row, if at == 0 { &setups } else { &[] })? {
                    Some(setup) => add(length, setup).map(Some).ok_or((setups[0], Flaw::TooManyDigits)),
                    None => Ok(Some(length)),
                }
            };
            match length() {
                Ok(length) => length.into_iter().for_each(|length| draft.set_duration(job, "", Ok(length))),
                Err((column, flaw)) => refuse(draft, jobs, (row, job), column, flaw),
            }
        }
        if draft.must_stop() {
            break;
        }
    }
    table.note_rows(&mut draft.findings, &single, "these rows have no quantity, and count as one piece");
}

#[cold]
fn refuse(draft: &mut Draft, jobs: &Jobs<'_>, (row, job): (usize, u32), column: &Column, flaw: Flaw) {
    let text = jobs.table.grid.cell(row, column.index);
    draft.lengths[job as usize] = Length::Invalid;
    match column.field {
        _ if is_error(text) => draft.fault(job, format!("has {}", complaint(text, &column.quoted()))),
        Some(Field::Quantity) => {
            draft.fault(job, format!("has the quantity {}, which {}", quote(text), flaw.in_number()))
        }
        Some(Field::Setup) => draft.fault(job, format!("has the set-up {}, which {}", quote(text), flaw.explained())),
        _ => draft.set_duration(job, text, Err(flaw)),
    }
    jobs.advise(draft, column);
}

fn read_spans(draft: &mut Draft, jobs: &Jobs<'_>) {
    let (table, Some(span)) = (jobs.table, &jobs.table.span) else { return };
    for (row, &job) in table.jobs().filter_map(|row| Some((row, jobs.of(row).first()?))) {
        match span.length(&table.grid, &table.times, row) {
            _ if draft.must_stop() => break,
            Some(Ok(length)) => draft.set_duration(job, "", Ok(length)),
            Some(Err(why)) => {
                let [start, end] = [&span.start, &span.end].map(|it| quote(table.grid.cell(row, it.index)));
                draft.lengths[job as usize] = Length::Invalid;
                draft.fault(job, format!("runs from {start} to {end}, which {why}"));
                jobs.advise(draft, &span.end);
            }
            None => {}
        }
    }
}
