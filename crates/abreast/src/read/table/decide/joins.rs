//! Neighbouring columns that say one thing together: tasks and subtasks, a duration and its unit, or a date and its
//! time of day.

use crate::model::When;
use crate::read::cells::{is_error, is_nothing};
use crate::read::findings::{Findings, Place};
use crate::read::table::grid::Grid;
use crate::read::table::header::{Column, Header};
use crate::read::table::titles::{Field, Unit, has_word, unit_spelt, words};
use crate::text::is_among;

/// Makes one cell of two, of which one at least is filled.
type Join = fn(&str, &str) -> String;

/// Moves the second column of each such pair into the first.
pub(super) fn join(findings: &mut Findings, place: Place, header: &mut Header, grid: &mut Grid) {
    for field in [Field::Name, Field::Duration, Field::Release, Field::Deadline, Field::At] {
        let is_free = |pair: &&[Column]| pair[0].is(field) && (!pair[1].is_stated() || pair[1].is(field));
        let mut pairs = header.columns.windows(2).filter(is_free).take(2);
        let found = pairs.find_map(|pair| Some((pair[0].index, way_to_join(grid, &pair[0], &pair[1])?)));
        let Some((at, join)) = found else { continue };
        *grid = grid.with_column(at, |row| match [at, at + 1].map(|column| grid.cell(row, column)) {
            [first, second] if is_nothing(first) && is_nothing(second) => String::new(),
            [error, _] | [_, error] if is_error(error) => error.to_owned(),
            [first, second] => join(first, second),
        });
        let [first, second] = [at, at + 1].map(|column| header.columns[column].quoted());
        findings.note(place, format!("read the columns {first} and {second} as one."));
        header.columns[at + 1].take_as(Field::Joined, format!("it is read as a part of {first}"));
    }
}

fn way_to_join(grid: &Grid, first: &Column, second: &Column) -> Option<Join> {
    let all = |column: &Column, holds: fn(&str) -> bool| {
        let mut cells = (0..grid.len()).map(|row| grid.cell(row, column.index));
        grid.is_filled(column.index) && cells.all(|cell| is_nothing(cell) || is_error(cell) || holds(cell))
    };
    if first.is(Field::Name) {
        let is_one = |row| grid.cell(row, first.index).is_empty() || grid.cell(row, second.index).is_empty();
        let is_pair = is_among(&words(&second.title).concat(), "subtask subtasks subactivity")
            && grid.is_filled(second.index)
            && (0..grid.len()).all(is_one);
        is_pair.then_some(|task, part| if part.is_empty() { task.to_owned() } else { format!("  {part}") })
    } else if first.is(Field::Duration) {
        let is_pair = first.unit == Unit::None
            && has_word(&second.title, "unit units uom einheit unité unidad")
            && all(second, |cell| unit_spelt(cell.trim_end_matches('.')).is_some());
        is_pair.then_some(|number, unit| {
            let is_bare = number.ends_with(|c: char| c.is_ascii_digit()) && !is_nothing(unit);
            if is_bare { format!("{number} {unit}") } else { number.to_owned() }
        })
    } else {
        let is_clock = |cell: &str| matches!(When::parse(cell, None), Ok(When::TimeOfDay(_)));
        let is_pair = first.field == second.field
            && has_word(&second.title, "time")
            && all(second, is_clock)
            && !all(first, is_clock);
        is_pair.then_some(|date, time| format!("{date} {}", if is_nothing(time) { "" } else { time }))
    }
}
