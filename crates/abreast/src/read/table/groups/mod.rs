//! Groups of jobs that may not overlap, such as each student's exams. Each group becomes a lock.
//!
//! A table's shape is decided first, and then applied with no further guess.

mod apply;
mod cells;
mod decide;
mod json;
mod locks;
mod members;
mod shape;
mod ticks;

use cells::GroupCells;
pub(super) use json::{is_json, read_json};
pub(super) use locks::NamedGroups;

use super::grid::Grid;
use super::known::Known;
use super::sheet::Sheet;
use crate::read::cells::{filled, for_each_item};
use crate::read::draft::Draft;

/// Whether some row near the top has several cells, of which one is a job or a list of jobs.
pub(super) fn names_jobs(draft: &Draft, known: &Known, sheet: &Sheet<'_>) -> bool {
    let is_job = |cell: &(usize, &str)| {
        let (mut items, mut jobs) = (0, 0);
        for_each_item(cell.1, |item| {
            (items, jobs) = (items + 1, jobs + usize::from(known.find(draft, item).is_some()))
        });
        known.find(draft, cell.1).is_some() || (jobs > 0 && jobs == items)
    };
    sheet.top().iter().map(|row| filled(&row.1)).any(|cells| cells.len() > 1 && cells.iter().any(is_job))
}

pub(super) fn read(draft: &mut Draft, known: &Known, file: &str, sheet: &Sheet<'_>) {
    let grid = Grid::below(sheet, 0);
    let place = |row: usize| sheet.place.at(grid.number(row));
    let reading = match decide::reading(GroupCells { draft, known, grid: &grid, first: 0 }) {
        Ok(reading) => reading,
        Err((row, doubt)) => return draft.findings.mistake(place(row), doubt),
    };
    reading.notes.iter().for_each(|(row, note)| draft.findings.note(place(*row), note));
    let groups = apply::groups(draft, known, &grid, sheet.place, &reading);
    groups.note_if_idle(draft, sheet.place);
    let file = file.rsplit(['/', '\\']).next().unwrap_or(file);
    match reading.shape.noun() {
        Some(noun) => groups.lock(draft, |group| locks::name(noun, group)),
        None => groups.lock(draft, |row| format!("row {row} of {file}")),
    }
}
