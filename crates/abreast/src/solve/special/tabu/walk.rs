//! Standard tabu search: it always makes the move with the best estimate, but none that undoes a recent one unless it
//! sets a record. A step retimes the window of the graph, in time linear in its arcs.

use std::sync::Arc;

use fastrand::Rng;

use super::graph::{AHEAD, DisjunctiveGraph};
use super::model::{SequenceModel, TabuSolution};
use super::moves::{Neighbourhood, TabuMove};
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::{Problem, Schedule};

// The work that is charged.
const SETUP_WORK_PER_ENTRY: usize = 200;
const LOAD_WORK_PER_JOB: usize = 40;
const SCHEDULE_WORK_PER_JOB: usize = 200;
const WORK_PER_STEP: usize = 250;
const WORK_PER_CRITICAL_JOB: usize = 36;
const WORK_PER_ENTRY_JOB: usize = 2;

/// The size of the table of bans. Pairs share entries in larger problems, which does no harm.
const TABU_ENTRIES: usize = 1 << 16;

/// A ban lasts for the first number of steps, and at random for up to the second more.
const TENURE: u32 = 3;
const TENURE_SPREAD: u32 = 5;

/// The pairs of a job on the path and another machine that a step tries.
const TRANSFERS: usize = 12;

/// The step until which one job may not come before another, or go back to a machine.
struct TabuList {
    until: Vec<u32>,
    row: usize,
    step: u32,
}

impl TabuList {
    /// A machine counts as a job past the last.
    #[inline]
    fn entry(&self, first: u32, second: u32) -> usize {
        (first as usize * self.row + second as usize) & (self.until.len() - 1)
    }

    /// Whether `step` brings about anything that is banned.
    #[inline]
    fn forbid(&self, step: &TabuMove, graph: &DisjunctiveGraph, path: &[u32]) -> bool {
        let is_banned = |first: u32, second: u32| self.until[self.entry(first, second)] > self.step;
        match &path[step.passed.0 as usize..step.passed.1 as usize] {
            [] => is_banned(step.job, graph.nobody() + step.sequence),
            passed if step.side == AHEAD => passed.iter().any(|&other| is_banned(other, step.job)),
            passed => passed.iter().any(|&other| is_banned(step.job, other)),
        }
    }

    /// Bans all that `step` is about to undo.
    fn add(&mut self, step: &TabuMove, graph: &DisjunctiveGraph, path: &[u32], tenure: u32) {
        self.step += 1;
        let mut ban = |first: u32, second: u32| {
            let entry = self.entry(first, second);
            self.until[entry] = self.step + tenure;
        };
        match &path[step.passed.0 as usize..step.passed.1 as usize] {
            [] => graph.machine(step.job).into_iter().for_each(|own| ban(step.job, graph.nobody() + own)),
            passed if step.side == AHEAD => passed.iter().for_each(|&other| ban(step.job, other)),
            passed => passed.iter().for_each(|&other| ban(other, step.job)),
        }
    }

    fn lift(&mut self) {
        self.step += 1000;
        if self.step > u32::MAX / 2 {
            self.until.fill(0);
            self.step = 0;
        }
    }
}

pub(super) struct TabuWalk {
    pub model: SequenceModel,
    rng: Rng,
    moves: Neighbourhood,
    tabu: TabuList,
    length: Ticks,
    pub best: TabuSolution,
    /// The steps since the best.
    stale: usize,
}

impl TabuWalk {
    /// The problem must have a schedule of about `makespan`.
    pub(super) fn new(problem: &Arc<Problem>, makespan: Ticks, rng: Rng, meter: &mut Meter) -> Self {
        meter.charge(SETUP_WORK_PER_ENTRY * problem.size());
        let model = SequenceModel::new(problem, makespan);
        let moves = Neighbourhood::new(problem.len(), problem.lags.iter().any(|&lag| lag < 0));
        let row = (problem.len() + model.graph.firsts.len()) | 1;
        let tabu =
            TabuList { until: vec![0; TABU_ENTRIES.min((problem.len() * row).next_power_of_two())], row, step: 0 };
        Self { model, rng, moves, tabu, length: 0, best: TabuSolution::default(), stale: 0 }
    }

