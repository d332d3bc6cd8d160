//! The least lateness, as the makespan of the [lateness form](Data::lateness_form).
//!
//! A large instance is late in many places at once, and mending one of them does not shorten the makespan. So attempts
//! on the whole take turns with passes over its [stretches](super::rolling), with more work each time.

use std::sync::Arc;

use super::rolling::RollingHorizon;
use crate::model::{Data, Start, Ticks, pinned, plan_of, starts_of};
use crate::solve::drive::failure::Failure;
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::Bounds;
use crate::solve::drive::trial::aside;
use crate::solve::drive::verify::verify;
use crate::solve::meter::{MILLISECOND, Work};
use crate::solve::proof::Evidence;
use crate::sorting::Sorting;
use crate::{Instance, Plan, Solution};

/// Once it is known that some job must be late, this much more work may go into finding out by how much.
const LATENESS_WORK: Work = 400 * MILLISECOND;

/// Up to this many jobs, the whole is no harder than a stretch.
const FEW_JOBS: usize = 3 * STEP;

/// The jobs that a stretch adds to a schedule.
const STEP: usize = 32;

/// Up to this many jobs, the whole gets as much work as the pass before it. A larger one gets less in proportion.
const EVEN_JOBS: usize = 400;

/// The work for a stretch in the first pass, and how many times as much each further pass allows.
const FIRST_WORK: Work = MILLISECOND;
const GROWTH: Work = 3;

/// The best result for a lateness form.
pub(super) struct Late {
    pub solution: Solution,
    pub evidence: Evidence,
    /// The jobs that its bound is about, if that was found on a stretch.
    stretch: Option<Vec<u32>>,
}

struct LatenessSearch<'a> {
    form: &'a Instance,
    horizon: Ticks,
    /// The work after which the search ends, once some job must be late.
    end: Option<Work>,
}

/// Solves `form` until no job is late, it is known well enough how late one must be, or the run ends. The result is checked.
pub(super) fn least(form: &Instance, horizon: Ticks, from: Option<&Plan>, run: &mut Run) -> Result<Late, Failure> {
    let (mut search, is_small) = (LatenessSearch { form, horizon, end: None }, form.len() <= FEW_JOBS);
    let mut late = search.on_the_whole(from, 0, if is_small { Work::MAX } else { 0 }, run)?;
    let (rolling, mut work) = (RollingHorizon::new(&form.0, STEP), FIRST_WORK);
    while !is_small && !search.is_over(late.bounds(), run) && run.stop().is_none() {
        let (before, lower_bound) = (run.spent(), late.solution.bound.value);
        let starts = rolling.rolled(starts_of(&late.solution), lower_bound, work, search.end.unwrap_or(Work::MAX), run);
        let spent = run.spent() - before;
        let share = spent / form.len().div_ceil(EVEN_JOBS) as Work;
        late.absorb(search.on_the_whole(Some(&plan_of(&form.0, &starts)), lower_bound, share, run)?);
        if let Some((bound, evidence, jobs)) = rolling.bound(&late.solution, work, run.spent() + spent, run) {
            (late.solution.bound, late.evidence, late.stretch) = (bound, evidence, Some(jobs));
        }
        work = work.saturating_mul(GROWTH);
    }
    verify(&mut late.solution, run)?;
    Ok(late)
}

/// The same for a re-plan, in which no lateness can move the jobs that have `started`. `late` treats their starts as
/// dates like any other, so its bound holds. It returns whether its schedule now keeps them.
pub(super) fn keep_started(
    late: &mut Late,
    started: &[Option<Start>],
    horizon: Ticks,
    timely: impl FnOnce(&Data, &mut Run) -> Result<Option<Plan>, Failure>,
    run: &mut Run,
) -> Result<bool, Failure> {
    let has_moved = |(start, time): (&Option<Start>, &Ticks)| start.as_ref().is_some_and(|start| start.time != *time);
    if !started.iter().zip(&late.solution.starts).any(has_moved) {
        return Ok(true);
    }
    let soft = &*late.solution.instance.0;
    let starts: Vec<_> = started.iter().cloned().chain([None]).collect();
    let (form, lower_bound) = (&Instance(Arc::new(pinned(soft.clone(), &starts, false))), late.solution.bound.value);
    let mut search = LatenessSearch { form, horizon, end: None };
    let mut found = search.attempt(Some(&plan_of(soft, &starts_of(&late.solution))), lower_bound, Work::MAX, run);
    if found.is_none() {
        found = timely(&form.0, run)?.and_then(|plan| search.attempt(Some(&plan), lower_bound, Work::MAX, run));
    }
    let Some(mut found) = found else { return Ok(false) };
    verify(&mut found.solution, run)?;
    late.solution.makespan = Ticks::MAX;
    late.absorb(found);
    Ok(true)
}

impl LatenessSearch<'_> {
    fn is_over(&mut self, bounds: Bounds, run: &Run) -> bool {
        let is_impossible = bounds.lower_bound > self.horizon;
        bounds.upper_bound <= bounds.lower_bound
            || is_impossible && run.spent() > *self.end.get_or_insert(run.spent() + LATENESS_WORK)
    }

    /// An attempt on a form that has no fixed start, and so has a first schedule.
    fn on_the_whole(
        &mut self,
        from: Option<&Plan>,
        lower_bound: Ticks,
        work: Work,
        run: &mut Run,
    ) -> Result<Late, Failure> {
        let found = self.attempt(from, lower_bound, work, run);
        found.ok_or_else(|| Failure::Unsolved(run.stop(), None))
    }

    /// An attempt of so much `work`, with a `lower_bound` that is already known.
    fn attempt(&mut self, from: Option<&Plan>, lower_bound: Ticks, work: Work, run: &mut Run) -> Option<Late> {
        let (form, end) = (self.form, run.spent().saturating_add(work));
        let is_over = |own: Bounds, run: &Run| {
            self.is_over(Bounds { lower_bound: own.lower_bound.max(lower_bound), ..own }, run) || run.spent() >= end
        };
        aside(form, from, is_over, run).map(|(solution, evidence)| Late { solution, evidence, stretch: None })
    }
}

impl Late {
    /// Lists of the pressed jobs that may be enough for the bound, the smallest first. The last has all, and each is in
    /// the order of the starts.
    pub(super) fn suspects(&self) -> Vec<Vec<u32>> {
        let (form, certificate) = (&*self.solution.instance.0, &self.solution.bound.certificate);
        let named = RollingHorizon::new(form, STEP).with_chains(certificate.jobs(form.len()).into_iter());
        let mut lists: Vec<Vec<u32>> = [named].into_iter().chain(self.stretch.clone()).collect();
        lists.push((0..form.len() as u32).collect());
        for jobs in &mut lists {
            jobs.retain(|&job| job as usize != form.len() - 1);
            jobs.order_by_number(|&job| self.solution.starts[job as usize]);
        }
        lists
    }

    fn bounds(&self) -> Bounds {
        Bounds { upper_bound: self.solution.makespan, lower_bound: self.solution.bound.value }
    }

    /// Keeps the better schedule and the better bound.
    fn absorb(&mut self, mut other: Self) {
        if other.solution.makespan <= self.solution.makespan {
            std::mem::swap(&mut self.solution, &mut other.solution);
            std::mem::swap(&mut self.solution.bound, &mut other.solution.bound);
        }
        if other.solution.bound.value > self.solution.bound.value {
            (self.solution.bound, self.evidence, self.stretch) = (other.solution.bound, other.evidence, other.stretch);
        }
    }
}
