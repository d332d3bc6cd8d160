//! Simulated annealing on forests of caterpillars, by ejection chains.
//!
//! A chain starts at a job with time to spare. That job takes a new neighbour, which may have to drop an old one, and
//! the dropped job goes next. The chain is kept as soon as it is good enough, and undone if it never is. The method is
//! our own. A chain has a few steps, and each costs the change that it sends along a spine.

use std::collections::BinaryHeap;
use std::sync::Arc;
use std::time::Instant;

use super::caterpillar::schedule_edges;
use super::dynamic_forest::DynamicForest;
use super::graph::graph_of;
use crate::model::Ticks;
use crate::solve::meter::{Meter, Work};
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::{Problem, Schedule};
use crate::solve::special::bound::weights_of;

// The work that is charged. A step is a visit to an arc, which in a chain has the pace's own cost.
const SETUP_WORK_PER_EDGE: usize = 100;
const SETUP_WORK_PER_STEP: usize = 3;
const WORK_PER_JOB_VISIT: usize = 3;
const WORK_PER_CHAIN: usize = 50;
const SCHEDULE_WORK_PER_JOB: usize = 60;
const STEPS_PER_LOOK: usize = 2;

/// The settings that depend on the size of the problem.
#[derive(Default)]
struct Pace {
    /// The temperatures at the start and the end of a cooling, as fractions of the mean duration.
    hot: f64,
    cold: f64,
    /// The most steps in a chain.
    depth: usize,
    /// The work of visiting an arc.
    cost: usize,
}

const THOROUGH: Pace = Pace { hot: 0.07, cold: 0.008, depth: 6, cost: 4 };

/// For a forest that outgrows the caches, where each job gets few chains and they are best spent while it is warm.
const HASTY: Pace = Pace { hot: 0.09, cold: 0.02, depth: 4, cost: 12 };

/// The work per job of the first cooling, and how much longer each next one is.
const FIRST_COOLING: f64 = 10_000.0;
const GROWTH: f64 = 1.5;

/// On a slow machine, a single cooling is hurried so as to end after this share of the time.
const COOLING_TIME: f64 = 0.9;

/// The most neighbours that a step looks at.
const BREADTH: usize = 12;

/// The noise on a step's gain, in temperatures.
const NOISE: f64 = 3.0;

/// The share of chains that begin by dropping an edge, and of the jobs with no time to spare that start one too.
const CUT_FIRST: f64 = 0.5;
const UNFOCUSED: f64 = 0.15;

/// Up to this many jobs, every record is turned into a schedule at once.
const SMALL: usize = 2000;

#[derive(Default)]
pub(crate) struct ForestSearch {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    pace: Pace,
    horizon: Work,
    /// When the search began, and when the run ends.
    period: Option<(Instant, Instant)>,
    forest: Option<DynamicForest>,
    /// The jobs that run alone for a while even in a schedule that meets the bound, and that bound.
    may_idle: Vec<bool>,
    bound: Ticks,
    /// The edges that the chain has added (true) or dropped.
    chain: Vec<(bool, u32, u32)>,
    next_job: u32,
    /// The work spent in this cooling, its length, and the work since a large forest was last reported.
    cooled: f64,
    cooling: f64,
    unreported: Work,
}

/// The arc to a new neighbour, and the arc that this neighbour drops.
type Ejection = (usize, Option<usize>);

/// The pairs that overlap in a schedule.
fn overlaps(schedule: &Schedule) -> Vec<(u32, u32)> {
    let (mut running, mut edges) = (BinaryHeap::new(), Vec::new());
    for job in schedule.by_start() {
        let start = schedule.starts[job as usize];
        edges.extend(running.peek().filter(|&&(end, _)| end > start).map(|&(_, other)| (other, job)));
        running.push((schedule.ends[job as usize], job));
    }
    edges
}

impl ForestSearch {
    /// Beyond this many jobs, the forest outgrows the caches, and two searches slow each other more than they gain.
    pub(crate) const CACHED_JOBS: usize = 50_000;

