//! The disjunctive graph: each lock and machine is a sequence of its jobs, and a job starts when all before it have
//! ended.
//!
//! All that has a direction is kept twice, for looking back in time and for looking ahead, so that one piece of code
//! serves a move and its mirror image. A topological order is kept up to date, and times are found along it.

use std::ops::Range;

use crate::model::Ticks;
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

// The work of finding one job's time in one direction, if no job has further arcs and if some do.
const WORK_PER_SIMPLE_JOB: usize = 2;
const WORK_PER_JOB: usize = 5;

/// The two directions.
pub(super) const BACK: usize = 0;
pub(super) const AHEAD: usize = 1;

pub(super) const NONE: u32 = u32::MAX;

/// A job as seen in one direction. Its *arcs* are one for each of its sequences, and then its links.
#[derive(Clone, Copy)]
struct GraphNode {
    /// The jobs at its first two arcs, which have no lag. Most jobs have no more.
    near: [u32; 2],
    duration: Ticks,
    /// The least time to that end of the schedule.
    margin: Ticks,
}

#[derive(Default)]
struct GraphView {
    nodes: Vec<GraphNode>,
    /// The further arcs with their lags, and where each job's begin. Both are empty if there are none.
    more: Vec<(u32, Ticks)>,
    more_starts: Vec<u32>,
    /// The longest path from each job to that end of the schedule, its own duration included.
    reach: Vec<Ticks>,
}

impl GraphView {
    #[inline]
    fn more(&self, job: usize) -> &[(u32, Ticks)] {
        match self.more_starts.get(job..job + 2) {
            Some(&[from, to]) => &self.more[from as usize..to as usize],
            _ => &[],
        }
    }

    #[inline]
    fn retime<'a>(&mut self, jobs: impl Iterator<Item = &'a u32>) {
        let near = |node: &GraphNode, reach: &[Ticks]| {
            node.margin.max(reach[node.near[0] as usize]).max(reach[node.near[1] as usize])
        };
        if self.more.is_empty() {
            let (nodes, reach) = (&self.nodes[..], &mut self.reach[..self.nodes.len()]);
            for job in jobs.map(|&job| job as usize) {
                reach[job] = near(&nodes[job], reach) + nodes[job].duration;
            }
            return;
        }
        for job in jobs.map(|&job| job as usize) {
            let far = self.more(job).iter().map(|&(other, lag)| self.reach[other as usize] + lag);
            self.reach[job] = far.fold(near(&self.nodes[job], &self.reach), Ticks::max) + self.nodes[job].duration;
        }
    }
}

pub(super) struct DisjunctiveGraph {
    views: [GraphView; 2],
    /// The sequences of all jobs, and where each job's begin. A machine is the last of a job's sequences.
    sequences: Vec<u32>,
    sequence_starts: Vec<u32>,
    /// The first job of each sequence. Those from `machines` on are machines.
    pub firsts: Vec<u32>,
    pub machines: u32,
    pub order: Vec<u32>,
    pub places: Vec<u32>,
    /// The part of the order that may change. Times outside it are only right in the direction away from it.
    pub window: Range<usize>,
    /// Every longest path through the window has one of these jobs.
    pub entries: Vec<u32>,
    sources: Vec<u32>,
    /// The work of finding one job's time in both directions.
    pub effort: usize,
}

impl DisjunctiveGraph {
    /// `sequences` gives each job's sequences, of which there are `total`. It has no order until one is loaded.
    pub(super) fn new(problem: &Problem, sequences: &[Vec<u32>], machines: u32, total: usize) -> Self {
        let count = problem.len();
        let view = |side: usize| {
            let mut view = GraphView { reach: vec![0; count + 1], more_starts: vec![0], ..GraphView::default() };
            let mut arcs = Vec::new();
            for (job, sequences) in sequences.iter().enumerate() {
                arcs.clear();
                arcs.resize(sequences.len(), (count, 0));
                if side == BACK {
                    arcs.extend(problem.predecessors(job))
                } else {
                    arcs.extend(problem.successors(job))
                }
                arcs.order_by_key(|arc| arc.1 != 0);
                let inline = arcs.iter().take(2).take_while(|arc| arc.1 == 0).count();
                let near = [0, 1].map(|at| if at < inline { arcs[at].0 } else { count } as u32);
                let margin = if side == BACK { problem.release(job) } else { 0 };
                view.nodes.push(GraphNode { near, duration: problem.durations[job], margin });
                view.more.extend(arcs[inline..].iter().map(|&(other, lag)| (other as u32, lag)));
                view.more_starts.push(view.more.len() as u32);
            }
            view.nodes.push(GraphNode { near: [count as u32; 2], duration: 0, margin: 0 });
            view.more_starts.truncate(if view.more.is_empty() { 0 } else { count + 1 });
            view
        };
        let is_source =
            |&job: &u32| problem.release(job as usize) > 0 || problem.predecessors(job as usize).all(|link| link.1 < 0);
        let ends =
            sequences.iter().scan(0, |end, sequences| Some(std::mem::replace(end, *end + sequences.len() as u32)));
        let (views, flat) = ([view(BACK), view(AHEAD)], sequences.concat());
        Self {
            effort: views
                .iter()
                .map(
                    |view| {
                        if view.more.is_empty() { WORK_PER_SIMPLE_JOB } else { WORK_PER_JOB + view.more.len() / count }
                    },
                )
                .sum(),
            views,
            sequence_starts: ends.chain([flat.len() as u32]).collect(),
            sequences: flat,
            firsts: vec![count as u32; total],
            machines,
            order: Vec::new(),
            places: vec![NONE; count + 1],
            window: 0..count,
            entries: Vec::new(),
            sources: (0..count as u32).filter(is_source).collect(),
        }
    }

