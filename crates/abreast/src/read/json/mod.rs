//! Abreast's own JSON: instances, and plans with their certificates.

mod certificate;
mod instance;
mod job;
mod plan;
#[cfg(test)]
mod schema;

pub(crate) use certificate::certificate_for;
pub(super) use instance::read as read_instance;
pub(super) use plan::read as read_plan;
