//! A list of numbers per key, in two flat arrays. It holds graphs, and the locks and machines of each job.

/// Sorted lists without repeats, indexed by key. A key past the last has an empty list, so a rule that no job uses
/// costs no memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lists {
    /// Where each key's list begins in `items`, and then the end of the last.
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// Groups `(key, item)` pairs by key, for keys below `keys`. There must be fewer than 2³² pairs.
    pub(crate) fn from_pairs(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        if pairs.clone().next().is_none() {
            return Self::default();
        }
        let mut starts = vec![0u32; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![0; starts[keys + 1] as usize];
        pairs.for_each(|(key, item)| {
            let next = &mut starts[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        let mut lists = Self { starts, items };
        lists.sort_and_drop_repeats();
        lists
    }

    /// The adjacency lists of an undirected graph. Loops and repeated edges are dropped.
    pub(crate) fn from_edges(nodes: usize, edges: &[(u32, u32)]) -> Self {
        Self::from_pairs(nodes, edges.iter().filter(|(u, v)| u != v).flat_map(|&(u, v)| [(u, v), (v, u)]))
    }

    fn sort_and_drop_repeats(&mut self) {
        let (mut from, mut kept) = (0, 0);
        for key in 1..self.starts.len() {
            let (first, to) = (kept, self.starts[key] as usize);
            self.items[from..to].sort_unstable();
            for at in from..to {
                if kept == first || self.items[kept - 1] != self.items[at] {
                    self.items[kept] = self.items[at];
                    kept += 1;
                }
            }
            self.starts[key] = kept as u32;
            from = to;
        }
        self.items.truncate(kept);
    }

    /// Adds the list of the next key. The items must not repeat.
    pub(crate) fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        if self.starts.is_empty() {
            self.starts.push(0);
        }
        let from = self.items.len();
        self.items.extend(items);
        self.items[from..].sort_unstable();
        self.starts.push(self.items.len() as u32);
    }

    /// The list of `key`.
    #[inline]
    pub(crate) fn of(&self, key: usize) -> &[u32] {
        match self.starts.get(key..key + 2) {
            Some(&[from, to]) => &self.items[from as usize..to as usize],
            _ => &[],
        }
    }

    /// Where the list of `key` lies among all items, for tables with an entry per item.
    #[inline]
    pub(crate) fn offset(&self, key: usize) -> usize {
        self.starts.get(key).map_or(self.items.len(), |&start| start as usize)
    }

    /// For each item of a graph, the position of the same edge in the other direction.
    pub(crate) fn reverse_positions(&self) -> Vec<u32> {
        let mut next = self.starts.clone();
        let take = |&other: &u32| {
            next[other as usize] += 1;
            next[other as usize] - 1
        };
        self.items.iter().map(take).collect()
    }

    /// Whether the list of `key` holds `item`.
    pub(crate) fn contains(&self, key: usize, item: usize) -> bool {
        self.of(key).binary_search(&(item as u32)).is_ok()
    }

    /// The number of items in all lists together. A graph has two per edge.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    /// Whether every list is empty.
    pub(crate) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Every `(key, item)` pair, in order.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        (0..self.starts.len()).flat_map(|key| self.of(key).iter().map(move |&item| (key as u32, item)))
    }

    /// For each item below `items`, the keys that list it.
    pub(crate) fn inverted(&self, items: usize) -> Self {
        Self::from_pairs(items, self.pairs().map(|(key, item)| (item, key)))
    }
}

/// The jobs in an order that puts each after all that it waits for. Jobs in or behind a loop are left out.
pub(crate) fn topological_order(count: usize, after: &Lists, followers: &Lists) -> Vec<u32> {
    let mut waiting: Vec<u32> = (0..count).map(|job| after.of(job).len() as u32).collect();
    let mut order: Vec<u32> = (0..count as u32).filter(|&job| waiting[job as usize] == 0).collect();
    let mut next = 0;
    while let Some(&job) = order.get(next) {
        next += 1;
        for &follower in followers.of(job as usize) {
            waiting[follower as usize] -= 1;
            if waiting[follower as usize] == 0 {
                order.push(follower);
            }
        }
    }
    order
}
