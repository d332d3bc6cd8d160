//! The column that holds the names, when no title says so.

use std::collections::HashSet;

use csv::StringRecord;

use super::header::{Column, Header, Top};
use super::titles::lexicon::NAME_HINTS;
use super::titles::{Basis, Field, JOB_COLUMNS, has_word};
use super::totals;
use crate::read::cells::{is_error, trim};

/// No column further right is taken for the names.
const COLUMNS_TRIED: usize = 100;

/// Whether a cell may be a time.
pub(super) fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_numeric()) || is_error(trim(cell))
}

/// How strongly a title suggests names, from 0 for the most.
pub(super) fn hint(title: &str) -> Option<usize> {
    NAME_HINTS.iter().position(|hints| has_word(title, hints))
}

/// A column of distinct cells: of text if there is any, and otherwise of keys.
pub(super) fn likeliest(header: &Header, top: &Top) -> Option<usize> {
    let duration = header.best(Field::Duration).map(|column| column.index);
    let below = || top.iter().filter(|row| row.0 > header.row).map(|row| &row.1);
    let is_timed = |cells: &&StringRecord| duration.is_none_or(|index| cells.get(index).is_some_and(has_digit));
    let mut rows: Vec<&StringRecord> = below().filter(is_timed).collect();
    rows.extend(below().filter({
        let has_none = rows.is_empty();
        move |_| has_none
    }));
    if !rows.iter().all(|cells| cells.iter().any(totals::is_label)) {
        rows.retain(|cells| !cells.iter().any(totals::is_label));
    }
    let has_key = header.has(Field::Id) || header.has(Field::Wbs);
    let has_steps =
        header.columns.iter().any(|it| it.is(Field::Sequence) || JOB_COLUMNS.suits(&it.title, Field::Sequence));
    let score = |column: &Column| {
        let cells: Vec<&str> = rows.iter().map(|cells| cells.get(column.index).map_or("", trim)).collect();
        let hint = hint(&column.title);
        let is_distinct = cells.iter().collect::<HashSet<_>>().len() == cells.len();
        let is_text = cells.iter().any(|cell| cell.contains(char::is_alphabetic));
        let is_key = column.index == 0 || column.field.is_some();
        let is_full = !cells.is_empty() && !cells.contains(&"");
        let is_route = column.is(Field::Route)
            || (has_steps && (column.index == 0 || JOB_COLUMNS.suits(&column.title, Field::Route)));
        let fits = is_full && (is_distinct || (hint.is_some() && (has_key || is_route || has_steps)));
        ((fits && (is_text || is_key || hint.is_some())) || is_route)
            .then(|| (!fits, hint.unwrap_or(NAME_HINTS.len()), !is_text))
    };
    let is_free = |column: &&Column| match column.field {
        None => column.is_unknown() && JOB_COLUMNS.near_miss(&column.title).is_none(),
        Some(field) => matches!(field, Field::Id | Field::Wbs | Field::Route),
    };
    let free = header.columns.iter().take(COLUMNS_TRIED).filter(is_free);
    free.filter_map(|column| Some((score(column)?, column.index))).min().map(|best| best.1)
}

/// The header with a column of names, if it has one or one can be found.
pub(super) fn with_names(mut header: Header, top: &Top) -> Option<Header> {
    if !header.has(Field::Name) {
        let index = likeliest(&header, top)?;
        let column = &mut header.columns[index];
        // A stated route stays one, and names its jobs too.
        if !column.is(Field::Route) {
            column.take_as(Field::Name, "its cells tell the rows apart");
            column.basis = Basis::Weak;
        }
    }
    Some(header)
}
