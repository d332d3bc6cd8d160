//! The fractional b-matching, as a maximum flow in the bipartite double cover of the agreement graph (Dinic).
//!
//! Each job sends up to its duration to its neighbours, and takes up to its duration from them. Half the flow on an
//! edge's two arcs is its overlap. Edges can be closed and opened, and the flow then goes on from where it was. A phase
//! takes one breadth-first search and the paths along its layers, and there are O(n) phases at worst.

use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;

// The work that is charged for a step along an arc, which is more once the jobs outgrow the caches.
const CACHED_JOBS: usize = 20_000;
const WORK_PER_UNCACHED_STEP: usize = 6;
const WORK_PER_STEP: usize = 3;
const STEPS_PER_SENDER: usize = 2;
const STEPS_PER_PATH_JOB: usize = 3;

const UNREACHED: u32 = u32::MAX;

/// All that changes when flow moves, so that it can be saved.
#[derive(Clone, Default)]
pub(super) struct Amounts {
    /// For the arc from a to b, what a takes from b.
    taken: Vec<Ticks>,
    to_send: Vec<Ticks>,
    to_take: Vec<Ticks>,
    pub total: Ticks,
}

impl Amounts {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.taken.clone_from(&other.taken);
        self.to_send.clone_from(&other.to_send);
        self.to_take.clone_from(&other.to_take);
        self.total = other.total;
    }
}

pub(super) struct Flow {
    pub amounts: Amounts,
    pub reverse: Vec<u32>,
    pub is_open: Vec<bool>,
    /// For each job as a sender and as a taker, its distance from a sender with some left, and its next arc to try.
    levels: Vec<[u32; 2]>,
    cursors: Vec<[u32; 2]>,
    queue: Vec<u32>,
    /// The jobs of a path, alternately senders and takers, each with the arc by which the path leaves it.
    path: Vec<(u32, u32)>,
}

impl Flow {
    /// With `sides`, only the jobs of one side send and only the others take, which makes the overlaps whole.
    pub(super) fn new(graph: &Lists, durations: &[Ticks], sides: Option<&[bool]>) -> Self {
        let is_on = |job: usize, side: bool| sides.is_none_or(|sides| sides[job] == side);
        let on = |side| (0..durations.len()).map(|job| if is_on(job, side) { durations[job] } else { 0 }).collect();
        Self {
            amounts: Amounts { taken: vec![0; graph.total()], to_send: on(true), to_take: on(false), total: 0 },
            reverse: graph.reverse_positions(),
            is_open: vec![true; graph.total()],
            levels: vec![[UNREACHED; 2]; durations.len()],
            cursors: vec![[0; 2]; durations.len()],
            queue: Vec::new(),
            path: Vec::new(),
        }
    }

    /// The flow on both arcs of an edge.
    pub(super) fn on_edge(&self, arc: usize) -> Ticks {
        self.amounts.taken[arc] + self.amounts.taken[self.reverse[arc] as usize]
    }

    /// Closes the edge from `a` to `b`, and takes its flow off.
    pub(super) fn close(&mut self, arc: usize, a: usize, b: usize) {
        for (arc, taker, sender) in [(arc, a, b), (self.reverse[arc] as usize, b, a)] {
            let amount = std::mem::take(&mut self.amounts.taken[arc]);
            self.amounts.to_take[taker] += amount;
            self.amounts.to_send[sender] += amount;
            self.amounts.total -= amount;
            self.is_open[arc] = false;
        }
    }

    pub(super) fn open(&mut self, arc: usize) {
        self.is_open[arc] = true;
        self.is_open[self.reverse[arc] as usize] = true;
    }

    /// Whether the last search, which found no path, reached the job as a sender and as a taker.
    pub(super) fn reached(&self, job: usize) -> [bool; 2] {
        self.levels[job].map(|level| level != UNREACHED)
    }

