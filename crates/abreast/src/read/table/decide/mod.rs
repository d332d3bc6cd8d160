//! Decides how a table of jobs is to be read. Every guess about a table's header, columns and rows is made here.
//!
//! What the user has stated outranks every guess. A guess may name a column. It removes a row or changes a number only
//! on evidence in the cells, and where that is lacking, the table is refused with the flag that would settle it.

mod arrows;
mod columns;
pub(super) mod header;
mod joins;
mod lengths;
mod matrix;
mod namesakes;
mod outline;
mod refusal;
mod rest;
mod routes;
mod rows;
mod rules;
pub(super) mod setting;
mod totals;

use self::lengths::Lengths;
use self::setting::Setting;
use crate::model::duration::Days;
use crate::read::findings::Findings;
use crate::read::table::grid::Grid;
use crate::read::table::numbers::Times;
use crate::read::table::reading::{RowKind, Table};
use crate::read::table::sheet::Sheet;
use crate::read::table::titles::Field;
use crate::{Error, limits};

/// The table with its reading. Mistakes that leave the rest readable are only added to the `findings`.
pub(super) fn decide<'a>(
    findings: &mut Findings,
    sheet: &'a Sheet<'a>,
    setting: Setting<'_>,
) -> Result<Table<'a>, Error> {
    let top = sheet.top();
    let mut header = header::find(sheet, &top, setting.stated, setting.needs_durations)
        .ok_or_else(|| refusal::no_header(findings, sheet, &top, setting))?;
    if sheet.last_line().saturating_sub(header.row) > limits::JOBS {
        let message = format!("there are more lines below the header than the limit of {} jobs.", limits::JOBS);
        return Err(findings.fatal(sheet.place, message));
    }
    if sheet.has_too_many_items(header.columns.len()) {
        return Err(findings.fatal(sheet.place, limits::too_many_rules()));
    }
    let mut grid = Grid::below(sheet, header.row);
    // In text, a row that is longer than the header has a stray separator. A workbook has no such thing.
    if !sheet.is_text() {
        header.widen((0..grid.len()).map(|row| grid.width(row)).max().unwrap_or(0));
    }

    let place = sheet.place.at(header.row);
    joins::join(findings, place, &mut header, &mut grid);
    let arrows = arrows::find(findings, place, &mut header, &grid);
    let routing = routes::find(findings, place, &mut header, &mut grid);
    let name = columns::settle_names(findings, place, &mut header, &top);
    columns::find_demands(&mut header, &grid, setting);
    let span = Lengths { findings, sheet, header: &mut header, grid: &grid, setting }.settle();
    let lengths: Vec<usize> = header.all(Field::Duration).chain(header.all(Field::Step)).map(|it| it.index).collect();
    let is_timed = |span: &Option<_>| span.is_some() || !lengths.is_empty() || !setting.needs_durations;
    let Some((name, span)) = name.zip(span.filter(is_timed)) else {
        return Err(refusal::incomplete(findings, sheet, &top, header, setting));
    };
    columns::settle_rivals(findings, place, &mut header, &grid);

    let is_number = |field: Field| field.is_time() || matches!(field, Field::Capacity | Field::Quantity);
    let numbers = header.columns.iter().filter(|column| column.field.is_some_and(is_number));
    let times = Times::new(sheet, header.row, numbers, Days::of(setting.calendar));
    let kinds = vec![RowKind::Job; grid.len()];
    let (reasons, parents, renamed, exact, keys) = Default::default();
    let mut table = Table {
        sheet,
        header,
        grid,
        times,
        name,
        lengths,
        span,
        routing,
        arrows,
        kinds,
        reasons,
        parents,
        renamed,
        exact,
        keys,
    };
    rows::sort(findings, &mut table, setting);
    outline::find(findings, &mut table, setting);
    totals::skip(findings, &mut table, setting);
    outline::extend_headings(findings, &mut table);
    namesakes::tell_apart(findings, &mut table);

    let keys = rules::find_keys(&mut table);
    matrix::find(findings, &mut table, setting);
    rules::settle(findings, &mut table, &keys, setting);
    rest::report(findings, &table, &keys);
    Ok(table)
}
