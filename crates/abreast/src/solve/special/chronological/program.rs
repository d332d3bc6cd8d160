//! The weighting program, solved anew for the work that a state has left: the most that this work can weigh, if no
//! jobs that can run together weigh more than 1.
//!
//! Only the objective changes from state to state, so the primal simplex method walks on from its last vertex, along
//! the steepest edge. A pivot costs the entries of all sets, and at most n². Its results only steer: each weighting is
//! rounded to integers, and its capacity is then worked out exactly.

use super::tables::{JobMask, JobTables, members};

/// The most sets that are looked at in listing the maximal ones, and the most entries of those.
const MOST_STEPS: usize = 100_000;
const MOST_ENTRIES: usize = 40_000;

/// Weights are whole multiples of 1 / this. Every number up to 16 divides it, so simple fractions stay exact.
const SCALE: f64 = 720_720.0;

/// The limits differ by up to this, which keeps the method from stalling among equal vertices.
const PERTURBATION: f64 = 1e-8;
const SMALLEST_PIVOT: f64 = 1e-6;
const NEGLIGIBLE: f64 = 1e-10;

/// Rounding errors add up, so the walk begins afresh after this many pivots.
const PIVOTS_PER_WALK: usize = 3000;

/// The work of a step of the listing, of a set in a pivot beside its entries, and of an edge beside its entries.
const LISTING_WORK: usize = 30;
const WORK_PER_SET: usize = 2;
const WORK_PER_EDGE: usize = 6;

/// It pads the smaller sets, and weighs nothing.
const NO_JOB: u8 = u8::MAX;

#[derive(Clone)]
pub(super) struct VertexWalk {
    jobs: usize,
    /// The first job of every maximal set, then the second of each, and so on.
    entries: Vec<u8>,
    /// The weights at the vertex, and by how much each set is below its limit.
    weights: Vec<f64>,
    slacks: Vec<f64>,
    /// The direction of each edge that leaves the vertex, its squared length, and what it gains.
    edges: Vec<f64>,
    lengths: Vec<f64>,
    gains: Vec<f64>,
    /// A value for each job, and the sum of those in each set.
    values: Box<[f64; 256]>,
    sums: Vec<f64>,
    pivots: usize,
}

/// Lists the maximal sets that add some of `open` to `set`, unless there are too many. `free` could all join it.
fn list(
    tables: &JobTables,
    set: &mut Vec<usize>,
    free: JobMask,
    sets: &mut Vec<JobMask>,
    steps: &mut usize,
) -> Option<()> {
    *steps = Some(*steps + 1).filter(|&steps| steps <= MOST_STEPS)?;
    if free == 0 {
        sets.push(set.iter().map(|job| 1 << job).sum());
    }
    let last = set.last().copied();
    for job in members(free).filter(|&job| Some(job) > last) {
        set.push(job);
        let free = tables.with_room(free & tables.partners[job], set.iter().copied());
        list(tables, set, free, sets, steps)?;
        set.pop();
    }
    Some(())
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let lanes = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|at| sums[at] + a[at] * b[at]));
    lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

impl VertexWalk {
    /// The program, unless it has too many sets. It adds its work to `work`.
    pub(super) fn new(tables: &JobTables, work: &mut usize) -> Option<Self> {
        let (mut sets, mut steps) = (Vec::new(), 0);
        let listed = list(tables, &mut Vec::new(), tables.timed, &mut sets, &mut steps);
        *work += LISTING_WORK * steps;
        let width = listed.and(sets.iter().map(|set| set.count_ones() as usize).max())?;
        let mut entries = vec![NO_JOB; Some(width * sets.len()).filter(|count| (1..=MOST_ENTRIES).contains(count))?];
        for (at, &set) in sets.iter().enumerate() {
            members(set).enumerate().for_each(|(place, job)| entries[place * sets.len() + at] = job as u8);
        }
        let (jobs, sums) = (tables.problem.len(), vec![0.0; sets.len()]);
        let (weights, slacks, edges, lengths, gains) = Default::default();
        let values = Box::new([0.0; 256]);
        Some(Self { jobs, entries, weights, slacks, edges, lengths, gains, values, sums, pivots: PIVOTS_PER_WALK })
    }

    fn begin(&mut self) {
        let (jobs, mut noise) = (self.jobs, fastrand::Rng::with_seed(1));
        self.slacks = self.sums.iter().map(|_| 1.0 + PERTURBATION * noise.f64()).collect();
        self.weights = (0..jobs).map(|_| PERTURBATION * noise.f64()).collect();
        self.edges = (0..jobs * jobs).map(|at| f64::from(at % (jobs + 1) == 0)).collect();
        (self.lengths, self.gains, self.pivots) = (vec![1.0; jobs], vec![0.0; jobs], 0);
    }

