//! For tests: random instances, optima by brute force, and a way to run one method by itself.
//!
//! The brute force reads the instance as the user gave it, and shares nothing with the solver.

mod all_rules;
mod every_start;

use std::collections::HashMap;
use std::sync::Arc;

pub(crate) use all_rules::{all_rules, scaled, without_deadlines};
pub(crate) use every_start::every_start;
use fastrand::Rng;

use super::drive::portfolio::{Contender, Portfolio};
use super::drive::run::Run;
use super::drive::subsolver::Subsolver;
use super::drive::verify::verify;
use super::meter::Meter;
use super::method::{Found, Incumbent, Method};
use super::place::{JobList, in_order};
use super::problem::Problem;
use super::problem::lower::lower;
use crate::lists::Lists;
use crate::model::{Bound, Certificate, Data, Names, Ticks};
use crate::{BoundCheck, Instance, Machines, Options, Solution, Stop, check};

/// Runs `test` with `count` seeds, or with `ABREAST_TEST_SCALE` times as many.
pub(crate) fn for_seeds(count: u64, mut test: impl FnMut(&mut Rng, u64)) {
    let scale = std::env::var("ABREAST_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..count * scale).for_each(|seed| test(&mut Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)), seed));
}

pub(crate) fn durations(rng: &mut Rng, count: usize) -> Vec<Ticks> {
    let longest = [1, 2, 3, 6, 20, 100][rng.usize(..6)];
    (0..count).map(|_| rng.i64(1..=longest)).collect()
}

pub(crate) fn random_edges(rng: &mut Rng, count: usize, density: f64) -> Vec<(u32, u32)> {
    (0..count as u32).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|_| rng.f64() < density).collect()
}

pub(crate) fn agreeing(durations: Vec<Ticks>, edges: &[(u32, u32)], machines: usize) -> Data {
    let agreements = Some(Arc::new(Lists::from_edges(durations.len(), edges)));
    Data { agreements, machines: Machines::Count(machines), ..Data::numbered(durations) }
}

/// An instance with pair rules of every kind, and no others.
pub(crate) fn plain(rng: &mut Rng, count: usize) -> Data {
    let mut data = Data::numbered(durations(rng, count));
    data.machines = [Machines::Unlimited, Machines::Count(2), Machines::Count(3), Machines::Count(rng.usize(1..=5))]
        [rng.usize(..4)];
    let (density, form) = (rng.f64(), rng.u8(..6));
    let (listed, others): (Vec<_>, Vec<_>) =
        random_edges(rng, count, 1.0).into_iter().partition(|_| rng.f64() < density);
    if form < 2 {
        data.agreements = Some(Arc::new(Lists::from_edges(count, &listed)));
    }
    if (1..4).contains(&form) {
        data.conflicts = Arc::new(Lists::from_edges(count, &others));
    }
    if form > 3 || rng.u8(..4) == 0 {
        let locks = rng.usize(1..=5);
        let held: Vec<_> = (0..count as u32)
            .flat_map(|job| (0..locks as u32).map(move |lock| (job, lock)))
            .map(|pair| (pair, rng.u8(..8)))
            .collect();
        data.lock_names = Names::Numbered(locks);
        data.locks = Lists::from_pairs(count, held.iter().filter(|held| held.1 < 2).map(|held| held.0));
        data.shared_locks = Lists::from_pairs(count, held.iter().filter(|held| held.1 == 2).map(|held| held.0));
        data.alone = (0..count as u32).filter(|_| rng.u8(..20) == 0).collect();
    }
    data
}

