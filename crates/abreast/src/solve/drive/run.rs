//! The limits and the threads of one run.
//!
//! Methods work in rounds. All turns of a round see the same best schedule and bound, and their results are merged in
//! a fixed order, so the timing of threads never changes the outcome.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::failure::Fault;
use super::pool::Pool;
use crate::Stop;
use crate::options::Options;
use crate::solve::meter::{Allowance, Clock, MILLISECOND, Meter, Work};
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::Schedule;
use crate::solve::proof::{Evidence, Ledger};

/// How far past the time limit the first schedule and the quick bound may run.
const GRACE: Duration = Duration::from_millis(110);

/// The time that finishing takes, per job and per entry of a rule.
const FINISHING: Duration = Duration::from_nanos(250);

/// A turn counts for this much even if it charged nothing, so that a work limit always ends the run.
const LEAST_TURN: Work = 1000;

const MOST_THREADS: usize = 256;

/// After this much work, methods may hold enough memory for freeing it to delay the result.
const SLOW_TO_FREE: Work = 200 * MILLISECOND;

pub(crate) struct Run {
    began: Instant,
    /// The end of the time limit, and the end of the search, which leaves time to finish.
    limit: Clock,
    clock: Clock,
    /// For the first schedule and the quick bound.
    opening_clock: Clock,
    options: Options,
    /// Asking for the number of cores reads several files, which an easy instance need not wait for.
    threads: OnceLock<usize>,
    pool: Pool<Turn>,
    spent: Work,
    seeds: fastrand::Rng,
    ledger: Option<Ledger>,
    /// What the bound of the last attempt rests on, if its certificate is not enough.
    pub evidence: Evidence,
    pub faults: Vec<Fault>,
    /// The method behind the latest improvement of any part.
    pub credit: &'static str,
    /// Whether the run ended before the first schedule of the user's instance was finished.
    pub is_cut_short: bool,
    /// The rows of the roster and the relaxations that have had a turn.
    pub used: hashbrown::HashSet<&'static str>,
}

/// What came of one method's turn.
pub(crate) struct Turn {
    pub method: Box<dyn Method>,
    pub spent: Work,
    /// `None` if the method failed.
    pub found: Option<Found>,
}

impl Turn {
    fn take(mut method: Box<dyn Method>, known: &Incumbent, mut meter: Meter) -> Self {
        let turn = || if meter.is_halted() { Found::default() } else { method.turn(known, &mut meter) };
        let mut found = catch_unwind(AssertUnwindSafe(turn)).ok();
        if let Some(found) = found.as_mut().filter(|_| meter.ledger().is_some()) {
            found.proof.take_if(|proof| !proof.evidence.is_some());
        }
        Self { method, spent: meter.spent(), found }
    }

    fn closes(&self, known: &Incumbent) -> bool {
        self.found.as_ref().is_some_and(|found| found.closes(known))
    }
}

impl Run {
    pub(crate) fn new(options: &Options) -> Self {
        let clock = Clock::new(options.time_limit, options.interrupt.clone());
        Self {
            began: Instant::now(),
            limit: clock.clone(),
            opening_clock: clock.extended(GRACE),
            clock,
            options: options.clone(),
            threads: OnceLock::new(),
            pool: Pool::new(),
            spent: 0,
            seeds: fastrand::Rng::with_seed(options.seed),
            ledger: None,
            evidence: Evidence::default(),
            faults: Vec::new(),
            credit: "list schedule",
            is_cut_short: false,
            used: Default::default(),
        }
    }

    /// Ends the search early enough for a result of this size to be put together and checked within the limit.
    pub(crate) fn reserve_time_for(&mut self, size: usize) {
        self.clock = self.limit.shortened(FINISHING.saturating_mul(size.try_into().unwrap_or(u32::MAX)));
    }

