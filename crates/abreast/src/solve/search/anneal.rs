//! Simulated annealing over job orders, with forward-backward justification (Valls, Ballestín and Quintanilla 2005).
//!
//! A step moves one job in the order, places all jobs, and places them again from the other end of time by falling
//! end. That second pass never lengthens the schedule, and often closes the holes that the move has opened.

use std::sync::Arc;

use super::in_order::respecting_after;
use super::timeline::Timeline;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Known, Method, Schedule};
use crate::solve::problem::Problem;

/// A cooling starts at this fraction of the gap, kept between two fractions of the mean duration.
const HEAT: f64 = 0.25;
const HOT: (f64, f64) = (0.03, 0.3);

/// The temperature at the end of a cooling, over that at its start.
const COOLING: f64 = 0.15;

/// The cost of work that lies past the floor, beside the makespan, which costs 1: at least, and at a gap of one tick.
const EXCESS: (f64, f64) = (0.04, 0.6);

/// The share of moves that swap two jobs.
const SWAPS: f64 = 0.3;

/// An order that is worse than acceptable by this fraction of the mean duration is not worth justifying.
const HOPELESS: f64 = 0.4;

/// The steps of the first cooling, per job, and how much longer each next one is.
const FIRST_COOLING: f64 = 4.0;
const GROWTH: f64 = 1.3;

/// A step takes quadratic time.
const MOST_JOBS: usize = 1536;

/// The order search, unless the problem is too large. The first `pinned` jobs must all start at 0.
pub(crate) fn annealer(problem: &Arc<Problem>, pinned: usize, rng: fastrand::Rng) -> Option<Box<dyn Method>> {
    super::by_width!(problem.len(), Annealer(problem, pinned, rng)).filter(|_| problem.len() <= MOST_JOBS)
}

/// The jobs as placed in one direction of time.
#[derive(Clone, Default)]
struct Layout {
    order: Vec<u32>,
    ends: Vec<Ticks>,
    machines: Vec<u32>,
    is_backward: bool,
    makespan: Ticks,
    /// The work that lies past the floor.
    excess: f64,
}

struct Annealer<const W: usize> {
    problem: Arc<Problem>,
    pinned: usize,
    rng: fastrand::Rng,
    timeline: Option<Timeline<W>>,
    current: Layout,
    trial: Layout,
    steps: usize,
    cooling: usize,
    /// The best makespan that it has reached or been given.
    seen: Ticks,
}

impl<const W: usize> Annealer<W> {
    fn new(problem: &Arc<Problem>, pinned: usize, rng: fastrand::Rng) -> Self {
        let (current, trial) = Default::default();
        let cooling = (FIRST_COOLING * problem.len() as f64) as usize;
        Self {
            problem: Arc::clone(problem),
            pinned,
            rng,
            timeline: None,
            current,
            trial,
            steps: 0,
            cooling,
            seen: Ticks::MAX,
        }
    }

    /// Places the jobs of the trial in its order.
    fn place(&mut self, floor: Ticks, meter: &mut Meter) {
        let (problem, trial) = (&*self.problem, &mut self.trial);
        let timeline = self.timeline.get_or_insert_with(|| Timeline::new(problem));
        let before = if trial.is_backward { &problem.followers } else { &problem.after };
        let is_timeless = problem.is_timeless();
        let (mut makespan, mut excess) = (0, 0.0);
        timeline.clear();
        for job in trial.order.iter().map(|&job| job as usize) {
            let (mut from, mut tail) = (0, 0);
            if !is_timeless {
                *(if trial.is_backward { &mut tail } else { &mut from }) = problem.release(job);
                from = before.of(job).iter().map(|&other| trial.ends[other as usize]).fold(from, Ticks::max);
            }
            let duration = problem.durations[job];
            let (start, machine) = if duration > 0 { timeline.place(job, duration, from) } else { (from, 0) };
            (trial.ends[job], trial.machines[job]) = (start + duration, machine);
            makespan = makespan.max(start + duration + tail);
            excess += (start + duration + tail - floor).clamp(0, duration) as f64;
        }
        trial.makespan = makespan;
        trial.excess = excess;
        meter.charge(40 * trial.order.len() + std::mem::take(&mut timeline.steps) + 2 * before.total());
    }

    /// Turns the trial around in time, and places it again.
    fn justify(&mut self, floor: Ticks, meter: &mut Meter) {
        let trial = &mut self.trial;
        trial.order.reverse();
        sort_nearly_sorted(&mut trial.order, |job| -trial.ends[job as usize]);
        trial.is_backward = !trial.is_backward;
        if !trial.is_backward && self.pinned > 0 {
            trial.order.sort_by_key(|&job| job as usize >= self.pinned);
        }
        self.place(floor, meter);
    }

