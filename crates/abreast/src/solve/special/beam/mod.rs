//! Beam search over schedules that are built from left to right, repeated with ever wider beams.
//!
//! It shines where the optimum meets the bound, since it can see at once when a partial schedule loses time against
//! that bound. How to weigh the other signs of trouble differs by instance, so it learns that between passes. Beam
//! search is standard, and the scoring is our own. The problem must be plain. A pass of width w scores up to w·n²
//! children.

mod pass;
mod scoring;

use std::sync::Arc;

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::{JobList, in_order};
use crate::solve::problem::{Problem, Schedule};
use crate::sorting::in_order_of;
use pass::BeamPass;
use scoring::{BeamTables, ScoreWeights, Scoring};

// The work that is charged for beginning a pass.
const WORK_PER_PASS: usize = 2000;
const WORK_PER_JOB: usize = 200;

/// The width of the first whole pass, and how much wider each next one is.
const FIRST_WIDTH: f64 = 2.0;
const WIDENING: f64 = 1.12;

/// After each whole pass come up to this many *revisions*, each with this share of its effort. A revision keeps the
/// start of the current schedule and builds the end anew.
const REVISIONS: f64 = 100.0;
const REVISION_EFFORT: f64 = 0.05;

/// The share of revisions that turn the schedule around in time first.
const MIRRORED: f64 = 0.4;

/// The temperature at which a worse revision is accepted, as a fraction of the gap or of the mean duration.
const TEMPERATURE: f64 = 0.05;

/// The share of whole passes that replace the current schedule even if they are worse.
const FRESH_STARTS: f64 = 0.1;

/// How fast jobs that end late come to count as urgent.
const BLAME: f32 = 0.1;

/// A revision places at least about this many jobs.
const FEWEST_REVISED: f64 = 10.0;

/// The most states of a pass, over all its levels.
const MOST_STATES: usize = 2_000_000;

/// The beam search, if the problem is plain and not too large.
pub(crate) fn beam(problem: &Arc<Problem>, rng: fastrand::Rng) -> Option<Box<dyn Method>> {
    Some(match problem.len() {
        _ if !problem.is_plain() => return None,
        ..=64 => Box::new(BeamSearch::<1>::new(problem, rng)),
        65..=128 => Box::new(BeamSearch::<2>::new(problem, rng)),
        129..=512 => Box::new(BeamSearch::<8>::new(problem, rng)),
        513..=1536 => Box::new(BeamSearch::<24>::new(problem, rng)),
        1537..=6144 => Box::new(BeamSearch::<96>::new(problem, rng)),
        _ => return None,
    })
}

struct BeamSearch<const W: usize> {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    tables: Option<BeamTables<W>>,
    width: f64,
    /// The weights that have done best in a whole pass, and how well they have done lately.
    favourite: (ScoreWeights, f64),
    /// How much more urgent each job has turned out to be than it looked.
    blame: Vec<f32>,
    /// The schedule whose end is being built anew, and the passes that are left for that.
    current: Option<Schedule>,
    revisions: usize,
    /// The best makespan that it has reached or been given.
    seen: Ticks,
    pass: Option<(Scoring, BeamPass<W>)>,
}

