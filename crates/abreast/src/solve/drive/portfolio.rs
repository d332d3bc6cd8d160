//! Shares the effort on one problem among methods, in favour of those that make progress.

use std::sync::Arc;

use super::failure::Fault;
use super::run::{Run, Turn};
use super::subsolver::{Bounds, Subsolver};
use crate::model::Ticks;
use crate::solve::meter::{MILLISECOND, Work};
use crate::solve::method::{EARLIER_PLAN, Found, Incumbent, Method};
use crate::solve::place::{JobList, in_order};
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

/// A turn is this fraction of the work so far, within the two limits, so that waiting for a round's end costs little.
const TURN_FRACTION: Work = 12;
const SHORTEST_TURN: Work = 120_000;
const LONGEST_TURN: Work = 15 * MILLISECOND;
/// Turns on a large problem are longer by this much per job, since each ends with a pass over all jobs.
const TURN_PER_JOB: Work = 300;

/// A method that is this many turns ahead of the first sits out, until so much work has been done in all.
const TURNS_AHEAD: Work = 20;
const BUSY_WORKERS: Work = 20 * MILLISECOND;

/// The most work that a method gets before the first schedule is reported.
const OPENING_TURN: Work = 30 * MILLISECOND;

/// A turn that improves the schedule or the bound is charged this fraction of its work.
const PROGRESS_DISCOUNT: f64 = 0.25;

/// A schedule that has stood for most of the run is likely the best. The share of a prover then grows by up to this.
const STANDSTILL_BOOST: f64 = 2.0;

/// Once searches have closed this fraction of the gap that certificates leave, a proof is likely in reach. The provers'
/// shares are then scaled up until the greatest is this, which is about one worker of two.
const NEARLY_CLOSED: f64 = 0.4;
const CLOSING_SHARE: f64 = 6.0;

/// A method with its share of the effort.
pub(crate) struct Contender {
    name: &'static str,
    /// `None` during its turn, and once it is done.
    method: Option<Box<dyn Method>>,
    share: f64,
    /// Work over share. The methods with the least go next, so one that begins with some has to wait.
    pub charged: f64,
    /// Whether it gains share while the schedule does not improve.
    pub is_prover: bool,
}

impl Contender {
    pub(crate) fn new(name: &'static str, share: f64, method: Box<dyn Method>) -> Self {
        Self { name, method: Some(method), share, charged: 0.0, is_prover: false }
    }

    fn is_parallel(&self) -> bool {
        self.method.as_ref().is_some_and(Method::is_parallel)
    }
}

/// Lists the methods for a problem. An instance that is closed from the start never calls it.
pub(crate) type Staff = fn(&Arc<Problem>, &mut Run) -> Vec<Contender>;

pub(crate) struct Portfolio {
    problem: Arc<Problem>,
    known: Arc<Incumbent>,
    pub contenders: Vec<Contender>,
    /// `None` once its methods have been added.
    staff: Option<Staff>,
    spent: Work,
    /// The best value of the goal, and the work after which it was first seen.
    shortened: (Ticks, Work),
}

impl Portfolio {
    pub(crate) fn new(problem: Arc<Problem>, known: Incumbent, staff: Staff) -> Self {
        Self {
            problem,
            known: Arc::new(known),
            contenders: Vec::new(),
            staff: Some(staff),
            spent: 0,
            shortened: (0, 0),
        }
    }

    /// Adds methods, and gives each a turn at once.
    pub(crate) fn open(&mut self, contenders: Vec<Contender>, run: &mut Run) {
        for mut contender in contenders {
            if let Some(method) = contender.method.take().filter(|_| !self.known.is_closed()) {
                let turn = run.open(method, &self.known, OPENING_TURN);
                settle(&mut contender, turn, &mut self.known, run);
                self.contenders.extend(Some(contender).filter(|contender| contender.method.is_some()));
            }
        }
    }

    /// Takes in a result from outside, and says whether it was an improvement.
    pub(crate) fn absorb(&mut self, found: Found) -> bool {
        Arc::make_mut(&mut self.known).absorb(found)
    }