/// An instance that may have every rule, and durations of 0.
pub(crate) fn mixed(rng: &mut Rng, count: usize) -> Data {
    let mut data = plain(rng, count);
    let longest = data.durations.iter().copied().max().unwrap_or(1);
    if rng.bool() {
        data.durations.iter_mut().filter(|_| rng.u8(..5) == 0).for_each(|duration| *duration = 0);
    }
    if rng.u8(..3) == 0 {
        data.releases = (0..count).map(|_| if rng.bool() { rng.i64(0..=2 * longest) } else { 0 }).collect();
    }
    if rng.u8(..3) == 0 {
        let mut numbers: Vec<u32> = (0..count as u32).collect();
        rng.shuffle(&mut numbers);
        data.after = Lists::from_pairs(
            count,
            random_edges(rng, count, 0.15).iter().map(|&(a, b)| (numbers[a as usize], numbers[b as usize])),
        );
    }
    if rng.u8(..3) == 0 {
        let machines = data.machines.most().min(4) as u32;
        let choices: Vec<_> = (0..count as u32)
            .flat_map(|job| [job; 2])
            .filter_map(|job| Some((job, rng.u32(..machines))).filter(|_| rng.u8(..5) < 2))
            .collect();
        data.allowed = Lists::from_pairs(count, choices.into_iter());
    }
    let factor = [1, 1, 1, 6, 1_000_000_007][rng.usize(..5)];
    data.durations
        .iter_mut()
        .for_each(|duration| *duration = *duration * factor + Ticks::from(factor > 6 && *duration > 0 && rng.bool()));
    data.releases.iter_mut().for_each(|release| *release *= factor);
    data
}

fn may_overlap(data: &Data, a: usize, b: usize) -> bool {
    let excludes = |a: usize, b: usize| {
        data.is_alone(a)
            || data
                .locks
                .of(a)
                .iter()
                .any(|lock| data.locks.of(b).contains(lock) || data.shared_locks.of(b).contains(lock))
    };
    let is_listed = data.agreements.as_ref().is_none_or(|graph| graph.contains(a, b));
    is_listed && !data.conflicts.contains(a, b) && !excludes(a, b) && !excludes(b, a)
}

/// The optimum, by trying every order of starts and every machine.
pub(crate) fn brute_force(data: &Data) -> Ticks {
    struct StartOrders<'a> {
        data: &'a Data,
        ends: Vec<Option<Ticks>>,
        free_at: Vec<Ticks>,
        named: usize,
        best: Ticks,
    }
    impl StartOrders<'_> {
        /// Jobs start in order. Of those that take time and start together, the lowest comes first.
        fn extend(&mut self, last: (Ticks, usize), makespan: Ticks) {
            let data = self.data;
            let open: Vec<usize> = (0..data.len()).filter(|&job| self.ends[job].is_none()).collect();
            if open.is_empty() {
                self.best = self.best.min(makespan);
            }
            let ready = |ends: &[Option<Ticks>], job: usize| {
                data.after
                    .of(job)
                    .iter()
                    .try_fold(data.release(job), |time, &first| Some(time.max(ends[first as usize]?)))
            };
            if let Some((job, time)) = open
                .iter()
                .filter(|&&job| data.durations[job] == 0)
                .find_map(|&job| Some((job, ready(&self.ends, job)?)))
            {
                self.ends[job] = Some(time);
                self.extend(last, makespan.max(time));
                self.ends[job] = None;
                return;
            }
            if open.iter().any(|&job| data.durations[job] > 0 && last.0 + data.durations[job] >= self.best) {
                return;
            }
            for job in open {
                let Some(ready) = ready(&self.ends, job) else { continue };
                let apart =
                    (0..data.len()).filter(|&other| data.durations[other] > 0 && !may_overlap(data, job, other));
                let ready = apart.filter_map(|other| self.ends[other]).fold(ready, Ticks::max);
                // Of the machines that no job names, the first to be free stands for all.
                let spare = (self.named..self.free_at.len()).min_by_key(|&machine| self.free_at[machine]);
                for machine in (0..self.named).chain(spare) {
                    let (allowed, was) = (data.allowed.of(job), self.free_at[machine]);
                    let start = ready.max(was).max(last.0);
                    let end = start + data.durations[job];
                    if (allowed.is_empty() || allowed.contains(&(machine as u32)))
                        && (start, job) >= last
                        && makespan.max(end) < self.best
                    {
                        (self.ends[job], self.free_at[machine]) = (Some(end), end);
                        self.extend((start, job), makespan.max(end));
                        (self.ends[job], self.free_at[machine]) = (None, was);
                    }
                }
            }
        }
    }
    let named = data.allowed.pairs().map(|(_, machine)| machine as usize + 1).max().unwrap_or(0);
    let free_at = vec![0; data.machines.most().min(named + data.len())];
    let mut search = StartOrders { data, ends: vec![None; data.len()], free_at, named, best: Ticks::MAX };
    search.extend((0, 0), 0);
    search.best
}

