//! Searches over the order of the jobs on each lock and machine, as for a job shop.

mod graph;
mod moves;
mod relink;
mod shop;
mod sweep;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use relink::Relinker;
pub(crate) use shop::is_shop;
pub(crate) use sweep::Sweeper;
