//! A capacity, by the parts of jobs that are sure to run at a time (Schutt, Feydy, Stuckey and Wallace, 2011).
//!
//! A job is moved past a full stretch one length of its own at a time, each explained at a single point, since such
//! reasons hold most widely. A stretch of many lengths is crossed at once, so the cost does not grow with durations.

use super::Task;
use crate::model::Ticks;
use crate::solve::exact::engine::faults::{Site, fault};
use crate::solve::exact::engine::{Claim, Clash, Propagator, Trail, Why};
use crate::solve::meter::Meter;

/// The most steps in which a job crosses one stretch.
const MOST_STEPS: Ticks = 4;

/// A stretch of time through which the same parts run.
#[derive(Clone, Copy)]
struct Stretch {
    from: Ticks,
    to: Ticks,
    height: i64,
}

pub(crate) struct Timetable {
    group: u32,
    capacity: i64,
    /// By falling demand, so that reasons are short.
    tasks: Vec<Task>,
    /// The tasks with a part that is sure, as `(task, from, to)`.
    parts: Vec<(usize, Ticks, Ticks)>,
    events: Vec<(Ticks, i64)>,
    /// The stretches that some task does not fit beside.
    profile: Vec<Stretch>,
}

impl Timetable {
    pub(crate) fn new(group: u32, capacity: i64, mut tasks: Vec<Task>) -> Self {
        tasks.sort_by_key(|task| (-task.demand, -task.length));
        Self { group, capacity, tasks, parts: Vec::new(), events: Vec::new(), profile: Vec::new() }
    }

    /// States that parts of more than `room` in all run through `[from, to)`, in real time.
    fn because_full(&self, (from, to): (Ticks, Ticks), mut room: i64, trail: &mut Trail) -> Why {
        for &(at, ..) in self.parts.iter().filter(|part| part.1 <= from && to <= part.2) {
            let task = &self.tasks[at];
            trail.because(task.starts_by(from));
            trail.because(task.ends_from(to));
            room -= task.demand;
            if room < 0 {
                break;
            }
        }
        Why::Stretch { group: self.group, from, to }
    }

    fn draw_profile(&mut self, trail: &mut Trail) -> Result<(), Clash> {
        self.parts.clear();
        self.events.clear();
        self.profile.clear();
        for (at, task) in self.tasks.iter().enumerate() {
            let (from, to) = (task.latest(trail), task.earliest(trail) + task.length);
            if from < to {
                self.parts.push((at, from, to));
                self.events.extend([(from, task.demand), (to, -task.demand)]);
            }
        }
        self.events.sort_unstable_by_key(|event| event.0);
        let (mut height, harmless) = (0, self.capacity - self.tasks[0].demand);
        for pair in self.events.windows(2) {
            let (from, to) = (pair[0].0, pair[1].0);
            height += pair[0].1;
            if from < to && height > self.capacity {
                let middle = from + (to - from - 1) / 2;
                let why = self.because_full((middle, middle + 1), self.capacity, trail);
                return trail.conclude(Claim::FALSE, why, 0);
            } else if from < to && height > harmless {
                self.profile.push(Stretch { from, to, height });
            }
        }
        Ok(())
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
        meter.charge(30 + 4 * self.tasks.len() + 12 * self.events.len());
        self.draw_profile(trail)?;
        let (steps, highest) =
            (trail.steps.len(), self.profile.iter().map(|stretch| stretch.height).max().unwrap_or(0));
        for task in self.tasks.iter().take_while(|task| highest + task.demand > self.capacity) {
            let (earliest, latest) = (task.earliest(trail), task.latest(trail));
            if earliest == latest {
                continue;
            }
            meter.charge(20);
            let first = self.profile.partition_point(|stretch| stretch.to <= earliest);
            self.sweep(task, self.profile[first..].iter().copied(), trail)?;
            let end = self.profile.partition_point(|stretch| stretch.from < latest + task.length);
            let back = |&Stretch { from, to, height }: &Stretch| Stretch { from: -to, to: -from, height };
            self.sweep(&task.mirrored(), self.profile[..end].iter().rev().map(back), trail)?;
        }
        meter.charge((trail.steps.len() - steps) * (20 + self.parts.len()));
        Ok(())
    }

    fn is_needed(&self) -> bool {
        true
    }
}
