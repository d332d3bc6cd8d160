//! The families of instances. Job numbers are shuffled, so that no order gives the structure away.

use std::collections::HashSet;

use clap::ValueEnum;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum InstanceKind {
    /// Agreements that form a path with leaves
    Caterpillar,
    /// Agreements that form one path
    Path,
    /// Agreements between one job and all others
    Star,
    /// Agreements that form one cycle
    Cycle,
    /// Agreements that form a random tree
    Tree,
    /// Random agreements
    Random,
    /// Random agreements between two halves
    Bipartite,
    /// Jobs that hold random locks
    Locks,
    /// The tree that reaches its threshold exactly when SIZES split evenly
    Partition,
}

/// All that decides an instance.
#[derive(Clone, Copy)]
pub(super) struct Recipe<'a> {
    pub kind: InstanceKind,
    pub sizes: &'a [u64],
    pub jobs: u32,
    pub min_duration: u64,
    pub max_duration: u64,
    pub degree: f64,
    pub locks: u32,
    pub locks_per_job: u32,
    pub seed: u64,
}

#[derive(Default)]
pub(super) struct Sample {
    /// Empty if the jobs are numbered.
    pub names: Vec<String>,
    pub durations: Vec<u64>,
    pub agreements: Option<Vec<(u32, u32)>>,
    pub locks: Vec<Vec<u32>>,
    pub threshold: Option<u64>,
}

pub(super) fn sample(args: &Recipe<'_>) -> Sample {
    let (rng, count) = (&mut Rng::with_seed(args.seed), args.jobs);
    let durations = (0..count).map(|_| rng.u64(args.min_duration..=args.max_duration)).collect();
    let (spine, half, wanted) =
        ((count / 3).max(1), count / 2, (args.degree * f64::from(count) / 2.0).round() as usize);
    let mut edges: Vec<(u32, u32)> = match args.kind {
        InstanceKind::Partition => return partition_tree(args.sizes),
        InstanceKind::Locks => {
            let mut held = |_| {
                let number = rng.u32(..=args.locks_per_job.min(args.locks));
                distinct(number as usize, || Some(rng.u32(..args.locks)))
            };
            return Sample { locks: (0..count).map(&mut held).collect(), durations, ..Sample::default() };
        }
        InstanceKind::Caterpillar => {
            (1..count).map(|job| (if job < spine { job - 1 } else { rng.u32(..spine) }, job)).collect()
        }
        InstanceKind::Path => (1..count).map(|job| (job - 1, job)).collect(),
        InstanceKind::Star => (1..count).map(|job| (0, job)).collect(),
        InstanceKind::Cycle => (0..count).map(|job| (job, (job + 1) % count)).collect(),
        InstanceKind::Tree => (1..count).map(|job| (rng.u32(..job), job)).collect(),
        InstanceKind::Random => distinct(wanted, || Some((rng.u32(..count), rng.u32(..count))).filter(|(a, b)| a < b)),
        InstanceKind::Bipartite => distinct(wanted, || Some((rng.u32(..half), rng.u32(half..count)))),
    };
    let mut numbers: Vec<u32> = (0..count).collect();
    shuffle(&mut numbers, rng);
    edges.iter_mut().for_each(|edge| *edge = (numbers[edge.0 as usize], numbers[edge.1 as usize]));
    shuffle(&mut edges, rng);
    Sample { durations, agreements: Some(edges), ..Sample::default() }
}

/// Draws 32-bit numbers, so that the order is the same on every platform.
fn shuffle<T>(items: &mut [T], rng: &mut Rng) {
    (1..items.len()).for_each(|at| items.swap(at, rng.u32(..=at as u32) as usize));
}

fn distinct<T: Copy + Eq + std::hash::Hash>(count: usize, draw: impl FnMut() -> Option<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    std::iter::repeat_with(draw).flatten().filter(|&item| seen.insert(item)).take(count).collect()
}

/// The repaired reduction of `docs/two-machines.md`.
fn partition_tree(sizes: &[u64]) -> Sample {
    let half = sizes.iter().sum::<u64>() / 2;
    let guard = half + 1;
    let mut names = ["u", "v1", "v2", "w1", "w2"].map(String::from).to_vec();
    let mut durations = vec![2 * half + 2 * guard, 2 * guard, 2 * guard, guard, guard];
    let mut edges = vec![(0, 1), (0, 2), (1, 3), (2, 4)];
    for (&size, number) in sizes.iter().zip(1..) {
        let x = names.len() as u32;
        names.extend([format!("x{number}"), format!("y{number}")]);
        durations.extend([2 * size, size]);
        edges.extend([(0, x), (x, x + 1)]);
    }
    Sample { names, durations, agreements: Some(edges), locks: Vec::new(), threshold: Some(5 * half + 4 * guard) }
}
