//! New names for rows that share one, where the table has another way to tell them apart.

use std::collections::HashMap;

use crate::read::cells::fold;
use crate::read::findings::Findings;
use crate::read::table::index::{Index, RowMatch};
use crate::read::table::reading::{Table, above};
use crate::read::table::titles::{Field, JOB_COLUMNS};
use crate::text::{canonical, quote, some_of};

pub(super) fn tell_apart(findings: &mut Findings, table: &mut Table<'_>) {
    let header = &table.header;
    let routed = table.routing.iter().flat_map(|routing| [routing.route, routing.sequence]).flatten();
    let routed: Vec<usize> = routed.filter(|&column| column != table.name).collect();
    let key = header.best(Field::Id).or(header.best(Field::Wbs));
    let step = || header.columns.iter().find(|it| it.is_unknown() && JOB_COLUMNS.suits(&it.title, Field::Sequence));
    let keys = if routed.is_empty() { key.or_else(step).map(|it| it.index).into_iter().collect() } else { routed };
    let by_number = header.all(Field::After).any(|column| {
        (0..table.grid.len()).any(|row| table.grid.cell(row, column.index).starts_with(|c: char| c.is_ascii_digit()))
    });
    if keys.is_empty() && !by_number && table.parents.is_empty() {
        return;
    }
    let name = |row: usize| canonical(table.name_of(row));
    let index = Index::new(table.jobs(), name);
    if !index.has_repeats() {
        _ = table.exact.set(index);
        return;
    }
    let new_name = |row: usize| {
        let own = table.name_of(row);
        if own.is_empty() || index.find(&name(row), name) != Some(RowMatch::Several) {
            return None;
        }
        let cells = keys.iter().map(|&key| table.grid.cell(row, key)).filter(|key| fold(key) != fold(own));
        let key = cells.filter(|key| !key.is_empty()).collect::<Vec<_>>().join(" ");
        let summary = || above(&table.parents, row).next().map(|summary| table.label(summary).to_owned());
        let is_numbered = by_number && own.contains(char::is_alphabetic);
        let number = || is_numbered.then(|| (table.grid.number(row) - header.row).to_string());
        let mark = Some(key).filter(|key| !key.is_empty()).or_else(summary).or_else(number)?;
        Some((row, format!("{own} ({mark})")))
    };
    let renamed: Vec<(usize, String)> = table.jobs().filter_map(new_name).collect();
    if !renamed.is_empty() {
        let names = some_of(renamed.iter().map(|(_, name)| quote(name)));
        let by = keys.first().map(|&key| &header.columns[key]);
        let by = by.filter(|by| table.routing.is_none() && !header.has(Field::After) && !by.is_stated());
        let way_out =
            by.map(|by| format!(" If the rows of a name follow one another: {}", header.flag(by, "sequence")));
        let way_out = way_out.unwrap_or_default();
        findings.note(table.sheet.place, format!("some rows share a name, so they are called {names}.{way_out}"));
        for &key in &keys {
            if table.header.columns[key].reason.is_empty() {
                table.header.columns[key].take_as(Field::Id, "it tells rows of one name apart");
            }
        }
    }
    table.renamed = HashMap::from_iter(renamed);
}
