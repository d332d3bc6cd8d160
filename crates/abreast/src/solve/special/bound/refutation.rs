//! One attempt to refute a limit on the makespan, by cutting from the jobs the times at which they overload a window.

use std::sync::Arc;

use super::energy::{BACK, EnergySweep, Excess, FRONT, Facing, Margins};
use crate::lists::Lists;
use crate::model::{Cut, Measure, Moment, Ticks, Windows};
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::problem::{NO_DEADLINE, Problem};

// The work that is charged for beginning an attempt, and for passing on the margin of one job.
const WORK_PER_ATTEMPT: usize = 100;
const WORK_PER_JOB: usize = 4;
const WORK_PER_PUSH: usize = 20;
const WORK_PER_LINK: usize = 2;

/// After this many passes from either side, cuts are too small to lead anywhere.
const MOST_PASSES: usize = 16;

/// The sweeps over a whole measure cover about this many jobs in all, though there are always a few.
const SWEPT_JOBS: usize = 20_000;
const FEWEST_SWEEPS: usize = 2;

/// Which windows are looked at when a job is tried at some time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Depth {
    NoCuts,
    /// Those that end where the job starts or ends.
    AtTheJob,
    /// Those that end where any job that it pushes starts or ends.
    AtMovedJobs,
    Everywhere,
}

/// What all attempts on one problem share.
pub(super) struct Refuter {
    problem: Arc<Problem>,
    energy: EnergySweep,
    measures_of: Lists,
    depth: Depth,
    /// For each side, the jobs in an order in which margins pass on, and each job's place in it.
    orders: [Vec<u32>; 2],
    places: [Vec<u32>; 2],
    /// The places of the jobs whose margin has yet to be passed on.
    pending: Vec<u64>,
    /// The jobs whose margin the last push raised, each with its margin before.
    moved: Vec<(usize, Ticks)>,
}

pub(super) struct Refutation {
    frame: Margins,
    cuts: Vec<Cut>,
    last: Option<Excess>,
    /// Passes alternate between the sides. Each begins with a look at every measure, and then tries every job.
    pass: usize,
    next: usize,
    /// The first pass that could find nothing new.
    quiet_from: usize,
}

impl Refutation {
    pub(super) fn limit(&self) -> Ticks {
        self.frame.limit
    }

    /// By about how much the refuted limit could be raised and be refuted still, less one.
    pub(super) fn spare(&self) -> Ticks {
        self.last.map_or(0, |excess| excess.time - 2)
    }
}

impl Refuter {
    pub(super) fn new(problem: &Arc<Problem>, measures: Vec<Measure>) -> Self {
        let uses =
            measures.iter().zip(0..).flat_map(|(measure, at)| measure.weights.iter().map(move |job| (job.0, at)));
        let forward = problem.topological_order();
        let orders = [forward.clone(), forward.into_iter().rev().collect()];
        let places = orders.each_ref().map(|order| {
            let mut places = vec![0; order.len()];
            order.iter().zip(0..).for_each(|(&job, place)| places[job as usize] = place);
            places
        });
        Self {
            problem: Arc::clone(problem),
            measures_of: Lists::from_pairs(problem.len(), uses),
            energy: EnergySweep::new(problem.durations.clone(), measures),
            depth: Depth::NoCuts,
            orders,
            places,
            pending: vec![0; problem.len().div_ceil(64)],
            moved: Vec::new(),
        }
    }

    pub(super) fn begin(&self, limit: Ticks, meter: &mut Meter) -> Refutation {
        let problem = &*self.problem;
        let tail = |(job, &tail): (usize, &Ticks)| match problem.latest_end(job) {
            NO_DEADLINE => tail,
            end => tail.max(limit - end),
        };
        let margins = [problem.heads().to_vec(), problem.tails().iter().enumerate().map(tail).collect()];
        meter.charge(WORK_PER_ATTEMPT + WORK_PER_JOB * problem.len());
        let frame = Margins { limit, margins };
        Refutation { frame, cuts: Vec::new(), last: None, pass: 0, next: 0, quiet_from: 2 }
    }

