//! A search for cost data under which the simulated ctest ends sooner than under its own.
//!
//! ctest ignores locks when it sorts and never waits on purpose, so it cannot follow every plan, and the plan's order is
//! only one of the starting points. A local search then moves costs. After that it moves tests in and out of the list
//! that goes first, which is the one way past dependency depth, and to names that older versions cannot give a cost.

use std::time::Instant;

use fastrand::Rng;

use super::costs::CostData;
use super::simulation::{Order, SimulatedRun, Simulation, TestTime};

/// A win must be at least this share of ctest's own time, and this long. Less is lost in the noise of the timings.
const MARGIN: (f64, TestTime) = (0.005, 10_000_000);

/// A win must also hold however ties fall, which this many tiny changes of the durations try,
const TIE_TRIALS: usize = 6;
/// and on average over this many trials in which each duration is off by up to this share.
const NOISE: (usize, f64) = (8, 0.1);

/// A stage ends after this many moves per test without a gain.
const PATIENCE: usize = 100;

/// What is known about a run before it starts.
pub(super) struct Forecast<'a> {
    pub simulation: &'a Simulation<'a>,
    pub cost_data: &'a CostData<'a>,
    pub durations: &'a [TestTime],
    pub own: &'a Order,
    /// These stay first, so that the user sees them soonest.
    pub failures: &'a [bool],
}

/// The best order that wins, with its simulated time. `planned` holds the starts in a good plan, and none is shorter than
/// `lower_bound`.
pub(super) fn winner(
    forecast: &Forecast<'_>,
    planned: &[f64],
    lower_bound: TestTime,
    end: Instant,
) -> Option<(Order, TestTime)> {
    let halfway = Instant::now() + end.saturating_duration_since(Instant::now()) / 2;
    let mut search = Search::new(forecast, lower_bound);
    let (own, durations) = (&forecast.own.costs, forecast.durations);
    let seconds: Vec<f32> = durations.iter().map(|&duration| duration as f32 / 1e9).collect();
    let urgency = urgency(forecast.simulation, &seconds);
    let latest = planned.iter().copied().fold(0.0, f64::max);
    let by_plan: Vec<f32> = planned.iter().map(|start| (latest - start + 1.0) as f32).collect();

    let mut seeds = vec![own, &seconds, &urgency];
    seeds.extend((!planned.is_empty()).then_some(&by_plan));
    let seeds: Vec<Order> = seeds.into_iter().map(|costs| search.with_costs(costs)).collect();
    search.improve(seeds, halfway, Search::move_cost);

    let base = search.best.clone().map_or_else(|| search.with_costs(own), |best| best.0);
    let mut urgent: Vec<usize> = (0..seconds.len()).filter(|&test| forecast.cost_data.may_go_first(test)).collect();
    urgent.sort_by(|&a, &b| urgency[b].total_cmp(&urgency[a]));
    let sizes =
        std::iter::successors(Some(0), |size| Some(size + 1 + size / 2)).take_while(|&size| size <= urgent.len());
    let with_first = |size: usize| {
        let mut order = base.clone();
        urgent[..size].iter().for_each(|&test| order.is_first[test] = true);
        order
    };
    search.improve(sizes.map(with_first).collect(), end, Search::move_first);
    search.best
}

/// The work that cannot be spread once a test starts: the chain behind it, or all under one of its locks.
fn urgency(simulation: &Simulation<'_>, seconds: &[f32]) -> Vec<f32> {
    let mut loads = vec![0.0; simulation.lock_count];
    for (test, seconds) in simulation.tests.iter().zip(seconds) {
        test.locks.iter().for_each(|&lock| loads[lock] += seconds);
    }
    let mut urgency = vec![0.0f32; seconds.len()];
    for &index in &simulation.backwards {
        let test = &simulation.tests[index];
        let load = test.locks.iter().map(|&lock| loads[lock]).fold(0.0, f32::max);
        urgency[index] = urgency[index].max(load) + seconds[index] * simulation.width(test) as f32;
        test.depends.iter().for_each(|&first| urgency[first] = urgency[first].max(urgency[index]));
    }
    urgency
}

struct Search<'a> {
    forecast: &'a Forecast<'a>,
    rng: Rng,
    lower_bound: TestTime,
    /// The longest that counts as a win, however ties fall.
    target: TestTime,
    ties: Vec<Vec<TestTime>>,
    noisy: Vec<Vec<TestTime>>,
    own_with_noise: u128,
    best: Option<(Order, TestTime)>,
}

