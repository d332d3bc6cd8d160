//! What is wrong with a plan, as data beside its sentence.

use std::fmt;

use crate::text::quote;

/// The kind of rule that a plan breaks. It displays as a key, such as `fixed_start`, which later releases keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ViolationKind {
    /// A row names something that is not a job.
    UnknownJob,
    /// A job has more than one row.
    RepeatedJob,
    /// A job has no row.
    MissingJob,
    /// A job's end is not its start plus its duration.
    Duration,
    /// A job starts or ends before time 0.
    BeforeStart,
    /// A job starts outside the working hours, or on a day off.
    Closed,
    /// A job starts before its release.
    Release,
    /// A job ends after its deadline.
    Deadline,
    /// A job does not start at its fixed start.
    FixedStart,
    /// The first job comes too soon after the second, which it must follow.
    Predecessor,
    /// Two jobs overlap that conflict, or that are not among the agreements.
    Conflict,
    /// Two jobs overlap that hold one lock.
    Lock,
    /// Two jobs overlap, of which one must run alone.
    Alone,
    /// With the first job, the running jobs use more of a resource than its capacity.
    Resource,
    /// Two jobs overlap on one machine, or no machine is free for the first job.
    Machine,
    /// A job is on a machine that does not exist, or that it may not use.
    WrongMachine,
    /// A job is on more or fewer machines than it has slots.
    Slots,
    /// The makespan that the plan states is not the end of its last job.
    Makespan,
    /// The status that the plan states does not fit its lower bound.
    Status,
    /// The lower bound, its certificate or the proof is at fault, or is not verified in a strict check.
    LowerBound,
}

impl fmt::Display for ViolationKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::UnknownJob => "unknown_job",
            Self::RepeatedJob => "repeated_job",
            Self::MissingJob => "missing_job",
            Self::Duration => "duration",
            Self::BeforeStart => "before_start",
            Self::Closed => "closed",
            Self::Release => "release",
            Self::Deadline => "deadline",
            Self::FixedStart => "fixed_start",
            Self::Predecessor => "predecessor",
            Self::Conflict => "conflict",
            Self::Lock => "lock",
            Self::Alone => "alone",
            Self::Resource => "resource",
            Self::Machine => "machine",
            Self::WrongMachine => "wrong_machine",
            Self::Slots => "slots",
            Self::Makespan => "makespan",
            Self::Status => "status",
            Self::LowerBound => "lower_bound",
        })
    }
}

/// One thing that is wrong with a plan. It displays as a sentence for people.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The kind of rule that is broken.
    pub kind: ViolationKind,
    /// The names of all the jobs involved, beginning with the one that the sentence begins with.
    pub jobs: Vec<String>,
    /// The name of the lock, the resource or the machine, if one is involved. A machine with no name has its number.
    pub name: Option<String>,
    sentence: String,
}

impl Violation {
    /// A violation that involves no job.
    pub(crate) fn new(kind: ViolationKind, sentence: impl Into<String>) -> Self {
        Self { kind, jobs: Vec::new(), name: None, sentence: sentence.into() }
    }

    /// A violation by `job`, whose sentence is the job's name and then `problem`.
    pub(crate) fn of(kind: ViolationKind, job: &str, problem: &str) -> Self {
        Self { jobs: vec![job.to_owned()], ..Self::new(kind, format!("{} {problem}", quote(job))) }
    }

    pub(crate) fn naming(self, name: Option<impl ToString>) -> Self {
        Self { name: name.map(|name| name.to_string()), ..self }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}