    /// Adds flow along the layers of one search, and says whether there was any path.
    pub(super) fn phase(&mut self, graph: &Lists, meter: &mut Meter) -> bool {
        let (mut is_reachable, cost) =
            (false, if self.levels.len() > CACHED_JOBS { WORK_PER_UNCACHED_STEP } else { WORK_PER_STEP });
        self.levels.fill([UNREACHED; 2]);
        self.queue.clear();
        self.queue.extend((0..self.levels.len() as u32).filter(|&job| self.amounts.to_send[job as usize] > 0));
        self.queue.iter().for_each(|&job| self.levels[job as usize][0] = 0);
        let (sources, mut next) = (self.queue.len(), 0);
        while let Some(sender) = self.queue.get(next).map(|&sender| sender as usize).filter(|_| !meter.is_halted()) {
            next += 1;
            let (level, mut steps) = (self.levels[sender][0], graph.of(sender).len());
            let takers = graph.of(sender).iter().map(|&taker| taker as usize);
            for (taker, &is_open) in takers.zip(&self.is_open[graph.offset(sender)..]) {
                if !is_open || self.levels[taker][1] != UNREACHED {
                    continue;
                }
                self.levels[taker][1] = level;
                is_reachable |= self.amounts.to_take[taker] > 0;
                steps += graph.of(taker).len();
                for (&other, &taken) in graph.of(taker).iter().zip(&self.amounts.taken[graph.offset(taker)..]) {
                    if taken > 0 && self.levels[other as usize][0] == UNREACHED {
                        self.levels[other as usize][0] = level + 1;
                        self.queue.push(other);
                    }
                }
            }
            meter.charge(cost * (STEPS_PER_SENDER + steps));
        }
        meter.charge(self.levels.len());
        if is_reachable {
            self.cursors.fill([0; 2]);
            for at in 0..sources {
                let source = self.queue[at] as usize;
                while self.amounts.to_send[source] > 0 && !meter.is_halted() {
                    let (steps, is_found) = self.augment(graph, source);
                    meter.charge(cost * steps);
                    if !is_found {
                        break;
                    }
                }
            }
        }
        is_reachable || meter.is_halted()
    }

    /// Sends flow along one path from `source`. It returns its steps, and whether there was one.
    fn augment(&mut self, graph: &Lists, source: usize) -> (usize, bool) {
        let (mut job, mut steps) = (source, 0);
        self.path.clear();
        loop {
            let role = self.path.len() % 2;
            if role == 1 && self.amounts.to_take[job] > 0 {
                break;
            }
            let (level, offset, from) = (self.levels[job][role], graph.offset(job), self.cursors[job][role] as usize);
            let others = graph.of(job);
            let (mut untried, levels) = (from..others.len(), |at: usize| &self.levels[others[at] as usize]);
            let next = match role {
                0 => untried.find(|&at| levels(at)[1] == level && self.is_open[offset + at]),
                _ => untried.find(|&at| self.amounts.taken[offset + at] > 0 && levels(at)[0] == level + 1),
            };
            self.cursors[job][role] = next.unwrap_or(others.len()) as u32;
            steps += STEPS_PER_PATH_JOB + self.cursors[job][role] as usize - from;
            if let Some(at) = next {
                self.path.push((job as u32, (offset + at) as u32));
                job = others[at] as usize;
            } else {
                self.levels[job][role] = UNREACHED;
                let Some((before, _)) = self.path.pop() else { return (steps, false) };
                job = before as usize;
            }
        }
        let Amounts { taken, to_send, to_take, total } = &mut self.amounts;
        let undone = self.path.iter().skip(1).step_by(2).map(|step| taken[step.1 as usize]);
        let amount = undone.fold(to_send[source].min(to_take[job]), Ticks::min);
        for (at, &(_, arc)) in self.path.iter().enumerate() {
            match at % 2 {
                0 => taken[self.reverse[arc as usize] as usize] += amount,
                _ => taken[arc as usize] -= amount,
            }
        }
        to_send[source] -= amount;
        to_take[job] -= amount;
        *total += amount;
        (steps, true)
    }

    /// The barrier of a maximum flow in the double cover: the jobs that are full whatever is done.
    pub(super) fn barrier(&self) -> Vec<bool> {
        (0..self.levels.len()).map(|job| self.reached(job) == [false, true]).collect()
    }
}
