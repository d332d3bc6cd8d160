//! From an order to a schedule and back: the serial schedule generation scheme, and forward-backward justification
//! (Valls, Ballestín and Quintanilla 2005).
//!
//! Justifying places all jobs again from the other end of time, by falling end. That never lengthens the schedule, and
//! often closes its holes.

use std::sync::Arc;

use fastrand::Rng;

use super::held::Seating;
use super::respecting_after;
use super::terms::{Pins, Side, Terms};
use super::ticks::Grid;
use super::timeline::Timeline;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::{Problem, Schedule};

/// A step takes quadratic time, so larger problems are searched in windows.
pub(crate) const MOST_ORDERED: usize = 1536;

/// The share of moves that swap two jobs.
const SWAPS: f64 = 0.3;

/// What a tick past a deadline costs, beside a tick of makespan.
const LATENESS: f64 = 2.0;

/// Places jobs one by one at their earliest fit, holes included.
pub(crate) trait Placer {
    /// Forgets all jobs, and returns the work that they took.
    fn clear(&mut self) -> usize;

    /// Places a job that takes time, no earlier than `from`, and returns its start.
    fn place(&mut self, job: usize, duration: Ticks, from: Ticks) -> Ticks;

    /// The machines of the last job, if some job is restricted.
    fn machines(&self) -> &[u32];
}

/// The jobs as placed in one direction of time.
#[derive(Clone, Default)]
pub(crate) struct Layout {
    /// The jobs that are neither fixed nor pinned.
    pub order: Vec<u32>,
    pub is_backward: bool,
    pub ends: Vec<Ticks>,
    seating: Seating,
    pub makespan: Ticks,
    /// The work that lies past the lower bound, and the total time by which deadlines are missed.
    excess: f64,
    lateness: f64,
}

impl Layout {
    /// The makespan, with the work past the lower bound at `weight`, and a fine for lateness.
    pub(crate) fn cost(&self, weight: f64) -> f64 {
        self.makespan as f64 + weight * self.excess + LATENESS * self.lateness
    }

    /// Whether it is a schedule that ends before `makespan`.
    pub(crate) fn beats(&self, makespan: Ticks) -> bool {
        self.makespan < makespan && self.lateness == 0.0
    }
}

/// A [`Placer`] with the loop over all jobs compiled in.
trait Pass: Send {
    fn lay_out(&mut self, problem: &Problem, terms: &Terms, layout: &mut Layout, lower_bound: Ticks) -> usize;
}

#[inline]
fn ready(side: &Side, ends: &[Ticks], job: usize) -> Ticks {
    let (ends, from) = (side.waits_for.of(job).iter().map(|&other| ends[other as usize]), side.margins[job][0]);
    if side.lags.is_empty() {
        return ends.fold(from, Ticks::max);
    }
    ends.zip(&side.lags[side.waits_for.offset(job)..]).map(|(end, lag)| end + lag).fold(from, Ticks::max)
}

impl<P: Placer + Send> Pass for P {
    fn lay_out(&mut self, problem: &Problem, terms: &Terms, layout: &mut Layout, lower_bound: Ticks) -> usize {
        let Layout { order, is_backward, ends, seating, .. } = layout;
        let (durations, turn) = (&problem.durations, usize::from(*is_backward));
        let (side, closing) = (&terms.sides[turn], &terms.sides[1 - turn].opening);
        // Backwards, deadlines are counted from the end of the layout that came before.
        let mirror = layout.makespan;
        let (mut makespan, mut excess, mut lateness) = (terms.fixed_end, 0.0, 0.0);
        seating.further.clear();
        let (opening, free) = (side.opening.len(), side.opening.len() + terms.booked.len() + order.len());
        for (at, &job) in side.opening.iter().chain(&terms.booked).chain(&*order).chain(closing).enumerate() {
            let (job, duration) = (job as usize, durations[job as usize]);
            let mut from = ready(side, ends, job);
            if let Some(deadline) = terms.deadlines.get(job).filter(|_| *is_backward && at >= opening) {
                from = from.max(mirror - deadline);
            }
            if duration > 0 {
                // A job that must end last needs room from its start on, however late the end is.
                from = self.place(job, if at < free { duration } else { makespan + duration }, from);
                seating.seat(job, self.machines());
            }
            ends[job] = from + duration;
            let end = ends[job] + side.margins[job][1];
            makespan = makespan.max(end);
            excess += (end - lower_bound).clamp(0, duration) as f64;
            if let Some(deadline) = terms.deadlines.get(job) {
                lateness += (ends[job] - deadline).max(0) as f64;
            }
        }
        closing.iter().for_each(|&job| ends[job as usize] = makespan - side.margins[job as usize][1]);
        (layout.makespan, layout.excess, layout.lateness) = (makespan, excess, lateness);
        self.clear() + 2 * side.waits_for.total()
    }
}

pub(crate) struct Course {
    pub problem: Arc<Problem>,
    terms: Terms,
    pass: Box<dyn Pass>,
    /// The schedule from which the fixed jobs have their machines.
    first: Schedule,
    keys: Vec<Ticks>,
    /// For each job, the last job that was moved among those that it is linked to.
    linked_to: Vec<u32>,
}

