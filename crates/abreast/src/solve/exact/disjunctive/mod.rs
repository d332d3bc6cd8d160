//! The exact search for problems with no machine limit, such as weighted colouring and open shops.
//!
//! Such a problem is only a start per job and an order per conflicting pair. This is clause learning over just those
//! two, with claims about starts made up as they are needed (lazy clause generation). On tight instances it is several times
//! as fast as the engine, which remains its oracle in the tests.

mod arcs;
mod choices;
mod clauses;
mod learn;
mod search;
#[cfg(test)]
mod tests;
mod trail;

use arcs::Arc;
use choices::{Choice, Choices};
use search::Search;
use trail::{Claim, Trail};

use super::engine::Answer;
use super::symmetry::free_orders;
use super::{METHOD, Shortener};
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::method::Schedule;
use crate::solve::problem::Problem;

/// Each decision looks at every pair.
const MOST_PAIRS: usize = 10_000;
const MOST_JOBS: usize = 1000;

/// Times are kept in 32 bits, and three are added together.
const LATEST_TIME: Ticks = 1 << 29;

/// A loop of orders takes about as many steps to show as its jobs fit into the makespan.
const MOST_LAPS: Ticks = 1 << 14;

pub(super) struct Disjunctive(Search);

impl Disjunctive {
    /// Schedules that end by `deadline`, unless the problem is not of this kind or is too large.
    pub(super) fn new(problem: &Problem, deadline: Ticks, meter: &mut Meter) -> Option<Self> {
        let (count, durations) = (problem.len(), &problem.durations);
        let shortest = durations.iter().copied().filter(|&duration| duration > 0).min()?;
        if problem.machines < count || !problem.allowed.is_empty() || count > MOST_JOBS {
            return None;
        }
        let matrix = problem.conflict_matrix();
        let pairs = (0..count).map(|job| bits::count(matrix.row(job))).sum::<usize>() / 2;
        if pairs > MOST_PAIRS || deadline > LATEST_TIME || deadline / shortest > MOST_LAPS {
            return None;
        }
        meter.charge(30_000 + 500 * pairs);

        let (mut trail, (heads, tails)) = (Trail::default(), problem.heads_and_tails());
        for job in 0..count {
            trail.variable(heads[job] as i32, (deadline - tails[job] - durations[job]) as i32);
        }
        let mut choice = || Claim { side: trail.variable(0, 1), floor: 1 };
        let arc = |when, (first, gap, second): (usize, Ticks, usize)| Arc {
            when,
            source: 2 * first as u32,
            gap: gap as i32,
            target: 2 * second as u32,
        };
        let always = choice();
        let after = problem.after.pairs().map(|(job, first)| (first as usize, durations[first as usize], job as usize));
        let mut arcs: Vec<Arc> = after.chain(free_orders(problem)).map(|order| arc(always, order)).collect();
        let mut choices = Vec::new();
        for b in 0..count {
            for a in bits::members(matrix.row(b)).take_while(|&a| a < b) {
                let claim = choice();
                arcs.extend([arc(claim, (a, durations[a], b)), arc(!claim, (b, durations[b], a))]);
                choices.push(Choice { claim, jobs: [a as u32, b as u32] });
            }
        }
        let choices = Choices::new(choices, count, trail.sides() / 2);
        let mut search = Search::new(trail, &arcs, choices);
        search.require(always);
        Some(Self(search))
    }
}

impl Shortener for Disjunctive {
    fn beat(&mut self, problem: &Problem, schedule: &Schedule) {
        for (job, duration) in (0..).zip(&problem.durations) {
            self.0.require(!Claim { side: 2 * job, floor: (schedule.makespan - duration) as i32 });
        }
        self.0.follow(schedule.starts.iter().map(|&start| start as i32).collect());
    }

    fn search(&mut self, problem: &Problem, meter: &mut Meter) -> Answer<Schedule> {
        match self.0.run(meter) {
            Answer::Found(()) => {
                let starts = (0..problem.len() as u32).map(|job| self.0.trail.floor(2 * job).into()).collect();
                Answer::Found(Schedule::new(starts, &problem.durations, METHOD))
            }
            Answer::Impossible => Answer::Impossible,
            Answer::Paused => Answer::Paused,
        }
    }
}
