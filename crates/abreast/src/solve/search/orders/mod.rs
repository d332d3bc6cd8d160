//! Searches over orders of the jobs. An order becomes a schedule by placing each job at its earliest fit.

mod anneal;
mod breed;
mod course;
mod grid;
mod terms;
mod timeline;

pub(crate) use anneal::Annealer;
pub(crate) use breed::Breeder;
pub(crate) use terms::Pins;

/// A step takes quadratic time, so larger problems are searched in stretches.
pub(crate) const MOST_ORDERED: usize = 1536;
