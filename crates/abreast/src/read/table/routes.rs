//! A shop's routing sheet: rows that share a name are the numbered or named operations of one piece of work.

use std::collections::HashMap;

use super::cells::{fold, whole_number};
use super::jobs::Table;
use super::titles::Field;
use crate::read::draft::{Draft, First, Gap};

/// Puts each operation after the one before, unless the table has links of its own. Gives their column if it did.
pub(super) fn link(draft: &mut Draft, table: &Table<'_>) -> Option<usize> {
    let steps = table.header.steps().filter(|column| column.index != table.name)?;
    if table.header.has(Field::After) || table.header.has(Field::Before) {
        return None;
    }
    let number = |row: u32| whole_number(table.grid.cell(row as usize, steps.index));
    let are_numbered = table.rows.iter().all(|&row| number(row).is_some());
    let mut rows = table.rows.clone();
    rows.sort_by_cached_key(|&row| number(row).filter(|_| are_numbered));
    let (mut last, mut is_used) = (HashMap::new(), false);
    for row in rows.into_iter().map(|row| row as usize) {
        let job = table.jobs_of(row)[0];
        if let Some(first) = last.insert(fold(table.name_of(row)), job) {
            draft.link_after(job, First::Job(first), Gap::default());
            is_used = true;
        }
    }
    is_used.then(|| {
        let (name, order) = (table.header.columns[table.name].quoted(), if are_numbered { "numbers" } else { "rows" });
        let message = format!(
            "rows with the same {name} follow one another, in the order of their {order} under {}. For another \
             order, or none, add a column \"after\".",
            steps.quoted()
        );
        draft.findings.note(table.header_place(), message);
        steps.index
    })
}