    /// A large problem gets a single cooling over the `horizon`.
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng, horizon: Work) -> Self {
        let first = FIRST_COOLING * problem.len() as f64;
        let cooling = if 30.0 * first > horizon as f64 { 0.6 * horizon as f64 } else { first };
        let pace = if problem.len() > Self::CACHED_JOBS { HASTY } else { THOROUGH };
        Self { problem: Arc::clone(problem), rng, pace, horizon, bound: -1, cooling, ..Self::default() }
    }

    /// Keeps the single cooling of a large forest from being cut off while it is still hot.
    pub(crate) fn cold_by(self, deadline: Option<Instant>) -> Self {
        let applies = self.problem.len() > Self::CACHED_JOBS && self.cooling >= self.horizon as f64 / 2.0;
        Self { period: deadline.filter(|_| applies).map(|deadline| (Instant::now(), deadline)), ..self }
    }

    fn adopt(&self, schedule: &Schedule, meter: &mut Meter) -> DynamicForest {
        let mut forest = DynamicForest::new(graph_of(&self.problem), &self.problem.durations);
        let mut edges = overlaps(schedule);
        // In the order of time, each new edge would send a change down the whole spine so far.
        self.rng.clone().shuffle(&mut edges);
        for (a, b) in edges {
            if let Some(arc) = forest.arc_to(b, a).filter(|_| !meter.is_halted()) {
                forest.link(b, arc);
                meter.charge(SETUP_WORK_PER_EDGE + SETUP_WORK_PER_STEP * std::mem::take(&mut forest.steps));
            }
        }
        forest
    }

    /// The best neighbour for `job` to take, with some noise.
    fn best_step(&mut self, forest: &mut DynamicForest, job: u32, barred: u32, noise: f32) -> Option<Ejection> {
        let node = forest.nodes[job as usize];
        let free = (node.end - node.first - node.degree) as usize;
        if free == 0 || !forest.may_grow(job) {
            return None;
        }
        let (spare, mut at) = (node.slack.max(0), self.rng.usize(..free));
        let mut best = (f32::MIN, None);
        for _ in 0..free.min(BREADTH) {
            at = if at + 1 == free { 0 } else { at + 1 };
            let arc = (node.first + node.degree) as usize + at;
            let to = forest.arcs[arc].to;
            let other = forest.nodes[to as usize];
            let fits = |degree: u32, inner: u32| {
                to != barred && (node.degree == 0 || inner < 2) && (degree == 0 || node.inner < 2)
            };
            let mut consider = |gain: Ticks, dropped: Option<usize>| {
                let score = gain as f32 + noise * self.rng.f32();
                if score > best.0 {
                    best = (score, Some((arc, dropped)));
                }
            };
            if other.slack > 0 && fits(other.degree, other.inner) && forest.may_grow(to) {
                consider(spare.min(other.slack), None);
            }
            for dropped in (other.first..other.first + other.degree).map(|arc| arc as usize).take(BREADTH) {
                let (far, offer) = (forest.arcs[dropped].to, forest.arcs[dropped].offer);
                let room = other.slack + offer;
                if room > 0 && fits(other.degree - 1, other.inner - u32::from(forest.nodes[far as usize].degree > 1)) {
                    consider(spare.min(room) - offer.min(room), Some(dropped));
                }
            }
            forest.steps += STEPS_PER_LOOK * (1 + other.degree as usize);
        }
        best.1
    }

    fn cut(&mut self, forest: &mut DynamicForest, job: u32, arc: usize) -> u32 {
        let other = forest.arcs[arc].to;
        forest.cut(job, arc);
        self.chain.push((false, job, other));
        other
    }

    /// Tries one chain from `job`.
    fn try_chain(&mut self, forest: &mut DynamicForest, mut job: u32, temperature: f64) {
        let enough = forest.overlap + (temperature * self.rng.f64().ln()) as Ticks;
        let noise = (NOISE * temperature) as f32 + 0.5;
        let (node, mut barred, mut waiting) = (forest.nodes[job as usize], u32::MAX, None);
        self.chain.clear();
        if node.degree > 0 && (node.slack <= 0 || !forest.may_grow(job) || self.rng.f64() < CUT_FIRST) {
            let arc = (node.first + self.rng.u32(..node.degree)) as usize;
            barred = self.cut(forest, job, arc);
            waiting = Some((barred, job));
        }
        for _ in 0..self.pace.depth {
            let mut next = None;
            if let Some((arc, dropped)) = self.best_step(forest, job, barred, noise) {
                let other = forest.arcs[arc].to;
                next = dropped.map(|dropped| (self.cut(forest, other, dropped), other));
                let Some(arc) = forest.arc_to(job, other).filter(|_| forest.admits(job, other)) else { break };
                forest.link(job, arc);
                self.chain.push((true, job, other));
            }
            if forest.overlap >= enough {
                return;
            }
            // The loose end with more time to spare goes first.
            let slack = |end: Option<(u32, u32)>| end.map(|end| forest.nodes[end.0 as usize].slack);
            if slack(waiting) > slack(next) {
                std::mem::swap(&mut waiting, &mut next);
            }
            let Some(end) = next else { break };
            (job, barred) = end;
        }
        while let Some((was_added, a, b)) = self.chain.pop() {
            let Some(arc) = forest.arc_to(a, b) else { continue };
            if was_added { forest.cut(a, arc) } else { forest.link(a, arc) }
        }
    }
}

