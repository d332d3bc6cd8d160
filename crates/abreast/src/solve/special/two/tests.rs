use std::sync::Arc;

use fastrand::Rng;

use super::caterpillar::CaterpillarList;
use super::independent_set::{ROOT, heaviest_independent_set};
use super::tree::{Cases, Recurrence};
use super::*;
use crate::lists::Lists;
use crate::model::{Certificate, Data, Ticks};
use crate::solve::drive::portfolio::Contender;
use crate::solve::drive::roster::portfolio;
use crate::solve::drive::run::Run;
use crate::solve::meter::Meter;
use crate::solve::method::Method;
use crate::solve::testing::*;
use crate::{Options, Status};

type EdgeList = Vec<(u32, u32)>;

/// A random tree, numbered breadth first.
fn random_tree(rng: &mut Rng, count: usize) -> EdgeList {
    let (mut parent, bushiness) = (0, rng.f64().mul_add(0.5, 0.2));
    let mut edge = |child: u32| {
        while parent + 1 < child && rng.f64() > bushiness {
            parent += 1;
        }
        (parent, child)
    };
    (1..count as u32).map(&mut edge).collect()
}

/// A tree whose inner jobs are long. Every third has a short root above a job with several long legs.
fn tree_instance(rng: &mut Rng) -> (Vec<Ticks>, EdgeList) {
    let count = rng.usize(2..=11);
    let edges = match rng.u8(..3) {
        0 => vec![(0, 1), (1, 2), (1, 3), (1, 4), (2, 5), (3, 6), (4, 7)],
        _ => random_tree(rng, count),
    };
    let mut lengths = durations(rng, edges.len() + 1);
    for &(parent, child) in edges.iter().rev().filter(|edge| edge.0 > 0) {
        lengths[parent as usize] += rng.i64(0..=lengths[child as usize]);
    }
    (lengths, edges)
}

fn connected(rng: &mut Rng, count: usize) -> EdgeList {
    let density = rng.f64().powi(2) * 0.4;
    [random_tree(rng, count), random_edges(rng, count, density)].concat()
}

fn at_once(data: &Data) -> crate::Solution {
    solved(data, Options::new().work_limit(0))
}

#[test]
fn algorithm_1_gives_the_start_times_of_the_paper() {
    // Section 4.3, with the jobs a to o in the order of the paper's list.
    let durations = [5, 1, 2, 1, 3, 4, 2, 4, 3, 2, 1, 5, 4, 2, 1];
    let list =
        CaterpillarList { jobs: (0..15).collect(), parents: vec![ROOT, 0, 0, 0, 0, 4, 4, 6, 7, 7, 7, 10, 10, 12, 12] };
    let independent: Vec<bool> = ('a'..='o').map(|job| "afgijlm".contains(job)).collect();
    let schedule = list.schedule(&durations, &independent, "");
    assert_eq!(schedule.starts, [0, 0, 1, 3, 4, 5, 9, 9, 11, 14, 16, 16, 21, 21, 23]);
    assert_eq!((schedule.makespan, heaviest_independent_set(&durations, &list.parents).1), (25, 25));
}

#[test]
fn the_independent_set_of_a_tree_is_the_heaviest() {
    for_seeds(300, |rng, _| {
        let (weights, edges) = tree_instance(rng);
        let parents: Vec<u32> = [ROOT].into_iter().chain(edges.iter().map(|edge| edge.0)).collect();
        let is_independent = |set: &u32| edges.iter().all(|&(a, b)| set >> a & set >> b & 1 == 0);
        let weight =
            |set: u32| (0..weights.len()).filter(|job| set >> job & 1 == 1).map(|job| weights[job]).sum::<Ticks>();
        let (chosen, total) = heaviest_independent_set(&weights, &parents);
        let chosen = chosen.iter().zip(0..).map(|(&is_in, job)| u32::from(is_in) << job).sum();
        assert!(is_independent(&chosen) && weight(chosen) == total);
        assert_eq!(Some(total), (0..1 << weights.len()).filter(is_independent).map(weight).max());
    });
}

#[test]
fn shuffled_caterpillars_and_cycles_are_solved_directly() {
    for_seeds(600, |rng, seed| {
        let count = rng.u32(3..=11);
        let (spine, mut numbers) = (rng.u32(1..=count), (0..count).collect::<Vec<_>>());
        rng.shuffle(&mut numbers);
        let (edges, method): (EdgeList, _) = match seed % 2 {
            0 => (
                (1..count).map(|job| (if job < spine { job - 1 } else { rng.u32(..spine) }, job)).collect(),
                "caterpillar algorithm",
            ),
            _ => ((0..count).map(|job| (job, (job + 1) % count)).collect(), "cycle algorithm"),
        };
        let edges: EdgeList = edges.iter().map(|&(a, b)| (numbers[a as usize], numbers[b as usize])).collect();
        let data = agreeing(durations(rng, count as usize), &edges, 2);
        let (solution, optimum) = (solved(&data, Options::new()), brute_force_on_two(&data));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}");
        assert!(solution.method == method || edges.len() == 3, "{}", solution.method);
    });
}

