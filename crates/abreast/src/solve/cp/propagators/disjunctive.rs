//! Tasks that run one at a time: the holders of a lock, a clique of disjoint jobs, or the jobs that a machine gets.
//!
//! Overload checking and edge finding are Nuijten's O(n²) pass (1994), which beats a tree on the few jobs of a lock.
//! Edge finding only moves a job's end past the others. The order choices then follow, and the work of all that are
//! known to come first moves its start (detectable precedences).

use super::task::TaskView;
use crate::model::Ticks;
use crate::solve::cp::engine::faults::{Site, fault};
use crate::solve::cp::engine::{Conflict, Lit, ProofRule, Propagator, Trail};
use crate::solve::meter::Meter;

// The work that is charged for a pass in one direction.
const WORK_PER_PASS: usize = 40;
const WORK_PER_TASK: usize = 15;
const WORK_PER_PAIR: usize = 5;

/// A task's range at the start of a pass.
#[derive(Clone, Copy)]
struct TaskRange {
    earliest: Ticks,
    last_end: Ticks,
    /// Its length if it is known to be in the group, and otherwise 0.
    sure: Ticks,
    at: usize,
}

pub(crate) struct Disjunctive {
    group: u32,
    tasks: [Vec<TaskView>; 2],
    /// The literal that each task is in the group.
    members: Vec<Lit>,
    /// For each direction, the literal that task k ends before task i starts, at i·n + k.
    before: [Vec<Lit>; 2],
    /// For each direction, by earliest start. Keeping them makes sorting again cheap.
    ranges: [Vec<TaskRange>; 2],
    works: Vec<Ticks>,
}

impl Disjunctive {
    /// `before` gives the literal that one task ends before another starts, or a false one if there is none.
    pub(crate) fn new(group: u32, tasks: &[TaskView], members: Vec<Lit>, before: impl Fn(usize, usize) -> Lit) -> Self {
        let count = tasks.len();
        let pairs = || (0..count).flat_map(|i| (0..count).map(move |k| (i, k)));
        let before = [pairs().map(|(i, k)| before(k, i)).collect(), pairs().map(|(i, k)| before(i, k)).collect()];
        let ranges: Vec<TaskRange> = (0..count).map(|at| TaskRange { earliest: 0, last_end: 0, sure: 0, at }).collect();
        let (tasks, ranges) = (TaskView::both_ways(tasks), [ranges.clone(), ranges]);
        Self { group, tasks, members, before, ranges, works: vec![0; count] }
    }

    /// The variables that it reads.
    pub(crate) fn variables(&self) -> Vec<usize> {
        let choices = self.members.iter().chain(&self.before[0]).map(|literal| literal.variable());
        self.tasks[0].iter().map(TaskView::variable).chain(choices).collect()
    }

    fn sort(&mut self, way: usize, trail: &Trail) {
        for range in &mut self.ranges[way] {
            let task = &self.tasks[way][range.at];
            (range.earliest, range.last_end) = (task.earliest(trail), task.latest(trail) + task.length);
            range.sure = if trail.holds(self.members[range.at]) { task.length } else { 0 };
        }
        self.ranges[way].sort_by_key(|range| range.earliest);
    }

    fn rule(&self, way: usize, from: Ticks, to: Ticks) -> ProofRule {
        let (from, to) = self.tasks[way][0].real(from, to);
        ProofRule::Window { group: self.group, from, to }
    }

    /// States that the sure tasks from `first` on that end by `limit` lie between that task's start and `end`.
    fn because_inside(&self, way: usize, first: usize, limit: Ticks, end: Ticks, trail: &mut Trail) -> ProofRule {
        let ranges = &self.ranges[way][first..];
        for range in ranges.iter().filter(|range| range.sure > 0 && range.last_end <= limit) {
            let task = &self.tasks[way][range.at];
            trail.because(task.starts_from(ranges[0].earliest));
            trail.because(task.ends_by(end));
            trail.because(self.members[range.at]);
        }
        self.rule(way, ranges[0].earliest, end)
    }