impl Method for ForestSearch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, count) = (Arc::clone(&self.problem), self.problem.len());
        let mut forest = self.forest.take().unwrap_or_else(|| self.adopt(&known.schedule, meter));
        if std::mem::replace(&mut self.bound, known.bound.value) != known.bound.value {
            self.may_idle =
                weights_of(&known.bound.certificate, count).into_iter().map(|weight| weight == 1.0).collect();
        }
        let (total, began) = (problem.total(), meter.spent());
        let (mut found, mut best) = (Found::default(), known.schedule.makespan);
        let mut report = |forest: &DynamicForest, best: &mut Ticks, meter: &mut Meter| {
            *best = total - forest.overlap;
            found.schedule = schedule_edges(&forest.edges(), &problem.durations, "forest search");
            debug_assert_eq!(found.schedule.as_ref().map(|schedule| schedule.makespan), Some(*best));
            meter.charge(SCHEDULE_WORK_PER_JOB * count);
        };
        if let Some((began, deadline)) = self.period {
            let used = began.elapsed().div_duration_f64(deadline.saturating_duration_since(began));
            self.cooled = self.cooled.max(self.cooling * used.min(1.0) / COOLING_TIME);
        }
        let Pace { hot, cold, cost, .. } = self.pace;
        let (mut temperature, mut chains) = (0.0, 0u32);
        while !meter.should_pause() && best > known.lower_bound() {
            self.next_job = if self.next_job as usize + 1 == count { 0 } else { self.next_job + 1 };
            let is_wasteful = forest.nodes[self.next_job as usize].slack > 0 && !self.may_idle[self.next_job as usize];
            meter.charge(WORK_PER_JOB_VISIT);
            if !is_wasteful && self.rng.f64() > UNFOCUSED {
                continue;
            }
            if chains.is_multiple_of(64) {
                let progress = ((self.cooled + (meter.spent() - began) as f64) / self.cooling).min(1.0);
                temperature = total as f64 / count as f64 * hot * (cold / hot).powf(progress);
            }
            chains += 1;
            self.try_chain(&mut forest, self.next_job, temperature);
            meter.charge(WORK_PER_CHAIN + std::mem::take(&mut forest.steps) * cost);
            if count <= SMALL && total - forest.overlap < best {
                report(&forest, &mut best, meter);
            }
        }
        self.unreported += meter.spent() - began;
        let is_due = self.unreported > (3000 * count as Work).min(self.horizon / 20) || meter.is_halted();
        if total - forest.overlap < best && (is_due || total - forest.overlap <= known.lower_bound()) {
            report(&forest, &mut best, meter);
            self.unreported = 0;
        }
        self.cooled += (meter.spent() - began) as f64;
        if self.cooled > self.cooling && self.cooling < self.horizon as f64 / 2.0 {
            (self.cooled, self.cooling) = (0.0, self.cooling * GROWTH);
        }
        self.forest = Some(forest);
        found
    }
}
