//! When the propagators run. One that seldom helps in a conflict is asked less and less often, which is our own rule.

use super::trail::{Conflict, Lit, Trail};
use crate::solve::meter::Meter;

/// A way to draw conclusions about a whole group of jobs.
pub(crate) trait Propagator: Send {
    /// Draws conclusions, each with its reason, and charges its work.
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Conflict>;

    /// Whether a schedule could break a rule without it. Such a propagator never rests.
    fn is_needed(&self) -> bool {
        false
    }
}

/// What a propagator may spend for each conflict that its conclusions take part in.
const WORK_PER_USE: f64 = 150_000.0;

/// The share of the whole work that the propagators get, even if they are of no use.
const FREE_SHARE: f64 = 0.05;

/// The work that a propagator may have saved up.
const MOST_CREDIT: f64 = 4_000_000.0;

struct QueuedPropagator {
    propagator: Box<dyn Propagator>,
    /// Propagators of one kind share an account.
    account: Option<usize>,
}

#[derive(Default)]
pub(super) struct PropagatorQueue {
    propagators: Vec<QueuedPropagator>,
    /// For each variable, a bit for each propagator that reads it. Propagators 64 apart share a bit.
    readers: Vec<u64>,
    stale: u64,
    /// The propagators that sat out since level 0.
    rested: u64,
    credits: [f64; 2],
    /// The account behind each reason on the trail.
    payees: Vec<Option<usize>>,
}

impl PropagatorQueue {
    pub(super) fn add(&mut self, propagator: Box<dyn Propagator>, account: usize, variables: &[usize]) {
        let bit = 1 << (self.propagators.len() % 64);
        for &variable in variables {
            self.readers.resize(self.readers.len().max(variable + 1), 0);
            self.readers[variable] |= bit;
        }
        (self.stale, self.credits) = (self.stale | bit, [MOST_CREDIT / 10.0; 2]);
        self.propagators.push(QueuedPropagator { account: (!propagator.is_needed()).then_some(account), propagator });
    }

    #[inline]
    pub(super) fn note_entry(&mut self, literal: Lit) {
        self.stale |= self.readers.get(literal.variable()).copied().unwrap_or(0);
    }

    /// Gives those that sat out their turn at level 0.
    pub(super) fn note_restart(&mut self) {
        self.stale |= std::mem::take(&mut self.rested);
    }

    /// Rewards the propagators whose reasons took part in a conflict, which took `work` to find.
    pub(super) fn note_conflict(&mut self, reasons: impl Iterator<Item = u32>, work: u64) {
        let mut uses = [0.0; 2];
        for account in reasons.filter_map(|reason| *self.payees.get(reason as usize)?) {
            uses[account] = 1.0;
        }
        for (credit, uses) in self.credits.iter_mut().zip(uses) {
            *credit = MOST_CREDIT.min(*credit + uses * WORK_PER_USE + FREE_SHARE * work as f64);
        }
    }

    /// Runs stale propagators until one concludes something.
    pub(super) fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Conflict> {
        let entries = trail.entries.len();
        while self.stale != 0 && trail.entries.len() == entries {
            let first = self.stale.trailing_zeros() as usize;
            for QueuedPropagator { propagator, account } in self.propagators[first..].iter_mut().step_by(64) {
                if account.is_some_and(|account| self.credits[account] < 0.0) && trail.level() > 0 {
                    self.rested |= 1 << first;
                    continue;
                }
                let (spent, reasons) = (meter.spent(), trail.reasons());
                let outcome = propagator.propagate(trail, meter);
                self.payees.resize(reasons, None);
                self.payees.resize(trail.reasons(), *account);
                if let Some(account) = account.filter(|_| trail.level() > 0) {
                    self.credits[account] -= (meter.spent() - spent) as f64;
                }
                outcome?;
            }
            self.stale &= self.stale - 1;
        }
        Ok(())
    }
}
