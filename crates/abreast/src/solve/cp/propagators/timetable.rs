//! A capacity, by the parts of jobs that are sure to run at a time (Schutt, Feydy, Stuckey and Wallace, 2011).
//!
//! A job is moved past a full stretch one length of its own at a time, each explained at a single point, since such
//! reasons hold most widely. A stretch of many lengths is crossed at once, so the cost does not grow with durations.
//! Each call compares the ranges with those of the last, so that it sweeps few jobs and need not know of undoing.

use super::task::Task;
use crate::model::Ticks;
use crate::solve::cp::engine::faults::{Site, fault};
use crate::solve::cp::engine::{Claim, Clash, Propagator, Trail, Why};
use crate::solve::meter::Meter;

// The work that is charged. A conclusion also costs 1 per task.
const WORK_PER_CALL: usize = 30;
const WORK_PER_TASK: usize = 2;
const WORK_PER_CHANGED_PART: usize = 30;
const WORK_PER_EVENT: usize = 2;
const WORK_PER_SWEEP: usize = 35;
const WORK_PER_CONCLUSION: usize = 20;

/// The most steps in which a job crosses one stretch.
const MOST_STEPS: Ticks = 4;

/// A stretch of time through which the same parts run.
#[derive(Clone, Copy)]
struct Stretch {
    from: Ticks,
    to: Ticks,
    height: i64,
}

/// A task's range at the last call. It is sure to run from `latest` to `first_end`.
#[derive(Clone, Copy)]
struct Seen {
    first_end: Ticks,
    latest: Ticks,
    /// Whether it fitted at both ends of that range, and the profile has not grown there since.
    fits: bool,
}

pub(crate) struct Timetable {
    group: u32,
    capacity: i64,
    /// By falling demand, so that reasons are short.
    tasks: Vec<Task>,
    seen: Vec<Seen>,
    edges: Vec<Edge>,
    /// The stretches that some task does not fit beside, and the greatest height. It is `None` while they are out of date.
    profile: Vec<Stretch>,
    highest: Option<i64>,
}

/// A time at which some sure parts begin or end. It stays even if the height does not change, so that no stretch reaches
/// into a job's own part.
#[derive(Clone, Copy)]
struct Edge {
    time: Ticks,
    rise: i64,
    parts: i64,
}

/// Adds to a list that is in the order of time.
fn add_edge(edges: &mut Vec<Edge>, edge: Edge) {
    match edges.binary_search_by_key(&edge.time, |edge| edge.time) {
        Ok(at) if edges[at].parts == -edge.parts => _ = edges.remove(at),
        Ok(at) => edges[at] = Edge { rise: edges[at].rise + edge.rise, parts: edges[at].parts + edge.parts, ..edge },
        Err(at) => edges.insert(at, edge),
    }
}

impl Timetable {
    pub(crate) fn new(group: u32, capacity: i64, mut tasks: Vec<Task>) -> Self {
        tasks.sort_by_key(|task| (-task.demand, -task.length));
        let seen = vec![Seen { first_end: Ticks::MIN, latest: Ticks::MAX, fits: false }; tasks.len()];
        Self { group, capacity, tasks, seen, edges: Vec::new(), profile: Vec::new(), highest: None }
    }

    /// States that parts of more than `room` in all run through `[from, to)`, in real time.
    fn because_full(&self, (from, to): (Ticks, Ticks), mut room: i64, trail: &mut Trail) -> Why {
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
        Why::Stretch { group: self.group, from, to }
    }

