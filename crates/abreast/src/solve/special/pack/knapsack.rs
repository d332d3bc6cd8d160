//! The heaviest load of one machine, for every capacity at once, by dynamic programming in integers. This is the
//! standard bounded knapsack with binary splitting, which takes the capacity times the number of bundles.

use crate::solve::special::simplex::LpColumn;

// The work that is charged for filling the table.
const WORK_PER_TABLE: usize = 200;
const CELLS_PER_WORK: usize = 4;
const WORK_PER_BUNDLE: usize = 20;

#[derive(Default)]
pub(super) struct Knapsack {
    /// An item and a number of copies, with their size. Any count of an item is a sum of its bundles.
    bundles: Vec<(u32, u32, usize)>,
    /// The best weight for each capacity, after each bundle.
    table: Vec<i32>,
    width: usize,
}

impl Knapsack {
    /// Fills the table for `(size, count, weight)` of each item, and returns the work. No load may weigh 2³¹.
    pub(super) fn solve(&mut self, items: impl Iterator<Item = (usize, u32, i32)>, capacity: usize) -> usize {
        self.width = capacity + 1;
        self.bundles.clear();
        self.table.clear();
        self.table.resize(self.width, 0);
        for ((size, count, weight), item) in items.zip(0..).filter(|(item, _)| item.2 > 0) {
            let (mut left, mut copies) = (count.min((capacity / size.max(1)) as u32), 1);
            while left > 0 {
                let taken = copies.min(left);
                (left, copies) = (left - taken, 2 * copies);
                let (size, weight, from) =
                    (size * taken as usize, weight * taken as i32, self.table.len() - self.width);
                self.bundles.push((item, taken, size));
                self.table.extend_from_within(from..);
                let (old, new) = self.table[from..].split_at_mut(self.width);
                new[size..].iter_mut().zip(&*old).for_each(|(new, old)| *new = (*new).max(old + weight));
            }
        }
        WORK_PER_TABLE + self.table.len() / CELLS_PER_WORK + WORK_PER_BUNDLE * self.bundles.len()
    }

    /// The best weight for each capacity.
    pub(super) fn best(&self) -> &[i32] {
        &self.table[self.table.len() - self.width..]
    }

    /// A best load within `room`.
    pub(super) fn load(&self, mut room: usize) -> LpColumn {
        let mut column: LpColumn = Vec::new();
        for (at, &(item, copies, size)) in self.bundles.iter().enumerate().rev() {
            if self.table[(at + 1) * self.width + room] > self.table[at * self.width + room] {
                room -= size;
                match column.last_mut().filter(|last| last.0 == item) {
                    Some(last) => last.1 += copies,
                    None => column.push((item, copies)),
                }
            }
        }
        column
    }
}
