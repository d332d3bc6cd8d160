//! The whole solver against brute force, and the portfolio's promises.

use std::sync::Arc;

use super::drive::portfolio::{Contender, Portfolio};
use super::drive::run::Run;
use super::drive::subsolver::Subsolver;
use super::meter::Meter;
use super::method::{Found, Incumbent, Method, Proof};
use super::testing::*;
use crate::lists::Lists;
use crate::model::{Data, Names, Resource, plan_of, starts_of};
use crate::{Error, ErrorKind, Instance, Interrupt, Machines, Options, Plan, Status, Stop};

fn limited(work: u64) -> Options {
    Options::new().threads(1).work_limit(work)
}

#[test]
fn tiny_instances_with_every_rule_end_proved_at_the_optimum() {
    for_seeds(1000, |rng, seed| {
        let count = rng.usize(0..=8);
        let data = mixed(rng, count);
        let optimum = brute_force(&data);
        assert_eq!(ends(&solved(&data, limited(10_000).seed(seed))), (optimum, optimum), "seed {seed}: {data:?}");
    });
}

#[test]
fn tiny_instances_that_mix_all_rules_equal_a_brute_force_over_start_times() {
    let mut impossible = 0;
    for_seeds(1000, |rng, seed| {
        let count = rng.usize(1..=6);
        let data = all_rules(rng, count);
        let factor = [1, 1, 6, 1_000_000_007][seed as usize % 4];
        let (optimum, data) = (every_start(&data).map(|optimum| optimum * factor), scaled(&data, factor));
        let options = limited(10_000).seed(seed).time_limit(std::time::Duration::MAX);
        let result = crate::solve(&Instance(Arc::new(data.clone())), &options).inspect(assert_sound);
        let expected = optimum.map(|optimum| (optimum, optimum)).ok_or(ErrorKind::Infeasible);
        assert_eq!(result.as_ref().map(ends).map_err(Error::kind), expected, "seed {seed}: {data:?}");
        impossible += usize::from(optimum.is_none());
    });
    assert!(impossible > 20);
}

#[test]
fn no_job_of_a_small_instance_could_start_a_tick_sooner() {
    let mut solved = 0;
    for_seeds(200, |rng, seed| {
        let mut data = all_rules(rng, 8);
        data.links.retain(|link| link.distance(&data.durations) >= 0);
        let instance = Instance(Arc::new(data));
        let solution = match crate::solve(&instance, &limited(3)) {
            Err(error) if [ErrorKind::Infeasible, ErrorKind::Unsolved].contains(&error.kind()) => {
                return assert!(!instance.0.pressed_jobs().is_empty(), "seed {seed}: {error}");
            }
            result => result.unwrap_or_else(|error| panic!("seed {seed}: {error}")),
        };
        solved += 1;
        for job in (0..instance.len()).filter(|&job| solution.starts[job] > 0) {
            let mut starts = starts_of(&solution);
            starts[job].time -= 1;
            let verdict = crate::check(&instance, &plan_of(&instance.0, &starts)).unwrap();
            assert!(!verdict.is_valid(), "seed {seed}, job {job}: {instance:?}");
        }
    });
    assert!(solved >= 100, "{solved}");
}

#[test]
fn larger_instances_that_mix_all_rules_pass_the_checker() {
    for_seeds(60, |rng, seed| {
        let count = rng.usize(8..60);
        let data = without_deadlines(rng, count);
        let (first, later) = (solved(&data, limited(0)), solved(&data, limited(15)));
        assert!(later.makespan <= first.makespan && later.bound.value >= first.bound.value, "seed {seed}");
        assert!(solved(&data, limited(0).start_from(Plan::from(&later))).makespan <= later.makespan, "seed {seed}");
    });
}

#[test]
fn tiny_plain_instances_end_proved_through_every_kind_of_split() {
    for_seeds(500, |rng, seed| {
        let count = rng.usize(5..=9);
        let data = plain(rng, count);
        let optimum = brute_force(&data);
        assert_eq!(ends(&solved(&data, limited(10_000))), (optimum, optimum), "seed {seed}: {data:?}");
    });
}

#[test]
fn one_harmless_rule_costs_no_proof() {
    for_seeds(24, |rng, seed| {
        let count = 60;
        let tree: Vec<_> = (1..count as u32).map(|job| (rng.u32(..job), job)).collect();
        let mut data = match seed % 2 {
            0 => agreeing((0..count).map(|_| rng.i64(1..100)).collect(), &tree, 2),
            _ => Data {
                machines: Machines::Count(5),
                ..Data::numbered((0..count).map(|_| rng.i64(1..100_000)).collect())
            },
        };
        let plain = solved(&data, limited(500).seed(99));
        // The rule is taken from the mirror image, which is just as short.
        let start = |job: usize| plain.makespan - plain.end(job);
        let apart = std::iter::repeat_with(|| (rng.usize(..count), rng.usize(..count)));
        let (first, second) = { apart }.find(|&(a, b)| start(a) + data.durations[a] <= start(b)).unwrap();
        let both = [first, second].map(|job| job as u32);
        match seed / 2 % 4 {
            0 => data.after = Lists::from_pairs(count, [(both[1], both[0])].into_iter()),
            1 => data.releases = (0..count).map(|job| if job == second { start(job) / 2 } else { 0 }).collect(),
            2 => {
                data.allowed = Lists::from_pairs(count, both.map(|job| (job, plain.machines[job as usize])).into_iter())
            }
            _ => {
                let mut users = both.map(|job| (job, 2)).to_vec();
                users.sort_unstable();
                data.resources = vec![Resource { name: "crew".to_owned(), decimals: 0, capacity: 3, users }];
            }
        }
        assert_eq!(ends(&solved(&data, limited(500))), (plain.makespan, plain.makespan), "seed {seed}");
    });
}

