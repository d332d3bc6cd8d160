//! What makes one partial schedule look better than another. Times here are in mean durations.

use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::Incumbent;
use crate::solve::problem::Problem;
use crate::solve::special::bound::weights_of;
use crate::sorting::Sorting;

// The work that is charged for the tables, beside 1 per pair of jobs.
const WORK_PER_JOB_AND_CLIQUE: usize = 10;

/// The most cliques that are watched.
const CLIQUES: usize = 48;

/// A clique is watched if it is at least this fraction of the load bound and of the heaviest clique.
const WORTH_WATCHING: f32 = 0.6;

/// From one pass to the next, a weight changes by at most this factor.
const VARIATION: f32 = 3.0;

/// The noise on how awkward a job looks, in standard deviations.
const NOISE: f32 = 0.3;

/// What stays the same from pass to pass.
pub(super) struct BeamTables<const W: usize> {
    pub conflicts: Vec<[u64; W]>,
    pub all: [u64; W],
    /// One tick.
    pub tick: f32,
    pub lengths: Vec<f32>,
    pub longest_first: Vec<u32>,
    /// The total of each watched clique, and for each job those that it is in.
    pub loads: Vec<f32>,
    pub cliques_of: Vec<u64>,
    /// Random numbers for hashing.
    pub keys: Vec<u64>,
    /// For each job, the share of all work that it conflicts with.
    density: Vec<f32>,
}

impl<const W: usize> BeamTables<W> {
    pub(super) fn new(problem: &Problem, rng: &mut fastrand::Rng, meter: &mut Meter) -> Self {
        let (count, matrix) = (problem.len(), problem.conflict_matrix());
        let tick = count as f32 / problem.total() as f32;
        let lengths: Vec<f32> = problem.durations.iter().map(|&duration| duration as f32 * tick).collect();
        let total = |set: &[u64]| bits::members(set).map(|job| lengths[job]).sum::<f32>();
        let density: Vec<f32> = (0..count).map(|job| (lengths[job] + total(matrix.row(job))) / count as f32).collect();
        let mut longest_first: Vec<u32> = (0..count as u32).collect();
        longest_first.order_by_number(|&job| -problem.durations[job as usize]);

        let holders = problem.locks.inverted(problem.lock_count);
        let singles = longest_first.chunks(1).take(if problem.lock_count > 0 { 0 } else { CLIQUES });
        let seeds = (0..problem.lock_count).map(|lock| holders.of(lock)).chain(singles);
        let mut cliques: Vec<(f32, Vec<u64>)> =
            seeds.map(|seed| grown(matrix, seed, &longest_first)).map(|set| (total(&set), set)).collect();
        meter.charge(count * (count / 2 + WORK_PER_JOB_AND_CLIQUE * cliques.len()));
        cliques.order_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
        cliques.dedup();
        let least =
            WORTH_WATCHING * cliques.first().map_or(0.0, |clique| clique.0).max(count as f32 / problem.machines as f32);
        cliques.retain(|clique| clique.0 >= least);
        cliques.truncate(CLIQUES);
        let cliques_of =
            |job: usize| cliques.iter().zip(0..).map(|(clique, at)| u64::from(bits::has(&clique.1, job)) << at).sum();
        Self {
            conflicts: (0..count).map(|job| bits::fixed(matrix.row(job))).collect(),
            all: bits::fixed(&bits::full(count)),
            tick,
            longest_first,
            loads: cliques.iter().map(|clique| clique.0).collect(),
            cliques_of: (0..count).map(cliques_of).collect(),
            keys: (0..count).map(|_| rng.u64(..)).collect(),
            lengths,
            density,
        }
    }
}

/// A clique that holds `seed`, with every job of `order` added that fits.
fn grown(matrix: &Matrix, seed: &[u32], order: &[u32]) -> Vec<u64> {
    let (mut clique, mut open) = (vec![0; matrix.words()], bits::full(matrix.len()));
    for job in seed.iter().chain(order).map(|&job| job as usize) {
        if bits::has(&open, job) {
            bits::insert(&mut clique, job);
            bits::intersect(&mut open, matrix.row(job));
        }
    }
    clique
}

