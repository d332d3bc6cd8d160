//! The weighting bound: if no set of jobs that can run together weighs more than 1, the makespan is at least Σ p·y.
//!
//! The best weights are the duals of a covering program whose columns are those sets. Greedy searches find most
//! columns. Only an exact search in integers, which shows that no set is heavier, leads to a bound.
//!
//! On windows of time, the program has a row for each [`Period`] too. Its value is then the makespan of the best
//! schedule that may interrupt jobs, and keeps their heads and tails.
//!
//! The bound holds for any problem. Column generation is standard, as for fractional colouring, and the periods are our
//! own. A pivot is quadratic in the classes, and the exact search is exponential at worst.

use std::cmp::Reverse;
use std::sync::Arc;

use super::classes::Classes;
use super::clique_search::CliqueSearch;
use super::measures::reduced;
use super::periods::{self, Period};
use super::quick::BestBound;
use crate::model::{Bound, Measure, Ticks};
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::Problem;
use crate::solve::special::simplex::{Covering, LpColumn};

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
    is_windowed: bool,
    program: Option<WeightingProgram>,
}

struct WeightingProgram {
    classes: Classes,
    periods: Vec<Period>,
    /// Its nodes are the classes, the periods and, if there are any, the time between them, which has no row.
    agreements: Matrix,
    machines: usize,
    covering: Covering,
    /// An exact search that is under way, with the class and the weight of each of its nodes.
    pricing: Option<(Vec<(u32, u64)>, CliqueSearch)>,
}

impl Weighting {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { problem: Arc::clone(problem), rng, is_windowed: false, program: None }
    }

    pub(crate) fn on_windows(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        Self { is_windowed: true, ..Self::new(problem, rng) }
    }
}