#[test]
fn jobs_with_no_rule_cost_no_proof_and_no_length() {
    for_seeds(150, |rng, seed| {
        let count = rng.usize(1..=6);
        let mut data = Data { agreements: None, alone: Vec::new(), ..all_rules(rng, count) };
        // There is no machine limit, or one that leaves the new jobs a few machines each.
        data.machines = if rng.bool() { Machines::Unlimited } else { Machines::Count(1300) };
        let Some(optimum) = every_start(&data).filter(|&optimum| optimum > 0) else { return };
        let padded = count + [2, 30, 1500][seed as usize % 3].min(if optimum < 2 { 1200 } else { 1500 });
        data.names = Names::Numbered(padded);
        data.durations.resize(padded, 1);
        data.releases.resize(if data.releases.is_empty() { 0 } else { padded }, 0);
        data.slots.resize(if data.slots.is_empty() { 0 } else { padded }, 1);
        for lists in [&mut data.locks, &mut data.shared_locks, &mut data.after, &mut data.allowed] {
            *lists = Lists::from_pairs(padded, lists.pairs());
        }
        data.conflicts = Arc::new(Lists::from_pairs(padded, data.conflicts.pairs()));
        let folder = tempfile::tempdir().unwrap();
        let proof = folder.path().join("proof");
        let solution = solved(&data, limited(300).seed(seed).proof(&proof));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}");
        let verdict = crate::Checker::new().proof(proof).strict(true).check(&solution.instance, &(&solution).into());
        assert!(verdict.as_ref().is_ok_and(crate::Verdict::is_valid), "seed {seed}: {verdict:?}");
    });
}

#[test]
fn a_method_that_takes_all_threads_gives_the_same_result_on_one_and_on_two() {
    let rng = &mut fastrand::Rng::with_seed(3);
    let data = agreeing((0..45).map(|_| rng.i64(1..100)).collect(), &random_edges(rng, 45, 0.25), 4);
    let [one, two] = [1, 2].map(|threads| solved(&data, limited(200).threads(threads)));
    assert_eq!((one.stop, &one.starts, one.bound.value), (Stop::WorkLimit, &two.starts, two.bound.value));
}

#[test]
fn the_two_brute_forces_agree() {
    for_seeds(200, |rng, _| {
        let data = Data { machines: Machines::Count(2), ..plain(rng, 7) };
        assert_eq!(brute_force(&data), brute_force_on_two(&data));
    });
}

#[test]
fn larger_instances_with_every_rule_pass_the_checker() {
    for_seeds(40, |rng, seed| {
        let count = rng.usize(20..200);
        let data = mixed(rng, count);
        let (first, later) = (solved(&data, limited(0)), solved(&data, limited(40)));
        assert!(later.makespan <= first.makespan && later.bound.value >= first.bound.value, "seed {seed}");
    });
}

#[test]
fn a_work_limit_gives_the_same_schedule_on_one_thread_and_on_two() {
    for_seeds(8, |rng, seed| {
        let data =
            agreeing(durations(rng, 60), &random_edges(rng, 60, [0.08, 0.3][seed as usize % 2]), 2 + seed as usize % 4);
        let runs = [1, 2, 2].map(|threads| solved(&data, limited(50).threads(threads).seed(seed)));
        for run in &runs[1..] {
            assert_eq!((&run.starts, &run.machines, &run.bound), (&runs[0].starts, &runs[0].machines, &runs[0].bound));
        }
    });
}

#[test]
fn starting_from_a_plan_never_gives_a_worse_one() {
    for_seeds(150, |rng, seed| {
        let count = rng.usize(5..40);
        let data = mixed(rng, count);
        let earlier = solved(&data, limited(3));
        let mut plan = Plan::from(&earlier);
        if rng.bool() {
            plan.rows.iter_mut().for_each(|row| row.machine = None);
        }
        assert!(solved(&data, limited(0).start_from(plan)).makespan <= earlier.makespan, "seed {seed}: {data:?}");
    });
}

#[test]
fn a_plan_for_other_jobs_still_gives_a_valid_start() {
    for_seeds(100, |rng, _| {
        let (earlier, data) = (solved(&mixed(rng, 12), limited(0)), mixed(rng, 15));
        let solution = crate::solve(&Instance(Arc::new(data)), &limited(0).start_from(Plan::from(&earlier))).unwrap();
        assert_eq!(solution.notes, ["the plan to start from lacks 3 jobs, and has 0 rows for no job."]);
    });
}

