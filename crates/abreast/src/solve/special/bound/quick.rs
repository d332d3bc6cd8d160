//! The bounds that take about linear time: the longest chain, and the work under each measure.
//!
//! With releases and links, a measure is narrowed to the jobs whose heads and tails reach two thresholds, which add to
//! the bound. Jackson's preemptive schedule finds the best thresholds (Carlier 1982). They hold for any problem.

use std::collections::BinaryHeap;

use super::measures::{by_slots, common_divisor, each_measure, reduced, work};
use crate::model::{Bound, Certificate, Measure, Ticks};
use crate::solve::problem::{Kinds, Problem};
use crate::solve::special::pack::counting_bound;
use crate::sorting::Sorting;

/// The best of the quick bounds.
pub(crate) fn quick_bound(problem: &Problem) -> Bound {
    // Every problem gets these. A new kind of rule that only forbids schedules leaves them true, and may be added here.
    const { Kinds::PROJECT.complete() };
    let mut best = BestBound::new(problem);
    each_measure(problem, |measure| best.consider(measure));
    best.add_loners();
    // A component with no triangle is given two machines, which a packing certificate could not rely on.
    let counted =
        (!problem.is_pairing()).then(|| counting_bound(&problem.durations, problem.machines, best.bound.value));
    counted.flatten().unwrap_or(best.bound)
}

/// The best bound among some measures.
pub(super) struct BestBound<'a> {
    problem: &'a Problem,
    /// Both are empty for a timeless problem.
    heads: &'a [Ticks],
    tails: &'a [Ticks],
    pub bound: Bound,
}

