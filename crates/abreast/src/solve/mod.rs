//! The solver: lower the instance, split it, improve schedule and bound in rounds, and check the result.

mod bits;
mod bound;
mod exact;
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
mod roster;
mod run;
mod search;
mod split;
mod start;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod two;
mod verify;

use std::sync::Arc;
use std::time::Instant;

pub use options::{Interrupt, Options, Progress};
use run::Run;
pub use verify::restore;

use crate::{Error, Instance, Solution, Stop};

/// Finds the shortest schedule that it can within the limits of `options`, and a lower bound.
///
/// It always has a schedule to return, whatever stops it. An error means that the checker rejected that schedule.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, Error> {
    let (began, data) = (Instant::now(), &*instance.0);
    let mut run = Run::new(options);
    let (problem, lowering) = lower::lower(data);
    let problem = Arc::new(problem);
    run.reserve_time_for(problem.len() + problem.size().min(4 * problem.len()));
    let mut part = split::plan(Arc::clone(&problem), &mut run);
    if let Some(plan) = &options.start {
        part.offer(&start::hint(data, plan, &lowering, problem.len(), &mut run.notes));
    }

    let mut reported = None;
    let stop = loop {
        let standing = part.standing();
        if let Some(listener) = options.listener.as_ref().filter(|_| reported.replace(standing) != Some(standing)) {
            let time = |ticks| data.time(ticks * lowering.origin.unit);
            listener(Progress {
                makespan: time(standing.makespan),
                lower_bound: time(standing.floor),
                elapsed: began.elapsed(),
            });
        }
        if standing.is_closed() {
            break Stop::Proved;
        } else if let Some(stop) = run.stop() {
            break stop;
        } else if !part.step(&mut run) {
            break Stop::Exhausted;
        }
    };

    let known = part.known();
    run.discard(part);
    let (makespan, method) = (known.schedule.makespan * lowering.origin.unit, known.schedule.method.to_owned());
    let lower::Lifted { starts, machines, further, bound } = lowering.lift(data, known, &problem.durations);
    drop((problem, lowering));
    let (instance, notes) = (instance.clone(), std::mem::take(&mut run.notes));
    let mut solution = Solution {
        instance,
        starts,
        machines,
        further,
        makespan,
        bound,
        method,
        stop,
        elapsed: began.elapsed(),
        notes,
    };
    verify::verify(&mut solution, &run)?;
    solution.elapsed = began.elapsed();
    Ok(solution)
}
