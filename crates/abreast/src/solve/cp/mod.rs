//! The constraint programming engine, which learns clauses, and the exact searches of whole problems on it.
//!
//! `engine` knows nothing of jobs, `propagators` reason about groups of them, and `model` states a problem in both.

pub(crate) mod engine;
pub(crate) mod model;
#[cfg(test)]
mod proof_tests;
mod propagators;
#[cfg(test)]
mod tests;
mod whole;
mod window;

pub(crate) use model::{HONOURS, METHOD, setup_cost};
pub(crate) use whole::{BranchAndBound, DestructiveBound};
pub(crate) use window::ExactWindows;
