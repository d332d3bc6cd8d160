//! What users see: instances with names and exact decimal times, their solutions, and plans.

mod certificate;
mod instance;
mod names;
mod plan;
mod rules;
mod solution;
mod time;

pub(crate) use certificate::{Bound, Certificate};
pub(crate) use instance::{Data, no_such_machine};
pub use instance::{Instance, Machines};
pub(crate) use names::{Folded, NameIndex, Names};
pub use plan::Plan;
pub(crate) use plan::Row;
pub(crate) use rules::{Link, Moment, Resource};
pub use solution::{Assignment, Solution, Status, Stop};
pub use time::Time;
pub(crate) use time::{MAX_HORIZON, Ticks, gcd};