    /// Moves the time limit forward, to leave time for work that follows all attempts.
    pub(crate) fn keep_back(&mut self, time: Duration) {
        self.limit = self.limit.shortened(time);
        self.opening_clock = self.limit.extended(GRACE);
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    pub(crate) fn threads(&self) -> usize {
        *self.threads.get_or_init(|| match self.options.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS),
            threads => threads.min(MOST_THREADS),
        })
    }

    /// The number of turns in a round. One thread takes the same turns as two, one after the other.
    pub(crate) fn workers(&self) -> usize {
        self.threads().max(2)
    }

    /// Whether a benchmark has not switched off the row or the relaxation of this name.
    pub(crate) fn allows(&self, name: &str) -> bool {
        !self.options.without.iter().any(|other| other == name)
    }

    /// A new stream of random numbers.
    pub(crate) fn rng(&mut self) -> fastrand::Rng {
        self.seeds.fork()
    }

    pub(crate) fn spent(&self) -> Work {
        self.spent
    }

    /// Counts work that was done outside any round.
    pub(crate) fn charge(&mut self, work: Work) {
        self.spent += work;
    }

    /// Whether a step that cannot be cut short may still begin.
    pub(crate) fn has_time_for(&self, work: Work) -> bool {
        let fits = |deadline: Instant| deadline.saturating_duration_since(Instant::now()) > Duration::from_nanos(work);
        self.deadline().is_none_or(fits) && Duration::from_nanos(work) < self.options.time_limit
    }

    /// The same for a first schedule, which may run a little past the limit.
    pub(crate) fn has_time_to_open(&self, work: Work) -> bool {
        self.opening_clock.deadline().is_none_or(|deadline| Instant::now() + Duration::from_nanos(work) < deadline)
    }

    pub(crate) fn work_left(&self) -> Work {
        self.options.work_limit.map_or(Work::MAX, |units| units.saturating_mul(MILLISECOND).saturating_sub(self.spent))
    }

    /// About how much work one worker will get in all.
    pub(crate) fn horizon(&self) -> Work {
        match self.options.work_limit {
            Some(units) => units.saturating_mul(MILLISECOND) / self.workers() as Work,
            None => self.options.time_limit.as_nanos().try_into().unwrap_or(Work::MAX),
        }
    }

    /// When the time is up, unless a work limit asks for a run that repeats.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.clock.deadline().filter(|_| self.options.work_limit.is_none())
    }

    /// What is left of the run for a method that begins now.
    pub(crate) fn allowance(&self) -> Allowance {
        self.deadline().map_or(Allowance::Work(self.work_left()), |deadline| Allowance::Time(Instant::now(), deadline))
    }

    /// Why the run must end, if it must.
    pub(crate) fn stop(&self) -> Option<Stop> {
        if self.options.interrupt.is_triggered() {
            Some(Stop::Interrupted)
        } else if self.work_left() == 0 {
            Some(Stop::WorkLimit)
        } else {
            self.clock.is_over().then_some(Stop::TimeLimit)
        }
    }

    /// Where proofs are logged, if the run is to write one.
    pub(crate) fn ledger(&self) -> Option<&Ledger> {
        self.ledger.as_ref()
    }

    pub(crate) fn swap_ledger(&mut self, ledger: Option<Ledger>) -> Option<Ledger> {
        std::mem::replace(&mut self.ledger, ledger)
    }

    pub(crate) fn meter(&self, budget: Work) -> Meter {
        Meter::new(&self.clock, budget).logging(self.ledger.clone())
    }

    /// A meter for the first schedule and the quick bound, which no work limit forbids.
    pub(crate) fn opening_meter(&self, budget: Work) -> Meter {
        let mut meter = Meter::new(&self.opening_clock, budget).logging(self.ledger.clone());
        meter.poll();
        meter
    }

    /// Makes a first schedule, and records it if the run ends meanwhile.
    pub(crate) fn first_pass(&mut self, pass: impl FnOnce(&mut Meter) -> Schedule) -> Schedule {
        let mut meter = self.opening_meter(Work::MAX);
        let schedule = pass(&mut meter);
        self.is_cut_short |= meter.is_halted();
        schedule
    }

    /// Gives one method its first turn, on this thread.
    pub(crate) fn open(&self, method: Box<dyn Method>, known: &Incumbent, budget: Work) -> Turn {
        Turn::take(method, known, self.opening_meter(budget))
    }

    /// Gives each method a turn. Those after the first that closes the gap are left out of the result.
    pub(crate) fn round(&mut self, methods: Vec<Box<dyn Method>>, known: &Arc<Incumbent>, budget: Work) -> Vec<Turn> {
        let threads_each = if methods.len() == 1 { self.threads() } else { 1 };
        let meters: Vec<Meter> = methods.iter().map(|_| self.meter(budget).on_threads(threads_each)).collect();
        let flags: Arc<[_]> = meters.iter().map(Meter::cancel_flag).collect();
        let task = |(at, (method, mut meter)): (usize, (Box<dyn Method>, Meter))| {
            let (known, flags) = (Arc::clone(known), Arc::clone(&flags));
            Box::new(move || {
                meter.poll();
                let turn = Turn::take(method, &known, meter);
                if turn.closes(&known) {
                    flags[at + 1..].iter().for_each(|flag| flag.store(true, Ordering::Relaxed));
                }
                turn
            }) as Box<dyn FnOnce() -> Turn + Send>
        };
        let (tasks, threads) = (methods.into_iter().zip(meters).enumerate().map(task).collect(), self.threads());
        let mut turns = self.pool.run(tasks, threads);
        if let Some(first) = turns.iter().position(|turn| turn.closes(known)) {
            turns.truncate(first + 1);
        }
        self.spent += turns.iter().map(|turn| turn.spent.max(LEAST_TURN)).sum::<Work>();
        turns
    }

    /// Frees `state` without making the caller wait for it.
    pub(crate) fn discard(&self, state: impl Send + 'static) {
        if self.spent > SLOW_TO_FREE && self.threads() > 1 {
            _ = std::thread::Builder::new().spawn(move || drop(state));
        }
    }

    /// Records a fault, unless it is known already.
    pub(crate) fn record(&mut self, fault: Fault) {
        if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }
}