#[test]
fn the_linear_cycle_algorithm_matches_the_papers() {
    for_seeds(300, |rng, _| {
        let count = rng.usize(3..40);
        let around = durations(rng, count);
        let parents: Vec<u32> = [ROOT].into_iter().chain(0..count as u32 - 1).collect();
        // Algorithm 2 as printed: solve the path that each edge leaves.
        let path = |first: usize| heaviest_independent_set(&[&around[first..], &around[..first]].concat(), &parents).1;
        assert_eq!(Some(path(cycle::best_opening(&around))), (0..count).map(path).min());
    });
}

fn recurrence(lengths: &[Ticks], edges: &EdgeList, cases: Cases) -> Ticks {
    let parents: Vec<u32> = [ROOT].into_iter().chain(edges.iter().map(|edge| edge.0)).collect();
    let overlap =
        Recurrence::new(lengths.to_vec(), cases, usize::MAX, usize::MAX).advance(&parents, &mut Meter::unlimited());
    lengths.iter().sum::<Ticks>() - overlap.unwrap()
}

#[test]
fn the_tree_recurrence_is_exact_and_needs_each_of_its_cases() {
    let all = Cases::ALL;
    let mutants = [
        Cases { leaf: false, ..all },
        Cases { spine: false, ..all },
        Cases { second_spine: false, ..all },
        Cases { root_is_leaf: false, ..all },
    ];
    let mut caught = [0; 4];
    for_seeds(1500, |rng, seed| {
        let (lengths, edges) = tree_instance(rng);
        let data = agreeing(lengths.clone(), &edges, 2);
        let optimum = brute_force_on_two(&data);
        assert_eq!(recurrence(&lengths, &edges, all), optimum, "seed {seed}");
        if lengths.len() > 2 {
            let solution = run_alone(&data, 1000, |problem| just(TreeSolver::new(problem)));
            assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}");
        }
        (0..4).for_each(|at| caught[at] += usize::from(recurrence(&lengths, &edges, mutants[at]) != optimum));
    });
    assert!(caught.iter().all(|&count| count >= 10), "a missing case could go unnoticed: {caught:?}");
}

#[test]
fn a_grid_brackets_the_optimum_within_one_step_per_job() {
    for_seeds(400, |rng, _| {
        let (mut lengths, edges) = tree_instance(rng);
        lengths.iter_mut().for_each(|length| *length = *length * 10 + rng.i64(0..10));
        let (grid, data) = (rng.i64(2..40), agreeing(lengths.clone(), &edges, 2));
        let problem = Arc::new(Problem::component(lengths, Lists::from_edges(data.len(), &edges), 2));
        let known = portfolio(Arc::clone(&problem), &mut Run::new(&Options::new()));
        let found = TreeSolver::on_grid(&problem, grid).turn(known.best(), &mut Meter::unlimited());
        let (low, high) = (found.proof.unwrap().value, found.schedule.unwrap().makespan);
        assert!((low..=high).contains(&brute_force_on_two(&data)) && high - low < grid * data.len() as Ticks);
    });
}

#[test]
fn a_tree_too_fine_for_the_recurrence_gets_a_close_bracket() {
    let rng = &mut Rng::with_seed(3);
    let sizes: Vec<Ticks> = (0..60).map(|_| 2 * rng.i64(1..1 << 40)).collect();
    let solution = solved(&partition_tree(&sizes, true).0, Options::new().threads(1).work_limit(150));
    assert!(solution.gap() < 1e-3, "{}", solution.gap());
}

/// The tree of Theorem 1 and its threshold, as printed or repaired.
fn partition_tree(sizes: &[Ticks], is_repaired: bool) -> (Data, Ticks) {
    let half = sizes.iter().sum::<Ticks>() / 2;
    let guard = if is_repaired { half + 1 } else { 1 };
    let (mut lengths, mut edges) =
        (vec![2 * half + 2 * guard, 2 * guard, 2 * guard, guard, guard], vec![(0, 1), (0, 2), (1, 3), (2, 4)]);
    for &size in sizes {
        edges.extend([(0, lengths.len() as u32), (lengths.len() as u32, lengths.len() as u32 + 1)]);
        lengths.extend([2 * size, size]);
    }
    (agreeing(lengths, &edges, 2), 5 * half + 4 * guard)
}

#[test]
fn the_repaired_reduction_decides_partition_and_the_printed_one_does_not() {
    let mut multisets: Vec<Vec<Ticks>> = (1..=6).map(|size| vec![size]).collect();
    let mut next = 0;
    while let Some(sizes) = multisets.get(next).cloned() {
        next += 1;
        multisets.extend(
            (sizes[sizes.len() - 1]..=6).filter(|_| sizes.len() < 5).map(|size| [&sizes[..], &[size]].concat()),
        );
    }
    multisets.retain(|sizes| sizes.len() > 1 && sizes.iter().sum::<Ticks>() % 2 == 0);
    let mut fooled = 0;
    for sizes in &multisets {
        let splits = (0..1 << sizes.len()).any(|set: u32| {
            sizes.iter().zip(0..).map(|(size, at)| if set >> at & 1 == 1 { *size } else { -size }).sum::<Ticks>() == 0
        });
        let answers = [true, false].map(|is_repaired| {
            let (data, threshold) = partition_tree(sizes, is_repaired);
            let solution = solved(&data, Options::new());
            assert_eq!(solution.status(), Status::Optimal);
            solution.makespan <= threshold
        });
        assert_eq!(answers[0], splits, "{sizes:?}");
        fooled += usize::from(answers[1] != splits);
    }
    assert_eq!((multisets.len(), fooled), (232, 93));
}

