//! Shares the effort between a problem and its relaxations.
//!
//! A relaxation's bounds hold for the whole as they are, and its schedules are [repaired](Repair) to keep the other
//! rules. If that fails, the relaxation is solved again with its jobs shuffled, which gives another schedule.

use std::sync::Arc;

use super::child::{Child, Splitter, offer_all};
use super::relaxation::{Relaxation, are_few, starts};
use crate::solve::drive::portfolio::Portfolio;
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::{Bounds, Subsolver};
use crate::solve::meter::Work;
use crate::solve::method::{Found, Incumbent};
use crate::solve::place::JobList;
use crate::solve::problem::Problem;
use crate::solve::special::fill::fill;
use crate::solve::special::repair::Repair;

/// A relaxation's share of the effort, where the whole has 1. It is *trusted* while all its schedules have been repaired,
/// since the same searches do better with fewer rules. It *lags* when its best has not been. It is *distant* if so many
/// jobs lose a rule that little but a bound can be expected of it.
const TRUSTED_SHARE: f64 = 16.0;
const NEAR_SHARE: f64 = 2.0;
const LAGGING_SHARE: f64 = 1.0;
const DISTANT_SHARE: f64 = 0.1;

/// After this many fresh starts a relaxation has half its share, and so on.
const PATIENCE: f64 = 8.0;

/// The work of planning a problem or of passing on a result, per job and per entry of a rule, and in any case.
const PLANNING: (Work, Work) = (100, 20_000);
const PASSING_ON: Work = 10;

/// A step that cannot be cut short needs this many times the work of planning to be left of the time limit.
const RESERVE: Work = 4;

/// A relaxation that is still improving gets this many times as much work as the repairs of its schedules.
const REPAIRING: Work = 4;

/// Filling gaps takes about this much work per pair of jobs.
const FILLING: Work = 2;

/// A distant relaxation waits until the whole has had this much work, and this many times that of planning it.
const DISTANT_DELAY: Work = 2_000_000;
const DISTANT_PLANNINGS: Work = 10;

/// One turn of a repair, and what it gets in addition per job.
const REPAIR_TURN: (Work, Work) = (60_000, 200);

struct WithRelaxations {
    problem: Arc<Problem>,
    whole: Portfolio,
    /// The work that the whole has had.
    spent: f64,
    relaxations: Vec<Relaxed>,
    splitter: Box<Splitter>,
    rng: fastrand::Rng,
}

struct Relaxed {
    relaxation: Relaxation,
    /// Work over share. Whatever has the least goes next.
    charged: f64,
    /// How often it has been planned.
    attempts: u32,
    child: Option<Child>,
    /// The child's bounds when the whole last heard of it.
    passed_on: Bounds,
    /// `None` if the child's schedule has not been taken up yet, and `Some(None)` if nothing more can come of it.
    repair: Option<Option<Repair>>,
    /// The work on repairs since it was planned.
    repair_work: Work,
    /// Whether one of them has shortened the whole's schedule.
    has_helped: bool,
    /// Whether any of its schedules has broken only a few rules from the start.
    had_few_violations: bool,
}

#[derive(Clone, Copy)]
enum Chore {
    Plan,
    Solve,
    Repair,
}

/// Adds the relaxations of its problem to `whole`.
pub(super) fn plan(
    problem: Arc<Problem>,
    whole: Portfolio,
    splitter: Box<Splitter>,
    run: &mut Run,
) -> Box<dyn Subsolver> {
    let mut relaxations = if whole.bounds().is_closed() { Vec::new() } else { Relaxation::all_of(&problem) };
    relaxations.retain(|relaxation| run.allows(relaxation.name()));
    if relaxations.is_empty() {
        return Box::new(whole);
    }
    let delay = DISTANT_DELAY + DISTANT_PLANNINGS * planning(&problem);
    let relaxed = |relaxation: Relaxation| Relaxed {
        charged: if relaxation.is_near || relaxation.can_fill { 0.0 } else { delay as f64 },
        relaxation,
        attempts: 0,
        child: None,
        passed_on: Bounds::default(),
        repair: None,
        repair_work: 0,
        has_helped: false,
        had_few_violations: false,
    };
    let relaxations = relaxations.into_iter().map(relaxed).collect();
    let mut all = WithRelaxations { problem, whole, spent: 0.0, relaxations, splitter, rng: run.rng() };
    // Filling gaps often gives a better first schedule than a list does.
    if let Some(at) = all.relaxations.iter().position(|relaxed| relaxed.relaxation.can_fill) {
        all.plan(at, run);
    }
    Box::new(all)
}

