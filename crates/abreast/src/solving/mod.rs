//! A call of the solver as users see it. This gives it its scratch file, saves its proof, and puts its findings in words.

mod core;
mod earlier;
mod messages;
mod past;
pub(crate) mod proof_file;
mod restore;

pub use restore::restore;

use crate::options::Options;
use crate::solve::{self, Run};
use crate::{Error, Instance, Solution};

/// Finds the shortest schedule that it can within the limits of `options`, and a lower bound.
///
/// Without deadlines and fixed starts, it has a schedule to return whatever stops it. With them it may fail with
/// [`Infeasible`](crate::ErrorKind::Infeasible), or with [`Unsolved`](crate::ErrorKind::Unsolved) if a limit comes first.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, Error> {
    solve_in(instance, options, &mut Run::new(options))
}

/// Solves without some of the [methods](solve::methods). It also returns the work, and the methods that had a turn.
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
    let data = &*instance.0;
    run.swap_ledger(options.proof.as_deref().map(proof_file::ledger_beside));
    let fitted = options.start.as_deref().map(|plan| plan.fitted_to(data, options.now.or(Some(0.into()))));
    let (from, notes) = fitted.transpose()?.unzip();
    let mut notes = notes.unwrap_or_default();
    let result = match (options.now, from.as_deref()) {
        (Some(now), Some(plan)) => {
            let rows = earlier::rows_of(data, plan)?;
            let past =
                past::read(instance, plan, &rows, now).map_err(|error| messages::unproved_past(error, options))?;
            let result = solve::plan_anew(&past, options, run);
            result.inspect(|solution| notes.extend(earlier::changes(solution, plan, &rows, now)))
        }
        (Some(_), None) => return Err(Error::input("planning anew from a time needs a plan to start from.")),
        (None, from) => {
            notes.extend(from.and_then(|plan| earlier::mismatch(data, plan)));
            solve::plan(instance, from, options, run)
        }
    };
    let mut solution = result.map_err(|failure| messages::error(failure, data, options, run))?;
    notes.extend(messages::notes(&solution, run));
    solution.notes = notes;
    proof_file::save_bound(options, &run.evidence, &mut solution);
    options.start.iter().for_each(|earlier| solution.follow(earlier));
    solution.elapsed = run.elapsed();
    Ok(solution)
}
