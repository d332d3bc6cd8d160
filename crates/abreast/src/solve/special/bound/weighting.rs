//! The weighting bound: if no set of jobs that can run together weighs more than 1, the makespan is at least Σ p·y.
//!
//! The best weights are the duals of a covering program whose columns are those sets. Greedy searches find most
//! columns. Only an exact search in integers, which shows that no set is heavier, leads to a bound.
//!
//! The bound holds for any problem. Column generation is standard, as for fractional colouring. A pivot is quadratic in
//! the classes, and the exact search is exponential at worst.

use std::sync::Arc;

use super::classes::Classes;
use super::clique_search::CliqueSearch;
use super::measures::reduced;
use super::quick::BestBound;
use crate::model::{Bound, Measure};
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::Problem;
use crate::solve::special::simplex::{Covering, LpColumn};
use crate::sorting::Sorting;

// The work that is charged for a greedy set, and for beginning an exact search.
const WORK_PER_GREEDY_SET: usize = 200;
const WORK_PER_CANDIDATE: usize = 3;
const WORK_PER_MEMBER: usize = 20;
const WORK_PER_PRICING: usize = 500;
const WORK_PER_PRICED_NODE: usize = 40;

/// The dense inverse makes a pivot quadratic in the number of classes.
const MOST_CLASSES: usize = 1000;

/// Weights are whole multiples of 1 / this. Every number up to 16 divides it, so simple fractions stay exact.
const SCALE: u64 = 720_720 << 14;

/// A set that weighs this much more than 1 ends the exact search early.
const GOOD_ENOUGH: u64 = SCALE / 50;

/// The greedy sets that are tried per round.
const GREEDY_TRIES: usize = 24;

pub(crate) struct Weighting {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    program: Option<WeightingProgram>,
}

struct WeightingProgram {
    classes: Classes,
    /// Which classes may run together.
    agreements: Matrix,
    machines: usize,
    covering: Covering,
    /// An exact search that is under way, with the class and the weight of each of its nodes.
    pricing: Option<(Vec<(u32, u64)>, CliqueSearch)>,
}

impl Weighting {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), rng, program: None }
    }
}

impl Method for Weighting {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let problem = &*self.problem;
        let program = self.program.get_or_insert_with(|| WeightingProgram::new(problem, meter));
        let mut found = Found::default();
        let mut lower_bound = known.bound.value;
        while !meter.should_pause() && !found.finished {
            let Some((nodes, mut search)) = program.pricing.take() else {
                if !program.covering.optimise(meter) {
                    break;
                }
                // The program's value only falls from here.
                found.finished =
                    problem.is_timeless() && program.covering.objective() <= lower_bound as f64 * (1.0 + 1e-10) + 1e-6;
                if !found.finished && !program.add_greedy_sets(&mut self.rng, meter) {
                    program.start_pricing(meter);
                }
                continue;
            };
            let is_complete = search.advance(SCALE + GOOD_ENOUGH, meter);
            if !is_complete && search.best_weight < SCALE + GOOD_ENOUGH {
                program.pricing = Some((nodes, search));
                break;
            }
            let set: Vec<u32> = search.best.iter().map(|&node| nodes[node as usize].0).collect();
            let bound = is_complete.then(|| program.certify(problem, &nodes, search.best_weight));
            if let Some(bound) = bound.filter(|bound| bound.value > lower_bound) {
                lower_bound = found.bound.insert(bound).value;
            }
            let column = program.completed(set, &mut self.rng);
            found.finished = !program.covering.is_useful(&column) || lower_bound >= known.schedule.makespan;
            program.covering.add(column);
        }
        found
    }
}

impl WeightingProgram {
    fn new(problem: &Problem, meter: &mut Meter) -> Self {
        let classes = Classes::new(problem, MOST_CLASSES, meter);
        let covering =
            Covering::new(classes.durations.iter().map(|&length| length as f64).collect(), &vec![1; classes.len()]);
        Self {
            agreements: classes.conflicts.complement(),
            classes,
            machines: problem.machines,
            covering,
            pricing: None,
        }
    }

    /// The rows with a positive weight, heaviest first.
    fn weighted(&self) -> Vec<(u32, u64)> {
        let weights = self.covering.duals().iter().map(|&dual| (dual.min(1.0) * SCALE as f64).round() as u64);
        let mut nodes: Vec<(u32, u64)> = (0..).zip(weights).filter(|node| node.1 > 16).collect();
        nodes.order_by_number(|node| -(node.1 as i64));
        nodes
    }

    /// The column of `set`, made maximal.
    fn completed(&self, mut set: Vec<u32>, rng: &mut fastrand::Rng) -> LpColumn {
        set.truncate(self.machines);
        let mut open = bits::full(self.agreements.len());
        set.iter().for_each(|&class| bits::intersect(&mut open, self.agreements.row(class as usize)));
        while let count @ 1.. = bits::count(&open) {
            let node = bits::members(&open).nth(rng.usize(..count)).unwrap_or(0);
            if set.len() == self.machines {
                break;
            }
            bits::intersect(&mut open, self.agreements.row(node));
            set.push(node as u32);
        }
        set.into_iter().map(|class| (class, 1)).collect()
    }

    /// Adds sets that are too heavy, and says whether it found any.
    fn add_greedy_sets(&mut self, rng: &mut fastrand::Rng, meter: &mut Meter) -> bool {
        let nodes = self.weighted();
        let (mut added, mut open) = (0, Vec::new());
        for attempt in 0..GREEDY_TRIES.min(nodes.len()) {
            let (seed, mut weight) = nodes[if attempt < 4 { attempt } else { rng.usize(..nodes.len()) }];
            let mut set = vec![seed];
            self.agreements.row(seed as usize).clone_into(&mut open);
            for &(class, more) in &nodes {
                if bits::has(&open, class as usize) && set.len() < self.machines && (attempt < 4 || rng.u8(..) > 40) {
                    bits::intersect(&mut open, self.agreements.row(class as usize));
                    set.push(class);
                    weight += more;
                }
            }
            meter.charge(WORK_PER_GREEDY_SET + WORK_PER_CANDIDATE * nodes.len() + WORK_PER_MEMBER * set.len());
            if weight > SCALE + SCALE / 1000 {
                self.covering.add(self.completed(set, rng));
                added += 1;
            }
        }
        added > 0
    }

    fn start_pricing(&mut self, meter: &mut Meter) {
        let nodes = self.weighted();
        let (classes, weights): (Vec<u32>, Vec<u64>) = nodes.iter().copied().unzip();
        meter.charge(WORK_PER_PRICING + nodes.len() * (WORK_PER_PRICED_NODE + nodes.len()));
        let search = CliqueSearch::new(self.agreements.induced(&classes), weights, self.machines, SCALE);
        self.pricing = Some((nodes, search));
    }

    /// The bound of weights under which no set that can run together weighs more than `capacity`.
    fn certify(&self, problem: &Problem, nodes: &[(u32, u64)], capacity: u64) -> Bound {
        let members =
            |&(class, weight): &(u32, u64)| self.classes.members[class as usize].iter().map(move |&job| (job, weight));
        let mut best = BestBound::new(problem);
        best.consider(reduced(Measure { weights: nodes.iter().flat_map(members).collect(), capacity }));
        best.bound
    }
}
