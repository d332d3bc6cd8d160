//! Why the makespan is what it is, and what would shorten it. Every what-if is solved, not estimated.
//!
//! A what-if can look like a gain only because its search went better. So each schedule that beats the best one of the
//! instance itself is handed back to that instance, and a saving is certain only below its lower bound.

mod candidates;
mod change;
mod explanation;
mod json;
mod lab;
mod machines;
mod page;
mod remedies;
#[cfg(test)]
mod tests;
mod words;

use candidates::best_few;
pub use explanation::Explanation;
use lab::{Finding, Lab, Outcome};
use machines::Sweep;

use crate::{Error, ErrorKind, Instance, Options};

/// Solves `instance` and variants of it. The time limit is for all of them together, and the work limit for each.
///
/// If the instance has no schedule, or none is found, the error also names single changes that would give one.
pub fn explain(instance: &Instance, options: &Options) -> Result<Explanation, Error> {
    let mut lab = Lab::new(options);
    let mut solution = match lab.solve_first(instance) {
        Err(error) if matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::Unsolved) => {
            remedies::search(instance, &error, &mut lab)?
        }
        solution => solution?,
    };
    let changes = candidates::for_solution(&solution);
    let last_runs = if Outcome::of(&solution).is_proved() { 0 } else { 1 + changes.len() / 4 };
    lab.expect(machines::RUNS + changes.len() + last_runs);
    let sweep = Sweep::new(&mut solution, &mut lab)?;

    lab.expect(changes.len() + last_runs);
    let unlisted = machines::bound_without_lists(&solution, &mut lab)?;
    let mut results = Vec::new();
    for change in changes {
        if lab.is_over() {
            break;
        }
        let found = lab.solve(&change.apply(instance), Some(&solution))?;
        if let Ok(found) = &found {
            lab.feed_back(found, &mut solution)?;
        }
        results.push((change, Finding::of(&found)));
    }
    lab.finish(&mut solution)?;

    let (mut gains, mut no_gains, tried) = (Vec::new(), Vec::new(), results.len());
    for (change, finding) in results {
        match finding {
            Finding::Schedule(outcome) if outcome.makespan < solution.makespan => gains.push((change, outcome)),
            _ => no_gains.push(change),
        }
    }
    let (machine_counts, enough) = sweep.rows(&solution);
    let lists_may_matter = unlisted.is_some_and(|lower_bound| lower_bound < sweep.shortest(&solution));
    Ok(Explanation { solution, machine_counts, enough, lists_may_matter, gains: best_few(gains), no_gains, tried })
}
