//! A capacity, by the compulsory parts of its tasks (timetabling: Schutt, Feydy, Stuckey and Wallace, 2011).
//!
//! A task is moved past a full rectangle of the profile one length of its own at a time, each explained at a single
//! point, since such reasons hold most widely. A rectangle of many lengths is crossed at once, so the cost does not
//! grow with durations. Each call compares the ranges with those of the last, so that it sweeps few tasks and need not
//! know of backtracking. Its sweeps take O(n²) at worst.

use super::task::TaskView;
use crate::model::Ticks;
use crate::solve::cp::engine::faults::{Site, fault};
use crate::solve::cp::engine::{Conflict, Lit, ProofRule, Propagator, Trail};
use crate::solve::meter::Meter;
use crate::sorting::Sorting;

// The work that is charged. A conclusion also costs 1 per task.
const WORK_PER_CALL: usize = 30;
const WORK_PER_TASK: usize = 2;
const WORK_PER_CHANGED_PART: usize = 30;
const WORK_PER_BREAKPOINT: usize = 2;
const WORK_PER_SWEEP: usize = 35;
const WORK_PER_CONCLUSION: usize = 20;

/// The most steps in which a job crosses one rectangle.
const MOST_STEPS: Ticks = 4;

/// A part of the profile through which the same compulsory parts run.
#[derive(Clone, Copy)]
struct Rectangle {
    from: Ticks,
    to: Ticks,
    height: i64,
}

/// A task's range at the last call. It is sure to run from `latest` to `first_end`.
#[derive(Clone, Copy)]
struct CompulsoryPart {
    first_end: Ticks,
    latest: Ticks,
    /// Whether it fitted at both ends of that range, and the profile has not grown there since.
    fits: bool,
}

pub(crate) struct TimetablePropagator {
    group: u32,
    capacity: i64,
    /// By falling demand, so that reasons are short.
    tasks: Vec<TaskView>,
    seen: Vec<CompulsoryPart>,
    points: Vec<Breakpoint>,
    /// The rectangles that some task does not fit beside, and the greatest height. It is `None` if they are stale.
    profile: Vec<Rectangle>,
    highest: Option<i64>,
}

/// A time at which compulsory parts begin or end. It stays even if the height does not change, so that no rectangle
/// reaches into a job's own part.
#[derive(Clone, Copy)]
struct Breakpoint {
    time: Ticks,
    rise: i64,
    parts: i64,
}

/// Adds to a list that is in the order of time.
fn add_point(points: &mut Vec<Breakpoint>, point: Breakpoint) {
    match points.binary_search_by_key(&point.time, |point| point.time) {
        Ok(at) if points[at].parts == -point.parts => _ = points.remove(at),
        Ok(at) => (points[at].rise, points[at].parts) = (points[at].rise + point.rise, points[at].parts + point.parts),
        Err(at) => points.insert(at, point),
    }
}

impl TimetablePropagator {
    pub(crate) fn new(group: u32, capacity: i64, mut tasks: Vec<TaskView>) -> Self {
        tasks.order_by_key(|task| (-task.demand, -task.length));
        let seen = vec![CompulsoryPart { first_end: Ticks::MIN, latest: Ticks::MAX, fits: false }; tasks.len()];
        Self { group, capacity, tasks, seen, points: Vec::new(), profile: Vec::new(), highest: None }
    }

    /// States that parts of more than `room` in all run through `[from, to)`, in real time.
    fn because_full(&self, (from, to): (Ticks, Ticks), mut room: i64, trail: &mut Trail) -> ProofRule {
        for (task, seen) in self.tasks.iter().zip(&self.seen) {
            if (seen.latest <= from) & (to <= seen.first_end) {
                trail.because(task.starts_by(from));
                trail.because(task.ends_from(to));
                room -= task.demand;
                if room < 0 {
                    break;
                }
            }
        }
        ProofRule::Stretch { group: self.group, from, to }
    }

