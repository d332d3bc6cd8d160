//! A list schedule with no list: of the jobs that can start, the one goes first that most relieves what is furthest behind.
//!
//! The method is our own. Each supply has a price, which is a power of the work that it has left, and so has the chain
//! behind each job. That keeps them all level, so that jobs which can run together remain until the end. Each choice
//! looks at a sample of the jobs, so a pass takes O(n log n). Passes repeat with larger samples and other weights.

use std::collections::BinaryHeap;
use std::sync::Arc;

use fastrand::Rng;

use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::{FitKey, Stepper, around_fixed_starts};
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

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

/// The work per job of setting up a pass, and that of an event, a choice, a job of its sample and a start.
const SETUP_WORK: usize = 100;
const EVENT_WORK: usize = 200;
const CHOICE_WORK: usize = 50;
const PRICING_WORK: usize = 50;
const START_WORK: usize = 250;

#[derive(Clone, Copy)]
struct Tuning {
    power: f64,
    /// What a tick of a chain counts beside a tick of a lock.
    chain: f64,
    /// The share of its follower's price that a job gets.
    feeding: f64,
    noise: f64,
}

/// Jobs that are ready, each with its key. They are looked at in rotation.
#[derive(Default)]
struct Shelf {
    jobs: Vec<(FitKey, u32)>,
    cursor: usize,
}

struct PricedPass {
    tuning: Tuning,
    lower_bound: Ticks,
    /// The work left on each supply, as a share of the lower bound, and its price.
    loads: Vec<f64>,
    prices: Vec<f64>,
    /// The chain from each job's start on, and its price.
    chains: Vec<(f64, f64)>,
    /// The urgent jobs and then the others, where each job lies, and the others by their chains.
    shelves: [Shelf; SHELVES],
    spots: Vec<Option<(u8, u32)>>,
    by_chain: BinaryHeap<(u64, u32)>,
    sample: Vec<(f64, u32)>,
    /// The least first price on each shelf of jobs that are not urgent.
    grades: Vec<f64>,
    first_prices: Vec<f64>,
}

#[inline]
fn own_price(problem: &Problem, prices: &[f64], job: usize) -> f64 {
    problem.shares(job).map(|(at, share)| share * prices[at]).sum()
}

impl PricedPass {
    fn new(problem: &Problem, tuning: Tuning, lower_bound: Ticks, rng: &mut Rng) -> Self {
        let (count, mut loads) = (problem.len(), vec![0.0; problem.supplies()]);
        let length = |ticks: Ticks| ticks as f64 / lower_bound as f64;
        for job in 0..count {
            problem.shares(job).for_each(|(at, share)| loads[at] += share * length(problem.durations[job]));
        }
        let chain = |job: usize| {
            let chain = length(problem.time_to_finish(job, lower_bound));
            let chain = chain * tuning.chain * (1.0 + tuning.noise * rng.f64());
            (chain, if problem.is_fixed(job) { f64::MAX } else { chain.powf(tuning.power) })
        };
        let prices: Vec<f64> = loads.iter().map(|load| load.powf(tuning.power)).collect();
        let mut some: Vec<f64> =
            (0..count).step_by(1 + count / 500).map(|job| own_price(problem, &prices, job)).collect();
        some.order_by(|a, b| b.total_cmp(a));
        let grade = |shelf: usize| some[(some.len() - 1) / SHELF_GROWTH.pow((SHELVES - 1 - shelf) as u32)];
        Self {
            tuning,
            lower_bound,
            grades: (1..SHELVES - 1).map(grade).collect(),
            first_prices: prices.clone(),
            prices,
            loads,
            chains: (0..count).map(chain).collect(),
            shelves: Default::default(),
            spots: vec![None; count],
            by_chain: BinaryHeap::new(),
            sample: Vec::new(),
        }
    }

    fn shelve(&mut self, shelf: u8, entry: (FitKey, u32)) {
        let jobs = &mut self.shelves[usize::from(shelf)].jobs;
        self.spots[entry.1 as usize] = Some((shelf, jobs.len() as u32));
        jobs.push(entry);
    }

    fn unshelve(&mut self, job: u32) -> Option<(FitKey, u32)> {
        let (shelf, at) = self.spots[job as usize]?;
        let jobs = &mut self.shelves[usize::from(shelf)].jobs;
        self.spots[jobs.last()?.1 as usize] = Some((shelf, at));
        self.spots[job as usize] = None;
        Some(jobs.swap_remove(at as usize))
    }

    /// Moves on to the next time at which anything happens, and returns the work, or 0 at the end.
    fn advance(&mut self, problem: &Problem, stepper: &mut Stepper) -> usize {
        let events = stepper.advance(|job, key| {
            let price = own_price(problem, &self.first_prices, job as usize);
            self.shelve(1 + self.grades.iter().filter(|&&grade| price < grade).count() as u8, (key, job));
            self.by_chain.push((self.chains[job as usize].0.to_bits(), job));
        });
        let urgent = URGENT * (1.0 - stepper.now() as f64 / self.lower_bound as f64);
        while let Some(&(_, job)) = self.by_chain.peek().filter(|first| f64::from_bits(first.0) >= urgent) {
            self.by_chain.pop();
            self.unshelve(job).inspect(|&entry| self.shelve(0, entry));
        }
        EVENT_WORK * events
    }