/// The optimum of a plain instance on two machines, by trying every next job. It reaches about 14 jobs.
pub(crate) fn brute_force_on_two(data: &Data) -> Ticks {
    type Situation = (u32, usize, Ticks);
    /// The time to finish the jobs in `left`, while one job has `remaining` to run and the other machine is free.
    fn finish(data: &Data, state: Situation, memo: &mut HashMap<Situation, Ticks>) -> Ticks {
        let (left, running, remaining) = state;
        if let Some(&time) = memo.get(&state).or((left == 0).then_some(&remaining)) {
            return time;
        }
        let mut best = if remaining > 0 { remaining + finish(data, (left, 0, 0), memo) } else { Ticks::MAX };
        for job in
            (0..data.len()).filter(|&job| left >> job & 1 == 1 && (remaining == 0 || may_overlap(data, running, job)))
        {
            let duration = data.durations[job];
            let longer = if duration > remaining {
                job
            } else if duration < remaining {
                running
            } else {
                0
            };
            best = best.min(
                duration.min(remaining)
                    + finish(data, (left & !(1 << job), longer, (duration - remaining).abs()), memo),
            );
        }
        *memo.entry(state).or_insert(best)
    }
    finish(data, ((1 << data.len()) - 1, 0, 0), &mut HashMap::new())
}

/// Asserts that the checker accepts the schedule, and verifies all of the bound that has a certificate.
pub(crate) fn assert_sound(solution: &Solution) {
    let verdict = check(&solution.instance, &solution.into()).unwrap();
    assert!(
        verdict.is_valid() && solution.notes.iter().all(|note| note.contains("cut short")),
        "{verdict} {:?} in {:?}",
        solution.notes,
        solution.instance
    );
    let is_search = matches!(solution.bound.certificate, Certificate::Search { .. });
    assert!(is_search || verdict.bound() == BoundCheck::Verified, "{verdict}");
}

/// What `methods` make of a poor schedule and no bound within `work` units. The result has been checked.
pub(crate) fn run_alone(data: &Data, work: u64, methods: impl FnOnce(&Arc<Problem>) -> Vec<Contender>) -> Solution {
    let (mut problem, lowering) = lower(data);
    // The tests of the two-machine methods number their jobs breadth first.
    problem.is_component = problem.machines == 2;
    let problem = Arc::new(problem);
    let schedule = in_order(&problem, &JobList::from(Vec::from_iter(0..problem.len() as u32)), "test");
    let bound = Bound { value: 0, certificate: Certificate::Clique { jobs: Vec::new() } };
    let mut run = Run::new(&Options::new().threads(1).work_limit(work).time_limit(std::time::Duration::MAX));
    let mut portfolio =
        Portfolio::new(Arc::clone(&problem), Incumbent { schedule, bound, proof: None }, |_, _| Vec::new());
    portfolio.contenders = methods(&problem);
    while !portfolio.bounds().is_closed() && run.stop().is_none() && portfolio.step(&mut run) {}
    let instance = Instance(Arc::new(data.clone()));
    let mut solution = super::drive::lift::lift(&instance, &lowering, portfolio.known(), Stop::WorkLimit).0;
    verify(&mut solution, &mut run).unwrap_or_else(|failure| panic!("{failure:?} {:?} in {data:?}", solution.starts));
    assert_eq!(run.faults, [], "{data:?}");
    assert_sound(&solution);
    solution
}

/// One method, as a list of contenders.
pub(crate) fn just(method: impl Method + 'static) -> Vec<Contender> {
    vec![Contender::new("method under test", 1.0, Box::new(method))]
}

/// The checked result of the whole solver, with no limit but one on work.
pub(crate) fn solved(data: &Data, options: Options) -> Solution {
    let solution =
        crate::solve(&Instance(Arc::new(data.clone())), &options.time_limit(std::time::Duration::MAX)).unwrap();
    assert_sound(&solution);
    solution
}

/// The makespan and the bound.
pub(crate) fn ends(solution: &Solution) -> (Ticks, Ticks) {
    (solution.makespan, solution.bound.value)
}

/// A method that only reports a bound.
pub(crate) struct Quick(pub Bound);

impl Method for Quick {
    fn turn(&mut self, _: &Incumbent, _: &mut Meter) -> Found {
        Found { bound: Some(self.0.clone()), ..Found::finished() }
    }
}
