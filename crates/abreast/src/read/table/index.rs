//! Finds a row by a key, without a copy of the keys.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RowMatch {
    Row(usize),
    Several,
}

/// Every call is given the same function from a row to its key.
pub(super) struct Index {
    hasher: DefaultHashBuilder,
    /// The first row with each key, and whether it is the only one.
    rows: HashTable<(u32, bool)>,
}

impl Index {
    pub(super) fn new<'k>(rows: impl Iterator<Item = usize>, key: impl Fn(usize) -> Cow<'k, str>) -> Self {
        let (hasher, mut table) =
            (DefaultHashBuilder::default(), HashTable::with_capacity(rows.size_hint().1.unwrap_or(0)));
        for row in rows {
            let own = key(row);
            let is_same = |other: &(u32, bool)| key(other.0 as usize) == own;
            match table.entry(hasher.hash_one(&*own), is_same, |other| hasher.hash_one(&*key(other.0 as usize))) {
                Entry::Occupied(entry) => entry.into_mut().1 = false,
                Entry::Vacant(entry) => _ = entry.insert((row as u32, true)),
            }
        }
        Self { hasher, rows: table }
    }

    pub(super) fn find<'k>(&self, wanted: &str, key: impl Fn(usize) -> Cow<'k, str>) -> Option<RowMatch> {
        let found = self.rows.find(self.hasher.hash_one(wanted), |entry| key(entry.0 as usize) == wanted)?;
        Some(if found.1 { RowMatch::Row(found.0 as usize) } else { RowMatch::Several })
    }

    pub(super) fn has_repeats(&self) -> bool {
        self.rows.iter().any(|entry| !entry.1)
    }
}
