//! The lines that narrow the schedules without following from the rules. If any schedule exists, one that obeys them
//! all does.

use super::scopes::Scope;
use super::state::{Atom, State};
use super::text::{Budget, Checked, contradiction_if, distinct, fault, require};

pub(super) struct Symmetry {
    twins: Vec<(usize, usize)>,
    mirror: Option<[usize; 2]>,
    pins: Vec<usize>,
}

impl Symmetry {
    /// Jobs that no rule tells apart can be renamed so that they start in the order in which they are listed.
    pub(super) fn new(state: &mut State, budget: &mut Budget) -> Checked<Self> {
        let pairs = state.part.twins.iter().flat_map(|set| set.windows(2));
        let twins: Vec<(usize, usize)> = pairs.map(|pair| (pair[0], pair[1])).collect();
        for &(a, b) in &twins {
            require(state.jobs[a] == state.jobs[b], "two twins have different rules")?;
            let gap = if state.part.conflict(a, b, budget)? { state.jobs[a].duration } else { 0 };
            state.link(a, b, gap, budget)?;
        }
        Ok(Self { twins, mirror: None, pins: Vec::new() })
    }

    /// A schedule can be played backwards, which turns the order of a conflicting pair round.
    pub(super) fn mirror(&mut self, numbers: &[i64], state: &mut State, budget: &mut Budget) -> Checked {
        let [a, b] = distinct(numbers, state.jobs.len(), "job")?[..] else { return fault("two jobs were expected") };
        require(state.part.is_timeless() && self.mirror.replace([a, b]).is_none(), "time cannot be mirrored here")?;
        require(state.part.conflict(a, b, budget)?, "the mirrored jobs do not conflict")?;
        state.link(a, b, state.jobs[a].duration, budget)
    }

    /// If all jobs take 1, the times can be renamed in the order in which the pinned jobs first use them.
    pub(super) fn pin(&mut self, numbers: &[i64], state: &mut State, budget: &mut Budget) -> Checked {
        budget.spend(5 * state.jobs.len())?;
        let is_colouring = state.part.is_timeless() && state.jobs.iter().all(|job| job.duration == 1);
        require(is_colouring && self.pins.is_empty(), "times cannot be renamed here")?;
        self.pins = distinct(numbers, state.jobs.len(), "job")?;
        self.pins.iter().zip(0..).try_for_each(|(&job, place)| state.narrow(job, 0, place, budget))
    }

    /// So a pinned job starts at 0, or right after one that is pinned before it.
    pub(super) fn follow_pins(&self, job: usize, state: &State, budget: &mut Budget) -> Checked {
        budget.spend(20 * self.pins.len())?;
        let Some(place) = self.pins.iter().position(|&pinned| pinned == job) else {
            return fault("the job is not pinned");
        };
        let (start, latest) = state.starts[job];
        let is_elsewhere = |&other: &usize| state.denies((Atom::At(other as u32, start as i64 - 1), true));
        contradiction_if(start == latest && start > 0 && self.pins[..place].iter().all(is_elsewhere))
    }

    /// Whether the renamings keep each other's results, and the `resources` that the part has declared.
    pub(super) fn finish(&self, resources: &[&Scope], budget: &mut Budget) -> Checked {
        budget.spend(40 * resources.len() * self.twins.len())?;
        require(
            self.pins.is_empty() || (self.twins.is_empty() && self.mirror.is_none()),
            "pins go with no other symmetry",
        )?;
        for &(a, b) in &self.twins {
            require(self.mirror.is_none_or(|jobs| !jobs.contains(&a) && !jobs.contains(&b)), "a twin is mirrored")?;
            require(resources.iter().all(|scope| scope.is_fair(a, b)), "two twins have different demands")?;
        }
        Ok(())
    }
}