    /// Whether the limit is refuted, or `None` if the attempt has to pause.
    pub(super) fn advance(&mut self, attempt: &mut Refutation, depth: Depth, meter: &mut Meter) -> Option<bool> {
        self.depth = depth;
        let Margins { limit, margins: [heads, tails] } = &attempt.frame;
        if (0..heads.len()).any(|job| heads[job] + self.energy.durations[job] > limit - tails[job]) {
            return Some(true);
        }
        let (measures, jobs) = (self.energy.measures.len(), if depth == Depth::NoCuts { 0 } else { heads.len() });
        while attempt.pass < attempt.quiet_from.min(MOST_PASSES) {
            let side = attempt.pass % 2;
            if meter.should_pause() {
                return None;
            } else if attempt.next < measures {
                attempt.last = self.look_at(&attempt.frame, attempt.next, side, meter);
            } else if attempt.next < measures + jobs {
                attempt.last = self.shave(attempt, self.orders[side][attempt.next - measures] as usize, side, meter);
            } else {
                (attempt.pass, attempt.next) = (attempt.pass + 1, 0);
                continue;
            }
            attempt.next += 1;
            if attempt.last.is_some() {
                return Some(true);
            }
        }
        Some(false)
    }

    pub(super) fn certificate(&self, Refutation { frame, mut cuts, last, .. }: Refutation) -> Windows {
        let (mut last, mut used) = (last.map(|excess| excess.overload(frame.limit)), Vec::new());
        for overload in cuts.iter_mut().map(|cut| &mut cut.otherwise).chain(&mut last) {
            let place = used.iter().position(|&measure| measure == overload.measure).unwrap_or(used.len());
            used.extend((place == used.len()).then_some(overload.measure));
            overload.measure = place;
        }
        let measures = used.into_iter().map(|measure| self.energy.measures[measure].clone()).collect();
        Windows { bound: frame.limit + 1, step: 1, measures, cuts, last }
    }

    /// An overload of one measure as things stand.
    fn look_at(&mut self, frame: &Margins, measure: usize, side: Facing, meter: &mut Meter) -> Option<Excess> {
        let jobs = self.energy.measures[measure].weights.len();
        let rushes = self.energy.rushes(frame, measure, side, (SWEPT_JOBS / jobs).max(FEWEST_SWEEPS), meter);
        let sweeps = rushes.into_iter().filter_map(|near| self.energy.sweep(frame, measure, side, near, meter));
        sweeps.max_by_key(|excess| excess.time).or_else(|| {
            let is_due = self.depth > Depth::AtTheJob && jobs * jobs <= 10 * SWEPT_JOBS;
            let edges = is_due.then(|| self.energy.starts(frame, measure, side, frame.limit))?;
            self.energy.sweep_all(frame, measure, side, edges, meter)
        })
    }

    /// Cuts as much as it can from the times at which `job` is nearest to `side`. Returns the overload if none is left.
    fn shave(&mut self, attempt: &mut Refutation, job: usize, side: Facing, meter: &mut Meter) -> Option<Excess> {
        let frame = &mut attempt.frame;
        let latest = frame.limit - frame.margins[1 - side][job] - self.energy.durations[job];
        let mut refuted = Some(frame.margins[side][job]).filter(|&earliest| earliest < latest)?;
        let mut excess = self.probe(frame, job, side, refuted, meter)?;
        let (mut stride, mut open) = ((excess.time - 1).max(1), latest + 1);
        while refuted + 1 < open && !meter.is_halted() {
            let start = refuted + stride.min(if open > latest { latest - refuted } else { (open - refuted) / 2 });
            match self.probe(frame, job, side, start, meter) {
                Some(found) => (refuted, excess, stride) = (start, found, stride.saturating_mul(2).max(found.time - 1)),
                None => open = start,
            }
        }
        if refuted == latest {
            return Some(excess);
        }
        let (moment, time) =
            if side == BACK { (Moment::End, frame.limit - refuted - 1) } else { (Moment::Start, refuted + 1) };
        attempt.cuts.push(Cut { job: job as u32, moment, time, otherwise: excess.overload(frame.limit) });
        attempt.quiet_from = attempt.pass + 3;
        self.push(frame, job, side, refuted + 1, meter);
        None
    }

