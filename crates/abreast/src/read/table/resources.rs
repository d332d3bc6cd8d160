//! The sheets of a workbook that give the capacities of resources, and that say which job uses which.

use super::grid::Grid;
use super::header::{Column, Header};
use super::known::Known;
use super::numbers::Times;
use super::sheet::Sheet;
use super::titles::{ASSIGNMENT_COLUMNS, CAPACITY_COLUMNS, Field, words};
use crate::read::cells::{is_error, is_nothing};
use crate::read::draft::Draft;
use crate::text::{all_of, is_among, quote};

pub(super) fn has_capacities(sheet_name: &str) -> bool {
    is_among(&words(sheet_name).concat(), "resources resource capacities capacity resourcetable resourcesheet")
}

pub(super) fn has_assignments(sheet_name: &str) -> bool {
    is_among(&words(sheet_name).concat(), "assignments assignmenttable")
}

/// Reads a sheet of names and capacities, with or without a header.
pub(super) fn read_capacities(draft: &mut Draft, sheet: &Sheet<'_>) {
    let header = Header::candidates(sheet, &sheet.top(), CAPACITY_COLUMNS).find(|header| header.has(Field::Name));
    let grid = Grid::below(sheet, header.as_ref().map_or(0, |header| header.row));
    let first_row: Vec<usize> = (0..grid.len().min(1)).flat_map(|row| grid.row(row)).map(|cell| cell.0).collect();
    let titled = |field| header.as_ref().and_then(|header| header.best(field)).map(|column| column.index);
    let is_count = |column: usize| grid.cell(0, column).starts_with(|c: char| c.is_ascii_digit());
    // Of two columns, the one with numbers is the capacity whatever its title.
    let untitled = <[usize; 2]>::try_from(first_row).ok().filter(|&[name, size]| !is_count(name) && is_count(size));
    let untitled = untitled.filter(|&[_, size]| {
        let title = header.as_ref().and_then(|header| header.columns.get(size)).map_or("", |column| &column.title);
        !super::titles::has_word(title, "cost rate price phone id")
    });
    let Some([name, size]) = titled(Field::Name).zip(titled(Field::Capacity)).map(<[usize; 2]>::from).or(untitled)
    else {
        return draft
            .findings
            .note(sheet.place, "ignored this sheet, since it has no columns \"name\" and \"capacity\".");
    };
    let column = Column { index: size, ..Column::default() };
    let times = Times::new(sheet, header.as_ref().map_or(0, |header| header.row), [&column].into_iter(), draft.days);
    for row in 0..grid.len() {
        let (place, name, text) = (sheet.place.at(grid.number(row)), grid.cell(row, name), grid.cell(row, size));
        if draft.must_stop() {
            break;
        } else if name.is_empty() || is_nothing(text) {
            draft.findings.note(place, "skipped this row, which lacks a name or a capacity.");
        } else {
            draft.set_capacity(place, name, text, times.quantity(text));
        }
    }
    times.remarks().into_iter().for_each(|remark| draft.findings.note(sheet.place, remark));
    header.inspect(|header| note_the_rest(draft, sheet, header, &[name, size]));
}

/// Reads a row per job and resource, once the jobs are known.
pub(super) fn read_assignments(draft: &mut Draft, sheet: &Sheet<'_>) {
    let found = Header::candidates(sheet, &sheet.top(), ASSIGNMENT_COLUMNS).find_map(|header| {
        let columns = [header.best(Field::Name)?.index, header.best(Field::Locks)?.index];
        Some((header, columns))
    });
    let Some((header, [task, resource])) = found else {
        return draft.findings.note(sheet.place, "ignored this sheet.");
    };
    let (grid, known) = (Grid::below(sheet, header.row), Known::default());
    let units = header.best(Field::Capacity);
    let times = Times::new(sheet, header.row, units.into_iter(), draft.days);
    for row in 0..grid.len() {
        let (place, name, resource) =
            (sheet.place.at(grid.number(row)), grid.cell(row, task), grid.cell(row, resource));
        let amount = units.map(|column| grid.cell(row, column.index)).filter(|text| !is_nothing(text));
        match (known.find(draft, name), amount) {
            _ if draft.must_stop() => break,
            _ if is_nothing(resource) => {}
            (None, _) => draft.findings.note(place, format!("skipped this row, since {} is not one job.", quote(name))),
            _ if is_error(resource) => draft.findings.mistake(place, format!("{} is no resource.", quote(resource))),
            (Some(job), Some(text)) if times.quantity(text) != Ok(1.into()) => {
                draft.add_use(job, resource, text, times.quantity(text));
            }
            (Some(job), _) => draft.add_lock(job, resource, false),
        }
    }
    times.remarks().into_iter().for_each(|remark| draft.findings.note(sheet.place, remark));
    note_the_rest(draft, sheet, &header, &[task, resource, units.map_or(task, |column| column.index)]);
}

fn note_the_rest(draft: &mut Draft, sheet: &Sheet<'_>, header: &Header, used: &[usize]) {
    let rest = header.columns.iter().filter(|column| !column.title.is_empty() && !used.contains(&column.index));
    let rest = all_of(rest.map(Column::quoted));
    if !rest.is_empty() {
        draft.findings.note(sheet.place.at(header.row), format!("ignored {rest}."));
    }
}
