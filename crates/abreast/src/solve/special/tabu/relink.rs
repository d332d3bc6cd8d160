//! Tabu search with path relinking (Peng, Lü and Cheng 2015).
//!
//! A pool keeps good solutions that are far apart. Each walk sets out from halfway between two of them. The distance
//! that is asked for shrinks to nothing (Constantino and Segura 2022), and then a larger pool begins, with longer
//! walks. It runs on any problem, through its [`SequenceModel`], and nearly all its work is in the [`TabuWalk`].

use std::sync::Arc;

use fastrand::Rng;

use super::graph::BACK;
use super::model::{SequenceModel, TabuSolution};
use super::walk::TabuWalk;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::place::{JobList, in_order, respecting_links};
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

// The work that is charged for beginning a walk, for a pass of swaps, and for the distances between members.
const START_WORK_PER_JOB: usize = 100;
const SWAP_WORK_PER_JOB: usize = 8;
const COMPARED_RANKS_PER_WORK: usize = 4;

/// Each pool gets this many times the effort of the one before.
const GROWTH: f64 = 3.0;

/// The members of the first pool, its walks per member, and their patience in steps per job.
const MEMBERS: f64 = 3.0;
const GENERATIONS: f64 = 3.0;
const PATIENCE: f64 = 5.0;

/// The powers of the effort by which the first two grow. The patience has the rest.
const MEMBERS_POWER: f64 = 0.3;
const GENERATIONS_POWER: f64 = 0.3;

/// The distance that members must keep at first, as a share of their mean distance.
const SPACING: f64 = 0.3;

/// A walk sets out from at least this share of the way to the other parent, and at most from halfway.
const LEAST_WAY: f64 = 0.3;

/// It sets out at least this many swaps per job from the first parent.
const LEAST_SWAPS: f64 = 0.05;

/// The best members that go on to the next pool.
const KEPT: usize = 1;

struct Elite {
    solution: TabuSolution,
    /// Each job's place in its first sequence.
    ranks: Vec<u32>,
}

impl Elite {
    /// About the number of swaps that lead to `other`.
    fn distance(&self, other: &Self) -> usize {
        self.ranks.iter().zip(&other.ranks).map(|(a, b)| a.abs_diff(*b) as usize).sum::<usize>() * 2 / 3
    }
}

pub(crate) struct PathRelinking {
    problem: Arc<Problem>,
    rng: Rng,
    walk: Option<TabuWalk>,
    pool: Vec<Elite>,
    /// How much larger than the first this pool's effort is, its walks so far, and the mean distance when it was full.
    scale: f64,
    walks: usize,
    spread: f64,
    /// The best makespan that it has reached or been given.
    seen: Ticks,
}

impl PathRelinking {
    pub(crate) fn new(problem: &Arc<Problem>, rng: Rng) -> Self {
        let (problem, pool) = (Arc::clone(problem), Vec::new());
        Self { problem, rng, walk: None, pool, scale: 1.0, walks: 0, spread: 0.0, seen: Ticks::MAX }
    }

    fn size(&self) -> usize {
        (MEMBERS * self.scale.powf(MEMBERS_POWER)) as usize
    }

    fn patience(&self) -> usize {
        (PATIENCE * self.problem.len() as f64 * self.scale.powf(1.0 - MEMBERS_POWER - GENERATIONS_POWER)) as usize + 20
    }

    fn progress(&self) -> f64 {
        self.walks as f64 / (self.size() as f64 * GENERATIONS * self.scale.powf(GENERATIONS_POWER))
    }

    /// Takes in the graph, which has just been loaded with `solution`.
    fn admit(&mut self, model: &SequenceModel, mut solution: TabuSolution) {
        let (graph, pool_size) = (&model.graph, self.size());
        solution.order.order_by_key(|&job| graph.reach(BACK, job) - graph.duration(job));
        solution.order = respecting_links(&self.problem, &solution.order);
        let (mut counts, mut ranks) = (vec![0; graph.firsts.len()], vec![0; solution.order.len()]);
        for &job in &solution.order {
            graph.sequences(job).iter().for_each(|&sequence| counts[sequence as usize] += 1);
            ranks[job as usize] = graph.sequences(job).first().map_or(0, |&sequence| counts[sequence as usize]);
        }
        self.pool.push(Elite { solution, ranks });
        let pool = &self.pool;
        let pairs = || (0..pool.len()).flat_map(|b| (0..b).map(move |a| (pool[a].distance(&pool[b]), a, b)));
        if pool.len() == pool_size {
            self.spread = pairs().map(|pair| pair.0 as f64).sum::<f64>() / pairs().count() as f64;
        } else if pool.len() > pool_size {
            let near = SPACING * self.spread * (1.0 - self.progress()).max(0.0) + 2.0;
            let length = |&at: &usize| (pool[at].solution.length, !at);
            let dropped = match pairs().min().filter(|closest| (closest.0 as f64) < near) {
                Some((_, a, b)) => [a, b].into_iter().max_by_key(length),
                None => (0..pool.len()).max_by_key(length),
            };
            self.pool.remove(dropped.unwrap_or(0));
            self.walks += 1;
        }
    }