    #[inline]
    fn price(&self, problem: &Problem, job: usize) -> f64 {
        let own = |job: usize| own_price(problem, &self.prices, job);
        let fed = problem.followers.of(job).first().map_or(0.0, |&follower| own(follower as usize));
        own(job) + self.tuning.feeding * fed + self.chains[job].1
    }

    /// Starts the dearest jobs of a sample of those that fit. It returns the work, and whether more might start.
    fn choose(&mut self, problem: &Problem, stepper: &mut Stepper, size: f64) -> (usize, bool) {
        let (mut sample, mut work, mut is_whole) = (std::mem::take(&mut self.sample), CHOICE_WORK, true);
        for (at, shelf) in self.shelves.iter_mut().enumerate() {
            if at > 1 && sample.len() >= size as usize {
                is_whole = false;
                break;
            }
            let (early, late) = shelf.jobs.split_at(shelf.cursor.min(shelf.jobs.len()));
            let (most, mut looks) = (sample.len() + size as usize, 0);
            'looking: for part in [late, early] {
                for &(key, job) in &part[..part.len().min((LOOKS * size) as usize - looks)] {
                    looks += 1;
                    if stepper.may_fit(key) {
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
        work += PRICING_WORK * sample.len();
        let mut has_started = false;
        for job in sample.drain(..).map(|entry| entry.1 as usize) {
            if stepper.try_to_start(job) {
                self.unshelve(job as u32);
                for (at, share) in problem.shares(job) {
                    let done = share * problem.durations[job] as f64 / self.lower_bound as f64;
                    self.loads[at] = (self.loads[at] - done).max(0.0);
                    self.prices[at] = self.loads[at].powf(self.tuning.power);
                }
                (work, has_started) = (work + START_WORK, true);
            }
        }
        self.sample = sample;
        (work, has_started && !is_whole)
    }
}

pub(crate) struct Balancer {
    problem: Arc<Problem>,
    rng: Rng,
    stepper: Option<Stepper>,
    sample: f64,
    /// The weights that have done best, and how well they have done lately.
    favourite: (Tuning, f64),
    pass: Option<PricedPass>,
}

impl Balancer {
    pub(crate) fn new(problem: &Arc<Problem>, rng: Rng) -> Self {
        let favourite = (Tuning { power: POWER, chain: CHAIN, feeding: FEEDING, noise: NOISE }, f64::MAX);
        Self { problem: Arc::clone(problem), rng, stepper: None, sample: FIRST_SAMPLE, favourite, pass: None }
    }
}

impl Method for Balancer {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, rng) = (&*self.problem, &mut self.rng);
        let stepper = self.stepper.get_or_insert_with(|| Stepper::new(&self.problem));
        let (mut found, mut best) = (Found::default(), known.schedule.cost);
        while !meter.should_pause() && !best.meets(known.lower_bound()) {
            let pass = self.pass.get_or_insert_with(|| {
                let (Tuning { power, chain, feeding, noise }, score) = self.favourite;
                let spread = if score == f64::MAX { 1.0 } else { VARIATION };
                let [a, b, c, d] = [(); 4].map(|()| spread.powf(2.0 * rng.f64() - 1.0));
                let (power, chain) = ((power * a).clamp(1.0, 24.0), (chain * b).clamp(0.3, 30.0));
                let tuning = Tuning { power, chain, feeding: (feeding * c).min(3.0), noise: (noise * d).min(1.0) };
                meter.charge(SETUP_WORK * problem.len());
                PricedPass::new(problem, tuning, known.lower_bound().max(best.value / 2), rng)
            });
            let work = pass.advance(problem, stepper);
            meter.charge(work);
            let mut may_start = work > 0;
            while may_start && stepper.has_room() {
                let (work, more) = pass.choose(problem, stepper, self.sample);
                meter.charge(work);
                may_start = more;
            }
            let Some(PricedPass { tuning, .. }) = self.pass.take_if(|_| work == 0) else { continue };
            let schedule = around_fixed_starts(problem, stepper.finish("balanced list schedule"), meter);
            // A lucky pass must not hold its place for ever.
            let (score, held) = (schedule.cost.value as f64 + schedule.cost.lateness as f64, self.favourite.1);
            self.favourite = if score <= held { (tuning, score) } else { (self.favourite.0, 0.9 * held + 0.1 * score) };
            self.sample = (self.sample * WIDENING).min(MOST_SAMPLE);
            if schedule.cost < best {
                best = found.schedule.insert(schedule).cost;
            }
        }
        found
    }
}
