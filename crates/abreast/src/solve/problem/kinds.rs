//! The kinds of rule, and the relaxation that leaves some of them out.
//!
//! A new rule begins here, as a [`Kind`]. The general searches get it at once, through the placement layer. No
//! specialist lists it yet, so none is given a problem that has it.

use std::sync::Arc;

use super::rules::{Memo, Problem};
use crate::lists::Lists;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Conflicts, agreements and locks.
    Pairs,
    /// Fewer machines than the jobs could use.
    MachineCount,
    Releases,
    /// Links between jobs.
    Order,
    /// Links whose lag is not 0.
    Lags,
    /// Jobs that may use only some machines.
    Restrictions,
    Deadlines,
    Capacities,
    /// Jobs that take several machines at once.
    Slots,
}

impl Kind {
    const FIRST: Self = Self::Pairs;

    const fn next(self) -> Option<Self> {
        Some(match self {
            Self::Pairs => Self::MachineCount,
            Self::MachineCount => Self::Releases,
            Self::Releases => Self::Order,
            Self::Order => Self::Lags,
            Self::Lags => Self::Restrictions,
            Self::Restrictions => Self::Deadlines,
            Self::Deadlines => Self::Capacities,
            Self::Capacities => Self::Slots,
            Self::Slots => return None,
        })
    }
}

/// A set of kinds: those that a problem has, or those that a method honours.
///
/// `PLAIN`, `BASIC` and `PROJECT` never grow. A specialist opts in to a new kind by adding it on its own row of the roster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kinds(u16);

impl Kinds {
    /// The paper's problem.
    pub(crate) const PLAIN: Self = Self::of(&[Kind::Pairs, Kind::MachineCount]);

    /// The rules that only keep jobs apart, delay them, or narrow their choice of one machine.
    pub(crate) const BASIC: Self = Self::PLAIN.and(&[Kind::Releases, Kind::Order, Kind::Restrictions]);

    /// Those, and the further rules of a project. Under all of them a job takes its duration wherever it starts.
    pub(crate) const PROJECT: Self = Self::BASIC.and(&[Kind::Lags, Kind::Deadlines, Kind::Capacities, Kind::Slots]);

    /// Every kind, present and future. It is only for methods that leave all rules to the placement layer.
    pub(crate) const ALL: Self = Self(u16::MAX);

    /// The kinds that make one time differ from another.
    pub(crate) const TIMED: Self = Self::of(&[Kind::Releases, Kind::Order, Kind::Lags, Kind::Deadlines]);

    pub(crate) const fn of(kinds: &[Kind]) -> Self {
        Self(0).and(kinds)
    }

    pub(crate) const fn and(self, kinds: &[Kind]) -> Self {
        match kinds {
            [] => self,
            [kind, rest @ ..] => Self(self.0 | 1 << *kind as u16).and(rest),
        }
    }

    pub(crate) const fn has(self, kind: Kind) -> bool {
        self.0 >> kind as u16 & 1 == 1
    }

    pub(crate) const fn covers(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    pub(crate) const fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The same set, for a method that nothing can stand in for. As a constant, it fails the build if it lacks a kind.
    pub(crate) const fn complete(self) -> Self {
        let mut next = Some(Kind::FIRST);
        while let Some(kind) = next {
            assert!(self.has(kind), "this method must honour every kind of rule");
            next = kind.next();
        }
        self
    }
}

fn every_kind() -> impl Iterator<Item = Kind> {
    std::iter::successors(Some(Kind::FIRST), |kind| kind.next())
}

impl Problem {
    pub(crate) fn has(&self, kind: Kind) -> bool {
        match kind {
            Kind::Pairs => self.has_pair_rules(),
            Kind::MachineCount => self.machines < self.len() || self.machines < self.most_busy(),
            Kind::Releases => !self.releases.is_empty(),
            Kind::Order => !self.after.is_empty(),
            Kind::Lags => !self.lags.is_empty(),
            Kind::Restrictions => !self.allowed.is_empty(),
            Kind::Deadlines => !self.deadlines.is_empty(),
            Kind::Capacities => !self.capacities.is_empty(),
            Kind::Slots => !self.slots.is_empty(),
        }
    }

    /// Whether no job has a release, a deadline or a link. Every duration is then positive.
    pub(crate) fn is_timeless(&self) -> bool {
        every_kind().all(|kind| !Kinds::TIMED.has(kind) || !self.has(kind))
    }

    /// Whether the pair rules and the machine count are the only rules.
    pub(crate) fn is_plain(&self) -> bool {
        every_kind().all(|kind| Kinds::PLAIN.has(kind) || !self.has(kind))
    }

    /// Whether it is the paper's problem on one component: a connected agreement graph on two machines.
    pub(crate) fn is_pairing(&self) -> bool {
        self.machines == 2 && self.agreements.is_some() && self.is_plain() && self.is_component
    }

    pub(crate) fn kinds(&self) -> Kinds {
        every_kind().filter(|&kind| self.has(kind)).fold(Kinds::of(&[]), |kinds, kind| kinds.and(&[kind]))
    }

    /// The same jobs with the rules of the `kept` kinds only. Every schedule of the problem is one of the relaxation.
    pub(crate) fn relaxed_to(&self, kept: Kinds) -> Self {
        self.clone().into_relaxed(kept)
    }

    pub(crate) fn into_relaxed(mut self, kept: Kinds) -> Self {
        let kinds = self.kinds();
        every_kind().filter(|&kind| kinds.has(kind) && !kept.has(kind)).for_each(|kind| self.remove(kind));
        self.trim_machines();
        self.paths = Memo::default();
        self
    }

    fn remove(&mut self, kind: Kind) {
        match kind {
            Kind::Pairs => {
                (self.conflicts, self.agreements, self.is_component) = (Arc::default(), None, false);
                self.set_locks(Vec::new());
            }
            Kind::MachineCount => self.machines = self.most_busy(),
            Kind::Releases => self.releases = Vec::new(),
            Kind::Order => self.set_links(Vec::new()),
            // A link with a negative lag is weaker than one with none, so it goes altogether.
            Kind::Lags => {
                self.set_links(self.links().filter(|link| link.2 >= 0).map(|link| (link.0, link.1, 0)).collect());
            }
            Kind::Restrictions => self.allowed = Lists::default(),
            Kind::Deadlines => self.deadlines = Vec::new(),
            Kind::Capacities => self.set_resources([]),
            Kind::Slots => self.slots = Vec::new(),
        }
    }
}
