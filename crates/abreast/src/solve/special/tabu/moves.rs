//! The moves on a longest path, each with an estimate of the longest path through the jobs that it shifts.
//!
//! A *block* is a stretch of the path within one sequence. A job moves to either end of its block, or from an end to
//! the inside (N7, of Zhang, Li, Guan and Rao 2007), or to another machine (Mastrolilli and Gambardella 2000). The
//! estimate is that of Balas and Vazacopoulos (1998), here in constant time per move.

use fastrand::Rng;

use super::graph::{AHEAD, BACK, DisjunctiveGraph, NONE};
use crate::model::Ticks;

// The work that is charged. Mending the order of a job costs several times as much as finding its times.
const WORK_PER_TRANSFER: usize = 40;
const WORK_PER_POSITION: usize = 5;
const WORK_PER_EXTRA_ARC: usize = 4;
const WORK_PER_MARKED_JOB: usize = 10;
const RETIMINGS_PER_REORDERING: usize = 3;

/// The work of a move allows for this many arcs of a job.
const USUAL_ARCS: usize = 8;

/// `job` goes towards `side`, to just past `past` in `sequence`. That may be a machine that it is not on yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct TabuMove {
    pub job: u32,
    pub side: usize,
    pub past: u32,
    pub sequence: u32,
    /// Where the jobs that it passes lie on the path. There are none if it changes machines.
    pub passed: (u32, u32),
    pub estimate: Ticks,
}

/// Jobs in a segment: their total, the longest paths that come from elsewhere to either end, and the longest within.
#[derive(Clone, Copy)]
struct Segment {
    length: Ticks,
    /// From the start of the schedule to the segment's end, and from the segment's start to the end of the schedule.
    reach: [Ticks; 2],
    inner: Ticks,
}

impl Segment {
    /// This segment with `other` on its `SIDE`.
    #[inline]
    fn with<const SIDE: usize>(self, other: Self) -> Self {
        let (first, second) = if SIDE == AHEAD { (self, other) } else { (other, self) };
        Self {
            length: first.length + second.length,
            reach: [
                second.reach[BACK].max(first.reach[BACK] + second.length),
                first.reach[AHEAD].max(first.length + second.reach[AHEAD]),
            ],
            inner: first.inner.max(second.inner).max(first.reach[BACK] + second.reach[AHEAD]),
        }
    }

    /// The longest path through the segment, given the reach of its neighbour on `SIDE` and of that on the other.
    #[inline]
    fn between<const SIDE: usize>(self, near: Ticks, far: Ticks) -> Ticks {
        self.inner.max(self.reach[1 - SIDE].max(far + self.length) + near).max(far + self.reach[SIDE])
    }
}

/// A block, by its places on the path, with the reach of its neighbour on each side.
#[derive(Clone, Copy)]
struct CriticalBlock {
    first: usize,
    last: usize,
    sequence: u32,
    outer: [Ticks; 2],
}

#[derive(Default)]
pub(super) struct Neighbourhood {
    pub path: Vec<u32>,
    /// The sequence from each job of the path to the next, or [`NONE`] for a link.
    joints: Vec<u32>,
    /// Each job's place on the path, or [`NONE`].
    spots: Vec<u32>,
    segments: Vec<Segment>,
    pub list: Vec<TabuMove>,
    /// Whether a path can lead back in time, so that times say nothing about paths.
    has_negative_lags: bool,
    is_marked: Vec<bool>,
    marked: Vec<u32>,
    /// The work on jobs with many links and on paths back in time, which has not been charged yet.
    pub extra_work: usize,
}

impl Neighbourhood {
    pub(super) fn new(jobs: usize, has_negative_lags: bool) -> Self {
        let (spots, is_marked) = (vec![NONE; jobs + 1], vec![false; jobs + 1]);
        Self { spots, has_negative_lags, is_marked, ..Self::default() }
    }