    /// The factor on the share of each prover.
    fn boost(&self) -> f64 {
        let standstill = (self.spent - self.shortened.1) as f64 / self.spent.max(1) as f64;
        let (Bounds { upper_bound, lower_bound }, certified) = (self.bounds(), self.known.bound.value);
        let is_near = (lower_bound - certified) as f64 >= NEARLY_CLOSED * (upper_bound - certified) as f64;
        let provers = self.contenders.iter().filter(|contender| contender.is_prover);
        let greatest = provers.map(|prover| prover.share).reduce(f64::max).filter(|_| is_near);
        (1.0 + STANDSTILL_BOOST * standstill.powi(2)) * greatest.map_or(1.0, |share| (CLOSING_SHARE / share).max(1.0))
    }

    pub(crate) fn best(&self) -> &Incumbent {
        &self.known
    }
}

/// Merges a turn's result, and says whether it was an improvement.
fn settle(contender: &mut Contender, turn: Turn, known: &mut Arc<Incumbent>, run: &mut Run) -> bool {
    run.used.insert(contender.name);
    let Some(found) = turn.found.filter(|found| !found.contradicts(known)) else {
        run.record(Fault::Method(contender.name));
        return false;
    };
    contender.method = (!found.finished).then_some(turn.method);
    let is_better = Arc::make_mut(known).absorb(found);
    run.credit = if is_better { contender.name } else { run.credit };
    is_better
}

impl Subsolver for Portfolio {
    fn bounds(&self) -> Bounds {
        self.known.bounds()
    }

    fn step(&mut self, run: &mut Run) -> bool {
        if let Some(staff) = self.staff.take() {
            self.contenders.extend(staff(&self.problem, run));
        }
        if self.contenders.is_empty() {
            return false;
        }
        self.contenders.order_by(|a, b| a.charged.total_cmp(&b.charged));
        // A method that uses all threads has a round to itself when it is first, and otherwise waits until it is.
        let is_alone = self.contenders[0].is_parallel();
        let mut workers = 1;
        if !is_alone {
            self.contenders.order_by_key(Contender::is_parallel);
            workers = run.workers().min(self.contenders.iter().filter(|contender| !contender.is_parallel()).count());
        }
        let budget =
            (self.spent / TURN_FRACTION).clamp(SHORTEST_TURN, LONGEST_TURN) + TURN_PER_JOB * self.problem.len() as Work;
        let budget = if is_alone { budget * run.workers() as Work } else { budget };
        let budget = budget.min(run.work_left().div_ceil(workers as Work));
        let reach = self.contenders[0].charged + (TURNS_AHEAD * budget) as f64;
        let is_due = |contender: &&mut Contender| contender.charged <= reach || self.spent > BUSY_WORKERS;
        let methods = self.contenders[..workers]
            .iter_mut()
            .filter(is_due)
            .filter_map(|contender| contender.method.take())
            .collect();
        if self.shortened.0 != self.known.schedule.cost.value {
            self.shortened = (self.known.schedule.cost.value, self.spent);
        }
        let boost = self.boost();
        let turns = run.round(methods, &self.known, budget);
        for (contender, turn) in self.contenders.iter_mut().zip(turns) {
            let spent = turn.spent;
            let improved = settle(contender, turn, &mut self.known, run);
            let share = contender.share * if contender.is_prover { boost } else { 1.0 };
            contender.charged += spent.max(budget / 4) as f64 / share * if improved { PROGRESS_DISCOUNT } else { 1.0 };
            self.spent += spent;
        }
        self.contenders.retain(|contender| contender.method.is_some() && !self.known.is_closed());
        true
    }

    fn offer(&mut self, list: &JobList) {
        self.absorb(Found::schedule(in_order(&self.problem, list, EARLIER_PLAN)));
    }

    fn known(&self) -> Incumbent {
        Incumbent::clone(&self.known)
    }
}
