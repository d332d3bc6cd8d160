//! The rules as sets of jobs, and the step from one state to the next.
//!
//! A *state* is the set of jobs that have started, a time `now` before which no other starts, and the ends of the jobs
//! that run past that time. What the running jobs hold only falls from then on, so a job fits once it can start.

use crate::model::Ticks;
use crate::solve::problem::{Kind, Kinds, Problem};

/// A set of jobs, as bits.
pub(super) type JobMask = u128;

#[inline]
pub(super) fn members(set: JobMask) -> impl Iterator<Item = usize> + Clone {
    // One word at a time is about twice as fast.
    let (mut word, mut rest, mut first) = (set as u64, (set >> 64) as u64, 0);
    std::iter::from_fn(move || {
        if word == 0 {
            (word, first) = (Some(std::mem::take(&mut rest)).filter(|&rest| rest != 0)?, 64);
        }
        let job = first + word.trailing_zeros() as usize;
        word &= word - 1;
        Some(job)
    })
}

/// A job that has started, and ends after `now`. Lists of them are by rising end.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
pub(super) struct RunningJob {
    pub end: Ticks,
    pub job: u32,
}

/// The jobs that may start next, each with its start. Those that wait for the fewest running jobs come first.
#[derive(Default)]
pub(super) struct Branches {
    pub starts: Vec<(usize, Ticks)>,
    openings: Vec<(Ticks, JobMask)>,
}

pub(super) struct JobTables {
    /// It has no lags and no machine restrictions.
    pub problem: Problem,
    pub all: JobMask,
    /// The jobs that take time.
    pub timed: JobMask,
    /// Whether some job has a release, a deadline or a link.
    pub is_timed: bool,
    /// The jobs that may start while each one runs. No path of links joins them to it, unless they take no time.
    pub partners: Vec<JobMask>,
    /// The jobs that others wait for, and those others.
    awaited: JobMask,
    followers: Vec<JobMask>,
    /// Each capacity with the demand of every job. The machines are among them only if some job has several slots.
    capacities: Vec<(i64, Vec<i64>)>,
}

impl JobTables {
    pub(super) const HONOURS: Kinds =
        Kinds::PLAIN.and(&[Kind::Releases, Kind::Order, Kind::Deadlines, Kind::Capacities, Kind::Slots]);

    pub(super) fn new(problem: Problem) -> Self {
        let count = problem.len();
        let set =
            |test: &dyn Fn(usize) -> bool| (0..count).filter(|&job| test(job)).map(|job| 1 << job).sum::<JobMask>();
        let (all, timed) = (set(&|_| true), set(&|job| problem.durations[job] > 0));
        let mut followers: Vec<JobMask> = vec![0; count];
        for job in problem.topological_order().into_iter().rev().map(|job| job as usize) {
            followers[job] = problem.successors(job).fold(0, |all, (next, _)| all | followers[next] | 1 << next);
        }
        let conflicts = problem.conflict_matrix();
        let partners = |job: usize| {
            set(&|other| other != job && !conflicts.has(job, other) && followers[other] >> job & 1 == 0)
                & !followers[job]
        };
        let mut capacities: Vec<_> = problem.capacities.iter().map(|&capacity| (capacity, vec![0; count])).collect();
        for job in 0..count {
            problem.demands(job).for_each(|(resource, demand)| capacities[resource].1[job] = demand);
        }
        if problem.has(Kind::Slots) {
            capacities.push((problem.machines as i64, (0..count).map(|job| problem.slots(job) as i64).collect()));
        }
        let (partners, awaited) = ((0..count).map(partners).collect(), set(&|job| followers[job] != 0));
        Self { is_timed: !problem.is_timeless(), problem, all, timed, partners, awaited, followers, capacities }
    }

    /// Those of `candidates` for which the machines and the resources have room beside the jobs of `beside`.
    #[inline]
    pub(super) fn with_room(
        &self,
        mut candidates: JobMask,
        beside: impl ExactSizeIterator<Item = usize> + Clone,
    ) -> JobMask {
        if beside.len() >= self.problem.machines {
            return candidates & !self.timed;
        }
        for (capacity, demands) in &self.capacities {
            let left = capacity - beside.clone().map(|job| demands[job]).sum::<i64>();
            members(candidates).for_each(|job| candidates &= !(JobMask::from(demands[job] > left) << job));
        }
        candidates
    }