    /// Picks one of the longest paths through the window, and lists the moves within its blocks.
    pub(super) fn find(&mut self, graph: &DisjunctiveGraph, length: Ticks, rng: &mut Rng) {
        self.path.drain(..).for_each(|job| self.spots[job as usize] = NONE);
        self.joints.clear();
        self.list.clear();
        let (early, late) = graph.entries.split_at(rng.usize(..graph.entries.len()));
        self.path.extend(late.iter().chain(early).find(|&&job| graph.through(job) == length));
        self.extend_path::<BACK>(graph, rng);
        self.path.reverse();
        self.joints.reverse();
        self.extend_path::<AHEAD>(graph, rng);
        self.path.iter().zip(0..).for_each(|(&job, spot)| self.spots[job as usize] = spot);
        let mut first = 0;
        while let Some(&sequence) = self.joints.get(first) {
            let last = first + self.joints[first..].iter().take_while(|&&joint| joint == sequence).count();
            if sequence != NONE {
                self.add_block(graph, first, last, sequence);
            }
            first = last;
        }
    }

    #[inline]
    fn extend_path<const SIDE: usize>(&mut self, graph: &DisjunctiveGraph, rng: &mut Rng) {
        let mut job = self.path[self.path.len() - 1];
        loop {
            let (room, mut next, mut ties) = (graph.reach(SIDE, job) - graph.duration(job), (0, NONE), 0);
            graph.for_arcs(SIDE, job, |arc, other, lag| {
                if graph.reach(SIDE, other) + lag == room {
                    ties += u32::from(other != graph.nobody());
                    if other != graph.nobody() && (ties == 1 || rng.u32(..ties) == 0) {
                        next = (arc, other);
                    }
                }
            });
            if ties == 0 || !graph.is_inside(next.1) {
                return;
            }
            self.joints.push(graph.sequences(job).get(next.0).copied().unwrap_or(NONE));
            job = next.1;
            self.path.push(job);
        }
    }

    /// `job` as a segment of its own, without its arcs in `sequence` and those to the jobs at `spots` of the path.
    #[inline]
    fn segment(&self, graph: &DisjunctiveGraph, job: u32, sequence: u32, spots: std::ops::Range<u32>) -> Segment {
        let (sequences, length) = (graph.sequences(job), graph.duration(job));
        let outside = |side: usize| {
            let mut most = graph.margin(side, job);
            graph.for_arcs(side, job, |arc, mut other, lag| {
                if sequences.get(arc) != Some(&sequence) {
                    while lag <= 0 && spots.contains(&self.spots[other as usize]) {
                        other = sequences.get(arc).map_or(graph.nobody(), |&shared| graph.next(side, other, shared));
                    }
                    most = most.max(graph.reach(side, other) + lag);
                }
            });
            most + length
        };
        let reach = [outside(BACK), outside(AHEAD)];
        Segment { length, reach, inner: reach[BACK] + reach[AHEAD] - length }
    }

    fn add_block(&mut self, graph: &DisjunctiveGraph, first: usize, last: usize, sequence: u32) {
        self.segments.clear();
        for spot in first..=last {
            self.segments.push(self.segment(graph, self.path[spot], sequence, first as u32..last as u32 + 1));
        }
        let outer = |side: usize, spot: usize| graph.reach(side, graph.next(side, self.path[spot], sequence));
        let block = CriticalBlock { first, last, sequence, outer: [outer(BACK, first), outer(AHEAD, last)] };
        // No other job could do better at an end of the block that is an end of the schedule.
        let is_open = |side: usize, spot: usize| graph.reach(side, self.path[spot]) > graph.duration(self.path[spot]);
        let is_open = [is_open(BACK, first), is_open(AHEAD, last)];
        if is_open[AHEAD] {
            self.add_end::<AHEAD>(graph, block, is_open[BACK]);
        }
        if is_open[BACK] && (last > first + 1 || !is_open[AHEAD]) {
            self.add_end::<BACK>(graph, block, is_open[AHEAD]);
        }
    }

