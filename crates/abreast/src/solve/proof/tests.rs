use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::testing::{proof_by, shown_by, text_of};
use super::{Hint, Ledger, ProofLiteral, ProofLog};
use crate::check::proof::Shown;
use crate::model::{Certificate, Data, Resource};
use crate::solve::cp::BranchAndBound;
use crate::solve::problem::lower::lower;
use crate::solve::testing::*;
use crate::{BoundCheck, Checker, ErrorKind, Instance, Interrupt, Machines, Options, Plan, Status};

pub(super) fn options(work: u64) -> Options {
    Options::new().threads(1).work_limit(work).time_limit(Duration::MAX)
}

/// What a short run shows, and its proof, unless a certificate in the plan is enough.
pub(super) fn proved(data: &Data) -> Option<(Shown, String)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    let shown = match crate::solve(&Instance(Arc::new(data.clone())), &options(20).proof(&path)) {
        Ok(solution) => {
            assert!(solution.notes.is_empty(), "{:?} {data:?}", solution.notes);
            matches!(solution.bound.certificate, Certificate::Search { .. })
                .then_some(Shown::Bound(solution.bound.value))
        }
        Err(error) => (error.kind() == ErrorKind::Infeasible).then_some(Shown::Impossible),
    }?;
    let text = std::fs::read_to_string(path).unwrap();
    assert_eq!(shown_by(data, &text), Ok(shown), "{data:?}\n{text}");
    Some((shown, text))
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
        let Some((_, text)) = proved(&sparse(rng, count)) else { return };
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
        let checker = Checker::new().proof(&path).strict(true);
        let verdict = match crate::solve(&instance, &options(1000).proof(&path)) {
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
fn a_plan_that_was_made_anew_passes_a_strict_check() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut searched) = (folder.path().join("proof"), 0);
    for_seeds(200, |rng, seed| {
        let count = rng.usize(6..=10);
        let data = if seed % 2 == 0 { packing(rng, count) } else { without_deadlines(rng, count) };
        let instance = Instance(Arc::new(data));
        let first = crate::solve(&instance, &options(0)).unwrap();
        let now = instance.0.time(rng.i64(0..=first.makespan / 3));
        let anew = crate::solve(&instance, &options(50).start_from(Plan::from(&first)).now(now).proof(&path)).unwrap();
        let verdict = Checker::new().proof(&path).strict(true).check(&instance, &Plan::from(&anew)).unwrap();
        assert!(verdict.is_valid(), "{verdict} {now} {instance:?}");
        searched += usize::from(std::fs::read_to_string(&path).unwrap().contains("\npart "));
    });
    assert!(searched > 10, "{searched}");
}

/// Without the resource the two jobs are alike, but it keeps only one of them from the third.
#[test]
fn twins_of_a_relaxation_need_not_be_twins_in_the_instance() {
    let relaxed = Data { machines: Machines::Count(2), ..Data::numbered(vec![3, 3, 4]) };
    let crew = Resource { name: "crew".to_owned(), decimals: 0, capacity: 3, users: vec![(0, 2), (1, 1), (2, 2)] };
    let (bound, text) = proof_by(&relaxed, 10, BranchAndBound::new).unwrap();
    assert!(text.contains("\ntwins 0 1\n"), "{text}");
    assert_eq!(shown_by(&Data { resources: vec![crew], ..relaxed }, text), Ok(Shown::Bound(bound)));
}

#[test]
fn the_example_in_the_docs_is_a_proof() {
    let page = include_str!("../../../../../docs/proofs.md");
    let example = page.split("\n\n").find(|block| block.starts_with("    abreast-proof")).unwrap();
    let text: String = example.lines().flat_map(|line| [line.trim_start(), "\n"]).collect();
    let data = Data { machines: Machines::Count(2), ..Data::numbered(vec![2; 3]) };
    assert_eq!(shown_by(&data, text), Ok(Shown::Bound(4)));
}

#[test]
fn a_long_log_is_streamed_trimmed_and_forgotten() {
    let data = Data::numbered(vec![5, 5]);
    let (folder, problem) = (tempfile::tempdir().unwrap(), lower(&data).0);
    let mut log = ProofLog::new(&Ledger::in_memory());
    let clause = [ProofLiteral::starts_from(0, 0), ProofLiteral::starts_from(1, 9)];
    let mut last = log.derive(&clause, []);
    for _ in 0..30_000 {
        log.derive(&[ProofLiteral::starts_from(0, 7), ProofLiteral::starts_from(1, 7)], [Hint::Step(last)]);
        last = log.derive(&clause, [Hint::Step(last)]);
    }
    log.derive(&[], [Hint::Step(last)]);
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
    let mut log = ProofLog::new(&Ledger::new(Ok(std::io::Cursor::new([0; 1000]))));
    (0..100_000).for_each(|_| _ = log.derive(&[ProofLiteral::starts_from(0, 0)], []));
    log.derive(&[], []);
    crate::solving::proof_file::save_bound(
        &Options::new().proof(&path),
        &log.conclude(&lower(&data).0, 0),
        &mut solution,
    );
    assert!(solution.proof_error().is_some_and(|error| error.kind() == ErrorKind::Io) && is_untouched());
}
