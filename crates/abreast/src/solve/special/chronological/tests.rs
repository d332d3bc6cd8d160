use std::sync::Arc;

use fastrand::Rng;

use super::layered::LayeredSetup;
use super::pass::{LayerPass, PassPlan};
use super::shard::SymmetryRule;
use super::*;
use crate::Machines;
use crate::check::proof::Shown;
use crate::lists::Lists;
use crate::model::{Data, Ticks};
use crate::solve::cp::BranchAndBound;
use crate::solve::meter::{Allowance, Meter, Work};
use crate::solve::method::Found;
use crate::solve::problem::lower::lower;
use crate::solve::proof::Ledger;
use crate::solve::proof::testing::{proof_by, shown_by, text_of};
use crate::solve::special::loosened::Loosened;
use crate::solve::testing::*;

/// One logged pass, in the instance's ticks: the makespan that it finds, and the bound that it shows with its proof.
fn one_pass(data: &Data, plan: PassPlan, rng: &mut Rng) -> (Option<Ticks>, Option<(Ticks, String)>) {
    let ((problem, lowering), mut meter, ledger) = (lower(data), Meter::unlimited(), Ledger::in_memory());
    // Without the program the bounds are weak, so that the other rules have more to do.
    let mut setup = LayeredSetup::new(&problem, rng.usize(1..4), rng.bool(), &mut meter).unwrap();
    let plan = PassPlan { target: plan.target / lowering.origin.unit, ..plan };
    let mut pass = LayerPass::new(plan, &setup.tables, &setup.root, &mut setup.shards, Some(&ledger));
    let advance = || Some(pass.advance((&setup.tables, &setup.root), &mut setup.shards, 1, &mut meter));
    let starts = std::iter::from_fn(advance).flatten().next().unwrap();
    let Found { schedule, proof, .. } = setup.conclude(&problem, pass, starts);
    let proof = proof.map(|proof| proof.within(&lowering.origin));
    (
        schedule.map(|schedule| schedule.makespan * lowering.origin.unit),
        proof.map(|proof| (proof.value, text_of(data, &proof.evidence))),
    )
}

/// Asserts that a pass refutes the target below the optimum, finds the optimum from above, and proves both.
fn assert_exact(data: &Data, optimum: Ticks, symmetry: Option<SymmetryRule>, rng: &mut Rng) {
    for target in [optimum - 1, optimum, optimum + 1 + rng.i64(0..=optimum / 4)] {
        let (found, proof) = one_pass(data, PassPlan { target, width: usize::MAX, symmetry, haste: 0.0 }, rng);
        let (bound, text) = proof.unwrap();
        assert_eq!((found, bound), (Some(optimum).filter(|_| target >= optimum), optimum), "{target} {data:?}");
        assert_eq!(shown_by(data, &text), Ok(Shown::Bound(optimum)), "{data:?}\n{text}");
    }
}

/// Few agreements give many blocks, and short jobs give many ties.
fn sparse(rng: &mut Rng, count: usize) -> Data {
    let (density, machines) = (0.1 + 0.5 * rng.f64(), rng.usize(2..=4));
    agreeing(durations(rng, count), &random_edges(rng, count, density), machines)
}

fn plain_or_sparse(rng: &mut Rng) -> Data {
    let count = rng.usize(1..=8);
    if rng.bool() { plain(rng, count) } else { sparse(rng, count) }
}

/// An instance with any of the rules that the search honours, and its optimum if it has a schedule.
fn honoured(rng: &mut Rng) -> Option<(Data, Ticks)> {
    let count = rng.usize(2..=6);
    let data = Data { allowed: Lists::default(), links: Vec::new(), ..all_rules(rng, count) };
    every_start(&data).filter(|_| data.durations.iter().any(|&duration| duration > 0)).map(|optimum| (data, optimum))
}

