//! The exact search for a few jobs on busy machines. Its cost does not depend on the size of the durations.
//!
//! It lists the ways to share the jobs among the machines so that each load is below the best makespan, one machine at
//! a time, and tries the [orders](Orders) of each. Few ways are left once that makespan is near the mean load. The
//! search is our own. It is exponential in the jobs, of which there may be 22, and allows no negative lag.

mod orders;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::interval::members;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::{Kind, Kinds, Problem};
use orders::{JobSet, METHOD, MOST_JOBS, Sequencer, SetRules};

// The work that is charged.
const WORK_PER_BATCH: usize = 60;
const WORK_PER_SUBSET: usize = 2;

/// Where the machines have this many times more room than work, loads rule out too little, unless jobs are very few.
const MOST_ROOM: f64 = 1.25;
const ALWAYS_FEW: usize = 10;

/// Loads are looked up by the low bits of a set and by the high ones.
const HALF: usize = MOST_JOBS / 2;

/// The sets that are listed between two looks at the meter.
const BATCH: usize = 512;

pub(crate) struct SubsetSearch {
    problem: Arc<Problem>,
    search: Option<PartitionTree>,
}

impl SubsetSearch {
    pub(crate) const HONOURS: Kinds = Kinds::BASIC.and(&[Kind::Lags, Kind::Deadlines, Kind::Capacities]);

    /// With a negative lag, a job may start before one that it waits for.
    pub(crate) fn applies_to(problem: &Problem) -> bool {
        problem.len() <= MOST_JOBS && problem.has(Kind::MachineCount) && problem.lags.iter().all(|&lag| lag >= 0)
    }

    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), search: None }
    }
}

/// The choice of one machine's jobs.
#[derive(Clone, Copy)]
struct MachineChoice {
    /// The jobs that the earlier machines have left.
    left: JobSet,
    /// Those that it must take, those that it may, and the next subset of the latter to try.
    forced: JobSet,
    optional: JobSet,
    next: Option<JobSet>,
}

struct PartitionTree {
    rules: SetRules,
    loads: [Vec<Ticks>; 2],
    /// The jobs that each machine may run.
    runnable: Vec<JobSet>,
    choices: Vec<MachineChoice>,
    /// The jobs of each machine so far.
    sets: Vec<JobSet>,
    /// The search for orders, once every machine has its jobs.
    orders: Option<Sequencer>,
}

impl PartitionTree {
    fn new(problem: &Problem) -> Self {
        let rules = SetRules::new(problem);
        let loads = [0, HALF].map(|first| {
            let mut loads = vec![0];
            for &duration in problem.durations.iter().skip(first).take(HALF) {
                loads.extend_from_within(..);
                let half = loads.len() / 2;
                loads[half..].iter_mut().for_each(|load| *load += duration);
            }
            loads
        });
        let may_use =
            |job: usize, machine: usize| problem.allowed.of(job).is_empty() || problem.allowed.contains(job, machine);
        let runnable = (0..problem.machines)
            .map(|machine| members(rules.timed).filter(|&job| may_use(job, machine)).map(|job| 1 << job).sum())
            .collect();
        let mut search = Self { loads, runnable, choices: Vec::new(), sets: Vec::new(), orders: None, rules };
        search.open(search.rules.timed, problem);
        search
    }

    #[inline]
    fn load(&self, set: JobSet) -> Ticks {
        self.loads[0][set as usize % (1 << HALF)] + self.loads[1][set as usize >> HALF]
    }

    /// Begins the choice for the next machine.
    fn open(&mut self, left: JobSet, problem: &Problem) {
        let (own, later) = (self.runnable[self.choices.len()] & left, &self.runnable[self.choices.len() + 1..]);
        let mut forced = later.iter().fold(left, |forced, runnable| forced & !runnable);
        // Of machines that are all alike, the first takes the longest job.
        if later.iter().all(|runnable| runnable & left == own) {
            forced |= members(left).max_by_key(|&job| problem.durations[job]).map_or(0, |job| 1 << job);
        }
        let optional = own & !forced;
        self.choices.push(MachineChoice { left, forced, optional, next: (forced & !own == 0).then_some(optional) });
    }

    /// Goes on to the next way to share the jobs with loads up to `limit`. It returns false if none is left.
    fn advance(&mut self, problem: &Problem, limit: Ticks, meter: &mut Meter) -> bool {
        let Some(&(mut choice)) = self.choices.last() else { return false };
        let machine = self.choices.len() - 1;
        self.sets.truncate(machine);
        let later = (self.runnable.len() - 1 - machine) as Ticks;
        let loads = self.load(choice.left).saturating_sub(later.saturating_mul(limit))..=limit;
        if self.sets.iter().any(|&set| self.load(set) > limit) {
            choice.next = None;
        }
        let (mut chosen, mut tried) = (None, 0);
        while let Some(subset) = choice.next.filter(|_| chosen.is_none() && tried < BATCH) {
            choice.next = subset.checked_sub(1).map(|below| below & choice.optional);
            let set = subset | choice.forced;
            if loads.contains(&self.load(set)) && self.rules.fits_one_machine(set, self.load(set), limit) {
                chosen = Some(set);
            }
            tried += 1;
        }
        meter.charge(WORK_PER_BATCH + WORK_PER_SUBSET * tried);
        self.choices[machine] = choice;
        match chosen {
            Some(set) => {
                self.sets.push(set);
                match choice.left & !set {
                    0 => self.orders = Some(Sequencer::new(problem, &self.sets)),
                    left => self.open(left, problem),
                }
            }
            None if choice.next.is_none() => _ = self.choices.pop(),
            None => {}
        }
        true
    }
}

impl Method for SubsetSearch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let problem = &*self.problem;
        let is_slack = known.lower_bound() as f64 * problem.machines as f64 > MOST_ROOM * problem.total() as f64;
        if is_slack && problem.len() > ALWAYS_FEW {
            return Found::finished();
        }
        let search = self.search.get_or_insert_with(|| PartitionTree::new(problem));
        let (mut found, mut best) = (Found::default(), known.schedule.makespan);
        let lower_bound = known.lower_bound().max(search.rules.longest_path);
        while !meter.should_pause() && best > known.lower_bound() {
            if let Some(orders) = search.orders.as_mut().filter(|_| best > lower_bound) {
                if let Some(schedule) = orders.next(problem, &search.rules, best - 1, meter) {
                    best = found.schedule.insert(schedule).makespan;
                }
                search.orders.take_if(|orders| orders.is_exhausted());
            } else if best <= lower_bound || !search.advance(problem, best - 1, meter) {
                return Found { proof: Some(Proof::new(best, METHOD)), finished: true, ..found };
            }
        }
        found
    }
}