#[test]
fn matching_solves_equal_and_double_durations() {
    for_seeds(800, |rng, seed| {
        let (count, unit, longest) = (rng.usize(3..=12), rng.i64(1..5), rng.i64(1..=2));
        let data = agreeing((0..count).map(|_| unit * rng.i64(1..=longest)).collect(), &connected(rng, count), 2);
        let (solution, optimum) =
            (run_alone(&data, 1000, |problem| just(Matching::new(problem))), brute_force_on_two(&data));
        assert_eq!((ends(&solution), ends(&at_once(&data))), ((optimum, optimum), (optimum, optimum)), "seed {seed}");
        assert!(longest == 2 || !matches!(solution.bound.certificate, Certificate::Search { .. }));
    });
}

#[test]
fn matching_on_larger_graphs_meets_its_own_certificate() {
    for_seeds(100, |rng, _| {
        let solution = at_once(&agreeing(vec![1; 300], &random_edges(rng, 300, 0.009), 2));
        assert!(
            solution.status() == Status::Optimal && !matches!(solution.bound.certificate, Certificate::Search { .. })
        );
    });
}

#[test]
fn flow_solves_bipartite_graphs_with_unit_jobs_on_one_side() {
    for_seeds(400, |rng, seed| {
        let (count, long) = (rng.usize(4..=12), rng.usize(1..=4));
        let lengths = (0..count).map(|job| if job < long { rng.i64(1..6) } else { 1 }).collect();
        let edges: EdgeList =
            random_edges(rng, count, 0.5).into_iter().filter(|&(a, b)| a < long as u32 && b >= long as u32).collect();
        let data = agreeing(lengths, &edges, 2 + seed as usize % 2);
        let optimum = brute_force_on_two(&data);
        assert_eq!(ends(&at_once(&data)), (optimum, optimum), "seed {seed}");
    });
}

#[test]
fn the_flow_bound_holds_and_the_searches_reach_the_optimum() {
    let (mut loose, mut total) = (0, 0);
    for_seeds(600, |rng, seed| {
        let (mut lengths, mut edges) = tree_instance(rng);
        let count = lengths.len().max(4);
        if seed % 2 == 0 || count > lengths.len() {
            (lengths, edges) = (durations(rng, count), connected(rng, count));
        }
        edges.extend(random_edges(rng, count, 0.04));
        let data = agreeing(lengths, &edges, 2);
        let (optimum, flow) =
            (brute_force_on_two(&data), run_alone(&data, 1000, |problem| just(FlowBound::new(problem))));
        assert!(flow.bound.value <= optimum, "seed {seed}");
        (loose, total) = (loose + usize::from(flow.bound.value < optimum), total + 1);
        let exact = run_alone(&data, 10_000, |problem| just(EdgeSearch::new(problem).unwrap()));
        assert_eq!(ends(&exact), (optimum, optimum), "seed {seed}");
        let annealed = run_alone(&data, 2, |problem| {
            let search = ForestSearch::new(problem, rng.fork(), u64::MAX);
            vec![Contender::new("", 1.0, Box::new(FlowBound::new(problem))), Contender::new("", 1.0, Box::new(search))]
        });
        assert!(annealed.makespan <= flow.makespan);
    });
    assert!(loose > total / 50 && loose < total / 3, "the bound fell short on {loose} of {total}");
}

#[test]
fn the_search_over_edges_agrees_with_the_recurrence_on_larger_trees() {
    for_seeds(100, |rng, seed| {
        let edges = random_tree(rng, 30);
        let mut lengths: Vec<Ticks> = (0..30).map(|_| rng.i64(1..50)).collect();
        edges.iter().for_each(|edge| lengths[edge.0 as usize] += rng.i64(0..25));
        let optimum = recurrence(&lengths, &edges, Cases::ALL);
        let exact = run_alone(&agreeing(lengths, &edges, 2), 10_000, |problem| just(EdgeSearch::new(problem).unwrap()));
        assert_eq!(ends(&exact), (optimum, optimum), "seed {seed}");
    });
}

#[test]
fn the_first_schedule_for_durations_up_to_3_is_within_four_thirds() {
    for_seeds(500, |rng, seed| {
        let (count, density) = (rng.usize(4..=12), rng.f64());
        let data = agreeing((0..count).map(|_| rng.i64(1..=3)).collect(), &random_edges(rng, count, density), 2);
        assert!(3 * at_once(&data).makespan <= 4 * brute_force_on_two(&data), "seed {seed}");
    });
}
