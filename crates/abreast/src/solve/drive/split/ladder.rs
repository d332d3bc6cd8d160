//! Shares the effort between a problem and its relaxations.
//!
//! A relaxation's bounds hold for the whole as they are, and its schedules are [leads](Repair). If a lead cannot be
//! mended, the relaxation is solved again with its jobs shuffled, which gives another.

use std::sync::Arc;

use super::relaxation::{Relaxation, are_few, starts};
use super::{Child, offer_all};
use crate::solve::drive::portfolio::Portfolio;
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::{Bounds, Subsolver};
use crate::solve::meter::Work;
use crate::solve::method::{Found, Incumbent};
use crate::solve::place::JobList;
use crate::solve::problem::Problem;
use crate::solve::special::fill::fill;
use crate::solve::special::repair::Repair;

/// A relaxation's share of the effort, where the whole has 1. It *leads* while all its schedules have been mended, since
/// the same searches do better with fewer rules. It *lags* when its best has not been. It is *distant* if so many jobs
/// lose a rule that little but a bound can be expected of it.
const LEADING_SHARE: f64 = 16.0;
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

/// A relaxation that is still improving gets this many times as much work as its leads.
const FOLLOWING: Work = 4;

/// Filling gaps takes about this much work per pair of jobs.
const FILLING: Work = 2;

/// A distant relaxation waits until the whole has had this much work, and ten times that of planning it.
const DISTANT_DELAY: Work = 2_000_000;

/// One turn of a lead, and what it gets in addition per job.
const LEAD_TURN: (Work, Work) = (60_000, 200);

/// Makes a part of a relaxation.
pub(super) type Planner = Box<dyn Fn(Arc<Problem>, &mut Run) -> Box<dyn Subsolver> + Send>;

struct Ladder {
    problem: Arc<Problem>,
    whole: Portfolio,
    /// The work that the whole has had.
    spent: f64,
    rungs: Vec<Rung>,
    planner: Planner,
    rng: fastrand::Rng,
}

struct Rung {
    relaxation: Relaxation,
    /// Work over share. Whatever has the least goes next.
    charged: f64,
    /// How often it has been planned.
    attempts: u32,
    child: Option<Child>,
    /// The child's bounds when the whole last heard of it.
    passed_on: Bounds,
    /// `None` if the child's schedule has not been taken up yet, and `Some(None)` if nothing more can come of it.
    lead: Option<Option<Repair>>,
    /// The work on leads since it was planned.
    followed: Work,
    /// Whether one of them has shortened the whole's schedule.
    has_helped: bool,
    /// Whether any lead has broken only a few rules from the start.
    had_few_faults: bool,
}

#[derive(Clone, Copy)]
enum Task {
    Plan,
    Solve,
    Follow,
}

/// Adds the relaxations of its problem to `whole`.
pub(super) fn plan(problem: Arc<Problem>, whole: Portfolio, planner: Planner, run: &mut Run) -> Box<dyn Subsolver> {
    let mut relaxations = if whole.bounds().is_closed() { Vec::new() } else { Relaxation::all_of(&problem) };
    relaxations.retain(|relaxation| run.allows(relaxation.name()));
    if relaxations.is_empty() {
        return Box::new(whole);
    }
    let rung = |relaxation: Relaxation| Rung {
        charged: if relaxation.is_near || relaxation.can_fill {
            0.0
        } else {
            (DISTANT_DELAY + 10 * planning(&problem)) as f64
        },
        relaxation,
        attempts: 0,
        child: None,
        passed_on: Bounds::default(),
        lead: None,
        followed: 0,
        has_helped: false,
        had_few_faults: false,
    };
    let rungs = relaxations.into_iter().map(rung).collect();
    let mut ladder = Ladder { problem, whole, spent: 0.0, rungs, planner, rng: run.rng() };
    // Filling gaps often gives a better first schedule than a list does.
    if let Some(at) = ladder.rungs.iter().position(|rung| rung.relaxation.can_fill) {
        ladder.plan(at, run);
    }
    Box::new(ladder)
}

fn planning(problem: &Problem) -> Work {
    PLANNING.0 * (2 * problem.len() + problem.size()) as Work + PLANNING.1
}

impl Rung {
    /// What it would do next for a whole that stands at `whole`, and with what share.
    fn task(&self, problem: &Problem, whole: Bounds, run: &Run) -> Option<(Task, f64)> {
        let Relaxation { is_near, can_fill, .. } = self.relaxation;
        let if_time = |task: Task| run.has_time_for(RESERVE * planning(problem)).then_some(task);
        let Some(child) = &self.child else {
            return Some((if_time(Task::Plan)?, if is_near { NEAR_SHARE } else { DISTANT_SHARE }));
        };
        let (own, is_mendable) = (child.bounds(), is_near || self.had_few_faults);
        let is_ahead = own.makespan < whole.makespan;
        let follow = match self.lead {
            // The first lead of a distant relaxation shows whether it is as distant as it looks.
            None if is_ahead || (!is_mendable && !can_fill && self.followed == 0) => if_time(Task::Follow),
            Some(Some(_)) if is_ahead => Some(Task::Follow),
            _ => None,
        };
        let decay = 1.0 + f64::from(self.attempts - 1) / PATIENCE;
        if child.is_open() && own.makespan > whole.lower_bound {
            // Its schedules are still improving, so each is soon out of date.
            let task = follow.filter(|_| FOLLOWING * self.followed < child.spent.max(1)).unwrap_or(Task::Solve);
            let share = match (is_near || can_fill, is_mendable) {
                (false, false) => DISTANT_SHARE,
                _ if is_ahead && self.lead.is_some() => LAGGING_SHARE,
                (true, _) if !is_ahead && self.attempts == 1 => LEADING_SHARE,
                _ => NEAR_SHARE,
            };
            return Some((task, share / decay));
        }
        let allowance = (child.spent + planning(problem)).max(LEAD_TURN.0 * Work::from(self.attempts));
        let again = || if_time(Task::Plan).filter(|_| is_ahead && (is_mendable || can_fill || self.has_helped));
        let task = follow.filter(|_| self.followed < allowance).or_else(again)?;
        let sets_floor = own.makespan >= whole.lower_bound;
        Some((task, if is_mendable && sets_floor { NEAR_SHARE } else { DISTANT_SHARE } / decay))
    }
}

