//! The solver: lower the instance, split it, improve schedule and bound in rounds, and check the result.

mod bits;
mod cp;
mod drive;
mod interrupt;
mod meter;
mod method;
mod place;
mod problem;
mod proof;
mod search;
mod special;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use crate::{Error, ErrorKind, Instance, Solution, Status};
pub use drive::options::{Options, Progress};
use drive::run::{CUT_SHORT, Run};
pub(crate) use drive::timing::obstacles_and_slack;
pub use drive::verify::restore;
use drive::{dates, replan, roster, split, verify};
pub use interrupt::{Interrupt, flag_of};
pub(crate) use place::Obstacle;
pub(crate) use problem::Supply;

/// Finds the shortest schedule that it can within the limits of `options`, and a lower bound.
///
/// Without deadlines and fixed starts, it has a schedule to return whatever stops it. With them it may fail with
/// [`Infeasible`](crate::ErrorKind::Infeasible), or with [`Unsolved`](crate::ErrorKind::Unsolved) if a limit comes first.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, Error> {
    solve_in(instance, options, &mut Run::new(options))
}

/// The names of the rows of the roster and of the relaxations, which [`solve_without`] can switch off.
pub fn methods() -> Vec<&'static str> {
    roster::names().chain(split::RELAXATIONS).collect()
}

/// Solves without some of the [`methods`]. It also returns the work, and the methods that had a turn.
pub fn solve_without(
    instance: &Instance,
    options: Options,
    without: Vec<String>,
) -> Result<(Solution, u64, Vec<&'static str>), Error> {
    let options = Options { without, ..options };
    let mut run = Run::new(&options);
    Ok((solve_in(instance, &options, &mut run)?, run.spent(), run.used.into_iter().collect()))
}

fn solve_in(instance: &Instance, options: &Options, run: &mut Run) -> Result<Solution, Error> {
    let fitted =
        options.start.as_deref().map(|plan| plan.fitted_to(&instance.0, options.now.or(Some(0.into())))).transpose()?;
    let (from, notes) = fitted.unzip();
    run.notes = notes.unwrap_or_default();
    let mut solution = match (options.now, from.as_deref()) {
        (Some(now), Some(plan)) => {
            replan::solve(instance, plan, now, options, run).map_err(|error| unproved(error, options))?
        }
        (Some(_), None) => return Err(Error::input("planning anew from a time needs a plan to start from.")),
        (None, from) => {
            let mut solution = dates::solve(instance, from, &mut |_, _| None, options, run)?;
            verify::verify(&mut solution, run)?;
            solution
        }
    };
    if run.is_cut_short && solution.status() == Status::Feasible {
        solution.notes.push(format!("{CUT_SHORT}, so this plan may be many times too long. Allow more time."));
    }
    proof::save_bound(options, &run.evidence, &mut solution);
    options.start.iter().for_each(|earlier| solution.follow(earlier));
    solution.elapsed = run.elapsed();
    Ok(solution)
}

/// Says so if a proof was asked for that planning anew is impossible. With no plan, it could not name what had started.
fn unproved(error: Error, options: &Options) -> Error {
    match error.kind() == ErrorKind::Infeasible && options.proof.is_some() {
        true => Error::new(error.kind(), format!("{error}\nNo proof is written, as this rests on what had started.")),
        false => error,
    }
}
