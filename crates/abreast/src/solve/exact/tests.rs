use std::sync::Arc;

use super::*;
use crate::Machines;
use crate::lists::Lists;
use crate::model::{Data, Ticks};
use crate::solve::problem::Problem;
use crate::solve::testing::*;

#[test]
fn the_exact_search_honours_every_rule() {
    for_seeds(1000, |rng, seed| {
        let count = rng.usize(1..=8);
        let data = mixed(rng, count);
        let optimum = brute_force(&data);
        assert_eq!(
            ends(&run_alone(&data, 2000, |problem| just(Whole::new(problem)))),
            (optimum, optimum),
            "seed {seed}: {data:?}"
        );
    });
}

/// What each way of stating capacities proves, from a first schedule that keeps the deadlines.
fn both_models(data: &Data) -> [(Ticks, Ticks); 2] {
    [true, false].map(|lists_crowds| ends(&run_alone(data, 2000, |problem| just(Whole::with(problem, lists_crowds)))))
}

#[test]
fn both_models_equal_a_trial_of_every_start() {
    for_seeds(1500, |rng, seed| {
        let count = rng.usize(1..=6);
        let data = without_deadlines(rng, count);
        let (optimum, factor) = (every_start(&data).unwrap(), [1, 1, 1_000_000_007][rng.usize(..3)]);
        assert_eq!(
            both_models(&scaled(&data, factor)),
            [(optimum * factor, optimum * factor); 2],
            "seed {seed}: {data:?}"
        );
    });
}

/// Brute force cannot reach the sizes at which the engine restarts and forgets clauses.
#[test]
fn orders_and_timetables_agree_on_larger_instances() {
    for_seeds(100, |rng, seed| {
        let count = rng.usize(8..=11);
        let data = without_deadlines(rng, count);
        let [orders, timetables] = both_models(&data);
        assert_eq!((orders, orders.0), (timetables, timetables.1), "seed {seed}: {data:?}");
    });
}

#[test]
fn raising_the_floor_ends_within_a_tick_of_the_optimum() {
    for_seeds(500, |rng, seed| {
        let count = rng.usize(1..=6);
        let data = without_deadlines(rng, count);
        let optimum = every_start(&data).unwrap();
        let (makespan, floor) = ends(&run_alone(&data, 2000, |problem| just(Raise::new(problem))));
        let tick = crate::solve::lower::lower(&data).1.origin.unit;
        assert!(floor <= optimum && optimum <= makespan && makespan <= floor + tick, "seed {seed}: {data:?}");
    });
}

#[test]
fn the_search_over_overlaps_is_exact() {
    for_seeds(500, |rng, seed| {
        let count = rng.usize(2..=8);
        let data = Data { machines: Machines::Count(rng.usize(2..=6)), ..plain(rng, count) };
        let optimum = brute_force(&data);
        let solution = run_alone(&data, 2000, |problem| just(Overlaps::new(problem, rng.fork()).unwrap()));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}: {data:?}");
    });
}

#[test]
fn the_searches_over_overlaps_and_over_orders_agree() {
    for_seeds(40, |rng, seed| {
        let data = agreeing((0..13).map(|_| rng.i64(1..30)).collect(), &random_edges(rng, 13, 0.3), rng.usize(3..=4));
        let with_bound = |problem: &Arc<Problem>| {
            let mut entries = just(crate::solve::bound::HeaviestClique::new(problem));
            entries.extend(just(Overlaps::new(problem, rng.fork()).unwrap()));
            entries
        };
        assert_eq!(
            ends(&run_alone(&data, 2000, with_bound)),
            ends(&run_alone(&data, 2000, |problem| just(Whole::new(problem)))),
            "seed {seed}"
        );
    });
}

#[test]
fn the_colouring_searches_find_the_chromatic_number() {
    fn is_colourable(graph: &Lists, colours: &mut Vec<usize>, count: usize, most: usize) -> bool {
        let (job, fresh) = (colours.len(), colours.iter().max().map_or(0, |last| last + 1));
        job == count
            || (0..most.min(fresh + 1)).any(|colour| {
                colours.truncate(job);
                colours.push(colour);
                graph.of(job).iter().all(|&other| other as usize > job || colours[other as usize] != colour)
                    && is_colourable(graph, colours, count, most)
            })
    }
    for_seeds(500, |rng, seed| {
        let (count, density) = (rng.usize(2..=22), rng.f64());
        let graph = Lists::from_edges(count, &random_edges(rng, count, density));
        let optimum = (1..).find(|&most| is_colourable(&graph, &mut Vec::new(), count, most)).unwrap() as Ticks;
        let data = Data { conflicts: graph.into(), machines: Machines::Unlimited, ..Data::numbered(vec![1; count]) };
        assert_eq!(
            ends(&run_alone(&data, 2000, |problem| just(Colouring::new(problem)))),
            (optimum, optimum),
            "seed {seed}"
        );
        let aiming = |aim| ends(&run_alone(&data, 2000, |problem| just(Saturation::new(problem, aim).unwrap())));
        assert_eq!(aiming(Aim::Shorten), (optimum, optimum), "seed {seed}");
        let (makespan, floor) = aiming(Aim::Raise);
        assert!(floor <= optimum && optimum <= makespan && makespan <= floor + 1, "seed {seed}");
    });
}

#[test]
fn windows_shorten_schedules_under_every_rule() {
    let (mut shortened, mut total) = (0, 0);
    for_seeds(40, |rng, _| {
        let data = mixed(rng, 50);
        let before = run_alone(&data, 0, |_| Vec::new()).makespan;
        let after = run_alone(&data, 15, |problem| just(Windows::new(problem, rng.fork()))).makespan;
        (shortened, total) = (shortened + usize::from(after < before), total + 1);
    });
    assert!(2 * shortened > total, "{shortened} of {total}");
}
