//! TabuCol (Hertz and de Werra 1987, with the tenure of Galinier and Hao 1999), for a problem that [`is_colouring`].
//!
//! It takes one colour away, and moves jobs until no two conflicting jobs share a colour. A move looks at each colour
//! for each job that still does.

use std::sync::Arc;

use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method};
use crate::solve::problem::pairs::conflict_graph;
use crate::solve::problem::{MATRIX_JOBS, Problem, Schedule};

// The work that is charged. A violator also costs 1 per colour, and making the move adds half the cost of finding it.
const WORK_PER_MOVE: usize = 40;
const WORK_PER_VIOLATOR: usize = 8;
const WORK_PER_NEIGHBOUR: usize = 4;
const RESTART_WORK_PER_ARC: usize = 2;

/// The most pairs of a job and a colour.
const MOST_CELLS: usize = 20_000_000;

/// The moves of the first attempt, per job. Each next attempt has half as many again.
const FIRST_ATTEMPT: u64 = 20;

/// A move stays forbidden for up to this many moves, plus some for each violator.
const TENURE: u32 = 16;

pub(crate) fn is_colouring(problem: &Problem) -> bool {
    let is_listed = problem.len() <= MATRIX_JOBS || (problem.agreements.is_none() && problem.lock_count == 0);
    let is_unit = || problem.durations.iter().all(|&duration| duration == 1);
    problem.is_plain() && problem.machines >= problem.len() && is_listed && is_unit()
}

#[derive(Default)]
pub(crate) struct TabuCol {
    problem: Arc<Problem>,
    graph: Option<Arc<Lists>>,
    rng: fastrand::Rng,
    colours: usize,
    colour: Vec<u32>,
    /// For each job and colour, the conflicting jobs of that colour, and the move until which it is forbidden.
    cells: Vec<(i32, u32)>,
    /// The jobs that share a colour with a conflicting job, and each job's place in that list.
    violators: Vec<u32>,
    place: Vec<u32>,
    moves: u32,
    patience: u64,
}

const ABSENT: u32 = u32::MAX;

impl TabuCol {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Self {
        let patience = FIRST_ATTEMPT * problem.len() as u64;
        Self { problem: Arc::clone(problem), rng, patience, ..Self::default() }
    }

    /// Takes a random colour out of a schedule, and gives its jobs the colours that fewest of their conflicts have.
    fn restart(&mut self, graph: &Lists, schedule: &Schedule) {
        let (count, colours) = (self.problem.len(), schedule.makespan as usize - 1);
        let dropped = if self.colours == colours { self.rng.usize(..=colours) } else { colours };
        (self.colours, self.moves) = (colours, 0);
        (self.cells, self.colour) = (vec![(0, 0); count * colours], vec![0; count]);
        let (last, first): (Vec<usize>, Vec<usize>) =
            (0..count).partition(|&job| schedule.starts[job] == dropped as Ticks);
        for job in first.into_iter().chain(last) {
            let colour = match schedule.starts[job] as usize {
                old if old == dropped => {
                    (0..colours).min_by_key(|&colour| self.cells[job * colours + colour].0).unwrap_or(0)
                }
                old => old - usize::from(old > dropped),
            };
            self.colour[job] = colour as u32;
            graph.of(job).iter().for_each(|&other| self.cells[other as usize * colours + colour].0 += 1);
        }
        (self.violators, self.place) = (Vec::new(), vec![ABSENT; count]);
        (0..count).for_each(|job| self.review(job));
    }

    /// Brings the list of violators up to date for `job`.
    #[inline]
    fn review(&mut self, job: usize) {
        let is_violator = self.cells[job * self.colours + self.colour[job] as usize].0 > 0;
        if is_violator && self.place[job] == ABSENT {
            self.place[job] = self.violators.len() as u32;
            self.violators.push(job as u32);
        } else if !is_violator && self.place[job] != ABSENT {
            let at = std::mem::replace(&mut self.place[job], ABSENT);
            self.violators.swap_remove(at as usize);
            if let Some(&moved) = self.violators.get(at as usize) {
                self.place[moved as usize] = at;
            }
        }
    }

    /// Makes the best move that is not forbidden, and returns the work.
    fn step(&mut self, graph: &Lists) -> usize {
        let colours = self.colours;
        self.moves += 1;
        let (mut best, mut ties) = ((i32::MAX, 0, 0), 0);
        for job in self.violators.iter().map(|&job| job as usize) {
            let (cells, own) = (&self.cells[job * colours..][..colours], self.colour[job] as usize);
            for (colour, &(rivals, forbidden)) in cells.iter().enumerate() {
                let change = rivals - cells[own].0;
                if change <= best.0 && forbidden < self.moves && colour != own {
                    ties = if change < best.0 { 1 } else { ties + 1 };
                    if ties == 1 || self.rng.u32(..ties) == 0 {
                        best = (change, job, colour);
                    }
                }
            }
        }
        let work = WORK_PER_MOVE + self.violators.len() * (WORK_PER_VIOLATOR + colours);
        if ties == 0 {
            return work;
        }
        let (_, job, new) = best;
        let old = std::mem::replace(&mut self.colour[job], new as u32);
        let tenure = self.violators.len() as u32 * 3 / 5 + self.rng.u32(..TENURE);
        self.cells[job * colours + old as usize].1 = self.moves + tenure;
        for other in graph.of(job).iter().map(|&other| other as usize) {
            self.cells[other * colours + old as usize].0 -= 1;
            self.cells[other * colours + new].0 += 1;
            if self.colour[other] == old || self.colour[other] == new as u32 {
                self.review(other);
            }
        }
        self.review(job);
        work + work / 2 + WORK_PER_NEIGHBOUR * graph.of(job).len()
    }
}

impl Method for TabuCol {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let problem = Arc::clone(&self.problem);
        let is_listed = problem.agreements.is_none() && problem.lock_count == 0;
        let graph = Arc::clone(self.graph.get_or_insert_with(|| match is_listed {
            true => Arc::clone(&problem.conflicts),
            false => Arc::new(conflict_graph(&problem)),
        }));
        let mut best = known.schedule.clone();
        while best.makespan > known.lower_bound().max(1) && !meter.should_pause() {
            if problem.len() * best.makespan as usize > MOST_CELLS {
                return Found::finished();
            }
            let is_stuck = u64::from(self.moves) > self.patience;
            if self.colours + 1 != best.makespan as usize || is_stuck {
                self.patience = (self.patience + u64::from(is_stuck) * self.patience / 2).min(1 << 31);
                self.restart(&graph, &best);
                meter.charge(RESTART_WORK_PER_ARC * graph.total() + self.cells.len());
            }
            while !self.violators.is_empty() && !meter.should_pause() {
                meter.charge(self.step(&graph));
            }
            if self.violators.is_empty() {
                best = Schedule::new(
                    &problem,
                    self.colour.iter().map(|&colour| colour.into()).collect(),
                    "tabu search for colourings",
                );
            }
        }
        Found::schedule(best)
    }
}