    /// An overload that follows if `job` starts no further than `at` from `side`.
    fn probe(&mut self, frame: &mut Margins, job: usize, side: Facing, at: Ticks, meter: &mut Meter) -> Option<Excess> {
        let other = 1 - side;
        self.push(frame, job, other, frame.limit - at - self.energy.durations[job], meter);
        let excess = self.look_around(frame, job, other, meter);
        self.moved.iter().for_each(|&(job, margin)| frame.margins[other][job] = margin);
        excess
    }

    /// An overload after `job` and others have been pushed away from `side`.
    fn look_around(&mut self, frame: &Margins, job: usize, side: Facing, meter: &mut Meter) -> Option<Excess> {
        let Self { energy, moved, measures_of, .. } = self;
        let edges = |energy: &EnergySweep, job: usize| {
            [frame.margins[side][job] + energy.durations[job], frame.margins[side][job]]
        };
        let measures = moved.iter().flat_map(|&(job, _)| measures_of.of(job));
        let touched = [measures.fold(0u64, |set, &measure| set | 1 << measure)];
        for measure in bits::members(&touched) {
            let found = edges(energy, job).into_iter().find_map(|near| energy.sweep(frame, measure, side, near, meter));
            if found.is_some() {
                return found;
            }
        }
        for measure in bits::members(&touched).filter(|_| self.depth > Depth::AtTheJob) {
            let users = || moved.iter().map(|entry| entry.0).filter(|&job| measures_of.contains(job, measure));
            let near = users().filter(|&user| user != job).flat_map(|user| edges(energy, user)).collect();
            let found = energy.sweep_all(frame, measure, side, near, meter).or_else(|| {
                let reach = users().map(|user| frame.margins[1 - side][user] + energy.durations[user]).max();
                let edges = energy.starts(frame, measure, 1 - side, reach.filter(|_| self.depth == Depth::Everywhere)?);
                energy.sweep_all(frame, measure, 1 - side, edges, meter)
            });
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// Raises a margin of `job`, and those that follow from it.
    fn push(&mut self, frame: &mut Margins, job: usize, side: Facing, margin: Ticks, meter: &mut Meter) {
        let Self { problem, orders, places, pending, moved, .. } = self;
        let margins = &mut frame.margins[side];
        moved.clear();
        let mut raise = |margins: &mut [Ticks], pending: &mut [u64], job: usize, margin: Ticks| {
            if !bits::has(pending, places[side][job] as usize) {
                bits::insert(pending, places[side][job] as usize);
                moved.push((job, margins[job]));
            }
            margins[job] = margin;
        };
        raise(margins, pending, job, margin);
        while let Some(place) = bits::first(pending) {
            bits::remove(pending, place);
            let job = orders[side][place] as usize;
            let end = margins[job] + problem.durations[job];
            let pass_on = |(next, lag): (usize, Ticks)| {
                if end + lag > margins[next] {
                    raise(margins, pending, next, end + lag);
                }
            };
            if side == FRONT {
                problem.successors(job).for_each(pass_on)
            } else {
                problem.predecessors(job).for_each(pass_on)
            }
            let links = if side == FRONT { &problem.followers } else { &problem.after };
            meter.charge(WORK_PER_PUSH + pending.len() + WORK_PER_LINK * links.of(job).len());
        }
    }
}
