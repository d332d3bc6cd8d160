//! A value that changes over time, in steps.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use crate::model::Ticks;

/// The value from each time on. It is the default before the first step and after the last.
#[derive(Clone, Default)]
pub(super) struct Profile<T>(BTreeMap<Ticks, T>);

impl<T: Clone + Default + PartialEq> Profile<T> {
    /// `start` if every value from there to `end` fits. Otherwise the end of the last step there that does not.
    pub(super) fn clear_from(&self, start: Ticks, end: Ticks, fits: impl Fn(&T) -> bool) -> Ticks {
        for (&time, value) in self.0.range(..end).rev() {
            if !fits(value) {
                return self.0.range((Excluded(time), Unbounded)).next().map_or(start, |next| *next.0);
            } else if time <= start {
                break;
            }
        }
        start
    }

    fn before(&self, time: Ticks) -> T {
        self.0.range(..time).next_back().map(|step| step.1.clone()).unwrap_or_default()
    }

    /// Changes the values from `start` to `end`.
    pub(super) fn change(&mut self, start: Ticks, end: Ticks, change: impl FnMut(&mut T)) {
        let (before, after) = (self.before(start), self.before(end + 1));
        self.0.entry(start).or_insert_with(|| before.clone());
        self.0.range_mut(start..end).map(|step| step.1).for_each(change);
        if self.before(end) == after {
            self.0.remove(&end);
        } else {
            self.0.insert(end, after);
        }
        if self.0.get(&start) == Some(&before) {
            self.0.remove(&start);
        }
    }
}
