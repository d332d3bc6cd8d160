//! Schedules for any problem: the first one, and the searches that improve on it.

mod agenda;
mod balance;
mod beam;
mod dispatch;
mod gauges;
mod held;
mod in_order;
mod lanes;
mod orders;
mod priority;
mod profile;
mod recolour;
mod sequences;
mod slice;
mod stretches;
#[cfg(test)]
mod tests;

pub(crate) use balance::Balancer;
pub(crate) use beam::beam;
pub(crate) use in_order::{Hint, in_order, lateness, moved_up, tightened};
pub(crate) use lanes::Lanes;
pub(crate) use orders::{Annealer, Breeder, MOST_ORDERED, Pins};
pub(crate) use priority::{Redispatch, first_schedule};
pub(crate) use recolour::{Recolour, is_colouring};
pub(crate) use sequences::{Relinker, Sweeper, is_shop};
pub(crate) use slice::Slice;
pub(crate) use stretches::{Reach, Stretches};

use super::problem::{Kind, Kinds};

/// What the first schedule, `in_order` and the order search honour, since nothing can stand in for them.
pub(crate) const EVERY_RULE: Kinds =
    Kinds::BASIC.and(&[Kind::Lags, Kind::Deadlines, Kind::Capacities, Kind::Slots]).complete();
