use std::sync::Arc;

use fastrand::Rng;

use super::PathRelinking;
use super::graph::{AHEAD, BACK};
use super::model::{SequenceModel, TabuSolution};
use super::moves::Neighbourhood;
use crate::lists::Lists;
use crate::model::{Data, Names};
use crate::solve::place::respecting_links;
use crate::solve::place::tests::rules::{ruled, shuffled};
use crate::solve::testing::{brute_force, for_seeds, just, run_alone};

/// Chains of `steps` jobs, each of which holds one of as many locks.
fn job_shop(rng: &mut Rng, chains: u32, steps: u32) -> Data {
    let jobs = chains * steps;
    let locks: Vec<_> = (0..jobs).map(|job| (job, rng.u32(..steps))).collect();
    Data {
        locks: Lists::from_pairs(jobs as usize, locks.into_iter()),
        lock_names: Names::Numbered(steps as usize),
        after: Lists::from_pairs(jobs as usize, (0..jobs).filter(|job| job % steps > 0).map(|job| (job, job - 1))),
        ..Data::numbered((0..jobs).map(|_| rng.i64(1..30)).collect())
    }
}

#[test]
fn every_move_leaves_the_graph_that_its_order_would_give_and_swaps_cost_what_they_predict() {
    let (mut made, mut predicted) = (0, 0);
    for_seeds(300, |rng, seed| {
        let problem = Arc::new(match seed % 3 {
            0 => crate::solve::problem::lower::lower(&job_shop(rng, 5, 4)).0,
            _ => ruled(rng, 20),
        });
        let (schedule, count) = (shuffled(rng, &problem), problem.len());
        let [mut model, mut fresh] = [(); 2].map(|()| SequenceModel::new(&problem, schedule.makespan / 2));
        let mut moves = Neighbourhood::new(count, problem.lags.iter().any(|&lag| lag < 0));
        model.follow(&schedule);
        if rng.bool() {
            model.graph.narrow(count / 4..count - count / 4);
        }
        for _ in 0..30 {
            moves.find(&model.graph, model.graph.length(), rng);
            let job = moves.path[rng.usize(..moves.path.len())];
            if model.is_flexible {
                moves.add_transfer(&model.graph, job, model.graph.machines + rng.u32(..problem.machines as u32));
            }
            let Some(step) = rng.choice(moves.list.clone()).filter(|step| moves.is_safe(&model.graph, step)) else {
                continue;
            };
            moves.make(&mut model.graph, &step);
            let (graph, mut solution) = (&model.graph, TabuSolution::default());
            model.save(&mut solution, 0);
            assert_eq!(respecting_links(&problem, &solution.order), solution.order);
            fresh.graph.load(&solution.order, &solution.machines);
            for &job in &graph.order[graph.window.clone()] {
                assert!([BACK, AHEAD].iter().all(|&side| graph.reach(side, job) == fresh.graph.reach(side, job)));
            }
            // For longer moves and for transfers, the estimate rests on times that the move can only lower.
            if seed % 3 == 0 && step.passed.1 == step.passed.0 + 1 {
                assert_eq!(step.estimate, graph.through(step.job).max(graph.through(step.past)));
                predicted += 1;
            } else if step.passed == (0, 0) {
                assert!(step.estimate >= graph.through(step.job));
            }
            made += 1;
        }
    });
    assert!(made > 3000 && predicted > 300, "{made} {predicted}");
}

#[test]
fn it_reaches_the_optimum_of_small_job_shops() {
    for_seeds(40, |rng, _| {
        let data = job_shop(rng, 3, 3);
        let solution = run_alone(&data, 1, |problem| just(PathRelinking::new(problem, rng.fork())));
        assert_eq!(solution.makespan, brute_force(&data));
    });
}
