//! Routing sheets, in which the rows of one order are its numbered or named operations.

use std::collections::{HashMap, HashSet};

use crate::read::cells::fold;
use crate::read::findings::{Findings, Place};
use crate::read::table::grid::Grid;
use crate::read::table::header::{Column, Header};
use crate::read::table::reading::{Routing, step_number};
use crate::read::table::titles::{Basis, Field, JOB_COLUMNS};

/// No table has more columns that could be its routes, or its operations.
const TRIED: usize = 4;

pub(super) fn has_links(header: &Header, grid: &Grid) -> bool {
    let mut links = header.all(Field::After).chain(header.all(Field::Before));
    links.any(|column| column.basis <= Basis::Firm || grid.is_filled(column.index))
}

/// Finds the columns of a routing sheet. A route that is named only in its first row is filled in below.
pub(super) fn find(findings: &mut Findings, place: Place, header: &mut Header, grid: &mut Grid) -> Option<Routing> {
    let [stated_route, stated_sequence] = [Field::Route, Field::Sequence].map(|it| header.best(it).map(|it| it.index));
    let is_stated = stated_route.or(stated_sequence).is_some();
    let sequence = stated_sequence.or_else(|| likeliest_sequence(header, grid));
    if sequence.is_none() && !is_stated {
        return None;
    }
    let route = stated_route.or_else(|| likeliest_route(header, grid, sequence));
    let is_numbered = sequence.is_some_and(|sequence| is_numbered(grid, &header.columns[sequence]));
    let rows = route.map_or("all rows".to_owned(), |it| format!("rows with the same {}", header.columns[it].quoted()));
    if let Some(by) = sequence.map(|sequence| &header.columns[sequence]) {
        let order =
            format!("in the order of their {} under {}", if is_numbered { "numbers" } else { "rows" }, by.quoted());
        let is_ordered = has_links(header, grid) || header.has(Field::FromNode);
        if !is_stated && (route.is_none() || is_ordered) {
            if route.is_some() || (is_numbered && !is_ordered) {
                let flag = header.flag(by, "sequence");
                findings.note(place, format!("{} sets no order. To run {rows} {order}: {flag}", by.quoted()));
            }
            return None;
        } else if stated_route.zip(stated_sequence).is_none() {
            let is_name = header.best(Field::Name).is_some_and(|name| name.index == by.index);
            let flag = header.flag(by, if is_name { "name" } else { "id" });
            let way_out = if is_stated { String::new() } else { format!(" For no order: {flag}") };
            findings.note(place, format!("{rows} follow one another, {order}.{way_out}"));
        }
    }
    if let Some(route) = route.filter(|&route| is_named_once(grid, route, sequence)) {
        let mut named_at = vec![0; grid.len()];
        for row in 1..grid.len() {
            let goes_on = grid.cell(row, route).is_empty() && sequence.is_none_or(|it| !grid.cell(row, it).is_empty());
            named_at[row] = if goes_on { named_at[row - 1] } else { row };
        }
        *grid = grid.with_column(route, |row| grid.cell(named_at[row], route).to_owned());
    }
    // A column of names stays one, unless it only numbers the operations.
    for (index, field) in [(route, Field::Route), (sequence, Field::Sequence)] {
        let Some(column) = index.map(|index| &mut header.columns[index]).filter(|it| !it.is_stated()) else { continue };
        if !column.is(Field::Name) || (field == Field::Sequence && is_numbered) {
            column.take_as(field, "the rows are the operations of a routing sheet");
        }
    }
    Some(Routing { route, sequence, is_numbered })
}

fn is_label(column: &&Column) -> bool {
    column.is(Field::Name) || (!column.is_stated() && (column.is_unknown() || column.is(Field::Id)))
}

/// A column that is titled so, or else a further one of names or keys, whose numbers begin anew.
fn likeliest_sequence(header: &Header, grid: &Grid) -> Option<usize> {
    let free = || header.columns.iter().filter(is_label).filter(|it| !it.is_stated() && grid.is_filled(it.index));
    let titled = free().filter(|column| JOB_COLUMNS.suits(&column.title, Field::Sequence)).take(TRIED);
    let begins_anew = |column: &&Column| {
        is_numbered(grid, column)
            && (1..grid.len()).any(|row| grid.cell(row, column.index) == grid.cell(0, column.index))
    };
    let keys =
        || free().filter(|column| column.field.is_some() && column.index > 0).take(TRIED).filter(begins_anew).last();
    titled.min_by_key(|column| !is_numbered(grid, column)).or_else(keys).map(|column| column.index)
}

fn likeliest_route(header: &Header, grid: &Grid, sequence: Option<usize>) -> Option<usize> {
    let titled = header.columns.iter().filter(is_label).filter(|column| JOB_COLUMNS.suits(&column.title, Field::Route));
    let columns = titled.chain(header.all(Field::Name)).map(|column| column.index);
    columns.filter(|&route| Some(route) != sequence).take(TRIED).find(|&route| has_routes(grid, route, sequence))
}

/// Whether all cells are numbers after the same word, if any, as in "10" and "Op 10".
fn is_numbered(grid: &Grid, column: &Column) -> bool {
    let cells = (0..grid.len()).map(|row| grid.cell(row, column.index));
    let mut cells = cells.filter(|&cell| !cell.is_empty() && cell != column.title).map(step_number);
    let first = cells.next().flatten();
    first.is_some_and(|first| cells.all(|cell| cell.is_some_and(|cell| cell.0 == first.0)))
}

/// Whether some route has several operations, and they are not mostly the same one over again.
fn has_routes(grid: &Grid, route: usize, sequence: Option<usize>) -> bool {
    let (mut routes, mut operations, mut rows) = (HashMap::new(), HashSet::new(), 0);
    for row in (0..grid.len()).filter(|&row| !grid.cell(row, route).is_empty()) {
        rows += 1;
        let first = *routes.entry(fold(grid.cell(row, route))).or_insert(row);
        operations.insert((first, sequence.map_or("", |sequence| grid.cell(row, sequence))));
    }
    (operations.len() > routes.len() && 2 * operations.len() > rows) || is_named_once(grid, route, sequence)
}

/// Whether each route is named in its first row alone, and its numbers rise through the rows that have no name.
fn is_named_once(grid: &Grid, route: usize, sequence: Option<usize>) -> bool {
    let step = |row: usize| sequence.map(|sequence| grid.cell(row, sequence));
    let is_unnamed = |&row: &usize| grid.cell(row, route).is_empty() && step(row) != Some("");
    let number = |row: usize| step(row).and_then(step_number);
    let goes_on = |row: usize| row > 0 && number(row).is_none_or(|own| number(row - 1).is_none_or(|last| last < own));
    let (mut unnamed, mut names) = ((0..grid.len()).filter(is_unnamed).peekable(), HashSet::new());
    unnamed.peek().is_some()
        && unnamed.all(goes_on)
        && (0..grid.len()).map(|row| grid.cell(row, route)).all(|name| name.is_empty() || names.insert(name))
}