    /// Takes in the new ranges. It returns a span of time that holds all growth of the profile, and the work.
    fn catch_up(&mut self, trail: &Trail) -> ((Ticks, Ticks), usize) {
        let (mut grown, mut work) = ((Ticks::MAX, Ticks::MIN), WORK_PER_TASK * self.tasks.len());
        for (task, seen) in self.tasks.iter().zip(&mut self.seen) {
            let (first_end, latest) = (task.earliest(trail) + task.length, task.latest(trail));
            if (first_end == seen.first_end) & (latest == seen.latest) {
                continue;
            }
            let old = std::mem::replace(seen, CompulsoryPart { first_end, latest, fits: false });
            for (part, parts) in [(old, -1), (*seen, 1)] {
                if part.latest < part.first_end {
                    add_point(&mut self.points, Breakpoint { time: part.latest, rise: parts * task.demand, parts });
                    add_point(&mut self.points, Breakpoint { time: part.first_end, rise: -parts * task.demand, parts });
                    (self.highest, work) = (None, work + WORK_PER_CHANGED_PART);
                }
            }
            if latest < first_end && (latest < old.latest || first_end > old.first_end) {
                grown = (grown.0.min(latest), grown.1.max(first_end));
            }
        }
        (grown, work)
    }

    /// Returns the greatest height.
    fn draw_profile(&mut self, trail: &mut Trail) -> Result<i64, Conflict> {
        self.profile.clear();
        let (mut height, mut highest, harmless) = (0, 0, self.capacity - self.tasks[0].demand);
        for pair in self.points.windows(2) {
            let (from, to) = (pair[0].time, pair[1].time);
            height += pair[0].rise;
            highest = highest.max(height);
            if height > self.capacity {
                let middle = from + (to - from - 1) / 2;
                let rule = self.because_full((middle, middle + 1), self.capacity, trail);
                trail.conclude(Lit::FALSE, rule, 0)?;
            } else if height > harmless {
                self.profile.push(Rectangle { from, to, height });
            }
        }
        Ok(*self.highest.insert(highest))
    }

    /// Moves `task` past the rectangles that it does not fit beside. They are in the task's own direction.
    #[inline]
    fn sweep(&self, task: TaskView, ahead: impl Iterator<Item = Rectangle>, trail: &mut Trail) -> Result<(), Conflict> {
        let (mut start, latest, room) = (task.earliest(trail), task.latest(trail), self.capacity - task.demand);
        for Rectangle { from, to, height } in ahead {
            // From its latest start on, the task's own part is in the profile.
            if from >= latest.min(start + task.length) {
                break;
            }
            while height > room && start < to {
                let point = to.min(start + task.length) - 1;
                let end = if (to - point) / MOST_STEPS > task.length { to } else { point + 1 };
                let rule = self.because_full(task.real(point, end), room, trail);
                trail.because(task.ends_from(point + 1));
                trail.conclude(task.starts_from(end + fault(Site::Timetable)), rule, 0)?;
                start = end;
            }
        }
        Ok(())
    }
}

impl Propagator for TimetablePropagator {
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Conflict> {
        let ((from, to), work) = self.catch_up(trail);
        let stale = if self.highest.is_none() { self.points.len() } else { 0 };
        meter.charge(WORK_PER_CALL + work + WORK_PER_BREAKPOINT * stale);
        if from < to {
            for (task, seen) in self.tasks.iter().zip(&mut self.seen) {
                let misses = |start: Ticks| (start >= to) | (start + task.length <= from);
                seen.fits &= misses(seen.first_end - task.length) & misses(seen.latest);
            }
        }
        let highest = self.highest.map_or_else(|| self.draw_profile(trail), Ok)?;
        for at in 0..self.tasks.partition_point(|task| highest + task.demand > self.capacity) {
            let (task, CompulsoryPart { first_end, latest, fits }) = (&self.tasks[at], self.seen[at]);
            let (earliest, entries) = (first_end - task.length, trail.entries.len());
            if fits | (earliest == latest) {
                continue;
            }
            let first = self.profile.partition_point(|rectangle| rectangle.to <= earliest);
            self.sweep(*task, self.profile[first..].iter().copied(), trail)?;
            let end = self.profile.partition_point(|rectangle| rectangle.from < latest + task.length);
            let back = |&Rectangle { from, to, height }: &Rectangle| Rectangle { from: -to, to: -from, height };
            self.sweep(task.mirrored(), self.profile[..end].iter().rev().map(back), trail)?;
            self.seen[at].fits = trail.entries.len() == entries;
            meter.charge(WORK_PER_SWEEP + (trail.entries.len() - entries) * (WORK_PER_CONCLUSION + self.tasks.len()));
        }
        Ok(())
    }

    fn is_needed(&self) -> bool {
        true
    }
}
