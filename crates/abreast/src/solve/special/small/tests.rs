use super::Small;
use crate::Machines;
use crate::model::Data;
use crate::solve::problem::lower::lower;
use crate::solve::testing::*;

fn is_for_small(data: &Data) -> bool {
    let problem = lower(data).0;
    Small::HONOURS.covers(problem.kinds()) && Small::applies_to(&problem)
}

fn alone(data: &Data) -> (i64, i64) {
    ends(&run_alone(data, 10_000, |problem| just(Small::new(problem))))
}

#[test]
fn it_proves_the_optimum_under_the_basic_rules() {
    let mut tried = 0;
    for_seeds(600, |rng, seed| {
        let count = rng.usize(3..=7);
        let data = mixed(rng, count);
        if is_for_small(&data) {
            let optimum = brute_force(&data);
            assert_eq!(alone(&data), (optimum, optimum), "seed {seed}: {data:?}");
            tried += 1;
        }
    });
    assert!(tried > 200);
}

#[test]
fn it_proves_the_optimum_with_lags_and_capacities() {
    let mut tried = 0;
    for_seeds(1500, |rng, seed| {
        let count = rng.usize(3..=6);
        let data = without_deadlines(rng, count);
        if is_for_small(&data) {
            let optimum = every_start(&data).unwrap();
            assert_eq!(alone(&data), (optimum, optimum), "seed {seed}: {data:?}");
            tried += 1;
        }
    });
    assert!(tried > 200);
}

#[test]
fn its_work_does_not_grow_with_the_durations() {
    for_seeds(6, |rng, seed| {
        let longest = 10i64.pow(4 + 2 * seed as u32 % 12);
        let mut data =
            Data { machines: Machines::Count(3), ..Data::numbered((0..13).map(|_| rng.i64(1..longest)).collect()) };
        data.releases = (0..13).map(|job| if job == 0 { longest / 2 } else { 0 }).collect();
        let solution = run_alone(&data, 50, |problem| just(Small::new(problem)));
        assert_eq!(solution.makespan, solution.bound.value, "seed {seed}");
    });
}
