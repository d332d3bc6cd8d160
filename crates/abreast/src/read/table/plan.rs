//! A plan as a table, with the columns `job` and `start`, and optionally `machine` and `end`.

use super::cells::{expose_formula, trim};
use super::header::{Field, Header, PLAN_COLUMNS, Unit, misspelt_rule};
use super::numbers::Times;
use super::sheet::Sheet;
use super::{no_header, sheets};
use crate::read::findings::Findings;
use crate::read::plan::row;
use crate::read::source::Source;
use crate::text::quote;
use crate::{Error, Plan};

fn header(sheet: &Sheet<'_>) -> Option<Header> {
    Header::find(sheet, PLAN_COLUMNS, &[Field::Name, Field::Start])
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
    let header = header(&sheet).ok_or_else(|| no_header(findings, &sheet, "\"job\" and \"start\""))?;
    for column in header.columns.iter().filter(|column| column.field.is_none()) {
        if misspelt_rule(&column.title, PLAN_COLUMNS) == Some("machine") && header.best(Field::Machines).is_none() {
            let message = format!("the column {} is not known. Did you mean \"machine\"?", quote(&column.title));
            findings.mistake(sheet.place.at(header.row), message);
        }
    }
    let columns = [Field::Start, Field::End, Field::Machines].map(|field| header.best(field));
    let name_column = header.best(Field::Name).map_or(0, |column| column.index);
    let mut times = Times::new(&sheet, header.row, columns[..2].iter().flatten().copied());
    let mut plan = Plan::new();
    sheet.rows(|number, cells| {
        if number > header.row {
            // The name keeps its spaces: the checker tries it without them only if it is no job as it stands.
            let name = cells.get(name_column).unwrap_or("");
            let name = if sheet.is_text() { expose_formula(name) } else { name };
            let fields = columns.map(|column| cells.get(column?.index).map(trim).filter(|cell| !cell.is_empty()));
            let unit = |field: usize| columns[field].map_or(Unit::None, |column| column.unit);
            match row(fields, |field, text| times.read(text, unit(field)).map(|amount| amount.time)) {
                Ok(row) => {
                    plan.names.push(name);
                    plan.rows.push(row);
                }
                Err(problem) => findings.mistake(sheet.place.at(number), format!("{} {problem}", quote(name))),
            }
        }
        !findings.is_full()
    });
    Ok(plan)
}
