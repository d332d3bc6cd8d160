//! One pass through the layers, for one target. The shards work side by side in short bouts, and exchange their
//! children in between, so the result does not depend on the timing of threads.

use std::sync::{Mutex, PoisonError};

use super::pool::JobWeights;
use super::shard::{Brief, SURPLUS, Shard, SymmetryRule, numbers_of};
use super::tables::{JobTables, members};
use crate::model::Ticks;
use crate::solve::meter::{Meter, Work};
use crate::solve::proof::{Ledger, ProofLog, line};

/// The work of one shard in a bout.
const BOUT: usize = 6_000_000;

/// With fewer states to deal with, a bout is over before another thread would have started.
const THREADED_STATES: usize = 400;

/// The work of a bout beside that of its states.
const WORK_PER_BOUT: usize = 300;

/// The bytes for the states of two layers, and for the way back from every state.
const LAYER_BYTES: usize = 700 << 20;
const HISTORY_BYTES: usize = 200 << 20;

/// The bytes of a state with its place in the table, and of each of its running jobs.
const STATE_BYTES: usize = 64;
const RUNNING_BYTES: usize = 12;

/// The bits of a job in the history, below the number of a parent.
const JOB_BITS: u32 = 7;

/// What a pass is to do.
#[derive(Clone, Copy, Debug)]
pub(super) struct PassPlan {
    /// The latest end. It may fall during the pass.
    pub target: Ticks,
    /// The most states of a layer. Memory sets a limit too.
    pub width: usize,
    pub symmetry: Option<SymmetryRule>,
    /// See [`Brief::haste`].
    pub haste: f32,
}

pub(super) struct LayerPass {
    pub plan: PassPlan,
    /// For each layer so far and each of its states, the parent and the last job.
    history: Vec<Vec<u32>>,
    pub log: Option<ProofLog>,
    pub work: Work,
}

/// The first lines of a log: the rules as the search sees them, and its symmetry.
fn opening(tables: &JobTables, root: &JobWeights, symmetry: Option<SymmetryRule>, ledger: &Ledger) -> ProofLog {
    let (problem, mut log, mut text) = (&tables.problem, ProofLog::new(ledger), Vec::new());
    for job in members(tables.timed) {
        let rivals = members(tables.timed & !tables.partners[job]).take_while(|&other| other < job);
        line(&mut text, "apart", [job].into_iter().chain(rivals).map(|job| job as i64));
    }
    for (resource, &capacity) in problem.capacities.iter().enumerate() {
        let demand = |job: usize| Some((job, problem.demands(job).find(|demand| demand.0 == resource)?.1));
        log.resource(capacity, (0..problem.len()).filter_map(demand));
    }
    match symmetry {
        Some(SymmetryRule::Blocks) => line(&mut text, "blocks", []),
        Some(SymmetryRule::Halves) => line(&mut text, "halves", numbers_of(root)),
        None => {}
    }
    line(&mut text, "layer", []);
    log.append(&text);
    log
}

impl LayerPass {
    pub(super) fn new(
        plan: PassPlan,
        tables: &JobTables,
        root: &JobWeights,
        shards: &mut [Shard],
        ledger: Option<&Ledger>,
    ) -> Self {
        shards.iter_mut().for_each(Shard::reset);
        let log = ledger.map(|ledger| opening(tables, root, plan.symmetry, ledger));
        Self { plan, history: vec![Vec::new()], log, work: 0 }
    }

    /// The most states of the next layer, for each shard.
    fn width(&self, tables: &JobTables, shards: usize) -> usize {
        let abreast = tables.problem.machines.min(tables.problem.len());
        let by_layers = LAYER_BYTES / (2 * SURPLUS * (STATE_BYTES + RUNNING_BYTES * abreast));
        let stored: usize = self.history.iter().map(Vec::len).sum();
        let by_history = (HISTORY_BYTES / size_of::<u32>()).saturating_sub(stored) / 8;
        self.plan.width.min(by_layers).min(by_history).div_ceil(shards).max(1)
    }

    /// Does one bout on up to `threads` threads. At the end of the pass it gives the starts of the shortest schedule
    /// that it has found, if it has found one.
    pub(super) fn advance(
        &mut self,
        (tables, root): (&JobTables, &JobWeights),
        shards: &mut [Shard],
        threads: usize,
        meter: &mut Meter,
    ) -> Option<Option<Vec<Ticks>>> {
        let (PassPlan { target, symmetry, haste, .. }, width) = (self.plan, self.width(tables, shards.len()));
        if shards.iter().all(|shard| shard.backlog() == 0) {
            shards.iter_mut().for_each(|shard| shard.descend(width));
            if self.history.len() == tables.problem.len() || shards.iter().all(|shard| shard.backlog() == 0) {
                return Some(self.best(tables, shards));
            }
            self.history.iter_mut().for_each(Vec::shrink_to_fit);
            self.history.push(Vec::new());
            self.log.iter_mut().for_each(|log| log.append(b"layer\n"));
        }
        let brief = Brief { tables, root, target, symmetry, haste, width, is_logged: self.log.is_some() };
        // The last bout of a turn is made longer, so that no short one is left over.
        let quota = Some(meter.left() as usize / shards.len()).filter(|&left| left < 2 * BOUT).unwrap_or(BOUT);
        let is_threaded = shards.iter().map(Shard::backlog).sum::<usize>() >= THREADED_STATES;
        let (helpers, queue) =
            (if is_threaded { threads.min(shards.len()) - 1 } else { 0 }, Mutex::new(shards.iter_mut()));
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || std::iter::from_fn(next).for_each(|shard| shard.bout(&brief, quota));
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others take its shard.
            (0..helpers).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, work));
            work();
        });
        self.collect(shards, meter);
        None
    }

    /// Numbers the states that a bout has dealt with, and delivers their children.
    fn collect(&mut self, shards: &mut [Shard], meter: &mut Meter) {
        let depth = self.history.len() - 1;
        for shard in shards.iter_mut() {
            let (layer, work) = (&mut self.history[depth], WORK_PER_BOUT + std::mem::take(&mut shard.work));
            shard.parcels.iter_mut().for_each(|parcel| parcel.offset = layer.len() as u32);
            layer.extend(shard.visited.drain(..).map(|(parent, job)| parent << JOB_BITS | u32::from(job)));
            self.log.iter_mut().for_each(|log| log.append(&shard.text));
            shard.text.clear();
            self.work += work as Work;
            meter.charge(work);
        }
        for from in 0..shards.len() {
            let (earlier, rest) = shards.split_at_mut(from);
            for (to, other) in earlier.iter_mut().enumerate() {
                std::mem::swap(&mut rest[0].parcels[to], &mut other.parcels[from]);
            }
        }
    }

    /// The starts of the best state of the last layer.
    fn best(&self, tables: &JobTables, shards: &[Shard]) -> Option<Vec<Ticks>> {
        let last = shards.iter().flat_map(|shard| &shard.current.states).min_by_key(|state| state.now)?;
        let (mut order, mut parent) = (vec![usize::from(last.job)], last.parent);
        for layer in self.history[1..].iter().rev() {
            order.push(layer[parent as usize] as usize % (1 << JOB_BITS));
            parent = layer[parent as usize] >> JOB_BITS;
        }
        Some(tables.starts(order.into_iter().rev()))
    }
}
