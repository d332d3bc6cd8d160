//! Layouts that order the jobs without a column of links.
//!
//! In a routing sheet, the rows of one order are its numbered or named operations. In an arrow network, each activity
//! leads from one numbered event to another.

use std::collections::{HashMap, HashSet};

use crate::read::findings::{Findings, Place};
use crate::read::table::cells::{fold, is_nothing, whole_number};
use crate::read::table::grid::Grid;
use crate::read::table::header::{Column, Header};
use crate::read::table::reading::Routing;
use crate::read::table::titles::{Basis, Field, JOB_COLUMNS};

/// No table has more columns that could be its routes.
const TRIED: usize = 4;

fn has_links(header: &Header, grid: &Grid) -> bool {
    header
        .all(Field::After)
        .chain(header.all(Field::Before))
        .any(|it| it.basis <= Basis::Firm || grid.is_filled(it.index))
}

/// Marks the columns of an arrow network.
pub(super) fn find_nodes(findings: &mut Findings, place: Place, header: &mut Header, grid: &Grid) {
    let [from, to] = [Field::FromNode, Field::ToNode].map(|field| header.suited(field).next().cloned());
    match (from, to) {
        (Some(from), Some(to))
            if from.is_stated() || to.is_stated() || (!has_links(header, grid) && meet(grid, &from, &to)) =>
        {
            if !(from.is_stated() && to.is_stated()) {
                let (flag, first, second) = (header.flag(&from, "ignore"), from.quoted(), to.quoted());
                let rule = format!("each job comes after those whose {second} is its {first}.");
                findings.note(place, format!("{rule} If these are no events of an arrow network: {flag}"));
            }
            for (column, field) in
                [(from, Field::FromNode), (to, Field::ToNode)].into_iter().filter(|it| !it.0.is_stated())
            {
                header.columns[column.index].take_as(field, "the jobs lead from one event to another");
            }
        }
        (Some(only), None) | (None, Some(only)) if only.is_stated() => {
            let message = "--column gives one of from_node and to_node. An arrow network needs both.";
            findings.mistake(place, message);
        }
        _ => {}
    }
}

/// Whether some activity begins where another ends, and none ends where it begins.
fn meet(grid: &Grid, from: &Column, to: &Column) -> bool {
    let rows = (0..grid.len()).map(|row| [from, to].map(|column| grid.cell(row, column.index)));
    let rows = rows.filter(|nodes| !is_nothing(nodes[0]) && !is_nothing(nodes[1]));
    let ends: HashSet<&str> = rows.clone().map(|nodes| nodes[1]).collect();
    rows.clone().all(|nodes| nodes[0] != nodes[1]) && rows.clone().any(|nodes| ends.contains(nodes[0]))
}

