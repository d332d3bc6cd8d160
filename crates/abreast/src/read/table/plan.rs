//! A plan as a table, with the columns `job` and `start`, and optionally `machine` and `end`.

use super::header::{Column, Header};
use super::names;
use super::numbers::Times;
use super::sheet::Sheet;
use super::sheets::sheets;
use super::titles::{Field, PLAN_COLUMNS, Unit};
use crate::model::duration::Days;
use crate::read::cells::trim;
use crate::read::findings::Findings;
use crate::read::plan_row::{RowTexts, add_row};
use crate::read::source::Source;
use crate::text::{expose_formula, quote};
use crate::{Error, Plan};

fn header(sheet: &Sheet<'_>) -> Option<Header> {
    let top = sheet.top();
    let with_starts = || {
        Header::candidates(sheet, &top, PLAN_COLUMNS)
            .filter(|header| header.has(Field::Start) || header.has(Field::StartDate))
    };
    let guessed = || with_starts().find_map(|header| names::with_names(header, &top));
    with_starts().find(|header| header.has(Field::Name)).or_else(guessed)
}

/// Reads `text`, or the workbook if there is none.
pub(in crate::read) fn read_plan(findings: &mut Findings, source: &Source, text: Option<&str>) -> Result<Plan, Error> {
    let sheet = match text {
        Some(text) => Sheet::from_text(findings, &source.name, text, |sheet| header(sheet).is_some())?,
        None => {
            let mut sheets = sheets(findings, source)?;
            sheets.swap_remove(sheets.iter().position(|(_, sheet)| header(sheet).is_some()).unwrap_or(0)).1
        }
    };
    let header = header(&sheet).ok_or_else(|| {
        let top = sheet.top();
        let nearest = Header::candidates(&sheet, &top, PLAN_COLUMNS).min_by_key(|it| std::cmp::Reverse(it.known()));
        let (row, found) = nearest.map_or((0, "nothing".to_owned()), |header| (header.row, header.listed()));
        let message = format!("expected a header with the columns \"job\" and \"start\", and found {found}.");
        findings.fatal(sheet.place.at(row), message)
    })?;
    for column in header.columns.iter().filter(|column| column.field.is_none()) {
        let is_lacking = !header.has(Field::Machine) && !header.has(Field::MachineName);
        if is_lacking && PLAN_COLUMNS.near_miss(&column.title).is_some_and(|miss| miss.field == Field::Machine) {
            let message = format!("the column {} is not known. Did you mean \"machine\"?", quote(&column.title));
            findings.mistake(sheet.place.at(header.row), message);
        }
    }
    // A saved workbook carries the user's own columns, which may be called "Name" or "Finish".
    let titled = |title: &str| header.columns.iter().find(|column| column.title.eq_ignore_ascii_case(title));
    let name = titled("job").filter(|column| column.index == 0).or(header.best(Field::Name)).map_or(0, |it| it.index);
    let start = header.best(Field::Start);
    let end = header.best(Field::End).or_else(|| header.best(Field::EndDate).filter(|_| start.is_none()));
    let machines = titled("machines");
    let machine = header.best(Field::Machine).filter(|it| machines.is_none_or(|machines| machines.index != it.index));
    let machine = machine.or_else(|| header.best(Field::MachineName).filter(|_| machines.is_none()));
    let start_at = titled("start_at").or_else(|| header.best(Field::StartDate).filter(|_| start.is_none()));
    let times = Times::new(&sheet, header.row, [start, end].into_iter().flatten(), Days::default()).exact();
    let mut plan = Plan::new();
    sheet.rows(|number, cells| {
        if number > header.row {
            // The name keeps its spaces: the checker tries it without them only if it is no job as it stands.
            let name = cells.get(name).unwrap_or("");
            let name = if sheet.is_text() { expose_formula(name) } else { name };
            let cell = |column: Option<&Column>| cells.get(column?.index).map(trim).filter(|cell| !cell.is_empty());
            let cells = RowTexts {
                start: cell(start),
                end: cell(end),
                machine: cell(machine).map(expose_formula),
                machines: cell(machines),
                start_at: cell(start_at),
            };
            let unit = |field: usize| [start, end][field].map_or(Unit::None, |column| column.unit);
            if let Err(problem) = add_row(&mut plan, name, cells, |field, text| times.read(text, unit(field))) {
                findings.mistake(sheet.place.at(number), format!("{} {problem}", quote(name)));
            }
        }
        !findings.is_full()
    });
    Ok(plan)
}
