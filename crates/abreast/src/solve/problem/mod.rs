//! The solver's form of an instance: dense numbers, whole ticks, few kinds of rule, and the goal.

mod forms;
mod goal;
mod kinds;
pub(crate) mod lower;
pub(crate) mod origin;
pub(crate) mod pairs;
mod rules;
mod schedule;
mod select;
mod supplies;
mod times;

pub(crate) use goal::{Cost, Score};
pub(crate) use kinds::{Kind, Kinds};
pub(crate) use rules::{MATRIX_JOBS, NO_DEADLINE, Problem};
pub(crate) use schedule::Schedule;
pub(crate) use supplies::{Need, Supply};
pub(crate) use times::Span;
