//! A schedule that has not been checked: saved earlier, or made by someone else.

use std::cell::OnceCell;

use super::{
    Calendar, Certificate, Data, MAX_HORIZON, Machines, Moment, NameIndex, Names, Series, Ticks, Time, Violation,
};
use crate::text::{canonical, fold, quote};

/// Start times for named jobs, with whatever else its source states: machines, a makespan, a bound.
///
/// [`check`](crate::check) tests it against an instance, and [`Options::start_from`](crate::Options::start_from)
/// improves on it.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The job of each row. Names may repeat.
    pub(crate) names: Names,
    pub(crate) rows: Vec<Row>,
    /// `(row, machine)` for the other machines of the jobs that take several. Machines are counted from 1.
    pub(crate) further: Vec<(u32, u64)>,
    /// The row and the field of each cell that only [`fitted_to`](Self::fitted_to) can read, and their texts.
    pub(crate) words: Vec<(u32, PlanField)>,
    pub(crate) texts: Names,
    /// The plan was read from a file that gives no time a unit.
    pub(crate) is_bare: bool,
    /// The broken rules that fitting turned up.
    pub(crate) faults: Vec<Violation>,
    /// The rows whose dates lie before the instance's start, with those dates. Fitting has put them at time 0.
    pub(crate) too_early: Vec<(u32, String)>,
    /// The calendar that gives the starts their dates, if the plan was taken from a solution.
    pub(crate) calendar: Option<Calendar>,
    /// The machine count that the plan was made for.
    pub(crate) machines: Option<Machines>,
    pub(crate) makespan: Option<Time>,
    pub(crate) lower_bound: Option<Time>,
    /// Whether the plan calls itself optimal, if it has a status.
    pub(crate) optimal: Option<bool>,
    /// The certificate's jobs index `certificate_names`, and its times index `certificate_times`.
    pub(crate) certificate: Option<Certificate>,
    pub(crate) certificate_names: Names,
    pub(crate) certificate_times: Vec<Time>,
    pub(crate) series: Option<Series>,
}

/// One job of a plan.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    pub start: Time,
    /// The start was written with a minus sign.
    pub before_zero: bool,
    pub end: Option<Time>,
    /// Counted from 1.
    pub machine: Option<u64>,
}

/// A cell of a plan that holds a date, days or a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PlanField {
    /// The start or the end. With `has_number`, it also reads as a length of time, as 08:30:00 does.
    Date {
        moment: Moment,
        has_number: bool,
    },
    /// The start or the end, with days or weeks in it.
    Days(Moment),
    /// The date beside a start in numbers.
    StartAt,
    Machine,
    Further,
}

impl Plan {
    /// A plan with no jobs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a job. Machines are counted from 1.
    pub fn push(&mut self, job: &str, start: impl Into<Time>, machine: Option<usize>) {
        self.names.push(job);
        self.rows.push(Row { start: start.into(), machine: machine.map(|machine| machine as u64), ..Row::default() });
    }

    /// The machine count that the plan was made for, if it states one.
    pub fn machines(&self) -> Option<Machines> {
        self.machines
    }

    /// The job of each row among `names`, if it is one. Spacing, Unicode form and letter case are forgiven.
    pub(crate) fn jobs_among(&self, names: &Names, index: &NameIndex) -> Vec<Option<u32>> {
        let mut folded = None;
        let mut find = |name: &str| {
            index
                .find(names, name)
                .or_else(|| index.find(names, &canonical(name)))
                .or_else(|| *folded.get_or_insert_with(|| names.folded()).get(&fold(name))?)
        };
        self.names.iter().map(|name| find(&name)).collect()
    }

    /// A certificate that was read with this plan, in the jobs and ticks of `data`.
    pub(crate) fn resolve(&self, certificate: Certificate, data: &Data) -> Result<Certificate, String> {
        let index = NameIndex::new(&data.names);
        // The plan may list names that its certificate does not use, such as those of jobs that had ended when it was made.
        let unknown = OnceCell::new();
        let job = |at: u32| {
            let name = self.certificate_names.get(at as usize);
            index.find(&data.names, &name).unwrap_or_else(|| {
                unknown.get_or_init(|| format!("it names {}, which is not a job", quote(&name)));
                0
            })
        };
        let ticks = |at: Ticks| self.certificate_times[at as usize].ticks(data.decimals).unwrap_or(MAX_HORIZON);
        let certificate = certificate.map(&job, &ticks);
        unknown.into_inner().map_or(Ok(certificate), Err)
    }
}
