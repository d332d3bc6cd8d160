//! Every public item, with its exact type. A change that would break a user's program fails to build here.
//!
//! Items may be added to this file, but none may be changed or taken out.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::mpsc;
use std::time::Duration;

use abreast::{
    Assignment, BoundCheck, Builder, Checker, Detail, Edges, Error, ErrorKind, Explanation, Format, Instance,
    Interrupt, Job, JobInfo, Link, Machines, Options, Output, Plan, Progress, Reader, Reading, Solution, Status, Stop,
    Time, Verdict, Violation, ViolationKind, Wait,
};

/// Each of the types has all of the traits.
macro_rules! implement {
    ($($type:ty),+: $($traits:tt)+) => {
        const _: () = {
            const fn holds<T: $($traits)+>() {}
            $(holds::<$type>();)+
        };
    };
}

/// Each function has the signature. One that is generic has it for these arguments, among others.
macro_rules! signatures {
    ($($($function:path),+ => $signature:ty;)+) => {
        $($(const _: $signature = $function;)+)+
    };
}

implement!(Options: Clone + Debug + Default + Send + Sync + Unpin);
implement!(
    Assignment<'static>, BoundCheck, Builder, Checker, Edges, Error, ErrorKind, Explanation, Format, Instance, Interrupt,
    Job, Link, Machines, Output, Plan, Progress, Reader, Reading, Solution, Status, Stop, Time, Verdict:
    Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
implement!(BoundCheck, Edges, ErrorKind, Format, Machines, Output, Status, Stop, Time: Copy + Eq);
implement!(Assignment<'static>, Error: Eq);
implement!(Instance: PartialEq);
implement!(Progress: Copy + Eq);
implement!(Detail, Wait: Clone + Debug + Eq + Send + Sync);
implement!(Builder, Checker, Interrupt, Job, Machines, Plan, Reader, Time: Default);
implement!(BoundCheck, Explanation, Machines, Reading, Status, Stop, Time, Verdict: Display);
implement!(Edges, Format, Machines, Time: FromStr<Err = Error>);
implement!(Time: Ord + Hash + From<u64>);
implement!(Error: std::error::Error);
implement!(JobInfo<'static>, Violation, ViolationKind: Clone + Debug + Eq + Send + Sync);
implement!(ViolationKind: Copy + Hash + Display);
implement!(Violation: Display);
implement!(Plan: for<'a> From<&'a Solution>);

type Text = &'static str;

signatures! {
    abreast::solve => fn(&Instance, &Options) -> Result<Solution, Error>;
    abreast::check => fn(&Instance, &Plan) -> Result<Verdict, Error>;
    abreast::explain => fn(&Instance, &Options) -> Result<Explanation, Error>;
    Error::kind => fn(&Error) -> ErrorKind;
    Error::jobs => fn(&Error) -> &[String];
    Time::to_f64 => fn(Time) -> f64;

    Instance::builder => fn() -> Builder;
    Instance::read => fn(Text) -> Result<Instance, Error>;
    Instance::save => fn(&Instance, Text) -> Result<(), Error>;
    Instance::len => fn(&Instance) -> usize;
    Instance::is_empty => fn(&Instance) -> bool;
    Instance::machines => fn(&Instance) -> Machines;
    Instance::with_machines => fn(&Instance, Machines) -> Result<Instance, Error>;
    Instance::notes => fn(&Instance) -> &[String];
    Instance::time_of => fn(&Instance, &str) -> Result<Time, Error>;

    Builder::machines => fn(Builder, Machines) -> Builder;
    Builder::machine_names => fn(Builder, Vec<Text>) -> Builder;
    Builder::capacity => fn(Builder, Text, u64) -> Builder;
    Builder::start, Builder::hours, Builder::closed => fn(Builder, Text) -> Builder;
    Builder::jobs => fn(Builder, [Job; 2]) -> Builder;
    Builder::conflicts::<Text>, Builder::agreements::<Text> => fn(Builder, Vec<(Text, Text)>) -> Builder;
    Builder::conflicts, Builder::agreements => fn(Builder, [(String, String); 1]) -> Builder;
    Builder::build => fn(Builder) -> Result<Instance, Error>;

    Job::new => fn(Text, u64) -> Job;
    Job::new => fn(String, Time) -> Job;
    Job::lasting => fn(Text, Text) -> Job;
    Job::lock, Job::shared_lock, Job::after, Job::command => fn(Job, Text) -> Job;
    Job::release_date, Job::deadline_date, Job::at_date => fn(Job, Text) -> Job;
    Job::release, Job::deadline, Job::at => fn(Job, u64) -> Job;
    Job::uses => fn(Job, Text, u64) -> Job;
    Job::slots => fn(Job, usize) -> Job;
    Job::alone => fn(Job) -> Job;
    Job::link => fn(Job, Link) -> Job;
    Job::machines => fn(Job, [usize; 2]) -> Job;
    Job::machine_names => fn(Job, Vec<Text>) -> Job;
    Link::after => fn(Text) -> Link;
    Link::lag, Link::lead => fn(Link, u64) -> Link;
    Link::from_start, Link::to_end => fn(Link) -> Link;

    Reader::new => fn() -> Reader;
    Reader::format => fn(Reader, Format) -> Reader;
    Reader::edges => fn(Reader, Edges) -> Reader;
    Reader::machines => fn(Reader, Machines) -> Reader;
    Reader::conflicts, Reader::agreements, Reader::groups, Reader::timings => fn(Reader, Text) -> Reader;
    Reader::conflicts, Reader::agreements, Reader::groups, Reader::timings => fn(Reader, PathBuf) -> Reader;
    Reader::start, Reader::hours, Reader::closed, Reader::dates, Reader::duration => fn(Reader, Text) -> Reader;
    Reader::capacity => fn(Reader, Text, u64) -> Reader;
    Reader::column => fn(Reader, Text, Text) -> Reader;
    Reader::read => fn(&Reader, Text) -> Result<Instance, Error>;
    Reader::read_from => fn(&Reader, &str, io::Stdin) -> Result<Instance, Error>;
    Reader::describe => fn(&Reader, Text) -> Reading;
    Reader::describe_from => fn(&Reader, &str, io::Stdin) -> Reading;
    Reading::instance => fn(&Reading) -> Result<Instance, Error>;

    Options::new => fn() -> Options;
    Options::time_limit => fn(Options, Duration) -> Options;
    Options::work_limit, Options::seed, Options::now => fn(Options, u64) -> Options;
    Options::threads => fn(Options, usize) -> Options;
    Options::start_from => fn(Options, Plan) -> Options;
    Options::proof => fn(Options, Text) -> Options;
    Options::interrupt => fn(Options, Interrupt) -> Options;
    Options::on_progress => fn(Options, fn(Progress)) -> Options;
    Interrupt::new => fn() -> Interrupt;
    Interrupt::trigger => fn(&Interrupt);
    Interrupt::is_triggered => fn(&Interrupt) -> bool;

    Solution::makespan, Solution::lower_bound => fn(&Solution) -> Time;
    Solution::status => fn(&Solution) -> Status;
    Solution::gap => fn(&Solution) -> f64;
    Solution::stop => fn(&Solution) -> Stop;
    Solution::elapsed => fn(&Solution) -> Duration;
    Solution::details => fn(&Solution) -> Vec<Detail>;
    Solution::reason => fn(&Solution) -> String;
    Solution::notes => fn(&Solution) -> &[String];
    Solution::proof_error => fn(&Solution) -> Option<&Error>;
    Solution::write => fn(&Solution, Output, io::Stdout) -> io::Result<()>;
    Solution::save => fn(&Solution, Text) -> Result<(), Error>;
    Output::for_path => fn(Text) -> Result<Output, Error>;
    Output::caveats => fn(Output, &Instance) -> Result<Vec<String>, Error>;
    Explanation::solution => fn(&Explanation) -> &Solution;
    Explanation::to_json, Explanation::to_html => fn(&Explanation) -> String;

    Plan::new => fn() -> Plan;
    Plan::read => fn(Text) -> Result<Plan, Error>;
    Plan::read_from => fn(&str, io::Stdin) -> Result<Plan, Error>;
    Plan::push => fn(&mut Plan, &str, u64, Option<usize>);
    Plan::machines => fn(&Plan) -> Option<Machines>;

    Checker::new => fn() -> Checker;
    Checker::proof => fn(Checker, Text) -> Checker;
    Checker::strict => fn(Checker, bool) -> Checker;
    Checker::now => fn(Checker, u64) -> Checker;
    Checker::check => fn(&Checker, &Instance, &Plan) -> Result<Verdict, Error>;
    Checker::check_infeasible => fn(&Checker, &Instance) -> Result<Verdict, Error>;
    Verdict::is_valid => fn(&Verdict) -> bool;
    Verdict::violations, Verdict::notes, Verdict::conditions => fn(&Verdict) -> &[String];
    Verdict::violation_details => fn(&Verdict) -> &[Violation];
    Verdict::makespan => fn(&Verdict) -> Time;
    Verdict::bound => fn(&Verdict) -> BoundCheck;
}

/// "b" follows "a", and takes both machines.
fn instance() -> Instance {
    let jobs = [Job::new("a", 3).machine_names(["Mill"]).deadline(9), Job::new("b", 2).after("a").slots(2)];
    Instance::builder().machine_names(["Lathe", "Mill"]).jobs(jobs).build().unwrap()
}

fn words<T: Display, const N: usize>(values: [T; N]) -> String {
    values.map(|value| value.to_string()).join(" ")
}

#[test]
fn variants_keep_their_names_and_their_words() {
    use Format::*;
    use Stop::*;
    assert_eq!(
        words([Proved, TimeLimit, WorkLimit, Interrupted, Exhausted]),
        "proved time_limit work_limit interrupted exhausted"
    );
    let checks = [BoundCheck::Absent, BoundCheck::Verified, BoundCheck::Trusted, BoundCheck::Refuted];
    assert_eq!(words(checks), "absent verified trusted refuted");

    let formats = "json table dimacs csplib pcmax open-shop ctest timings job-shop psplib patterson stg";
    assert_eq!(
        formats.split(' ').map(|name| name.parse().unwrap()).collect::<Vec<Format>>(),
        [Json, Table, Dimacs, Csplib, Pcmax, OpenShop, Ctest, Timings, JobShop, Psplib, Patterson, Stg]
    );
    assert_eq!(
        ["json", "csv", "xlsx", "svg", "html", "ninja", "ics"].map(|end| Output::for_path(format!("a.{end}")).unwrap()),
        [Output::Json, Output::Csv, Output::Xlsx, Output::Svg, Output::Html, Output::Ninja, Output::Ics]
    );
    let kinds = [ErrorKind::Input, ErrorKind::Io, ErrorKind::Internal, ErrorKind::Infeasible, ErrorKind::Unsolved];
    assert_eq!(kinds.map(|kind| kind as u8), [0, 1, 2, 3, 4]);
}

#[test]
fn enums_that_were_released_as_complete_gain_no_variant() {
    for (text, count) in [("unlimited", None), ("3", Some(3_usize))] {
        match text.parse().unwrap() {
            Machines::Unlimited => assert_eq!(count, None),
            Machines::Count(read) => assert_eq!(count, Some(read)),
        }
    }
    for text in ["conflicts", "agreements"] {
        match text.parse().unwrap() {
            Edges::Conflicts => assert_eq!(text, "conflicts"),
            Edges::Agreements => assert_eq!(text, "agreements"),
        }
    }
    for status in [Status::Optimal, Status::Feasible] {
        match status {
            Status::Optimal => assert_eq!(status.to_string(), "optimal"),
            Status::Feasible => assert_eq!(status.to_string(), "feasible"),
        }
    }
}

#[test]
fn a_solution_gives_its_rows_and_its_progress_as_fields() {
    let (sender, updates) = mpsc::channel();
    let options = Options::new().on_progress(move |progress| sender.send(progress).unwrap());
    let solution = abreast::solve(&instance(), &options).unwrap();
    assert_eq!((solution.status(), solution.stop(), solution.gap()), (Status::Optimal, Stop::Proved, 0.0));
    assert_eq!(ExactSizeIterator::len(&solution.schedule()), 2);

    let rows: Vec<Assignment<'_>> = solution.schedule().collect();
    assert_eq!(rows[1].machines().collect::<Vec<usize>>(), [1, 2]);
    let Assignment { job, machine, machine_name, start, end, .. } = rows[0].clone();
    let row: (Cow<'_, str>, usize, Option<Cow<'_, str>>, Time, Time) = (job, machine, machine_name, start, end);
    assert_eq!(row, ("a".into(), 2, Some("Mill".into()), 0.into(), 3.into()));

    let Progress { makespan, lower_bound, elapsed, .. } = updates.try_iter().last().unwrap();
    let (makespan, lower_bound, elapsed): (Time, Time, Duration) = (makespan, lower_bound, elapsed);
    assert!(lower_bound <= solution.makespan() && solution.makespan() <= makespan && elapsed.as_secs() < 600);
}

#[test]
fn a_solution_gives_its_time_and_each_jobs_wait_and_slack() {
    let jobs = [Job::new("a", 3).lock("db"), Job::new("b", 2).lock("db").release(1), Job::new("c", 1)];
    let (sender, methods) = mpsc::channel::<&'static str>();
    let options = Options::new().on_progress(move |progress| sender.send(progress.method).unwrap());
    let solution = abreast::solve(&Instance::builder().jobs(jobs).build().unwrap(), &options).unwrap();
    assert!(solution.elapsed() > Duration::ZERO && methods.try_recv() == Ok("list schedule"));

    let details = solution.details();
    assert_eq!(details.iter().map(|detail| detail.slack).collect::<Vec<Time>>(), [0, 0, 4].map(Time::from));
    let Detail { start_at, end_at, waited_for, .. } = details[1].clone();
    assert_eq!([start_at, end_at], [None::<String>, None]);
    let wait: Wait = waited_for.unwrap();
    assert_eq!(wait.to_string(), r#""db", held by "a""#);
    assert_eq!((wait.kind, wait.job, wait.name), ("lock", Some("a".to_owned()), Some("db".to_owned())));
}

#[test]
fn an_instance_with_no_schedule_names_its_jobs() {
    let due = |name| Job::new(name, 2).lock("db").deadline(3);
    let instance = Instance::builder().jobs([due("a"), Job::new("idle", 1).deadline(9), due("b")]).build().unwrap();
    let solved = abreast::solve(&instance, &Options::new()).unwrap_err();
    for error in [solved, abreast::explain(&instance, &Options::new()).unwrap_err()] {
        assert_eq!((error.kind(), error.jobs()), (ErrorKind::Infeasible, &["a", "b"].map(String::from)[..]));
    }

    let mut plan = Plan::new();
    ["a", "b"].into_iter().for_each(|job| plan.push(job, 0, None));
    assert_eq!(abreast::solve(&instance, &Options::new().start_from(plan).now(1)).unwrap_err().jobs(), ["a", "b"]);
}

#[test]
fn what_is_saved_is_read_and_checked_again() {
    let (instance, folder) = (instance(), tempfile::tempdir().unwrap());
    let [jobs, plan, proof] = ["jobs.json", "plan.json", "plan.proof"].map(|name| folder.path().join(name));
    instance.save(&jobs).unwrap();
    abreast::solve(&instance, &Options::new().proof(&proof)).unwrap().save(&plan).unwrap();

    let (instance, plan) = (Reader::new().describe(&jobs).instance().unwrap(), Plan::read(&plan).unwrap());
    assert_eq!(
        (instance.len(), instance.machines(), plan.machines()),
        (2, Machines::Count(2), Some(Machines::Count(2)))
    );
    let verdict = Checker::new().proof(&proof).strict(true).now(0).check(&instance, &plan).unwrap();
    assert_eq!((verdict.is_valid(), verdict.makespan(), verdict.bound()), (true, 5.into(), BoundCheck::Verified));
    assert_eq!(verdict.lower_bound(), Some(5.into()));
    assert_eq!(Instance::read(folder.path().join("none.json")).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_plan_from_elsewhere_is_judged_and_an_instance_is_explained() {
    let mut plan = Plan::new();
    plan.push("a", 0, Some(2));
    assert_eq!(abreast::check(&instance(), &plan).unwrap().violations(), [r#""b" is missing from the plan."#]);
    let explanation = abreast::explain(&instance(), &Options::new()).unwrap();
    assert_eq!(explanation.solution().makespan(), 5.into());
    assert!(explanation.to_json().contains("\"floor\"") && explanation.to_html().contains("<html"));
}

#[test]
fn an_instance_lists_its_jobs() {
    let jobs = [Job::lasting("a", "1.5").release(1).deadline(9).slots(2), Job::new("b", 2).at(4).alone()];
    let instance = Instance::builder().jobs(jobs).build().unwrap();
    assert_eq!(ExactSizeIterator::len(&instance.jobs()), 2);
    let fields = |job| -> (Cow<'_, str>, Time, Time, Option<Time>, Option<Time>, usize, bool) {
        let JobInfo { name, duration, release, deadline, at, slots, alone, .. } = job;
        (name, duration, release, deadline, at, slots, alone)
    };
    let a = ("a".into(), "1.5".parse().unwrap(), 1.into(), Some(9.into()), None, 2, false);
    let b = ("b".into(), 2.into(), 0.into(), None, Some(4.into()), 1, true);
    assert_eq!(instance.jobs().map(fields).collect::<Vec<_>>(), [a, b]);
}

#[test]
fn a_violation_gives_its_kind_and_its_names_as_fields() {
    use ViolationKind::*;
    let plan = Plan::read_from("plan.csv", &b"job,start,machine\na,0,1\nb,3,1\nb,3,2"[..]).unwrap();
    let Violation { kind, jobs, name, .. } = abreast::check(&instance(), &plan).unwrap().violation_details()[0].clone();
    let fields: (ViolationKind, Vec<String>, Option<String>) = (kind, jobs, name);
    assert_eq!(fields, (RepeatedJob, vec!["b".to_owned()], None));

    assert_eq!(words([UnknownJob, RepeatedJob, MissingJob, Duration]), "unknown_job repeated_job missing_job duration");
    assert_eq!(words([BeforeStart, Closed, Release, Deadline]), "before_start closed release deadline");
    assert_eq!(words([FixedStart, Predecessor, Conflict, Lock]), "fixed_start predecessor conflict lock");
    assert_eq!(words([Alone, Resource, Machine, WrongMachine]), "alone resource machine wrong_machine");
    assert_eq!(words([Slots, Makespan, Status, LowerBound]), "slots makespan status lower_bound");
}