    /// Adds the moves that change the job at the block's end on `SIDE`.
    #[inline]
    fn add_end<const SIDE: usize>(&mut self, graph: &DisjunctiveGraph, block: CriticalBlock, is_other_open: bool) {
        let CriticalBlock { first, last, sequence, outer } = block;
        // Depths count from that end.
        let spot = |depth: usize| if SIDE == AHEAD { last - depth } else { first + depth };
        let segment = |depth: usize| self.segments[spot(depth) - first];
        let between = |a: usize, b: usize| (spot(a).min(spot(b)) as u32, spot(a).max(spot(b)) as u32 + 1);
        let (end, deepest) = (self.path[spot(0)], last - first);
        let (mut outermost, mut inner) = (segment(0), segment(1));
        for depth in 1..=deepest {
            let job = self.path[spot(depth)];
            let far =
                if depth == deepest { outer[1 - SIDE] } else { graph.reach(1 - SIDE, self.path[spot(depth + 1)]) };
            let estimate = outermost.with::<SIDE>(segment(depth)).between::<SIDE>(outer[SIDE], far);
            self.list.push(TabuMove { job, side: SIDE, past: end, sequence, passed: between(0, depth - 1), estimate });
            outermost = segment(depth).with::<SIDE>(outermost);
            if depth > 1 && (depth < deepest || !is_other_open) {
                inner = segment(depth).with::<SIDE>(inner);
                let (estimate, passed) =
                    (segment(0).with::<SIDE>(inner).between::<SIDE>(outer[SIDE], far), between(1, depth));
                self.list.push(TabuMove { job: end, side: 1 - SIDE, past: job, sequence, passed, estimate });
            }
        }
    }

    /// Lists the best move of `job` to the machine `sequence`, and returns the work.
    pub(super) fn add_transfer(&mut self, graph: &DisjunctiveGraph, job: u32, sequence: u32) -> usize {
        let Some(own) = graph.machine(job).filter(|&own| own != sequence) else { return 0 };
        let (segment, mut best, mut work) = (self.segment(graph, job, own, 0..0), None::<TabuMove>, WORK_PER_TRANSFER);
        let (mut before, mut behind) = (graph.nobody(), graph.firsts[sequence as usize]);
        loop {
            work += WORK_PER_POSITION;
            if graph.places[behind as usize] as usize >= graph.window.start {
                let estimate = segment.between::<AHEAD>(graph.reach(AHEAD, behind), graph.reach(BACK, before));
                if best.is_none_or(|best| estimate < best.estimate)
                    && !self.is_tied::<AHEAD>(graph, job, before, own, (0, 0))
                    && !self.is_tied::<BACK>(graph, job, behind, own, (0, 0))
                {
                    best = Some(TabuMove { job, side: AHEAD, past: before, sequence, passed: (0, 0), estimate });
                }
                // Further on, the job can only start later, and no longer delays the one behind it.
                if !graph.is_inside(behind)
                    || best.is_some() && graph.reach(AHEAD, behind) + segment.length <= segment.reach[AHEAD]
                {
                    break;
                }
            }
            (before, behind) = (behind, graph.next(AHEAD, behind, sequence));
        }
        self.list.extend(best);
        work
    }

    /// Whether the move surely closes no loop.
    #[inline]
    pub(super) fn is_safe(&mut self, graph: &DisjunctiveGraph, step: &TabuMove) -> bool {
        match step.side {
            _ if step.passed == (0, 0) => true,
            AHEAD => !self.is_tied::<AHEAD>(graph, step.job, step.past, step.sequence, step.passed),
            _ => !self.is_tied::<BACK>(graph, step.job, step.past, step.sequence, step.passed),
        }
    }

    /// The last job that `job` passes in its sequence `own`, when it passes those at these spots. It may be itself.
    #[inline]
    fn last_passed(&self, graph: &DisjunctiveGraph, side: usize, mut job: u32, own: u32, passed: (u32, u32)) -> u32 {
        while (passed.0..passed.1).contains(&self.spots[graph.next(side, job, own) as usize]) {
            job = graph.next(side, job, own);
        }
        job
    }

