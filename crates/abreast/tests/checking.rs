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

#[test]
fn a_bound_may_not_rest_on_a_machine_that_the_plan_does_not_name() {
    let jobs = r#"{"machines": 2, "jobs": [{"name": "a", "duration": 10}, {"name": "b", "duration": 5, "machines": [1]},
        {"name": "c", "duration": 1, "machines": [2]}]}"#;
    let bound = |machine: &str, any: &str| {
        let plan = format!(
            r#"{{"lower_bound": 15, "schedule": [{{"job": "a", "start": 0{machine}}}, {{"job": "b", "start": 10}},
            {{"job": "c", "start": 10}}], "certificate": {{"kind": "since", "now": 1, "any_machine": [{any}],
            "support": {{"kind": "clique", "jobs": ["a", "b"]}}}}}}"#
        );
        verdict(jobs, "plan.json", &plan).bound()
    };
    assert_eq!(bound(r#", "machine": 1"#, ""), BoundCheck::Verified);
    assert_eq!(bound("", ""), BoundCheck::Refuted);
    assert_eq!(bound(r#", "machine": 1"#, r#""a""#), BoundCheck::Refuted);
}

#[test]
fn a_bound_on_fewer_machines_than_the_instance_has_says_so() {
    let instance = read("jobs.json", two_jobs("", "", r#", "machines": 3"#)).unwrap();
    let text = r#"{"machines": 1, "lower_bound": 4, "schedule": [{"job": "a", "start": 0}, {"job": "b", "start": 2}],
        "certificate": {"kind": "load", "width": 1}}"#;
    let plan = Plan::read_from("plan.json", text.as_bytes()).unwrap();
    let verdict = abreast::internal::check_as_planned(&abreast::Checker::new(), &instance, &plan).unwrap();
    assert_mentions(&verdict.conditions()[0], &["1 machine"]);
    assert_mentions(&verdict.to_string(), &["is valid", "1 machine"]);
    assert_mentions(&check(&instance, &plan).unwrap().to_string(), &["not valid", "machine count 1"]);
}

/// Written out, the jobs of these parts would take 5 GB.
#[test]
fn a_sum_of_very_many_parts_about_all_jobs_is_refuted() {
    let each = |item: &dyn Fn(usize) -> String| (0..10_000).map(item).collect::<Vec<_>>().join(",");
    let jobs = format!(r#"{{"jobs": [{}]}}"#, each(&|job| format!(r#"{{"name": "j{job}", "duration": 1}}"#)));
    let rows = each(&|job| format!(r#"{{"job": "j{job}", "start": 0}}"#));
    let parts = vec![r#"{"kind": "load", "width": 1}"#; 120_000].join(",");
    let plan =
        format!(r#"{{"lower_bound": 1, "schedule": [{rows}], "certificate": {{"kind": "sum", "parts": [{parts}]}}}}"#);
    assert_mentions(&verdict(&jobs, "plan.json", &plan).violations()[0], &["\"j0\" twice"]);
}
