//! What users see: instances with names and exact decimal times, their solutions, and plans.

mod calendar;
mod carried;
mod certificate;
mod derived;
pub(crate) mod duration;
mod extra;
mod fit;
mod instance;
mod jobs;
pub(crate) mod json;
mod names;
mod plan;
mod rules;
mod series;
mod solution;
mod time;
mod violation;
mod words;

pub(crate) use calendar::{Calendar, DateFlaw, DayOrder, Role, When, spoken_date};
pub use carried::Carried;
pub(crate) use certificate::{Bound, Certificate, Cut, Dip, Measure, Overload, Windows};
pub(crate) use derived::{Rest, Start};
pub(crate) use extra::{Extra, Groups};
pub(crate) use instance::{Data, no_such_machine, too_many_slots};
pub use instance::{Instance, Machines, length_in_words};
pub use jobs::JobInfo;
pub(crate) use json::{Json, certificate_for, certificate_json};
pub(crate) use names::{Folded, NameIndex, Names};
pub use plan::Plan;
pub(crate) use plan::{PlanField, Row};
pub(crate) use rules::{Moment, Precedence, Resource};
pub(crate) use series::Series;
pub(crate) use solution::Placement;
pub use solution::{Assignment, Solution, Status, Stop};
pub use time::Time;
pub(crate) use time::{MAX_HORIZON, Ticks, gcd};
pub use violation::{Violation, ViolationKind};

// TEMPORARY: the name that `solve`, `model/derived` and `report/why` still use.
pub(crate) use rules::Precedence as Link;
