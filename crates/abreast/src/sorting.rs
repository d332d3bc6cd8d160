//! Stable sorts for code that is seldom busy.
//!
//! The standard sort is compiled anew for every key, and such copies would be a sixth of the library's machine code. These
//! share one copy, and pay an indirect call for each comparison.

use std::cmp::Ordering;

pub(crate) trait Sorting<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// As `sort_by_cached_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = order(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }

    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        permute(order(keys.len(), &|a, b| keys[a].cmp(&keys[b])), &mut |a, b| self.swap(a, b));
    }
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
            let mut expected: Vec<(u8, usize)> = (0..count).map(|at| (rng.u8(..20), at)).collect();
            let [mut by_key, mut by_pairs] = [expected.clone(), expected.clone()];
            expected.sort_by_key(|item| item.0);
            by_key.order_by_key(|item| item.0);
            by_pairs.order_by(|a, b| a.0.cmp(&b.0));
            assert!(by_key == expected && by_pairs == expected);
        }
    }
}
