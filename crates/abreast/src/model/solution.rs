//! A checked schedule with its lower bound.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt;
use std::time::Duration;

use jiff::civil::DateTime;

use super::{Bound, Instance, Moment, Plan, Row, Series, Ticks, Time};
use crate::Error;
use crate::lists::Lists;
use crate::sorting::Sorting;

/// Whether a schedule is proved to be the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The makespan equals the lower bound.
    Optimal,
    /// A shorter schedule may exist.
    Feasible,
}

/// Why the solver stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The schedule is proved optimal.
    Proved,
    /// The time limit was reached.
    TimeLimit,
    /// The work limit was reached.
    WorkLimit,
    /// The run was interrupted.
    Interrupted,
    /// No method had anything left to try.
    Exhausted,
}

impl Stop {
    /// Each reason as JSON gives it.
    pub(crate) const KEYS: [(Self, &'static str); 5] = [
        (Self::Proved, "proved"),
        (Self::TimeLimit, "time_limit"),
        (Self::WorkLimit, "work_limit"),
        (Self::Interrupted, "interrupted"),
        (Self::Exhausted, "exhausted"),
    ];
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        })
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::KEYS.iter().find(|entry| entry.0 == *self).map_or("", |entry| entry.1))
    }
}

/// Where and when one job runs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment<'a> {
    /// The job's name.
    pub job: Cow<'a, str>,
    /// The machine, counted from 1. For a job with several slots it is the first.
    pub machine: usize,
    /// The machine's name, if the machines have names.
    pub machine_name: Option<Cow<'a, str>>,
    further: &'a [u32],
    /// The start.
    pub start: Time,
    /// The end.
    pub end: Time,
}

impl Assignment<'_> {
    /// All the machines that the job takes, counted from 1.
    pub fn machines(&self) -> impl Iterator<Item = usize> {
        [self.machine].into_iter().chain(self.further.iter().map(|&machine| machine as usize + 1))
    }
}

/// A schedule that has passed the checker, and a bound on how much shorter any other can be.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) instance: Instance,
    pub(crate) starts: Vec<Ticks>,
    pub(crate) ends: Vec<Ticks>,
    /// Each job's machine, from 0. For a job with several slots it is the lowest.
    pub(crate) machines: Vec<u32>,
    /// The other machines of each job that has several slots.
    pub(crate) further: Lists,
    pub(crate) makespan: Ticks,
    pub(crate) bound: Bound,
    /// The method that found the schedule, in words.
    pub(crate) method: String,
    pub(crate) stop: Stop,
    pub(crate) elapsed: Duration,
    pub(crate) notes: Vec<String>,
    pub(crate) proof_error: Option<Error>,
    /// The series of the plan that this one was made from, if there was one.
    pub(crate) series: Option<Series>,
}

/// Where and when each job runs, as [`Solution`] holds it.
pub(crate) struct Placement {
    pub starts: Vec<Ticks>,
    pub ends: Vec<Ticks>,
    pub machines: Vec<u32>,
    pub further: Lists,
}

impl Solution {
    /// A solution that has not been checked yet.
    pub(crate) fn new(instance: &Instance, placement: Placement, bound: Bound, method: &str, stop: Stop) -> Self {
        let Placement { starts, ends, machines, further } = placement;
        Self {
            instance: instance.clone(),
            makespan: ends.iter().copied().max().unwrap_or(0),
            starts,
            ends,
            machines,
            further,
            bound,
            method: method.to_owned(),
            stop,
            elapsed: Duration::ZERO,
            notes: Vec::new(),
            proof_error: None,
            series: None,
        }
    }

    /// Takes the schedule of a solution whose first jobs are those of this one.
    pub(crate) fn take_schedule(&mut self, other: Self) {
        let (count, Self { mut starts, mut ends, mut machines, further, .. }) = (self.starts.len(), other);
        starts.truncate(count);
        ends.truncate(count);
        machines.truncate(count);
        self.makespan = ends.iter().copied().max().unwrap_or(0);
        (self.starts, self.ends, self.machines, self.further) = (starts, ends, machines, further);
    }

