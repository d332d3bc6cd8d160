//! The ways in which one row names another: by name, by a key such as its ID, or by its place in the table.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;

use super::cells::{fold, fold_number};
use super::header::Column;
use super::jobs::Table;
use super::rows::Kind;
use super::titles::Field;
use crate::read::draft::Draft;

/// No table has more columns of keys.
const MOST_KEYS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Name,
    Column(usize),
    /// 1 is the row below the header, as in Microsoft Project and Smartsheet. Blank rows count.
    Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Found {
    Row(usize),
    Several,
}

type Index<'a> = HashMap<Cow<'a, str>, Found>;

pub(super) struct Keys<'a> {
    table: &'a Table<'a>,
    /// The names and then the columns of keys, each indexed when it is first needed.
    columns: Vec<(usize, OnceCell<Index<'a>>)>,
    has_id: bool,
}

impl<'a> Keys<'a> {
    pub(super) fn new(table: &'a Table<'a>) -> Self {
        let header = &table.header;
        let mut ids: Vec<&Column> = header.all(Field::Name).chain(header.all(Field::Id)).collect();
        ids.retain(|column| column.index != table.name);
        ids.sort_by_key(|column| column.rank);
        let first = header.columns.first().filter(|column| column.field.is_none());
        let has_id = !ids.is_empty() || first.is_some_and(|column| column.title == "#");
        let keys = ids.into_iter().chain(first).chain(header.all(Field::Wbs)).take(MOST_KEYS).map(|it| it.index);
        let columns = [table.name].into_iter().chain(keys).map(|column| (column, OnceCell::new())).collect();
        Self { table, columns, has_id }
    }

    /// The likeliest first.
    pub(super) fn all(&self) -> impl Iterator<Item = Key> {
        let columns = self.columns[1..].iter().map(|column| Key::Column(column.0));
        // Beside IDs or numbers for names, a number that is none of them is a mistake.
        let has_numbers = || self.table.rows.iter().any(|&row| self.table.name_of(row as usize).parse::<u32>().is_ok());
        [Key::Name].into_iter().chain(columns).chain((!self.has_id && !has_numbers()).then_some(Key::Position))
    }

    pub(super) fn find(&self, draft: &Draft, key: Key, text: &str) -> Option<Found> {
        let table = self.table;
        let column = match key {
            Key::Name => match draft.find(text) {
                Some(job) => return Some(Found::Row(table.rows[job as usize] as usize)),
                None => table.name,
            },
            Key::Column(column) => column,
            Key::Position => {
                let position: usize = fold_number(text).parse().ok().filter(|_| !text.starts_with('+'))?;
                let row = table.grid.numbered(table.header.row.checked_add(position)?)?;
                return (table.kinds[row] != Kind::Skipped).then_some(Found::Row(row));
            }
        };
        let index = self.columns.iter().find(|indexed| indexed.0 == column)?.1.get_or_init(|| {
            let mut index = Index::new();
            for row in (0..table.grid.len()).filter(|&row| !matches!(table.kinds[row], Kind::Skipped | Kind::More)) {
                let cell = if column == table.name { table.name_of(row) } else { table.grid.cell(row, column) };
                index.entry(fold(cell)).and_modify(|found| *found = Found::Several).or_insert(Found::Row(row));
            }
            index
        });
        index.get(&fold(text)).copied().filter(|_| !text.is_empty())
    }
}