fn planning(problem: &Problem) -> Work {
    PLANNING.0 * (2 * problem.len() + problem.size()) as Work + PLANNING.1
}

impl Relaxed {
    /// What it would do next for a whole that stands at `whole`, and with what share.
    fn task(&self, problem: &Problem, whole: Bounds, run: &Run) -> Option<(Chore, f64)> {
        let Relaxation { is_near, can_fill, .. } = self.relaxation;
        let if_time = |task: Chore| run.has_time_for(RESERVE * planning(problem)).then_some(task);
        let Some(child) = &self.child else {
            return Some((if_time(Chore::Plan)?, if is_near { NEAR_SHARE } else { DISTANT_SHARE }));
        };
        let (own, is_repairable) = (child.bounds(), is_near || self.had_few_violations);
        let is_ahead = own.upper_bound < whole.upper_bound;
        let repair = match self.repair {
            // The first schedule of a distant relaxation shows whether it is as distant as it looks.
            None if is_ahead || (!is_repairable && !can_fill && self.repair_work == 0) => if_time(Chore::Repair),
            Some(Some(_)) if is_ahead => Some(Chore::Repair),
            _ => None,
        };
        let decay = 1.0 + f64::from(self.attempts - 1) / PATIENCE;
        if child.is_open() && own.upper_bound > whole.lower_bound {
            // Its schedules are still improving, so each is soon out of date.
            let task = repair.filter(|_| REPAIRING * self.repair_work < child.spent.max(1)).unwrap_or(Chore::Solve);
            let share = match (is_near || can_fill, is_repairable) {
                (false, false) => DISTANT_SHARE,
                _ if is_ahead && self.repair.is_some() => LAGGING_SHARE,
                (true, _) if !is_ahead && self.attempts == 1 => TRUSTED_SHARE,
                _ => NEAR_SHARE,
            };
            return Some((task, share / decay));
        }
        let allowance = (child.spent + planning(problem)).max(REPAIR_TURN.0 * Work::from(self.attempts));
        let again = || if_time(Chore::Plan).filter(|_| is_ahead && (is_repairable || can_fill || self.has_helped));
        let task = repair.filter(|_| self.repair_work < allowance).or_else(again)?;
        let sets_bound = own.upper_bound >= whole.lower_bound;
        Some((task, if is_repairable && sets_bound { NEAR_SHARE } else { DISTANT_SHARE } / decay))
    }
}

impl WithRelaxations {
    fn plan(&mut self, at: usize, run: &mut Run) {
        let relaxed = &mut self.relaxations[at];
        if relaxed.attempts > 0 {
            self.rng.shuffle(&mut relaxed.relaxation.jobs);
        }
        let (problem, jobs) = (relaxed.relaxation.problem(&self.problem), relaxed.relaxation.jobs.clone());
        relaxed.child = Some(Child::new(problem, jobs, |problem| (self.splitter)(problem, run)));
        relaxed.attempts += 1;
        run.used.insert(relaxed.relaxation.name());
        (relaxed.passed_on, relaxed.repair_work, relaxed.has_helped) = (Bounds::default(), 0, false);
        self.pass_on(at, run);
    }

    fn solve(&mut self, at: usize, run: &mut Run) {
        let Some(child) = &mut self.relaxations[at].child else { return };
        if self.whole.bounds().upper_bound < child.bounds().upper_bound {
            offer_all(std::slice::from_mut(child), &JobList::from(&self.whole.best().schedule));
        }
        if child.is_open() {
            child.step(run);
        }
        self.pass_on(at, run);
    }

