//! Runs the what-ifs within one time limit.

use std::time::{Duration, Instant};

use crate::model::Ticks;
use crate::{Error, ErrorKind, Instance, Options, Plan, Solution, Stop, solve};

/// The time limit is this many times the first run's, or the second number if that may find no schedule at all.
const FIRST_SHARE: (u32, u32) = (3, 2);

/// Small instances still get all their what-ifs after the limit, as first schedules.
const GRACE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub makespan: Ticks,
    pub bound: Ticks,
}

impl Outcome {
    pub(super) fn of(solution: &Solution) -> Self {
        Self { makespan: solution.makespan, bound: solution.bound.value }
    }

    pub(super) fn is_proved(self) -> bool {
        self.makespan == self.bound
    }
}

/// The result of one what-if.
#[derive(Clone, Copy, Debug)]
pub(super) enum Finding {
    Schedule(Outcome),
    Impossible,
    Unknown,
}

/// A solution, or why there is none.
pub(super) type Attempt = Result<Solution, Finding>;

impl Finding {
    pub(super) fn of(attempt: &Attempt) -> Self {
        attempt.as_ref().map_or_else(|&finding| finding, |solution| Self::Schedule(Outcome::of(solution)))
    }
}

pub(super) struct Lab<'a> {
    options: &'a Options,
    began: Instant,
    runs_left: usize,
}

impl<'a> Lab<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self { options, began: Instant::now(), runs_left: 0 }
    }

    /// The time that is left is for this many runs, in equal shares.
    pub(super) fn expect(&mut self, runs: usize) {
        self.runs_left = runs;
    }

    pub(super) fn is_over(&self) -> bool {
        self.options.interrupt.is_triggered() || self.began.elapsed() > self.options.time_limit.saturating_add(GRACE)
    }

    fn time_left(&self) -> Duration {
        self.options.time_limit.saturating_sub(self.began.elapsed())
    }

    /// The one run that the user's listener and proof are for.
    pub(super) fn solve_first(&self, instance: &Instance) -> Result<Solution, Error> {
        let share =
            if instance.0.deadlines.is_empty() && instance.0.fixed.is_empty() { FIRST_SHARE.0 } else { FIRST_SHARE.1 };
        solve(instance, &self.options.clone().time_limit(self.options.time_limit / share))
    }

    /// Starting from an earlier solution means that a what-if which only relaxes it can never look worse.
    pub(super) fn solve(&mut self, instance: &Instance, earlier: Option<&Solution>) -> Result<Attempt, Error> {
        let share = self.time_left() / self.runs_left.max(2) as u32;
        self.runs_left = self.runs_left.saturating_sub(1);
        self.attempt(instance, earlier, share)
    }

    /// The schedule of a what-if as one of `instance`: as it is if it keeps every rule, and otherwise as an order.
    pub(super) fn carry_over(&self, found: &Solution, instance: &Instance) -> Result<Attempt, Error> {
        self.attempt(instance, Some(found), Duration::ZERO)
    }

    /// Has `best` gain what it can from the schedule of a what-if.
    pub(super) fn feed_back(&self, found: &Solution, best: &mut Solution) -> Result<(), Error> {
        if (best.bound.value..best.makespan).contains(&found.makespan) {
            adopt(self.carry_over(found, &best.instance)?, best);
        }
        Ok(())
    }

    /// Gives the rest of the time to the instance itself, so that it has had the last word against every what-if.
    pub(super) fn finish(&self, best: &mut Solution) -> Result<(), Error> {
        if !Outcome::of(best).is_proved() && !self.is_over() {
            adopt(self.attempt(&best.instance, Some(best), self.time_left())?, best);
        }
        Ok(())
    }

    fn attempt(&self, instance: &Instance, earlier: Option<&Solution>, time: Duration) -> Result<Attempt, Error> {
        let mut options = Options { listener: None, proof: None, ..self.options.clone() }.time_limit(time);
        if let Some(earlier) = earlier {
            // A what-if may change a duration.
            let mut plan = Plan::from(earlier);
            plan.rows.iter_mut().for_each(|row| row.end = None);
            options = options.start_from(plan);
        }
        match solve(instance, &options) {
            Ok(solution) => Ok(Ok(solution)),
            Err(error) if error.kind() == ErrorKind::Internal => Err(error),
            Err(error) if error.kind() == ErrorKind::Infeasible => Ok(Err(Finding::Impossible)),
            Err(_) => Ok(Err(Finding::Unknown)),
        }
    }
}

/// Takes the better schedule and the better bound of two solutions of one instance.
fn adopt(attempt: Attempt, best: &mut Solution) {
    let Ok(found) = attempt else { return };
    if found.bound.value > best.bound.value {
        best.bound = found.bound.clone();
    }
    if found.makespan < best.makespan {
        best.method.clone_from(&found.method);
        best.take_schedule(found);
    }
    if Outcome::of(best).is_proved() {
        best.stop = Stop::Proved;
    }
}
