//! A re-plan keeps what has started, and assumes nothing that its plan does not say.

mod common;

use std::time::Duration;

use abreast::{BoundCheck, Checker, Error, ErrorKind, Instance, Options, Output, Plan, Reader, Solution, Time, solve};
use common::{assert_mentions, read};
use fastrand::Rng;
use serde_json::{Value, json};

fn options() -> Options {
    Options::new().threads(1).work_limit(10_000).time_limit(Duration::MAX)
}

fn plan(name: &str, text: &str) -> Plan {
    Plan::read_from(name, text.as_bytes()).unwrap()
}

fn saved(solution: &Solution, output: Output) -> String {
    let mut bytes = Vec::new();
    solution.write(output, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// A job of a tiny instance. Sets of machines are bits.
#[derive(Clone, Debug)]
struct Job {
    duration: i64,
    slots: u32,
    allowed: u32,
    deadline: Option<i64>,
    has_lock: bool,
    is_alone: bool,
    /// An earlier job, and the least time from its end to this one's start.
    after: Option<(usize, i64)>,
}

#[derive(Clone, Debug)]
struct Tiny {
    machines: u32,
    jobs: Vec<Job>,
    /// Whether the first two jobs are the one pair that a list of agreements leaves out.
    has_agreements: bool,
}

/// A start and a set of machines.
type Place = (i64, u32);

fn numbers(machines: u32) -> Vec<u32> {
    (1..=8).filter(|machine| machines >> (machine - 1) & 1 == 1).collect()
}

impl Tiny {
    fn random(rng: &mut Rng) -> Self {
        let (machines, count) = (rng.u32(2..=4), rng.usize(2..=5));
        let all = (1 << machines) - 1;
        let job = |at: usize| {
            let allowed: u32 = [all, all, 1 << rng.u32(..machines), rng.u32(1..=all)][rng.usize(..4)];
            let duration = [0, 1, 2, 3, 4, 5][rng.usize(..6)];
            Job {
                duration,
                slots: if rng.u8(..3) == 0 && duration > 0 { allowed.count_ones().min(2) } else { 1 },
                allowed,
                deadline: (rng.u8(..4) == 0).then(|| duration + rng.i64(0..=5)),
                has_lock: rng.u8(..5) == 0,
                is_alone: rng.u8(..20) == 0,
                after: (at > 0 && rng.u8(..6) == 0).then(|| (rng.usize(..at), rng.i64(-7..=1))),
            }
        };
        let jobs = (0..count).map(job).collect();
        Self { machines, jobs, has_agreements: rng.u8(..6) == 0 }
    }

    fn instance(&self) -> Result<Instance, Error> {
        let job = |(at, job): (usize, &Job)| {
            json!({
                "name": format!("j{at}"),
                "duration": job.duration,
                "slots": job.slots,
                "machines": (job.allowed.count_ones() < self.machines).then(|| numbers(job.allowed)),
                "deadline": job.deadline,
                "locks": job.has_lock.then_some(["lock"]),
                "alone": job.is_alone,
                "after": job.after.map(|(first, lag)| [json!({"job": format!("j{first}"), "lag": lag})]),
            })
        };
        let pairs = (2..self.jobs.len()).flat_map(|b| (0..b).map(move |a| [format!("j{a}"), format!("j{b}")]));
        let jobs = Vec::from_iter(self.jobs.iter().enumerate().map(job));
        let agreements = self.has_agreements.then(|| Vec::from_iter(pairs));
        let text = json!({"machines": self.machines, "jobs": jobs, "agreements": agreements}).to_string();
        Reader::new().read_from("jobs.json", text.as_bytes())
    }

    /// Whether the job after the `placed` ones may have this place, deadlines apart.
    fn fits(&self, placed: &[Place], (start, machines): Place) -> bool {
        let (at, job) = (placed.len(), &self.jobs[placed.len()]);
        let clashes = |(other, &(begins, taken)): (&Job, &Place)| {
            start.max(begins) < (start + job.duration).min(begins + other.duration)
                && (machines & taken != 0
                    || job.has_lock && other.has_lock
                    || job.is_alone
                    || other.is_alone
                    || self.has_agreements && at == 1)
        };
        machines.count_ones() == job.slots
            && machines & !job.allowed == 0
            && job.after.is_none_or(|(first, lag)| start >= placed[first].0 + self.jobs[first].duration + lag)
            && !self.jobs.iter().zip(placed).any(clashes)
    }

    /// A schedule that keeps every rule but perhaps the deadlines.
    fn some_schedule(&self, rng: &mut Rng) -> Vec<Place> {
        let mut placed = Vec::new();
        for _ in &self.jobs {
            let mut places = (0..).map(|tries| (rng.i64(0..=2 + tries / 20), rng.u32(1..1 << self.machines)));
            placed.push(places.find(|&place| self.fits(&placed, place)).unwrap());
        }
        placed
    }

    /// Lowers `best` to the least lateness, and with none the least makespan, of the schedules that begin with `placed`.
    /// They keep what `rows` starts before `now`, on at least the machines that it names.
    fn search(&self, rows: &[Option<Place>], now: i64, placed: &mut Vec<Place>, best: &mut (i64, i64)) {
        let ends = || self.jobs.iter().zip(&*placed).map(|(job, place)| (job, place.0 + job.duration));
        let late = ends().filter_map(|(job, end)| Some(end - job.deadline?)).fold(0, i64::max);
        let score = (late, if late > 0 { 0 } else { ends().map(|job| job.1).fold(0, i64::max) });
        if score >= *best {
            return;
        }
        let Some(row) = rows.get(placed.len()) else { return *best = score };
        let (starts, named) = match row.filter(|row| row.0 < now) {
            Some((start, named)) => (start..=start, named),
            None => (now..=now + self.jobs.iter().map(|job| job.duration + 1).sum::<i64>(), 0),
        };
        for place in starts.flat_map(|start| (1..1 << self.machines).map(move |machines| (start, machines))) {
            if place.1 & named == named && self.fits(placed, place) {
                placed.push(place);
                self.search(rows, now, placed, best);
                placed.pop();
            }
        }
    }

    fn best(&self, rows: &[Option<Place>], now: i64) -> Option<(i64, i64)> {
        let mut best = (i64::MAX, 0);
        self.search(rows, now, &mut Vec::new(), &mut best);
        (best.0 < i64::MAX).then_some(best)
    }
}

fn schedule(rows: &[Option<Place>]) -> Value {
    let row = |(at, row): (usize, &Option<Place>)| {
        let (start, machines) = (*row)?;
        Some(json!({"job": format!("j{at}"), "start": start, "machines": (machines > 0).then(|| numbers(machines))}))
    };
    rows.iter().enumerate().filter_map(row).collect()
}

fn places(solution: &Solution) -> Vec<Place> {
    let rows = solution.schedule();
    rows.map(|row| (row.start.to_f64() as i64, row.machines().map(|machine| 1 << (machine - 1)).sum())).collect()
}

#[test]
fn tiny_replans_equal_a_brute_force_whichever_machines_the_plan_names() {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("plan.proof");
    let scale: u64 = std::env::var("ABREAST_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let (mut solved, mut late, mut freed) = (0, 0, 0);
    for seed in 0..1000 * scale {
        let rng = &mut Rng::with_seed(seed);
        let tiny = Tiny::random(rng);
        let Ok(instance) = tiny.instance() else { continue };
        let (old, now, hidden) = (tiny.some_schedule(rng), rng.i64(1..=4), [0, 2, 4, 4][rng.usize(..4)]);
        let full: Vec<_> = old.iter().map(|&place| Some(place).filter(|_| place.0 < now || rng.bool())).collect();
        let mut hide = |(start, machines): Place| match rng.u8(..4) < hidden {
            true if machines.count_ones() > 1 && rng.bool() => (start, 1 << machines.trailing_zeros()),
            true => (start, 0),
            false => (start, machines),
        };
        let rows: Vec<_> = full.iter().map(|row| row.map(&mut hide)).collect();
        let replan = |rows: &[Option<Place>], options: Options| {
            let from = plan("plan.json", &json!({"schedule": schedule(rows)}).to_string());
            solve(&instance, &options.start_from(from).now(now as u64))
        };
        let case = format!("seed {seed}: {tiny:?} from {rows:?} at {now}");
        let started =
            || tiny.jobs.iter().zip(&rows).filter_map(|(job, row)| Some((job, row.filter(|row| row.0 < now)?)));
        let is_overdue = started().any(|(job, row)| job.deadline.is_some_and(|due| row.0 + job.duration > due));
        let (optimum, new) = match (tiny.best(&rows, now).filter(|_| !is_overdue), replan(&rows, options())) {
            (Some((0, optimum)), Ok(new)) => (optimum, new),
            (best @ (None | Some((1.., _))), Err(error)) if error.kind() == ErrorKind::Infeasible => {
                let said = error.to_string().split_once("The best plan would be ").map(|parts| parts.1.to_owned());
                let said = said.map(|rest| rest.split_once(" late").unwrap().0.parse().unwrap());
                assert_eq!(said, best.map(|best| best.0), "{case}: {error}");
                late += usize::from(best.is_some());
                continue;
            }
            (best, result) => panic!("{case}: {best:?} against {:?}", result.map(|new| new.makespan())),
        };
        solved += 1;
        let optimum = Time::from(optimum as u64);
        assert_eq!((new.makespan(), new.lower_bound()), (optimum, optimum), "{case}");
        assert!(!new.notes().iter().any(|note| note.contains("fault")), "{case}: {:?}", new.notes());
        let keeps = |(new, row): (Place, &Option<Place>)| match row.filter(|row| row.0 < now) {
            Some((start, named)) => new.0 == start && new.1 & named == named,
            None => new.0 >= now,
        };
        assert!(places(&new).into_iter().zip(&rows).all(keeps), "{case}");
        assert!(
            abreast::check(&instance, &plan("plan.json", &saved(&new, Output::Json))).unwrap().is_valid(),
            "{case}"
        );

        // No certificate or proof can say that a job keeps only some of its machines.
        let is_partly_named = started().any(|(job, row)| (1..job.slots).contains(&row.1.count_ones()));
        let proved = replan(&rows, options().proof(&proof)).unwrap();
        let strict = Checker::new().strict(true).proof(&proof);
        let verdict = strict.check(&instance, &plan("plan.json", &saved(&proved, Output::Json))).unwrap();
        assert!(verdict.is_valid() && verdict.conditions().len() == 1, "{case}: {verdict}");
        assert!(proved.lower_bound() == optimum || is_partly_named && proved.lower_bound() < optimum, "{case}");

        // A bound that rests on the machines of the full plan must fail once the plan no longer names them.
        let Ok(pinned) = replan(&full, options().proof(&proof)) else { continue };
        if pinned.lower_bound() > optimum {
            freed += 1;
            let mut forged: Value = serde_json::from_str(&saved(&pinned, Output::Json)).unwrap();
            assert!(strict.check(&instance, &plan("plan.json", &forged.to_string())).unwrap().is_valid(), "{case}");
            let hide = |(place, row): (Place, &Option<Place>)| row.filter(|row| row.0 < now).or(Some(place));
            forged["schedule"] = schedule(&Vec::from_iter(places(&pinned).into_iter().zip(&rows).map(hide)));
            let verdict = strict.check(&instance, &plan("plan.json", &forged.to_string())).unwrap();
            assert_eq!(verdict.bound(), BoundCheck::Refuted, "{case}: {verdict}");
        }
    }
    assert!(solved >= 600 && late >= 100 && freed >= 10, "{solved} {late} {freed}");
}

#[test]
fn a_job_that_has_ended_still_tells_which_machine_a_running_one_has() {
    let jobs = r#"{"machines": 2, "jobs": [{"name": "a", "duration": 10}, {"name": "b", "duration": 2},
        {"name": "c", "duration": 2, "machines": [1]}, {"name": "d", "duration": 3, "machines": [1]}]}"#;
    let instance = read("jobs.json", jobs).unwrap();
    let makespan = |rows: &str| {
        let from = plan("plan.csv", &format!("job,start\n{rows}"));
        solve(&instance, &options().start_from(from).now(5)).unwrap().makespan()
    };
    // "c" on machine 1 puts "b" on machine 2, and that puts "a" on machine 1.
    assert_eq!(makespan("c,0\nb,1\na,2"), 15.into());
    assert_eq!(makespan("c,0\nb,2\na,2"), 12.into());
}

#[test]
fn a_job_with_two_slots_keeps_the_one_machine_that_is_named() {
    for rest in ["", r#", "agreements": [["a", "b"]]"#] {
        for (needed, makespan, bound) in [(1, 13, BoundCheck::Trusted), (2, 10, BoundCheck::Verified)] {
            let jobs = format!(
                r#"{{"machines": 3, "jobs": [{{"name": "a", "duration": 10, "slots": 2}},
                {{"name": "b", "duration": 3, "machines": [{needed}]}}]{rest}}}"#
            );
            let instance = read("jobs.json", jobs).unwrap();
            let new =
                solve(&instance, &options().start_from(plan("plan.csv", "job,start,machine\na,0,1")).now(1)).unwrap();
            assert_eq!((new.makespan(), new.lower_bound()), (makespan.into(), makespan.into()));
            assert_eq!(places(&new)[0].1 & 1, 1);
            assert_eq!(abreast::check(&instance, &Plan::from(&new)).unwrap().bound(), bound);
        }
    }
}

