//! `run_alone` puts every schedule through the checker, so these also test that each search honours every rule.

mod every_rule;

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::Machines;
use crate::lists::Lists;
use crate::model::Data;
use crate::solve::method::Method;
use crate::solve::place::{Pins, first_schedule};
use crate::solve::problem::Problem;
use crate::solve::special::beam::beam;
use crate::solve::special::bound::quick_bound;
use crate::solve::special::colouring::TabuCol;
use crate::solve::special::loads::LoadSearch;
use crate::solve::testing::*;

/// The share of tiny instances on which the search reaches the optimum.
fn success(instance: fn(&mut Rng, usize) -> Data, search: fn(&Arc<Problem>, Rng) -> Box<dyn Method>) -> f64 {
    let (mut reached, mut total) = (0.0, 0.0);
    for_seeds(200, |rng, _| {
        let mut data = instance(rng, 7);
        data.durations[0] = data.durations[0].max(1);
        let solution = run_alone(&data, 1, |problem| just(search(problem, rng.fork())));
        (reached, total) = (reached + f64::from(solution.makespan == brute_force(&data)), total + 1.0);
    });
    reached / total
}

#[test]
fn the_searches_mostly_reach_the_optimum() {
    assert!(success(mixed, |problem, rng| Box::new(Annealer::new(problem, Pins::default(), rng))) > 0.95);
    assert!(success(plain, |problem, rng| beam(problem, rng).unwrap()) > 0.9);
    assert!(success(mixed, |problem, rng| Box::new(Redispatch::new(problem, rng))) > 0.6);
    let unit =
        |rng: &mut Rng, count| Data { durations: vec![1; count], machines: Machines::Unlimited, ..plain(rng, count) };
    assert!(success(unit, |problem, rng| Box::new(TabuCol::new(problem, rng))) > 0.95);
}

#[test]
fn the_searches_for_large_problems_shorten_a_poor_schedule() {
    let mut shortened = [0; 2];
    for_seeds(20, |rng, _| {
        let data = mixed(rng, 150);
        let before = run_alone(&data, 0, |_| Vec::new()).makespan;
        shortened[0] += usize::from(
            run_alone(&data, 5, |problem| {
                just(Neighbourhoods::new(problem, WindowAnnealing::new(), quick_bound, rng.fork()))
            })
            .makespan
                < before,
        );
        shortened[1] +=
            usize::from(run_alone(&data, 2, |problem| just(Redispatch::new(problem, rng.fork()))).makespan < before);
    });
    assert!(shortened.iter().all(|&count| count >= 10), "{shortened:?}");
}

#[test]
fn the_search_over_machine_loads_meets_the_load_bound_under_light_rules() {
    let mut met = 0;
    for_seeds(20, |rng, _| {
        let conflicts = Lists::from_edges(30, &random_edges(rng, 30, 0.03)).into();
        let allowed = Lists::from_pairs(30, (0..5).map(|job| (job, job)));
        let data = Data {
            conflicts,
            allowed,
            machines: Machines::Count(5),
            ..Data::numbered((0..30).map(|_| rng.i64(1..300)).collect())
        };
        let methods = |problem: &Arc<Problem>| {
            let mut contenders = just(Quick(quick_bound(problem)));
            contenders.extend(just(LoadSearch::new(problem, rng.fork()).unwrap()));
            contenders
        };
        met += usize::from(run_alone(&data, 30, methods).gap() == 0.0);
    });
    assert!(met >= 15, "{met}");
}

#[test]
fn the_list_schedule_leaves_no_machine_idle_behind_jobs_that_wait_for_locks() {
    // 2,000 jobs that each need two of three locks can only run one at a time, beside 2,000 free ones.
    let locks = Lists::from_pairs(4000, (0..2000).flat_map(|job| [(job, job % 3), (job, (job + 1) % 3)]));
    let data = Data {
        locks,
        lock_names: crate::model::Names::Numbered(3),
        machines: Machines::Count(2),
        ..Data::numbered(vec![1; 4000])
    };
    let problem = crate::solve::problem::lower::lower(&data).0;
    assert_eq!(first_schedule(&problem, &mut crate::solve::meter::Meter::unlimited()).makespan, 2000);
}
