use fastrand::Rng;

use super::signs::Signs;
use super::*;
use crate::Machines;
use crate::check::{Judgement, judge};
use crate::model::{Data, Ticks};
use crate::solve::testing::*;

/// Few jobs per machine, of similar length, which is where the load bound falls short.
fn instance(rng: &mut Rng) -> (Data, Ticks) {
    let (machines, count) = (rng.usize(2..=4), rng.usize(5..=11));
    let longest = [10, 100, 1000, 1 << 40][rng.usize(..4)];
    let shortest = 1 + longest * rng.i64(0..10) / 10;
    let durations = (0..count).map(|_| rng.i64(shortest..=longest)).collect();
    let data = Data { machines: Machines::Count(machines), ..Data::numbered(durations) };
    fn best(jobs: &[Ticks], loads: &mut [Ticks]) -> Ticks {
        let Some((job, rest)) = jobs.split_first() else { return loads.iter().copied().max().unwrap() };
        let choices = loads.iter().position(|&load| load == 0).map_or(loads.len(), |empty| empty + 1);
        let mut with = |machine: usize| {
            loads[machine] += job;
            let makespan = best(rest, loads);
            loads[machine] -= job;
            makespan
        };
        (0..choices).map(&mut with).min().unwrap()
    }
    let optimum = best(&data.durations, &mut vec![0; machines]);
    (data, optimum)
}

#[test]
fn the_counting_bound_is_verified() {
    let mut found = 0;
    for_seeds(600, |rng, seed| {
        let (data, optimum) = instance(rng);
        if let Some(bound) = counting_bound(&data.durations, data.machines.most(), 0) {
            let (judgement, sound) = (judge(&data, &bound.certificate, u64::MAX), bound.value..=optimum);
            assert!(matches!(judgement, Judgement::Verified(shown) if sound.contains(&shown)), "seed {seed}");
            found += usize::from(bound.value == optimum);
        }
    });
    assert!(found > 100, "{found}");
}

#[test]
fn bin_completion_is_exact() {
    for_seeds(800, |rng, seed| {
        let (data, optimum) = instance(rng);
        let solution = run_alone(&data, 10_000, |problem| just(Completion::new(problem)));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}");
    });
}

#[test]
fn the_packing_program_brackets_the_optimum_and_mostly_closes() {
    let (mut closed, mut total) = (0, 0);
    for_seeds(200, |rng, seed| {
        let (data, optimum) = instance(rng);
        let (makespan, bound) = ends(&run_alone(&data, 10, |problem| just(GilmoreGomory::new(problem, rng.fork()))));
        assert!(bound <= optimum, "seed {seed}");
        (closed, total) = (closed + usize::from(makespan == bound), total + 1);
    });
    assert!(2 * closed > total, "{closed} of {total}");
}

#[test]
fn exchanges_mostly_reach_the_optimum() {
    let (mut reached, mut total) = (0, 0);
    for_seeds(200, |rng, _| {
        let (data, optimum) = instance(rng);
        let solution = run_alone(&data, 1, |problem| just(ExchangeSearch::new(problem, rng.fork())));
        (reached, total) = (reached + usize::from(solution.makespan == optimum), total + 1);
    });
    assert!(10 * reached > 7 * total, "{reached} of {total}");
}

#[test]
fn signs_give_the_sum_that_they_claim_and_the_best_one_if_exact() {
    for_seeds(300, |rng, _| {
        let (count, goal, exact) = (rng.usize(0..=10), rng.i64(-50..50), rng.usize(2..=12));
        let (values, mut signs) = (durations(rng, count), Signs::default());
        let sum = signs.choose(&values, goal, exact);
        let signed = |is_plus: &dyn Fn(usize) -> bool| {
            (0..count).map(|at| if is_plus(at) { values[at] } else { -values[at] }).sum::<Ticks>()
        };
        assert_eq!(sum, signed(&|at| signs.is_plus[at]));
        let best = (0..1 << count).map(|set: u32| signed(&|at| set >> at & 1 == 1)).filter(|&sum| sum <= goal).max();
        assert!(exact < count || best.is_none_or(|best| best == sum));
    });
}
