//! The reasons for lower bounds, in a form that the checker can verify.

use super::Ticks;

/// A lower bound on the makespan, and why it holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bound {
    pub value: Ticks,
    pub certificate: Certificate,
}

/// An argument that a set of jobs needs a certain *span*, from the first start among them to the last end.
///
/// The span may be rounded up to a multiple of the gcd of those jobs' durations. The makespan is at least the least
/// *head* among them, plus the span, plus the least *tail*. A job's head is the earliest start that releases and
/// `after` allow it; its tail is the longest chain of durations that must follow its end.
///
/// Two jobs *agree* if no pair rule, lock or `alone` keeps them apart, and they are not both tied to the same single
/// machine. A list never repeats a job.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Certificate {
    /// Each job is `after` the one before it. The span is the sum of the durations. With no jobs, the bound is 0.
    Chain { jobs: Vec<u32> },
    /// No two of the jobs agree. The span is the sum of the durations.
    Clique { jobs: Vec<u32> },
    /// At most `width` of the jobs run at once: they have no more machines to use, or no more of them agree pairwise.
    /// The span is their total duration over `width`. `None` stands for all jobs.
    Load { jobs: Option<Vec<u32>>, width: usize },
    /// Pairwise agreeing jobs, no more than there are machines, never weigh more than `capacity`.
    /// The span is Σ duration · weight / capacity.
    Weights { weights: Vec<(u32, u64)>, capacity: u64 },
    /// Jobs that fit on one machine in less than `span` never weigh more than `capacity`, and all the jobs together
    /// weigh more than `capacity` times the machine count.
    Packing { weights: Vec<(u32, u64)>, capacity: u64, span: Ticks },
    /// The parts share no job, and no job of one part agrees with a job of another, so their spans add up.
    /// A part is neither a `Sum` nor a `Search`.
    Sum { parts: Vec<Certificate> },
    /// An exact method showed that the makespan is at least `bound`, which has to be taken on trust.
    /// `support` is the best argument that can be verified, and is not itself a `Search`.
    Search { method: String, bound: Ticks, support: Box<Certificate> },
}

impl Certificate {
    /// The part that can be verified.
    pub(crate) fn verifiable(&self) -> &Self {
        match self {
            Self::Search { support, .. } => support,
            other => other,
        }
    }

    /// The jobs that the argument is about, in an instance of `count` jobs.
    pub(crate) fn jobs(&self, count: usize) -> Vec<u32> {
        match self {
            Self::Chain { jobs } | Self::Clique { jobs } | Self::Load { jobs: Some(jobs), .. } => jobs.clone(),
            Self::Load { jobs: None, .. } => (0..count as u32).collect(),
            Self::Weights { weights, .. } | Self::Packing { weights, .. } => weights.iter().map(|w| w.0).collect(),
            Self::Sum { parts } => parts.iter().flat_map(|part| part.jobs(count)).collect(),
            Self::Search { support, .. } => support.jobs(count),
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
