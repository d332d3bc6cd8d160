//! The exact searches. All but `saturation` run on the one clause-learning engine.
//!
//! `engine` knows nothing of jobs, `propagators` reason about groups of them, and `model` states a problem in both.

mod colouring;
mod engine;
mod interval;
mod kernel;
mod model;
mod overlaps;
#[cfg(test)]
mod proof_tests;
mod propagators;
mod saturation;
#[cfg(test)]
mod tests;
mod whole;
mod windows;

pub(crate) use colouring::Colouring;
pub(crate) use model::{HONOURS, setup_cost};
pub(crate) use overlaps::Overlaps;
pub(crate) use saturation::{Aim, Saturation};
pub(crate) use whole::{Raise, Whole};
pub(crate) use windows::Windows;

const METHOD: &str = "exact search";