    /// Moves one job of the trial, as far as `after` allows.
    fn perturb(&mut self) {
        let (problem, trial, rng) = (&*self.problem, &mut self.trial, &mut self.rng);
        let (first, count) = (self.pinned, trial.order.len());
        let from = rng.usize(first..count);
        let reach = if rng.bool() { count } else { 2 + count / 8 };
        let to = rng.usize(from.saturating_sub(reach).max(first)..count.min(from + reach + 1));
        if problem.after.is_empty() && rng.f64() < SWAPS {
            return trial.order.swap(from, to);
        }
        let job = trial.order[from] as usize;
        let is_free = |other: &&u32| {
            !problem.after.contains(job, **other as usize) && !problem.followers.contains(job, **other as usize)
        };
        if to < from {
            let passed = trial.order[to..from].iter().rev().take_while(is_free).count();
            trial.order[from - passed..=from].rotate_right(1);
        } else {
            let passed = trial.order[from + 1..=to].iter().take_while(is_free).count();
            trial.order[from..=from + passed].rotate_left(1);
        }
    }

    /// Makes the trial the current layout, with its jobs in the order of their starts.
    fn accept(&mut self, found: &mut Found) {
        std::mem::swap(&mut self.current, &mut self.trial);
        let (current, durations) = (&mut self.current, &self.problem.durations);
        sort_nearly_sorted(&mut current.order, |job| current.ends[job as usize] - durations[job as usize]);
        if current.makespan < self.seen {
            self.seen = current.makespan;
            let start = |(end, duration): (&Ticks, &Ticks)| {
                if current.is_backward { current.makespan - end } else { end - duration }
            };
            let schedule =
                Schedule::new(current.ends.iter().zip(durations).map(start).collect(), durations, "order search");
            let machines = if self.problem.allowed.is_empty() { Vec::new() } else { current.machines.clone() };
            found.schedule = Some(Schedule { machines, ..schedule });
        }
    }

    fn adopt(&mut self, known: &Known, found: &mut Found, meter: &mut Meter) {
        let count = self.problem.len();
        let order = respecting_after(&self.problem, &known.schedule.by_start());
        self.trial = Layout { order, ends: vec![0; count], machines: vec![0; count], ..Layout::default() };
        self.current = self.trial.clone();
        self.seen = self.seen.min(known.schedule.makespan);
        self.place(known.floor(), meter);
        self.accept(found);
    }
}

impl<const W: usize> Method for Annealer<W> {
    fn turn(&mut self, known: &Known, meter: &mut Meter) -> Found {
        let (mut found, floor) = (Found::default(), known.floor());
        if self.timeline.is_none() || known.schedule.makespan < self.seen {
            self.adopt(known, &mut found, meter);
        }
        let mean = self.problem.total() as f64 / self.problem.len() as f64;
        let hot = (HEAT * (self.seen - floor) as f64 / mean).clamp(HOT.0, HOT.1);
        // Within a few ticks of the floor, the makespan is too coarse to steer by.
        let weight = (EXCESS.1 / (self.seen - floor) as f64).max(EXCESS.0);
        let cost = |layout: &Layout| layout.makespan as f64 + weight * layout.excess;
        while !meter.should_pause() && self.seen > floor {
            self.steps += 1;
            if self.steps > self.cooling {
                (self.steps, self.cooling) = (0, (self.cooling as f64 * GROWTH) as usize + 1);
            }
            let temperature = mean * hot * COOLING.powf(self.steps as f64 / self.cooling as f64);
            let threshold = cost(&self.current) - temperature * self.rng.f64().ln();
            self.trial.order.clone_from(&self.current.order);
            self.trial.is_backward = self.current.is_backward;
            self.perturb();
            self.place(floor, meter);
            if cost(&self.trial) > threshold + HOPELESS * mean {
                continue;
            }
            // With machine restrictions the second pass can be worse, so a record is never risked on it.
            if self.trial.makespan >= self.seen {
                self.justify(floor, meter);
                if self.pinned > 0 {
                    self.justify(floor, meter);
                }
            }
            if cost(&self.trial) <= threshold || self.trial.makespan < self.seen {
                self.accept(&mut found);
            }
        }
        found
    }
}

/// A stable insertion sort.
#[inline]
fn sort_nearly_sorted(order: &mut [u32], key: impl Fn(u32) -> Ticks) {
    for next in 1..order.len() {
        let (job, mut at) = (order[next], next);
        let own = key(job);
        while at > 0 && key(order[at - 1]) > own {
            order[at] = order[at - 1];
            at -= 1;
        }
        order[at] = job;
    }
}
