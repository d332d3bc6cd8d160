//! A list schedule with no list: of the jobs that can start, the one goes first that most relieves what is furthest behind.
//!
//! Each lock and resource has a price, which is a power of the work that it has left, and so has the chain behind each
//! job. That keeps them all level, so that jobs which can run together remain until the end. A large problem is
//! sampled. Passes repeat with larger samples and other weights.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use fastrand::Rng;

use super::priority::around_fixed_starts;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::gauges::{Gauges, lacks};
use crate::solve::place::held::MachineTimes;
use crate::solve::place::profiles;
use crate::solve::problem::{Problem, Schedule};

/// The jobs that fit among which the first pass chooses, how many more each next pass takes, and the most.
const FIRST_SAMPLE: f64 = 12.0;
const MOST_SAMPLE: f64 = 200.0;
const WIDENING: f64 = 1.3;

/// The looks that a choice may take, per job of the sample.
const LOOKS: f64 = 100.0;

/// The first weights.
const POWER: f64 = 7.0;
const CHAIN: f64 = 1.5;
const FEEDING: f64 = 0.3;
const NOISE: f64 = 0.05;

/// From one pass to the next, a weight changes by at most this factor.
const VARIATION: f64 = 1.8;

/// A job is looked at for every choice once its chain is this share of the time that is left.
const URGENT: f64 = 0.3;

/// The other jobs are shelved by their first price, so that the dear ones, which seldom fit, are looked for too. Each
/// shelf holds this many times as many as the one before.
const SHELVES: usize = 5;
const SHELF_GROWTH: usize = 3;

#[derive(Clone, Copy)]
struct Weights {
    power: f64,
    /// What a tick of a chain counts beside a tick of a lock.
    chain: f64,
    /// The share of its follower's price that a job gets.
    feeding: f64,
    noise: f64,
}

/// Jobs that are ready, each with the first two words of its needs. They are looked at in rotation.
#[derive(Default)]
struct Shelf {
    jobs: Vec<([u64; 2], u32)>,
    cursor: usize,
}

struct Pass {
    weights: Weights,
    lower_bound: Ticks,
    /// The work left on each lock, each resource and the machines, as a share of the lower bound, and its price.
    loads: Vec<f64>,
    prices: Vec<f64>,
    /// The chain from each job's start on, and its price.
    chains: Vec<(f64, f64)>,
    room: Vec<u64>,
    machines: MachineTimes,
    starts: Vec<Ticks>,
    earliest: Vec<Ticks>,
    waiting: Vec<u32>,
    /// The urgent jobs and then the others, where each job lies, and the others by their chains.
    shelves: [Shelf; SHELVES],
    spots: Vec<Option<(u8, u32)>>,
    by_chain: BinaryHeap<(u64, u32)>,
    /// The ends of the running jobs, and the times at which others become ready.
    events: BinaryHeap<Reverse<(Ticks, bool, u32)>>,
    sample: Vec<(f64, u32)>,
    now: Ticks,
    /// The least first price on each shelf of jobs that are not urgent.
    grades: Vec<f64>,
    first_prices: Vec<f64>,
}

/// `(lock or resource, share of it)` for all that `job` uses. The machines come last.
#[inline]
fn shares(problem: &Problem, job: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
    let share = |(at, demand): (usize, i64)| (problem.lock_count + at, demand as f64 / problem.capacities[at] as f64);
    let machines = (problem.lock_count + problem.capacities.len(), problem.slots(job) as f64 / problem.machines as f64);
    problem
        .locks
        .of(job)
        .iter()
        .map(|&lock| (lock as usize, 1.0))
        .chain(problem.demands(job).map(share))
        .chain([machines])
}

#[inline]
fn own_price(problem: &Problem, prices: &[f64], job: usize) -> f64 {
    shares(problem, job).map(|(at, share)| share * prices[at]).sum()
}