    /// Sets out from the graph as it is.
    pub(super) fn begin(&mut self) {
        self.tabu.lift();
        (self.length, self.stale) = (self.model.graph.length(), 0);
        self.best.order.clear();
        self.model.save(&mut self.best, self.length);
    }

    /// Sets out from `schedule`. A graph that is shorter keeps the deadlines too.
    pub(super) fn follow(&mut self, schedule: &Schedule) {
        self.model.graph.aim_at(&self.model.problem, schedule.makespan - 1);
        self.model.follow(schedule);
        self.begin();
    }

    /// Goes back to the best of this walk, with the window open.
    pub(super) fn go_back(&mut self, meter: &mut Meter) {
        self.model.graph.load(&self.best.order, &self.best.machines);
        meter.charge(LOAD_WORK_PER_JOB * self.best.order.len());
    }

    /// The best of this walk as a schedule, if that ends before `makespan`. The window must be open.
    pub(super) fn record(&mut self, makespan: Ticks, meter: &mut Meter) -> Option<Schedule> {
        let mut here = (self.best.length < makespan).then(TabuSolution::default)?;
        self.model.save(&mut here, self.length);
        self.go_back(meter);
        let schedule = self.model.schedule(&self.best);
        self.model.graph.load(&here.order, &here.machines);
        meter.charge(SCHEDULE_WORK_PER_JOB * here.order.len());
        schedule.filter(|schedule| schedule.makespan < makespan)
    }

    fn add_transfers(&mut self) -> usize {
        let (problem, graph, mut work) = (&*self.model.problem, &self.model.graph, 0);
        for _ in 0..TRANSFERS {
            let job = self.moves.path[self.rng.usize(..self.moves.path.len())];
            let machine = match problem.allowed.of(job as usize) {
                [] => self.rng.u32(..problem.machines as u32),
                allowed => allowed[self.rng.usize(..allowed.len())],
            };
            work += self.moves.add_transfer(graph, job, graph.machines + machine);
        }
        work
    }

    fn choose(&mut self) -> Option<TabuMove> {
        let (mut best, mut least, mut ties) = (None, Ticks::MAX, 0);
        for at in 0..self.moves.list.len() {
            let step = self.moves.list[at];
            if step.estimate <= least
                && (step.estimate < self.best.length || !self.tabu.forbid(&step, &self.model.graph, &self.moves.path))
                && self.moves.is_safe(&self.model.graph, &step)
            {
                ties = if step.estimate < least { 1 } else { ties + 1 };
                if ties == 1 || self.rng.u32(..ties) == 0 {
                    (best, least) = (Some(step), step.estimate);
                }
            }
        }
        while best.is_none() && !self.moves.list.is_empty() {
            let step = self.moves.list.swap_remove(self.rng.usize(..self.moves.list.len()));
            best = self.moves.is_safe(&self.model.graph, &step).then_some(step);
        }
        best
    }

    /// Walks until `patience` steps have brought nothing or it is down to `goal`, and says whether it got that far.
    pub(super) fn run(&mut self, patience: usize, goal: Ticks, meter: &mut Meter) -> bool {
        while self.stale < patience && self.best.length > goal {
            if meter.should_pause() {
                return false;
            }
            self.moves.find(&self.model.graph, self.length, &mut self.rng);
            let transfers = if self.model.is_flexible { self.add_transfers() } else { 0 };
            let extra = transfers + std::mem::take(&mut self.moves.extra_work);
            meter.charge(
                WORK_PER_STEP
                    + extra
                    + WORK_PER_CRITICAL_JOB * self.moves.path.len()
                    + WORK_PER_ENTRY_JOB * self.model.graph.entries.len(),
            );
            let Some(step) = self.choose() else {
                self.stale += 1 + patience / 16;
                continue;
            };
            let tenure = TENURE + self.rng.u32(..=TENURE_SPREAD);
            self.tabu.add(&step, &self.model.graph, &self.moves.path, tenure);
            meter.charge(self.moves.make(&mut self.model.graph, &step));
            self.length = self.model.graph.length();
            self.stale += 1;
            if self.length < self.best.length {
                self.model.save(&mut self.best, self.length);
                self.stale = 0;
            }
        }
        true
    }
}
