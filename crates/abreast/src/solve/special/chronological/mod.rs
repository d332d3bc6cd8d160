//! The exact search from left to right (chronological branching; Demeulemeester and Herroelen 1992).
//!
//! Each step starts one more job, as early as it can and no earlier than the one before. The search comes in two orders.
//! On up to 128 jobs it goes breadth first, in `layered`, so that states with the same started jobs can dominate each
//! other, and it bounds each state by a weighting. With no machine limit it also goes depth first, in `descent`, on
//! thousands of jobs, and bounds each state by cliques. Both are exponential at worst.

mod cliques;
mod descent;
mod ladder;
mod layer;
mod layered;
mod pass;
mod pool;
mod program;
mod shard;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use cliques::is_chordal;
pub(crate) use descent::Descent;
pub(crate) use layered::LayeredSearch;
