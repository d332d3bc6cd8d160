use fastrand::Rng;

use super::SubsetSearch;
use crate::Machines;
use crate::model::{Data, Ticks};
use crate::solve::problem::lower::lower;
use crate::solve::testing::*;

fn is_for_small(data: &Data) -> bool {
    let problem = lower(data).0;
    SubsetSearch::HONOURS.covers(problem.kinds()) && SubsetSearch::applies_to(&problem)
}

/// Asserts that the search proves the `optimum` of each instance that it applies to, and that those are many.
fn assert_exact(seeds: u64, instance: fn(&mut Rng, usize) -> Data, most: usize, optimum: fn(&Data) -> Ticks) {
    let mut tried = 0;
    for_seeds(seeds, |rng, seed| {
        let count = rng.usize(3..=most);
        let data = instance(rng, count);
        if is_for_small(&data) {
            let solution = run_alone(&data, 10_000, |problem| just(SubsetSearch::new(problem)));
            let optimum = optimum(&data);
            assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}: {data:?}");
            tried += 1;
        }
    });
    assert!(tried > 200);
}

#[test]
fn it_proves_the_optimum_under_the_basic_rules() {
    assert_exact(600, mixed, 7, brute_force);
}

#[test]
fn it_proves_the_optimum_with_lags_and_capacities() {
    assert_exact(1500, without_deadlines, 6, |data| every_start(data).unwrap());
}

#[test]
fn its_work_does_not_grow_with_the_durations() {
    for_seeds(6, |rng, seed| {
        let longest = 10i64.pow(4 + 2 * seed as u32 % 12);
        let mut data =
            Data { machines: Machines::Count(3), ..Data::numbered((0..13).map(|_| rng.i64(1..longest)).collect()) };
        data.releases = (0..13).map(|job| if job == 0 { longest / 2 } else { 0 }).collect();
        let solution = run_alone(&data, 50, |problem| just(SubsetSearch::new(problem)));
        assert_eq!(solution.makespan, solution.bound.value, "seed {seed}");
    });
}
