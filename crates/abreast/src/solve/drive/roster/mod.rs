//! Which methods work on which problems, and with what share of the effort: tables, with a row per method.

mod bounds;
mod exact;
mod family;
mod row;
mod searches;
mod special;

use std::sync::Arc;

use super::portfolio::{Contender, Portfolio};
use super::run::Run;
use crate::solve::method::Incumbent;
use crate::solve::place::first_schedule;
use crate::solve::problem::{Problem, Schedule};
use crate::solve::special::bound::quick_bound;
use row::RosterRow;

/// Of the rows that are due at the same time, the earlier goes first.
const TABLES: [&[RosterRow]; 4] = [bounds::ROWS, special::ROWS, searches::ROWS, exact::ROWS];

/// The names of all rows.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    special::OPENING.iter().chain(TABLES.into_iter().flatten()).map(|row| row.name)
}

/// Finds the first schedule and the quick bound, and gives the opening methods their turns.
pub(crate) fn portfolio(problem: Arc<Problem>, run: &mut Run) -> Portfolio {
    let schedule = run.first_pass(|meter| first_schedule(&problem, meter));
    portfolio_from(problem, schedule, run)
}

/// The same from a given first schedule.
pub(crate) fn portfolio_from(problem: Arc<Problem>, schedule: Schedule, run: &mut Run) -> Portfolio {
    run.credit = schedule.method;
    let known = Incumbent { schedule, bound: quick_bound(&problem), proof: None };
    let opening = contenders(special::OPENING.iter(), &problem, run);
    let mut portfolio =
        Portfolio::new(problem, known, |problem, run| contenders(TABLES.into_iter().flatten(), problem, run));
    portfolio.open(opening, run);
    portfolio
}

fn contenders<'a>(rows: impl Iterator<Item = &'a RosterRow>, problem: &Arc<Problem>, run: &mut Run) -> Vec<Contender> {
    let (kinds, seed) = (problem.kinds(), run.rng().u64(..));
    rows.filter(|row| row.honours.covers(kinds)).flat_map(|row| row.contenders(problem, seed, run)).collect()
}