impl<const W: usize> BeamSearch<W> {
    fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        let (favourite, blame) = ((ScoreWeights::FIRST, f64::MAX), vec![0.0; problem.len()]);
        let (problem, (tables, current, revisions, pass)) = (Arc::clone(problem), Default::default());
        Self { problem, rng, tables, width: FIRST_WIDTH, favourite, blame, current, revisions, seen: Ticks::MAX, pass }
    }

    /// The start of the current schedule, after a random change that keeps its length.
    fn prefix(&mut self) -> Vec<(u32, Ticks)> {
        let (problem, rng) = (&*self.problem, &mut self.rng);
        let Some(current) = self.current.as_ref().filter(|_| self.revisions > 0) else { return Vec::new() };
        let mirrored = || current.ends.iter().map(|end| current.makespan - end).collect();
        let starts = if rng.f64() < MIRRORED { mirrored() } else { current.starts.clone() };
        // Wherever no job is running, the schedule falls into blocks, which can run in any order.
        let (order, mut end) = (in_order_of(&starts), 0);
        let overlaps = |before: &u32, job: &u32| {
            end = end.max(starts[*before as usize] + problem.durations[*before as usize]);
            starts[*job as usize] < end
        };
        let mut blocks: Vec<&[u32]> = order.chunk_by(overlaps).collect();
        rng.shuffle(&mut blocks);
        let hint = JobList::from(blocks.concat());
        let starts = in_order(problem, &hint, "").starts;
        let free = FEWEST_REVISED * (0.9 * problem.len() as f64 / FEWEST_REVISED).powf(rng.f64());
        let kept = &hint.order[..problem.len().saturating_sub(free as usize)];
        kept.iter().map(|&job| (job, starts[job as usize])).collect()
    }

    fn begin(&mut self, known: &Incumbent, meter: &mut Meter) -> Option<(Scoring, BeamPass<W>)> {
        let (prefix, count) = (self.prefix(), self.problem.len());
        let weights = if self.current.is_none() { self.favourite.0 } else { self.favourite.0.varied(&mut self.rng) };
        let scoring = Scoring::new(&self.problem, self.tables.as_ref()?, known, weights, &self.blame, &mut self.rng);
        meter.charge(WORK_PER_PASS + WORK_PER_JOB * count);
        let width = self.width
            * if prefix.is_empty() { 1.0 } else { REVISION_EFFORT * count as f64 / (count - prefix.len()) as f64 };
        Some((scoring, BeamPass::new((width as usize).max(1), prefix)))
    }

    /// Learns from the result of a pass.
    fn review(&mut self, schedule: &Schedule, weights: ScoreWeights, lower_bound: Ticks) {
        if self.revisions > 0 {
            self.revisions -= 1;
            let scale = ((self.seen - lower_bound) as f64).min(self.problem.total() as f64 / self.problem.len() as f64);
            let allowance = (-TEMPERATURE * scale * self.rng.f64().ln()) as Ticks;
            let is_accepted = |current: &&mut Schedule| schedule.makespan - allowance <= current.makespan;
            if let Some(current) = self.current.as_mut().filter(is_accepted) {
                self.revisions += usize::from(schedule.makespan < self.seen) * 3;
                current.clone_from(schedule);
            }
            return;
        }
        // A lucky pass must not hold its place for ever.
        let makespan = schedule.makespan as f64;
        let faded = (self.favourite.0, 0.85 * self.favourite.1 + 0.15 * makespan);
        self.favourite = if makespan <= self.favourite.1 { (weights, makespan) } else { faded };
        for (job, blame) in self.blame.iter_mut().enumerate() {
            let lateness = schedule.ends[job] as f32 / schedule.makespan as f32;
            *blame = (1.0 - 0.3 * BLAME) * *blame + BLAME * (lateness - 0.5);
        }
        self.width = (self.width * WIDENING).min((MOST_STATES / self.problem.len()) as f64);
        self.revisions = REVISIONS.min(self.width * 4.0) as usize;
        let is_worse = self.current.as_ref().is_some_and(|current| schedule.cost > current.cost);
        if !is_worse || self.rng.f64() < FRESH_STARTS {
            self.current = Some(schedule.clone());
        }
    }
}

impl<const W: usize> Method for BeamSearch<W> {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        if self.tables.is_none() {
            self.tables = Some(BeamTables::new(&self.problem, &mut self.rng, meter));
        }
        if known.schedule.makespan < self.seen {
            self.seen = known.schedule.makespan;
            self.current.iter_mut().for_each(|current| current.clone_from(&known.schedule));
        }
        let mut found = Found::default();
        while !meter.should_pause() && self.seen > known.lower_bound() {
            let pass = self.pass.take().or_else(|| self.begin(known, meter));
            let (Some((scoring, mut pass)), Some(tables)) = (pass, &self.tables) else { break };
            let Some(schedule) = pass.advance(&self.problem, tables, &scoring, meter) else {
                self.pass = Some((scoring, pass));
                break;
            };
            self.review(&schedule, scoring.weights, known.lower_bound());
            if schedule.makespan < self.seen {
                self.seen = found.schedule.insert(schedule).makespan;
            }
        }
        found
    }
}
