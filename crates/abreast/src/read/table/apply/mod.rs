//! Turns a table into jobs and rules, as its reading says.

mod constraints;
mod jobs;
mod links;
mod machines;
mod needs;
mod pairing;
mod times;

use self::jobs::Jobs;
use crate::model::{Extra, Names};
use crate::read::cells::{UNSAVED, yes_or_no};
use crate::read::draft::Draft;
use crate::read::table::header::Column;
use crate::read::table::reading::Table;
use crate::read::table::titles::Field;
use crate::text::quote;

/// The most cells of other columns that are kept for the saved workbook.
const EXTRA_CELLS: usize = 20_000_000;

pub(super) fn apply(draft: &mut Draft, table: &Table<'_>) {
    draft.fold_locks = true;
    let mut jobs = Jobs::add(draft, table);
    if draft.must_stop() {
        return;
    }
    times::read(draft, &jobs);
    constraints::read(draft, &jobs);
    needs::read(draft, &jobs);
    machines::read(draft, &jobs);
    for column in table.header.all(Field::Alone) {
        jobs.visit(draft, column, |draft, row, text| match yes_or_no(text) {
            Some(is_alone) => jobs.of(row).iter().filter(|_| is_alone).for_each(|&job| draft.set_alone(job)),
            None => {
                let problem = format!("has {} under {}. Write yes or no.", quote(text), column.quoted());
                table.fault(&mut draft.findings, row, problem);
            }
        });
    }
    for column in table.header.all(Field::Command) {
        jobs.visit(draft, column, |draft, row, text| jobs.of(row).iter().for_each(|&job| draft.set_command(job, text)));
    }
    links::read(draft, &mut jobs);
    keep_the_rest(draft, &jobs);
    table.times.remarks().into_iter().for_each(|remark| draft.findings.note(table.sheet.place, remark));
    if draft.len() == 0 {
        draft.findings.note(table.sheet.place, "there are no jobs below the header.");
    }
}

/// Keeps the cells that the instance does not hold, for the outputs.
fn keep_the_rest(draft: &mut Draft, jobs: &Jobs<'_>) {
    let table = jobs.table;
    let is_kept = |column: &&Column| {
        column.field.is_none_or(|field| field.is_label() || matches!(field, Field::Sequence | Field::Quantity))
            && column.index != table.name
            && !column.title.is_empty()
            && table.grid.is_filled(column.index)
    };
    for column in table.header.columns.iter().filter(is_kept).take(EXTRA_CELLS / jobs.rows.len().max(1)) {
        let mut cells = Names::default();
        for &row in &jobs.rows {
            cells.push(Some(table.grid.cell(row as usize, column.index)).filter(|&it| it != UNSAVED).unwrap_or(""));
        }
        draft.extras.push(Extra { title: column.title.clone(), cells });
    }
}