    /// Whether a path might lead from `job` to `goal`, once it has left `sequence` and passed the jobs at `passed`.
    #[inline]
    fn is_tied<const SIDE: usize>(
        &mut self,
        graph: &DisjunctiveGraph,
        job: u32,
        goal: u32,
        sequence: u32,
        passed: (u32, u32),
    ) -> bool {
        if goal == graph.nobody() {
            return false;
        }
        let is_short = |other: u32| {
            let (own, limit) = (graph.places[other as usize], graph.places[goal as usize]);
            other != graph.nobody() && if SIDE == AHEAD { own <= limit } else { own >= limit }
        };
        let (sequences, mut is_tied, mut arcs) = (graph.sequences(job), false, 0usize);
        graph.for_arcs(SIDE, job, |arc, mut other, _| {
            arcs += 1;
            match sequences.get(arc) {
                Some(&own) if own == sequence => return,
                Some(&own) => other = graph.next(SIDE, self.last_passed(graph, SIDE, job, own, passed), own),
                None => {}
            }
            if self.has_negative_lags {
                self.marked.extend(is_short(other).then_some(other));
            } else if is_short(other) {
                is_tied |= other == goal
                    || graph.reach(SIDE, other) - graph.duration(other) >= graph.reach(SIDE, goal)
                        && graph.reach(1 - SIDE, goal) - graph.duration(goal) >= graph.reach(1 - SIDE, other);
            }
        });
        self.extra_work += WORK_PER_EXTRA_ARC * arcs.saturating_sub(USUAL_ARCS);
        let mut next = 0;
        while let Some(&other) = self.marked.get(next) {
            (next, self.extra_work) = (next + 1, self.extra_work + WORK_PER_MARKED_JOB);
            is_tied |= other == goal;
            if !is_tied && !std::mem::replace(&mut self.is_marked[other as usize], true) {
                graph.for_arcs(SIDE, other, |_, other, _| self.marked.extend(is_short(other).then_some(other)));
            }
        }
        self.marked.drain(..).for_each(|job| self.is_marked[job as usize] = false);
        is_tied
    }

    /// Makes a safe move, and returns the work.
    pub(super) fn make(&mut self, graph: &mut DisjunctiveGraph, step: &TabuMove) -> usize {
        let TabuMove { job, mut side, mut past, sequence, passed, .. } = *step;
        let leave = |graph: &mut DisjunctiveGraph, own: u32| {
            graph.join(AHEAD, graph.next(BACK, job, own), graph.next(AHEAD, job, own), own);
        };
        let enter = |graph: &mut DisjunctiveGraph, own: u32, past: u32| {
            let beyond = if past == graph.nobody() { graph.firsts[own as usize] } else { graph.next(side, past, own) };
            graph.join(side, past, job, own);
            graph.join(side, job, beyond, own);
        };
        if let Some(own) = graph.machine(job).filter(|_| passed == (0, 0)) {
            leave(graph, own);
            graph.set_machine(job, sequence);
            enter(graph, sequence, past);
            let place = |job: u32| graph.places[job as usize];
            let behind = graph.next(AHEAD, job, sequence);
            if past == graph.nobody() || place(past) < place(job) {
                (side, past) = (BACK, if place(behind) < place(job) { behind } else { job });
            }
        } else {
            for arc in 0..graph.sequences(job).len() {
                let own = graph.sequences(job)[arc];
                let last = if own == sequence { past } else { self.last_passed(graph, side, job, own, passed) };
                if last != job {
                    leave(graph, own);
                    enter(graph, own, last);
                }
            }
        }
        let [from, to] = [job, past].map(|job| graph.places[job as usize] as usize);
        if side == AHEAD {
            self.reorder::<AHEAD>(graph, from, to)
        } else {
            self.reorder::<BACK>(graph, from, to)
        }
        graph.retime(from.min(to)..from.max(to) + 1);
        (graph.window.len() + RETIMINGS_PER_REORDERING * from.abs_diff(to)) * graph.effort / 2
    }

    /// Mends the order: the job at `from`, and all that depends on it as far as `to`, go past the others there.
    fn reorder<const SIDE: usize>(&mut self, graph: &mut DisjunctiveGraph, from: usize, to: usize) {
        let place = |steps: usize| if SIDE == AHEAD { from + steps } else { from - steps };
        let mut kept = 0;
        let mut put = |graph: &mut DisjunctiveGraph, job: u32| {
            (graph.order[place(kept)], graph.places[job as usize]) = (job, place(kept) as u32);
            kept += 1;
        };
        for steps in 0..=from.abs_diff(to) {
            let (job, mut depends) = (graph.order[place(steps)], steps == 0);
            graph.for_arcs(1 - SIDE, job, |_, other, _| depends |= self.is_marked[other as usize]);
            if depends {
                self.is_marked[job as usize] = true;
                self.marked.push(job);
            } else {
                put(graph, job);
            }
        }
        for job in self.marked.drain(..) {
            self.is_marked[job as usize] = false;
            put(graph, job);
        }
    }
}
