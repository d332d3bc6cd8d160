use std::sync::Arc;

use super::Repair;
use crate::Machines;
use crate::lists::Lists;
use crate::model::Data;
use crate::solve::meter::{Clock, Meter, Work};
use crate::solve::place::first_schedule;
use crate::solve::problem::lower::lower;
use crate::solve::problem::{Kind, Kinds, Problem, Schedule};
use crate::solve::testing::*;

fn mended(problem: Problem, kept: Kinds, schedule: Schedule) -> Schedule {
    let target = schedule.makespan;
    let mut repair = Repair::new(&Arc::new(problem), kept, schedule, target, fastrand::Rng::with_seed(1));
    repair.anneal(&mut Meter::new(&Clock::default(), 5_000_000)).unwrap()
}

#[test]
fn every_move_keeps_the_rules_of_the_relaxation() {
    for_seeds(150, |rng, seed| {
        let count = rng.usize(4..30);
        let problem = Arc::new(lower(&plain(rng, count)).0);
        let schedule = first_schedule(&problem, &mut Meter::new(&Clock::default(), Work::MAX));
        let target = schedule.makespan + rng.i64(0..3);
        let mut layout = Repair::new(&problem, Kinds::PLAIN, schedule, target, rng.fork()).layout;
        for _ in 0..200 {
            if layout.vary(&problem, rng.usize(..count), rng) && rng.bool() { layout.commit() } else { layout.undo() }
        }
        let end = |job: usize| layout.starts[job] + problem.durations[job];
        assert!(layout.jobs_on.len() <= problem.machines && layout.jobs_on.concat().len() == count, "seed {seed}");
        for a in 0..count {
            assert!(layout.starts[a] >= 0 && end(a) <= target, "seed {seed}");
            for b in (0..a).filter(|&b| layout.machines[a] == layout.machines[b] || problem.conflict_matrix().has(a, b))
            {
                assert!(end(a) <= layout.starts[b] || end(b) <= layout.starts[a], "seed {seed}");
            }
        }
    });
}

#[test]
fn blocks_are_put_in_the_order_that_links_ask_for() {
    // Six pairs that agree only with each other, which must run in an order that is neither this one nor its mirror.
    let edges: Vec<_> = (0..6).map(|pair| (2 * pair, 2 * pair + 1)).collect();
    let after = Lists::from_pairs(12, [(0, 6), (10, 0), (2, 10), (8, 2), (4, 8)].into_iter());
    let problem = lower(&Data { after, ..agreeing((0..12).map(|job| 1 + job / 2).collect(), &edges, 2) }).0;
    let schedule = Schedule::new(&problem, (0..12).map(|job| job / 2 * (job / 2 + 1) / 2).collect(), "");
    assert_eq!(mended(problem, Kinds::PLAIN, schedule).makespan, 21);
}

#[test]
fn a_packing_is_mended_for_a_conflict_a_release_and_a_machine() {
    let data = Data {
        machines: Machines::Count(2),
        conflicts: Lists::from_edges(6, &[(0, 3)]).into(),
        releases: vec![0, 0, 0, 4, 0, 0],
        allowed: Lists::from_pairs(6, [(0, 1)].into_iter()),
        ..Data::numbered(vec![4, 5, 8, 6, 2, 9])
    };
    let problem = lower(&data).0;
    let schedule = Schedule::new(&problem, vec![0, 4, 9, 0, 6, 8], "");
    assert_eq!(mended(problem, Kinds::of(&[Kind::MachineCount]), schedule).makespan, 17);
}
