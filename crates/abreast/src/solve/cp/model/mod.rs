//! A problem as the engine sees it: a start per job, an order for each pair that must not overlap, a choice per job and
//! machine where jobs are restricted, and propagators for cliques and capacities. The model is the standard one, and
//! building it takes time quadratic in the jobs. Jobs that must not overlap are *disjoint* here, since the engine's
//! conflicts are failures.

mod capacities;
mod cliques;
mod draft;
mod machines;
mod relations;
mod symmetry;

use super::engine::{Answer, Engine, EngineBuilder, LATEST_TIME, Lit};
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::problem::{Kind, Kinds, Problem, Schedule};
use crate::solve::proof::{Evidence, ProofLog};
use draft::{ChoiceMeaning, ModelDraft};

// The work that is charged for building a model. A constraint is an order or a clause.
const WORK_PER_CONSTRAINT: usize = 250;
const WORK_PER_MODEL: usize = 10_000;
const WORK_PER_PAIR: usize = 3;

pub(crate) const METHOD: &str = "exact search";

pub(crate) const HONOURS: Kinds = Kinds::PROJECT.complete();

const MOST_JOBS: usize = 1200;
const MOST_CONSTRAINTS: usize = 200_000;

/// Up to this mean duration in ticks, there are few enough times for a timetable to beat clauses over orders.
const COARSE_DURATION: Ticks = 16;

/// How to state a problem.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ModelOptions {
    /// The latest end.
    pub target: Ticks,
    /// The first so many jobs start at 0, and the last so many end at the target.
    pub pinned: (usize, usize),
    /// Whether to state capacities as clauses over orders, where that takes few.
    pub decomposes: bool,
    /// Whether it may rule out schedules that have an equally good image. Pinned jobs have none.
    pub breaks_symmetry: bool,
}

impl ModelOptions {
    /// The model that suits `problem` best.
    pub(crate) fn new(problem: &Problem, target: Ticks) -> Self {
        let is_coarse = problem.total() / problem.len().max(1) as Ticks <= COARSE_DURATION;
        let decomposes = !is_coarse || problem.has(Kind::Restrictions);
        Self { target, pinned: (0, 0), breaks_symmetry: true, decomposes }
    }
}

pub(crate) struct Model {
    pub engine: Engine,
    meanings: Vec<ChoiceMeaning>,
    target: Ticks,
}

/// About how much work the model takes to build, unless it is too large.
pub(crate) fn setup_cost(problem: &Problem) -> Option<usize> {
    let jobs = Some(problem.len()).filter(|&jobs| jobs <= MOST_JOBS)?;
    let pairs = (0..jobs).map(|job| bits::count(problem.conflict_matrix().row(job))).sum::<usize>() / 2;
    let constraints = pairs + problem.size() + machines::constraints(problem);
    (constraints <= MOST_CONSTRAINTS).then_some(constraints * WORK_PER_CONSTRAINT + WORK_PER_PAIR * jobs * jobs)
}

impl Model {
    /// The model, unless times are too large for the engine. With a log, it writes a proof.
    pub(crate) fn new(problem: &Problem, with: ModelOptions, log: Option<ProofLog>, meter: &mut Meter) -> Option<Self> {
        let (count, ModelOptions { target, pinned, decomposes, breaks_symmetry }) = (problem.len(), with);
        let times = problem.lags.iter().chain(&problem.durations).chain(problem.heads()).chain(problem.tails());
        if times.fold(target, |most, time| time.abs().max(most)) > LATEST_TIME {
            return None;
        }
        let range = |job: usize| {
            let last = target - problem.durations[job];
            let latest = (last - problem.tails()[job]).min(problem.latest_end(job) - problem.durations[job]);
            let earliest = problem.heads()[job].max(if job >= count - pinned.1 { last } else { 0 });
            (earliest, if job < pinned.0 { latest.min(0) } else { latest })
        };
        let mut draft = ModelDraft::new(problem, (0..count).map(range).collect(), log);
        if breaks_symmetry && pinned == (0, 0) {
            draft.add_symmetry();
        }
        draft.add_pairs();
        draft.add_machines();
        draft.add_capacities(decomposes, target, meter);
        draft.add_cliques(meter);
        meter.charge(WORK_PER_MODEL + WORK_PER_PAIR * count * count + WORK_PER_CONSTRAINT * (count + draft.size()));
        let (engine, meanings) = draft.finish();
        Some(Self { engine, meanings, target })
    }

    /// The latest end that it allows.
    pub(crate) fn target(&self) -> Ticks {
        self.target
    }

    /// Allows only schedules that end by `target` from now on.
    pub(crate) fn tighten(&mut self, problem: &Problem, target: Ticks) {
        self.target = target;
        for (job, duration) in problem.durations.iter().enumerate() {
            self.engine.require(!Lit::new(EngineBuilder::view(job), target - duration + 1));
        }
    }

    /// The value of each variable in `schedule`.
    pub(crate) fn values(&self, schedule: &Schedule) -> Vec<Ticks> {
        let holds = |&meaning: &ChoiceMeaning| match meaning {
            ChoiceMeaning::Before(a, b) => schedule.ends[a] <= schedule.starts[b],
            ChoiceMeaning::On(job, machine) => schedule.machines_of(job).any(|own| own as usize == machine),
        };
        let choices = self.meanings.iter().map(holds).map(Ticks::from);
        [1].into_iter().chain(schedule.starts.iter().copied()).chain(choices).collect()
    }

    /// Looks near `schedule` first.
    pub(crate) fn follow(&mut self, schedule: &Schedule) {
        self.engine.follow(self.values(schedule));
    }

    pub(crate) fn search(&mut self, problem: &Problem, meter: &mut Meter) -> Answer<Schedule> {
        match self.engine.search(meter) {
            Answer::Found(()) => Answer::Found(self.schedule(problem)),
            Answer::Impossible => Answer::Impossible,
            Answer::Paused => Answer::Paused,
        }
    }

    /// The grounds for the answer that there is no schedule.
    pub(crate) fn evidence(&mut self, problem: &Problem) -> Evidence {
        Evidence::from_log(self.engine.take_log(), problem, self.target)
    }

    fn schedule(&self, problem: &Problem) -> Schedule {
        let value = |variable: usize| self.engine.trail().lower_bound(EngineBuilder::view(variable));
        let schedule = Schedule::new(problem, (0..problem.len()).map(value).collect(), METHOD);
        if problem.allowed.is_empty() {
            return schedule;
        }
        let chosen = self.meanings.iter().zip(problem.len()..).filter_map(|(&meaning, variable)| match meaning {
            ChoiceMeaning::On(job, machine) if value(variable) == 1 => Some((job as u32, machine as u32)),
            _ => None,
        });
        machines::assign(problem, &Lists::from_pairs(problem.len(), chosen), schedule)
    }
}
