//! Stretches at the start and at the end of every schedule, in which heads and tails leave only some jobs to run.
//!
//! The weighting bound treats each as one more job, which takes no machine and conflicts with the jobs that are absent.
//! The device is our own, and finding the periods takes O(n log n).

use super::measures::work;
use crate::model::{Bound, Certificate, Dip, Measure, Moment, Overload, Ticks, Windows};
use crate::solve::problem::Problem;

/// The most periods at each end.
const MOST_PERIODS: usize = 64;

/// The time between two distances from one end of the schedule.
#[derive(Clone, Copy)]
pub(super) struct Period {
    end: Moment,
    near: Ticks,
    far: Ticks,
}

fn margins(problem: &Problem, end: Moment) -> &[Ticks] {
    if end == Moment::Start { problem.heads() } else { problem.tails() }
}

impl Period {
    /// Periods that do not overlap in a schedule of `lower_bound` or more.
    pub(super) fn all(problem: &Problem, lower_bound: Ticks) -> Vec<Self> {
        let most = |end| margins(problem, end).iter().copied().max().unwrap_or(0).max(0) as i128;
        let both = (most(Moment::Start) + most(Moment::End)).max(lower_bound.into()).max(1);
        let at = |end: Moment| {
            let reach = (most(end) * i128::from(lower_bound) / both) as Ticks;
            let mut edges: Vec<Ticks> = margins(problem, end).iter().map(|&margin| margin.clamp(0, reach)).collect();
            edges.push(0);
            edges.sort_unstable();
            edges.dedup();
            let (count, last) = (MOST_PERIODS.min(edges.len() - 1), edges.len() - 1);
            (0..count).map(move |at| Self { end, near: edges[at * last / count], far: edges[(at + 1) * last / count] })
        };
        at(Moment::Start).chain(at(Moment::End)).collect()
    }

    pub(super) fn length(self) -> Ticks {
        self.far - self.near
    }

    /// Whether `job` can run at some time in it.
    pub(super) fn admits(self, problem: &Problem, job: usize) -> bool {
        margins(problem, self.end)[job] < self.far
    }
}

/// The bound of a measure whose jobs weigh less than its capacity in each period, by the amount given with it.
pub(super) fn certify(problem: &Problem, measure: Measure, periods: &[(Period, u64)]) -> Option<Bound> {
    let lost = periods.iter().map(|&(period, weight)| period.length() as u128 * u128::from(weight)).sum::<u128>();
    let value = Ticks::try_from((work(&measure, &problem.durations) + lost).div_ceil(measure.capacity.into())).ok()?;
    let limit = value - 1;
    let dip = |&(Period { end, near, far }, weight): &(Period, u64)| {
        let (from, to) = if end == Moment::Start { (near, far) } else { (limit - far, limit - near) };
        Dip { from, to, capacity: measure.capacity - weight }
    };
    let mut dips: Vec<Dip> = periods.iter().map(dip).collect();
    dips.sort_unstable_by_key(|dip| dip.from);
    let fits = dips.iter().try_fold(0, |reached, dip| (reached <= dip.from).then_some(dip.to))? <= limit;
    let last = Some(Overload { measure: 0, from: 0, to: limit, dips });
    let windows = Windows { bound: value, step: 1, measures: vec![measure], cuts: Vec::new(), last };
    fits.then(|| Bound { value, certificate: Certificate::Windows(Box::new(windows)) })
}
