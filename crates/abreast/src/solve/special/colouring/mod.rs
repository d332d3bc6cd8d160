//! Unit jobs with no machine limit, which are graph colouring: a start time is a colour. Every method here needs that.

mod clauses;
mod dsatur;
mod kernel;
mod tabu;
#[cfg(test)]
mod tests;

pub(crate) use clauses::SatColouring;
pub(crate) use dsatur::Dsatur;
pub(crate) use tabu::{TabuCol, is_colouring};
