//! The engine behind a small interface: choices, times, clauses, and a search that counts work and can pause.

use std::sync::{Arc, Mutex};

use aries_solver::backtrack::{Backtrack, DecLvl};
use aries_solver::core::state::{Conflict, Explainer};
use aries_solver::prelude::{INT_CST_MAX, LinSum, Model, SearchLimit, Solver, leq, or};
pub(super) use aries_solver::prelude::{Lit, Var};
use aries_solver::solver::search::conflicts::{ConflictBasedBrancher, Params};
use aries_solver::solver::search::{Brancher, Decision, SearchControl};
use aries_solver::solver::stats::Stats;

use crate::model::Ticks;
use crate::solve::meter::Meter;

/// The engine adds a few times together, within its own range.
pub(super) const LATEST_TIME: Ticks = INT_CST_MAX / 8;

/// The conflicts before the first restart, and how many more each next one allows.
const FIRST_RESTART: f64 = 60.0;
const RESTART_GROWTH: f64 = 1.08;

/// The decisions between two looks at the meter.
const DECISIONS: u64 = 8;

/// The work of stating one constraint.
pub(super) const CONSTRAINT_WORK: usize = 2000;

pub(super) enum Answer<T> {
    Found(T),
    Impossible,
    Paused,
}

/// For each variable, the literal that held in the best schedule.
type Guide = Arc<Mutex<Vec<Option<Lit>>>>;

pub(super) struct Engine {
    solver: Solver<String>,
    choices: Vec<Lit>,
    times: Vec<Var>,
    guide: Guide,
    is_searching: bool,
    is_impossible: bool,
    /// The constraints stated since the last call of `settle`.
    unsettled: usize,
}

impl Engine {
    pub(super) fn new() -> Self {
        let (choices, times, guide) = Default::default();
        Self {
            solver: Solver::new(Model::new()),
            choices,
            times,
            guide,
            is_searching: false,
            is_impossible: false,
            unsettled: 0,
        }
    }

    pub(super) fn time(&mut self, earliest: Ticks, latest: Ticks) -> Var {
        self.is_impossible |= earliest > latest;
        let time = self.solver.model.new_variable(earliest, latest.max(earliest));
        self.times.push(time);
        time
    }

    /// A yes-or-no choice for the search to make.
    pub(super) fn choice(&mut self) -> Lit {
        let choice = self.solver.model.new_variable(0, 1).geq(1);
        self.choices.push(choice);
        choice
    }

    /// If `when` holds, `second` is at least `gap` later than `first`.
    pub(super) fn separate(&mut self, when: Lit, first: Var, gap: Ticks, second: Var) {
        self.unsettled += 2;
        self.solver.model.enforce_if(when, leq(first + gap, second));
    }

    pub(super) fn any_of(&mut self, literals: &[Lit]) {
        self.unsettled += 1;
        self.solver.enforce(or(literals.to_vec()));
    }

    /// At most `most` of the choices hold.
    pub(super) fn at_most(&mut self, choices: &[Lit], most: usize) {
        self.unsettled += choices.len();
        let sum = choices.iter().fold(LinSum::zero(), |sum, choice| sum + choice.variable());
        self.solver.enforce(leq(sum, most as Ticks));
    }

    /// Takes in the constraints so far, in steps short enough for the time limit. It says whether to go on.
    pub(super) fn settle(&mut self, meter: &mut Meter) -> bool {
        if self.unsettled > 500 {
            self.is_impossible = self.is_impossible || self.solver.propagate().is_err();
            meter.charge(CONSTRAINT_WORK * std::mem::take(&mut self.unsettled) / 2);
        }
        !meter.is_halted() && !self.is_impossible
    }

    pub(super) fn is_impossible(&self) -> bool {
        self.is_impossible
    }

    /// Undoes all decisions, so that constraints can be added.
    pub(super) fn rewind(&mut self) {
        self.solver.reset();
    }

