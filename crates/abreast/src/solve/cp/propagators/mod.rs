//! Reasoning about whole groups of jobs. Every conclusion comes with its premises, and with the rule by which a proof's
//! checker can confirm it.

mod disjunctive;
mod energy;
mod slots;
mod task;
mod timetable;

pub(super) use disjunctive::Disjunctive;
pub(super) use energy::EnergeticReasoning;
pub(super) use slots::SlotCount;
pub(super) use task::TaskView;
pub(super) use timetable::TimetablePropagator;