impl<'a> BestBound<'a> {
    /// Begins with the longest chain. What comes before its last lag is left to the head of its first job.
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (heads, tails) =
            if problem.is_timeless() { Default::default() } else { (problem.heads(), problem.tails()) };
        let end = |job: usize| heads.get(job).unwrap_or(&0) + problem.durations[job];
        let last = (0..problem.len()).max_by_key(|&job| end(job));
        let before = |&job: &usize| {
            problem.predecessors(job).find(|&(first, lag)| lag == 0 && end(first) == heads[job]).map(|link| link.0)
        };
        let mut jobs: Vec<u32> = std::iter::successors(last, before).map(|job| job as u32).collect();
        jobs.reverse();
        let bound = Bound { value: last.map_or(0, end), certificate: Certificate::Chain { jobs } };
        Self { problem, heads, tails, bound }
    }

    /// Tries a measure that does not rely on the order of jobs.
    pub(super) fn consider(&mut self, measure: Measure) {
        let (value, narrower) = self.value_and_narrower(&measure, self.bound.value);
        if value > self.bound.value {
            self.bound = Bound { value, certificate: self.certificate(narrower.unwrap_or(measure)) };
        }
    }

    /// The bound of a measure, and the part of it that gives that bound if it is not the whole.
    pub(super) fn value_and_narrower(&self, measure: &Measure, to_beat: Ticks) -> (Ticks, Option<Measure>) {
        let span = self.span(measure);
        if self.heads.is_empty() {
            return (span, None);
        }
        let jobs = || measure.weights.iter().map(|job| job.0 as usize);
        let most = |values: &[Ticks]| jobs().map(|job| values[job]).max().unwrap_or(0);
        let (head, tail) = self.margins(measure);
        let reach = span.saturating_add(most(self.heads) + most(self.tails));
        if reach <= to_beat.max(head + span + tail) {
            return (head + span + tail, None);
        }
        let narrower = reduced(self.narrowed(measure));
        let (later, longer) = self.margins(&narrower);
        match later + self.span(&narrower) + longer {
            value if value > head + span + tail => (value, Some(narrower)),
            _ => (head + span + tail, None),
        }
    }

    /// The least head and the least tail.
    pub(super) fn margins(&self, measure: &Measure) -> (Ticks, Ticks) {
        let least =
            |values: &[Ticks]| measure.weights.iter().filter_map(|job| values.get(job.0 as usize)).min().copied();
        (least(self.heads).unwrap_or(0), least(self.tails).unwrap_or(0))
    }

    /// The work over the capacity, rounded up to what divides all the durations.
    fn span(&self, measure: &Measure) -> Ticks {
        let durations = &self.problem.durations;
        let step = common_divisor(measure.weights.iter().map(|job| durations[job.0 as usize]));
        work(measure, durations).div_ceil(measure.capacity.into()).next_multiple_of(step as u128) as Ticks
    }

    fn certificate(&self, Measure { weights, capacity }: Measure) -> Certificate {
        let (problem, width) = (self.problem, capacity as usize);
        let jobs = || weights.iter().map(|job| job.0).collect();
        match width {
            _ if weights.iter().any(|job| job.1 != 1) => Certificate::Weights { weights, capacity },
            _ if weights.len() == problem.len() && width == problem.machines => Certificate::Load { jobs: None, width },
            1 if problem.machines > 1 => Certificate::Clique { jobs: jobs() },
            _ => Certificate::Load { jobs: Some(jobs()), width },
        }
    }

    /// Tries the jobs that run alone, followed by the load of all others. Only a plain problem is split that way.
    fn add_loners(&mut self) {
        let problem = self.problem;
        if problem.lock_count == 0 {
            return;
        }
        let (loners, rest) = problem.loners_and_rest();
        if loners.is_empty() {
            return;
        }
        let rest = reduced(by_slots(problem, rest, problem.machines));
        let value = loners.iter().map(|&job| problem.durations[job as usize]).sum::<Ticks>() + self.span(&rest);
        if value > self.bound.value {
            let parts = vec![self.certificate(rest), Certificate::Clique { jobs: loners }];
            self.bound = Bound { value, certificate: Certificate::Sum { parts } };
        }
    }

    /// The jobs whose heads and tails reach the best thresholds.
    fn narrowed(&self, measure: &Measure) -> Measure {
        let share = |&(job, weight): &(u32, u64)| {
            let time = self.problem.durations[job as usize] as f64 * weight as f64 / measure.capacity as f64;
            (self.heads[job as usize], self.tails[job as usize], time)
        };
        let mut jobs: Vec<(Ticks, Ticks, f64)> = measure.weights.iter().map(share).collect();
        jobs.order_by_number(|job| job.0);
        let least_tail = if jobs.iter().all(|job| job.1 == jobs[0].1) { 0 } else { critical_tail(&jobs) };
        let (mut total, mut best) = (0.0, (0.0, 0));
        for &(head, _, time) in jobs.iter().rev().filter(|job| job.1 >= least_tail) {
            total += time;
            if head as f64 + total > best.0 {
                best = (head as f64 + total, head);
            }
        }
        let reaches =
            |job: &(u32, u64)| self.heads[job.0 as usize] >= best.1 && self.tails[job.0 as usize] >= least_tail;
        Measure { weights: measure.weights.iter().copied().filter(reaches).collect(), capacity: measure.capacity }
    }
}

/// Runs jobs, each a head, a tail and a time, with the longest tail first and with interruptions. Returns the tail of
/// the one that sets the makespan.
fn critical_tail(by_head: &[(Ticks, Ticks, f64)]) -> Ticks {
    // The bits of a time that is not negative sort like the time itself.
    let mut ready: BinaryHeap<(Ticks, u64)> = BinaryHeap::new();
    let mut critical = (0.0, 0);
    for (at, &(head, tail, time)) in by_head.iter().enumerate() {
        ready.push((tail, time.to_bits()));
        let (mut now, next) = (head as f64, by_head.get(at + 1).map_or(f64::INFINITY, |job| job.0 as f64));
        while now < next
            && let Some((tail, left)) = ready.pop()
        {
            now += f64::from_bits(left);
            if now > next {
                ready.push((tail, (now - next).to_bits()));
            } else if now + tail as f64 > critical.0 {
                critical = (now + tail as f64, tail);
            }
        }
    }
    critical.1
}
