//! The makespan on other machine counts, and the count past which more do not help.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::lab::{Attempt, Finding, Lab, Outcome};
use crate::model::{Data, Ticks};
use crate::{Error, Instance, Machines, Solution};

/// About how many what-ifs a sweep takes, and how many of them only fill in the curve.
pub(super) const RUNS: usize = 12;
const SPREAD: u32 = 8;

const UNLIMITED: usize = usize::MAX;

pub(super) struct Sweep {
    /// What each count gave, but for the instance's own, whose solution may still improve.
    solved: BTreeMap<usize, Attempt>,
    shown: Vec<usize>,
    fewest: usize,
}

/// The slots that a job takes on any machine count. A test of CTest makes do with the machines that there are.
fn least_slots(data: &Data, job: usize) -> usize {
    if data.wanted_slots.is_empty() { data.slots(job) } else { 1 }
}

/// With fewer machines than this, a job names one that is gone, or takes more than there are.
pub(super) fn fewest(data: &Data) -> usize {
    let named = data.allowed.pairs().map(|(_, machine)| machine as usize + 1);
    named.chain((0..data.slots.len()).map(|job| least_slots(data, job))).max().unwrap_or(1)
}

pub(super) fn used(solution: &Solution) -> usize {
    let machines = solution.machines.iter().copied().chain(solution.further.pairs().map(|pair| pair.1));
    machines.max().map_or(1, |machine| machine as usize + 1)
}

/// With fewer machines than this, the work alone takes longer than `makespan`.
fn needed(data: &Data, makespan: Ticks) -> usize {
    let work: u128 = (0..data.len()).map(|job| data.durations[job] as u128 * least_slots(data, job) as u128).sum();
    work.div_ceil(makespan.max(1) as u128) as usize
}

/// If any jobs list their machines, a lower bound that holds with any number of further machines that those may use too.
pub(super) fn bound_without_lists(base: &Solution, lab: &mut Lab<'_>) -> Result<Option<Ticks>, Error> {
    if base.instance.0.allowed.is_empty() {
        return Ok(None);
    } else if lab.is_over() {
        return Ok(Some(0));
    }
    let free = Data { allowed: Default::default(), machines: Machines::Unlimited, ..Data::clone(&base.instance.0) };
    Ok(Some(lab.solve(&Instance(Arc::new(free)), Some(base))?.map_or(0, |found| found.bound.value)))
}

impl Sweep {
    pub(super) fn new(base: &mut Solution, lab: &mut Lab<'_>) -> Result<Self, Error> {
        let now = base.instance.machines().most();
        let mut sweep = Self { solved: BTreeMap::new(), shown: Vec::new(), fewest: fewest(&base.instance.0) };
        sweep.try_count(UNLIMITED, base, lab)?;
        let free = sweep.best_on(UNLIMITED, base).unwrap_or(base);
        let (shortest, mut high) = (free.makespan, used(free).max(sweep.fewest));
        let mut low = needed(&base.instance.0, shortest).max(sweep.fewest);
        // The counts next to the user's matter most, so they are tried before the time can run out.
        let near = [now.saturating_add(1), now - 1, now / 2, now.saturating_mul(2).min(high)];
        for count in near.into_iter().filter(|_| now != UNLIMITED) {
            sweep.show(count, base, lab)?;
        }
        while low < high {
            let middle = low.midpoint(high);
            let is_enough = |sweep: &Self, base: &Solution| {
                sweep.best_on(middle, base).is_some_and(|best| best.makespan <= shortest)
            };
            if !is_enough(&sweep, base) {
                sweep.try_count(middle, base, lab)?;
            }
            if is_enough(&sweep, base) { high = middle } else { low = middle + 1 }
        }
        let first = (now.min(high) / 4).max(sweep.fewest);
        let ratio = (high as f64 / first as f64).powf(1.0 / f64::from(SPREAD));
        let spread = |step: u32| ((first as f64 * ratio.powi(step as i32)).round() as usize).max(first + step as usize);
        for count in [high - 1, high, high + 1].into_iter().chain((0..SPREAD).map(spread).filter(|&count| count < high))
        {
            sweep.show(count, base, lab)?;
        }
        Ok(sweep)
    }

