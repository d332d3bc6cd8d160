use super::*;
use crate::Machines;
use crate::model::Data;
use crate::solve::cp::BranchAndBound;
use crate::solve::special::bound::HeaviestClique;
use crate::solve::testing::*;

#[test]
fn the_search_over_overlaps_is_exact() {
    for_seeds(500, |rng, seed| {
        let count = rng.usize(2..=8);
        let data = Data { machines: Machines::Count(rng.usize(2..=6)), ..plain(rng, count) };
        let optimum = brute_force(&data);
        let solution = run_alone(&data, 2000, |problem| just(OverlapSearch::new(problem, rng.fork()).unwrap()));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}: {data:?}");
    });
}

#[test]
fn the_searches_over_overlaps_and_over_orders_agree() {
    for_seeds(40, |rng, seed| {
        let data = agreeing((0..13).map(|_| rng.i64(1..30)).collect(), &random_edges(rng, 13, 0.3), rng.usize(3..=4));
        let with_bound = |problem: &Arc<Problem>| {
            let mut entries = just(HeaviestClique::new(problem));
            entries.extend(just(OverlapSearch::new(problem, rng.fork()).unwrap()));
            entries
        };
        let over_overlaps = run_alone(&data, 2000, with_bound);
        let over_orders = run_alone(&data, 2000, |problem| just(BranchAndBound::new(problem)));
        assert_eq!(ends(&over_overlaps), ends(&over_orders), "seed {seed}");
    });
}
