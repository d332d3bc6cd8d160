//! The linear program of Gilmore and Gomory (1961): cover the jobs with as few machine loads as possible.
//!
//! If that takes more loads than there are machines, its duals are a packing certificate. If not, rounding its solution
//! one load at a time (diving) usually gives a schedule. Long durations are put on a grid, rounded down, so that the
//! cost does not grow with them; there is then no diving. The bound holds for any problem, while diving needs one whose
//! only rule is the machine count. An *item* is a size on the grid, with all its jobs. Each round solves a
//! [`Knapsack`], and a pivot is quadratic in the items.

use std::sync::Arc;

use super::bins::schedule_of;
use super::knapsack::Knapsack;
use crate::model::{Bound, Certificate, Ticks};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::Problem;
use crate::solve::special::simplex::{Covering, LpColumn};
use crate::sorting::Sorting;

// The work that is charged for the set-up, for reading columns from the knapsack, and for a level of the dive.
const SETUP_WORK_PER_JOB: usize = 100;
const PRICING_WORK_PER_ROW: usize = 40;
const WORK_PER_ROW_AND_COLUMN: usize = 3;
const WORK_PER_LEVEL: usize = 2000;
const LEVEL_WORK_PER_ROW: usize = 600;

const MOST_ITEMS: usize = 600;
const MOST_JOBS: usize = 20_000;

/// The most entries in the knapsack's table.
const MOST_CELLS: usize = 6_000_000;

/// A dual of 1 as an integer weight.
const SCALE: f64 = (1 << 24) as f64;

/// The further columns that are read from one table.
const EXTRA_COLUMNS: usize = 12;

/// How often a dive may try another load where one has failed.
const RETRIES: usize = 3;

pub(crate) struct GilmoreGomory {
    problem: Arc<Problem>,
    /// `None` if only the bound is wanted.
    rng: Option<fastrand::Rng>,
    /// The ticks per step of the grid, and the jobs of each size on it, longest first.
    grid: Ticks,
    items: Vec<(usize, Vec<u32>)>,
    knapsack: Knapsack,
    /// The most that a machine may take.
    capacity: usize,
    /// The whole program, and then one level for each step of the dive.
    levels: Vec<DiveLevel>,
    /// The dives that have failed.
    failures: usize,
}

struct DiveLevel {
    /// The item and the remaining count for each row.
    rows: Vec<(u32, u32)>,
    covering: Covering,
    /// The loads that led here from the level before, by item.
    fixed: Vec<LpColumn>,
    machines: usize,
    tries: usize,
}

