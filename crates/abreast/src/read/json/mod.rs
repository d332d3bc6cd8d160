//! Abreast's own JSON: instances and plans.

mod instance;
mod job;
mod plan;
#[cfg(test)]
mod schema;

pub(super) use instance::read as read_instance;
pub use job::{JOB_KEYS, LINK_KEYS};
pub(super) use plan::read as read_plan;
