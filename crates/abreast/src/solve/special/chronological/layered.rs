//! The breadth-first search, as a series of passes that the [`Ladder`] chooses. A pass costs about a microsecond per
//! state. One that outgrows its memory keeps the most promising states, and so ends as a beam.

use std::sync::Arc;

use fastrand::Rng;

use super::ladder::Ladder;
use super::pass::LayerPass;
use super::pool::{JobWeights, SLOTS, WeightingPool};
use super::program::VertexWalk;
use super::shard::Shard;
use super::tables::{JobMask, JobTables};
use crate::model::{Measure, Ticks};
use crate::solve::meter::{Allowance, MILLISECOND, Meter, Work};
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::{Kinds, Problem, Schedule};
use crate::solve::proof::Evidence;
use crate::solve::special::bound::quick_measures;
use crate::sorting::Sorting;

const METHOD: &str = "search from left to right";

/// The work of setting up, per pair of jobs.
const SETUP_WORK: usize = 60;

/// With more jobs, the search is hopeless unless it has the weighting program.
const JOBS_WITHOUT_PROGRAM: usize = 20;

/// After this much work, layers are wide enough for several threads.
const PARALLEL_WORK: Work = 20 * MILLISECOND;
const MOST_SHARDS: usize = 16;

pub(crate) struct LayeredSearch {
    problem: Arc<Problem>,
    workers: usize,
    rng: Rng,
    setup: Option<(LayeredSetup, Ladder)>,
    /// The pass that is under way, and the work after which it is given up.
    pass: Option<(LayerPass, Work)>,
    allowance: Allowance,
    spent: Work,
}

pub(super) struct LayeredSetup {
    /// The problem's number for each job of the tables. The weightiest come first, since they make the best anchors.
    jobs: Vec<u32>,
    pub tables: JobTables,
    pub root: JobWeights,
    pub shards: Vec<Shard>,
}

/// The weighting program at its optimum for all the work, and that weighting.
fn solved_program(tables: &JobTables, work: &mut usize) -> Option<(VertexWalk, JobWeights)> {
    let (mut program, total) = (VertexWalk::new(tables, work)?, tables.problem.total() as f64);
    let shares: Vec<f64> = tables.problem.durations.iter().map(|&duration| duration as f64 / total).collect();
    *work += program.optimise(&shares, f64::MAX);
    let (weights, capacity) = program.rounded(work);
    Some((program, JobWeights { weights, capacity }))
}

impl LayeredSetup {
    /// It is `None` if the search is hopeless.
    pub(super) fn new(problem: &Problem, workers: usize, has_program: bool, meter: &mut Meter) -> Option<Self> {
        let (count, mut work) = (problem.len(), SETUP_WORK * problem.len().pow(2));
        let mut jobs = Vec::from_iter(0..count as u32);
        let first = has_program.then(|| solved_program(&JobTables::new(problem.clone()), &mut work)).flatten();
        meter.charge(std::mem::take(&mut work));
        match &first {
            Some((_, root)) => jobs.order_by_key(|&job| !root.work(&problem.durations, job as usize)),
            None if count <= JOBS_WITHOUT_PROGRAM => jobs.order_by_number(|&job| -problem.durations[job as usize]),
            None => return None,
        }
        let tables = JobTables::new(problem.only(&jobs));
        let (program, best) = first.and_then(|_| solved_program(&tables, &mut work)).unzip();
        meter.charge(work);
        let (mut pool, mut known) = (WeightingPool::new(count), Vec::from_iter(best));
        let is_small = |measure: &Measure| measure.capacity <= u32::MAX.into();
        for measure in quick_measures(&tables.problem).into_iter().filter(is_small).take(SLOTS / 2) {
            let mut weights = vec![0; count];
            measure.weights.iter().for_each(|&(job, weight)| weights[job as usize] = weight as u32);
            known.push(JobWeights { weights, capacity: measure.capacity as u32 });
        }
        known.into_iter().for_each(|weighting| _ = pool.add(weighting, &tables.problem.durations));
        let best = pool.best(&tables.problem.durations, tables.all, 0, &[]).0;
        let (root, shards) = (pool.get(best).clone(), workers.min(MOST_SHARDS));
        let shards = (0..shards).map(|number| Shard::new(number, shards, program.clone(), pool.clone())).collect();
        Some(Self { jobs, tables, root, shards })
    }