/// The first schedule of so many jobs is built in another way.
#[test]
fn a_large_replan_follows_its_plan_after_a_running_job_has_grown() {
    let count = 30_000;
    let job =
        |job: u64| abreast::Job::new(format!("j{job}"), if job == 0 { 5 } else { 2 }).lock(format!("l{}", job % 2));
    let instance = Instance::builder().jobs((0..count).map(job)).build().unwrap();
    let mut old = Plan::new();
    (0..count).for_each(|job| old.push(&format!("j{job}"), job / 2 * 2, Some(job as usize % 2 + 1)));
    let new = solve(&instance, &options().work_limit(0).start_from(old).now(1)).unwrap();
    assert_eq!((new.makespan(), &places(&new)[..2]), ((count + 3).into(), &[(0, 1), (0, 2)][..]));
}

#[test]
fn the_least_lateness_moves_no_started_job() {
    let jobs =
        r#"{"machines": 1, "jobs": [{"name": "A", "duration": 10}, {"name": "B", "duration": 3, "deadline": 5}]}"#;
    let options = options().start_from(plan("plan.csv", "job,start\nA,0")).now(1);
    let error = solve(&read("jobs.json", jobs).unwrap(), &options).unwrap_err();
    assert_mentions(&error.to_string(), &["8 late: \"B\" would end at 13"]);
}

