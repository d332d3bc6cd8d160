//! Savings against brute force, and noise that must not pass for one.

use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::change::Change;
use super::{Explanation, Finding, explain};
use crate::lists::Lists;
use crate::model::{Data, Names};
use crate::solve::testing::{agreeing, all_rules, every_start, for_seeds, random_edges};
use crate::{Error, ErrorKind, Instance, Machines, Options, Output, Plan, check};

fn explained(data: &Data, work: u64) -> Result<Explanation, Error> {
    let options = Options::new().threads(1).work_limit(work).time_limit(Duration::from_secs(3600));
    explain(&Instance(Arc::new(data.clone())), &options)
}

/// Too hard for the little work that each run gets, so that every what-if ends somewhere else.
fn noisy(rng: &mut Rng) -> Data {
    let count = rng.usize(25..40);
    let durations = (0..count).map(|job| if job < 2 { 0 } else { rng.i64(1..100) }).collect();
    let mut data = agreeing(durations, &random_edges(rng, count, 0.3), 4);
    // Lock 0 has one holder, and lock 1 has one that takes any time.
    data.lock_names = Names::Numbered(2);
    data.locks = Lists::from_pairs(count, [(rng.u32(2..count as u32), 0), (0, 1), (5, 1)].into_iter());
    data
}

#[test]
fn a_lock_of_one_holder_and_a_job_of_no_length_never_save_anything() {
    let mut open = 0;
    for_seeds(6, |rng, seed| {
        let explanation = explained(&noisy(rng), 1).unwrap();
        let is_harmless =
            |change: Change| matches!(change, Change::Lock(_) | Change::SecondLock(_) | Change::Job(0 | 1));
        assert!(!explanation.gains.iter().any(|gain| is_harmless(gain.0)), "seed {seed}: {explanation}");
        let solution = explanation.solution();
        assert!(check(&solution.instance, &Plan::from(solution)).unwrap().is_valid(), "seed {seed}");
        solution.write(Output::Json, std::io::sink()).unwrap();
        open += usize::from(solution.bound.value < solution.makespan);
    });
    assert!(open > 0);
}

#[test]
fn a_rule_that_another_implies_never_saves_anything() {
    for_seeds(6, |rng, seed| {
        // The holders of the lock do not agree, so its what-if is the same instance, searched once more.
        let mut data = noisy(rng);
        let agreements = data.agreements.clone().unwrap();
        let other = (3..data.len()).find(|&job| !agreements.contains(2, job)).unwrap();
        data.locks = Lists::from_pairs(data.len(), [(2, 0), (other as u32, 0)].into_iter());
        let explanation = explained(&data, 1).unwrap();
        assert!(explanation.no_gains.contains(&Change::Lock(0)), "seed {seed}: {explanation}");
        for &(machines, finding) in &explanation.machine_counts {
            let is_now = |makespan| machines != data.machines || makespan == explanation.solution.makespan;
            assert!(matches!(finding, Finding::Schedule(outcome) if is_now(outcome.makespan)), "seed {seed}");
        }
    });
}

#[test]
fn every_claim_holds_against_brute_force() {
    let mut kinds = std::collections::BTreeSet::new();
    for_seeds(150, |rng, seed| {
        let count = rng.usize(2..5);
        let data = all_rules(rng, count);
        let (instance, best) = (Instance(Arc::new(data.clone())), every_start(&data));
        let explanation = match explained(&data, 20) {
            Ok(explanation) => explanation,
            Err(error) => {
                return assert!(best.is_none() || error.kind() == ErrorKind::Unsolved, "seed {seed}: {error}");
            }
        };
        for &(change, outcome) in &explanation.gains {
            let changed = every_start(&change.apply(&instance).0).unwrap();
            assert!((outcome.bound..=outcome.makespan).contains(&changed), "seed {seed}: {change:?}");
            assert!(best.unwrap() - changed >= explanation.saving(outcome).1, "seed {seed}: {change:?}");
            kinds.insert(change.kind());
        }
        let on = |machines| instance.with_machines(machines).ok().and_then(|instance| every_start(&instance.0));
        for &(machines, finding) in &explanation.machine_counts {
            match finding {
                Finding::Schedule(outcome) => {
                    assert!((outcome.bound..=outcome.makespan).contains(&on(machines).unwrap()), "seed {seed}");
                }
                Finding::Impossible => assert_eq!(on(machines), None, "seed {seed}"),
                Finding::Unknown => {}
            }
        }
        if let (enough, true) = explanation.enough {
            assert_eq!(on(Machines::Count(enough)), on(Machines::Unlimited), "seed {seed}");
            assert_ne!(on(Machines::Count(enough - 1)), on(Machines::Unlimited), "seed {seed}");
            if explanation.to_string().contains("more do not help") {
                let free = Data { allowed: Lists::default(), machines: Machines::Unlimited, ..data.clone() };
                assert_eq!(every_start(&free), on(Machines::Unlimited), "seed {seed}");
            }
        }
    });
    assert!(
        ["job", "link", "release", "resource", "second_machine"].iter().all(|kind| kinds.contains(kind)),
        "{kinds:?}"
    );
}
