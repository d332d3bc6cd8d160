//! What can go wrong in a run, as data.

use crate::model::{Data, Solution, Stop, Ticks, Time};
use crate::solve::proof::Evidence;

/// A defect in Abreast that the run has survived.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fault {
    /// This method panicked or claimed a false bound, and was dropped.
    Method(&'static str),
    /// The checker rejected the bound for this reason, and a weaker one took its place.
    Bound(String),
}

/// Why a run has no solution.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The times would overflow in the search for a plan that meets the deadlines.
    LargeTimes,
    /// They would overflow in planning anew from this time.
    LargeNow(Time),
    Infeasible(Box<Infeasibility>),
    /// The run ended before any schedule met the deadlines. It holds the least late plan, if there is one.
    Unsolved(Option<Stop>, Option<Box<LatePlan>>),
    /// The checker rejected the schedule for this reason, which is a defect in Abreast.
    Rejected(String),
}

/// A solution of the [lateness form](Data::lateness_form) of an instance.
#[derive(Debug)]
pub(crate) struct LatePlan {
    /// The [pressed jobs](Data::pressed_jobs) of that instance.
    pub pressed: Data,
    pub solution: Solution,
    /// The makespan at which no job is late.
    pub horizon: Ticks,
}

/// The finding that no schedule meets the deadlines and fixed starts.
#[derive(Debug)]
pub(crate) struct Infeasibility {
    /// Its bound is above its horizon.
    pub late: LatePlan,
    pub evidence: Evidence,
    /// Whether the late plan keeps the jobs that have started.
    pub keeps_past: bool,
    /// A few of the pressed jobs, in rising order, and as an instance with only the rules that make them infeasible.
    pub core_jobs: Vec<u32>,
    pub core: Data,
}
