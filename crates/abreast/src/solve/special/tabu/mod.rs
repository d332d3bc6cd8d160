//! Searches over the order of the jobs on each lock and machine, as for a job shop.

mod graph;
mod model;
mod moves;
mod relink;
mod sweep;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use model::is_disjunctive;
pub(crate) use relink::PathRelinking;
pub(crate) use sweep::WindowTabu;
