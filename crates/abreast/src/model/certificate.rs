//! The reasons for lower bounds, in a form that the checker can verify.

use super::{Moment, Ticks};

/// A lower bound on the makespan, and why it holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bound {
    pub value: Ticks,
    pub certificate: Certificate,
}

impl Default for Bound {
    /// The bound 0, which needs no argument.
    fn default() -> Self {
        Self { value: 0, certificate: Certificate::Chain { jobs: Vec::new() } }
    }
}

/// An argument that a set of jobs needs a certain *span*, from the first start among them to the last end.
///
/// The span may be rounded up to a multiple of the gcd of those jobs' durations. The makespan is at least the least
/// *head* among them, plus the span, plus the least *tail*. A job's head is the earliest start that releases, fixed
/// starts and links allow it; its tail is the longest chain of durations and lags that must follow its end.
///
/// Two jobs *agree* if no pair rule, lock or `alone` keeps them apart, and there are machines and resources enough for
/// both. Jobs *can run at once* if they agree pairwise, and together fit the machine count and every capacity. A list
/// never repeats a job.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Certificate {
    /// A link puts each job after the one before it. The span is the sum of the durations. With no jobs, the bound is 0.
    Chain { jobs: Vec<u32> },
    /// No two of the jobs agree. The span is the sum of the durations.
    Clique { jobs: Vec<u32> },
    /// At most `width` of the jobs run at once: they have no more machines to use, or no more can run at once.
    /// The span is their total duration over `width`. `None` stands for all jobs.
    Load { jobs: Option<Vec<u32>>, width: usize },
    /// Jobs that can run at once never weigh more than `capacity`.
    /// The span is Σ duration · weight / capacity.
    Weights { weights: Vec<(u32, u64)>, capacity: u64 },
    /// Jobs that fit on one machine in less than `span` never weigh more than `capacity`, and all the jobs together
    /// weigh more than `capacity` times the machine count.
    Packing { weights: Vec<(u32, u64)>, capacity: u64, span: Ticks },
    /// The parts share no job, and no job of one part agrees with a job of another, so their spans add up.
    /// A part is of one of the kinds above.
    Sum { parts: Vec<Certificate> },
    /// A shorter schedule would have more work in some window of time than there is room. It has no span.
    Windows(Box<Windows>),
    /// An exact method showed that the makespan is at least `bound`, which has to be taken on trust.
    /// `support` is the best argument that can be verified, and is not itself a `Search`.
    Search { method: String, bound: Ticks, support: Box<Certificate> },
    /// `support` holds for the schedules that keep what the plan starts before `now`, and start all else from then on.
    /// The jobs of `any_machine` need only keep their start. It stands inside no other.
    Since { now: Ticks, any_machine: Vec<u32>, support: Box<Certificate> },
}

/// An argument that no schedule ends before `bound`.
///
/// Suppose that one does. Rounding all times down to multiples of `step` breaks no rule. Each job then lies between an
/// earliest start and a latest end, which links pass on. The `cuts` narrow those in turn, until a job no longer fits or
/// `last` holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Windows {
    pub bound: Ticks,
    pub step: Ticks,
    pub measures: Vec<Measure>,
    pub cuts: Vec<Cut>,
    pub last: Option<Overload>,
}

/// Jobs that can run at once, and of which none is linked to come after another, never weigh more than `capacity`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measure {
    pub weights: Vec<(u32, u64)>,
    pub capacity: u64,
}

/// `job` starts no earlier than `time`, or ends no later, since `otherwise` would hold.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cut {
    pub job: u32,
    pub moment: Moment,
    pub time: Ticks,
    pub otherwise: Overload,
}

/// The parts of jobs that must lie between `from` and `to`, weighed by a measure, are more than its capacity has room for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Overload {
    /// An index into the measures.
    pub measure: usize,
    pub from: Ticks,
    pub to: Ticks,
    /// They lie within the window, in order.
    pub dips: Vec<Dip>,
}

/// A stretch of time with less room: the jobs that may run in it never weigh more than `capacity` at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dip {
    pub from: Ticks,
    pub to: Ticks,
    pub capacity: u64,
}

impl Windows {
    /// The overload that ends the argument.
    pub(crate) fn decisive(&self) -> Option<(&Overload, &Measure)> {
        let overload = self.last.as_ref().or(self.cuts.last().map(|cut| &cut.otherwise))?;
        Some((overload, self.measures.get(overload.measure)?))
    }

