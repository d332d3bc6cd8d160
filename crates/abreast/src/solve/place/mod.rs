//! Placement: when a job may start, given those that have been placed, and when it then ends.

pub(crate) mod decoder;
pub(crate) mod gauges;
pub(crate) mod held;
mod list;
mod numbering;
pub(crate) mod parallel;
mod profile;
pub(crate) mod profiles;
mod serial;
mod terms;
mod ticks;
mod timeline;
mod window;

pub(crate) use decoder::MOST_ORDERED;
pub(crate) use list::JobList;
pub(crate) use numbering::{hand_out_machines, hand_out_slots};
pub(crate) use serial::{in_order, moved_up, respecting_after, tightened};
pub(crate) use terms::Pins;
pub(crate) use window::Slice;