impl Pass {
    fn new(problem: &Problem, gauges: &Gauges, weights: Weights, lower_bound: Ticks, rng: &mut Rng) -> Self {
        let (count, mut loads) = (problem.len(), vec![0.0; problem.lock_count + problem.capacities.len() + 1]);
        let length = |ticks: Ticks| ticks as f64 / lower_bound as f64;
        for job in 0..count {
            shares(problem, job).for_each(|(at, share)| loads[at] += share * length(problem.durations[job]));
        }
        let chain = |job: usize| {
            let chain =
                length(problem.durations[job] + problem.tails()[job].max(lower_bound - problem.latest_end(job)));
            let chain = chain * weights.chain * (1.0 + weights.noise * rng.f64());
            (chain, if profiles::is_fixed(problem, job) { f64::MAX } else { chain.powf(weights.power) })
        };
        let roots = (0..count).filter(|&job| problem.after.of(job).is_empty());
        let prices: Vec<f64> = loads.iter().map(|load| load.powf(weights.power)).collect();
        let mut some: Vec<f64> =
            (0..count).step_by(1 + count / 500).map(|job| own_price(problem, &prices, job)).collect();
        some.sort_by(|a, b| b.total_cmp(a));
        let grade = |shelf: usize| some[(some.len() - 1) / SHELF_GROWTH.pow((SHELVES - 1 - shelf) as u32)];
        Self {
            weights,
            lower_bound,
            grades: (1..SHELVES - 1).map(grade).collect(),
            first_prices: prices.clone(),
            prices,
            loads,
            chains: (0..count).map(chain).collect(),
            room: gauges.full.iter().copied().chain([0]).collect(),
            machines: MachineTimes::new(problem),
            starts: vec![0; count],
            earliest: (0..count).map(|job| problem.release(job)).collect(),
            waiting: (0..count).map(|job| problem.after.of(job).len() as u32).collect(),
            shelves: Default::default(),
            spots: vec![None; count],
            by_chain: BinaryHeap::new(),
            events: roots.map(|job| Reverse((problem.release(job), false, job as u32))).collect(),
            sample: Vec::new(),
            now: 0,
        }
    }

    fn shelve(&mut self, shelf: u8, entry: ([u64; 2], u32)) {
        let jobs = &mut self.shelves[usize::from(shelf)].jobs;
        self.spots[entry.1 as usize] = Some((shelf, jobs.len() as u32));
        jobs.push(entry);
    }

    fn unshelve(&mut self, job: u32) -> Option<([u64; 2], u32)> {
        let (shelf, at) = self.spots[job as usize]?;
        let jobs = &mut self.shelves[usize::from(shelf)].jobs;
        self.spots[jobs.last()?.1 as usize] = Some((shelf, at));
        self.spots[job as usize] = None;
        Some(jobs.swap_remove(at as usize))
    }

    /// Moves on to the next time at which anything happens, and returns the work, or 0 at the end.
    fn advance(&mut self, problem: &Problem, gauges: &Gauges) -> usize {
        let Some(&Reverse((now, ..))) = self.events.peek() else { return 0 };
        let mut work = 0;
        self.now = now;
        while let Some(&Reverse((_, has_ended, job))) = self.events.peek().filter(|first| first.0.0 <= now) {
            self.events.pop();
            let (at, second) = (job as usize, gauges.of(job as usize).find(|need| need.0 == 1));
            if has_ended {
                gauges.of(at).for_each(|(word, need)| self.room[word] += need);
            } else if problem.durations[at] == 0 {
                self.start(problem, gauges, at, self.earliest[at]);
            } else {
                let price = own_price(problem, &self.first_prices, at);
                let shelf = 1 + self.grades.iter().filter(|&&grade| price < grade).count() as u8;
                self.shelve(shelf, ([gauges.needs[at], second.map_or(0, |need| need.1)], job));
                self.by_chain.push((self.chains[at].0.to_bits(), job));
            }
            work += 200;
        }
        let urgent = URGENT * (1.0 - now as f64 / self.lower_bound as f64);
        while let Some(&(_, job)) = self.by_chain.peek().filter(|first| f64::from_bits(first.0) >= urgent) {
            self.by_chain.pop();
            self.unshelve(job).inspect(|&entry| self.shelve(0, entry));
        }
        work
    }

    #[inline]
    fn price(&self, problem: &Problem, job: usize) -> f64 {
        let own = |job: usize| own_price(problem, &self.prices, job);
        let fed = problem.followers.of(job).first().map_or(0.0, |&follower| own(follower as usize));
        own(job) + self.weights.feeding * fed + self.chains[job].1
    }