/// Two days of work for one person, on working days from `start`.
fn shop(start: &str, closed: Option<&str>) -> Instance {
    let reader = closed.into_iter().fold(Reader::new().start(start).hours("Mon-Fri 08:00-16:00"), Reader::closed);
    let jobs = "job,duration,after\nCut,6h,\nBend,4h,Cut\nWeld,3h,Bend\nPaint,3h,Weld\n";
    reader.read_from("jobs.csv", jobs.as_bytes()).unwrap()
}

#[test]
fn a_later_start_does_not_have_finished_work_done_again() {
    let old = solve(&shop("2027-01-04", None), &options()).unwrap();
    let forms =
        [Plan::from(&old), plan("plan.json", &saved(&old, Output::Json)), plan("plan.csv", &saved(&old, Output::Csv))];
    for from in forms {
        let options = options().start_from(from).now(3600);
        let error = solve(&shop("2027-01-05", None), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert_mentions(&error.to_string(), &["\"Cut\"", "2027-01-04", "--start"]);
        let rest = Reader::new().start("2027-01-05").hours("Mon-Fri 08:00-16:00");
        let rest = rest.read_from("jobs.csv", "job,duration\nWeld,3h\n".as_bytes()).unwrap();
        assert_eq!(solve(&rest, &options).unwrap().makespan(), (4 * 3600).into());
    }
}

#[test]
fn only_an_edit_or_a_changed_past_gives_the_note_on_start_and_start_at() {
    let text = saved(&solve(&shop("2027-01-04", None), &options()).unwrap(), Output::Csv);
    let has_note = |text: &str, closed: Option<&str>, hours: u64| {
        let options = options().start_from(plan("plan.csv", text)).now(hours * 3600);
        solve(&shop("2027-01-04", closed), &options).unwrap().notes().iter().any(|note| note.contains("start_at"))
    };
    assert!(!has_note(&text, Some("2027-01-05"), 1));
    assert!(has_note(&text.replace("Paint,1,46800", "Paint,1,50400"), None, 1));
    assert!(has_note(&text.replace("Weld,1,36000", "Weld,1,39600"), None, 1));
    assert!(has_note(&text.replace("Cut,1,0", "Cut,1,60"), Some("2027-01-05"), 1));
}

#[test]
fn a_checker_may_limit_the_time_that_a_bound_is_given_from() {
    let instance = read("jobs.csv", "job,duration\na,1\nb,1").unwrap();
    let own = plan(
        "plan.json",
        r#"{"lower_bound": 1000, "schedule": [{"job": "a", "start": 0}, {"job": "b", "start": 999}],
            "certificate": {"kind": "since", "now": 999, "support": {"kind": "chain", "jobs": ["b"]}}}"#,
    );
    for checker in [Checker::new(), Checker::new().now(999), Checker::new().now(5000)] {
        let verdict = checker.strict(true).check(&instance, &own).unwrap();
        assert!(verdict.is_valid() && verdict.to_string().ends_with(&verdict.conditions()[0]));
        assert_mentions(&verdict.conditions()[0], &["started before 999"]);
    }
    for now in [0, 998] {
        let verdict = Checker::new().now(now).check(&instance, &own).unwrap();
        assert_mentions(&verdict.violations()[0], &["before 999", &format!("later than {now}")]);
    }
    let fresh = Plan::from(&solve(&instance, &options()).unwrap());
    let verdict = Checker::new().now(0).strict(true).check(&instance, &fresh).unwrap();
    assert!(verdict.is_valid() && verdict.conditions().is_empty());
}