impl Ladder {
    fn plan(&mut self, at: usize, run: &mut Run) {
        let rung = &mut self.rungs[at];
        if rung.attempts > 0 {
            self.rng.shuffle(&mut rung.relaxation.jobs);
        }
        let (problem, jobs) = (rung.relaxation.problem(&self.problem), rung.relaxation.jobs.clone());
        rung.child = Some(Child::new(problem, jobs, |problem| (self.planner)(problem, run)));
        rung.attempts += 1;
        run.used.insert(rung.relaxation.name());
        (rung.passed_on, rung.followed, rung.has_helped) = (Bounds::default(), 0, false);
        self.pass_on(at, run);
    }

    fn solve(&mut self, at: usize, run: &mut Run) {
        let Some(child) = &mut self.rungs[at].child else { return };
        if self.whole.bounds().makespan < child.bounds().makespan {
            offer_all(std::slice::from_mut(child), &JobList::from(&self.whole.best().schedule));
        }
        if child.is_open() {
            child.step(run);
        }
        self.pass_on(at, run);
    }

    /// Gives the whole what a relaxation has found since the last time.
    fn pass_on(&mut self, at: usize, run: &mut Run) {
        let rung = &mut self.rungs[at];
        let Some(child) = rung.child.as_ref().filter(|child| child.bounds() != rung.passed_on) else { return };
        let (now, whole) = (child.bounds(), self.whole.bounds());
        let before = std::mem::replace(&mut rung.passed_on, now);
        let (Incumbent { schedule, bound, proof }, origin) = (child.part.known(), &child.origin);
        let (bound, proof) = (Some(origin.bound(bound)), proof.map(|proof| origin.proof(proof)));
        let mut found = Found { bound, proof, ..Found::default() };
        let jobs = self.problem.len() as Work;
        run.charge(PASSING_ON * jobs);
        if now.makespan != before.makespan {
            rung.lead = None;
            if rung.relaxation.can_fill && now.makespan < whole.makespan {
                let target = now.makespan.max(whole.lower_bound);
                found.schedule = fill(&self.problem, starts(&schedule, origin), target, schedule.method, &mut self.rng);
                run.charge(FILLING * jobs * jobs);
            }
        }
        self.whole.absorb(found);
    }

    fn follow(&mut self, at: usize, run: &mut Run) {
        let (rung, jobs) = (&mut self.rungs[at], self.problem.len());
        let Some(child) = &rung.child else { return };
        let mut meter = run.meter(LEAD_TURN.0.max(rung.followed / 4) + LEAD_TURN.1 * jobs as Work);
        let lead = rung.lead.get_or_insert_with(|| {
            let (relaxation, target) = (&rung.relaxation, child.bounds().makespan.max(self.whole.bounds().lower_bound));
            let schedule =
                relaxation.lead(&self.problem, &child.part.known().schedule, &child.origin, target, &mut self.rng);
            meter.charge(
                PLANNING.0 as usize * jobs
                    + if relaxation.can_fill { FILLING as usize * jobs * (jobs - relaxation.jobs.len()) } else { 0 },
            );
            let lead = Repair::new(&self.problem, relaxation.kept, schedule?, target, self.rng.fork());
            rung.had_few_faults |= are_few(2 * lead.violations(), jobs);
            Some(lead)
        });
        let schedule = lead.as_mut().and_then(|lead| lead.anneal(&mut meter));
        lead.take_if(|lead| lead.is_spent());
        rung.followed += meter.spent();
        run.charge(meter.spent());
        rung.has_helped |= self.whole.absorb(Found { schedule, ..Found::default() });
    }
}

impl Subsolver for Ladder {
    fn bounds(&self) -> Bounds {
        self.whole.bounds()
    }

    fn step(&mut self, run: &mut Run) -> bool {
        let (whole, before) = (self.whole.bounds(), run.spent());
        let due = self.rungs.iter().enumerate().filter(|(_, rung)| rung.charged <= self.spent);
        let tasks = due.filter_map(|(at, rung)| Some((rung.charged, at, rung.task(&self.problem, whole, run)?)));
        let Some((_, at, (task, share))) = tasks.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            let has_more = self.whole.step(run);
            self.spent += (run.spent() - before) as f64;
            return has_more;
        };
        match task {
            Task::Plan => {
                run.charge(planning(&self.problem));
                self.plan(at, run);
            }
            Task::Solve => self.solve(at, run),
            Task::Follow => self.follow(at, run),
        }
        // A near relaxation is followed up at once when it first has a schedule at the lower bound, which is often the end.
        let rung = &self.rungs[at];
        let is_at_floor = rung.child.as_ref().is_some_and(|child| child.bounds().makespan <= self.bounds().lower_bound);
        if is_at_floor
            && rung.relaxation.is_near
            && rung.lead.is_none()
            && !self.bounds().is_closed()
            && run.has_time_for(RESERVE * planning(&self.problem))
        {
            self.follow(at, run);
        }
        self.rungs[at].charged += (run.spent() - before) as f64 / share;
        true
    }

    fn offer(&mut self, hint: &JobList) {
        self.whole.offer(hint);
    }

    fn known(&self) -> Incumbent {
        self.whole.known()
    }
}
