//! The covering program min Σx, Ax ≥ d, x ≥ 0, by the revised simplex method with a dense inverse.
//!
//! Columns arrive one at a time, and a solve can pause after any pivot, which general solvers do not offer. Its results
//! only steer: every bound is proved again in integers. The method is standard, and a pivot is quadratic in the rows.

use crate::solve::meter::Meter;
use crate::sorting::Sorting;

// The work that is charged for choosing a column, and for a pivot with its updates of the inverse.
const WORK_PER_PRICING: usize = 100;
const PRICING_WORK_PER_ROW: usize = 3;
const WORK_PER_COLUMN: usize = 3;
const PIVOT_WORK_PER_ROW: usize = 8;
const WORK_PER_UPDATE: usize = 5;
const UPDATED_ROWS_PER_WORK: usize = 5;

/// A column's entries, as `(row, coefficient)`.
pub(crate) type LpColumn = Vec<(u32, u32)>;

/// A column must be worth this much more than it costs to enter the basis.
const TOLERANCE: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-7;

/// Columns outside the basis are dropped, the worst first, when there are this many per row.
const POOL_PER_ROW: usize = 6;

pub(crate) struct Covering {
    rows: usize,
    demands: Vec<f64>,
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    /// The column at each position of the basis. An empty one stands for a surplus.
    basis: Vec<LpColumn>,
    values: Vec<f64>,
    duals: Vec<f64>,
    pool: Vec<LpColumn>,
    direction: Vec<f64>,
}

impl Covering {
    /// Begins with one column per row, which covers that row `singles[row]` times.
    pub(crate) fn new(demands: Vec<f64>, singles: &[u32]) -> Self {
        let rows = demands.len();
        let duals: Vec<f64> = singles.iter().map(|&count| 1.0 / f64::from(count)).collect();
        let mut inverse = vec![0.0; rows * rows];
        (0..rows).for_each(|row| inverse[row * rows + row] = duals[row]);
        // Demands that differ slightly keep the method from stalling among equal bases.
        let mut noise = fastrand::Rng::with_seed(1);
        let values = (0..rows).map(|row| demands[row] * duals[row] * (1.0 - 1e-7 * noise.f64())).collect();
        let basis = singles.iter().zip(0..).map(|(&count, row)| vec![(row, count)]).collect();
        Self { rows, demands, inverse, basis, values, duals, pool: Vec::new(), direction: vec![0.0; rows] }
    }

    pub(crate) fn duals(&self) -> &[f64] {
        &self.duals
    }

    pub(crate) fn objective(&self) -> f64 {
        self.duals.iter().zip(&self.demands).map(|(dual, demand)| dual * demand).sum()
    }

    /// The columns in use, with their values.
    pub(crate) fn solution(&self) -> impl Iterator<Item = (&LpColumn, f64)> {
        self.basis.iter().zip(self.values.iter().copied()).filter(|(column, value)| !column.is_empty() && *value > 1e-6)
    }

    /// Every column that is known.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &LpColumn> {
        self.basis.iter().chain(&self.pool).filter(|column| !column.is_empty())
    }

    /// The column's weight under the duals. It is useful if that is above 1.
    pub(crate) fn worth(&self, column: &[(u32, u32)]) -> f64 {
        column.iter().map(|&(row, count)| self.duals[row as usize] * f64::from(count)).sum()
    }

    pub(crate) fn is_useful(&self, column: &[(u32, u32)]) -> bool {
        self.worth(column) > 1.0 + 10.0 * TOLERANCE
    }

    pub(crate) fn add(&mut self, column: LpColumn) {
        self.pool.push(column);
    }

    /// Pivots until no known column helps, which it says, or until it has to pause.
    pub(crate) fn optimise(&mut self, meter: &mut Meter) -> bool {
        while !meter.should_pause() {
            let (mut best, mut entries) = ((TOLERANCE, None), 0);
            for (at, column) in self.pool.iter().enumerate() {
                entries += WORK_PER_COLUMN + column.len();
                let gain = self.worth(column) - 1.0;
                if gain > best.0 {
                    best = (gain, Some(at));
                }
            }
            meter.charge(WORK_PER_PRICING + entries + PRICING_WORK_PER_ROW * self.rows);
            let lowest = (0..self.rows).min_by(|&a, &b| self.duals[a].total_cmp(&self.duals[b]));
            let moved = match (lowest.filter(|&row| -self.duals[row] > TOLERANCE.max(0.1 * best.0)), best.1) {
                (Some(row), _) => {
                    self.pivot(&[(row as u32, 1)], -1.0, -self.duals[row], meter).map(|at| (at, Vec::new()))
                }
                (None, Some(at)) => {
                    let column = self.pool.swap_remove(at);
                    self.pivot(&column, 1.0, best.0, meter).map(|at| (at, column))
                }
                (None, None) => None,
            };
            let Some((at, column)) = moved else {
                self.trim();
                return true;
            };
            let left = std::mem::replace(&mut self.basis[at], column);
            self.pool.extend(Some(left).filter(|column| !column.is_empty()));
        }
        false
    }

    fn trim(&mut self) {
        let most = POOL_PER_ROW * self.rows + 50;
        if self.pool.len() > most {
            let mut pool = std::mem::take(&mut self.pool);
            pool.order_by_key(|column| (-1e9 * self.worth(column)) as i64);
            pool.truncate(most / 2);
            self.pool = pool;
        }
    }

    /// Brings in `sign` times `column`, and returns the position that it takes.
    fn pivot(&mut self, column: &[(u32, u32)], sign: f64, gain: f64, meter: &mut Meter) -> Option<usize> {
        let rows = self.rows;
        self.direction.fill(0.0);
        for &(row, count) in column {
            add_multiple(&mut self.direction, sign * f64::from(count), &self.inverse[row as usize * rows..][..rows]);
        }
        // Among the positions that block almost first, the largest pivot is the most accurate (Harris).
        let blocking = || (0..rows).filter(|&at| self.direction[at] > SMALLEST_PIVOT);
        let limit = blocking().map(|at| (self.values[at] + 1e-11) / self.direction[at]).min_by(f64::total_cmp)?;
        let near = blocking().filter(|&at| self.values[at] / self.direction[at] <= limit);
        let leaving = near.max_by(|&a, &b| self.direction[a].total_cmp(&self.direction[b]))?;
        let pivot = self.direction[leaving];
        let step = self.values[leaving] / pivot;
        for (value, along) in self.values.iter_mut().zip(&self.direction) {
            *value = (*value - step * along).max(0.0);
        }
        self.values[leaving] = step;
        let mut touched = column.len();
        for (inverse, dual) in self.inverse.chunks_exact_mut(rows).zip(&mut self.duals) {
            let factor = inverse[leaving] / pivot;
            if factor.abs() > 1e-13 {
                add_multiple(inverse, -factor, &self.direction);
                *dual -= gain * factor;
                touched += 1;
            }
            inverse[leaving] = factor;
        }
        meter.charge(PIVOT_WORK_PER_ROW * rows + touched * (WORK_PER_UPDATE + rows / UPDATED_ROWS_PER_WORK));
        Some(leaving)
    }
}

#[inline]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}
