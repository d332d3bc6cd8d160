use super::heavy::HeavySearch;
use super::*;
use crate::model::Data;
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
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

#[test]
fn the_weighting_bound_is_the_fractional_chromatic_number() {
    // The Petersen graph's is 5/2, and the five-cycle's too. Durations of 100 make the fraction show.
    let edges: Vec<_> = (0..5).flat_map(|at| [(at, (at + 1) % 5), (at, at + 5), (at + 5, (at + 2) % 5 + 5)]).collect();
    let mut lengths = vec![100; 11];
    lengths[10] = 1;
    let data = Data { conflicts: crate::lists::Lists::from_edges(11, &edges).into(), ..Data::numbered(lengths) };
    assert_eq!(
        run_alone(&data, 100, |problem| just(Weighting::new(problem, fastrand::Rng::with_seed(0)))).bound.value,
        250
    );
}

#[test]
fn the_heavy_search_finds_the_heaviest_clique_of_limited_size() {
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
        let mut search = HeavySearch::new(graph, weights, most, 0);
        assert!(search.advance(u64::MAX, &mut Meter::unlimited()));
        assert_eq!(Some(search.best_weight), heaviest, "seed {seed}");
    });
}
