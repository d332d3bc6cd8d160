use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::testing::{shown_by, text_of};
use crate::check::proof::Shown;
use crate::model::{Data, Ticks};
use crate::solve::attempt::attempt;
use crate::solve::run::Run;
use crate::solve::testing::*;
use crate::{Instance, Machines, Options};

/// The bound and its proof, if it has no short certificate.
pub(super) fn proved(data: &Data) -> Option<(Ticks, String)> {
    let options = Options::new().threads(1).work_limit(20).time_limit(Duration::MAX);
    let mut run = Run::new(&options.proof(std::env::temp_dir().join("proof")));
    let solution = attempt(&Instance(Arc::new(data.clone())), None, 0, &mut run, None)?;
    assert!(solution.notes.is_empty(), "{:?} {data:?}", solution.notes);
    let text = run.evidence.is_some().then(|| text_of(data, &run.evidence))?;
    assert_eq!(shown_by(data, &text), Ok(Shown::Bound(solution.bound.value)), "{data:?}\n{text}");
    Some((solution.bound.value, text))
}

/// Sparse agreements on two machines, or on more where there is no triangle: trees, cycles and others side by side.
pub(super) fn sparse(rng: &mut Rng, count: usize) -> Data {
    let mut edges: Vec<(u32, u32)> = match rng.u8(..4) {
        0 => (0..count as u32).map(|job| (job, (job + 1) % count as u32)).collect(),
        _ => (1..count as u32).map(|job| (rng.u32(job.saturating_sub(5)..job), job)).collect(),
    };
    let extra = [0.0, 0.0, 1.0, 2.0][rng.usize(..4)];
    edges.retain(|_| rng.u8(..30) > 0);
    edges.extend(random_edges(rng, count, extra / count as f64));
    let (shortest, factor) = (rng.i64(1..40), rng.i64(1..=2));
    agreeing((0..count).map(|_| factor * rng.i64(shortest..=40)).collect(), &edges, 2)
}

pub(super) fn packing(rng: &mut Rng, count: usize) -> Data {
    let durations = (0..count).map(|_| rng.i64(20..200)).collect();
    Data { machines: Machines::Count(rng.usize(2..=4)), ..Data::numbered(durations) }
}

#[test]
fn the_methods_for_two_machines_prove_their_bounds() {
    let mut kinds = std::collections::HashSet::new();
    for_seeds(200, |rng, _| {
        let count = rng.usize(3..30);
        let (_, text) = proved(&sparse(rng, count)).unwrap_or_default();
        kinds.extend(
            ["by tree", "by cycle", " f\n", " g", "certificate"].into_iter().filter(|kind| text.contains(kind)),
        );
    });
    assert_eq!(kinds.len(), 5, "{kinds:?}");
}

#[test]
fn the_search_over_loads_proves_packings() {
    let mut searched = 0;
    for_seeds(150, |rng, _| {
        let count = rng.usize(4..=11);
        searched += usize::from(proved(&packing(rng, count)).is_some());
    });
    assert!(searched > 20, "{searched}");
}