    /// The result of a pass that has ended, for the problem as it was given.
    pub(super) fn conclude(&self, problem: &Problem, pass: LayerPass, starts: Option<Vec<Ticks>>) -> Found {
        let schedule = starts.map(|own| {
            let mut starts = vec![0; own.len()];
            self.jobs.iter().zip(own).for_each(|(&job, start)| starts[job as usize] = start);
            Schedule::new(problem, starts, METHOD)
        });
        let value = schedule.as_ref().map_or(Ticks::MAX, |schedule| schedule.makespan).min(pass.plan.target + 1);
        let evidence = Evidence::from_states(pass.log, &self.tables.problem, value).within(Some(&self.jobs), 1);
        let is_exact = self.shards.iter().all(|shard| !shard.is_cut);
        Found { schedule, proof: is_exact.then_some(Proof { value, method: METHOD, evidence }), ..Found::default() }
    }
}

impl LayeredSearch {
    pub(crate) const HONOURS: Kinds = JobTables::HONOURS;
    pub(crate) const MOST_JOBS: usize = JobMask::BITS as usize;

    pub(crate) fn new(problem: &Arc<Problem>, workers: usize, allowance: Allowance, rng: Rng) -> Self {
        Self { problem: Arc::clone(problem), workers, rng, setup: None, pass: None, allowance, spent: 0 }
    }

    fn set_up(&mut self, meter: &mut Meter) -> Option<(LayeredSetup, Ladder)> {
        let setup = LayeredSetup::new(&self.problem, self.workers, true, meter)?;
        let whole = setup.root.total(&setup.tables.problem.durations, setup.tables.all);
        let refuted = (whole.div_ceil(setup.root.capacity.into()) as Ticks - 1).max(0);
        let is_symmetric = !setup.tables.is_timed && setup.tables.timed == setup.tables.all;
        Some((setup, Ladder::new(refuted, is_symmetric, self.rng.fork())))
    }
}

impl Method for LayeredSearch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let Some((mut setup, mut ladder)) = self.setup.take().or_else(|| self.set_up(meter)) else {
            return Found::finished();
        };
        let (mut found, mut lower_bound, mut makespan) =
            (Found::default(), known.lower_bound(), known.schedule.makespan);
        while !meter.should_pause() && lower_bound < makespan {
            let (mut pass, patience) = self.pass.take().unwrap_or_else(|| {
                let work_left = self.allowance.left(self.spent + meter.spent());
                let (plan, patience) = ladder.plan(lower_bound, makespan - 1, work_left);
                let ledger = meter.ledger().filter(|_| plan.width == usize::MAX);
                (LayerPass::new(plan, &setup.tables, &setup.root, &mut setup.shards, ledger), patience)
            });
            pass.plan.target = pass.plan.target.min(makespan - 1);
            let end = pass.advance((&setup.tables, &setup.root), &mut setup.shards, meter.threads(), meter);
            if end.is_none() && pass.work <= patience {
                self.pass = Some((pass, patience));
                continue;
            }
            let (plan, work) = (pass.plan, pass.work);
            let result = end.map(|starts| setup.conclude(&self.problem, pass, starts));
            ladder.review(plan, work, result.as_ref().map(|result| result.proof.is_some()));
            let Found { schedule, proof, .. } = result.unwrap_or_default();
            if let Some(schedule) = schedule.filter(|schedule| schedule.makespan < makespan) {
                makespan = found.schedule.insert(schedule).makespan;
            }
            let counts =
                |proof: &Proof| proof.value > lower_bound && (meter.ledger().is_none() || proof.evidence.is_some());
            if let Some(proof) = proof.filter(counts) {
                lower_bound = found.proof.insert(proof).value;
            }
        }
        (self.setup, self.spent) = (Some((setup, ladder)), self.spent + meter.spent());
        found
    }

    fn is_parallel(&self) -> bool {
        self.spent > PARALLEL_WORK
    }
}