    /// Has the search try these literals first, on every other restart.
    pub(super) fn prefer(&mut self, literals: impl Iterator<Item = Lit>) {
        let Ok(mut guide) = self.guide.lock() else { return };
        for literal in literals.filter(|&literal| literal != Lit::TRUE && literal != Lit::FALSE) {
            let at = usize::from(literal.variable());
            let size = guide.len().max(at + 1);
            guide.resize(size, None);
            guide[at] = Some(literal);
        }
    }

    /// After `Found`, the values can be read until the next change.
    pub(super) fn search(&mut self, meter: &mut Meter) -> Answer<()> {
        if !std::mem::replace(&mut self.is_searching, true) {
            let mut params = Params::default();
            params.value_selection.solution_guidance = false;
            let inner = ConflictBasedBrancher::with(std::mem::take(&mut self.choices), params);
            let (times, guide) = (std::mem::take(&mut self.times), Arc::clone(&self.guide));
            self.solver.set_brancher(Strategy { inner, times, guide, restarts: 0, next_restart: FIRST_RESTART as u64 });
        }
        let work =
            |stats: &Stats| 300 * stats.num_decisions + 18000 * stats.num_conflicts + 240 * stats.num_dom_updates;
        while !self.is_impossible {
            if meter.should_pause() {
                return Answer::Paused;
            }
            let before = work(&self.solver.stats);
            let result = self.solver.solve(SearchLimit::NumDecisions(self.solver.stats.num_decisions + DECISIONS));
            meter.charge((work(&self.solver.stats) - before) as usize + 200);
            match result {
                Ok(Some(_)) => return Answer::Found(()),
                Ok(None) => self.is_impossible = true,
                Err(_) => {}
            }
        }
        Answer::Impossible
    }

    pub(super) fn value(&self, time: Var) -> Ticks {
        self.solver.model.state.lb(time)
    }

    pub(super) fn holds(&self, literal: Lit) -> bool {
        self.solver.model.state.entails(literal)
    }
}

/// Decides the choices that were most in recent conflicts, and then starts everything as early as it can.
#[derive(Clone)]
struct Strategy {
    inner: ConflictBasedBrancher,
    times: Vec<Var>,
    guide: Guide,
    restarts: i32,
    next_restart: u64,
}

impl SearchControl<String> for Strategy {
    fn next_decision(&mut self, stats: &Stats, model: &Model) -> Option<Decision> {
        if stats.num_conflicts >= self.next_restart {
            self.restarts += 1;
            self.next_restart = stats.num_conflicts + (FIRST_RESTART * RESTART_GROWTH.powi(self.restarts)) as u64;
            return Some(Decision::Restart);
        }
        let literal = match self.inner.next_decision(stats, model) {
            Some(Decision::SetLiteral(literal)) if self.restarts % 2 == 0 => {
                let preferred = self.guide.lock().ok().and_then(|guide| *guide.get(usize::from(literal.variable()))?);
                preferred.unwrap_or(literal)
            }
            Some(decision) => return Some(decision),
            None => self
                .times
                .iter()
                .find(|&&time| !model.state.is_bound(time))
                .map(|&time| time.leq(model.state.lb(time)))?,
        };
        Some(Decision::SetLiteral(literal))
    }

    fn import_vars(&mut self, model: &Model) {
        SearchControl::import_vars(&mut self.inner, model);
    }

    fn pre_save_state(&mut self, model: &Model) {
        self.inner.pre_save_state(model);
    }

    fn pre_conflict_analysis(&mut self, model: &Model) {
        self.inner.pre_conflict_analysis(model);
    }

    fn conflict(&mut self, clause: &Conflict, model: &Model, explainer: &mut dyn Explainer, level: DecLvl) {
        self.inner.conflict(clause, model, explainer, level);
    }

    fn clone_to_box(&self) -> Brancher<String> {
        Box::new(self.clone())
    }
}

impl Backtrack for Strategy {
    fn save_state(&mut self) -> DecLvl {
        self.inner.save_state()
    }

    fn num_saved(&self) -> u32 {
        self.inner.num_saved()
    }

    fn restore_last(&mut self) {
        self.inner.restore_last();
    }
}
