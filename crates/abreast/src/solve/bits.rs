//! Sets of small numbers as bits, and square tables of them.

#[inline]
pub(crate) fn has(set: &[u64], item: usize) -> bool {
    set[item / 64] >> (item % 64) & 1 == 1
}

#[inline]
pub(crate) fn insert(set: &mut [u64], item: usize) {
    set[item / 64] |= 1 << (item % 64);
}

#[inline]
pub(crate) fn remove(set: &mut [u64], item: usize) {
    set[item / 64] &= !(1 << (item % 64));
}

#[inline]
pub(crate) fn first(set: &[u64]) -> Option<usize> {
    set.iter().position(|&word| word != 0).map(|at| 64 * at + set[at].trailing_zeros() as usize)
}

pub(crate) fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The number of items that are in both sets.
#[inline]
pub(crate) fn common(set: &[u64], other: &[u64]) -> usize {
    set.iter().zip(other).map(|(word, other)| (word & other).count_ones() as usize).sum()
}

#[inline]
pub(crate) fn unite(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

#[inline]
pub(crate) fn intersect(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

#[inline]
pub(crate) fn subtract(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= !other);
}

/// The members of a set, in rising order.
#[inline]
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let (mut at, mut word) = (0, set.first().copied().unwrap_or(0));
    std::iter::from_fn(move || {
        while word == 0 {
            at += 1;
            word = *set.get(at)?;
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(64 * at + bit)
    })
}

/// The set of all numbers below `size`.
pub(crate) fn full(size: usize) -> Vec<u64> {
    let mut set = vec![u64::MAX; size / 64];
    set.extend((!size.is_multiple_of(64)).then(|| (1 << (size % 64)) - 1));
    set
}

/// A row as a fixed number of words, for loops that the compiler unrolls.
pub(crate) fn fixed<const W: usize>(set: &[u64]) -> [u64; W] {
    std::array::from_fn(|at| set.get(at).copied().unwrap_or(0))
}

/// An undirected graph with no loops, as a row of bits per node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    size: usize,
    words: usize,
    bits: Vec<u64>,
}

impl Matrix {
    pub(crate) fn new(size: usize) -> Self {
        let words = size.div_ceil(64);
        Self { size, words, bits: vec![0; size * words] }
    }

    pub(crate) fn len(&self) -> usize {
        self.size
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }

    #[inline]
    pub(crate) fn row(&self, node: usize) -> &[u64] {
        &self.bits[node * self.words..][..self.words]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, node: usize) -> &mut [u64] {
        &mut self.bits[node * self.words..][..self.words]
    }

    #[inline]
    pub(crate) fn has(&self, a: usize, b: usize) -> bool {
        has(self.row(a), b)
    }

    pub(crate) fn complement(&self) -> Self {
        let (all, mut other) = (full(self.size), self.clone());
        for node in 0..self.size {
            other.row_mut(node).iter_mut().zip(&all).for_each(|(word, all)| *word ^= all);
            remove(other.row_mut(node), node);
        }
        other
    }

    /// The graph on `nodes`, numbered in that order.
    pub(crate) fn induced(&self, nodes: &[u32]) -> Self {
        let (mut position, mut chosen) = (vec![0; self.size], vec![0; self.words]);
        for (at, &node) in nodes.iter().enumerate() {
            position[node as usize] = at;
            insert(&mut chosen, node as usize);
        }
        let (mut small, mut row) = (Self::new(nodes.len()), chosen.clone());
        for (at, &node) in nodes.iter().enumerate() {
            row.copy_from_slice(&chosen);
            intersect(&mut row, self.row(node as usize));
            let target = small.row_mut(at);
            members(&row).for_each(|other| insert(target, position[other]));
        }
        small
    }

    /// The nodes of each connected component.
    pub(crate) fn components(&self) -> Vec<Vec<u32>> {
        let (mut unseen, mut components) = (full(self.size), Vec::new());
        let mut fresh = unseen.clone();
        while let Some(root) = first(&unseen) {
            remove(&mut unseen, root);
            let (mut component, mut next) = (vec![root as u32], 0);
            while let Some(&node) = component.get(next) {
                next += 1;
                fresh.copy_from_slice(&unseen);
                intersect(&mut fresh, self.row(node as usize));
                subtract(&mut unseen, &fresh);
                component.extend(members(&fresh).map(|other| other as u32));
            }
            component.sort_unstable();
            components.push(component);
        }
        components
    }
}
