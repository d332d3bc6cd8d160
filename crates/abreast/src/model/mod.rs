//! What users see: instances with names and exact decimal times, their solutions, and plans.

mod calendar;
mod certificate;
mod derived;
mod extra;
mod fit;
mod instance;
mod names;
mod plan;
mod rules;
mod series;
mod solution;
mod time;

pub(crate) use calendar::{Calendar, DateFlaw, DayOrder, Role, When, spoken_date};
pub(crate) use certificate::{Bound, Certificate, Cut, Dip, Measure, Overload, Windows};
pub(crate) use derived::{Rest, Start};
pub use extra::Carried;
pub(crate) use extra::{Extra, Groups};
pub(crate) use instance::{Data, no_such_machine, too_many_slots};
pub use instance::{Instance, Machines, length_in_words};
pub(crate) use names::{Folded, NameIndex, Names};
pub use plan::Plan;
pub(crate) use plan::{Field, Row};
pub(crate) use rules::{Link, Moment, Resource};
pub(crate) use series::Series;
pub use solution::{Assignment, Solution, Status, Stop};
pub use time::Time;
pub(crate) use time::{MAX_HORIZON, Ticks, gcd};
