//! Arrow networks, in which each activity leads from one numbered event to another.

use std::collections::HashSet;

use super::routes::has_links;
use crate::model::duration::whole_number;
use crate::read::cells::is_nothing;
use crate::read::findings::{Findings, Place};
use crate::read::table::grid::Grid;
use crate::read::table::header::Header;
use crate::read::table::reading::Arrows;
use crate::read::table::titles::Field;

pub(super) fn find(findings: &mut Findings, place: Place, header: &mut Header, grid: &Grid) -> Option<Arrows> {
    let [from, to] = [Field::FromNode, Field::ToNode].map(|field| header.suited(field).next().cloned());
    let stated = from.iter().chain(&to).filter(|column| column.is_stated()).count();
    let Some((from, to)) = from.zip(to) else {
        if stated > 0 {
            findings.mistake(place, "--column gives one of from_node and to_node. An arrow network needs both.");
        }
        return in_names(findings, place, header, grid);
    };
    let arrows = Arrows::Columns([from.index, to.index]);
    if stated == 0 && (has_links(header, grid) || !meet(grid, arrows)) {
        return None;
    }
    if stated < 2 {
        let rule = format!("each job comes after those whose {} is its {}.", to.quoted(), from.quoted());
        let flag = header.flag(if from.is_stated() { &to } else { &from }, "ignore");
        findings.note(place, format!("{rule} If these are no events of an arrow network: {flag}"));
    }
    for (column, field) in [(from, Field::FromNode), (to, Field::ToNode)].into_iter().filter(|it| !it.0.is_stated()) {
        header.columns[column.index].take_as(field, "the jobs lead from one event to another");
    }
    Some(arrows)
}

/// Textbooks call an activity by its events, as in "1-2".
fn in_names(findings: &mut Findings, place: Place, header: &Header, grid: &Grid) -> Option<Arrows> {
    let name = header.best(Field::Name).filter(|name| !name.is_stated() && !has_links(header, grid))?;
    let arrows = Arrows::Names(name.index);
    let rises = |row: usize| {
        let [from, to] = arrows.events(grid, row).map(whole_number);
        from.zip(to).is_some_and(|(from, to)| from < to)
    };
    ((0..grid.len()).all(rises) && meet(grid, arrows)).then(|| {
        let rule = "the names are read as the events of an arrow network, so a job \"2-3\" comes after \"1-2\".";
        findings.note(place, format!("{rule} If they are only names: {}", header.flag(name, "name")));
        arrows
    })
}

/// Whether some activity begins where another ends, and none ends where it begins.
fn meet(grid: &Grid, arrows: Arrows) -> bool {
    let rows = (0..grid.len()).map(|row| arrows.events(grid, row));
    let rows = rows.filter(|events| !is_nothing(events[0]) && !is_nothing(events[1]));
    let rows: Vec<_> = rows.map(|events| events.map(Arrows::key)).collect();
    let ends: HashSet<_> = rows.iter().map(|events| &events[1]).collect();
    rows.iter().all(|events| events[0] != events[1]) && rows.iter().any(|events| ends.contains(&events[0]))
}
