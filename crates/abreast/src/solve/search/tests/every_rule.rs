//! The searches and the windows on problems with every rule.

use std::sync::Arc;

use fastrand::Rng;

use crate::model::{Bound, Certificate};
use crate::solve::meter::{Clock, Meter};
use crate::solve::method::{Incumbent, Method};
use crate::solve::place::tests::rules::*;
use crate::solve::place::{Pins, Window};
use crate::solve::problem::{Problem, Schedule};
use crate::solve::search::*;
use crate::solve::special::bound::quick_bound;
use crate::solve::special::tabu::{PathRelinking, WindowTabu};
use crate::solve::testing::for_seeds;

/// The best schedule after some turns. Each that the method returns must keep every rule.
fn searched(problem: &Problem, schedule: Schedule, mut method: impl Method, work: u64) -> Schedule {
    let bound = Bound { value: 0, certificate: Certificate::Chain { jobs: Vec::new() } };
    let mut known = Incumbent { schedule, bound, proof: None };
    for _ in 0..3 {
        let found = method.turn(&known, &mut Meter::new(&Clock::default(), work / 3));
        if let Some(schedule) = &found.schedule {
            assert_feasible(problem, schedule);
            assert_eq!(schedule.cost.lateness, 0);
        }
        let is_finished = found.finished;
        known.absorb(found);
        if is_finished {
            break;
        }
    }
    known.schedule
}

/// Asserts that the search keeps every rule, and shortens this share of the schedules.
fn assert_shortens<M: Method>(share: f64, jobs: usize, search: impl Fn(&Arc<Problem>, Rng) -> M) {
    let (mut shortened, mut total) = (0.0, 0.0);
    for_seeds(3000 / jobs as u64, |rng, _| {
        let count = rng.usize(1..=2 * jobs);
        let (problem, schedule) = with_deadlines(rng, count);
        let (problem, before) = (Arc::new(problem), schedule.makespan);
        let after = searched(&problem, schedule, search(&problem, rng.fork()), 6000 * jobs as u64).makespan;
        (shortened, total) = (shortened + f64::from(after < before), total + 1.0);
    });
    assert!(shortened >= share * total, "{shortened} of {total}");
}

#[test]
fn the_order_searches_keep_every_rule() {
    assert_shortens(0.4, 10, |problem, rng| Annealer::new(problem, Pins::default(), rng));
    assert_shortens(0.4, 10, Breeder::new);
}

#[test]
fn the_list_searches_keep_every_rule() {
    assert_shortens(0.2, 10, Redispatch::new);
    assert_shortens(0.2, 10, Balancer::new);
}

#[test]
fn the_tabu_searches_keep_every_rule() {
    assert_shortens(0.2, 10, PathRelinking::new);
    assert_shortens(0.05, 50, WindowTabu::new);
}

#[test]
fn the_searches_on_stretches_keep_every_rule() {
    assert_shortens(0.1, 50, |problem, rng| Neighbourhoods::new(problem, WindowAnnealing::new(), quick_bound, rng));
}

#[test]
fn a_slice_holds_its_own_schedule_and_takes_any_other_back() {
    for_seeds(1000, |rng, _| {
        let (whole, schedule) = with_deadlines(rng, 20);
        let from = rng.i64(0..schedule.makespan);
        let to = rng.i64(from + 1..=schedule.makespan);
        let window = Window::new(&whole, &schedule, from, to);
        assert_feasible(&window.problem, &window.schedule);
        assert_eq!(window.schedule.cost.lateness, 0);
        let spliced =
            window.splice(&whole, &schedule, &shuffled(rng, &window.problem), "test", &mut Meter::unlimited());
        assert_feasible(&whole, &spliced);
        assert_eq!(spliced.cost.lateness, 0);
        if window.problem.len() > 0 {
            let (small, pins) = (Arc::new(window.problem.clone()), window.pins);
            if whole.lags.is_empty() {
                let best = searched(&small, window.schedule.clone(), Annealer::new(&small, pins, rng.fork()), 20_000);
                let end = |job: usize| best.starts[job] + small.durations[job];
                assert!(best.starts[..pins.entering].iter().all(|&start| start == 0));
                assert!((small.len() - pins.leaving..small.len()).all(|job| end(job) == best.makespan));
                // Without releases, and jobs that span it, all that the window saves is saved in the whole.
                let saved = schedule.makespan
                    - window.splice(&whole, &schedule, &best, "test", &mut Meter::unlimited()).makespan;
                let spans = |(start, duration): (&i64, &i64)| *start < from && start + duration > to;
                let is_spanned = schedule.starts.iter().zip(&whole.durations).any(spans);
                assert!(!whole.releases.is_empty() || is_spanned || saved >= window.length() - best.makespan);
            }
        }
    });
}
