//! How far each job can slip: the backward pass of the critical path method, over every rule.
//!
//! Jobs that may not overlap keep their order. The units of a resource pass from job to job along chains, as in the
//! partial order schedules of Policella and others, so any delays that keep those orders keep the capacity too.

use std::collections::{BTreeMap, BTreeSet};

use super::View;
use crate::lists::{Lists, topological_order};
use crate::model::Ticks;

/// A link can lead to a job that ends earlier, and then takes another sweep to settle. After sweeps over this many
/// jobs in all, or a few sweeps if that is more, such links allow no slip, which is always safe.
const SETTLING_JOBS: usize = 200_000;
const FEW_SWEEPS: usize = 4;

/// The latest start of a job that the sweep has not come to.
const OPEN: Ticks = Ticks::MAX;

pub(super) fn slack(view: &View<'_>) -> Vec<Ticks> {
    let (data, solution) = (view.data, view.solution);
    // The latest start that deadlines and followers allow.
    let cap = |job: usize| {
        if solution.starts[job] < view.now { solution.starts[job] } else { solution.makespan - data.durations[job] }
    };
    let mut caps: Vec<Ticks> = (0..data.len()).map(cap).collect();
    let deadlines = data.deadlines.iter().map(|(&job, deadline)| (job, deadline - data.durations[job as usize]));
    for (job, start) in deadlines.chain(data.fixed.iter().map(|(&job, &start)| (job, start))) {
        caps[job as usize] = caps[job as usize].min(start);
    }
    let order = order(view);
    let mut latest = Vec::new();
    let sweeps = (SETTLING_JOBS / data.len().max(1)).max(FEW_SWEEPS);
    for sweep in 1.. {
        latest = vec![OPEN; data.len()];
        let (mut behind, mut is_settled) = (Behind::new(view), true);
        for job in order.iter().rev().map(|&job| job as usize) {
            let start = if data.durations[job] > 0 { behind.add(job, caps[job], &latest) } else { caps[job] };
            latest[job] = start;
            let after = data.after.of(job).iter().map(|&first| (first as usize, data.durations[first as usize]));
            let links = view.links(job).map(|(_, link)| (link.first as usize, link.distance(&data.durations)));
            for (first, distance) in after.chain(links) {
                let is_passed = latest[first] != OPEN;
                let cap =
                    if is_passed && sweep >= sweeps { solution.starts[job] } else { start }.saturating_sub(distance);
                is_settled &= !is_passed || latest[first] <= cap;
                caps[first] = caps[first].min(cap);
            }
        }
        if is_settled {
            break;
        }
    }
    latest.iter_mut().zip(&solution.starts).for_each(|(latest, start)| *latest -= start);
    latest
}

/// All jobs by end, and then behind those that they are linked to.
fn order(view: &View<'_>) -> Vec<u32> {
    let data = view.data;
    if view.by_end.len() == data.len() && data.links.is_empty() {
        return view.by_end.clone();
    }
    let firsts =
        Lists::from_pairs(data.len(), data.after.pairs().chain(data.links.iter().map(|link| (link.job, link.first))));
    let mut order = topological_order(data.len(), &firsts, &firsts.inverted(data.len()));
    order.sort_by_key(|&job| view.solution.end(job as usize));
    order
}

/// The latest starts of the jobs that the sweep has passed, by what they hold.
struct Behind<'a> {
    view: &'a View<'a>,
    any: Ticks,
    alone: Ticks,
    /// For each lock, among its exclusive holders and among all.
    locks: Vec<[Ticks; 2]>,
    machines: Vec<Ticks>,
    /// Every job, if there are agreements.
    jobs: BTreeSet<(Ticks, u32)>,
    resources: Vec<Units>,
}

impl<'a> Behind<'a> {
    fn new(view: &'a View<'a>) -> Self {
        let units = |capacity| Units { free: BTreeMap::from([(OPEN, capacity)]), taken: BTreeMap::new() };
        Self {
            view,
            any: OPEN,
            alone: OPEN,
            locks: vec![[OPEN; 2]; view.data.lock_names.len()],
            machines: vec![OPEN; view.lanes],
            jobs: BTreeSet::new(),
            resources: view.data.resources.iter().map(|resource| units(resource.capacity)).collect(),
        }
    }

    /// The latest start of `job`, which ends no later than any job added so far.
    fn add(&mut self, job: usize, cap: Ticks, latest: &[Ticks]) -> Ticks {
        let (view, data) = (self.view, self.view.data);
        let (duration, is_alone) = (data.durations[job], data.is_alone(job));
        let mut end = (cap + duration).min(if is_alone { self.any } else { self.alone });
        end = data.locks.of(job).iter().fold(end, |end, &lock| end.min(self.locks[lock as usize][1]));
        end = data.shared_locks.of(job).iter().fold(end, |end, &lock| end.min(self.locks[lock as usize][0]));
        end = view.machines(job).fold(end, |end, machine| end.min(self.machines[machine]));
        // Few rivals take no time, so they are looked at only where they would matter.
        for &rival in data.conflicts.of(job) {
            if latest[rival as usize] < end && data.durations[rival as usize] > 0 {
                end = latest[rival as usize];
            }
        }
        if let Some(agreements) = &data.agreements {
            let rival = self
                .jobs
                .iter()
                .take_while(|other| other.0 < end)
                .find(|other| !agreements.contains(job, other.1 as usize));
            end = rival.map_or(end, |rival| rival.0);
        }
        for (index, _, demand) in view.demands(job) {
            end = self.resources[index].take(demand, view.solution.end(job), end);
        }

        let start = end - duration;
        self.any = self.any.min(start);
        if is_alone {
            self.alone = start;
        }
        data.locks.of(job).iter().for_each(|&lock| self.locks[lock as usize] = [start; 2]);
        for &lock in data.shared_locks.of(job) {
            self.locks[lock as usize][1] = self.locks[lock as usize][1].min(start);
        }
        view.machines(job).for_each(|machine| self.machines[machine] = start);
        if data.agreements.is_some() {
            self.jobs.insert((start, job as u32));
        }
        for (index, _, demand) in view.demands(job) {
            *self.resources[index].taken.entry((view.solution.starts[job], start)).or_default() += demand;
        }
        start
    }
}

/// The units of one resource, in lots.
struct Units {
    /// By the latest start of their next user.
    free: BTreeMap<Ticks, i64>,
    /// Those whose next user may still overlap the job at hand, by its start and latest start.
    taken: BTreeMap<(Ticks, Ticks), i64>,
}

impl Units {
    /// Takes units for a job that ends at `end` and could end at `wish`, and returns how late they let it end. It
    /// takes those that are needed again the soonest after `wish`, and so leaves the better ones to others.
    fn take(&mut self, mut demand: i64, end: Ticks, mut wish: Ticks) -> Ticks {
        while let Some(lot) = self.taken.last_entry().filter(|lot| lot.key().0 >= end) {
            let ((_, needed), amount) = lot.remove_entry();
            *self.free.entry(needed).or_default() += amount;
        }
        while demand > 0 {
            let Some((&needed, &amount)) = self.free.range(wish..).next().or(self.free.last_key_value()) else { break };
            if amount > demand {
                self.free.insert(needed, amount - demand)
            } else {
                self.free.remove(&needed)
            };
            demand -= amount;
            wish = wish.min(needed);
        }
        wish
    }
}
