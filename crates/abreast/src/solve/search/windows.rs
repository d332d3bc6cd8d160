//! Large neighbourhood search over windows of time (Shaw 1998; for projects, Palpant, Artigues and Michelon 2004).
//!
//! It cuts a window out of a schedule, has another search shorten that as a small problem of its own, and splices the
//! result back in. A window costs a pass over all jobs beside its search, so this carries a search to any size.

use std::ops::Range;
use std::sync::Arc;
use std::task::Poll;

use fastrand::Rng;

use crate::model::{Bound, Ticks};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::Window;
use crate::solve::problem::{Problem, Schedule};

/// The work of cutting a window out, per job of the whole and per job of the window.
const CUTTING_WORK: usize = 20;
const SETUP_WORK: usize = 1000;

/// A search that shortens windows, and chooses their sizes.
pub(crate) trait WindowSearch: Send {
    const NAME: &'static str;

    /// Its state on one window.
    type Attempt: Send;

    /// The jobs that are to start in the next window, as places in the order of the starts.
    fn choose(&mut self, problem: &Problem, current: &Schedule, rng: &mut Rng) -> Range<usize>;

    /// Sets out on a window, unless it declines. `bound` works out a length below which there is nothing to gain.
    fn begin(
        &mut self,
        window: &Window,
        bound: impl Fn() -> Ticks,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Self::Attempt>;

    /// Works for a while. In the end it gives a shorter schedule of the window, or none.
    fn resume(&mut self, attempt: &mut Self::Attempt, window: &Window, meter: &mut Meter) -> Poll<Option<Schedule>>;

    /// Hears that a window has not improved the whole.
    fn note_failure(&mut self) {}
}

pub(crate) struct Neighbourhoods<S: WindowSearch> {
    problem: Arc<Problem>,
    search: S,
    bound: fn(&Problem) -> Bound,
    rng: Rng,
    /// It may have moved on from the best schedule without being better.
    current: Option<Schedule>,
    open: Option<(Window, S::Attempt)>,
}

impl<S: WindowSearch> Neighbourhoods<S> {
    /// `bound` is a quick lower bound. It only tells the search when to stop, and is never reported.
    pub(crate) fn new(problem: &Arc<Problem>, search: S, bound: fn(&Problem) -> Bound, rng: Rng) -> Self {
        Self { problem: Arc::clone(problem), search, bound, rng, current: None, open: None }
    }

    fn open(&mut self, current: &Schedule, lower_bound: Ticks, meter: &mut Meter) -> Option<(Window, S::Attempt)> {
        let (places, mut starts) = (self.search.choose(&self.problem, current, &mut self.rng), current.starts.clone());
        let (_, &mut from, later) = starts.select_nth_unstable(places.start);
        let to = if places.len() < later.len() { *later.select_nth_unstable(places.len()).1 } else { current.makespan };
        let window = Window::new(&self.problem, current, from, to);
        meter.charge(CUTTING_WORK * self.problem.len() + SETUP_WORK * window.problem.len());
        let bound = || (self.bound)(&window.problem).value.max(window.length() - (current.cost.value - lower_bound));
        let attempt = self.search.begin(&window, bound, &mut self.rng, meter)?;
        Some((window, attempt))
    }
}

impl<S: WindowSearch> Method for Neighbourhoods<S> {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let mut current =
            self.current.take().filter(|current| current.cost <= known.schedule.cost).unwrap_or_else(|| {
                self.open = None;
                known.schedule.clone()
            });
        while !meter.should_pause() && !current.cost.meets(known.lower_bound()) {
            let open = self.open.take().or_else(|| self.open(&current, known.lower_bound(), meter));
            let Some((window, mut attempt)) = open else { continue };
            let Poll::Ready(shorter) = self.search.resume(&mut attempt, &window, meter) else {
                self.open = Some((window, attempt));
                continue;
            };
            let before = current.cost;
            let spliced = shorter.map(|shorter| window.splice(&self.problem, &current, &shorter, S::NAME, meter));
            current = spliced.filter(|spliced| spliced.cost <= before).unwrap_or(current);
            if current.cost == before {
                self.search.note_failure();
            }
        }
        let current = self.current.insert(current);
        Found { schedule: (current.cost < known.schedule.cost).then(|| current.clone()), ..Found::default() }
    }
}
