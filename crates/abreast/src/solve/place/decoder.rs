//! From an order to a schedule and back, again and again: the serial schedule generation scheme, and forward-backward
//! justification (Valls, Ballestín and Quintanilla 2005). A pass takes up to quadratic time.
//!
//! Justifying places all jobs again from the other end of time, by falling end. That never lengthens the schedule, and
//! often closes its holes.

use std::sync::Arc;

use fastrand::Rng;

use super::machines::Allocation;
use super::placer::Placer;
use super::respecting_links;
use super::terms::{Direction, Pins, Terms};
use super::ticks::TickGrid;
use super::timeline::Timeline;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::{Kinds, Problem, Schedule, Score, Span};

/// A step takes quadratic time, so larger problems are searched in windows.
pub(crate) const MOST_ORDERED: usize = 1536;

/// The share of moves that swap two jobs.
const SWAPS: f64 = 0.3;

/// The work of setting up, per job and entry of a rule; of a pass, beside its placing; of a link; and of sorting a job.
const SETUP_WORK: usize = 40;
const PASS_WORK: usize = 50;
const LINK_WORK: usize = 2;
const SORTING_WORK: usize = 4;

/// An order, and its jobs as placed in one direction of time.
#[derive(Clone, Default)]
pub(crate) struct Decoded {
    /// The jobs that are neither fixed nor pinned.
    pub order: Vec<u32>,
    pub is_backward: bool,
    pub spans: Vec<Span>,
    allocation: Allocation,
    pub score: Score,
}

/// A [`Placer`] with the loop over all jobs compiled in.
trait Generator: Send {
    fn generate(&mut self, problem: &Problem, terms: &Terms, decoded: &mut Decoded, lower_bound: Ticks) -> usize;
}

#[inline]
fn ready(direction: &Direction, spans: &[Span], job: usize) -> Ticks {
    let Direction { waits_for, lags, margins, .. } = direction;
    let ends = waits_for.of(job).iter().map(|&other| spans[other as usize].end);
    if lags.is_empty() {
        return ends.fold(margins[job][0], Ticks::max);
    }
    ends.zip(&lags[waits_for.offset(job)..]).map(|(end, lag)| end + lag).fold(margins[job][0], Ticks::max)
}

impl<P: Placer + Send> Generator for P {
    fn generate(&mut self, problem: &Problem, terms: &Terms, decoded: &mut Decoded, lower_bound: Ticks) -> usize {
        let Decoded { order, is_backward, spans, allocation, .. } = decoded;
        let turn = usize::from(*is_backward);
        let (direction, closing) = (&terms.directions[turn], &terms.directions[1 - turn].opening);
        // Backwards, deadlines are counted from the end of the pass that came before.
        let (mirror, mut score) = (decoded.score.makespan, Score::new(terms.fixed_end));
        allocation.further.clear();
        let (opening, free) = (direction.opening.len(), direction.opening.len() + terms.booked.len() + order.len());
        for (at, &job) in direction.opening.iter().chain(&terms.booked).chain(&*order).chain(closing).enumerate() {
            let (job, duration) = (job as usize, problem.durations[job as usize]);
            let mut from = ready(direction, spans, job);
            if let Some(deadline) = terms.deadlines.get(job).filter(|_| *is_backward && at >= opening) {
                from = from.max(mirror - deadline);
            }
            if duration > 0 {
                // A job that must end last needs room from its start on, however late the end is.
                let spare = if at < free { 0 } else { score.makespan };
                from = self
                    .place(job, from, |from| Span {
                        end: problem.span(job, from).end + spare,
                        ..problem.span(job, from)
                    })
                    .start;
                allocation.assign(job, self.machines());
            }
            spans[job] = problem.span(job, from);
            score.add(duration, spans[job].end + direction.margins[job][1], lower_bound);
            if let Some(&deadline) = terms.deadlines.get(job) {
                score.add_deadline(spans[job].end, deadline);
            }
        }
        for job in closing.iter().map(|&job| job as usize) {
            let end = score.makespan - direction.margins[job][1];
            spans[job] = Span { start: problem.latest_start(job, end), end };
        }
        decoded.score = score;
        self.clear() + LINK_WORK * direction.waits_for.total()
    }
}

pub(crate) struct Decoder {
    problem: Arc<Problem>,
    /// Whether time may be turned around.
    is_reversible: bool,
    terms: Terms,
    pass: Box<dyn Generator>,
    /// The schedule from which the fixed jobs have their machines.
    first: Schedule,
    keys: Vec<Ticks>,
    /// For each job, the last job that was moved among those that it is linked to.
    linked_to: Vec<u32>,
}

impl Decoder {
    pub(crate) fn new(problem: &Arc<Problem>, pins: Pins, first: &Schedule, meter: &mut Meter) -> Self {
        fn pass(mut placer: impl Placer + Send + 'static) -> Box<dyn Generator> {
            placer.clear();
            Box::new(placer)
        }
        let (terms, count) = (Terms::new(problem, pins), problem.len());
        let mut allowed = Lists::default();
        for job in (0..count).filter(|_| !problem.allowed.is_empty()) {
            match terms.is_free[job] {
                true => allowed.push(problem.allowed.of(job).iter().copied()),
                false => allowed.push(first.machines_of(job)),
            }
        }
        let grid = (pins.entering + pins.leaving == 0).then(|| TickGrid::new(problem)).flatten();
        let pass = grid.map(pass).unwrap_or_else(|| match if problem.has_pair_rules() { count } else { 0 } {
            ..=64 => pass(Timeline::<1>::new(problem, &allowed)),
            65..=128 => pass(Timeline::<2>::new(problem, &allowed)),
            129..=256 => pass(Timeline::<4>::new(problem, &allowed)),
            257..=512 => pass(Timeline::<8>::new(problem, &allowed)),
            _ => pass(Timeline::<{ MOST_ORDERED / 64 }>::new(problem, &allowed)),
        });
        meter.charge(SETUP_WORK * problem.size());
        let (problem, first) = (Arc::clone(problem), first.clone());
        let is_reversible = Kinds::PROJECT.covers(problem.kinds());
        Self { problem, is_reversible, terms, pass, first, keys: vec![0; count], linked_to: vec![u32::MAX; count] }
    }

