//! Why the makespan is what it is, and what would shorten it. Every what-if is solved, not estimated.

mod changes;
mod machines;
mod report;

use std::time::{Duration, Instant};

use changes::Change;

use crate::model::Ticks;
use crate::{Error, Instance, Machines, Options, Plan, Solution, solve};

/// The share of the time limit that goes to the instance itself.
const BASE_SHARE: u32 = 3;

/// What sets the floor of an instance, the makespan on other machine counts, and the removals that save most.
///
/// It displays as a report for people.
#[derive(Clone, Debug)]
pub struct Explanation {
    solution: Solution,
    /// By rising count, with no limit last.
    machine_counts: Vec<(Machines, Outcome)>,
    /// The fewest machines found that do as well as no limit, and whether both that and "fewest" are proved.
    enough: (usize, bool),
    /// By rising makespan. Each saves something.
    removals: Vec<(Change, Outcome)>,
    removals_tried: usize,
}

/// The result of one what-if.
#[derive(Clone, Copy, Debug)]
struct Outcome {
    makespan: Ticks,
    bound: Ticks,
}

impl Outcome {
    fn of(solution: &Solution) -> Self {
        Self { makespan: solution.makespan, bound: solution.bound.value }
    }

    fn is_proved(self) -> bool {
        self.makespan == self.bound
    }
}

impl Explanation {
    /// The solution of the instance as it is.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }
}

/// Solves `instance` and variants of it. The time limit is for all of them together, and the work limit for each.
pub fn explain(instance: &Instance, options: &Options) -> Result<Explanation, Error> {
    let began = Instant::now();
    let solution = solve(instance, &options.clone().time_limit(options.time_limit / BASE_SHARE))?;
    let changes = changes::candidates(&solution);
    let mut lab = Lab {
        options: Options { listener: None, ..options.clone() },
        began,
        runs_left: changes.len() + machines::RUNS,
    };
    let (machine_counts, enough) = machines::sweep(&solution, &mut lab)?;
    lab.runs_left = changes.len();
    let (mut removals, mut removals_tried) = (Vec::new(), 0);
    for change in changes {
        if lab.is_over() {
            break;
        }
        let outcome = Outcome::of(&lab.solve(&change.apply(instance), &solution)?);
        removals_tried += 1;
        if outcome.makespan < solution.makespan {
            removals.push((change, outcome));
        }
    }
    Ok(Explanation { removals: changes::best_few(removals), solution, machine_counts, enough, removals_tried })
}

/// Runs what-ifs, each with an equal share of the time that is left.
struct Lab {
    options: Options,
    began: Instant,
    runs_left: usize,
}

impl Lab {
    /// Small instances still get all their what-ifs after the limit, as first schedules.
    const GRACE: Duration = Duration::from_millis(100);

    fn is_over(&self) -> bool {
        self.options.interrupt.is_triggered()
            || self.began.elapsed() > self.options.time_limit.saturating_add(Self::GRACE)
    }

    /// Starting from an earlier solution means that a what-if which only relaxes it can never look worse.
    fn solve(&mut self, instance: &Instance, earlier: &Solution) -> Result<Solution, Error> {
        let share = self.options.time_limit.saturating_sub(self.began.elapsed()) / self.runs_left.max(2) as u32;
        self.runs_left = self.runs_left.saturating_sub(1);
        solve(instance, &self.options.clone().time_limit(share).start_from(Plan::from(earlier)))
    }
}