    /// Looks at the windows that end at `limit`.
    fn find_edges(&mut self, way: usize, limit: Ticks, longest: Ticks, trail: &mut Trail) -> Result<(), Conflict> {
        let ranges = &self.ranges[way][..self.ranges[way].partition_point(|range| range.earliest < limit)];
        let (mut work, mut latest) = (0, Ticks::MIN);
        for (range, works) in ranges.iter().zip(&mut self.works).rev() {
            work += if range.last_end <= limit { range.sure } else { 0 };
            *works = work;
            latest = if work > 0 { latest.max(range.earliest + work) } else { latest };
        }
        if latest.saturating_add(longest) <= limit {
            return Ok(());
        }
        let (mut first, mut end) = (0, Ticks::MIN);
        for (at, (range, &work)) in ranges.iter().zip(&self.works).enumerate() {
            if work > 0 && range.earliest + work >= end {
                (first, end) = (at, range.earliest + work);
            }
            if end > limit - fault(Site::Overload) {
                let rule = self.because_inside(way, first, limit, limit.max(end - 1), trail);
                return trail.conclude(Lit::FALSE, rule, 0);
            }
            let (task, member) = (&self.tasks[way][range.at], self.members[range.at]);
            let is_inside = range.last_end <= limit;
            let full = end + task.length + if range.sure > 0 { 0 } else { fault(Site::MachineLoad) };
            let conclusion = match (is_inside, range.sure > 0) {
                (false, true) if range.earliest + task.length <= limit => task.ends_from(full + fault(Site::Edge)),
                (true, false) => !member,
                _ => continue,
            };
            if full > limit && !trail.holds(conclusion) {
                let rule = self.because_inside(way, first, limit, full - 1, trail);
                trail.because(task.starts_from(ranges[first].earliest));
                trail.because(if is_inside { task.ends_by(full - 1) } else { member });
                trail.conclude(conclusion, rule, 0)?;
            }
        }
        Ok(())
    }

    /// Starts each task behind the work of those that come before it.
    fn follow_orders(&self, way: usize, trail: &mut Trail) -> Result<(), Conflict> {
        let (ranges, tasks) = (&self.ranges[way], &self.tasks[way]);
        for (at, range) in ranges.iter().enumerate().skip(2) {
            let before = &self.before[way][range.at * tasks.len()..][..tasks.len()];
            let (mut work, mut first, mut start) = (0, at, range.earliest);
            for (earlier, other) in ranges[..at].iter().enumerate().rev() {
                work += if trail.holds(before[other.at]) { other.sure } else { 0 };
                if other.earliest + work > start {
                    (first, start) = (earlier, other.earliest + work);
                }
            }
            if first < at && !trail.holds(tasks[range.at].starts_from(start)) {
                let (from, mut count) = (ranges[first].earliest, 0);
                let is_first = |other: &TaskRange, trail: &Trail| other.sure > 0 && trail.holds(before[other.at]);
                for other in &ranges[first..at] {
                    if is_first(other, trail) {
                        trail.because(tasks[other.at].starts_from(from));
                        count += 1;
                    }
                }
                for other in &ranges[first..at] {
                    if is_first(other, trail) {
                        trail.because(before[other.at]);
                        trail.because(self.members[other.at]);
                    }
                }
                let conclusion = tasks[range.at].starts_from(start + fault(Site::Precedence));
                trail.conclude(conclusion, self.rule(way, from, start - 1), count)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Disjunctive {
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Conflict> {
        let count = self.members.len();
        let longest = self.tasks[0].iter().map(|task| task.length).max().unwrap_or(0);
        for way in 0..2 {
            meter.charge(WORK_PER_PASS + WORK_PER_TASK * count + WORK_PER_PAIR * count * count / 2);
            self.sort(way, trail);
            self.follow_orders(way, trail)?;
            let mut previous = Ticks::MIN;
            for at in 0..count {
                let limit = self.ranges[way][at].last_end;
                if std::mem::replace(&mut previous, limit) != limit {
                    self.find_edges(way, limit, longest, trail)?;
                }
            }
        }
        Ok(())
    }
}
