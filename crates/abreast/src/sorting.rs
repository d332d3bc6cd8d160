//! Stable sorts that share their machine code.
//!
//! The standard sort is compiled anew for every key, and such copies would be a sixth of the library. So only the inner
//! loops of searches, and plain lists of numbers, use it directly.

use std::cmp::Ordering;

pub(crate) trait Sorting<T> {
    /// As `sort_by`, with an indirect call for each comparison.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// As `sort_by_cached_key`, with an indirect call for each comparison.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// As `sort_by_cached_key`, and as fast.
    fn order_by_number(&mut self, key: impl FnMut(&T) -> i64)
    where
        T: Copy;

    /// As `sort`, with an indirect call for each comparison.
    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = order(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        order_by_keys(self, keys(self, &mut key));
    }

    fn order_by_number(&mut self, mut key: impl FnMut(&T) -> i64)
    where
        T: Copy,
    {
        gather(self, &in_order_of(&keys(self, &mut key)));
    }
}

fn keys<T, K>(items: &[T], key: &mut dyn FnMut(&T) -> K) -> Vec<K> {
    items.iter().map(key).collect()
}

fn order_by_keys<T, K: Ord>(items: &mut [T], keys: Vec<K>) {
    permute(order(keys.len(), &|a, b| keys[a].cmp(&keys[b])), &mut |a, b| items.swap(a, b));
}

fn gather<T: Copy>(items: &mut [T], order: &[u32]) {
    let before = items.to_vec();
    items.iter_mut().zip(order).for_each(|(item, &from)| *item = before[from as usize]);
}

/// The places of `numbers`, from that of the least on. Equal numbers keep their order.
pub(crate) fn in_order_of(numbers: &[i64]) -> Vec<u32> {
    let least = numbers.iter().copied().min().unwrap_or(0);
    // A key of one word sorts much faster.
    if numbers.iter().all(|number| number.abs_diff(least) >> u32::BITS == 0) {
        let mut keys: Vec<u64> =
            numbers.iter().zip(0..).map(|(number, at)| number.abs_diff(least) << u32::BITS | at).collect();
        keys.sort_unstable();
        return keys.into_iter().map(|key| key as u32).collect();
    }
    let mut keys: Vec<(i64, u32)> = numbers.iter().copied().zip(0..).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key.1).collect()
}

fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Brings the item at `order[at]` to each place `at`, one cycle after another.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..order.len() {
        let mut at = first;
        while order[at] != first {
            let from = std::mem::replace(&mut order[at], at);
            swap(at, from);
            at = from;
        }
        order[at] = at;
    }
}

#[cfg(test)]
mod tests {
    use super::Sorting;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 0..200 {
            let step = 1 << (count % 60);
            let mut expected: Vec<(i64, usize)> = (0..count).map(|at| (rng.i64(-9..9) * step, at)).collect();
            let [mut by_key, mut by_pairs, mut by_number] = [expected.clone(), expected.clone(), expected.clone()];
            expected.sort_by_key(|item| item.0);
            by_key.order_by_key(|item| item.0);
            by_pairs.order_by(|a, b| a.0.cmp(&b.0));
            by_number.order_by_number(|item| item.0);
            assert!(by_key == expected && by_pairs == expected && by_number == expected);
        }
    }
}
