//! Sets aside the jobs that cannot matter, and puts them back afterwards.
//!
//! A job is *free* if its only rules are a release and a deadline. If the other jobs could never use some of the
//! machines, and the free jobs fit on those within the lower bound of the others, then only the others need solving.

use std::sync::Arc;

use super::child::{Child, offer_all};
use crate::lists::Lists;
use crate::solve::drive::run::Run;
use crate::solve::drive::subsolver::{Bounds, Subsolver};
use crate::solve::method::Incumbent;
use crate::solve::place::{JobList, first_schedule, hand_out_machines};
use crate::solve::problem::{Problem, Schedule};
use crate::solve::special::bound::quick_bound;

pub(super) struct SetAside {
    problem: Arc<Problem>,
    /// The free jobs and their schedule, on the machines from the given one on.
    free: (Vec<u32>, Schedule, u32),
    rest: Child,
}

fn is_free(problem: &Problem, job: usize) -> bool {
    let lists = [&problem.after, &problem.followers, &problem.uses, &problem.allowed];
    problem.is_loose(job) && problem.slots(job) <= 1 && lists.iter().all(|lists| lists.of(job).is_empty())
}

/// `whole` for the `rest`, which has its `jobs` in ticks of this `unit`. Each job with no restriction gets machines of its own.
fn share_of(whole: &Schedule, rest: &Problem, jobs: &[u32], unit: i64) -> Schedule {
    let starts = jobs.iter().map(|&job| whole.starts[job as usize] / unit).collect();
    let (mut schedule, mut unnamed, mut further) =
        (Schedule::new(rest, starts, whole.method), rest.named_machines() as u32.., Vec::new());
    for (at, &job) in jobs.iter().enumerate().filter(|_| !rest.allowed.is_empty()) {
        let machines: Vec<u32> = match rest.allowed.of(at) {
            [] => unnamed.by_ref().take(rest.slots(at)).collect(),
            _ => whole.machines_of(job as usize).collect(),
        };
        schedule.machines.push(machines.first().copied().unwrap_or(0));
        further.extend(machines.iter().skip(1).map(|&machine| (at as u32, machine)));
    }
    Schedule { further: Lists::from_pairs(jobs.len(), further.into_iter()), ..schedule }
}

impl SetAside {
    /// It is `None` if no job can be set aside. `plan` sets up the others, from their share of `first` if that is given.
    pub(super) fn new(
        problem: &Arc<Problem>,
        first: Option<&Schedule>,
        plan: impl FnOnce(Arc<Problem>, Option<Schedule>, &mut Run) -> Box<dyn Subsolver>,
        run: &mut Run,
    ) -> Option<Self> {
        let (mut free, mut jobs): (Vec<u32>, Vec<u32>) =
            (0..problem.len() as u32).partition(|&job| is_free(problem, job as usize));
        // The free job that ends last stays, since it may set the lower bound.
        let end = |at: &usize| problem.span(free[*at] as usize, problem.release(free[*at] as usize)).end;
        let last = (0..free.len()).max_by_key(end).filter(|_| free.len() > 1)?;
        jobs.push(free.remove(last));
        // With a machine for every slot, no bound of the others rests on how many machines they are given.
        let slots = |&job: &u32| problem.slots(job as usize).max(1);
        let unrestricted = jobs.iter().filter(|&&job| problem.allowed.of(job as usize).is_empty());
        let needed =
            (problem.named_machines() + unrestricted.map(slots).sum::<usize>()).max(jobs.iter().map(slots).sum());
        let spare = problem.machines.checked_sub(needed).filter(|&spare| spare > 0)?;

        let (mut rest, mut others) = (Problem { machines: needed, ..problem.only(&jobs) }, problem.only(&free));
        rest.trim_machines();
        others.machines = spare.min(free.len());
        let schedule = run.first_pass(|meter| first_schedule(&others, meter));
        if !schedule.cost.meets(quick_bound(&rest).value) {
            return None;
        }
        let unit = rest.clone().divide_by_gcd();
        let rest = Child::new(rest, jobs.clone(), |rest| {
            let first = first.map(|first| share_of(first, &rest, &jobs, unit));
            plan(rest, first, run)
        });
        Some(Self { problem: Arc::clone(problem), free: (free, schedule, needed as u32), rest })
    }
}

impl Subsolver for SetAside {
    fn bounds(&self) -> Bounds {
        self.rest.bounds()
    }

    fn step(&mut self, run: &mut Run) -> bool {
        self.rest.part.step(run)
    }

    fn offer(&mut self, list: &JobList) {
        offer_all(std::slice::from_mut(&mut self.rest), list);
    }

    fn known(&self) -> Incumbent {
        let (Incumbent { schedule: own, bound, proof }, origin) = (self.rest.part.known(), &self.rest.origin);
        let (count, (free, aside, first_spare)) = (self.problem.len(), &self.free);
        let mut starts = origin.spread(own.starts.iter().map(|start| start * origin.unit).collect(), count);
        free.iter().zip(&aside.starts).for_each(|(&job, &start)| starts[job as usize] = start);
        let mut schedule = Schedule::new(&self.problem, starts, own.method);
        if !self.problem.allowed.is_empty() {
            let further = own.further.pairs().map(|(job, machine)| (origin.job(job as usize) as u32, machine));
            (schedule.further, schedule.machines) =
                (Lists::from_pairs(count, further), origin.spread(own.machines.clone(), count));
            for (&job, machine) in free.iter().zip(hand_out_machines(aside)) {
                schedule.machines[job as usize] = first_spare + machine;
            }
        }
        Incumbent { schedule, bound: origin.bound(bound), proof: proof.map(|proof| proof.within(origin)) }
    }
}
