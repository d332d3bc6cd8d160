//! What the checker says of a plan.

use std::fmt;

use crate::{Time, Violation};

/// What the checker could say about a plan's lower bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundCheck {
    /// The plan states no bound, and no proof gives one.
    Absent,
    /// The certificate or the proof shows the bound.
    Verified,
    /// The bound rests on a search whose proof was not given, or on a certificate that is missing or too costly to verify.
    Trusted,
    /// The bound is wrong, its certificate or its proof is at fault, or it has a condition that was not allowed.
    Refuted,
}

/// The result of checking a plan. It displays as a report for people.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(super) violations: Vec<Violation>,
    /// The sentence of each violation.
    pub(super) sentences: Vec<String>,
    pub(super) makespan: Time,
    /// The makespan in the user's units. There is none where a proof was checked without a plan.
    pub(super) length: Option<String>,
    pub(super) notes: Vec<String>,
    pub(super) bound: BoundCheck,
    pub(super) lower_bound: Option<Time>,
    /// A sentence on the bound, if it stands.
    pub(super) remark: String,
    pub(super) conditions: Vec<String>,
}

impl Verdict {
    /// Whether the plan breaks no rule and claims nothing false.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }

    /// What is wrong with the plan, as sentences that name the jobs and the rule. Only the first 20 are listed.
    pub fn violations(&self) -> &[String] {
        &self.sentences
    }

    /// The same [violations](Self::violations) as data, in the same order.
    pub fn violation_details(&self) -> &[Violation] {
        &self.violations
    }

    /// The time at which the plan's last job ends.
    pub fn makespan(&self) -> Time {
        self.makespan
    }

    /// What was assumed in reading the plan, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the plan's lower bound was verified.
    pub fn bound(&self) -> BoundCheck {
        self.bound
    }

    /// The lower bound that the plan states or its proof shows, unless it is refuted.
    pub fn lower_bound(&self) -> Option<Time> {
        self.lower_bound
    }

    pub(crate) fn has_plan(&self) -> bool {
        self.length.is_some()
    }

    /// What the plan's lower bound depends on beside the instance, as sentences: that a re-plan keeps what had started,
    /// for example. With none, the bound is about every schedule of the instance.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(length) = &self.length else { return f.write_str(&self.remark) };
        if self.is_valid() {
            write!(f, "The plan is valid, with makespan {length}.\n{}", self.remark)?;
            return self.conditions.iter().try_for_each(|condition| write!(f, " {condition}"));
        }
        write!(f, "The plan is not valid:")?;
        self.violations.iter().try_for_each(|violation| write!(f, "\n  {violation}"))
    }
}

impl fmt::Display for BoundCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Absent => "absent",
            Self::Verified => "verified",
            Self::Trusted => "trusted",
            Self::Refuted => "refuted",
        })
    }
}
