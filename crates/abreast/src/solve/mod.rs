//! The solver: lower the instance, split it, improve schedule and bound in rounds, and check the result.
//!
//! It returns data. It opens no files and words no messages, which `solving` does.

mod bits;
mod cp;
mod drive;
mod meter;
mod method;
mod place;
mod problem;
pub(crate) mod proof;
mod search;
mod special;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use drive::failure::{Failure, Fault, Infeasibility, LatePlan};
pub(crate) use drive::replan::machines::hand_out;
pub(crate) use drive::replan::{Past, solve as plan_anew};
pub(crate) use drive::run::Run;
pub(crate) use drive::timing::{ends_of, obstacles_and_slack};
pub(crate) use place::Obstacle;
pub(crate) use problem::{Kind, Supply};

use crate::model::{Instance, Plan, Solution};
use crate::options::Options;

/// The best checked solution within the limits of `run`. It is no worse than `from`, if that is valid.
pub(crate) fn plan(
    instance: &Instance,
    from: Option<&Plan>,
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Failure> {
    let mut solution = drive::deadlines::solve(instance, from, &mut |_, _| None, options, run)?;
    drive::verify::verify(&mut solution, run)?;
    Ok(solution)
}

/// The names of the rows of the roster and of the relaxations, which a benchmark can switch off.
pub fn methods() -> Vec<&'static str> {
    drive::roster::names().chain(drive::split::RELAXATIONS).collect()
}
