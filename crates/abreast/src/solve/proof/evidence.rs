//! What a bound rests on, in the terms of the problem that it has been lifted to.

use std::sync::Arc;

use super::log::ProofLog;
use crate::model::{Bound, Ticks};
use crate::solve::problem::{Kinds, Problem};

/// The grounds of a bound that has no short certificate. The default is none. Cloning is cheap.
///
/// Evidence for a relaxation on the same jobs and ticks holds for the problem as it is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence(pub(crate) Option<Arc<EvidenceNode>>);

#[derive(Debug)]
pub(crate) enum EvidenceNode {
    Part(EvidencePart),
    Certificate(Bound),
    Sum(Vec<Evidence>),
    /// `inner` is about these jobs, in ticks of this size.
    Within {
        inner: Evidence,
        jobs: Option<Vec<u32>>,
        unit: Ticks,
    },
    /// `inner` counts these machines from 0.
    OnMachines {
        inner: Evidence,
        machines: Vec<u32>,
    },
}

/// The bound of one problem.
#[derive(Debug)]
pub(crate) struct EvidencePart {
    pub machines: usize,
    pub kinds: Kinds,
    pub bound: Ticks,
    pub argument: Argument,
}

#[derive(Debug)]
pub(crate) enum Argument {
    Steps(ProofLog),
    States(ProofLog),
    Tree,
    Cycle,
}

impl Evidence {
    fn new(problem: &Problem, bound: Ticks, argument: Argument) -> Self {
        let (machines, kinds) = (problem.machines, problem.kinds());
        Self::of(EvidenceNode::Part(EvidencePart { machines, kinds, bound, argument }))
    }

    fn of(node: EvidenceNode) -> Self {
        Self(Some(Arc::new(node)))
    }

    pub(crate) fn is_some(&self) -> bool {
        self.0.is_some()
    }

    /// The [conclusion](ProofLog::conclude) of a log, if the run keeps one.
    pub(crate) fn from_log(log: Option<ProofLog>, problem: &Problem, refuted: Ticks) -> Self {
        log.map_or_else(Self::default, |log| log.conclude(problem, refuted))
    }

    /// The states of a search from left to right that shows `bound`, if the run keeps a log of them.
    pub(crate) fn from_states(log: Option<ProofLog>, problem: &Problem, bound: Ticks) -> Self {
        log.map_or_else(Self::default, |mut log| {
            log.append(b"done\n");
            Self::new(problem, bound, Argument::States(log))
        })
    }

    /// The oldest version of the format that can hold it.
    pub(crate) fn version(&self) -> u32 {
        match self.0.as_deref() {
            Some(EvidenceNode::Part(EvidencePart { argument: Argument::States(_), .. })) => 2,
            Some(EvidenceNode::Sum(parts)) => parts.iter().map(Self::version).fold(1, u32::max),
            Some(EvidenceNode::Within { inner, .. } | EvidenceNode::OnMachines { inner, .. }) => inner.version(),
            _ => 1,
        }
    }

    /// The tree recurrence, for jobs that are numbered with parents first. The checker works it out again.
    pub(crate) fn tree(problem: &Problem, bound: Ticks) -> Self {
        Self::new(problem, bound, Argument::Tree)
    }

    /// The best path in a cycle, for jobs that are numbered around it. The checker works it out again.
    pub(crate) fn cycle(problem: &Problem, bound: Ticks) -> Self {
        Self::new(problem, bound, Argument::Cycle)
    }

    /// A certificate, as one of the parts of a sum.
    pub(crate) fn certificate(bound: Bound) -> Self {
        Self::of(EvidenceNode::Certificate(bound))
    }

    /// The sum of the bounds of parts that have no times, and whose jobs never overlap those of another part.
    pub(crate) fn sum(parts: Vec<Self>) -> Self {
        if parts.iter().all(Self::is_some) { Self::of(EvidenceNode::Sum(parts)) } else { Self::default() }
    }

    /// The same for a whole, given the whole's number for each job, and its ticks per tick. A job of the part may take
    /// its duration in the whole rounded down.
    pub(crate) fn within(self, jobs: Option<&[u32]>, unit: Ticks) -> Self {
        match self.is_some() && (jobs.is_some() || unit > 1) {
            true => Self::of(EvidenceNode::Within { inner: self, jobs: jobs.map(<[u32]>::to_vec), unit }),
            false => self,
        }
    }

    /// The same for the instance, given its number for each machine. An empty list stands for the same numbers.
    pub(crate) fn on_machines(self, machines: &[u32]) -> Self {
        match self.is_some() && !machines.is_empty() {
            true => Self::of(EvidenceNode::OnMachines { inner: self, machines: machines.to_vec() }),
            false => self,
        }
    }
}

impl ProofLog {
    /// The evidence that no schedule of `problem` ends by `refuted`. The last step must be the empty clause.
    pub(crate) fn conclude(mut self, problem: &Problem, refuted: Ticks) -> Evidence {
        self.text.shrink_to_fit();
        Evidence::new(problem, refuted + 1, Argument::Steps(self))
    }
}