impl<'a> Search<'a> {
    fn new(forecast: &'a Forecast<'a>, lower_bound: TestTime) -> Self {
        let (mut rng, durations) = (Rng::with_seed(0), forecast.durations);
        let mut varied = |trials: usize, vary: fn(TestTime, &mut Rng) -> TestTime| -> Vec<Vec<TestTime>> {
            (0..trials).map(|_| durations.iter().map(|&duration| vary(duration, &mut rng)).collect()).collect()
        };
        let ties = varied(TIE_TRIALS, |duration, rng| duration.saturating_add(rng.u64(..100)));
        let noisy =
            varied(NOISE.0, |duration, rng| (duration as f64 * (1.0 + NOISE.1 * (2.0 * rng.f64() - 1.0))) as TestTime);
        let own = forecast.simulation.sorted(forecast.own);
        let length = |durations: &[TestTime]| forecast.simulation.run(&own, durations).length;
        let shortest = ties.iter().map(|durations| length(durations)).fold(length(durations), TestTime::min);
        let own_with_noise = noisy.iter().map(|durations| u128::from(length(durations))).sum();
        Self { forecast, rng, lower_bound, target: longest_win(shortest), ties, noisy, own_with_noise, best: None }
    }

    /// These costs, as far as ctest takes them from us.
    fn with_costs(&self, wanted: &[f32]) -> Order {
        let Forecast { simulation, cost_data, failures, .. } = self.forecast;
        let cost =
            |test: usize| if cost_data.takes_cost(test) { Some(wanted[test]) } else { simulation.tests[test].cost };
        Order { costs: (0..wanted.len()).map(|test| cost(test).unwrap_or(0.0)).collect(), is_first: failures.to_vec() }
    }

    fn is_done(&self) -> bool {
        self.target < self.lower_bound
            || self.best.as_ref().is_some_and(|best| best.1 <= self.lower_bound + self.lower_bound / 1000)
    }

    /// Simulates an order, and keeps it if it is the best that wins.
    fn try_out(&mut self, order: &Order) -> SimulatedRun {
        let simulation = self.forecast.simulation;
        let sorted = simulation.sorted(order);
        let run = simulation.run(&sorted, self.forecast.durations);
        let length = |durations: &Vec<TestTime>| simulation.run(&sorted, durations).length;
        if run.length <= self.target
            && self.best.as_ref().is_none_or(|best| run.length < best.1)
            && self.ties.iter().all(|durations| length(durations) <= self.target)
            && self.noisy.iter().map(|durations| u128::from(length(durations))).sum::<u128>() < self.own_with_noise
        {
            self.best = Some((order.clone(), run.length));
        }
        run
    }

    /// Starts from the best seed, and keeps each move that is no worse. Every seed is tried, however late it is.
    fn improve(&mut self, seeds: Vec<Order>, end: Instant, change: fn(&mut Self, &mut Order, usize)) {
        let mut tried = Vec::new();
        for seed in seeds {
            if self.is_done() {
                return;
            }
            tried.push((self.try_out(&seed), seed));
        }
        let Some((mut run, mut order)) = tried.into_iter().min_by_key(|(run, _)| run.length) else { return };
        let (count, mut idle) = (order.costs.len(), 0);
        while idle < PATIENCE * count && !self.is_done() && Instant::now() < end {
            idle += 1;
            let mut moved = order.clone();
            for _ in 0..self.rng.usize(1..=2) {
                let critical = self.rng.choice(&run.critical).copied().filter(|_| self.rng.bool());
                let test = critical.unwrap_or_else(|| self.rng.usize(..count));
                change(self, &mut moved, test);
            }
            if moved != order
                && let next = self.try_out(&moved)
                && next.length <= run.length
            {
                idle = if next.length < run.length { 0 } else { idle };
                (run, order) = (next, moved);
            }
        }
    }

    /// The test, or now and then all that hold the same locks.
    fn with_its_kind(&mut self, test: usize) -> Vec<usize> {
        let Simulation { tests, kinds, .. } = self.forecast.simulation;
        match tests[test].locks.is_empty() || self.rng.usize(..4) > 0 {
            true => vec![test],
            false => (0..tests.len()).filter(|&other| kinds[other] == kinds[test]).collect(),
        }
    }

    /// Gives a test about the cost of another.
    fn move_cost(&mut self, order: &mut Order, test: usize) {
        let near = order.costs[self.rng.usize(..order.costs.len())];
        let shift = near + (near.abs() + 1.0) * (self.rng.f32() - 0.5) / 10.0 - order.costs[test];
        for test in self.with_its_kind(test).into_iter().filter(|&test| self.forecast.cost_data.takes_cost(test)) {
            order.costs[test] = Some(order.costs[test] + shift).filter(|cost| cost.is_normal()).unwrap_or(0.0);
        }
    }

    fn move_first(&mut self, order: &mut Order, test: usize) {
        let (Forecast { cost_data, failures, .. }, is_first) = (self.forecast, !order.is_first[test]);
        for test in self.with_its_kind(test).into_iter().filter(|&test| cost_data.may_go_first(test)) {
            order.is_first[test] = is_first || failures[test];
        }
    }
}

/// The longest time that counts as a win over `own`.
pub(super) fn longest_win(own: TestTime) -> TestTime {
    own.saturating_sub(MARGIN.1.max((own as f64 * MARGIN.0) as TestTime))
}
