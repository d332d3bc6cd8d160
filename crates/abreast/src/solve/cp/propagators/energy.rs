//! A capacity, by the work that must fall into a window of time (energetic reasoning: Erschler and Lopez, 1990).
//!
//! One sweep covers all windows from one earliest start. At level 0 every start gets a sweep, and deeper only a few do.
//! A sweep takes O(n log n). The sum of the demands, times any stretch of time, must not overflow.

use super::task::TaskView;
use crate::model::Ticks;
use crate::solve::cp::engine::faults::{Site, fault};
use crate::solve::cp::engine::{Conflict, Lit, ProofRule, Propagator, Trail};
use crate::solve::meter::Meter;

// The work that is charged for a sweep. Each conclusion takes another pass over the tasks.
const WORK_PER_SWEEP: usize = 50;
const WORK_PER_TASK: usize = 8;
const WORK_PER_EVENT: usize = 12;

/// At level 0, the sweeps of one call look at no more tasks than this in all.
const MOST_VISITS: usize = 20_000;

/// A move of less than this fraction of a task's length or range is not made, since such moves can go on for ever.
const LEAST_MOVE: Ticks = 256;

pub(crate) struct EnergeticReasoning {
    group: u32,
    capacity: i64,
    tasks: [Vec<TaskView>; 2],
    /// For each direction, the task whose earliest start last gave a conclusion.
    lucky: [usize; 2],
    next: usize,
    edges: Vec<(Ticks, usize)>,
    events: Vec<(Ticks, i64)>,
}

/// How much of `task` lies in `[from, to)` wherever it starts.
#[inline]
fn least_overlap(task: &TaskView, from: Ticks, to: Ticks, trail: &Trail) -> Ticks {
    (task.earliest(trail) + task.length - from).min(to - task.latest(trail)).min(task.length).min(to - from).max(0)
}

impl EnergeticReasoning {
    pub(crate) fn new(group: u32, capacity: i64, tasks: &[TaskView]) -> Self {
        let tasks = TaskView::both_ways(tasks);
        Self { group, capacity, tasks, lucky: [0; 2], next: 0, edges: Vec::new(), events: Vec::new() }
    }

    /// States the work of all tasks but `except` in a window, less up to `spare`.
    fn because_busy(&self, way: usize, window: [Ticks; 2], except: usize, spare: i64, trail: &mut Trail) -> ProofRule {
        let ([from, to], mut spare) = (window, spare);
        for (_, task) in self.tasks[way].iter().enumerate().filter(|entry| entry.0 != except) {
            let mut overlap = least_overlap(task, from, to, trail);
            let premises = |overlap| [task.ends_from(from + overlap), task.starts_by(to - overlap)];
            if spare >= task.demand && overlap > 0 && !premises(overlap).iter().all(|&literal| trail.is_fact(literal)) {
                let less = overlap.min(spare / task.demand);
                (overlap, spare) = (overlap - less, spare - less * task.demand);
            }
            if overlap > 0 {
                premises(overlap).into_iter().for_each(|premise| trail.because(premise));
            }
        }
        let (from, to) = self.tasks[way][0].real(from, to);
        ProofRule::Window { group: self.group, from, to }
    }

    /// The end of the window from `from` that has least room to spare for its length, and that room.
    fn tightest(&mut self, way: usize, from: Ticks, trail: &Trail) -> Option<(Ticks, i64)> {
        self.events.clear();
        let mut open = Ticks::MAX;
        for task in &self.tasks[way] {
            let (earliest, latest) = (task.earliest(trail), task.latest(trail));
            let (begin, length) = (latest.max(from), task.length.min(earliest + task.length - from));
            if length > 0 {
                self.events.extend([(begin, task.demand), (begin + length, -task.demand)]);
                // Windows that only hold parts which are sure to run are left to the timetable.
                open = if begin + length > earliest + task.length { open.min(begin) } else { open };
            }
        }
        self.events.sort_unstable_by_key(|event| event.0);
        let (mut now, mut height, mut slack, mut best) = (from, 0, 0, None);
        for &(time, change) in &self.events {
            slack += (self.capacity - height) * (time - now);
            (now, height) = (time, height + change);
            if change < 0 && now > open && best.is_none_or(|(_, least)| slack <= least) {
                best = Some((now, slack));
            }
        }
        best
    }

    /// Moves the tasks that would bring more than `slack` of further work into a window if they started first thing.
    fn push_out(&self, way: usize, (from, to): (Ticks, Ticks), slack: i64, trail: &mut Trail) -> Result<(), Conflict> {
        for (at, task) in self.tasks[way].iter().enumerate().filter(|(_, task)| task.length * task.demand > slack) {
            let (earliest, least) = (task.earliest(trail), least_overlap(task, from, to, trail));
            let overlap = to.min(earliest + task.length) - from.max(earliest);
            if overlap > least && (overlap - least) * task.demand > slack {
                let (most, spare) = (least + slack / task.demand, task.demand - 1 - slack % task.demand);
                if to - most - earliest < task.length.max(task.latest(trail) - earliest) / LEAST_MOVE {
                    continue;
                }
                let rule = self.because_busy(way, [from, to], at, spare, trail);
                trail.because(task.ends_from(from + most + 1));
                trail.conclude(task.starts_from(to - most + fault(Site::EnergyPush)), rule, 0)?;
            }
        }
        Ok(())
    }

    fn sweep(&mut self, way: usize, from: Ticks, trail: &mut Trail) -> Result<(), Conflict> {
        let Some((to, slack)) = self.tightest(way, from, trail) else { return Ok(()) };
        if slack < fault(Site::Energy) {
            let rule = self.because_busy(way, [from, to], usize::MAX, -slack - 1, trail);
            return trail.conclude(Lit::FALSE, rule, 0);
        }
        self.push_out(way, (from, to), slack, trail)?;
        self.push_out(1 - way, (-to, -from), slack, trail)
    }
}

impl Propagator for EnergeticReasoning {
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Conflict> {
        let count = self.tasks[0].len();
        for way in 0..2 {
            let tasks = &self.tasks[way];
            let edge = |at: usize| (tasks[at % count].earliest(trail), at % count);
            let others = if trail.level() == 0 { count.min(MOST_VISITS / count) } else { 1 };
            self.edges.clear();
            self.edges.extend((0..count).map(edge).min().into_iter().chain([edge(self.lucky[way])]));
            self.edges.extend((self.next..self.next + others).map(edge));
            self.edges.sort_unstable();
            self.edges.dedup_by_key(|edge| edge.0);
            self.next = (self.next + others * way) % count;
            for at in 0..self.edges.len() {
                let ((from, task), entries) = (self.edges[at], trail.entries.len());
                let outcome = self.sweep(way, from, trail);
                meter.charge(
                    WORK_PER_SWEEP
                        + (WORK_PER_TASK + WORK_PER_TASK * (trail.entries.len() - entries)) * count
                        + WORK_PER_EVENT * self.events.len(),
                );
                if at > 0 && (outcome.is_err() || trail.entries.len() > entries) {
                    self.lucky[way] = task;
                }
                outcome?;
            }
        }
        Ok(())
    }
}