    /// Walks until the work in `left` weighs as much as it can, or more than `enough`. It returns the work.
    pub(super) fn optimise(&mut self, left: &[f64], enough: f64) -> usize {
        if self.pivots >= PIVOTS_PER_WALK {
            self.begin();
        }
        let (mut value, mut work) = (dot(&self.weights, left), self.jobs * (WORK_PER_EDGE + self.jobs / 2));
        self.gains.iter_mut().zip(self.edges.chunks(self.jobs)).for_each(|(gain, edge)| *gain = dot(edge, left));
        while value <= enough && self.pivots < 2 * PIVOTS_PER_WALK {
            let slopes = self.gains.iter().zip(&self.lengths).map(|(gain, length)| gain * gain.abs() / length);
            let steepest =
                slopes.zip(0..).fold(
                    (NEGLIGIBLE, None),
                    |best, (slope, edge)| {
                        if slope > best.0 { (slope, Some(edge)) } else { best }
                    },
                );
            let Some(gain) = steepest.1.and_then(|edge| self.pivot(edge, &mut work)) else { break };
            value += gain;
        }
        work
    }

    fn add_up(&mut self) {
        self.sums.fill(0.0);
        for jobs in self.entries.chunks(self.sums.len()) {
            self.sums.iter_mut().zip(jobs).for_each(|(sum, &job)| *sum += self.values[usize::from(job)]);
        }
    }

    /// Follows an edge to the next vertex, and returns the gain.
    fn pivot(&mut self, along: usize, work: &mut usize) -> Option<f64> {
        let (jobs, sets) = (self.jobs, self.sums.len());
        self.values[..jobs].copy_from_slice(&self.edges[along * jobs..][..jobs]);
        self.add_up();
        // The limit that is met first is that of a set, or else that a weight may not be negative.
        let (mut room, mut rate, mut limit) = (1.0, 0.0, None);
        let mut consider = |at: usize, own_room: f64, own_rate: f64| {
            if own_room * rate < room * own_rate && own_rate > SMALLEST_PIVOT {
                (room, rate, limit) = (own_room, own_rate, Some(at));
            }
        };
        self.slacks.iter().zip(&self.sums).enumerate().for_each(|(at, (&slack, &sum))| consider(at, slack, sum));
        (0..jobs).for_each(|job| consider(sets + job, self.weights[job], -self.values[job]));
        let (limit, step, gain) = (limit?, room.max(0.0) / rate, self.gains[along]);
        let direction = &self.values[..jobs];
        self.slacks.iter_mut().zip(&self.sums).for_each(|(slack, sum)| *slack -= step * sum);
        self.weights.iter_mut().zip(direction).for_each(|(weight, change)| *weight += step * change);
        for (at, edge) in self.edges.chunks_mut(jobs).enumerate() {
            let own_rate = match limit.checked_sub(sets) {
                _ if at == along => 1.0 + rate,
                Some(job) => -edge[job],
                None => self.entries[limit..].iter().step_by(sets).filter_map(|&job| edge.get(usize::from(job))).sum(),
            };
            if own_rate.abs() > NEGLIGIBLE {
                let factor = own_rate / rate;
                edge.iter_mut().zip(direction).for_each(|(entry, change)| *entry -= factor * change);
                (self.gains[at], self.lengths[at]) = (self.gains[at] - factor * gain, dot(edge, edge));
                *work += jobs;
            }
        }
        *work += self.entries.len() + WORK_PER_SET * sets + WORK_PER_EDGE * jobs;
        self.pivots += 1;
        Some(step * gain)
    }

    /// What the work in `left` weighs at the vertex.
    pub(super) fn value(&self, left: &[f64]) -> f64 {
        dot(&self.weights, left)
    }

    /// The weights at the vertex in integers, and the most that any set weighs.
    pub(super) fn rounded(&mut self, work: &mut usize) -> (Vec<u32>, u32) {
        let weights: Vec<u32> = self.weights.iter().map(|weight| (weight.min(1.0) * SCALE + 0.5) as u32).collect();
        self.values.iter_mut().zip(&weights).for_each(|(value, &weight)| *value = weight.into());
        self.add_up();
        *work += self.entries.len() + self.sums.len();
        (weights, self.sums.iter().map(|&sum| sum as u32).fold(1, u32::max))
    }
}