#[test]
fn dominance_and_leaving_out_a_job_that_another_could_precede_lose_no_optimum() {
    for_seeds(300, |rng, _| {
        let data = plain_or_sparse(rng);
        assert_exact(&data, brute_force(&data), None, rng);
    });
    for_seeds(600, |rng, _| {
        honoured(rng).into_iter().for_each(|(data, optimum)| assert_exact(&data, optimum, None, rng))
    });
}

fn assert_symmetry_loses_no_optimum(symmetry: SymmetryRule) {
    for_seeds(300, |rng, _| {
        let data = plain_or_sparse(rng);
        assert_exact(&data, brute_force(&data), Some(symmetry), rng);
    });
    for_seeds(600, |rng, _| {
        let timeless = honoured(rng).filter(|(data, _)| lower(data).0.is_timeless());
        timeless.into_iter().for_each(|(data, optimum)| assert_exact(&data, optimum, Some(symmetry), rng));
    });
    // Beyond the reach of brute force, there are enough blocks for states of different histories to meet.
    for_seeds(150, |rng, _| {
        let (count, symmetry) = (rng.usize(9..=13), Some(symmetry));
        let data = sparse(rng, count);
        let plan = PassPlan { target: data.durations.iter().sum(), width: usize::MAX, symmetry: None, haste: 0.0 };
        assert_exact(&data, one_pass(&data, plan, rng).0.unwrap(), symmetry, rng);
    });
}

#[test]
fn ordering_the_blocks_loses_no_optimum() {
    assert_symmetry_loses_no_optimum(SymmetryRule::Blocks);
}

#[test]
fn sparing_half_of_the_slack_loses_no_optimum() {
    assert_symmetry_loses_no_optimum(SymmetryRule::Halves);
}

#[test]
fn a_pass_that_drops_states_claims_no_bound() {
    let mut cut = 0;
    for_seeds(200, |rng, _| {
        let data = plain_or_sparse(rng);
        let (optimum, target) = (brute_force(&data), data.durations.iter().sum());
        let (found, proof) =
            one_pass(&data, PassPlan { target, width: rng.usize(1..8), symmetry: None, haste: 0.02 }, rng);
        assert!(found.unwrap() >= optimum && proof.as_ref().is_none_or(|proof| proof.0 == optimum), "{data:?}");
        cut += usize::from(proof.is_none());
    });
    assert!(cut > 50, "{cut}");
}

#[test]
fn the_search_is_exact_and_agrees_with_the_engine() {
    for_seeds(30, |rng, seed| {
        let data = agreeing((0..13).map(|_| rng.i64(1..30)).collect(), &random_edges(rng, 13, 0.3), rng.usize(3..=4));
        let ours = ends(&run_alone(&data, 2000, |problem| {
            just(LayeredSearch::new(problem, 2, Allowance::Work(Work::MAX), rng.fork()))
        }));
        assert_eq!(ours, ends(&run_alone(&data, 2000, |problem| just(BranchAndBound::new(problem)))), "seed {seed}");
        let (bound, text) =
            proof_by(&data, 2000, |problem| LayeredSearch::new(problem, 3, Allowance::Work(Work::MAX), rng.fork()))
                .unwrap();
        assert_eq!((bound, shown_by(&data, text)), (ours.0, Ok(Shown::Bound(ours.0))), "seed {seed}");
    });
}

#[test]
fn times_near_the_limit_do_not_overflow() {
    for_seeds(60, |rng, _| {
        let count = rng.usize(2..=6);
        let mut data = plain(rng, count);
        data.durations = (0..count).map(|_| rng.i64(1..crate::model::MAX_HORIZON / count as Ticks)).collect();
        let optimum = brute_force(&data);
        let solution = run_alone(&data, 500, |problem| {
            just(LayeredSearch::new(problem, 2, Allowance::Work(Work::MAX), rng.fork()))
        });
        assert_eq!(ends(&solution), (optimum, optimum), "{data:?}");
    });
}

