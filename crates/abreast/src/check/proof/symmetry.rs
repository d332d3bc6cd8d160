//! The lines that narrow the schedules without following from the rules. If any schedule exists, one that obeys them
//! all does.

use super::part::Time;
use super::scopes::Scope;
use super::state::State;
use super::text::{Budget, Outcome, distinct, require};

#[derive(Default)]
pub(super) struct Symmetry {
    twins: Vec<(usize, usize)>,
    mirror: Option<[usize; 2]>,
    pins: usize,
}

fn two_jobs(numbers: &[i64], state: &State) -> Outcome<(usize, usize)> {
    require(numbers.len() == 2, "two jobs were expected")?;
    distinct(numbers, state.jobs.len(), "job").map(|jobs| (jobs[0], jobs[1]))
}

impl Symmetry {
    /// Jobs that no rule tells apart can be renamed so that they start in the order of their numbers.
    pub(super) fn twins(&mut self, numbers: &[i64], state: &mut State, budget: &mut Budget) -> Outcome {
        let (a, b) = two_jobs(numbers, state)?;
        budget.keep(32)?;
        require(a < b && state.jobs[a] == state.jobs[b], "the jobs are not twins in rising order")?;
        for other in (0..state.jobs.len()).filter(|&other| other != a && other != b) {
            let is_alike = state.part.conflict(a, other, budget)? == state.part.conflict(b, other, budget)?;
            require(is_alike, "the twins have different conflicts")?;
        }
        self.twins.push((a, b));
        let gap = if state.part.conflict(a, b, budget)? { state.jobs[a].duration } else { 0 };
        state.link(a, b, gap, budget)
    }

    /// A schedule can be played backwards, which turns the order of a conflicting pair round.
    pub(super) fn mirror(&mut self, numbers: &[i64], state: &mut State, budget: &mut Budget) -> Outcome {
        let (a, b) = two_jobs(numbers, state)?;
        require(state.part.is_timeless() && self.mirror.replace([a, b]).is_none(), "time cannot be mirrored here")?;
        require(state.part.conflict(a, b, budget)?, "the mirrored jobs do not conflict")?;
        state.link(a, b, state.jobs[a].duration, budget)
    }

    /// If all jobs take 1, the times can be renamed in the order in which the pinned jobs first use them.
    pub(super) fn pin(&mut self, numbers: &[i64], state: &mut State, budget: &mut Budget) -> Outcome {
        budget.spend(state.jobs.len())?;
        let is_colouring = state.part.is_timeless() && state.jobs.iter().all(|job| job.duration == 1);
        require(is_colouring, "times cannot be renamed here")?;
        for job in distinct(numbers, state.jobs.len(), "job")? {
            self.pins += 1;
            state.narrow(job, 0, self.pins as Time - 1, budget)?;
        }
        Ok(())
    }

    /// Whether the renamings keep each other's results, and the `resources` that the part has declared.
    pub(super) fn finish(&self, resources: &[&Scope], budget: &mut Budget) -> Outcome {
        budget.spend(40 * resources.len() * self.twins.len())?;
        require(self.pins == 0 || (self.twins.is_empty() && self.mirror.is_none()), "pins go with no other symmetry")?;
        for &(a, b) in &self.twins {
            require(self.mirror.is_none_or(|jobs| !jobs.contains(&a) && !jobs.contains(&b)), "a twin is mirrored")?;
            require(resources.iter().all(|scope| scope.is_fair(a, b)), "two twins have different demands")?;
        }
        Ok(())
    }
}