/// How much each sign of trouble counts, beside the lower bound of the partial schedule, which counts 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScoreWeights {
    /// Time in which little work is done.
    pub idleness: f32,
    /// Waiting although a job could start.
    pub waiting: f32,
    /// Leaving long jobs for later, and jobs with many conflicts.
    pub length: f32,
    pub density: f32,
    /// Cliques that are running out of time, and from how little time to spare on.
    pub pressure: f32,
    pub margin: f32,
}

impl ScoreWeights {
    pub(super) const FIRST: Self =
        Self { idleness: 1.0, waiting: 0.1, length: 0.02, density: 0.02, pressure: 0.6, margin: 2.0 };

    /// Nearby weights, drawn back a little towards the first ones.
    pub(super) fn varied(self, rng: &mut fastrand::Rng) -> Self {
        let first = Self::FIRST;
        // Whether waiting pays differs most of all between instances.
        let extra = VARIATION.powf(2.0 * rng.f32() - 1.0);
        let mut vary = |now: f32, first: f32| now * (first / now).powf(0.1) * VARIATION.powf(2.0 * rng.f32() - 1.0);
        Self {
            idleness: vary(self.idleness, first.idleness),
            waiting: vary(extra * self.waiting, first.waiting),
            length: vary(self.length, first.length),
            density: vary(self.density, first.density),
            pressure: vary(self.pressure, first.pressure),
            margin: vary(self.margin, first.margin),
        }
    }
}

/// The numbers that one pass goes by.
pub(super) struct Scoring {
    pub weights: ScoreWeights,
    /// Each job's weight in the best bound, and the bound that those give.
    pub shares: Vec<f32>,
    pub bound: f32,
    pub lower_bound: f32,
    /// How much progress a job makes per unit of time. All jobs together make as much as the lower bound.
    pub rates: Vec<f32>,
    /// The reward for having started a job.
    pub prizes: Vec<f32>,
}

impl Scoring {
    pub(super) fn new<const W: usize>(
        problem: &Problem,
        tables: &BeamTables<W>,
        known: &Incumbent,
        weights: ScoreWeights,
        blame: &[f32],
        rng: &mut fastrand::Rng,
    ) -> Self {
        let (count, lengths) = (problem.len(), &tables.lengths);
        let shares: Vec<f32> =
            weights_of(&known.bound.certificate, count).into_iter().map(|share| share as f32).collect();
        let total = |per_time: &[f32]| per_time.iter().zip(lengths).map(|(rate, length)| rate * length).sum::<f32>();
        let lower_bound = known.lower_bound() as f32 * tables.tick;
        // In a random graph of its density, about 1 + ln(n) / -ln(1 - density) jobs like it could run together.
        let company = |density: f32| 1.0 + (count as f32).ln() / -(1.0 - density.clamp(1e-4, 0.999)).ln();
        let mut rates: Vec<f32> =
            tables.density.iter().map(|&density| 1.0 / company(density).min(problem.machines as f32)).collect();
        let scale = lower_bound / total(&rates);
        rates.iter_mut().for_each(|rate| *rate *= scale);
        let mean = tables.density.iter().sum::<f32>() / count as f32;
        let squares: f32 = tables.density.iter().map(|density| (density - mean).powi(2)).sum();
        let spread = (squares / count as f32).sqrt().max(1e-6);
        let prize = |job: usize| {
            let awkwardness = (tables.density[job] - mean) / spread + 4.0 * blame[job] + NOISE * rng.f32();
            lower_bound / count as f32 * lengths[job] * (weights.length + weights.density * awkwardness)
        };
        Self { weights, bound: total(&shares), shares, lower_bound, prizes: (0..count).map(prize).collect(), rates }
    }
}
