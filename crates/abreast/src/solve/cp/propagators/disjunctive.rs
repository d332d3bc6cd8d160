//! Jobs that run one at a time: a lock, a clique of conflicts, or those that a machine gets.
//!
//! Overload checking and edge finding are Nuijten's quadratic pass (1994), which beats a tree on the few jobs of a lock.
//! Edge finding only moves a job's end past the others. The order choices then follow, and the work of all that are
//! known to come first moves its start (detectable precedences).

use super::task::Task;
use crate::model::Ticks;
use crate::solve::cp::engine::faults::{Site, fault};
use crate::solve::cp::engine::{Claim, Clash, Propagator, Trail, Why};
use crate::solve::meter::Meter;

// The work that is charged for a pass in one direction.
const WORK_PER_PASS: usize = 40;
const WORK_PER_TASK: usize = 15;
const WORK_PER_PAIR: usize = 5;

/// A task's range at the start of a pass.
#[derive(Clone, Copy)]
struct Span {
    earliest: Ticks,
    last_end: Ticks,
    /// Its length if it is known to be in the group, and otherwise 0.
    sure: Ticks,
    at: usize,
}

pub(crate) struct Disjunctive {
    group: u32,
    tasks: [Vec<Task>; 2],
    /// The claim that each task is in the group.
    members: Vec<Claim>,
    /// For each direction, the claim that task k ends before task i starts, at i·n + k.
    before: [Vec<Claim>; 2],
    /// For each direction, by earliest start. Keeping them makes sorting again cheap.
    spans: [Vec<Span>; 2],
    works: Vec<Ticks>,
}

impl Disjunctive {
    /// `before` gives the claim that one task ends before another starts, or a false one if there is none.
    pub(crate) fn new(group: u32, tasks: &[Task], members: Vec<Claim>, before: impl Fn(usize, usize) -> Claim) -> Self {
        let count = tasks.len();
        let pairs = || (0..count).flat_map(|i| (0..count).map(move |k| (i, k)));
        let before = [pairs().map(|(i, k)| before(k, i)).collect(), pairs().map(|(i, k)| before(i, k)).collect()];
        let spans: Vec<Span> = (0..count).map(|at| Span { earliest: 0, last_end: 0, sure: 0, at }).collect();
        let (tasks, spans) = (Task::both_ways(tasks), [spans.clone(), spans]);
        Self { group, tasks, members, before, spans, works: vec![0; count] }
    }

    /// The variables that it reads.
    pub(crate) fn variables(&self) -> Vec<usize> {
        let choices = self.members.iter().chain(&self.before[0]).map(|claim| claim.variable());
        self.tasks[0].iter().map(Task::variable).chain(choices).collect()
    }

    fn sort(&mut self, way: usize, trail: &Trail) {
        for span in &mut self.spans[way] {
            let task = &self.tasks[way][span.at];
            (span.earliest, span.last_end) = (task.earliest(trail), task.latest(trail) + task.length);
            span.sure = if trail.holds(self.members[span.at]) { task.length } else { 0 };
        }
        self.spans[way].sort_by_key(|span| span.earliest);
    }

    fn why(&self, way: usize, from: Ticks, to: Ticks) -> Why {
        let (from, to) = self.tasks[way][0].real(from, to);
        Why::Window { group: self.group, from, to }
    }

    /// States that the sure tasks from span `first` on that end by `limit` lie between that span's start and `end`.
    fn because_inside(&self, way: usize, first: usize, limit: Ticks, end: Ticks, trail: &mut Trail) -> Why {
        let spans = &self.spans[way][first..];
        for span in spans.iter().filter(|span| span.sure > 0 && span.last_end <= limit) {
            let task = &self.tasks[way][span.at];
            trail.because(task.starts_from(spans[0].earliest));
            trail.because(task.ends_by(end));
            trail.because(self.members[span.at]);
        }
        self.why(way, spans[0].earliest, end)
    }

