//! Runs the methods: the portfolio and its roster, splitting and relaxations, deadlines and re-planning.

pub(crate) mod attempt;
pub(crate) mod deadlines;
pub(crate) mod failure;
pub(crate) mod lift;
mod pool;
pub(crate) mod portfolio;
pub(crate) mod replan;
pub(crate) mod roster;
pub(crate) mod run;
pub(crate) mod split;
mod start;
pub(crate) mod subsolver;
pub(crate) mod timing;
pub(crate) mod trial;
pub(crate) mod verify;
