//! Schedules for any problem: the first one, and the searches that improve on it.

mod anneal;
mod balance;
mod exact_windows;
mod genetic;
mod priority;
mod stretches;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use anneal::Annealer;
pub(crate) use balance::Balancer;
pub(crate) use exact_windows::Windows;
pub(crate) use genetic::Breeder;
pub(crate) use priority::{Redispatch, first_schedule};
pub(crate) use stretches::{Reach, Stretches};

use super::problem::{Kind, Kinds};

/// What the first schedule, `in_order` and the order search honour, since nothing can stand in for them.
pub(crate) const EVERY_RULE: Kinds =
    Kinds::BASIC.and(&[Kind::Lags, Kind::Deadlines, Kind::Capacities, Kind::Slots]).complete();
