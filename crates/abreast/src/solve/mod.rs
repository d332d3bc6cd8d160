//! The solver.

mod meter;
mod method;
mod options;
mod two;

pub use options::{Interrupt, Options, Progress};

use crate::{Error, Instance, Solution};

/// Finds the shortest schedule that it can within the limits of `options`, and a lower bound.
pub fn solve(_instance: &Instance, _options: &Options) -> Result<Solution, Error> {
    Err(Error::new(crate::ErrorKind::Internal, "the solver is not connected yet"))
}