impl GilmoreGomory {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        let (items, knapsack, levels) = Default::default();
        Self {
            problem: Arc::clone(problem),
            rng: Some(rng),
            grid: 0,
            items,
            knapsack,
            capacity: 0,
            levels,
            failures: 0,
        }
    }

    fn set_up(&mut self, makespan: Ticks) {
        let durations = &self.problem.durations;
        let mut jobs: Vec<u32> = (0..durations.len() as u32).collect();
        jobs.order_by_number(|&job| -durations[job as usize]);
        self.grid = 1;
        loop {
            let size = |job: &u32| (durations[*job as usize] / self.grid) as usize;
            let items = jobs.chunk_by(|a, b| size(a) == size(b)).filter(|jobs| size(&jobs[0]) > 0);
            self.items = items.map(|jobs| (size(&jobs[0]), jobs.to_vec())).collect();
            let bundles: usize = self.items.iter().map(|item| item.1.len().ilog2() as usize + 1).sum();
            if self.items.len() <= MOST_ITEMS && (makespan / self.grid) as usize <= MOST_CELLS / bundles.max(1) {
                break;
            }
            self.grid *= 2;
        }
        self.rng.take_if(|_| self.grid > 1);
    }

    /// A level for the given counts of each item, with those of `columns` that still fit.
    fn level(&self, counts: &[u32], machines: usize, columns: Vec<LpColumn>, fixed: Vec<LpColumn>) -> DiveLevel {
        let rows: Vec<(u32, u32)> = (0..).zip(counts.iter().copied()).filter(|row| row.1 > 0).collect();
        let size = |item: u32| self.items[item as usize].0;
        let single = |&(item, count): &(u32, u32)| count.min((self.capacity / size(item)) as u32).max(1);
        let singles: Vec<u32> = rows.iter().map(single).collect();
        let mut covering = Covering::new(rows.iter().map(|row| row.1.into()).collect(), &singles);
        let load = |column: &LpColumn| column.iter().map(|&(item, count)| size(item) * count as usize).sum::<usize>();
        for column in columns.into_iter().filter(|column| load(column) <= self.capacity) {
            let row = |(item, count): (u32, u32)| {
                Some((rows.binary_search_by_key(&item, |row| row.0).ok()? as u32, count.min(counts[item as usize])))
            };
            covering.add(column.into_iter().filter_map(row).collect());
        }
        DiveLevel { rows, covering, fixed, machines, tries: 0 }
    }

    fn restart(&mut self, capacity: usize) {
        let columns: Vec<LpColumn> =
            self.levels.first().map(|level| level.covering.columns().cloned().collect()).unwrap_or_default();
        let is_still_valid = capacity >= std::mem::replace(&mut self.capacity, capacity);
        self.levels.truncate(usize::from(is_still_valid));
        if self.levels.is_empty() {
            let counts: Vec<u32> = self.items.iter().map(|item| item.1.len() as u32).collect();
            self.levels.push(self.level(&counts, self.problem.machines, columns, Vec::new()));
        }
    }

    /// Solves the knapsack for the last level's duals, and returns their integer weights.
    fn price(&mut self, capacity: usize, meter: &mut Meter) -> Vec<i32> {
        let level = &self.levels[self.levels.len() - 1];
        let size = |item: u32| self.items[item as usize].0;
        let duals = || level.covering.duals().iter().zip(&level.rows);
        let total: f64 = duals().map(|(dual, row)| dual.max(0.0) * f64::from(row.1)).sum();
        let densest = duals().map(|(dual, row)| dual / size(row.0) as f64).fold(0.0, f64::max);
        let scale = SCALE.min(1e9 / total.min(densest * capacity as f64).max(1.0));
        let weights: Vec<i32> = level.covering.duals().iter().map(|dual| (dual * scale).max(0.0) as i32).collect();
        let items = level.rows.iter().zip(&weights).map(|(&(item, count), &weight)| (size(item), count, weight));
        meter.charge(self.knapsack.solve(items, capacity));
        weights
    }

    /// Adds the best loads from the knapsack's table, and says whether any helps.
    fn add_columns(&mut self, meter: &mut Meter) -> bool {
        let last = self.levels.len() - 1;
        let level = &mut self.levels[last];
        let size = |row: usize| self.items[level.rows[row].0 as usize].0;
        let mut rows: Vec<usize> = (0..level.rows.len()).filter(|&row| size(row) <= self.capacity).collect();
        let (best, duals) = (self.knapsack.best(), level.covering.duals());
        let unit =
            f64::from(best[self.capacity].max(1)) / level.covering.worth(&self.knapsack.load(self.capacity)).max(1e-9);
        rows.order_by_number(|&row| -((duals[row] * unit) as i64 + i64::from(best[self.capacity - size(row)])));
        let with = |&row: &usize| {
            let mut column = self.knapsack.load(self.capacity - size(row));
            match column.iter_mut().find(|entry| entry.0 == row as u32) {
                Some(entry) => entry.1 = (entry.1 + 1).min(level.rows[row].1),
                None => column.push((row as u32, 1)),
            }
            column
        };
        let mut columns: Vec<LpColumn> =
            rows.iter().step_by(3).take(EXTRA_COLUMNS).map(with).chain([self.knapsack.load(self.capacity)]).collect();
        meter.charge((PRICING_WORK_PER_ROW + WORK_PER_ROW_AND_COLUMN * EXTRA_COLUMNS) * level.rows.len());
        columns.retain(|column| level.covering.worth(column) > 1.0 + 1e-6);
        let helps = !columns.is_empty();
        columns.into_iter().for_each(|column| level.covering.add(column));
        helps
    }

    /// The bound that the whole program's duals prove, given that they rule out the present capacity.
    fn certify(&mut self, makespan: Ticks, meter: &mut Meter) -> Bound {
        let weights = self.price(((makespan - 1) / self.grid) as usize, meter);
        let total: i64 =
            weights.iter().zip(&self.items).map(|(&weight, item)| i64::from(weight) * item.1.len() as i64).sum();
        let ruled_out =
            self.knapsack.best().partition_point(|&best| i64::from(best) * (self.problem.machines as i64) < total);
        let capacity = ruled_out.checked_sub(1).map_or(0, |last| self.knapsack.best()[last]) as u64;
        let items = self.items.iter().zip(weights).filter(|(_, weight)| *weight > 0);
        let weights = items.flat_map(|(item, weight)| item.1.iter().map(move |&job| (job, weight as u64))).collect();
        let span = ruled_out as Ticks * self.grid;
        Bound { value: span, certificate: Certificate::Packing { weights, capacity, span } }
    }

    /// Fixes the loads that the last level uses whole, or else one that it uses much.
    fn descend(&mut self, rng: &mut fastrand::Rng) {
        let last = self.levels.len() - 1;
        self.levels[last].tries += 1;
        let level = &self.levels[last];
        let by_item = |column: &LpColumn| {
            column.iter().map(|&(row, count)| (level.rows[row as usize].0, count)).collect::<LpColumn>()
        };
        let noise = if level.tries == 1 && self.failures == 0 { 0.0 } else { 1.0 };
        let ranked = |(column, value): (_, f64)| (value * (1.0 + noise * rng.f64()), value, column);
        let mut used: Vec<(f64, f64, &LpColumn)> = level.covering.solution().map(ranked).collect();
        used.order_by(|a, b| b.0.total_cmp(&a.0));
        let copies = |at: usize, value: f64| {
            if level.tries == 1 { (value + 1e-4) as usize } else { 0 }.max(usize::from(at == 0))
        };
        let mut counts = vec![0; self.items.len()];
        level.rows.iter().for_each(|&(item, count)| counts[item as usize] = count);
        let mut fixed = Vec::new();
        for (at, &(_, value, column)) in used.iter().enumerate() {
            for mut load in std::iter::repeat_n(by_item(column), copies(at, value)).take(level.machines - fixed.len()) {
                for (item, count) in &mut load {
                    *count = counts[*item as usize].min(*count);
                    counts[*item as usize] -= *count;
                }
                fixed.push(load);
            }
        }
        let columns = level.covering.columns().map(by_item).collect();
        let next = self.level(&counts, level.machines - fixed.len(), columns, fixed);
        self.levels.push(next);
    }

    /// The jobs of each machine, once a dive has placed them all.
    fn bins(&self) -> Vec<Vec<u32>> {
        let mut left: Vec<_> = self.items.iter().map(|item| item.1.iter().copied()).collect();
        let mut take = |&(item, count): &(u32, u32)| Vec::from_iter(left[item as usize].by_ref().take(count as usize));
        let loads = self.levels.iter().flat_map(|level| &level.fixed);
        loads.map(|load| load.iter().flat_map(&mut take).collect()).collect()
    }

    /// Gives up the last level. After a dive has failed, the next may aim higher than the lower bound.
    fn back_up(&mut self, lower_bound: usize, makespan: usize, rng: &mut fastrand::Rng) {
        self.levels.pop();
        if self.levels[self.levels.len() - 1].tries >= RETRIES {
            self.levels.truncate(1 + rng.usize(..self.levels.len()) * usize::from(self.failures % 4 != 3));
            self.levels.last_mut().into_iter().for_each(|level| level.tries = 1);
            self.failures += 1;
            if self.levels.len() == 1 {
                self.restart(if rng.bool() { lower_bound } else { rng.usize(lower_bound..makespan) });
            }
        }
    }
}

