use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::testing::{shown_by, text_of};
use super::{Hint, Ledger, Literal, Log};
use crate::check::proof::Shown;
use crate::model::{Data, Ticks};
use crate::solve::attempt::attempt;
use crate::solve::lower::lower;
use crate::solve::run::Run;
use crate::solve::testing::*;
use crate::{BoundCheck, Checker, ErrorKind, Instance, Interrupt, Machines, Options, Status};

/// The bound and its proof, if it has no short certificate.
pub(super) fn proved(data: &Data) -> Option<(Ticks, String)> {
    let options = Options::new().threads(1).work_limit(20).time_limit(Duration::MAX);
    let mut run = Run::new(&options.proof(std::env::temp_dir().join("proof")));
    let solution = attempt(&Instance(Arc::new(data.clone())), None, &mut |_, _| None, &mut run, None)?;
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

/// With `ABREAST_TEST_SCALE=10`, this is 10,000 instances.
#[test]
fn tiny_instances_pass_a_strict_check() {
    let folder = tempfile::tempdir().unwrap();
    let (mut searched, mut impossible) = (0, 0);
    for_seeds(1000, |rng, seed| {
        let (count, path) = (rng.usize(1..=8), folder.path().join("proof"));
        let instance = Instance(Arc::new(if seed % 2 == 0 { mixed(rng, count) } else { all_rules(rng, count) }));
        let (options, checker) = (Options::new().threads(1).proof(&path), Checker::new().proof(&path).strict(true));
        let verdict = match crate::solve(&instance, &options.work_limit(1000).time_limit(Duration::MAX)) {
            Ok(solution) => {
                assert_eq!((solution.status(), solution.proof_error()), (Status::Optimal, None), "{instance:?}");
                let is_trusted = !Checker::new().strict(true).check(&instance, &(&solution).into()).unwrap().is_valid();
                searched += usize::from(is_trusted);
                checker.check(&instance, &(&solution).into())
            }
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Infeasible, "{error} {instance:?}");
                impossible += 1;
                checker.check_infeasible(&instance)
            }
        };
        let verdict = verdict.unwrap();
        assert!(verdict.is_valid() && verdict.bound() == BoundCheck::Verified, "{verdict} {instance:?}");
        std::fs::remove_file(path).unwrap();
    });
    assert!(searched > 10 && impossible > 10, "{searched} {impossible}");
}

#[test]
fn a_long_log_is_streamed_trimmed_and_forgotten() {
    let data = Data::numbered(vec![5, 5]);
    let (folder, problem) = (tempfile::tempdir().unwrap(), lower(&data).0);
    let mut log = Log::new(&Ledger::beside(&folder.path().join("proof")));
    let clause = [Literal::starts_from(0, 0), Literal::starts_from(1, 9)];
    let mut last = log.derive(clause, []);
    for _ in 0..30_000 {
        log.derive([Literal::starts_from(0, 7), Literal::starts_from(1, 7)], [Hint::Step(last)]);
        last = log.derive(clause, [Hint::Step(last)]);
    }
    log.derive([], [Hint::Step(last)]);
    let text = text_of(&data, &log.conclude(&problem, 0).within(None, 5));
    assert!(text.contains("\nforget ") && !text.contains("s0,7") && text.matches("s1,9").count() == 30_001);
    assert_eq!(shown_by(&data, text), Ok(Shown::Bound(5)));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_proof_that_cannot_be_finished_loses_neither_the_plan_nor_the_older_one() {
    let (folder, data) = (tempfile::tempdir().unwrap(), Data::numbered(vec![5, 5]));
    let (path, instance, interrupt) = (folder.path().join("proof"), Instance(Arc::new(data.clone())), Interrupt::new());
    std::fs::write(&path, "older").unwrap();
    let is_untouched =
        || std::fs::read(&path).unwrap() == b"older" && std::fs::read_dir(folder.path()).unwrap().count() == 1;
    interrupt.trigger();
    let mut solution = crate::solve(&instance, &Options::new().proof(&path).interrupt(interrupt)).unwrap();
    assert!(solution.proof_error().unwrap().to_string().ends_with("the older proof is kept") && is_untouched());

    // The scratch file fails in the middle of the search, as it does on a full disk.
    let mut log = Log::new(&Ledger::beside(&folder.path().join("gone/proof")));
    (0..100_000).for_each(|_| _ = log.derive([Literal::starts_from(0, 0)], []));
    log.derive([], []);
    super::save_bound(&Options::new().proof(&path), &data, &log.conclude(&lower(&data).0, 0), &mut solution);
    assert!(solution.proof_error().is_some_and(|error| error.kind() == ErrorKind::Io) && is_untouched());
}
