//! The solver: lower the instance, split it, improve schedule and bound in rounds, and check the result.

mod attempt;
mod bits;
mod bound;
mod exact;
mod forms;
mod lead;
mod lower;
mod meter;
mod method;
mod options;
mod origin;
mod pack;
mod pairs;
mod part;
mod pool;
mod portfolio;
mod problem;
mod proof;
mod roster;
mod run;
mod search;
mod simplex;
mod small;
mod split;
mod start;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod two;
mod verify;

pub use options::{Interrupt, Options, Progress};
use run::Run;
pub use verify::restore;

use crate::{Error, ErrorKind, Instance, Solution};

/// Finds the shortest schedule that it can within the limits of `options`, and a lower bound.
///
/// It always has a schedule to return, whatever stops it. An error means that the checker rejected that schedule.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, Error> {
    let mut run = Run::new(options);
    let found = attempt::attempt(instance, options.start.as_deref(), 0, &mut run, options.listener.as_ref());
    let mut solution =
        found.ok_or_else(|| Error::new(ErrorKind::Unsolved, "no schedule was found that meets the deadlines"))?;
    verify::verify(&mut solution, &run)?;
    proof::save_bound(options, &instance.0, &run.evidence, &mut solution);
    solution.elapsed = run.elapsed();
    Ok(solution)
}
