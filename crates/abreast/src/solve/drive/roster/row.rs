//! A row of the roster.

use std::sync::Arc;

use fastrand::Rng;

use crate::solve::drive::portfolio::Contender;
use crate::solve::drive::run::Run;
use crate::solve::method::Method;
use crate::solve::problem::{Kinds, Problem};

/// Each further copy of a method waits this much longer than the one before, so that an easy instance needs only one.
const STAGGER: usize = 1_000_000;

/// Creates a method, unless it finds that the problem is not for it.
type Make = fn(&Arc<Problem>, Rng, &Run) -> Option<Box<dyn Method>>;

/// What a row's [`Make`] returns for a method that is always willing.
#[expect(clippy::unnecessary_wraps, reason = "it stands for the wrapping")]
pub(super) fn boxed(method: impl Method + 'static) -> Option<Box<dyn Method>> {
    Some(Box::new(method))
}

#[derive(Clone, Copy)]
pub(super) struct RosterRow {
    pub name: &'static str,
    /// The method never sees a problem with any other kind of rule.
    pub honours: Kinds,
    make: Make,
    applies: fn(&Problem) -> bool,
    share: fn(&Problem) -> f64,
    delay: fn(&Problem) -> usize,
    /// `None` for a single copy.
    workers_skipped: Option<usize>,
    is_prover: bool,
}

impl RosterRow {
    /// One copy of a method, for every problem whose rules it honours, with a share of 1 from the start.
    pub(super) const fn new(name: &'static str, honours: Kinds, make: Make) -> Self {
        Self {
            name,
            honours,
            make,
            applies: |_| true,
            share: |_| 1.0,
            delay: |_| 0,
            workers_skipped: None,
            is_prover: false,
        }
    }

    /// Another row for the same method. Each row has a name of its own.
    pub(super) const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub(super) const fn when(self, applies: fn(&Problem) -> bool) -> Self {
        Self { applies, ..self }
    }

    pub(super) const fn share(self, share: fn(&Problem) -> f64) -> Self {
        Self { share, ..self }
    }

    /// Waits until a method with a share of 1 has had this much work.
    pub(super) const fn after(self, delay: fn(&Problem) -> usize) -> Self {
        Self { delay, ..self }
    }

    /// A copy for each worker beyond the first `skipped`. There are at least two workers.
    pub(super) const fn per_worker_beyond(self, skipped: usize) -> Self {
        Self { workers_skipped: Some(skipped), ..self }
    }

    /// Gains share while the schedule does not improve.
    pub(super) const fn proving(self) -> Self {
        Self { is_prover: true, ..self }
    }

    /// Its random numbers follow from `seed` and its name, so that they stay the same when other rows come or go.
    pub(super) fn contenders(&self, problem: &Arc<Problem>, seed: u64, run: &Run) -> Vec<Contender> {
        if !run.allows(self.name) || !(self.applies)(problem) {
            return Vec::new();
        }
        let copies = self.workers_skipped.map_or(1, |skipped| run.workers().saturating_sub(skipped));
        let mut seeds = Rng::with_seed(seed ^ u64::from(crc32fast::hash(self.name.as_bytes())));
        let contender = |copy: usize| {
            let method = (self.make)(problem, seeds.fork(), run)?;
            let mut contender = Contender::new(self.name, (self.share)(problem), method);
            (contender.charged, contender.is_prover) =
                (((self.delay)(problem) + copy * STAGGER) as f64, self.is_prover);
            Some(contender)
        };
        (0..copies).map_while(contender).collect()
    }
}
