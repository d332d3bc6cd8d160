//! A genetic search over job orders (after Hartmann 1998, and Debels and Vanhoucke 2007).
//!
//! A child follows its father, but its mother in one stretch of the order, and is then justified. It takes the place of
//! a member that is much like it, or else of the worst. Once a population has settled, a larger one starts afresh.
//! A child costs two passes of the decoder.

use std::sync::Arc;

use fastrand::Rng;

use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::{Decoded, Decoder, Pins};
use crate::solve::problem::{Cost, Problem, Span};
use crate::sorting::Sorting;

const METHOD: &str = "genetic search";

/// The size of the first population, how much larger each next one is, and the largest.
const FIRST_SIZE: usize = 12;
const SIZE_GROWTH: f64 = 1.6;
const LARGEST_SIZE: usize = 400;

/// A population has this many children per job, times its size to this power.
const CHILDREN: f64 = 0.3;
const CHILDREN_POWER: f64 = 1.5;

/// The mean distance of the marks within which members are alike at first. It shrinks to nothing.
const ALIKE: f64 = 10.0;

/// The most jobs that are moved in a child.
const MUTATIONS: usize = 4;

/// The most noise on a new member's urgencies, as a share of the longest chain.
const DISORDER: f64 = 0.6;

/// The work for a child, and per job that of listing, crossing and marking. Marks are compared several at a step.
const CHILD_WORK: usize = 300;
const LISTING_WORK: usize = 80;
const CROSSING_WORK: usize = 8;
const MARKING_WORK: usize = 10;
const COMPARING_WORK: usize = 4;
const MARKS_PER_STEP: usize = 12;

struct Individual {
    /// The jobs by start and by falling end, which is their order when seen backwards.
    orders: [Vec<u32>; 2],
    /// The middle of each job, as a share of the makespan in 256ths.
    marks: Vec<u8>,
    cost: f64,
}

pub(crate) struct Breeder {
    problem: Arc<Problem>,
    rng: Rng,
    decoder: Option<Decoder>,
    members: Vec<Individual>,
    size: usize,
    /// The children of this population.
    born: usize,
    child: Decoded,
    is_taken: Vec<bool>,
    /// The least cost that it has reached or been given.
    seen: Cost,
}

fn distance(a: &[u8], b: &[u8]) -> u32 {
    a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b))).sum()
}

impl Breeder {
    pub(crate) fn new(problem: &Arc<Problem>, rng: Rng) -> Self {
        let (problem, (members, child, is_taken)) = (Arc::clone(problem), Default::default());
        Self { problem, rng, decoder: None, members, size: FIRST_SIZE, born: 0, child, is_taken, seen: Cost::MAX }
    }

    /// The jobs by their longest chain to the end, with noise.
    fn random_list(&mut self) -> Vec<u32> {
        let (problem, mut list) = (&*self.problem, Vec::from_iter(0..self.problem.len() as u32));
        let urgency = |job: usize| problem.time_to_finish(job, self.seen.value) as f64;
        let noise = (0..list.len()).map(urgency).fold(0.0, f64::max) * DISORDER * self.rng.f64();
        list.order_by_number(|&job| -((urgency(job as usize) + noise * self.rng.f64()).to_bits() as i64));
        list
    }

    fn cross(&mut self, is_backward: bool) {
        let (rng, child) = (&mut self.rng, &mut self.child);
        let [father, mother] = [(); 2].map(|()| &self.members[rng.usize(..self.members.len())]);
        let [father, mother] = [father, mother].map(|parent| &parent.orders[usize::from(is_backward)]);
        let mut cuts = [(); 2].map(|()| rng.usize(..=father.len()));
        cuts.sort_unstable();
        self.is_taken.clear();
        self.is_taken.resize(self.problem.len(), false);
        child.order.clear();
        child.is_backward = is_backward;
        for (parent, cut) in [(father, cuts[0]), (mother, cuts[1]), (father, father.len())] {
            let new = parent.iter().filter(|&&job| !std::mem::replace(&mut self.is_taken[job as usize], true));
            child.order.extend(new.take(cut - child.order.len()));
        }
    }