#[test]
fn without_lags_and_restrictions_its_bounds_still_hold_and_have_proofs() {
    let mut proved = 0;
    for_seeds(400, |rng, _| {
        let count = rng.usize(2..=6);
        let data = all_rules(rng, count);
        let Some(optimum) = every_start(&data).filter(|&optimum| optimum > 0) else { return };
        let search = |problem: &Arc<_>| LayeredSearch::new(problem, 2, Allowance::Work(Work::MAX), Rng::with_seed(0));
        if let Some((bound, text)) =
            proof_by(&data, 20, |problem| Loosened::boxed(problem, LayeredSearch::HONOURS, search))
        {
            assert!(bound <= optimum && shown_by(&data, &text) == Ok(Shown::Bound(bound)), "{data:?}\n{text}");
            proved += usize::from(bound == optimum);
        }
    });
    assert!(proved > 100, "{proved}");
}

#[test]
fn no_forged_list_of_states_shows_a_false_bound() {
    for_seeds(150, |rng, _| {
        let data = if rng.bool() { honoured(rng).map_or_else(|| sparse(rng, 7), |own| own.0) } else { sparse(rng, 7) };
        let symmetry = [SymmetryRule::Blocks, SymmetryRule::Halves][rng.usize(..2)];
        let symmetry = Some(symmetry).filter(|_| lower(&data).0.is_timeless());
        let plan =
            PassPlan { target: 2 * data.durations.iter().sum::<Ticks>() + 99, width: usize::MAX, symmetry, haste: 0.0 };
        let (Some(optimum), Some((_, text))) = one_pass(&data, plan, rng) else { panic!("{data:?}") };
        crate::solve::proof::forgery::assert_no_forgery_shows_more(rng, &data, &text, optimum);
    });
}

#[test]
fn the_depth_first_search_is_exact() {
    for_seeds(600, |rng, seed| {
        let data = Data { machines: Machines::Unlimited, ..plain_or_sparse(rng) };
        let optimum = brute_force(&data);
        let solution = run_alone(&data, 2000, |problem| just(Descent::new(problem, rng.fork())));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}: {data:?}");
    });
}

#[test]
fn the_depth_first_search_lays_out_buffers_with_no_room_to_spare() {
    for_seeds(5, |rng, seed| {
        // A rectangle of 1,000 by 1,000 is cut up, and each piece is a buffer that lives from its left to its right.
        let mut pieces = vec![(0, 1000, 1000)];
        while pieces.len() < 80 {
            let (at, share) = (rng.usize(..pieces.len()), rng.i64(20..80));
            let (from, to, size) = pieces[at];
            let (middle, part) = (from + (to - from) * share / 100, size * share / 100);
            let halves = if rng.bool() {
                [(from, middle, size), (middle, to, size)]
            } else {
                [(from, to, part), (from, to, size - part)]
            };
            if halves.iter().all(|half| half.0 < half.1 && half.2 > 0) {
                pieces.splice(at..=at, halves);
            }
        }
        rng.shuffle(&mut pieces);
        let mut edges = random_edges(rng, pieces.len(), 1.0);
        edges.retain(|&(a, b)| {
            pieces[a as usize].0.max(pieces[b as usize].0) < pieces[a as usize].1.min(pieces[b as usize].1)
        });
        let conflicts = Arc::new(Lists::from_edges(pieces.len(), &edges));
        let data = Data { conflicts, ..Data::numbered(pieces.iter().map(|piece| piece.2).collect()) };
        assert!(is_chordal(&lower(&data).0));
        let solution = run_alone(&data, 2000, |problem| just(Descent::new(problem, rng.fork())));
        assert_eq!(ends(&solution), (1000, 1000), "seed {seed}");
    });
}

#[test]
fn a_cycle_of_four_conflicts_is_not_chordal() {
    let conflicts = Arc::new(Lists::from_edges(4, &[(0, 1), (1, 2), (2, 3), (3, 0)]));
    assert!(!is_chordal(&lower(&Data { conflicts, ..Data::numbered(vec![1, 2, 3, 4]) }).0));
}