    /// Loads the start of the next walk, and returns the work.
    fn set_out(&mut self, model: &mut SequenceModel) -> usize {
        if self.progress() >= 1.0 {
            self.pool.order_by_key(|member| member.solution.length);
            self.pool.truncate(KEPT);
            (self.scale, self.walks) = (self.scale * GROWTH, 0);
        }
        let (is_full, count) = (self.pool.len() >= self.size(), self.problem.len());
        let (problem, rng, pool) = (&*self.problem, &mut self.rng, &self.pool);
        let mut stranger = Vec::from_iter(0..count as u32);
        rng.shuffle(&mut stranger);
        let (mut hint, mut work) = (JobList::from(respecting_links(problem, &stranger)), 0);
        if is_full {
            let first = rng.usize(..pool.len());
            let (from, to) = (&pool[first], &pool[(first + rng.usize(1..pool.len())) % pool.len()]);
            let (mut order, swaps) =
                (from.solution.order.clone(), from.distance(to) as f64 * (LEAST_WAY + (0.5 - LEAST_WAY) * rng.f64()));
            work += approach(model, &mut order, &to.solution.order, swaps as usize, rng);
            // Parents that are much alike have little to offer each other.
            work +=
                approach(model, &mut order, &hint.order, (LEAST_SWAPS * count as f64 - swaps).max(0.0) as usize, rng);
            let parent = |job: usize| [from, to][usize::from(rng.u8(..3) == 0)].solution.machines[job];
            hint = JobList::new(order, (0..from.solution.machines.len()).map(parent).collect());
        }
        if model.is_flexible {
            model.follow(&in_order(problem, &hint, ""));
        } else {
            model.graph.load(&hint.order, &[]);
        }
        work + START_WORK_PER_JOB * count
    }
}

/// Swaps neighbours at random towards `goal`, until so many swaps have changed a sequence. It returns the work.
fn approach(model: &SequenceModel, order: &mut [u32], goal: &[u32], mut swaps: usize, rng: &mut Rng) -> usize {
    let (mut places, mut work, mut is_there) = (vec![0; order.len()], 0, false);
    goal.iter().zip(0u32..).for_each(|(&job, place)| places[job as usize] = place);
    while swaps > 0 && !is_there {
        is_there = true;
        let shift = rng.usize(1..=order.len());
        for at in (shift..order.len()).chain(1..shift) {
            let (a, b) = (order[at - 1], order[at]);
            if places[a as usize] > places[b as usize] {
                is_there = false;
                if swaps > 0 && rng.bool() {
                    order.swap(at - 1, at);
                    let [of_a, of_b] = [a, b].map(|job| model.graph.sequences(job));
                    swaps -= usize::from(of_a.first().is_some_and(|own| of_b.contains(own)));
                }
            }
        }
        work += SWAP_WORK_PER_JOB * order.len();
    }
    work
}

impl Method for PathRelinking {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let new = || TabuWalk::new(&self.problem, known.schedule.makespan, self.rng.fork(), meter);
        let (mut walk, mut found) = (self.walk.take().unwrap_or_else(new), Found::default());
        // The lengths of graphs with deadlines depend on the makespan to beat, so each record starts the search anew.
        let has_deadlines = !self.problem.deadlines.is_empty();
        if known.schedule.makespan < self.seen {
            self.seen = known.schedule.makespan;
            self.pool.retain(|_| !has_deadlines);
            walk.follow(&known.schedule);
        }
        while !meter.should_pause() && self.seen > known.lower_bound() {
            let is_over =
                walk.run(self.patience(), if has_deadlines { self.seen - 1 } else { known.lower_bound() }, meter);
            if let Some(schedule) = walk.record(self.seen, meter) {
                let schedule = found.schedule.insert(schedule);
                self.seen = schedule.makespan;
                if has_deadlines {
                    self.pool.clear();
                    walk.follow(schedule);
                    continue;
                }
            }
            if is_over {
                walk.go_back(meter);
                self.admit(&walk.model, walk.best.clone());
                meter.charge(
                    self.pool.len().pow(2) * self.problem.len() / COMPARED_RANKS_PER_WORK
                        + self.set_out(&mut walk.model),
                );
                walk.begin();
            }
        }
        self.walk = Some(walk);
        found
    }
}
