//! Schedules for any problem: the first one, and the searches that improve on it.

mod agenda;
mod anneal;
mod beam;
mod dispatch;
mod ends;
mod held;
mod in_order;
mod lanes;
mod priority;
mod profile;
mod recolour;
mod slice;
#[cfg(test)]
mod tests;
mod timeline;

pub(crate) use anneal::annealer;
pub(crate) use beam::beam;
pub(crate) use ends::Ends;
pub(crate) use in_order::{Hint, in_order, lateness, repaired, tightened};
pub(crate) use lanes::Lanes;
pub(crate) use priority::{Redispatch, first_schedule};
pub(crate) use recolour::{Recolour, is_colouring};
pub(crate) use slice::Slice;

use super::problem::{Kind, Kinds};

/// What the first schedule, `in_order` and the order search honour, since nothing can stand in for them.
pub(crate) const EVERY_RULE: Kinds =
    Kinds::BASIC.and(&[Kind::Lags, Kind::Deadlines, Kind::Capacities, Kind::Slots]).complete();

/// Makes a `$method::<W>`, where `W` is the number of words in a set of `$jobs` jobs, if there are few enough.
macro_rules! by_width {
    ($jobs:expr, $method:ident($($argument:expr),*)) => {{
        let method: Option<Box<dyn $crate::solve::method::Method>> = match $jobs {
            ..=64 => Some(Box::new($method::<1>::new($($argument),*))),
            65..=128 => Some(Box::new($method::<2>::new($($argument),*))),
            129..=256 => Some(Box::new($method::<4>::new($($argument),*))),
            257..=512 => Some(Box::new($method::<8>::new($($argument),*))),
            513..=1536 => Some(Box::new($method::<24>::new($($argument),*))),
            1537..=6144 => Some(Box::new($method::<96>::new($($argument),*))),
            _ => None,
        };
        method
    }};
}
use by_width;
