//! Why the makespan is what it is, and what would shorten it. Every what-if is solved, not estimated.
//!
//! A what-if can look like a gain only because its search went better. So each schedule that beats the best one of the
//! instance itself is handed back to that instance, and a saving is certain only below its lower bound.

mod candidates;
mod change;
mod json;
mod lab;
mod machines;
mod page;
mod remedies;
#[cfg(test)]
mod tests;
mod words;

use change::Change;
use lab::{Finding, Lab, Outcome};
use machines::Sweep;

use crate::model::Ticks;
use crate::{Error, ErrorKind, Instance, Machines, Options, Solution};

/// How many changes of each kind are reported.
const REPORTED: usize = 3;

/// What sets the floor of an instance, the makespan on other machine counts, and the single changes that save most.
///
/// It displays as a report for people.
#[derive(Clone, Debug)]
pub struct Explanation {
    solution: Solution,
    /// By rising count, with no limit last.
    machine_counts: Vec<(Machines, Finding)>,
    /// The fewest machines found that do as well as no limit, and whether both that and "fewest" are proved.
    enough: (usize, bool),
    /// Whether further machines might still help, if they could take the jobs that list theirs.
    lists_may_matter: bool,
    /// By rising makespan. Each is shorter than the solution.
    gains: Vec<(Change, Outcome)>,
    /// The changes that were tried and are not.
    no_gains: Vec<Change>,
    tried: usize,
}

impl Explanation {
    /// The solution of the instance as it is.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// What a what-if saves against the best schedule found, and against any schedule at all.
    fn saving(&self, outcome: Outcome) -> (Ticks, Ticks) {
        (self.solution.makespan - outcome.makespan, (self.solution.bound.value - outcome.makespan).max(0))
    }
}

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
    let unlisted = machines::floor_without_lists(&solution, &mut lab)?;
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
    let lists_may_matter = unlisted.is_some_and(|floor| floor < sweep.shortest(&solution));
    Ok(Explanation { solution, machine_counts, enough, lists_may_matter, gains: best_few(gains), no_gains, tried })
}

/// The best few of each kind, and every resource and machine, by rising makespan.
fn best_few(mut gains: Vec<(Change, Outcome)>) -> Vec<(Change, Outcome)> {
    gains.sort_by_key(|gain| gain.1.makespan);
    let mut kinds = Vec::new();
    gains.retain(|(change, _)| {
        kinds.push(change.kind());
        matches!(change, Change::Unit(_) | Change::SecondMachine(_))
            || kinds.iter().filter(|&&seen| seen == change.kind()).count() <= REPORTED
    });
    gains
}