    /// The jobs as placed in the order of `list`, as far as the links allow.
    pub(crate) fn following(&mut self, list: &[u32], lower_bound: Ticks, meter: &mut Meter) -> Decoded {
        let mut order = respecting_links(&self.problem, list);
        order.retain(|&job| self.terms.is_free[job as usize]);
        let (spans, allocation) = (vec![Span::default(); list.len()], Allocation::new(&self.problem));
        let mut decoded =
            Decoded { order, is_backward: false, spans, allocation, score: Score::new(self.first.makespan) };
        self.place(&mut decoded, lower_bound, meter);
        decoded
    }

    /// Places the jobs of `decoded` in its order.
    pub(crate) fn place(&mut self, decoded: &mut Decoded, lower_bound: Ticks, meter: &mut Meter) {
        meter.charge(PASS_WORK + self.pass.generate(&self.problem, &self.terms, decoded, lower_bound));
    }

    /// Whether an order that is placed backwards gives a schedule.
    pub(crate) fn can_run_backward(&self) -> bool {
        self.is_reversible && self.terms.deadlines.is_empty()
    }

    /// Turns `decoded` around in time and places it again, twice if need be, where the rules allow that.
    pub(crate) fn justify(&mut self, decoded: &mut Decoded, lower_bound: Ticks, meter: &mut Meter) {
        while self.is_reversible {
            self.turn_around(decoded, meter);
            self.place(decoded, lower_bound, meter);
            if !decoded.is_backward || self.can_run_backward() {
                return;
            }
        }
    }

    /// Puts the jobs of `decoded` in the order of their starts as seen from the other end. They are then to be placed.
    pub(crate) fn turn_around(&mut self, decoded: &mut Decoded, meter: &mut Meter) {
        decoded.order.reverse();
        decoded.is_backward = !decoded.is_backward;
        self.keys.iter_mut().zip(&decoded.spans).for_each(|(key, span)| *key = -span.end);
        meter.charge(self.sort(decoded));
    }

    /// Puts the jobs of `decoded` in the order of their starts.
    pub(crate) fn sort_by_start(&mut self, decoded: &mut Decoded, meter: &mut Meter) {
        self.keys.iter_mut().zip(&decoded.spans).for_each(|(key, span)| *key = span.start);
        meter.charge(self.sort(decoded));
    }

    /// A stable insertion sort by the keys, in which no job passes one that it waits for. It returns the work.
    fn sort(&mut self, decoded: &mut Decoded) -> usize {
        let (order, keys, mut work) = (&mut decoded.order[..], &mut self.keys[..], 0);
        for &job in order.iter().filter(|_| self.terms.can_overtake) {
            let firsts = self.terms.directions[usize::from(decoded.is_backward)].waits_for.of(job as usize);
            keys[job as usize] = firsts.iter().map(|&first| keys[first as usize]).fold(keys[job as usize], Ticks::max);
        }
        for next in 1..order.len() {
            let (job, mut at) = (order[next], next);
            let own = keys[job as usize];
            while at > 0 && keys[order[at - 1] as usize] > own {
                order[at] = order[at - 1];
                at -= 1;
            }
            order[at] = job;
            work += SORTING_WORK + next - at;
        }
        work
    }

    /// Moves one job in the order, as far as the links allow.
    pub(crate) fn perturb(&mut self, order: &mut [u32], rng: &mut Rng) {
        let (count, from) = (order.len(), rng.usize(..order.len()));
        let reach = if rng.bool() { count } else { 2 + count / 8 };
        let (mut first, mut last) = (from.saturating_sub(reach), (from + reach).min(count - 1));
        if self.terms.directions[0].waits_for.is_empty() {
            if rng.f64() < SWAPS {
                return order.swap(from, rng.usize(first..=last));
            }
        } else {
            let job = order[from];
            let linked = self.terms.directions.iter().flat_map(|direction| direction.waits_for.of(job as usize));
            linked.for_each(|&other| self.linked_to[other as usize] = job);
            let is_free = |other: &&u32| self.linked_to[**other as usize] != job;
            first = from - order[first..from].iter().rev().take_while(is_free).count();
            last = from + order[from + 1..=last].iter().take_while(is_free).count();
        }
        match rng.usize(first..=last) {
            to if to < from => order[to..=from].rotate_right(1),
            to => order[from..=to].rotate_left(1),
        }
    }

    pub(crate) fn schedule(&self, decoded: &Decoded, method: &'static str) -> Schedule {
        let (problem, mut allocation) = (&*self.problem, decoded.allocation.clone());
        // A job that takes time ends at 0 only if it was never placed.
        let is_left_out = |job: usize| decoded.spans[job].end == 0 && problem.durations[job] > 0;
        let start = |job: usize| match decoded.spans[job] {
            _ if is_left_out(job) => self.first.starts[job],
            span if decoded.is_backward => decoded.score.makespan - span.end,
            span => span.start,
        };
        for job in (0..allocation.first.len()).filter(|&job| is_left_out(job)) {
            allocation.assign(job, &Vec::from_iter(self.first.machines_of(job)));
        }
        allocation.onto(Schedule::new(problem, (0..problem.len()).map(start).collect(), method))
    }
}
