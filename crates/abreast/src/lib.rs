//! Scheduling on identical machines, where some pairs of jobs may not run at the same time.
//!
//! Build or read an [`Instance`], [`solve`] it, and read the [`Solution`]. Every solution has passed the same checker
//! that [`check`] offers for plans from elsewhere, and [`explain`] says what would shorten it.
//!
//! ```
//! use abreast::{Instance, Job, Machines, Options, Status};
//!
//! let instance = Instance::builder()
//!     .machines(Machines::Count(2))
//!     .jobs([Job::new("migrate", 4).lock("db"), Job::new("backup", 3).lock("db"), Job::new("lint", 5)])
//!     .build()?;
//! let solution = abreast::solve(&instance, &Options::new())?;
//! assert_eq!((solution.makespan(), solution.status()), (7.into(), Status::Optimal));
//! for row in solution.schedule() {
//!     println!("{} runs on machine {} from {} to {}", row.job, row.machine, row.start, row.end);
//! }
//! # Ok::<(), abreast::Error>(())
//! ```

#![warn(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod check;
mod error;
mod explain;
mod limits;
mod lists;
mod model;
mod options;
mod read;
mod report;
mod solve;
mod solving;
mod sorting;
mod text;

pub use check::{BoundCheck, Checker, Verdict, check};
pub use error::{Error, ErrorKind};
pub use explain::{Explanation, explain};
pub use model::{
    Assignment, Instance, JobInfo, Machines, Plan, Solution, Status, Stop, Time, Violation, ViolationKind,
};
pub use options::{Interrupt, Options, Progress};
pub use read::{Builder, Edges, Format, Job, Link, Reader, Reading};
pub use report::{Detail, Output, Wait};
pub use solving::solve;

/// What the command and the Python package share with the library. It is no part of the API, and changes freely.
#[doc(hidden)]
pub mod internal {
    pub use crate::check::{as_planned, check_as_planned};
    pub use crate::model::{Carried, length_in_words};
    pub use crate::options::flag_of;
    pub use crate::read::{FORMATS, JOB_KEYS, LINK_KEYS, Rule, Suite, SuiteTest, Timings, with_table, with_timings};
    pub use crate::report::{ensure_writable, instance_json, replace_file, summary, verdict_json};
    pub use crate::solve::methods;
    pub use crate::solving::{restore, solve_without};
    pub use crate::text::{printable, protect_formula};
}
