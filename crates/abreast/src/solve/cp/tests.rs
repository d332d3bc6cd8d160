use super::engine::{Answer, Engine, EngineBuilder, Lit};
use super::model::{Model, ModelOptions};
use super::*;
use crate::Machines;
use crate::lists::Lists;
use crate::model::{Data, Ticks};
use crate::solve::meter::{Clock, Meter};
use crate::solve::problem::Schedule;
use crate::solve::problem::lower::lower;
use crate::solve::search::Neighbourhoods;
use crate::solve::testing::*;

#[test]
fn the_exact_search_honours_every_rule() {
    for_seeds(1000, |rng, seed| {
        let count = rng.usize(1..=8);
        let data = mixed(rng, count);
        let optimum = brute_force(&data);
        let solution = run_alone(&data, 2000, |problem| just(BranchAndBound::new(problem)));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}: {data:?}");
    });
}

/// What each way of stating capacities proves, from a first schedule that keeps the deadlines.
fn both_models(data: &Data) -> [(Ticks, Ticks); 2] {
    [true, false]
        .map(|decomposes| ends(&run_alone(data, 2000, |problem| just(BranchAndBound::with(problem, decomposes)))))
}

#[test]
fn both_models_equal_a_trial_of_every_start() {
    for_seeds(1500, |rng, seed| {
        let count = rng.usize(1..=6);
        let data = without_deadlines(rng, count);
        let (optimum, factor) = (every_start(&data).unwrap(), [1, 1, 1_000_000_007][rng.usize(..3)]);
        let expected = [(optimum * factor, optimum * factor); 2];
        assert_eq!(both_models(&scaled(&data, factor)), expected, "seed {seed}: {data:?}");
    });
}

/// Brute force cannot reach the sizes at which the engine restarts and forgets clauses.
#[test]
fn orders_and_timetables_agree_on_larger_instances() {
    for_seeds(100, |rng, seed| {
        let count = rng.usize(8..=11);
        let data = without_deadlines(rng, count);
        let [orders, timetables] = both_models(&data);
        assert_eq!((orders, orders.0), (timetables, timetables.1), "seed {seed}: {data:?}");
    });
}

#[test]
fn raising_the_lower_bound_ends_within_a_tick_of_the_optimum() {
    for_seeds(500, |rng, seed| {
        let count = rng.usize(1..=6);
        let data = without_deadlines(rng, count);
        let optimum = every_start(&data).unwrap();
        let (makespan, lower_bound) = ends(&run_alone(&data, 2000, |problem| just(DestructiveBound::new(problem))));
        let tick = lower(&data).1.origin.unit;
        let is_close = lower_bound <= optimum && optimum <= makespan && makespan <= lower_bound + tick;
        assert!(is_close, "seed {seed}: {data:?}");
    });
}

#[test]
fn windows_shorten_schedules_under_every_rule() {
    let (mut shortened, mut total) = (0, 0);
    for_seeds(40, |rng, _| {
        let data = mixed(rng, 50);
        let before = run_alone(&data, 0, |_| Vec::new()).makespan;
        let after = run_alone(&data, 15, |problem| {
            just(Neighbourhoods::new(
                problem,
                ExactWindows::new(),
                crate::solve::special::bound::quick_bound,
                rng.fork(),
            ))
        })
        .makespan;
        (shortened, total) = (shortened + usize::from(after < before), total + 1);
    });
    assert!(2 * shortened > total, "{shortened} of {total}");
}

/// Machines filled without a gap, and rules of every kind that this schedule keeps.
fn planted(rng: &mut fastrand::Rng) -> (Data, Vec<Ticks>) {
    let (end, machines, mut spans) = (rng.i64(12..100), rng.usize(3..=4), Vec::new());
    for _ in 0..machines {
        let mut cuts: Vec<Ticks> = (0..4).map(|_| rng.i64(1..end)).chain([0, end]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        spans.extend(cuts.windows(2).map(|pair| (pair[0], pair[1])));
    }
    rng.shuffle(&mut spans);
    let (count, density) = (spans.len(), [0.97, 0.5][rng.usize(..2)]);
    let pairs = (0..count as u32).flat_map(|a| (0..count as u32).map(move |b| (a, b)));
    let apart: Vec<(u32, u32)> = pairs.filter(|&(a, b)| spans[a as usize].1 <= spans[b as usize].0).collect();
    let mut some = |share: f64| apart.iter().copied().filter(|_| rng.f64() < share).collect::<Vec<_>>();
    let data = Data {
        conflicts: Lists::from_edges(count, &some(density)).into(),
        after: Lists::from_pairs(count, some(0.02).into_iter().map(|(first, second)| (second, first))),
        machines: if density < 0.9 { Machines::Count(machines) } else { Machines::Unlimited },
        ..Data::numbered(spans.iter().map(|span| span.1 - span.0).collect())
    };
    (data, spans.into_iter().map(|span| span.0).collect())
}

/// The number of learnt literals that were looked at, or the first clause that rules out a planted schedule.
fn learn_beside_planted_schedules() -> Result<usize, String> {
    let (mut literals, mut wrong) = (0, None);
    for_seeds(300, |rng, seed| {
        let (data, starts) = planted(rng);
        let (problem, lowering) = lower(&data);
        let starts = starts.iter().map(|start| start / lowering.origin.unit).collect();
        let schedule = Schedule::new(&problem, starts, METHOD);
        let usual = ModelOptions::new(&problem, schedule.makespan);
        let options = ModelOptions { decomposes: rng.bool(), breaks_symmetry: false, ..usual };
        let mut model = Model::new(&problem, options, None, &mut Meter::unlimited()).unwrap();
        let values = model.values(&schedule);
        let holds = |literal: &Lit| values[literal.variable()] * [1, -1][literal.view as usize % 2] >= literal.bound;
        for _ in 0..if wrong.is_none() { 2000 } else { 0 } {
            let answer = model.engine.search(&mut Meter::new(&Clock::default(), 1));
            let clause = model.engine.latest_clause();
            literals += clause.len();
            if matches!(answer, Answer::Impossible) || !(clause.is_empty() || clause.iter().any(holds)) {
                wrong = Some(format!("seed {seed}: {clause:?}"));
            }
            if !matches!(answer, Answer::Paused) || wrong.is_some() {
                break;
            }
        }
    });
    wrong.map_or(Ok(literals), Err)
}

/// A clause that is a little too strong seldom changes an optimum, but soon rules out a tightly packed schedule.
#[test]
fn no_learnt_clause_rules_out_a_planted_schedule() {
    assert!(learn_beside_planted_schedules().unwrap() > 100_000);
}

#[test]
fn a_loop_of_three_short_jobs_is_refuted_without_creeping() {
    let mut builder = EngineBuilder::new([(0, 1 << 50); 3]);
    let choices = [0, 1, 2].map(|job| builder.choice(Some([job, (job + 1) % 3])));
    (0..3).for_each(|job| builder.separate(choices[job], job, 1, (job + 1) % 3));
    let mut engine = Engine::new(builder, &[0, 1, 2], None);
    choices.into_iter().for_each(|choice| engine.require(choice));
    assert!(matches!(engine.search(&mut Meter::new(&Clock::default(), 100_000)), Answer::Impossible));
}
