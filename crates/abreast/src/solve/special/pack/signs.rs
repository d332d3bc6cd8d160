//! Number partitioning: a sign for each value, so that the sum comes near a goal. No value may be negative.
//!
//! Many values are first merged by differencing, in O(n log n) (Karmarkar and Karp 1982). The k that remain are settled
//! exactly by meeting in the middle, in O(2^(k/2)) (Horowitz and Sahni 1974).

use std::collections::BinaryHeap;

use crate::model::Ticks;

#[derive(Default)]
pub(super) struct Signs {
    heap: BinaryHeap<(Ticks, u32)>,
    /// Pairs of values that have opposite signs. The second was merged into the first.
    merges: Vec<(u32, u32)>,
    sums: [Vec<(Ticks, u32)>; 2],
    spare: Vec<(Ticks, u32)>,
    /// Whether each value is added.
    pub is_plus: Vec<bool>,
}

impl Signs {
    /// Sets `is_plus`, and returns the sum: the greatest that is at most `goal` among those that it tries, or else
    /// the least. At most `exact` values, up to 32, are settled exactly.
    pub(super) fn choose(&mut self, values: &[Ticks], goal: Ticks, exact: usize) -> Ticks {
        self.heap.clear();
        self.merges.clear();
        self.heap.extend(values.iter().copied().zip(0..));
        while self.heap.len() > exact
            && let (Some(large), Some(small)) = (self.heap.pop(), self.heap.pop())
        {
            self.heap.push((large.0 - small.0, large.1));
            self.merges.push((large.1, small.1));
        }
        let left = self.heap.as_slice();
        let halves = [&left[..left.len() / 2], &left[left.len() / 2..]];
        for (sums, half) in self.sums.iter_mut().zip(halves) {
            all_sums(half, sums, &mut self.spare);
        }
        let [low, high] = &self.sums;
        let (mut best, mut top) = ((low[0].0 + high[0].0, low[0].1, high[0].1), high.len());
        for &(sum, set) in low {
            while top > 0 && sum + high[top - 1].0 > goal {
                top -= 1;
            }
            if top > 0 && sum + high[top - 1].0 > best.0 {
                best = (sum + high[top - 1].0, set, high[top - 1].1);
            }
        }
        self.is_plus.resize(values.len(), false);
        for (half, set) in halves.into_iter().zip([best.1, best.2]) {
            half.iter().enumerate().for_each(|(bit, value)| self.is_plus[value.1 as usize] = set >> bit & 1 == 1);
        }
        for &(large, small) in self.merges.iter().rev() {
            self.is_plus[small as usize] = !self.is_plus[large as usize];
        }
        best.0
    }
}

/// Every signed sum of `values` in rising order, each with its set of added values.
fn all_sums(values: &[(Ticks, u32)], sums: &mut Vec<(Ticks, u32)>, spare: &mut Vec<(Ticks, u32)>) {
    sums.clear();
    sums.push((-values.iter().map(|value| value.0).sum::<Ticks>(), 0));
    for (bit, &(value, _)) in values.iter().enumerate() {
        spare.clear();
        let mut next = 0;
        for &(sum, set) in sums.iter() {
            while next < sums.len() && sums[next].0 <= sum + 2 * value {
                spare.push(sums[next]);
                next += 1;
            }
            if spare.last().is_none_or(|last| last.0 < sum + 2 * value) {
                spare.push((sum + 2 * value, set | 1 << bit));
            }
        }
        std::mem::swap(sums, spare);
    }
}
