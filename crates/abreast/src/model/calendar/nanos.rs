//! Moments and spans as whole nanoseconds, in which the calendar does its sums.

use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

use crate::model::Time;
use crate::sorting::Sorting;

/// Nanoseconds: on the wall clock since [`EPOCH`], or of working time.
pub(super) type Nanos = i128;

pub(super) const SECOND: Nanos = 1_000_000_000;
pub(super) const DAY: Nanos = 86_400 * SECOND;
pub(super) const WEEK: Nanos = 7 * DAY;

/// A Monday.
pub(super) const EPOCH: DateTime = date(1, 1, 1).at(0, 0, 0, 0);

pub(super) fn wall(at: DateTime) -> Nanos {
    at.duration_since(EPOCH).as_nanos()
}

pub(super) fn civil(at: Nanos) -> Option<DateTime> {
    // One step from the epoch cannot reach the last years.
    const MIDDLE: DateTime = date(5000, 1, 1).at(0, 0, 0, 0);
    let step = at - wall(MIDDLE);
    let step = SignedDuration::new((step / SECOND).try_into().ok()?, (step % SECOND) as i32);
    MIDDLE.checked_add(step).ok()
}

pub(super) fn seconds(nanos: Nanos) -> Option<Time> {
    Time::new(nanos.try_into().ok()?, 9)
}

/// The spans in order, with those that touch or overlap made one.
pub(super) fn merged(mut spans: Vec<(Nanos, Nanos)>) -> Vec<(Nanos, Nanos)> {
    spans.order();
    spans.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    spans
}
