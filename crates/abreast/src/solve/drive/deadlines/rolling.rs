//! A large lateness form, one stretch of time after another. Each stretch is a small instance for the whole solver.
//!
//! With what comes before it pinned, a stretch extends a schedule, which is the standard rolling horizon. With nothing
//! pinned it is a relaxation, which gives a bound. A pass costs a fixed amount of work and a look at all jobs per stretch.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::lists::Lists;
use crate::model::{Bound, Data, Moment, Precedence, Resource, Start, Ticks, pinned, plan_of};
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::Bounds;
use crate::solve::drive::trial::{aside, set_up, trial};
use crate::solve::meter::Work;
use crate::solve::problem::Problem;
use crate::solve::problem::lower::times_of;
use crate::solve::problem::origin::Origin;
use crate::solve::proof::Evidence;
use crate::sorting::Sorting;
use crate::{Instance, Solution};

/// A stretch that is too late is tried this often in all, each time with twice the work and twice as far back.
const TRIES: u32 = 3;

/// The work of picking a stretch, per job of the whole.
const PICKING: Work = 20;

pub(super) struct RollingHorizon<'a> {
    form: &'a Data,
    /// The jobs that each stretch adds to a schedule. As many of the latest ones are planned again with them.
    step: usize,
    /// The rules on time alone, for the links, heads and tails.
    times: Problem,
    /// The jobs but the last, each after all that it waits for.
    linked_order: Vec<u32>,
}

impl<'a> RollingHorizon<'a> {
    pub(super) fn new(form: &'a Data, step: usize) -> Self {
        let times = times_of(form);
        let mut linked_order = times.topological_order();
        linked_order.retain(|&job| job as usize != form.len() - 1);
        Self { form, step, times, linked_order }
    }

    /// The job that waits for all that are due.
    fn last(&self) -> usize {
        self.form.len() - 1
    }

    /// The time from the start of `job` to the makespan, at least.
    fn to_finish(&self, job: usize) -> Ticks {
        self.form.durations[job] + self.times.tails()[job]
    }

    /// The jobs by their start, or by the latest that `target` allows if that is sooner, and after all that they wait for.
    fn order(&self, start: impl Fn(usize) -> Ticks, target: Ticks) -> Vec<u32> {
        let mut keys = vec![Ticks::MAX; self.form.len()];
        for job in self.linked_order.iter().rev().map(|&job| job as usize) {
            let own = start(job).min(target - self.to_finish(job));
            keys[job] = self.times.successors(job).map(|link| keys[link.0]).fold(own, Ticks::min);
        }
        let mut order = self.linked_order.clone();
        order.order_by_number(|&job| keys[job as usize]);
        order
    }

    /// A schedule that follows `earlier` where it can, and ends by `target` if each stretch finds a way within `work`.
    ///
    /// Once the run has spent `end`, the stretches that are left get no search. If the run ends, it is `earlier` itself.
    pub(super) fn rolled(
        &self,
        earlier: Vec<Start>,
        mut target: Ticks,
        work: Work,
        end: Work,
        run: &mut Run,
    ) -> Vec<Start> {
        let (order, mut starts) = (self.order(|job| earlier[job].time, target), earlier.clone());
        let (mut placed, mut step) = (0, self.step);
        while placed < order.len() {
            let (old, all) = (&order[..placed], &order[..order.len().min(placed + step)]);
            let mut reached = Ticks::MAX;
            for factor in (0..TRIES).map(|tries| 1 << tries) {
                let mut times: Vec<Ticks> = old.iter().map(|&job| starts[job as usize].time).collect();
                let back = placed.checked_sub(factor * step).map_or(0, |at| *times.select_nth_unstable(at).1);
                let now = all[placed..].iter().map(|&job| target - self.to_finish(job as usize)).fold(back, Ticks::min);
                let (stretch, jobs, pins) = self.stretch(all, placed, now, target, &starts);
                let last =
                    jobs[..jobs.len() - 1].iter().map(|&job| starts[job as usize].time + self.to_finish(job as usize));
                starts[self.last()].time = last.fold(target, Ticks::max);
                let from = plan_of(&stretch, jobs.iter().map(|&job| &starts[job as usize]));
                run.charge(PICKING * self.form.len() as Work);
                let work = work.saturating_mul(factor as Work).min(end.saturating_sub(run.spent()));
                let found = trial(stretch, Some(&from), work, |_| false, run);
                let Some(found) = found.filter(|_| run.stop().is_none()) else { return earlier };
                for (place, &job) in jobs.iter().enumerate() {
                    starts[job as usize] = found.start(place);
                    starts[job as usize].machines.retain(|_| !self.form.allowed.is_empty());
                }
                (reached, step) = (found.makespan, self.step.max(pins));
                if reached <= target || work == 0 {
                    break;
                }
            }
            (placed, target) = (all.len(), reached);
        }
        starts
    }