impl Method for Weighting {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let problem = &*self.problem;
        let program = self.program.get_or_insert_with(|| match self.is_windowed {
            true => WeightingProgram::new(problem, Classes::of_one(problem), Period::all(problem, known.lower_bound())),
            false => WeightingProgram::new(problem, Classes::new(problem, MOST_CLASSES, meter), Vec::new()),
        });
        let mut found = Found::default();
        let mut lower_bound = known.bound.value;
        while !meter.should_pause() && !found.finished {
            let bonus = program.bonus();
            let Some((nodes, mut search)) = program.pricing.take() else {
                if !program.covering.optimise(meter) {
                    break;
                }
                // The program's value only falls from here.
                found.finished = (problem.is_timeless() || self.is_windowed)
                    && program.covering.objective() <= lower_bound as f64 * (1.0 + 1e-10) + 1e-6;
                if !found.finished && !program.add_greedy_sets(&mut self.rng, meter) {
                    program.start_pricing(meter);
                }
                continue;
            };
            let is_complete = search.advance(bonus + SCALE + GOOD_ENOUGH, meter);
            if !is_complete && search.best_weight < bonus + SCALE + GOOD_ENOUGH {
                program.pricing = Some((nodes, search));
                break;
            }
            let set: Vec<u32> = search.best.iter().map(|&node| nodes[node as usize].0).collect();
            let bound = is_complete.then(|| program.certify(problem, &nodes, search.best_weight - bonus));
            if let Some(bound) = bound.flatten().filter(|bound| bound.value > lower_bound) {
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
    fn new(problem: &Problem, classes: Classes, periods: Vec<Period>) -> Self {
        let lengths = classes.durations.iter().copied().chain(periods.iter().map(|period| period.length()));
        let demands: Vec<f64> = lengths.map(|length: Ticks| length as f64).collect();
        let (rows, mut agreements) = (demands.len(), classes.conflicts.complement());
        if !periods.is_empty() {
            let among_classes = std::mem::replace(&mut agreements, Matrix::new(rows + 1));
            for (class, members) in classes.members.iter().enumerate() {
                agreements.row_mut(class)[..among_classes.words()].copy_from_slice(among_classes.row(class));
                let admits = |at: &usize| periods.get(*at).is_none_or(|at| at.admits(problem, members[0] as usize));
                for node in (0..=periods.len()).filter(admits).map(|at| classes.len() + at) {
                    bits::insert(agreements.row_mut(class), node);
                    bits::insert(agreements.row_mut(node), class);
                }
            }
        }
        let covering = Covering::new(demands, &vec![1; rows]);
        Self { classes, periods, agreements, machines: problem.machines, covering, pricing: None }
    }

    fn is_class(&self, node: u32) -> bool {
        (node as usize) < self.classes.len()
    }

    /// Whether a machine is left for `node` beside `set`, if it needs one.
    fn has_room(&self, set: &[u32], node: u32) -> bool {
        let has_period = || set.iter().any(|&other| !self.is_class(other));
        set.len() < self.machines || !self.is_class(node) || set.len() == self.machines && has_period()
    }

    /// What the exact search adds to the weight of each period and of the time between them. No job weighs more, so
    /// some heaviest set of one node more than there are machines has one of these.
    fn bonus(&self) -> u64 {
        if self.periods.is_empty() { 0 } else { SCALE }
    }

    /// The rows with a positive weight, heaviest first.
    fn weighted(&self) -> Vec<(u32, u64)> {
        let weights = self.covering.duals().iter().map(|&dual| (dual.min(1.0) * SCALE as f64).round() as u64);
        let mut nodes: Vec<(u32, u64)> = (0..).zip(weights).filter(|node| node.1 > 16).collect();
        nodes.sort_unstable_by_key(|&(class, weight)| (Reverse(weight), class));
        nodes
    }

    /// The column of `set`, made maximal.
    fn completed(&self, mut set: Vec<u32>, rng: &mut fastrand::Rng) -> LpColumn {
        let rows = self.classes.len() + self.periods.len();
        set.retain(|&node| (node as usize) < rows);
        if set.iter().all(|&node| self.is_class(node)) {
            set.truncate(self.machines);
        }
        let mut open = bits::full(self.agreements.len());
        if !self.periods.is_empty() {
            bits::remove(&mut open, rows);
        }
        set.iter().for_each(|&class| bits::intersect(&mut open, self.agreements.row(class as usize)));
        while let count @ 1.. = bits::count(&open) {
            let node = bits::members(&open).nth(rng.usize(..count)).unwrap_or(0);
            if !self.has_room(&set, node as u32) {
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
                if bits::has(&open, class as usize) && self.has_room(&set, class) && (attempt < 4 || rng.u8(..) > 40) {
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
        let (mut nodes, bonus) = (self.weighted(), self.bonus());
        if bonus > 0 {
            nodes.push((self.agreements.len() as u32 - 1, 0));
            nodes.iter_mut().filter(|node| !self.is_class(node.0)).for_each(|node| node.1 += bonus);
            nodes.sort_by_key(|node| Reverse(node.1));
        }
        let (classes, weights): (Vec<u32>, Vec<u64>) = nodes.iter().copied().unzip();
        meter.charge(WORK_PER_PRICING + nodes.len() * (WORK_PER_PRICED_NODE + nodes.len()));
        let (graph, most) = (self.agreements.induced(&classes), self.machines + usize::from(bonus > 0));
        self.pricing = Some((nodes, CliqueSearch::new(graph, weights, most, bonus + SCALE)));
    }

    /// The bound of weights under which no set that can run together weighs more than `capacity`.
    fn certify(&self, problem: &Problem, nodes: &[(u32, u64)], capacity: u64) -> Option<Bound> {
        let (classes, others): (Vec<_>, Vec<_>) = nodes.iter().partition(|node| self.is_class(node.0));
        let members =
            |(class, weight): (u32, u64)| self.classes.members[class as usize].iter().map(move |&job| (job, weight));
        let measure = Measure { weights: classes.into_iter().flat_map(members).collect(), capacity };
        let period = |(node, weight): (u32, u64)| {
            Some((*self.periods.get(node as usize - self.classes.len())?, weight - self.bonus()))
        };
        let periods: Vec<(Period, u64)> = others.into_iter().filter_map(period).collect();
        if !periods.is_empty() {
            return periods::certify(problem, measure, &periods);
        }
        let mut best = BestBound::new(problem);
        best.consider(reduced(measure));
        Some(best.bound)
    }
}
