//! Finds windows of time that hold more work than there is room, if all jobs are to end by a limit.
//!
//! Whether a job runs as early or as late as it can, a part of it falls in the window (Fernández and Bussell 1973;
//! Baptiste, Le Pape and Nuijten 1999). With one edge fixed, a sweep finds the best other edge in O(n log n).

use crate::model::{Measure, Overload, Ticks};
use crate::solve::meter::Meter;

// The work that is charged. A sweep either counts through its ticks, at 1 each, or sorts.
const WORK_PER_COMPARISON: usize = 2;
const WORK_PER_SWEEP: usize = 20;
const COUNTING_WORK_PER_JOB: usize = 3;
const SORTING_WORK_PER_JOB: usize = 2;
const WORK_PER_EDGE_LIST: usize = 30;
const WORK_PER_EDGE: usize = 10;

/// Times are measured from the start of the schedule, or back from its limit. All that follows is the same both ways.
pub(super) type Facing = usize;
pub(super) const FRONT: Facing = 0;
pub(super) const BACK: Facing = 1;

/// Where a sweep covers at most this many ticks per job, it counts through them instead of sorting.
const TICKS_PER_JOB: usize = 24;

/// What is known about the schedules that end by `limit`.
pub(super) struct Margins {
    pub limit: Ticks,
    /// For each side, the least time between it and each job: heads and tails.
    pub margins: [Vec<Ticks>; 2],
}

/// An overloaded window.
#[derive(Clone, Copy, Debug)]
pub(super) struct Excess {
    pub measure: usize,
    pub side: Facing,
    /// The distances of its edges from the side.
    pub near: Ticks,
    pub far: Ticks,
    /// The time that the work beyond its room would take.
    pub time: Ticks,
}

impl Excess {
    pub(super) fn overload(&self, limit: Ticks) -> Overload {
        let (from, to) = if self.side == FRONT { (self.near, self.far) } else { (limit - self.far, limit - self.near) };
        Overload { measure: self.measure, from, to, dips: Vec::new() }
    }
}

fn sorting_work(items: usize) -> usize {
    WORK_PER_COMPARISON * items * (2 + items).ilog2() as usize
}

/// Measures whose work, and whose room up to any limit, fit in a [`Ticks`].
pub(super) struct EnergySweep {
    pub durations: Vec<Ticks>,
    pub measures: Vec<Measure>,
    /// Times at which the rate of work changes, and by how much.
    changes: Vec<(Ticks, i64)>,
    by_tick: Vec<i64>,
}

impl EnergySweep {
    pub(super) fn new(durations: Vec<Ticks>, measures: Vec<Measure>) -> Self {
        Self { durations, measures, changes: Vec::new(), by_tick: Vec::new() }
    }

    /// The most overloaded window whose nearer edge lies `near` from `side`.
    pub(super) fn sweep(
        &mut self,
        frame: &Margins,
        measure: usize,
        side: Facing,
        near: Ticks,
        meter: &mut Meter,
    ) -> Option<Excess> {
        let Measure { weights, capacity } = &self.measures[measure];
        let (margins, opposite, capacity) = (&frame.margins[side], &frame.margins[1 - side], *capacity as i64);
        let length = frame.limit - near;
        // From where a job's part begins to grow, counted from the near edge, to where it has its full size.
        let ramps = weights.iter().filter_map(|&(job, weight)| {
            let duration = self.durations[job as usize];
            let part = duration.min(margins[job as usize] + duration - near);
            let from = (length - opposite[job as usize] - duration).max(0);
            (part > 0).then_some((from, from + part, weight as i64))
        });
        let (mut rate, mut excess, mut most) = (-capacity, 0, (0, 0));
        if (length as usize) < TICKS_PER_JOB * weights.len() {
            self.by_tick.clear();
            self.by_tick.resize(length as usize + 1, 0);
            for (from, to, weight) in ramps {
                self.by_tick[from as usize] += weight;
                self.by_tick[to as usize] -= weight;
            }
            for (tick, change) in self.by_tick[..length as usize].iter().enumerate() {
                rate += change;
                excess += rate;
                if excess > most.0 {
                    most = (excess, tick as Ticks + 1);
                }
            }
            meter.charge(WORK_PER_SWEEP + COUNTING_WORK_PER_JOB * weights.len() + length as usize);
        } else {
            self.changes.clear();
            ramps.for_each(|(from, to, weight)| self.changes.extend([(from, weight), (to, -weight)]));
            self.changes.sort_unstable_by_key(|change| change.0);
            let mut reached = 0;
            for &(time, change) in &self.changes {
                excess += rate * (time - reached);
                (rate, reached) = (rate + change, time);
                if excess > most.0 {
                    most = (excess, time);
                }
            }
            meter.charge(WORK_PER_SWEEP + SORTING_WORK_PER_JOB * weights.len() + sorting_work(self.changes.len()));
        }
        (most.0 > 0).then(|| Excess { measure, side, near, far: near + most.1, time: (most.0 - 1) / capacity + 1 })
    }

    /// The first overload from any of `edges`.
    pub(super) fn sweep_all(
        &mut self,
        frame: &Margins,
        measure: usize,
        side: Facing,
        mut edges: Vec<Ticks>,
        meter: &mut Meter,
    ) -> Option<Excess> {
        edges.sort_unstable();
        edges.dedup();
        meter.charge(WORK_PER_EDGE_LIST + WORK_PER_EDGE * edges.len());
        let sweep = |near| if meter.is_halted() { None } else { self.sweep(frame, measure, side, near, meter) };
        edges.into_iter().find_map(sweep)
    }

    /// The edges before `horizon` at which some job of the measure starts, at its earliest or at its latest.
    pub(super) fn starts(&self, frame: &Margins, measure: usize, side: Facing, horizon: Ticks) -> Vec<Ticks> {
        let both = |&(job, _): &(u32, u64)| {
            let job = job as usize;
            [frame.margins[side][job], frame.limit - frame.margins[1 - side][job] - self.durations[job]]
        };
        self.measures[measure].weights.iter().flat_map(both).filter(|&edge| edge < horizon).collect()
    }

    /// The edges at which the jobs, if all ran at their earliest, would come to fill the capacity: the `most` that have
    /// the most idle time before them. No other edge leaves out more idle time.
    pub(super) fn rushes(
        &mut self,
        frame: &Margins,
        measure: usize,
        side: Facing,
        most: usize,
        meter: &mut Meter,
    ) -> Vec<Ticks> {
        let Measure { weights, capacity } = &self.measures[measure];
        self.changes.clear();
        for &(job, weight) in weights {
            let start = frame.margins[side][job as usize];
            self.changes.extend([(start, weight as i64), (start + self.durations[job as usize], -(weight as i64))]);
        }
        self.changes.sort_unstable_by_key(|change| change.0);
        meter.charge(sorting_work(self.changes.len()));
        let (mut spare, mut idle, mut reached, mut edges) = (*capacity as i64, 0, 0, Vec::new());
        for changes in self.changes.chunk_by(|a, b| a.0 == b.0) {
            idle += spare * (changes[0].0 - reached);
            let had_spare = spare > 0;
            (spare, reached) = (spare - changes.iter().map(|change| change.1).sum::<i64>(), changes[0].0);
            if had_spare && spare <= 0 {
                edges.push((-idle, reached));
            }
        }
        edges.sort_unstable();
        edges.into_iter().take(most).map(|edge| edge.1).collect()
    }
}