    fn map(mut self, job: &impl Fn(u32) -> u32, time: &impl Fn(Ticks) -> Ticks) -> Self {
        (self.bound, self.step) = (time(self.bound), time(self.step));
        self.measures.iter_mut().flat_map(|measure| &mut measure.weights).for_each(|entry| entry.0 = job(entry.0));
        self.cuts.iter_mut().for_each(|cut| (cut.job, cut.time) = (job(cut.job), time(cut.time)));
        for overload in self.cuts.iter_mut().map(|cut| &mut cut.otherwise).chain(&mut self.last) {
            (overload.from, overload.to) = (time(overload.from), time(overload.to));
            overload.dips.iter_mut().for_each(|dip| (dip.from, dip.to) = (time(dip.from), time(dip.to)));
        }
        self
    }
}

impl Measure {
    pub(crate) fn jobs(&self) -> Vec<u32> {
        self.weights.iter().map(|entry| entry.0).collect()
    }
}

impl Certificate {
    /// The part that can be verified.
    pub(crate) fn verifiable(&self) -> &Self {
        match self.unconditional() {
            Self::Search { support, .. } => support,
            other => other,
        }
    }

    /// The argument without its condition, if it has one.
    pub(crate) fn unconditional(&self) -> &Self {
        match self {
            Self::Since { support, .. } => support,
            other => other,
        }
    }

    /// The same for the instance of `jobs`, which rise. Only a damaged certificate names a job that is not among them. It
    /// then argues about another, and is judged on that.
    pub(crate) fn among(&self, jobs: &[u32]) -> Self {
        self.unconditional().clone().map(&|job| jobs.binary_search(&job).unwrap_or(0) as u32, &|time| time)
    }

    /// The jobs that the argument is about, in an instance of `count` jobs. A sum that has more stops at the first
    /// that is one too many, so it still repeats a job.
    pub(crate) fn jobs(&self, count: usize) -> Vec<u32> {
        match self {
            Self::Chain { jobs } | Self::Clique { jobs } | Self::Load { jobs: Some(jobs), .. } => jobs.clone(),
            Self::Load { jobs: None, .. } => (0..count as u32).collect(),
            Self::Weights { weights, .. } | Self::Packing { weights, .. } => weights.iter().map(|w| w.0).collect(),
            Self::Sum { parts } => parts.iter().flat_map(|part| part.jobs(count)).take(count + 1).collect(),
            Self::Windows(windows) => windows.decisive().map_or_else(Vec::new, |(_, measure)| measure.jobs()),
            Self::Search { support, .. } | Self::Since { support, .. } => support.jobs(count),
        }
    }

    /// The same argument, with each job and each time replaced.
    pub(crate) fn map(self, job: &impl Fn(u32) -> u32, time: &impl Fn(Ticks) -> Ticks) -> Self {
        let list = |jobs: Vec<u32>| jobs.into_iter().map(job).collect();
        let weighted = |weights: Vec<(u32, u64)>| weights.into_iter().map(|(j, weight)| (job(j), weight)).collect();
        match self {
            Self::Chain { jobs } => Self::Chain { jobs: list(jobs) },
            Self::Clique { jobs } => Self::Clique { jobs: list(jobs) },
            Self::Load { jobs, width } => Self::Load { jobs: jobs.map(list), width },
            Self::Weights { weights, capacity } => Self::Weights { weights: weighted(weights), capacity },
            Self::Packing { weights, capacity, span } => {
                Self::Packing { weights: weighted(weights), capacity, span: time(span) }
            }
            Self::Sum { parts } => Self::Sum { parts: parts.into_iter().map(|part| part.map(job, time)).collect() },
            Self::Windows(windows) => Self::Windows(Box::new(windows.map(job, time))),
            Self::Since { now, any_machine, support } => Self::Since {
                now: time(now),
                any_machine: list(any_machine),
                support: Box::new(support.map(job, time)),
            },
            Self::Search { method, bound, support } => {
                Self::Search { method, bound: time(bound), support: Box::new(support.map(job, time)) }
            }
        }
    }

    /// The sum of `parts`, in its shortest form: inner sums are opened, and all cliques become one.
    pub(crate) fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut serial, mut others) = (Vec::new(), Vec::new());
        let mut open: Vec<Self> = parts.into_iter().collect();
        while let Some(part) = open.pop() {
            match part {
                Self::Sum { parts } => open.extend(parts),
                Self::Clique { jobs } => serial.extend(jobs),
                other => others.push(other),
            }
        }
        if !serial.is_empty() || others.is_empty() {
            others.push(Self::Clique { jobs: serial });
        }
        if others.len() == 1 { others.remove(0) } else { Self::Sum { parts: others } }
    }
}