impl Method for GilmoreGomory {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        // No packing needs more than the load bound plus the longest job.
        let problem = &*self.problem;
        let ceiling = problem.total() / problem.machines as Ticks + problem.durations.iter().max().unwrap_or(&0);
        if problem.len() > MOST_JOBS || (self.rng.is_none() && ceiling <= known.lower_bound()) {
            return Found::finished();
        } else if self.grid == 0 {
            self.set_up(known.schedule.makespan);
            meter.charge(SETUP_WORK_PER_JOB * self.problem.len());
        }
        let (mut found, mut lower_bound, makespan) = (Found::default(), known.lower_bound(), known.schedule.makespan);
        while !meter.should_pause() && lower_bound < makespan {
            let (lowest, highest) = ((lower_bound / self.grid) as usize, ((makespan - 1) / self.grid) as usize);
            if self.levels.is_empty() || self.capacity < lowest || self.capacity > highest {
                self.restart(lowest);
            }
            let last = self.levels.len() - 1;
            let level = &mut self.levels[last];
            if level.rows.is_empty() && last > 0 {
                found.schedule =
                    Some(schedule_of(&self.bins(), &self.problem.durations, "dive in the packing program"));
                break;
            } else if !level.covering.optimise(meter) {
                break;
            }
            let machines = level.machines;
            let is_covered = level.covering.objective() <= machines as f64 + 1e-6;
            let mut is_impossible = false;
            if !is_covered {
                let weights = self.price(self.capacity, meter);
                let rows = weights.iter().zip(&self.levels[last].rows);
                let total: i64 = rows.map(|(&weight, row)| i64::from(weight) * i64::from(row.1)).sum();
                is_impossible = total > i64::from(self.knapsack.best()[self.capacity]) * machines as i64;
                if !is_impossible && self.add_columns(meter) {
                    continue;
                }
            }
            if is_impossible && last == 0 {
                let bound = self.certify(makespan, meter);
                if bound.value > lower_bound {
                    (lower_bound, found.bound) = (bound.value, Some(bound));
                    continue;
                }
            }
            let Some(mut rng) = self.rng.take() else { return Found { finished: true, ..found } };
            if last == 0 || is_covered {
                self.descend(&mut rng);
                meter.charge(WORK_PER_LEVEL + LEVEL_WORK_PER_ROW * self.levels[last].rows.len());
            } else {
                self.back_up(lowest, highest + 1, &mut rng);
            }
            self.rng = Some(rng);
        }
        found
    }
}