    /// From the last end back to `now`, visits each time with the jobs that could start then but for their releases.
    #[inline]
    fn for_openings(
        &self,
        started: JobMask,
        now: Ticks,
        running: &[RunningJob],
        mut visit: impl FnMut(Ticks, JobMask),
    ) {
        let (mut free, mut ended) = (self.all & !started, running.len());
        members(self.awaited & !started).for_each(|job| free &= !self.followers[job]);
        while free != 0 {
            let Some(last) = ended.checked_sub(1) else { return visit(now, free) };
            visit(running[last].end, free);
            let beside = running[last..].iter().map(|other| other.job as usize);
            (free, ended) = (self.with_room(free & self.partners[running[last].job as usize], beside), last);
        }
    }

    /// Sets `branches` to the jobs that may be the next. A job is left out if another could be over by its start.
    #[inline]
    pub(super) fn branches(&self, started: JobMask, now: Ticks, running: &[RunningJob], branches: &mut Branches) {
        let (Branches { openings, starts }, mut soonest, mut seen) = (branches, Ticks::MAX, 0);
        openings.clear();
        starts.clear();
        self.for_openings(started, now, running, |time, free| openings.push((time, free)));
        for &(time, free) in openings.iter().rev() {
            if time >= soonest {
                break;
            }
            for job in members(free & !std::mem::replace(&mut seen, free)) {
                let start = time.max(self.problem.release(job));
                soonest = soonest.min(start + self.problem.durations[job].max(1));
                starts.push((job, start));
            }
        }
        if self.is_timed {
            starts.retain(|branch| branch.1 < soonest);
        }
    }

    /// Starts `job`, which is among `started`, and lets time run on until another could start or all have ended. It
    /// returns that time, and appends the jobs that run past it to `next`.
    #[inline]
    pub(super) fn advance(
        &self,
        started: JobMask,
        running: &[RunningJob],
        (job, start): (usize, Ticks),
        next: &mut Vec<RunningJob>,
    ) -> Ticks {
        let (first, end) = (next.len(), start + self.problem.durations[job]);
        let mut own = (end > start).then_some(RunningJob { end, job: job as u32 });
        for &other in running.iter().filter(|other| other.end > start) {
            if let Some(own) = own.take_if(|_| end < other.end) {
                next.push(own);
            }
            next.push(other);
        }
        if let Some(own) = own {
            next.push(own);
        }
        let mut now =
            if started == self.all { next[first..].last().map_or(start, |last| last.end) } else { Ticks::MAX };
        self.for_openings(started, start, &next[first..], |time, free| {
            let releases = members(if self.problem.has(Kind::Releases) { free } else { 0 });
            now = now.min(releases.map(|job| self.problem.releases[job]).min().unwrap_or(0).max(time));
        });
        let ended = next[first..].iter().take_while(|other| other.end <= now).count();
        (first + ended..next.len()).for_each(|at| next[at - ended] = next[at]);
        next.truncate(next.len() - ended);
        now
    }

    /// The jobs of `among` that a path of partners within it joins to its lowest.
    pub(super) fn first_component(&self, among: JobMask) -> JobMask {
        let (mut component, mut fresh) = (0, among & among.wrapping_neg());
        while fresh != 0 {
            component |= fresh;
            fresh = members(fresh).fold(0, |all, job| all | self.partners[job]) & among & !component;
        }
        component
    }

    /// The start of each job, if they start in this order.
    pub(super) fn starts(&self, order: impl Iterator<Item = usize>) -> Vec<Ticks> {
        let (mut started, mut now, mut running, mut branches) = (0, 0, Vec::new(), Branches::default());
        let mut starts = vec![0; self.problem.len()];
        for job in order {
            self.branches(started, now, &running, &mut branches);
            starts[job] = branches.starts.iter().find(|branch| branch.0 == job).expect("the search took this branch").1;
            started |= 1 << job;
            now = self.advance(started, &std::mem::take(&mut running), (job, starts[job]), &mut running);
        }
        starts
    }
}