    /// Gives the child a place, if it deserves one.
    fn admit(&mut self, decoder: &mut Decoder, progress: f64, meter: &mut Meter) {
        let (cost, child, members) = (self.child.score.smoothed(0.0), &mut self.child, &mut self.members);
        let worst = (0..members.len()).max_by(|&a, &b| members[a].cost.total_cmp(&members[b].cost));
        let mut place = worst.filter(|_| members.len() >= self.size);
        if place.is_some_and(|worst| cost > members[worst].cost) {
            return;
        }
        let scale = 127.9 / child.score.makespan as f32;
        let mark = |span: &Span| {
            let mark = ((span.start + span.end) as f32 * scale) as u8;
            if child.is_backward { !mark } else { mark }
        };
        let marks: Vec<u8> = child.spans.iter().map(mark).collect();
        let near = (ALIKE * (1.0 - progress) * marks.len() as f64) as u32;
        meter.charge(MARKING_WORK * marks.len() + members.len() * (COMPARING_WORK + marks.len() / MARKS_PER_STEP));
        let mut nearest = near;
        for (at, member) in members.iter().enumerate() {
            let distance = distance(&member.marks, &marks);
            if distance <= near && member.cost < cost && place.is_some() {
                return;
            } else if distance <= nearest && place.is_some() {
                (nearest, place) = (distance, Some(at));
            }
        }
        decoder.sort_by_start(child, meter);
        let own = child.order.clone();
        decoder.turn_around(child, meter);
        let mut orders = [child.order.clone(), own];
        orders.rotate_left(usize::from(child.is_backward));
        match place {
            Some(at) => members[at] = Individual { orders, marks, cost },
            None => members.push(Individual { orders, marks, cost }),
        }
    }
}

impl Method for Breeder {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let mut decoder =
            self.decoder.take().unwrap_or_else(|| Decoder::new(&self.problem, Pins::default(), &known.schedule, meter));
        let (mut found, lower_bound) = (Found::default(), known.lower_bound());
        while !meter.should_pause() && !self.seen.meets(lower_bound) {
            let progress =
                self.born as f64 / (CHILDREN * (self.size as f64).powf(CHILDREN_POWER) * self.problem.len() as f64);
            if progress >= 1.0 {
                self.members.clear();
                (self.born, self.size) = (0, LARGEST_SIZE.min((self.size as f64 * SIZE_GROWTH) as usize));
                continue;
            }
            if known.schedule.cost < self.seen {
                self.seen = known.schedule.cost;
                self.child = decoder.following(&known.schedule.by_start(), lower_bound, meter);
            } else if self.members.len() < self.size {
                let list = self.random_list();
                meter.charge(LISTING_WORK * list.len());
                self.child = decoder.following(&list, lower_bound, meter);
                decoder.justify(&mut self.child, lower_bound, meter);
            } else {
                let is_backward = decoder.can_run_backward() && self.rng.bool();
                self.cross(is_backward);
                for _ in 0..self.rng.usize(..=MUTATIONS) {
                    decoder.perturb(&mut self.child.order, &mut self.rng);
                }
                meter.charge(CHILD_WORK + CROSSING_WORK * self.child.order.len());
                decoder.place(&mut self.child, lower_bound, meter);
                self.born += 1;
            }
            if self.child.order.len() < 2 {
                return Found::finished();
            }
            if !self.child.score.beats(self.seen) {
                decoder.justify(&mut self.child, lower_bound, meter);
            }
            if self.child.score.beats(self.seen) {
                self.seen = found.schedule.insert(decoder.schedule(&self.child, METHOD)).cost;
            }
            self.admit(&mut decoder, progress, meter);
        }
        self.decoder = Some(decoder);
        found
    }
}
