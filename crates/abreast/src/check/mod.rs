//! The independent checker. It reads the instance as the user gave it, imports only the model, and derives nothing with
//! the solver's code.

mod assign;
mod bound;
mod crowd;
mod heaviest;
mod layout;
mod paths;
mod plan;
pub(crate) mod proof;
mod rules;
mod schedule;
mod since;
mod solution;
mod subset;
mod timetable;
mod verdict;
mod windows;

pub(crate) use bound::margins;
pub(crate) use layout::{Layout, lay_out};
pub(crate) use paths::{Paths, links_into};
pub(crate) use plan::bound_of;
pub use plan::{Checker, as_planned, check, check_as_planned};
pub(crate) use solution::{bound_fault, schedule_fault};
pub use verdict::{BoundCheck, Verdict};
pub(crate) use windows::shortfall;
#[cfg(test)]
pub(crate) use {
    bound::{Judgement, judge},
    schedule::{Timetable, audit},
};
