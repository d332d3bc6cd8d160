//! Lists the ways to share a few jobs among the machines with no load above a limit, as an exact cover (Knuth 2000).
//!
//! It first lists every set of jobs that fills a machine closely enough, and gives up if there are many. Then it takes
//! the job that is in the fewest sets, and tries each of those. That is exponential at worst.

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::Problem;
use crate::solve::special::interval::members;
use crate::sorting::Sorting;

/// The most steps of the listing, and the most sets.
const MOST_STEPS: usize = 3_000_000;
const MOST_SETS: usize = 20_000;

/// The work of a step of the listing, of a choice, and of a set that a choice looks at.
const LISTING_WORK: usize = 6;
const WORK_PER_CHOICE: usize = 100;
const WORK_PER_SET: usize = 4;

/// Jobs that fill a machine, the machines that they may all use, and the time that they leave idle.
#[derive(Clone, Copy)]
struct Filling {
    jobs: u64,
    machines: u64,
    idle: Ticks,
}

/// The fillings that are left beside those chosen so far, and those of them that are yet to be tried next.
struct CoverLevel {
    fillings: Vec<Filling>,
    untried: Vec<Filling>,
    idle: Ticks,
}

pub(super) struct Partitions {
    jobs: usize,
    levels: Vec<CoverLevel>,
    chosen: Vec<Filling>,
}

/// Adds to `all` the fillings that are `so_far` and some of `items`, which are by rising length.
fn list(items: &[Filling], so_far: Filling, most_idle: Ticks, all: &mut Vec<Filling>, steps: &mut usize) -> Option<()> {
    all.extend((so_far.idle <= most_idle).then_some(so_far));
    for (at, item) in items.iter().enumerate().take_while(|item| so_far.idle + item.1.idle >= 0) {
        *steps = Some(*steps + 1).filter(|&steps| steps <= MOST_STEPS && all.len() <= MOST_SETS)?;
        let (jobs, machines) = (so_far.jobs | item.jobs, so_far.machines & item.machines);
        if machines != 0 {
            list(&items[..at], Filling { jobs, machines, idle: so_far.idle + item.idle }, most_idle, all, steps)?;
        }
    }
    Some(())
}

/// Gives filling `at` a machine that is not among `seen`, and moves others out of its way (Kuhn 1955).
fn seat(fillings: &[Filling], at: usize, seated: &mut [Option<usize>; 64], seen: &mut u64) -> bool {
    while let Some(machine) = members(fillings[at].machines & !*seen).next() {
        *seen |= 1 << machine;
        if seated[machine].is_none_or(|other| seat(fillings, other, seated, seen)) {
            seated[machine] = Some(at);
            return true;
        }
    }
    false
}

impl Partitions {
    /// It is `None` if there are more than 64 jobs or machines, or too many ways to fill a machine.
    pub(super) fn new(problem: &Problem, limit: Ticks, meter: &mut Meter) -> Option<Self> {
        let any = u64::MAX >> 64usize.checked_sub(problem.machines).filter(|_| problem.len() <= 64)?;
        let mut items: Vec<Filling> = Vec::new();
        for (job, duration) in problem.durations.iter().enumerate() {
            let listed = problem.allowed.of(job).iter().map(|machine| 1 << machine).sum();
            let machines = if listed == 0 { any } else { listed };
            // Jobs with the same single machine go together.
            match items.iter_mut().find(|item| item.machines == machines && machines.is_power_of_two()) {
                Some(item) => (item.jobs, item.idle) = (item.jobs | 1 << job, item.idle - duration),
                None => items.push(Filling { jobs: 1 << job, machines, idle: -duration }),
            }
        }
        items.order_by_number(|item| -item.idle);
        let (idle, mut fillings, mut steps) =
            (limit.checked_mul(problem.machines as Ticks)? - problem.total(), Vec::new(), 0);
        let listed = list(&items, Filling { jobs: 0, machines: any, idle: limit }, idle, &mut fillings, &mut steps);
        meter.charge(LISTING_WORK * steps);
        let mut partitions = listed.map(|()| Self { jobs: problem.len(), levels: Vec::new(), chosen: Vec::new() })?;
        partitions.open(fillings, idle);
        Some(partitions)
    }

    fn uncovered(&self) -> u64 {
        self.chosen.iter().fold(u64::MAX >> (64 - self.jobs), |left, filling| left & !filling.jobs)
    }

    fn open(&mut self, fillings: Vec<Filling>, idle: Ticks) {
        let mut counts = [0u32; 64];
        fillings.iter().for_each(|filling| members(filling.jobs).for_each(|job| counts[job] += 1));
        let scarcest = members(self.uncovered()).min_by_key(|&job| counts[job]).unwrap_or(0);
        let untried = fillings.iter().filter(|filling| filling.jobs >> scarcest & 1 == 1).copied().collect();
        self.levels.push(CoverLevel { fillings, untried, idle });
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.levels.is_empty()
    }

    /// Each job's machine in the next partition, unless the meter says to pause or none is left.
    pub(super) fn next(&mut self, meter: &mut Meter) -> Option<Vec<u32>> {
        while !meter.should_pause() {
            self.chosen.truncate(self.levels.len().checked_sub(1)?);
            let level = self.levels.last_mut()?;
            let Some(next) = level.untried.pop() else {
                self.levels.pop();
                continue;
            };
            let idle = level.idle - next.idle;
            let fits = |other: &&Filling| other.jobs & next.jobs == 0 && other.idle <= idle;
            let fillings: Vec<Filling> = level.fillings.iter().filter(fits).copied().collect();
            meter.charge(WORK_PER_CHOICE + level.fillings.len() + WORK_PER_SET * fillings.len());
            self.chosen.push(next);
            let mut seated = [None; 64];
            if self.uncovered() != 0 {
                self.open(fillings, idle);
            } else if (0..self.chosen.len()).all(|at| seat(&self.chosen, at, &mut seated, &mut 0)) {
                let machine =
                    |job: usize| seated.iter().position(|at| at.is_some_and(|at| self.chosen[at].jobs >> job & 1 == 1));
                return (0..self.jobs).map(|job| Some(machine(job)? as u32)).collect();
            }
        }
        None
    }
}