    /// Starts the dearest jobs of a sample of those that fit. It returns the work, and whether more might start.
    fn choose(&mut self, problem: &Problem, gauges: &Gauges, size: f64) -> (usize, bool) {
        let (mut sample, mut work, mut is_whole) = (std::mem::take(&mut self.sample), 50, true);
        let guards = [gauges.guards[0], gauges.guards.get(1).copied().unwrap_or(0)];
        for (at, shelf) in self.shelves.iter_mut().enumerate() {
            if at > 1 && sample.len() >= size as usize {
                is_whole = false;
                break;
            }
            let (early, late) = shelf.jobs.split_at(shelf.cursor.min(shelf.jobs.len()));
            let (most, mut looks) = (sample.len() + size as usize, 0);
            'looking: for part in [late, early] {
                for &(needs, job) in &part[..part.len().min((LOOKS * size) as usize - looks)] {
                    looks += 1;
                    if !(lacks(self.room[0], needs[0], guards[0]) | lacks(self.room[1], needs[1], guards[1])) {
                        sample.push((0.0, job));
                        if sample.len() == most {
                            break 'looking;
                        }
                    }
                }
            }
            (work, is_whole) = (work + looks, is_whole && looks == shelf.jobs.len());
            shelf.cursor = (early.len() + looks) % shelf.jobs.len().max(1);
        }
        sample.iter_mut().for_each(|entry| entry.0 = self.price(problem, entry.1 as usize));
        sample.sort_unstable_by_key(|entry| (!entry.0.to_bits(), entry.1));
        work += 50 * sample.len();
        let mut has_started = false;
        for job in sample.drain(..).map(|entry| entry.1 as usize) {
            if self.room[0] & gauges.machines > 0
                && gauges.of(job).all(|(word, need)| !lacks(self.room[word], need, gauges.guards[word]))
                && self.earliest[job] <= self.now
                && self.machines.choose(problem, job, &[], self.now) == self.now
            {
                self.unshelve(job as u32);
                self.start(problem, gauges, job, self.now);
                (work, has_started) = (work + 250, true);
            }
        }
        self.sample = sample;
        (work, has_started && !is_whole)
    }

    fn start(&mut self, problem: &Problem, gauges: &Gauges, job: usize, start: Ticks) {
        let (duration, end) = (problem.durations[job], start + problem.durations[job]);
        self.starts[job] = start;
        if duration > 0 {
            gauges.of(job).for_each(|(word, need)| self.room[word] -= need);
            self.machines.take(job, end);
            self.events.push(Reverse((end, true, job as u32)));
            for (at, share) in shares(problem, job) {
                self.loads[at] = (self.loads[at] - share * duration as f64 / self.lower_bound as f64).max(0.0);
                self.prices[at] = self.loads[at].powf(self.weights.power);
            }
        }
        for &other in problem.conflicts.of(job) {
            self.earliest[other as usize] = self.earliest[other as usize].max(end);
        }
        for (follower, lag) in problem.successors(job) {
            self.earliest[follower] = self.earliest[follower].max(end + lag);
            self.waiting[follower] -= 1;
            if self.waiting[follower] == 0 {
                self.events.push(Reverse((self.earliest[follower].max(self.now), false, follower as u32)));
            }
        }
    }
}

pub(crate) struct Balancer {
    problem: Arc<Problem>,
    rng: Rng,
    gauges: Option<Gauges>,
    sample: f64,
    /// The weights that have done best, and how well they have done lately.
    favourite: (Weights, f64),
    pass: Option<Pass>,
}

impl Balancer {
    pub(crate) fn new(problem: &Arc<Problem>, rng: Rng) -> Self {
        let favourite = (Weights { power: POWER, chain: CHAIN, feeding: FEEDING, noise: NOISE }, f64::MAX);
        Self { problem: Arc::clone(problem), rng, gauges: None, sample: FIRST_SAMPLE, favourite, pass: None }
    }
}

impl Method for Balancer {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, rng) = (&*self.problem, &mut self.rng);
        if problem.agreements.is_some() {
            return Found::finished();
        }
        let gauges = self.gauges.get_or_insert_with(|| Gauges::new(problem, true));
        let (mut found, mut best) = (Found::default(), known.schedule.makespan);
        while !meter.should_pause() && best > known.lower_bound() {
            let pass = self.pass.get_or_insert_with(|| {
                let (Weights { power, chain, feeding, noise }, score) = self.favourite;
                let spread = if score == f64::MAX { 1.0 } else { VARIATION };
                let [a, b, c, d] = [(); 4].map(|()| spread.powf(2.0 * rng.f64() - 1.0));
                let (power, chain) = ((power * a).clamp(1.0, 24.0), (chain * b).clamp(0.3, 30.0));
                let weights = Weights { power, chain, feeding: (feeding * c).min(3.0), noise: (noise * d).min(1.0) };
                meter.charge(100 * problem.len());
                Pass::new(problem, gauges, weights, known.lower_bound().max(best / 2), rng)
            });
            let work = pass.advance(problem, gauges);
            meter.charge(work);
            let mut may_start = work > 0;
            while may_start && pass.room[0] & gauges.machines > 0 {
                let (work, more) = pass.choose(problem, gauges, self.sample);
                meter.charge(work);
                may_start = more;
            }
            let Some(Pass { starts, machines, weights, .. }) = self.pass.take_if(|_| work == 0) else { continue };
            let schedule = machines.seating.onto(Schedule::new(problem, starts, "balanced list schedule"));
            let schedule = around_fixed_starts(problem, schedule, meter);
            let late = schedule.cost.lateness;
            // A lucky pass must not hold its place for ever.
            let (score, held) = (schedule.makespan as f64 + late as f64, self.favourite.1);
            self.favourite =
                if score <= held { (weights, score) } else { (self.favourite.0, 0.9 * held + 0.1 * score) };
            self.sample = (self.sample * WIDENING).min(MOST_SAMPLE);
            if late == 0 && schedule.makespan < best {
                best = found.schedule.insert(schedule).makespan;
            }
        }
        found
    }
}
