//! The checker names what a plan breaks, and is not fooled by a certificate.

mod common;

use abreast::{BoundCheck, Instance, Job, Machines, Plan, Verdict, check};
use common::{assert_mentions, read};

fn verdict(jobs: &str, name: &str, plan: &str) -> Verdict {
    check(&read("jobs.json", jobs).unwrap(), &Plan::read_from(name, plan.as_bytes()).unwrap()).unwrap()
}

/// Two jobs of length 2, with further fields for each and for the instance.
fn two_jobs(a: &str, b: &str, rest: &str) -> String {
    format!(r#"{{"jobs": [{{"name": "a", "duration": 2{a}}}, {{"name": "b", "duration": 2{b}}}]{rest}}}"#)
}

#[test]
fn each_rule_is_caught_with_its_jobs() {
    let cases = [
        (two_jobs("", "", r#", "conflicts": [["a", "b"]]"#), "they conflict"),
        (two_jobs("", "", r#", "agreements": []"#), "agreements"),
        (two_jobs(r#", "locks": ["db"]"#, r#", "shared_locks": ["db"]"#, ""), "lock \"db\""),
        (two_jobs(r#", "alone": true"#, "", ""), "alone"),
        (two_jobs("", r#", "release": 2"#, ""), "release"),
        (two_jobs("", r#", "after": ["a"]"#, ""), "after \"a\""),
        (two_jobs(r#", "machines": [1]"#, r#", "machines": [1]"#, ""), "machine"),
        (two_jobs("", "", r#", "machines": 1"#), "machine"),
    ];
    for (jobs, rule) in cases {
        let broken = verdict(&jobs, "plan.csv", "job,start\na,0\nb,1.999");
        assert!(!broken.is_valid());
        assert_mentions(&broken.violations()[0], &["\"b\"", rule]);
        assert!(verdict(&jobs, "plan.csv", "job,start\na,0\nb,2").is_valid(), "{jobs}");
    }
}

#[test]
fn a_plan_must_hold_each_job_once_on_a_free_machine() {
    for (plan, fault) in [
        ("a,0,1", "missing"),
        ("a,0,1\nb,2,1\na,4,1", "twice"),
        ("a,0,1\nb,0,2\nc,0,3", "not a job"),
        ("a,0,1\nb,1,1", "machine 1"),
        ("a,-1,1\nb,2,1", "before time 0"),
    ] {
        assert_mentions(
            &verdict(&two_jobs("", "", ""), "plan.csv", &format!("job,start,machine\n{plan}")).to_string(),
            &[fault],
        );
    }
}

#[test]
fn a_bound_is_verified_trusted_or_refuted() {
    let (free, locked) = (
        two_jobs("", "", r#", "machines": 2"#),
        two_jobs(r#", "locks": ["x"]"#, r#", "locks": ["x"]"#, r#", "machines": 2"#),
    );
    let plan = |makespan: u32, certificate: &str| {
        let rows = r#"[{"job": "a", "start": 0}, {"job": "b", "start": 2}]"#;
        format!(
            r#"{{"version": 1, "status": "optimal", "makespan": {makespan}, "lower_bound": 4, "schedule": {rows}{certificate}}}"#
        )
    };
    let certificates = [
        r#"{"kind": "clique", "jobs": ["a", "b"]}"#,
        r#"{"kind": "load", "width": 1}"#,
        r#"{"kind": "weights", "capacity": 3, "jobs": ["a", "b"], "weights": [3, 3]}"#,
        r#"{"kind": "sum", "parts": [{"kind": "clique", "jobs": ["a"]}, {"kind": "clique", "jobs": ["b"]}]}"#,
    ];
    for certificate in certificates.map(|certificate| format!(r#", "certificate": {certificate}"#)) {
        assert_eq!(
            verdict(&locked, "plan.json", &plan(4, &certificate)).bound(),
            BoundCheck::Verified,
            "{certificate}"
        );
        assert_eq!(verdict(&free, "plan.json", &plan(4, &certificate)).bound(), BoundCheck::Refuted, "{certificate}");
    }
    let wrong = [
        r#"{"kind": "chain", "jobs": ["a", "b"]}"#,
        r#"{"kind": "clique", "jobs": ["a", "a"]}"#,
        r#"{"kind": "clique", "jobs": ["a"]}"#,
        r#"{"kind": "packing", "bound": 4, "capacity": 0, "jobs": ["a", "b"], "weights": [1, 1]}"#,
    ];
    for certificate in wrong {
        assert!(
            !verdict(&locked, "plan.json", &plan(4, &format!(r#", "certificate": {certificate}"#))).is_valid(),
            "{certificate}"
        );
    }
    assert_eq!(verdict(&locked, "plan.json", &plan(4, "")).bound(), BoundCheck::Trusted);
    assert_mentions(&verdict(&locked, "plan.json", &plan(5, "")).to_string(), &["makespan 5"]);
}

/// Whether the rest of the jobs can be given machines, once the first have `taken` theirs. A job is `(start, end, slots,
/// allowed, given)`, with sets of machines as bits.
fn fit(jobs: &[(u32, u32, u32, u32, u32)], taken: &mut Vec<u32>) -> bool {
    let Some(&(start, end, slots, allowed, given)) = jobs.get(taken.len()) else { return true };
    let busy =
        jobs.iter().zip(&*taken).filter(|(other, _)| other.0 < end && start < other.1).fold(0, |all, it| all | it.1);
    (1..16u32).filter(|set| set.count_ones() == slots && set & (busy | !allowed) == 0 && set & given == given).any(
        |set| {
            taken.push(set);
            (fit(jobs, taken), taken.pop()).0
        },
    )
}

#[test]
fn machines_that_a_plan_leaves_out_are_found_exactly_when_some_fit() {
    let (mut rng, mut valid) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let (mut jobs, mut builder, mut plan) =
            (Vec::new(), Instance::builder().machines(Machines::Count(4)), Plan::new());
        for name in ["a", "b", "c", "d", "e", "f"] {
            let (start, length, allowed) = (rng.u32(..7), rng.u32(1..4), if rng.bool() { 15 } else { rng.u32(1..16) });
            let machines: Vec<usize> = (1..=4).filter(|machine| allowed >> (machine - 1) & 1 == 1).collect();
            let (slots, given) =
                (rng.usize(1..=machines.len().min(2)), rng.choice(machines.clone()).filter(|_| rng.u8(..3) == 0));
            let job = Job::new(name, u64::from(length)).slots(slots);
            builder = builder.jobs([if allowed == 15 { job } else { job.machines(machines) }]);
            plan.push(name, u64::from(start), given);
            jobs.push((start, start + length, slots as u32, allowed, given.map_or(0, |machine| 1 << (machine - 1))));
        }
        let verdict = check(&builder.build().unwrap(), &plan).unwrap();
        assert_eq!(verdict.is_valid(), fit(&jobs, &mut Vec::new()), "{jobs:?}: {verdict}");
        valid += usize::from(verdict.is_valid());
    }
    assert!((500..2500).contains(&valid), "{valid}");
}