    /// The time at which the last job ends.
    pub fn makespan(&self) -> Time {
        self.instance.0.time(self.makespan)
    }

    /// No schedule ends before this time.
    pub fn lower_bound(&self) -> Time {
        self.instance.0.time(self.bound.value)
    }

    /// Optimal exactly when the lower bound equals the makespan.
    pub fn status(&self) -> Status {
        if self.bound.value == self.makespan { Status::Optimal } else { Status::Feasible }
    }

    /// How much of the makespan a better schedule could save at most, from 0 to 1.
    pub fn gap(&self) -> f64 {
        (self.makespan - self.bound.value) as f64 / self.makespan.max(1) as f64
    }

    /// Why the solver stopped.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// How long solving took, with the check of the result and the writing of a proof.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Things that the user should know about the run, such as a method that failed.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Why the proof that [`Options::proof`](crate::Options::proof) asked for was not written.
    pub fn proof_error(&self) -> Option<&Error> {
        self.proof_error.as_ref()
    }

    pub(crate) fn end(&self, job: usize) -> Ticks {
        self.ends[job]
    }

    /// The jobs by start, then by end, then by machine.
    pub(crate) fn chronological(&self) -> Vec<usize> {
        let mut jobs: Vec<usize> = (0..self.starts.len()).collect();
        jobs.order_by_key(|&job| (self.starts[job], self.end(job), self.machines[job]));
        jobs
    }

    /// Every job's machine and times, in the instance's order.
    pub fn schedule(&self) -> impl ExactSizeIterator<Item = Assignment<'_>> {
        let data = &self.instance.0;
        self.starts.iter().enumerate().map(move |(job, &start)| Assignment {
            job: data.names.get(job),
            machine: self.machines[job] as usize + 1,
            machine_name: data.machine_name(self.machines[job]),
            further: self.further.of(job),
            start: data.time(start),
            end: data.time(self.ends[job]),
        })
    }

    /// The series that the plan belongs to, if it has dates.
    pub(crate) fn series(&self) -> Option<Series> {
        let beginning = self.beginning()?;
        self.series.or_else(|| Some(Series::new(beginning, &self.instance.0.names, 0)))
    }

    /// Makes this the next plan after `earlier`. A table does not say its series, and is taken for a first plan.
    pub(crate) fn follow(&mut self, earlier: &Plan) {
        self.series = self.beginning().map(|beginning| match earlier.series {
            Some(series) => Series { revision: series.revision.saturating_add(1), ..series },
            None => Series::new(beginning, &earlier.names, 1),
        });
    }

    fn beginning(&self) -> Option<DateTime> {
        self.instance.0.calendar.as_ref()?.date(0.into(), Moment::Start)
    }
}

impl From<&Solution> for Plan {
    fn from(solution: &Solution) -> Self {
        let data = &solution.instance.0;
        let row = |job: Assignment<'_>| Row {
            start: job.start,
            before_zero: false,
            end: Some(job.end),
            machine: Some(job.machine as u64),
        };
        let times = RefCell::new(Vec::new());
        let certificate = solution.bound.certificate.clone().map(&|job| job, &|ticks| {
            times.borrow_mut().push(data.time(ticks));
            times.borrow().len() as Ticks - 1
        });
        Self {
            names: data.names.clone(),
            rows: solution.schedule().map(row).collect(),
            further: solution.further.pairs().map(|(job, machine)| (job, u64::from(machine) + 1)).collect(),
            calendar: data.calendar.clone(),
            machines: Some(data.machines),
            makespan: Some(solution.makespan()),
            lower_bound: Some(solution.lower_bound()),
            optimal: Some(solution.status() == Status::Optimal),
            certificate: Some(certificate),
            certificate_names: data.names.clone(),
            certificate_times: times.into_inner(),
            series: solution.series(),
            ..Self::default()
        }
    }
}