    /// Gives the whole what a relaxation has found since the last time.
    fn pass_on(&mut self, at: usize, run: &mut Run) {
        let relaxed = &mut self.relaxations[at];
        let Some(child) = relaxed.child.as_ref().filter(|child| child.bounds() != relaxed.passed_on) else { return };
        let (now, whole) = (child.bounds(), self.whole.bounds());
        let before = std::mem::replace(&mut relaxed.passed_on, now);
        let (Incumbent { schedule, bound, proof }, origin) = (child.part.known(), &child.origin);
        let (bound, proof) = (Some(origin.bound(bound)), proof.map(|proof| proof.within(origin)));
        let mut found = Found { bound, proof, ..Found::default() };
        let jobs = self.problem.len() as Work;
        run.charge(PASSING_ON * jobs);
        if now.upper_bound != before.upper_bound {
            relaxed.repair = None;
            if relaxed.relaxation.can_fill && now.upper_bound < whole.upper_bound {
                let target = now.upper_bound.max(whole.lower_bound);
                found.schedule = fill(&self.problem, starts(&schedule, origin), target, schedule.method, &mut self.rng);
                run.charge(FILLING * jobs * jobs);
            }
        }
        self.whole.absorb(found);
    }

    fn repair(&mut self, at: usize, run: &mut Run) {
        let (relaxed, jobs) = (&mut self.relaxations[at], self.problem.len());
        let Some(child) = &relaxed.child else { return };
        let mut meter = run.meter(REPAIR_TURN.0.max(relaxed.repair_work / 4) + REPAIR_TURN.1 * jobs as Work);
        let repair = relaxed.repair.get_or_insert_with(|| {
            let (relaxation, target) =
                (&relaxed.relaxation, child.bounds().upper_bound.max(self.whole.bounds().lower_bound));
            let schedule =
                relaxation.in_whole(&self.problem, &child.part.known().schedule, &child.origin, target, &mut self.rng);
            meter.charge(
                PLANNING.0 as usize * jobs
                    + if relaxation.can_fill { FILLING as usize * jobs * (jobs - relaxation.jobs.len()) } else { 0 },
            );
            let repair = Repair::new(&self.problem, relaxation.kept, schedule?, target, self.rng.fork());
            relaxed.had_few_violations |= are_few(2 * repair.violations(), jobs);
            Some(repair)
        });
        let schedule = repair.as_mut().and_then(|repair| repair.anneal(&mut meter));
        repair.take_if(|repair| repair.is_spent());
        relaxed.repair_work += meter.spent();
        run.charge(meter.spent());
        if self.whole.absorb(Found { schedule, ..Found::default() }) {
            (relaxed.has_helped, run.credit) = (true, relaxed.relaxation.name());
        }
    }
}

impl Subsolver for WithRelaxations {
    fn bounds(&self) -> Bounds {
        self.whole.bounds()
    }

    fn step(&mut self, run: &mut Run) -> bool {
        let (whole, before) = (self.whole.bounds(), run.spent());
        let due = self.relaxations.iter().enumerate().filter(|(_, relaxed)| relaxed.charged <= self.spent);
        let tasks =
            due.filter_map(|(at, relaxed)| Some((relaxed.charged, at, relaxed.task(&self.problem, whole, run)?)));
        let Some((_, at, (task, share))) = tasks.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            let has_more = self.whole.step(run);
            self.spent += (run.spent() - before) as f64;
            return has_more;
        };
        match task {
            Chore::Plan => {
                run.charge(planning(&self.problem));
                self.plan(at, run);
            }
            Chore::Solve => self.solve(at, run),
            Chore::Repair => self.repair(at, run),
        }
        // A near relaxation is repaired at once when it first has a schedule at the lower bound, which is often the end.
        let relaxed = &self.relaxations[at];
        let is_at_bound =
            relaxed.child.as_ref().is_some_and(|child| child.bounds().upper_bound <= self.bounds().lower_bound);
        if is_at_bound
            && relaxed.relaxation.is_near
            && relaxed.repair.is_none()
            && !self.bounds().is_closed()
            && run.has_time_for(RESERVE * planning(&self.problem))
        {
            self.repair(at, run);
        }
        self.relaxations[at].charged += (run.spent() - before) as f64 / share;
        true
    }

    fn offer(&mut self, list: &JobList) {
        self.whole.offer(list);
    }

    fn known(&self) -> Incumbent {
        self.whole.known()
    }
}