    /// The job at an arc that leads nowhere. It takes no time.
    #[inline]
    pub(super) fn nobody(&self) -> u32 {
        self.places.len() as u32 - 1
    }

    #[inline]
    pub(super) fn sequences(&self, job: u32) -> &[u32] {
        &self.sequences[self.sequence_starts[job as usize] as usize..self.sequence_starts[job as usize + 1] as usize]
    }

    /// The sequence of the machine of `job`, if it has one.
    #[inline]
    pub(super) fn machine(&self, job: u32) -> Option<u32> {
        self.sequences(job).last().copied().filter(|&sequence| sequence >= self.machines)
    }

    /// `job` must have a machine, and be out of its sequence.
    pub(super) fn set_machine(&mut self, job: u32, sequence: u32) {
        self.sequences[self.sequence_starts[job as usize + 1] as usize - 1] = sequence;
    }

    #[inline]
    pub(super) fn duration(&self, job: u32) -> Ticks {
        self.views[BACK].nodes[job as usize].duration
    }

    #[inline]
    pub(super) fn reach(&self, side: usize, job: u32) -> Ticks {
        self.views[side].reach[job as usize]
    }

    #[inline]
    pub(super) fn margin(&self, side: usize, job: u32) -> Ticks {
        self.views[side].nodes[job as usize].margin
    }

    /// The longest path through `job`.
    #[inline]
    pub(super) fn through(&self, job: u32) -> Ticks {
        self.reach(BACK, job) + self.reach(AHEAD, job) - self.duration(job)
    }

    /// The longest path through the window.
    pub(super) fn length(&self) -> Ticks {
        self.entries.iter().map(|&job| self.through(job)).max().unwrap_or(0)
    }

    #[inline]
    pub(super) fn is_inside(&self, job: u32) -> bool {
        self.window.contains(&(self.places[job as usize] as usize))
    }

    /// Calls `visit` with the number, the job and the lag of each arc.
    #[inline]
    pub(super) fn for_arcs(&self, side: usize, job: u32, mut visit: impl FnMut(usize, u32, Ticks)) {
        let view = &self.views[side];
        let near = view.nodes[job as usize].near;
        visit(0, near[0], 0);
        visit(1, near[1], 0);
        view.more(job as usize).iter().zip(2..).for_each(|(&(other, lag), arc)| visit(arc, other, lag));
    }

    #[inline]
    fn arc_in(&self, job: u32, sequence: u32) -> usize {
        self.sequences(job).iter().position(|&own| own == sequence).unwrap_or(0)
    }

    /// The neighbour of `job` in one of its sequences.
    #[inline]
    pub(super) fn next(&self, side: usize, job: u32, sequence: u32) -> u32 {
        match (&self.views[side], self.arc_in(job, sequence)) {
            (view, arc @ 0..2) => view.nodes[job as usize].near[arc],
            (view, arc) => view.more(job as usize)[arc - 2].0,
        }
    }

    /// Makes `other` the neighbour of `job` on one side, and the other way round.
    pub(super) fn join(&mut self, side: usize, job: u32, other: u32, sequence: u32) {
        for (side, job, other) in [(side, job, other), (1 - side, other, job)] {
            if job != self.nobody() {
                match (self.arc_in(job, sequence), &mut self.views[side]) {
                    (arc @ 0..2, view) => view.nodes[job as usize].near[arc] = other,
                    (arc, view) => view.more[view.more_starts[job as usize] as usize + arc - 2].0 = other,
                }
            } else if side == AHEAD {
                self.firsts[sequence as usize] = other;
            }
        }
    }

    /// Makes the deadlines tails, so that a graph no longer than `target` keeps them. It must then be loaded.
    pub(super) fn aim_at(&mut self, problem: &Problem, target: Ticks) {
        let nodes = self.views[AHEAD].nodes.iter_mut();
        nodes.zip(&problem.deadlines).for_each(|(node, deadline)| node.margin = (target - deadline).max(0));
    }

    /// Lines up all sequences by `order`, which must respect the links, and opens the window on all jobs.
    pub(super) fn load(&mut self, order: &[u32], machines: &[u32]) {
        let nobody = self.nobody();
        let mut lasts = vec![nobody; self.firsts.len()];
        for (&job, place) in order.iter().zip(0..) {
            self.places[job as usize] = place;
            if self.machine(job).is_some() {
                self.set_machine(job, self.machines + machines[job as usize]);
            }
            for arc in 0..self.sequences(job).len() {
                let sequence = self.sequences(job)[arc];
                self.join(BACK, job, std::mem::replace(&mut lasts[sequence as usize], job), sequence);
            }
        }
        lasts.into_iter().zip(0..).for_each(|(last, sequence)| self.join(AHEAD, last, nobody, sequence));
        order.clone_into(&mut self.order);
        self.entries.clone_from(&self.sources);
        self.window = 0..order.len();
        self.retime(0..order.len());
    }

    /// Narrows the window of a graph that has just been loaded.
    pub(super) fn narrow(&mut self, window: Range<usize>) {
        self.order[window.clone()].clone_into(&mut self.entries);
        self.window = window;
    }

    /// Finds the times anew, after a change to the jobs at these places of the order.
    pub(super) fn retime(&mut self, changed: Range<usize>) {
        self.views[BACK].retime(self.order[changed.start..self.window.end].iter());
        self.views[AHEAD].retime(self.order[self.window.start..changed.end].iter().rev());
    }
}