    /// The instance of those `jobs` that start from `now` on or are not among the first `placed`, with the jobs that it
    /// has, and how many of them are pinned because they still run.
    fn stretch(
        &self,
        jobs: &[u32],
        placed: usize,
        now: Ticks,
        target: Ticks,
        starts: &[Start],
    ) -> (Data, Vec<u32>, usize) {
        let (mut is_kept, mut members) = (vec![false; self.form.len()], vec![self.last() as u32]);
        for (at, job) in jobs.iter().map(|&job| job as usize).enumerate().rev() {
            // Under a negative lag, a job that stays may wait for one that starts later.
            is_kept[job] =
                at < placed && (starts[job].time < now || self.times.successors(job).any(|link| is_kept[link.0]));
            if !is_kept[job] || self.times.span(job, starts[job].time).end > now {
                members.push(job as u32);
            }
        }
        members.sort_unstable();
        let (mut stretch, last) = (self.form.only(&members), members.len() - 1);
        stretch.links.retain(|link| link.job as usize != last);
        stretch.releases[last] = target;
        let mut pins = vec![None; members.len()];
        for (place, job) in members[..last].iter().map(|&job| job as usize).enumerate() {
            if is_kept[job] {
                pins[place] = Some(starts[job].clone());
                continue;
            }
            let kept = self.times.predecessors(job).filter(|link| is_kept[link.0]);
            let waits = kept.map(|(first, lag)| self.times.span(first, starts[first].time).end + lag);
            stretch.releases[place] = waits.fold(self.times.heads()[job].max(now), Ticks::max);
            let lag = self.times.tails()[job];
            stretch.links.push(Precedence {
                job: last as u32,
                first: place as u32,
                lag,
                from: Moment::End,
                to: Moment::Start,
            });
        }
        (pinned(stretch, &pins, !self.form.allowed.is_empty()), members, pins.iter().flatten().count())
    }

    /// A better bound than that of `best`, with its evidence and its jobs, if a stretch gives one within `work`. It begins
    /// no more of them once the run has spent `end`.
    ///
    /// Jobs that cannot all be on time include one that is late in `best`, so only the stretches around those are tried.
    pub(super) fn bound(
        &self,
        best: &Solution,
        work: Work,
        end: Work,
        run: &mut Run,
    ) -> Option<(Bound, Evidence, Vec<u32>)> {
        let (mut lower_bound, mut found) = (best.bound.value, None);
        let order = self.order(|job| best.starts[job], lower_bound);
        let reached = |at: usize| best.starts[order[at] as usize] + self.to_finish(order[at] as usize);
        let mut places: Vec<usize> = (0..order.len()).filter(|&at| reached(at) > lower_bound).collect();
        places.order_by_key(|&at| Reverse(reached(at)));
        let mut is_tried = vec![false; order.len()];
        for at in places {
            if reached(at) <= lower_bound || run.spent() > end || run.stop().is_some() {
                break;
            }
            let around = |reach: usize| at.saturating_sub(reach)..order.len().min(at + reach + 1);
            // Jobs that have no part in the lateness make it much harder to find, so the job's own rivals are tried first.
            let near = order[around(4 * self.step)].iter().copied();
            let mut parts = vec![self.with_chains(near.filter(|&job| are_rivals(self.form, order[at], job)))];
            if !is_tried[at] {
                is_tried[around(self.step / 4)].fill(true);
                let windows = [self.step / 2, 2 * self.step].map(|reach| order[around(reach)].iter().copied());
                parts.extend(windows.map(|jobs| self.with_chains(jobs)));
            }
            for jobs in parts {
                let part = Instance(Arc::new(self.form.only(&jobs)));
                run.charge(set_up(&part.0) + PICKING * self.form.len() as Work);
                let limit = run.spent().saturating_add(work);
                let is_over = |bounds: Bounds, run: &Run| bounds.upper_bound <= lower_bound || run.spent() >= limit;
                if let Some((own, evidence)) =
                    aside(&part, None, is_over, run).filter(|own| own.0.bound.value > lower_bound)
                {
                    lower_bound = own.bound.value;
                    let bound = Origin { jobs: Some(jobs.clone()), unit: 1 }.bound(own.bound);
                    found = Some((bound, evidence.within(Some(&jobs), 1), jobs));
                }
            }
        }
        found
    }

    /// `jobs` with the chains that set their earliest starts and their latest ends, and the last job, in rising order.
    pub(super) fn with_chains(&self, jobs: impl Iterator<Item = u32> + Clone) -> Vec<u32> {
        let (times, heads) = (&self.times, self.times.heads());
        let earlier =
            |job| times.predecessors(job).find(|&(first, lag)| times.span(first, heads[first]).end + lag == heads[job]);
        let later =
            |job| times.successors(job).find(|&(second, lag)| lag + self.to_finish(second) == times.tails()[job]);
        let mut all = vec![self.last() as u32];
        for is_forward in [false, true] {
            let mut seen = hashbrown::HashSet::new();
            for job in jobs.clone() {
                let next = |&job: &usize| if is_forward { later(job) } else { earlier(job) }.map(|link| link.0);
                let chain = std::iter::successors(Some(job as usize), next);
                all.extend(chain.take_while(|&job| seen.insert(job)).map(|job| job as u32));
            }
        }
        all.sort_unstable();
        all.dedup();
        all
    }
}

/// Whether the jobs are the same, or compete for something more particular than the machine count.
fn are_rivals(data: &Data, a: u32, b: u32) -> bool {
    let (first, second) = (a as usize, b as usize);
    let meet = |own: &Lists, other: &Lists| own.of(first).iter().any(|&item| other.contains(second, item as usize));
    let uses = |resource: &Resource, job| resource.users.binary_search_by_key(&job, |user| user.0).is_ok();
    a == b
        || meet(&data.locks, &data.locks)
        || meet(&data.locks, &data.shared_locks)
        || meet(&data.shared_locks, &data.locks)
        || meet(&data.allowed, &data.allowed)
        || data.conflicts.contains(first, second)
        || data.is_alone(second)
        || data.resources.iter().any(|resource| uses(resource, a) && uses(resource, b))
}
