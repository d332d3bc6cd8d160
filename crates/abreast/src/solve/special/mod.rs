//! The specialists: methods that gain their speed by knowing the rules.
//!
//! Each opts in to the kinds of rule that it honours, by its row of the roster. It never sees a problem with any other
//! kind, and works on a relaxation instead.

pub(crate) mod beam;
pub(crate) mod bound;
pub(crate) mod chronological;
pub(crate) mod colouring;
pub(crate) mod fill;
mod interval;
pub(crate) mod loads;
pub(crate) mod loosened;
pub(crate) mod overlaps;
pub(crate) mod pack;
pub(crate) mod repair;
mod simplex;
pub(crate) mod small;
pub(crate) mod tabu;
pub(crate) mod two;