#[test]
fn an_interrupt_before_the_start_still_gives_a_schedule() {
    let (interrupt, rng) = (Interrupt::new(), &mut fastrand::Rng::with_seed(1));
    interrupt.trigger();
    for_seeds(50, |rng, _| _ = solved(&mixed(rng, 30), Options::new().interrupt(interrupt.clone())));
    let hard = agreeing((1..=60).collect(), &random_edges(rng, 60, 0.3), 5);
    assert_eq!(solved(&hard, Options::new().interrupt(interrupt)).stop, Stop::Interrupted);
}

#[test]
fn shapes_are_found_in_conflicts_and_in_locks() {
    for (edges, method) in [
        (
            (1..40).map(|job| (job / 3 * 3 - 3 * u32::from(job % 3 == 0), job)).collect::<Vec<_>>(),
            "caterpillar algorithm",
        ),
        ((0..40).map(|job| (job, (job + 1) % 40)).collect(), "cycle algorithm"),
    ] {
        let listed = agreeing((0..40).map(|job| 1 + job * 7 % 11).collect(), &edges, 4);
        let apart: Vec<_> = random_edges(&mut fastrand::Rng::with_seed(0), 40, 1.0)
            .into_iter()
            .filter(|&(a, b)| !edges.contains(&(a, b)) && !edges.contains(&(b, a)))
            .collect();
        let as_conflicts =
            Data { agreements: None, conflicts: Arc::new(Lists::from_edges(40, &apart)), ..listed.clone() };
        let locks = Lists::from_pairs(40, apart.iter().zip(0..).flat_map(|(&(a, b), lock)| [(a, lock), (b, lock)]));
        let as_locks = Data { agreements: None, locks, lock_names: Names::Numbered(apart.len()), ..listed.clone() };
        let expected = solved(&listed, limited(0)).makespan;
        for data in [listed, as_conflicts, as_locks] {
            let solution = solved(&data, limited(0));
            assert_eq!((solution.status(), solution.makespan, &*solution.method), (Status::Optimal, expected, method));
        }
    }
}

#[test]
fn long_chains_need_no_deep_stack() {
    let count = 100_000;
    let path: Vec<_> = (1..count as u32).map(|job| (job - 1, job)).collect();
    let spider: Vec<_> = (1..count as u32).map(|job| (job.saturating_sub(3), job)).collect();
    let lengths: Vec<i64> = (0..count as i64).map(|job| 3 + job % 7).collect();
    let ordered = Data { after: Lists::from_pairs(count, path.iter().copied()), ..Data::numbered(lengths.clone()) };
    for data in [agreeing(lengths.clone(), &path, 2), agreeing(lengths, &spider, 2), ordered] {
        assert_eq!(solved(&data, limited(10_000)).status(), Status::Optimal);
    }
}

#[test]
fn a_method_that_fails_or_lies_is_dropped_and_the_plan_survives() {
    struct Faulty(bool);
    impl Method for Faulty {
        fn turn(&mut self, known: &Incumbent, _: &mut Meter) -> Found {
            assert!(self.0, "this failure is part of the test");
            Found { proof: Some(Proof::new(known.schedule.makespan + 1, "lie")), ..Found::default() }
        }
    }
    let problem = Arc::new(
        super::problem::lower::lower(&Data { machines: Machines::Count(2), ..Data::numbered(vec![3, 3, 2, 2, 2]) }).0,
    );
    let mut run = Run::new(&Options::new());
    let known = super::drive::roster::portfolio(Arc::clone(&problem), &mut run).known();
    let contenders = vec![
        Contender::new("first", 1.0, Box::new(Faulty(false))),
        Contender::new("second", 1.0, Box::new(Faulty(true))),
    ];
    let mut portfolio = Portfolio::new(problem, known.clone(), |_, _| Vec::new());
    portfolio.contenders = contenders;
    while portfolio.step(&mut run) {}
    assert_eq!((portfolio.known().schedule, portfolio.bounds().lower_bound, run.faults.len()), (known.schedule, 6, 2));
}

#[test]
fn a_first_pass_that_is_cut_short_is_said_to_be() {
    let mut data = Data { machines: crate::Machines::Count(2), ..Data::numbered(vec![1, 1, 1, 1, 4]) };
    let (interrupt, solve) = (crate::Interrupt::new(), |data: &Data, options: &Options| {
        crate::solve(&Instance(Arc::new(data.clone())), options)
    });
    let options = Options::new().work_limit(0).interrupt(interrupt.clone());
    assert!(solve(&data, &options).unwrap().notes().is_empty());
    interrupt.trigger();
    data.durations = vec![3, 3, 2, 2, 2];
    assert!(solve(&data, &options).unwrap().notes()[0].contains("cut short"));
    data.deadlines.extend((0..5).map(|job| (job, 6)));
    assert!(solve(&data, &options).unwrap_err().to_string().contains("cut short"));
}