    /// Takes in the new ranges. It returns a span of time that holds all growth of the profile, and the work.
    fn catch_up(&mut self, trail: &Trail) -> ((Ticks, Ticks), usize) {
        let (mut grown, mut work) = ((Ticks::MAX, Ticks::MIN), WORK_PER_TASK * self.tasks.len());
        for (task, seen) in self.tasks.iter().zip(&mut self.seen) {
            let (first_end, latest) = (task.earliest(trail) + task.length, task.latest(trail));
            if (first_end == seen.first_end) & (latest == seen.latest) {
                continue;
            }
            let old = std::mem::replace(seen, Seen { first_end, latest, fits: false });
            for (part, parts) in [(old, -1), (*seen, 1)] {
                if part.latest < part.first_end {
                    add_edge(&mut self.edges, Edge { time: part.latest, rise: parts * task.demand, parts });
                    add_edge(&mut self.edges, Edge { time: part.first_end, rise: -parts * task.demand, parts });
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
    fn draw_profile(&mut self, trail: &mut Trail) -> Result<i64, Clash> {
        self.profile.clear();
        let (mut height, mut highest, harmless) = (0, 0, self.capacity - self.tasks[0].demand);
        for pair in self.edges.windows(2) {
            let (from, to) = (pair[0].time, pair[1].time);
            height += pair[0].rise;
            highest = highest.max(height);
            if height > self.capacity {
                let middle = from + (to - from - 1) / 2;
                let why = self.because_full((middle, middle + 1), self.capacity, trail);
                trail.conclude(Claim::FALSE, why, 0)?;
            } else if height > harmless {
                self.profile.push(Stretch { from, to, height });
            }
        }
        Ok(*self.highest.insert(highest))
    }

    /// Moves `task` past the stretches that it does not fit beside. They are in the task's own direction.
    #[inline]
    fn sweep(&self, task: &Task, stretches: impl Iterator<Item = Stretch>, trail: &mut Trail) -> Result<(), Clash> {
        let (mut start, latest, room) = (task.earliest(trail), task.latest(trail), self.capacity - task.demand);
        for Stretch { from, to, height } in stretches {
            // From its latest start on, the task's own part is in the profile.
            if from >= latest.min(start + task.length) {
                break;
            }
            while height > room && start < to {
                let point = to.min(start + task.length) - 1;
                let end = if (to - point) / MOST_STEPS > task.length { to } else { point + 1 };
                let why = self.because_full(task.real(point, end), room, trail);
                trail.because(task.ends_from(point + 1));
                trail.conclude(task.starts_from(end + fault(Site::Timetable)), why, 0)?;
                start = end;
            }
        }
        Ok(())
    }
}

impl Propagator for Timetable {
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Clash> {
        let ((from, to), work) = self.catch_up(trail);
        meter.charge(WORK_PER_CALL + work + if self.highest.is_none() { WORK_PER_EVENT * self.edges.len() } else { 0 });
        if from < to {
            for (task, seen) in self.tasks.iter().zip(&mut self.seen) {
                let misses = |start: Ticks| (start >= to) | (start + task.length <= from);
                seen.fits &= misses(seen.first_end - task.length) & misses(seen.latest);
            }
        }
        let highest = self.highest.map_or_else(|| self.draw_profile(trail), Ok)?;
        for at in 0..self.tasks.partition_point(|task| highest + task.demand > self.capacity) {
            let (task, Seen { first_end, latest, fits }) = (&self.tasks[at], self.seen[at]);
            let (earliest, steps) = (first_end - task.length, trail.steps.len());
            if fits | (earliest == latest) {
                continue;
            }
            let first = self.profile.partition_point(|stretch| stretch.to <= earliest);
            self.sweep(task, self.profile[first..].iter().copied(), trail)?;
            let end = self.profile.partition_point(|stretch| stretch.from < latest + task.length);
            let back = |&Stretch { from, to, height }: &Stretch| Stretch { from: -to, to: -from, height };
            self.sweep(&task.mirrored(), self.profile[..end].iter().rev().map(back), trail)?;
            self.seen[at].fits = trail.steps.len() == steps;
            meter.charge(WORK_PER_SWEEP + (trail.steps.len() - steps) * (WORK_PER_CONCLUSION + self.tasks.len()));
        }
        Ok(())
    }

    fn is_needed(&self) -> bool {
        true
    }
}
