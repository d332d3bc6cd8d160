//! The dates of a plan's jobs.
//!
//! A closing time and the next opening are one point in working time. A job that takes time starts at the opening and
//! ends at the closing. A milestone, which takes none, marks the end of what came before it, unless that would date it
//! before something that it must follow.

use std::collections::{BTreeSet, HashMap};

use jiff::civil::DateTime;

use crate::Solution;
use crate::model::{Calendar, Moment, Precedence, Role, Ticks, spoken_date};

/// Dates the jobs of one solution.
pub(crate) struct Dates<'a> {
    solution: &'a Solution,
    /// The milestones that are dated as a start would be.
    pub(super) at_opening: BTreeSet<u32>,
}

impl<'a> Dates<'a> {
    pub(crate) fn of(solution: &'a Solution) -> Self {
        let has_dates = solution.instance.0.calendar.is_some();
        Self { solution, at_opening: if has_dates { at_opening(solution) } else { BTreeSet::new() } }
    }

    /// Whether the plan ends at a closing time or at the next opening, where those are its makespan.
    pub(crate) fn last(&self) -> Moment {
        let is_last = |&job: &u32| self.solution.starts[job as usize] == self.solution.makespan;
        if self.at_opening.iter().any(is_last) { Moment::Start } else { Moment::End }
    }

    /// The start and the end of `job`.
    pub(super) fn job(&self, job: usize) -> Option<[DateTime; 2]> {
        self.dated(self.span(job))
    }

    /// The same for the whole plan.
    pub(super) fn plan(&self) -> Option<[DateTime; 2]> {
        self.dated(self.whole())
    }

    /// The start and the end of `job`, for a list or a chart.
    pub(super) fn job_in_words(&self, job: usize) -> [String; 2] {
        self.span(job).map(|(ticks, moment)| self.in_words(ticks, moment))
    }

    /// The same for the whole plan.
    pub(super) fn plan_in_words(&self) -> [String; 2] {
        self.whole().map(|(ticks, moment)| self.in_words(ticks, moment))
    }

    /// A date leaves out the year where the plan is too short for doubt.
    pub(super) fn in_words(&self, ticks: Ticks, moment: Moment) -> String {
        const SHORT_HOURS: i64 = 300 * 24;
        let data = &*self.solution.instance.0;
        let date = |calendar: &Calendar| {
            let last = calendar.date(data.time(ticks.max(self.solution.makespan)), Moment::End)?;
            let is_long = last.duration_since(calendar.start()).as_hours() >= SHORT_HOURS;
            Some(spoken_date(calendar.date(data.time(ticks), moment)?, is_long))
        };
        data.calendar.as_ref().and_then(date).unwrap_or_else(|| data.length(ticks))
    }

    fn span(&self, job: usize) -> [(Ticks, Moment); 2] {
        match (self.solution.starts[job], self.solution.end(job)) {
            (start, end) if start < end => [(start, Moment::Start), (end, Moment::End)],
            (start, _) if self.at_opening.contains(&(job as u32)) => [(start, Moment::Start); 2],
            (start, _) => [(start, Moment::End); 2],
        }
    }

    fn whole(&self) -> [(Ticks, Moment); 2] {
        [(0, Moment::Start), (self.solution.makespan, self.last())]
    }

    fn dated(&self, span: [(Ticks, Moment); 2]) -> Option<[DateTime; 2]> {
        let data = &*self.solution.instance.0;
        let calendar = data.calendar.as_ref()?;
        let [first, last] = span.map(|(ticks, moment)| calendar.date(data.time(ticks), moment));
        Some([first?, last?])
    }
}

/// The milestones that stand right at their fixed start, their release, the present or the start of a job that they
/// follow, and those that follow such a milestone at once.
fn at_opening(solution: &Solution) -> BTreeSet<u32> {
    let (data, now) = (&*solution.instance.0, solution.replanned_from());
    let start = |job: u32| solution.starts[job as usize];
    let is_milestone = |job: u32| data.durations[job as usize] == 0;
    let is_held = |&job: &u32| {
        let opens = |role: Role| !data.at_closing.contains(&(job, role));
        let is_fixed = data.fixed.contains_key(&job);
        (is_fixed && opens(Role::Exact))
            || (data.release(job as usize) == start(job) && opens(Role::Earliest))
            || (now == start(job) && !is_fixed && data.deadlines.get(&job) != Some(&now))
    };
    let mut open: Vec<u32> = (0..data.len() as u32).filter(|&job| is_milestone(job)).filter(is_held).collect();

    let plain = data.after.pairs().map(|(job, first)| (job, first, Moment::End));
    let linked =
        data.links.iter().filter(|link| link.lag == 0).map(|&Precedence { job, first, from, .. }| (job, first, from));
    let mut followers: HashMap<u32, Vec<u32>> = HashMap::new();
    for (job, first, from) in plain.chain(linked).filter(|link| is_milestone(link.0) && start(link.0) == start(link.1))
    {
        if is_milestone(first) {
            followers.entry(first).or_default().push(job);
        } else if from == Moment::Start {
            open.push(job);
        }
    }
    let mut found = BTreeSet::new();
    while let Some(job) = open.pop() {
        found.insert(job);
        open.extend(followers.remove(&job).unwrap_or_default());
    }
    found
}
