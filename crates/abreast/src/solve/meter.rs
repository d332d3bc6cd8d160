//! Effort is counted in work, not in seconds, so that runs repeat. Under a work limit, the clock can only end a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::proof::Ledger;
use crate::options::Interrupt;

/// An amount of effort. Methods charge about 1 per nanosecond of one core, from counts of their own steps.
pub(crate) type Work = u64;

/// The work in one unit of the user's work limit.
pub(crate) const MILLISECOND: Work = 1_000_000;

/// The work between two looks at the clock.
const POLL_EVERY: Work = 50_000;

/// The deadline and the interrupt of a run. The default never stops.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clock {
    deadline: Option<Instant>,
    interrupt: Interrupt,
}

impl Clock {
    pub(crate) fn new(time_limit: Duration, interrupt: Interrupt) -> Self {
        Self { deadline: Instant::now().checked_add(time_limit), interrupt }
    }

    /// The same clock with a later deadline, for work that a result cannot do without.
    pub(crate) fn extended(&self, grace: Duration) -> Self {
        Self { deadline: self.deadline.and_then(|deadline| deadline.checked_add(grace)), ..self.clone() }
    }

    /// The same clock with an earlier deadline.
    pub(crate) fn shortened(&self, reserve: Duration) -> Self {
        Self {
            deadline: self.deadline.map(|deadline| deadline.checked_sub(reserve).unwrap_or(deadline)),
            ..self.clone()
        }
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub(crate) fn is_over(&self) -> bool {
        self.interrupt.is_triggered() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// What a run has to give, for a method that plans ahead.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Allowance {
    /// This much work. It is for a run with a work limit, which must repeat.
    Work(Work),
    /// The time from the first instant to the second.
    Time(Instant, Instant),
}

impl Allowance {
    /// About how much more work a method will get that has had `spent`.
    pub(crate) fn left(self, spent: Work) -> f64 {
        match self {
            Self::Work(work) => work.saturating_sub(spent) as f64,
            Self::Time(began, deadline) => {
                let left = deadline.saturating_duration_since(Instant::now());
                spent as f64 * left.div_duration_f64(began.elapsed().max(Duration::from_nanos(1)))
            }
        }
    }
}

/// Counts the work of one turn of a method, and tells it when to pause and when to give up.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    clock: Clock,
    cancelled: Arc<AtomicBool>,
    ledger: Option<Ledger>,
    threads: usize,
    budget: Work,
    spent: Work,
    next_poll: Work,
    halted: bool,
}

impl Meter {
    pub(crate) fn new(clock: &Clock, budget: Work) -> Self {
        Self {
            clock: clock.clone(),
            cancelled: Arc::default(),
            ledger: None,
            threads: 1,
            budget,
            spent: 0,
            next_poll: POLL_EVERY,
            halted: false,
        }
    }

    /// A meter that never pauses or halts.
    #[cfg(test)]
    pub(crate) fn unlimited() -> Self {
        Self::new(&Clock::default(), Work::MAX)
    }

    /// The same meter for a run that writes a proof file, if it is given a ledger.
    pub(crate) fn logging(self, ledger: impl Into<Option<Ledger>>) -> Self {
        Self { ledger: ledger.into(), ..self }
    }

    /// Where an exact method must log its steps for its proof to count.
    pub(crate) fn ledger(&self) -> Option<&Ledger> {
        self.ledger.as_ref()
    }

    /// The same meter for a turn that has this many threads to itself.
    pub(crate) fn on_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The threads that the turn may use. What it does must not depend on their number.
    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// Setting this flag halts the meter. It is for turns whose result will not be used.
    pub(crate) fn cancel_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.cancelled)
    }

    #[inline]
    pub(crate) fn charge(&mut self, work: usize) {
        self.spent += work as Work;
        if self.spent >= self.next_poll {
            self.poll();
        }
    }

    /// Looks at the clock now.
    #[cold]
    pub(crate) fn poll(&mut self) {
        self.next_poll = self.spent + POLL_EVERY;
        self.halted |= self.cancelled.load(Ordering::Relaxed) || self.clock.is_over();
    }

    /// Whether the turn is over. The method should return at the next point from which it can resume.
    #[inline]
    pub(crate) fn should_pause(&self) -> bool {
        self.halted || self.spent >= self.budget
    }

    /// Whether the run is over. The method must return at once, and will not be called again.
    #[inline]
    pub(crate) fn is_halted(&self) -> bool {
        self.halted
    }

    /// The work left in this turn.
    pub(crate) fn left(&self) -> Work {
        self.budget.saturating_sub(self.spent)
    }

    pub(crate) fn spent(&self) -> Work {
        self.spent
    }
}
