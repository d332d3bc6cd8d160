//! Unit jobs with no machine limit, which are graph colouring: a time slot is a colour.

mod clauses;
mod dsatur;
mod kernel;
mod tabu;
#[cfg(test)]
mod tests;

pub(crate) use clauses::Colouring;
pub(crate) use dsatur::{Aim, Saturation};
pub(crate) use tabu::{Recolour, is_colouring};
