//! The names of jobs or locks, stored compactly, and an index to find them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::text::fold;

/// Indices by [`fold`]ed name. `None` marks a spelling that two names share.
pub(crate) type Folded = HashMap<String, Option<u32>>;

/// Names, by index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Names {
    /// "1", "2" and so on, up to this count.
    Numbered(usize),
    /// The names one after another in `text`, and where each ends.
    Listed { text: String, ends: Vec<usize> },
}

impl Default for Names {
    fn default() -> Self {
        Self::Listed { text: String::new(), ends: Vec::new() }
    }
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Numbered(count) => *count,
            Self::Listed { ends, .. } => ends.len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Cow<'_, str> {
        match self {
            Self::Numbered(_) => Cow::Owned((index + 1).to_string()),
            Self::Listed { text, ends } => {
                let from = index.checked_sub(1).map_or(0, |before| ends[before]);
                Cow::Borrowed(&text[from..ends[index]])
            }
        }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(crate) fn folded(&self) -> Folded {
        let mut folded = Folded::new();
        self.fold_into(&mut folded, 0);
        folded
    }

    /// Adds the names from `first` on.
    pub(crate) fn fold_into(&self, folded: &mut Folded, first: usize) {
        for index in first..self.len() {
            folded.entry(fold(&self.get(index))).and_modify(|shared| *shared = None).or_insert(Some(index as u32));
        }
    }

    /// Adds a name, and returns its index.
    pub(crate) fn push(&mut self, name: &str) -> u32 {
        match self {
            Self::Listed { text, ends } => {
                text.push_str(name);
                ends.push(text.len());
            }
            Self::Numbered(_) => {
                let numbered = std::mem::take(self);
                numbered.iter().chain([name.into()]).for_each(|name| _ = self.push(&name));
            }
        }
        self.len() as u32 - 1
    }
}

/// Finds names in one [`Names`], which every call is given.
#[derive(Debug, Default)]
pub(crate) struct NameIndex {
    hasher: DefaultHashBuilder,
    /// A name's hash and index. With the hash at hand, the table grows without visiting the text.
    table: HashTable<(u32, u32)>,
}

/// The table reads both the highest and the lowest bits of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl NameIndex {
    pub(crate) fn new(names: &Names) -> Self {
        let mut index = Self::default();
        if let Names::Listed { .. } = names {
            for (at, name) in names.iter().enumerate() {
                let hash = index.hasher.hash_one(&*name) as u32;
                index.table.insert_unique(spread(hash), (hash, at as u32), |entry| spread(entry.0));
            }
        }
        index
    }

    pub(crate) fn find(&self, names: &Names, name: &str) -> Option<u32> {
        if let Names::Numbered(count) = names {
            let number: usize = name.parse().ok().filter(|_| !name.starts_with(['0', '+']))?;
            return (number <= *count).then(|| number as u32 - 1);
        }
        let hash = self.hasher.hash_one(name) as u32;
        let found = self.table.find(spread(hash), |entry| entry.0 == hash && names.get(entry.1 as usize) == name);
        found.map(|entry| entry.1)
    }

    /// The index of `name`, which is added if it is new, and whether it was.
    pub(crate) fn intern(&mut self, names: &mut Names, name: &str) -> (u32, bool) {
        let hash = self.hasher.hash_one(name) as u32;
        let same = |entry: &(u32, u32)| entry.0 == hash && names.get(entry.1 as usize) == name;
        match self.table.entry(spread(hash), same, |entry| spread(entry.0)) {
            Entry::Occupied(entry) => (entry.get().1, false),
            Entry::Vacant(entry) => (entry.insert((hash, names.push(name))).get().1, true),
        }
    }
}
