//! The local searches.

use super::family::{is_colouring, is_general};
use super::row::{Row, boxed};
use crate::solve::problem::{Kind, Kinds, Problem};
use crate::solve::search::{
    Annealer, EVERY_RULE, Lanes, MOST_ORDERED, Pins, Reach, Recolour, Redispatch, Stretches, beam,
};

const ORDERS: Row = Row::new("order search", EVERY_RULE, |problem, run| {
    (problem.len() <= MOST_ORDERED).then(|| boxed(Annealer::new(problem, Pins::default(), run.rng())))?
});

const LISTS: Row = Row::new("list search", EVERY_RULE, |problem, run| boxed(Redispatch::new(problem, run.rng())))
    .when(|problem| problem.len() > MOST_ORDERED && (is_general(problem) || is_colouring(problem)))
    .share_by(|problem| if is_colouring(problem) { 0.05 } else { 1.0 });

pub(super) const ROWS: &[Row] = &[
    Row::new("tabu search", Kinds::PLAIN, |problem, run| boxed(Recolour::new(problem, run.rng())))
        .when(is_colouring)
        .share(2.0)
        .per_lane_beyond(1),
    ORDERS.when(is_colouring).share(0.05).after(5_000_000),
    ORDERS.when(is_general),
    ORDERS.when(is_general).share(0.3).after(2_000_000),
    ORDERS.when(is_general).after(4_000_000).per_lane_beyond(2),
    LISTS.per_lane_beyond(1),
    Row::new("beam search", Kinds::PLAIN, |problem, run| beam(problem, run.rng()))
        .when(is_general)
        .share(1.5)
        .after_by(|problem| 150_000 + problem.len().pow(2) / 4),
    Row::new("search over machine loads", Kinds::PLAIN.and(&[Kind::Restrictions]), |problem, run| {
        boxed(Lanes::new(problem, run.rng())?)
    })
    .when(is_general)
    .after(500_000),
    Row::new("order search", EVERY_RULE, |problem, run| boxed(Stretches::new(problem, Reach::Last, run.rng())))
        .when(has_distant_ends)
        .share(0.5)
        .after(200_000),
    Row::new("order search", EVERY_RULE, |problem, run| boxed(Stretches::new(problem, Reach::Anywhere, run.rng())))
        .when(has_distant_ends)
        .share_by(|problem| (problem.len() as f64 / MOST_ORDERED as f64).min(1.0))
        .after(10_000_000),
];

fn has_distant_ends(problem: &Problem) -> bool {
    is_general(problem) && problem.len() > Stretches::FEWEST_JOBS
}
