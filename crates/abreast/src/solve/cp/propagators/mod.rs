//! Reasoning about whole groups of jobs. Every conclusion comes with its premises, and with the rule by which a proof's
//! checker can confirm it.

mod disjunctive;
mod energy;
mod slots;
mod task;
mod timetable;

pub(super) use disjunctive::Disjunctive;
pub(super) use energy::Energy;
pub(super) use slots::Slots;
pub(super) use task::Task;
pub(super) use timetable::Timetable;
