use std::sync::Arc;

use super::clique_search::CliqueSearch;
use super::*;
use crate::check::{Judgement, judge};
use crate::model::{Bound, Data, Ticks};
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::{Incumbent, Method};
use crate::solve::problem::{Problem, Schedule};
use crate::solve::testing::*;

#[test]
fn every_bound_is_verified_and_at_most_the_optimum() {
    let mut weighting_wins = 0;
    for_seeds(1000, |rng, seed| {
        let count = rng.usize(2..=8);
        let data = mixed(rng, count);
        let quick = run_alone(&data, 100, |problem| just(Quick(quick_bound(problem)))).bound.value;
        let clique = run_alone(&data, 100, |problem| just(HeaviestClique::new(problem))).bound.value;
        let weighting = run_alone(&data, 100, |problem| just(Weighting::new(problem, rng.fork()))).bound.value;
        assert!(quick.max(clique).max(weighting) <= brute_force(&data), "seed {seed}: {data:?}");
        weighting_wins += usize::from(weighting > quick.max(clique));
    });
    assert!(weighting_wins >= 5, "{weighting_wins}");
}

type MakeMethod<'a> = &'a mut dyn FnMut(&Arc<Problem>) -> Option<Box<dyn Method>>;

/// The bounds of each method, which the checker has verified, if the first schedule meets the deadlines.
fn bounds_of(data: &Data, rng: &mut fastrand::Rng) -> Vec<Ticks> {
    let value = |make: MakeMethod<'_>| {
        let (problem, lowering) = crate::solve::problem::lower::lower(data);
        let problem = Arc::new(problem);
        let bound = quick_bound(&problem);
        // No schedule is known, so the bound of an impossible instance rises until it meets this makespan.
        let mut schedule = Schedule::new(&problem, vec![0; problem.len()], "test");
        schedule.makespan = 4 * (bound.value + problem.total()) + 50;
        schedule.cost = crate::solve::problem::Cost { lateness: 0, value: schedule.makespan };
        let mut known = Incumbent { schedule, bound, proof: None };
        if let Some(mut method) = make(&problem) {
            known.bound = Bound { value: 0, certificate: Certificate::Chain { jobs: Vec::new() } };
            let found = method.turn(&known, &mut Meter::unlimited());
            assert!(found.finished);
            known.absorb(found);
        }
        let bound = lowering.origin.bound(known.bound);
        let text = crate::model::certificate_json(data, &bound.certificate);
        assert_eq!(crate::model::certificate_for(data, &text).as_ref(), Ok(&bound.certificate));
        let judgement = judge(data, &bound.certificate, u64::MAX);
        let is_verified = matches!(judgement, Judgement::Verified(shown) if shown >= bound.value);
        assert!(is_verified, "{judgement:?} {text} {data:?}");
        bound.value
    };
    vec![
        value(&mut |_| None),
        value(&mut |problem| Some(Box::new(Shaving::new(problem)))),
        value(&mut |problem| Some(Box::new(Shaving::on_grid(problem)?))),
        value(&mut |problem| Some(Box::new(HeaviestClique::new(problem)))),
        value(&mut |problem| Some(Box::new(Weighting::new(problem, rng.fork())))),
    ]
}

#[test]
fn under_all_rules_every_bound_is_verified_and_at_most_the_optimum() {
    let mut wins = [0; 5];
    for_seeds(1500, |rng, seed| {
        let (count, factor) = (rng.usize(1..=6), [1, 1, 7, 1_000_000_007][rng.usize(..4)]);
        let data = all_rules(rng, count);
        let optimum = every_start(&data);
        let bounds = bounds_of(&scaled(&data, factor), rng);
        for (&bound, wins) in bounds.iter().zip(&mut wins) {
            assert!(optimum.is_none_or(|optimum| bound <= optimum * factor), "seed {seed}: {data:?}");
            *wins += usize::from(optimum.is_some() && bound > bounds[0]);
        }
    });
    assert!(wins[1..].iter().all(|&wins| wins > 0), "{wins:?}");
}

#[test]
fn the_weighting_bound_is_the_fractional_chromatic_number() {
    // The Petersen graph's is 5/2, and its cliques are pairs. The bound is rounded up to what divides its durations.
    let edges: Vec<_> = (0..5).flat_map(|at| [(at, (at + 1) % 5), (at, at + 5), (at + 5, (at + 2) % 5 + 5)]).collect();
    let mut lengths = vec![100; 11];
    lengths[10] = 1;
    let data = Data { conflicts: crate::lists::Lists::from_edges(11, &edges).into(), ..Data::numbered(lengths) };
    let solution = run_alone(&data, 100, |problem| just(Weighting::new(problem, fastrand::Rng::with_seed(0))));
    assert_eq!(solution.bound.value, 300);
}

#[test]
fn the_clique_search_finds_the_heaviest_clique_of_limited_size() {
    for_seeds(400, |rng, seed| {
        let (count, most, density) = (rng.usize(1..=12), rng.usize(1..=8), rng.f64());
        let mut graph = Matrix::new(count);
        for (a, b) in random_edges(rng, count, density) {
            bits::insert(graph.row_mut(a as usize), b as usize);
            bits::insert(graph.row_mut(b as usize), a as usize);
        }
        let mut weights: Vec<u64> = durations(rng, count).into_iter().map(|weight| weight as u64).collect();
        weights.sort_by(|a, b| b.cmp(a));
        let is_clique = |set: &u64| {
            set.count_ones() as usize <= most
                && bits::members(&[*set]).all(|node| set & !graph.row(node)[0] == 1 << node)
        };
        let heaviest =
            (0..1 << count).filter(is_clique).map(|set| bits::members(&[set]).map(|node| weights[node]).sum()).max();
        let mut search = CliqueSearch::new(graph, weights, most, 0);
        assert!(search.advance(u64::MAX, &mut Meter::unlimited()));
        assert_eq!(Some(search.best_weight), heaviest, "seed {seed}");
    });
}