impl Course {
    pub(crate) fn new(problem: &Arc<Problem>, pins: Pins, first: &Schedule, meter: &mut Meter) -> Self {
        fn pass(mut placer: impl Placer + Send + 'static) -> Box<dyn Pass> {
            placer.clear();
            Box::new(placer)
        }
        let (terms, count) = (Terms::new(problem, pins), problem.len());
        let mut allowed = Lists::default();
        for job in (0..count).filter(|_| !problem.allowed.is_empty()) {
            match terms.is_free[job] {
                true => allowed.push(problem.allowed.of(job).iter().copied()),
                false => allowed.push(first.further.of(job).iter().copied().chain([first.machines[job]])),
            }
        }
        let grid = (pins.entering + pins.leaving == 0).then(|| Grid::new(problem)).flatten();
        let pass = grid.map(pass).unwrap_or_else(|| match if problem.has_pair_rules() { count } else { 0 } {
            ..=64 => pass(Timeline::<1>::new(problem, &allowed)),
            65..=128 => pass(Timeline::<2>::new(problem, &allowed)),
            129..=256 => pass(Timeline::<4>::new(problem, &allowed)),
            257..=512 => pass(Timeline::<8>::new(problem, &allowed)),
            _ => pass(Timeline::<{ MOST_ORDERED / 64 }>::new(problem, &allowed)),
        });
        meter.charge(40 * problem.size());
        let (problem, first) = (Arc::clone(problem), first.clone());
        Self { problem, terms, pass, first, keys: vec![0; count], linked_to: vec![u32::MAX; count] }
    }

    /// The layout in the order of `list`, as far as the links allow.
    pub(crate) fn following(&mut self, list: &[u32], lower_bound: Ticks, meter: &mut Meter) -> Layout {
        let mut order = respecting_after(&self.problem, list);
        order.retain(|&job| self.terms.is_free[job as usize]);
        let (ends, seating) = (vec![0; list.len()], Seating::new(&self.problem));
        let mut layout = Layout { order, ends, seating, makespan: self.first.makespan, ..Layout::default() };
        self.place(&mut layout, lower_bound, meter);
        layout
    }

    /// Places the jobs of `layout` in its order.
    pub(crate) fn place(&mut self, layout: &mut Layout, lower_bound: Ticks, meter: &mut Meter) {
        meter.charge(50 + self.pass.lay_out(&self.problem, &self.terms, layout, lower_bound));
    }

    /// Turns `layout` around in time, and places it again. With deadlines, only a forward layout is a schedule.
    pub(crate) fn justify(&mut self, layout: &mut Layout, lower_bound: Ticks, meter: &mut Meter) {
        loop {
            self.turn_around(layout, meter);
            self.place(layout, lower_bound, meter);
            if !layout.is_backward || self.terms.deadlines.is_empty() {
                return;
            }
        }
    }

    /// Puts the jobs of `layout` in the order of their starts as seen from the other end. They are then to be placed.
    pub(crate) fn turn_around(&mut self, layout: &mut Layout, meter: &mut Meter) {
        layout.order.reverse();
        layout.is_backward = !layout.is_backward;
        self.keys.iter_mut().zip(&layout.ends).for_each(|(key, end)| *key = -end);
        meter.charge(self.sort(layout));
    }

    /// Puts the jobs of `layout` in the order of their starts.
    pub(crate) fn sort_by_start(&mut self, layout: &mut Layout, meter: &mut Meter) {
        let starts = layout.ends.iter().zip(&self.problem.durations).map(|(end, duration)| end - duration);
        self.keys.iter_mut().zip(starts).for_each(|(key, start)| *key = start);
        meter.charge(self.sort(layout));
    }

    /// A stable insertion sort by the keys, in which no job passes one that it waits for. It returns the work.
    fn sort(&mut self, layout: &mut Layout) -> usize {
        let (order, keys, mut work) = (&mut layout.order[..], &mut self.keys[..], 0);
        for &job in order.iter().filter(|_| self.terms.can_overtake) {
            let firsts = self.terms.sides[usize::from(layout.is_backward)].waits_for.of(job as usize);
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
            work += 4 + next - at;
        }
        work
    }

    /// Moves one job in the order, as far as the links allow.
    pub(crate) fn perturb(&mut self, order: &mut [u32], rng: &mut Rng) {
        let (count, from) = (order.len(), rng.usize(..order.len()));
        let reach = if rng.bool() { count } else { 2 + count / 8 };
        let (mut first, mut last) = (from.saturating_sub(reach), (from + reach).min(count - 1));
        if self.terms.sides[0].waits_for.is_empty() {
            if rng.f64() < SWAPS {
                return order.swap(from, rng.usize(first..=last));
            }
        } else {
            let job = order[from];
            let linked = self.terms.sides.iter().flat_map(|side| side.waits_for.of(job as usize));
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

    pub(crate) fn schedule(&self, layout: &Layout, method: &'static str) -> Schedule {
        let (durations, mut seating) = (&self.problem.durations, layout.seating.clone());
        let start = |job: usize| match layout.ends[job] {
            // A job that takes time ends at 0 only if it was never placed.
            0 if durations[job] > 0 => self.first.starts[job],
            end if layout.is_backward => layout.makespan - end,
            end => end - durations[job],
        };
        for job in (0..seating.first.len()).filter(|&job| layout.ends[job] == 0 && durations[job] > 0) {
            seating.seat(job, &[&[self.first.machines[job]], self.first.further.of(job)].concat());
        }
        seating.onto(Schedule::new(&self.problem, (0..durations.len()).map(start).collect(), method))
    }
}