    /// Looks at the windows that end at `limit`.
    fn find_edges(&mut self, way: usize, limit: Ticks, longest: Ticks, trail: &mut Trail) -> Result<(), Clash> {
        let spans = &self.spans[way][..self.spans[way].partition_point(|span| span.earliest < limit)];
        let (mut work, mut latest) = (0, Ticks::MIN);
        for (span, works) in spans.iter().zip(&mut self.works).rev() {
            work += if span.last_end <= limit { span.sure } else { 0 };
            *works = work;
            latest = if work > 0 { latest.max(span.earliest + work) } else { latest };
        }
        if latest.saturating_add(longest) <= limit {
            return Ok(());
        }
        let (mut first, mut end) = (0, Ticks::MIN);
        for (at, (span, &work)) in spans.iter().zip(&self.works).enumerate() {
            if work > 0 && span.earliest + work >= end {
                (first, end) = (at, span.earliest + work);
            }
            if end > limit - fault(Site::Overload) {
                let why = self.because_inside(way, first, limit, limit.max(end - 1), trail);
                return trail.conclude(Claim::FALSE, why, 0);
            }
            let (task, member) = (&self.tasks[way][span.at], self.members[span.at]);
            let is_inside = span.last_end <= limit;
            let full = end + task.length + if span.sure > 0 { 0 } else { fault(Site::MachineLoad) };
            let conclusion = match (is_inside, span.sure > 0) {
                (false, true) if span.earliest + task.length <= limit => task.ends_from(full + fault(Site::Edge)),
                (true, false) => !member,
                _ => continue,
            };
            if full > limit && !trail.holds(conclusion) {
                let why = self.because_inside(way, first, limit, full - 1, trail);
                trail.because(task.starts_from(spans[first].earliest));
                trail.because(if is_inside { task.ends_by(full - 1) } else { member });
                trail.conclude(conclusion, why, 0)?;
            }
        }
        Ok(())
    }

    /// Starts each task behind the work of those that come before it.
    fn follow_orders(&self, way: usize, trail: &mut Trail) -> Result<(), Clash> {
        let (spans, tasks) = (&self.spans[way], &self.tasks[way]);
        for (at, span) in spans.iter().enumerate().skip(2) {
            let before = &self.before[way][span.at * tasks.len()..][..tasks.len()];
            let (mut work, mut first, mut start) = (0, at, span.earliest);
            for (earlier, other) in spans[..at].iter().enumerate().rev() {
                work += if trail.holds(before[other.at]) { other.sure } else { 0 };
                if other.earliest + work > start {
                    (first, start) = (earlier, other.earliest + work);
                }
            }
            if first < at && !trail.holds(tasks[span.at].starts_from(start)) {
                let (from, mut count) = (spans[first].earliest, 0);
                let is_first = |other: &Span, trail: &Trail| other.sure > 0 && trail.holds(before[other.at]);
                for other in &spans[first..at] {
                    if is_first(other, trail) {
                        trail.because(tasks[other.at].starts_from(from));
                        count += 1;
                    }
                }
                for other in &spans[first..at] {
                    if is_first(other, trail) {
                        trail.because(before[other.at]);
                        trail.because(self.members[other.at]);
                    }
                }
                let conclusion = tasks[span.at].starts_from(start + fault(Site::Precedence));
                trail.conclude(conclusion, self.why(way, from, start - 1), count)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Disjunctive {
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Clash> {
        let count = self.members.len();
        let longest = self.tasks[0].iter().map(|task| task.length).max().unwrap_or(0);
        for way in 0..2 {
            meter.charge(WORK_PER_PASS + WORK_PER_TASK * count + WORK_PER_PAIR * count * count / 2);
            self.sort(way, trail);
            self.follow_orders(way, trail)?;
            let mut previous = Ticks::MIN;
            for at in 0..count {
                let limit = self.spans[way][at].last_end;
                if std::mem::replace(&mut previous, limit) != limit {
                    self.find_edges(way, limit, longest, trail)?;
                }
            }
        }
        Ok(())
    }
}