#[test]
fn a_proof_gives_its_bound_to_a_table() {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("plan.proof");
    let (instance, strict) = (
        read("jobs.csv", "job,duration,locks\na,3,x\nb,3,x\nc,1,").unwrap(),
        Checker::new().strict(true).proof(&proof),
    );
    let best = saved(&solve(&instance, &options().proof(&proof)).unwrap(), Output::Csv);
    let report = |checker: &Checker, text: &str| checker.check(&instance, &plan("plan.csv", text)).unwrap().to_string();
    assert_mentions(&report(&strict, &best), &["is valid", "bound 6 is verified", "optimal"]);
    let slow = "job,start\na,0\nb,5\nc,0";
    assert_mentions(&report(&strict, slow), &["is valid", "bound 6 is verified", "25%"]);
    assert_mentions(&report(&strict.clone().now(4), slow), &["is valid", "bound 6 is verified"]);

    let anew = solve(&instance, &options().start_from(plan("plan.csv", slow)).now(4).proof(&proof)).unwrap();
    let mut unstated: Value = serde_json::from_str(&saved(&anew, Output::Json)).unwrap();
    (unstated["lower_bound"], unstated["status"]) = (Value::Null, Value::Null);
    let verdict = strict.clone().now(3).check(&instance, &plan("plan.json", &unstated.to_string())).unwrap();
    assert_mentions(&verdict.to_string(), &["not valid", "later than 3"]);
    let anew = saved(&anew, Output::Csv);
    assert_mentions(&report(&strict, &anew), &["not valid", "--now"]);
    assert_mentions(&report(&strict.now(4), &anew), &["is valid", "bound 7 is verified", "started before 4"]);
}
