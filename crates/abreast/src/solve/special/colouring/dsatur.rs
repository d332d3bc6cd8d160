//! DSATUR (Brélaz 1979): backtracking for a colouring, always on the job with the fewest colours left.
//!
//! A step takes O(n), and their number is exponential at worst. It learns nothing, but takes a step in a hundredth of
//! the engine's time, which wins on small and on random graphs. Writing its steps would cost it that advantage, so
//! under a proof it leaves its bound for the engine to show again.

use std::sync::Arc;

use super::kernel::Kernel;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::cp::METHOD;
use crate::solve::cp::engine::Answer;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::Problem;

// The work that is charged.
const SETUP_WORK_PER_PAIR: usize = 4;
const WORK_PER_BRANCH: usize = 15;
const WORK_PER_NEIGHBOUR: usize = 2;
const WORK_PER_NODE: usize = 20;
const WORK_PER_OPEN_JOB: usize = 2;

/// A step looks at every job.
const MOST_JOBS: usize = 1000;

/// The colours that a job may take fit in one word.
const MOST_COLOURS: usize = 63;

pub(crate) struct Dsatur {
    problem: Arc<Problem>,
    tree: Option<DsaturTree>,
}

/// A job of the kernel.
#[derive(Clone, Copy)]
struct DsaturJob {
    /// The colours that no conflicting job has taken. Once it is placed, none.
    free: u64,
    /// Its conflicts with jobs that are not placed.
    degree: u32,
}

/// A placed job.
struct DsaturStep {
    job: u32,
    /// The colour that it has, as a bit, those still to try, and all that were free.
    colour: u64,
    untried: u64,
    free: u64,
    /// The colours in use, and the length of the trail, before it.
    used: u64,
    trail: usize,
}

struct DsaturTree {
    colours: usize,
    kernel: Kernel,
    graph: Lists,
    jobs: Vec<DsaturJob>,
    /// The placed jobs, and then the others.
    line: Vec<u32>,
    steps: Vec<DsaturStep>,
    /// The jobs that lost a colour, step by step.
    trail: Vec<u32>,
}

impl Dsatur {
    pub(crate) fn new(problem: &Arc<Problem>) -> Option<Self> {
        (problem.len() <= MOST_JOBS).then(|| Self { problem: Arc::clone(problem), tree: None })
    }
}

impl DsaturTree {
    fn new(problem: &Problem, colours: usize, known: &Incumbent, meter: &mut Meter) -> Self {
        let kernel = Kernel::new(problem.conflict_matrix(), colours, known, meter);
        let members: Vec<u32> = kernel.order.iter().map(|&job| job as u32).collect();
        let (matrix, mut graph) = (problem.conflict_matrix().induced(&members), Lists::default());
        (0..members.len()).for_each(|job| graph.push(bits::members(matrix.row(job)).map(|other| other as u32)));
        meter.charge(SETUP_WORK_PER_PAIR * members.len() * members.len());
        let job = |job: usize| DsaturJob { free: (1 << colours) - 1, degree: graph.of(job).len() as u32 };
        let (jobs, line) = ((0..members.len()).map(job).collect(), (0..members.len() as u32).collect());
        Self { colours, kernel, graph, jobs, line, steps: Vec::new(), trail: Vec::new() }
    }

    /// Adds a step for the next job, with no colour yet.
    fn descend(&mut self) {
        let depth = self.steps.len();
        if depth >= self.kernel.clique {
            let urgency = |at: &usize| {
                let DsaturJob { free, degree } = self.jobs[self.line[*at] as usize];
                (free.count_ones() << 16) + (0xffff - degree)
            };
            let next = (depth..self.line.len()).min_by_key(urgency).unwrap_or(depth);
            self.line.swap(depth, next);
        }
        let (job, used) = (self.line[depth], self.steps.last().map_or(0, |step| step.used | step.colour));
        let free = std::mem::take(&mut self.jobs[job as usize].free);
        self.graph.of(job as usize).iter().for_each(|&other| self.jobs[other as usize].degree -= 1);
        // The colours that are not in use are all alike, so one of them is enough.
        let untried = free & (used << 1 | 1);
        self.steps.push(DsaturStep { job, colour: 0, untried, free, used, trail: self.trail.len() });
    }

    /// Gives the last step its next colour, or else that of an earlier step. It returns false if none is left.
    fn branch(&mut self, meter: &mut Meter) -> bool {
        while let Some(step) = self.steps.last_mut() {
            let others = self.graph.of(step.job as usize);
            meter.charge(WORK_PER_BRANCH + WORK_PER_NEIGHBOUR * others.len());
            self.trail.drain(step.trail..).for_each(|other| self.jobs[other as usize].free |= step.colour);
            if step.untried == 0 {
                others.iter().for_each(|&other| self.jobs[other as usize].degree += 1);
                self.jobs[step.job as usize].free = step.free;
                self.steps.pop();
                continue;
            }
            step.colour = 1 << step.untried.trailing_zeros();
            step.untried ^= step.colour;
            let (mut length, mut is_stuck) = (step.trail, false);
            self.trail.resize(length + others.len(), 0);
            for &other in others {
                let free = &mut self.jobs[other as usize].free;
                self.trail[length] = other;
                length += usize::from(*free & step.colour != 0);
                is_stuck |= *free == step.colour;
                *free &= !step.colour;
            }
            self.trail.truncate(length);
            if !is_stuck {
                return true;
            }
        }
        false
    }

    fn search(&mut self, meter: &mut Meter) -> Answer<Vec<usize>> {
        while self.steps.len() < self.jobs.len() {
            if meter.should_pause() {
                return Answer::Paused;
            }
            meter.charge(WORK_PER_NODE + WORK_PER_OPEN_JOB * (self.jobs.len() - self.steps.len()));
            self.descend();
            if !self.branch(meter) {
                return Answer::Impossible;
            }
        }
        let mut colours = vec![0; self.jobs.len()];
        self.steps.iter().for_each(|step| colours[step.job as usize] = step.colour.trailing_zeros() as usize);
        Answer::Found(colours)
    }
}

impl Method for Dsatur {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (mut found, mut lower_bound, mut best) = (Found::default(), known.lower_bound(), known.schedule.makespan);
        while lower_bound < best && !meter.should_pause() {
            let colours = best as usize - 1;
            if colours > MOST_COLOURS {
                found.finished = true;
                break;
            }
            self.tree.take_if(|tree| tree.colours != colours);
            let tree = self.tree.get_or_insert_with(|| DsaturTree::new(&self.problem, colours, known, meter));
            match tree.search(meter) {
                Answer::Paused => break,
                Answer::Impossible if meter.ledger().is_some() => return Found { finished: true, ..found },
                Answer::Impossible => lower_bound = found.proof.insert(Proof::new(colours as Ticks + 1, METHOD)).value,
                Answer::Found(colours) => {
                    best = found.schedule.insert(tree.kernel.complete(&self.problem, colours.into_iter())).makespan;
                }
            }
            self.tree = None;
        }
        found
    }
}
