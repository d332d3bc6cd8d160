//! The ways to turn an order into a schedule.

pub(crate) mod rules;

use rules::*;

use super::*;
use crate::solve::meter::Meter;
use crate::solve::problem::{NO_DEADLINE, Problem};
use crate::solve::testing::for_seeds;

#[test]
fn any_order_gives_a_schedule_that_keeps_every_rule_but_the_deadlines() {
    for_seeds(1500, |rng, _| {
        let count = rng.usize(1..25);
        let problem = with_deadlines(rng, count).0;
        let schedule = shuffled(rng, &problem);
        assert_feasible(&problem, &schedule);
        assert_feasible(&problem, &first_schedule(&problem, &mut Meter::unlimited()));
        assert_feasible(&problem, &serial::into_holes(&problem, &schedule.by_start().into(), "test"));
    });
}

#[test]
fn following_a_feasible_schedule_delays_no_job() {
    for_seeds(1000, |rng, _| {
        let (problem, schedule) = with_deadlines(rng, 15);
        let is_delayed = |starts: Vec<i64>| starts.iter().zip(&schedule.starts).any(|(new, old)| new > old);
        let new = tightened(&problem, &schedule, "test");
        assert_feasible(&problem, &new);
        assert!(!is_delayed(new.starts));
        // Only a job that starts before its predecessor can lose its place.
        assert!(
            problem.lags.iter().any(|&lag| lag < 0)
                || !is_delayed(in_order(&problem, &(&schedule).into(), "test").starts)
        );
    });
}

#[test]
fn the_first_schedule_mostly_keeps_deadlines_that_can_be_kept() {
    let (mut kept, mut total) = (0, 0);
    for_seeds(600, |rng, _| {
        let problem = with_deadlines(rng, 12).0;
        if !problem.deadlines.is_empty() {
            kept += usize::from(first_schedule(&problem, &mut Meter::unlimited()).cost.is_timely());
            total += 1;
        }
    });
    assert!(kept * 10 >= total * 9, "{kept} of {total}");
}

#[test]
fn the_first_schedule_plans_around_fixed_starts() {
    // One machine is booked for 1 tick in every 5. Jobs of 3 and of 1 fill the gaps exactly, and would run into the
    // bookings if they simply followed each other.
    let durations = [[1; 200], [3; 200], [1; 200]].concat();
    let releases = (0..600).map(|job| if job < 200 { 5 * job + 4 } else { 0 }).collect();
    let deadlines = (0..600).map(|job| if job < 200 { 5 * job + 5 } else { NO_DEADLINE }).collect();
    let problem = Problem { durations, releases, deadlines, machines: 1, ..Problem::default() };
    let schedule = first_schedule(&problem, &mut Meter::unlimited());
    assert_eq!((schedule.cost.lateness, schedule.makespan), (0, 1000));
}
