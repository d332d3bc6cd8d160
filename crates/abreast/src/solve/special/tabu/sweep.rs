//! The tabu search on one window of the order after another. A step then costs the window, at any size of problem.
//!
//! The heads of the jobs before a window and the tails of those behind it cannot change, so the longest path through
//! the window is exact, and what a window saves is never lost elsewhere. The method is our own, and runs on any
//! problem.

use std::sync::Arc;

use fastrand::Rng;

use super::graph::{AHEAD, BACK};
use super::walk::TabuWalk;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::respecting_links;
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

// The work that is charged for opening a window, and for making a schedule.
const WINDOW_WORK_PER_JOB: usize = 120;
const SCHEDULE_WORK_PER_JOB: usize = 150;

/// The jobs of the smallest window, per job that runs at a time, and how much larger the largest is.
const DEPTH: f64 = 8.0;
const DEPTH_SPREAD: f64 = 4.0;

/// The first patience, and how much it grows over a sweep that gains nothing.
const FIRST_PATIENCE: f64 = 1.0;
const PATIENCE_GROWTH: f64 = 1.2;

pub(crate) struct WindowTabu {
    problem: Arc<Problem>,
    rng: Rng,
    walk: Option<TabuWalk>,
    /// The steps without gain, per job of a window, after which the next window opens.
    patience: f64,
    /// The length of the whole graph when the window opened.
    length: Ticks,
    /// The best makespan that it has reached or been given.
    seen: Ticks,
}

impl WindowTabu {
    pub(crate) fn new(problem: &Arc<Problem>, rng: Rng) -> Self {
        Self { problem: Arc::clone(problem), rng, walk: None, patience: FIRST_PATIENCE, length: 0, seen: Ticks::MAX }
    }

    /// Opens a window on a graph that has just been loaded.
    fn open(&mut self, walk: &mut TabuWalk, meter: &mut Meter) {
        let (graph, count) = (&mut walk.model.graph, self.problem.len());
        // By any mix of earliest and latest starts, the order still fits the graph.
        let (mut order, mix) = (graph.order.clone(), self.rng.f64());
        order.order_by_number(|&job| {
            let earliest = graph.reach(BACK, job) - graph.duration(job);
            (mix * earliest as f64) as Ticks - ((1.0 - mix) * graph.reach(AHEAD, job) as f64) as Ticks
        });
        graph.load(&respecting_links(&self.problem, &order), &walk.best.machines);
        self.length = graph.length();
        let abreast = (self.problem.total() / self.length.max(1)) as f64 + 1.0;
        let size = (DEPTH * abreast.max(8.0) * DEPTH_SPREAD.powf(self.rng.f64())) as usize;
        let size = size.max(count / 100).min(count);
        let first = self.rng.usize(..count + size / 2).saturating_sub(size * 3 / 4).min(count - size);
        graph.narrow(first..first + size);
        walk.begin();
        meter.charge(WINDOW_WORK_PER_JOB * count);
    }
}

impl Method for WindowTabu {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let new = || TabuWalk::new(&self.problem, known.schedule.makespan, self.rng.fork(), meter);
        let (mut walk, mut found) = (self.walk.take().unwrap_or_else(new), Found::default());
        if known.schedule.makespan < self.seen {
            self.seen = known.schedule.makespan;
            walk.follow(&known.schedule);
            self.open(&mut walk, meter);
        }
        while !meter.should_pause() && self.seen > known.lower_bound() {
            let size = walk.model.graph.window.len() as f64;
            if !walk.run((self.patience * size) as usize, known.lower_bound(), meter) {
                break;
            }
            walk.go_back(meter);
            let length = walk.model.graph.length();
            if length >= self.length {
                self.patience *= PATIENCE_GROWTH.powf(size / self.problem.len() as f64);
            } else if length < self.seen {
                meter.charge(SCHEDULE_WORK_PER_JOB * self.problem.len());
                if let Some(schedule) = walk.model.schedule(&walk.best).filter(|new| new.makespan < self.seen) {
                    self.seen = found.schedule.insert(schedule).makespan;
                    walk.model.graph.aim_at(&self.problem, self.seen - 1);
                }
            }
            self.open(&mut walk, meter);
        }
        self.walk = Some(walk);
        found
    }
}
