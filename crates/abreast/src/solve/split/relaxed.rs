//! Solves the jobs that have conflicts first, with no machine restrictions, and fits the rest in afterwards.
//!
//! That *core* is a relaxation, so its bounds hold for the whole. Where conflicts set the floor, the other jobs fit
//! into the gaps at no cost. Where they do not, the whole problem gets its own share of the effort.

use std::sync::Arc;

use super::fill::fill;
use super::{Child, Part, Standing, offer_all, plan_at};
use crate::lists::Lists;
use crate::solve::method::{Found, Known};
use crate::solve::portfolio::Portfolio;
use crate::solve::problem::Problem;
use crate::solve::roster;
use crate::solve::run::Run;
use crate::solve::search::Hint;

/// Filling the gaps takes quadratic time.
const MOST_JOBS: usize = 6000;

struct Relaxed {
    problem: Arc<Problem>,
    whole: Portfolio,
    whole_spent: u64,
    core: Child,
    /// The core's standing when the whole last heard of it.
    passed_on: Standing,
    rng: fastrand::Rng,
}

pub(super) fn plan(problem: Arc<Problem>, run: &mut Run, depth: usize) -> Box<dyn Part> {
    let whole = roster::portfolio(Arc::clone(&problem), run);
    let jobs: Vec<u32> = (0..problem.len() as u32).filter(|&job| !problem.is_loose(job as usize)).collect();
    if whole.standing().is_closed()
        || problem.len() > MOST_JOBS
        || (jobs.len() == problem.len() && problem.allowed.is_empty())
    {
        return Box::new(whole);
    }
    let core = Problem { allowed: Lists::default(), machines: problem.machines.min(jobs.len()), ..problem.only(&jobs) };
    let core = Child::new(core, jobs, |core| plan_at(core, run, depth + 1));
    let mut relaxed = Relaxed { problem, whole, whole_spent: 0, core, passed_on: Standing::default(), rng: run.rng() };
    relaxed.pass_on(false);
    Box::new(relaxed)
}

impl Relaxed {
    /// Gives the whole what the core has found since the last time, or all of it `again`.
    fn pass_on(&mut self, again: bool) {
        let (now, before) = (self.core.standing(), self.passed_on);
        if now == before && !again {
            return;
        }
        self.passed_on = now;
        let (known, origin) = (self.core.part.known(), &self.core.origin);
        let mut found = Found { proof: known.proof.map(|proof| origin.proof(proof)), ..Found::default() };
        if now.makespan < self.whole.standing().makespan && (again || now.makespan != before.makespan) {
            let starts =
                known.schedule.starts.iter().enumerate().map(|(job, start)| (origin.job(job), start * origin.unit));
            let target = now.makespan.max(self.whole.standing().floor);
            found.schedule = fill(&self.problem, starts.collect(), target, known.schedule.method, &mut self.rng);
        }
        found.bound = Some(origin.bound(known.bound));
        self.whole.absorb(found);
    }
}

impl Part for Relaxed {
    fn standing(&self) -> Standing {
        self.whole.standing()
    }

    fn step(&mut self, run: &mut Run) -> bool {
        let (core, whole) = (self.core.standing(), self.whole.standing());
        if whole.makespan < core.makespan {
            offer_all(std::slice::from_mut(&mut self.core), &Hint::from(&self.whole.best().schedule));
        }
        let core_matters = self.core.is_open() && core.makespan > whole.floor;
        let fits = whole.makespan <= core.makespan;
        if core_matters && (fits || self.core.spent <= 2 * self.whole_spent) {
            self.core.step(run);
            self.pass_on(false);
            return true;
        }
        let before = run.spent();
        let has_more = self.whole.step(run);
        self.whole_spent += run.spent() - before;
        // The filling is random, so another try may succeed. Trying ever more rarely keeps its cost small.
        if self.whole_spent.max(1).ilog2() > (self.whole_spent - (run.spent() - before)).max(1).ilog2()
            && !self.standing().is_closed()
        {
            self.pass_on(true);
        }
        has_more
    }

    fn offer(&mut self, hint: &Hint) {
        self.whole.offer(hint);
        offer_all(std::slice::from_mut(&mut self.core), hint);
    }

    fn known(&self) -> Known {
        self.whole.known()
    }
}