/// Finds the columns of a routing sheet. A route that is named only in its first row is filled in below.
pub(super) fn find(findings: &mut Findings, place: Place, header: &mut Header, grid: &mut Grid) -> Option<Routing> {
    let [stated_route, stated_sequence] = [Field::Route, Field::Sequence].map(|it| header.best(it).map(|it| it.index));
    let is_open = |column: &&Column| !column.is_stated() || column.is(Field::Name);
    let suited = |field: Field| {
        let is_label = |column: &&Column| column.is_unknown() || column.is(Field::Name) || column.is(Field::Id);
        header.columns.iter().filter(is_open).filter(is_label).filter(move |it| JOB_COLUMNS.suits(&it.title, field))
    };
    let sequences = suited(Field::Sequence).filter(|it| !it.is_stated() && grid.is_filled(it.index)).take(TRIED);
    let sequence = stated_sequence.or(sequences.map(|it| it.index).min_by_key(|&it| !is_numbered(grid, it)));
    let is_stated = stated_route.or(stated_sequence).is_some();
    if !is_stated && (sequence.is_none() || has_links(header, grid) || header.has(Field::FromNode)) {
        return None;
    }
    let routes = suited(Field::Route).chain(header.all(Field::Name).filter(is_open)).map(|column| column.index);
    let routes: Vec<usize> = routes.filter(|&route| Some(route) != sequence).take(TRIED).collect();
    let route = stated_route.or_else(|| routes.into_iter().find(|&route| has_routes(grid, route, sequence)));
    if let Some(route) = route.filter(|&route| is_named_once(grid, route, sequence)) {
        let mut named_at = vec![0; grid.len()];
        for row in 1..grid.len() {
            let goes_on = grid.cell(row, route).is_empty() && sequence.is_none_or(|it| !grid.cell(row, it).is_empty());
            named_at[row] = if goes_on { named_at[row - 1] } else { row };
        }
        *grid = grid.with_column(route, |row| grid.cell(named_at[row], route).to_owned());
    }
    if route.is_none() && !is_stated {
        let column = &header.columns[sequence.filter(|&it| is_numbered(grid, it))?];
        let (title, flag) = (column.quoted(), header.flag(column, "sequence"));
        findings.note(place, format!("the numbers under {title} put the jobs in no order. If they should: {flag}"));
        return None;
    }

    if stated_route.is_none() || (stated_sequence.is_none() && sequence.is_some()) {
        let rows =
            route.map_or("all rows".to_owned(), |it| format!("rows with the same {}", header.columns[it].quoted()));
        let by = sequence.map(|sequence| &header.columns[sequence])?;
        let order = if is_numbered(grid, by.index) { "numbers" } else { "rows" };
        let way_out = if is_stated { String::new() } else { format!(" For no order: {}", unordered(header, by)) };
        let message =
            format!("{rows} follow one another, in the order of their {order} under {}.{way_out}", by.quoted());
        findings.note(place, message);
    }
    // A column of names stays one, unless it only numbers the operations.
    for (index, field) in [(route, Field::Route), (sequence, Field::Sequence)] {
        let Some(column) = index.map(|index| &mut header.columns[index]).filter(|it| !it.is_stated()) else { continue };
        if !column.is(Field::Name) || (field == Field::Sequence && is_numbered(grid, column.index)) {
            column.take_as(field, "the rows are the operations of a routing sheet");
        }
    }
    Some(Routing { route, sequence })
}

/// The flag that keeps the column of operations from ordering them.
fn unordered(header: &Header, sequence: &Column) -> String {
    let is_only_name =
        sequence.is(Field::Name) && header.best(Field::Name).is_some_and(|it| it.index == sequence.index);
    header.flag(sequence, if is_only_name { "name" } else { "id" })
}

fn is_numbered(grid: &Grid, column: usize) -> bool {
    (0..grid.len()).map(|row| grid.cell(row, column)).all(|cell| cell.is_empty() || whole_number(cell).is_some())
}

/// Whether some route has several operations, and they are not mostly the same one over again.
fn has_routes(grid: &Grid, route: usize, sequence: Option<usize>) -> bool {
    let (mut steps, mut rows) = (HashMap::<_, HashSet<&str>>::new(), 0);
    for row in (0..grid.len()).filter(|&row| !grid.cell(row, route).is_empty()) {
        rows += 1;
        steps.entry(fold(grid.cell(row, route))).or_default().insert(sequence.map_or("", |it| grid.cell(row, it)));
    }
    let distinct: usize = steps.values().map(HashSet::len).sum();
    (distinct > steps.len() && 2 * distinct > rows) || is_named_once(grid, route, sequence)
}

/// Whether each route is named in its first row alone, and its numbers rise through the rows that have no name.
fn is_named_once(grid: &Grid, route: usize, sequence: Option<usize>) -> bool {
    let step = |row: usize| sequence.map(|sequence| grid.cell(row, sequence));
    let mut unnamed =
        (0..grid.len()).filter(|&row| grid.cell(row, route).is_empty() && step(row) != Some("")).peekable();
    let number = |row: usize| step(row).and_then(whole_number);
    let goes_on = |row: usize| row > 0 && number(row).is_none_or(|own| number(row - 1).is_none_or(|last| last < own));
    let mut names = HashSet::new();
    unnamed.peek().is_some()
        && unnamed.all(goes_on)
        && (0..grid.len()).map(|row| grid.cell(row, route)).all(|name| name.is_empty() || names.insert(name))
}