    fn show(&mut self, count: usize, base: &mut Solution, lab: &mut Lab<'_>) -> Result<(), Error> {
        if count >= self.fewest {
            self.shown.push(count);
            // A schedule that fits and is the best for more machines leaves nothing to find.
            if !matches!(self.finding(count, base), Finding::Impossible)
                && !self.outcome(count, base).is_some_and(Outcome::is_proved)
            {
                self.try_count(count, base, lab)?;
            }
        }
        Ok(())
    }

    fn try_count(&mut self, count: usize, base: &mut Solution, lab: &mut Lab<'_>) -> Result<(), Error> {
        if self.is_tried(count, base) || (lab.is_over() && count != UNLIMITED) {
            return Ok(());
        }
        let start = self.best_on(count, base).unwrap_or(base);
        let mut attempt = lab.solve(&base.instance.with_machines(machines(count))?, Some(start))?;
        if let Ok(found) = &mut attempt {
            lab.feed_back(found, base)?;
            // The jobs are the same, and one copy of them is enough.
            found.instance = base.instance.clone();
        }
        self.solved.insert(count, attempt);
        Ok(())
    }

    fn is_tried(&self, count: usize, base: &Solution) -> bool {
        count == base.instance.machines().most() || self.solved.contains_key(&count)
    }

    fn solutions<'a>(&'a self, base: &'a Solution) -> impl Iterator<Item = (usize, &'a Solution)> {
        let others = self.solved.iter().filter_map(|(&count, attempt)| Some((count, attempt.as_ref().ok()?)));
        [(base.instance.machines().most(), base)].into_iter().chain(others)
    }

    /// A schedule serves every count that it fits.
    fn best_on<'a>(&'a self, count: usize, base: &'a Solution) -> Option<&'a Solution> {
        let fitting = self.solutions(base).map(|entry| entry.1).filter(|solution| used(solution) <= count);
        fitting.min_by_key(|solution| solution.makespan)
    }

    /// A bound holds for every smaller count.
    fn outcome(&self, count: usize, base: &Solution) -> Option<Outcome> {
        let bounds = self.solutions(base).filter(|entry| entry.0 >= count).map(|entry| entry.1.bound.value);
        Some(Outcome { makespan: self.best_on(count, base)?.makespan, bound: bounds.max().unwrap_or(0) })
    }

    fn finding(&self, count: usize, base: &Solution) -> Finding {
        match self.outcome(count, base) {
            Some(outcome) => Finding::Schedule(outcome),
            None if self.solved.range(count..).any(|entry| matches!(entry.1, Err(Finding::Impossible))) => {
                Finding::Impossible
            }
            None => Finding::Unknown,
        }
    }

    /// The shortest makespan found on any count.
    pub(super) fn shortest(&self, base: &Solution) -> Ticks {
        self.best_on(UNLIMITED, base).unwrap_or(base).makespan
    }

    /// The findings by count, and the count that is enough with whether that is proved.
    pub(super) fn rows(&self, base: &Solution) -> (Vec<(Machines, Finding)>, (usize, bool)) {
        let best = self.outcome(UNLIMITED, base).unwrap_or(Outcome::of(base));
        let as_good = self.solutions(base).filter(|entry| entry.1.makespan == best.makespan);
        let enough = as_good.map(|entry| used(entry.1)).min().unwrap_or(0).max(self.fewest);
        let is_worse = |(_, attempt): (&usize, &Attempt)| match attempt {
            Ok(solution) => solution.bound.value > best.makespan,
            Err(finding) => matches!(finding, Finding::Impossible),
        };
        let now = base.instance.machines().most();
        let is_fewest = enough <= needed(&base.instance.0, best.makespan).max(self.fewest)
            || self.solved.range(enough - 1..).any(is_worse)
            || (now >= enough - 1 && base.bound.value > best.makespan);

        let mut counts = [&self.shown[..], &[now, enough, UNLIMITED]].concat();
        counts.sort_unstable();
        counts.dedup();
        let is_known = |&(count, finding): &(usize, Finding)| match finding {
            Finding::Schedule(outcome) if outcome.is_proved() || count == enough => true,
            Finding::Impossible => true,
            _ => self.is_tried(count, base),
        };
        let rows = counts.into_iter().map(|count| (count, self.finding(count, base))).filter(is_known);
        (rows.map(|(count, finding)| (machines(count), finding)).collect(), (enough, best.is_proved() && is_fewest))
    }
}

fn machines(count: usize) -> Machines {
    if count == UNLIMITED { Machines::Unlimited } else { Machines::Count(count) }
}
