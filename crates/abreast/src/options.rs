//! What a caller can set about a run, and what it hears back during one.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::{Plan, Time};

/// Stops a run from another thread or a signal handler. The run still returns its best schedule.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A switch that has not been triggered. Its clones share its state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every run that was given this switch.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`trigger`](Self::trigger) has been called.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The flag behind a switch, for a signal handler to set.
pub fn flag_of(interrupt: &Interrupt) -> Arc<AtomicBool> {
    Arc::clone(&interrupt.0)
}

/// The state of a run, reported whenever the schedule or the bound improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The best makespan so far.
    pub makespan: Time,
    /// The best lower bound so far.
    pub lower_bound: Time,
    /// The time since the run began.
    pub elapsed: Duration,
    /// The name of the method that brought the improvement. The names may change between releases.
    pub method: &'static str,
}

pub(crate) type Listener = Arc<dyn Fn(Progress) + Send + Sync>;

/// The limits and settings of a run.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) time_limit: Duration,
    pub(crate) work_limit: Option<u64>,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) start: Option<Arc<Plan>>,
    pub(crate) now: Option<Time>,
    pub(crate) proof: Option<PathBuf>,
    pub(crate) interrupt: Interrupt,
    pub(crate) listener: Option<Listener>,
    /// The rows of the roster and the relaxations that a benchmark has switched off.
    pub(crate) without: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: Duration::from_secs(10),
            work_limit: None,
            threads: 0,
            seed: 0,
            start: None,
            now: None,
            proof: None,
            interrupt: Interrupt::new(),
            listener: None,
            without: Vec::new(),
        }
    }
}

impl Options {
    /// Ten seconds on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this long. Zero gives the first schedule and a quick bound.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Stops after this much work, which makes a run repeatable. One unit is roughly a millisecond of one core.
    pub fn work_limit(self, units: u64) -> Self {
        Self { work_limit: Some(units), ..self }
    }

    /// Uses at most this many threads. Zero, the default, means one per core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Seeds the search.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Begins with an earlier plan, whose jobs and durations need not be the same. If it is valid for the instance,
    /// the result is no worse.
    pub fn start_from(self, plan: Plan) -> Self {
        Self { start: Some(Arc::new(plan)), ..self }
    }

    /// Plans anew from this time on. Jobs that the plan of [`start_from`](Self::start_from) starts earlier keep their
    /// start and machines, and all others start at `now` or later. The lower bound then holds for such schedules only.
    pub fn now(self, now: impl Into<Time>) -> Self {
        Self { now: Some(now.into()), ..self }
    }

    /// Writes a proof of the lower bound to `path`, or of the fact that no schedule exists. The run then claims only
    /// what it can prove.
    ///
    /// An older file is replaced only by a whole proof, and never by an interrupted run. If the proof cannot be
    /// written, the solution is still returned, and [`Solution::proof_error`](crate::Solution::proof_error) says why.
    pub fn proof(self, path: impl Into<PathBuf>) -> Self {
        Self { proof: Some(path.into()), ..self }
    }

    /// Stops when `interrupt` is triggered.
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Calls `listener`, on the thread that is solving, for the first schedule and after each improvement.
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("work_limit", &self.work_limit)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("now", &self.now)
            .finish_non_exhaustive()
    }
}
