//! The proofs of the exact searches pass the checker, and do not once the engine has a fault.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use super::engine::faults::{PLANTED, Site};
use super::*;
use crate::Machines;
use crate::check::proof::Shown;
use crate::lists::Lists;
use crate::model::{Data, Names, Resource, Ticks};
use crate::solve::proof::testing::{proof_by, shown_by};
use crate::solve::special::colouring::SatColouring;
use crate::solve::special::overlaps::OverlapSearch;
use crate::solve::testing::*;

/// Asserts that a proof shows its bound, and notes the letters of its hints.
fn assert_checks(data: &Data, proof: Option<(Ticks, String)>, letters: &mut BTreeSet<char>) {
    let Some((bound, text)) = proof else { return };
    assert_eq!(shown_by(data, &text), Ok(Shown::Bound(bound)), "{data:?}\n{text}");
    let hints = text.lines().filter_map(|line| line.split_once(':')).flat_map(|line| line.1.split(' '));
    letters.extend(hints.filter_map(|hint| hint.chars().next()).filter(char::is_ascii_alphabetic));
}

/// Short jobs that compete for locks, for a resource or for machines, so that each propagator has work to do.
fn contested(rng: &mut Rng) -> Data {
    let count = rng.usize(7..=10);
    let mut data = Data::numbered((0..count).map(|_| rng.i64(1..=7)).collect());
    data.releases = (0..count).map(|_| rng.i64(-6..=8).max(0)).collect();
    data.after = Lists::from_pairs(count, random_edges(rng, count, 0.12).into_iter());
    let mut some =
        |most: u32| Vec::from_iter((0..count as u32).flat_map(|job| [job; 2]).map(|job| (job, rng.u32(..most))));
    let (locks, machines) = (some(4), some(3));
    match rng.u8(..4) {
        0 => (data.lock_names, data.locks) = (Names::Numbered(4), Lists::from_pairs(count, locks.into_iter())),
        1 => (data.machines, data.allowed) = (Machines::Count(3), Lists::from_pairs(count, machines.into_iter())),
        2 => {
            let all_but = |&(job, barred): &(u32, u32)| (0..4).filter(move |&at| at != barred).map(move |at| (job, at));
            let allowed = Vec::from_iter(locks.iter().step_by(2).flat_map(all_but));
            (data.machines, data.allowed) = (Machines::Count(4), Lists::from_pairs(count, allowed.into_iter()));
            data.slots = (0..count).map(|_| rng.u32(1..=2)).collect();
        }
        _ => {
            let users = (0..count as u32).map(|job| (job, rng.i64(1..=4))).collect();
            data.resources.push(Resource { name: "crew".to_owned(), decimals: 0, capacity: rng.i64(5..=8), users });
        }
    }
    data
}

#[test]
fn the_engine_proves_its_bounds_under_every_rule() {
    let mut letters = BTreeSet::new();
    for_seeds(600, |rng, seed| {
        let count = rng.usize(1..=10);
        let data = match seed % 6 {
            0 => contested(rng),
            1 => mixed(rng, count),
            2 => scaled(&without_deadlines(rng, count), 1_000_000_007),
            _ => all_rules(rng, count),
        };
        for decomposes in [true, false] {
            let proof = proof_by(&data, 10, |problem| BranchAndBound::with(problem, decomposes));
            assert_checks(&data, proof, &mut letters);
        }
        assert_checks(&data, proof_by(&data, 5, DestructiveBound::new), &mut letters);
    });
    assert!("cjptuw".chars().all(|letter| letters.contains(&letter)), "{letters:?}");
}

#[test]
fn the_checker_catches_an_error_of_one_in_each_propagator() {
    use Site::*;
    for site in [Push, Block, Minimise, Overload, Edge, Precedence, Timetable, Energy, EnergyPush, MachineLoad, Slots] {
        PLANTED.set(Some(site));
        let is_caught = (0..400).any(|seed| {
            let data = contested(&mut Rng::with_seed(seed));
            // The engine's own assertions may stop it first, which does not count.
            let search = |problem: &_| BranchAndBound::with(problem, seed % 2 == 0);
            let proof = catch_unwind(AssertUnwindSafe(|| proof_by(&data, 10, search)));
            proof.ok().flatten().is_some_and(|(_, text)| shown_by(&data, text).is_err_and(|why| why.contains("step")))
        });
        PLANTED.set(None);
        assert!(is_caught, "{site:?}");
    }
}

#[test]
fn the_search_over_overlaps_proves_its_bounds() {
    let mut letters = BTreeSet::new();
    for_seeds(100, |rng, seed| {
        let (count, density) = (rng.usize(3..=9), rng.f64().mul_add(0.4, 0.2));
        let data = match seed {
            0 => agreeing(vec![3, 2, 2, 2, 1, 1, 1], &[(0, 1), (0, 2), (0, 3), (1, 4), (2, 5), (3, 6)], 3),
            _ => agreeing(durations(rng, count), &random_edges(rng, count, density), rng.usize(2..=4)),
        };
        let proof = proof_by(&data, 20, |problem| OverlapSearch::new(problem, rng.fork()).unwrap());
        assert_checks(&data, proof, &mut letters);
    });
    assert_eq!(String::from_iter(letters), "cgrv");
}

#[test]
fn the_colouring_search_proves_its_bounds() {
    let mut letters = BTreeSet::new();
    for_seeds(200, |rng, _| {
        let (count, density) = (rng.usize(2..=24), rng.f64());
        let graph = Lists::from_edges(count, &random_edges(rng, count, density));
        let data = Data { conflicts: graph.into(), ..Data::numbered(vec![3; count]) };
        assert_checks(&data, proof_by(&data, 50, SatColouring::new), &mut letters);
    });
    assert_eq!(String::from_iter(letters), "py");
}
