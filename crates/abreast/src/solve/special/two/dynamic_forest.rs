//! A forest of caterpillars in which edges come and go, and whose best overlap is always known.
//!
//! Each kept edge carries, in both directions, the time that the far job can *offer* at no loss to its own side: its
//! duration, less what its other neighbours offer it. Adding an edge gains the smaller of its two offers, and cutting
//! one loses it. A change travels along the spine only until an offer stays as it was. The structure is our own.

use crate::lists::Lists;
use crate::model::Ticks;

// The arcs that a move along a spine counts as.
const STEPS_PER_SPINE_JOB: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct DynamicNode {
    /// The duration less all offers to it. If that is positive, a best schedule of the forest leaves it alone so long.
    pub slack: Ticks,
    /// Its arcs lie at `first..end`, the kept ones first.
    pub first: u32,
    pub end: u32,
    pub degree: u32,
    /// The neighbours that have another neighbour.
    pub inner: u32,
}

#[derive(Clone, Copy)]
pub(super) struct HalfEdge {
    pub to: u32,
    reverse: u32,
    /// What `to` offers, while the edge is kept.
    pub offer: Ticks,
}

pub(super) struct DynamicForest {
    pub nodes: Vec<DynamicNode>,
    pub arcs: Vec<HalfEdge>,
    pub overlap: Ticks,
    /// The jobs whose slack has changed, each with the neighbour that the change came from.
    changed: Vec<(u32, u32)>,
    /// The arcs visited, for the caller to charge.
    pub steps: usize,
}

impl DynamicForest {
    /// No edge is kept at first.
    pub(super) fn new(graph: &Lists, durations: &[Ticks]) -> Self {
        let node = |job: usize| DynamicNode {
            slack: durations[job],
            first: graph.offset(job) as u32,
            end: graph.offset(job + 1) as u32,
            degree: 0,
            inner: 0,
        };
        let arcs = graph.pairs().zip(graph.reverse_positions());
        let arcs = arcs.map(|((_, to), reverse)| HalfEdge { to, reverse, offer: 0 }).collect();
        Self { nodes: (0..durations.len()).map(node).collect(), arcs, overlap: 0, changed: Vec::new(), steps: 0 }
    }

    #[inline]
    pub(super) fn kept(&self, job: u32) -> &[HalfEdge] {
        let node = &self.nodes[job as usize];
        &self.arcs[node.first as usize..][..node.degree as usize]
    }

    pub(super) fn edges(&self) -> Vec<(u32, u32)> {
        (0..self.nodes.len() as u32)
            .flat_map(|job| self.kept(job).iter().filter(move |arc| job < arc.to).map(move |arc| (job, arc.to)))
            .collect()
    }

    /// The position of the arc from `job` to `other`.
    pub(super) fn arc_to(&self, job: u32, other: u32) -> Option<usize> {
        let node = &self.nodes[job as usize];
        (node.first as usize..node.end as usize).find(|&arc| self.arcs[arc].to == other)
    }

    /// Whether `job` can take another neighbour without giving its present one a third inner neighbour.
    #[inline]
    pub(super) fn may_grow(&self, job: u32) -> bool {
        let node = &self.nodes[job as usize];
        node.degree != 1 || self.nodes[self.arcs[node.first as usize].to as usize].inner < 2
    }

    /// Whether it stays a forest of caterpillars with an edge between `a` and `b`.
    pub(super) fn admits(&mut self, a: u32, b: u32) -> bool {
        let (first, second) = (self.nodes[a as usize], self.nodes[b as usize]);
        let fits = |node: DynamicNode, other: DynamicNode| node.degree == 0 || other.inner < 2;
        let has_room = fits(first, second) && fits(second, first) && self.may_grow(a) && self.may_grow(b);
        has_room && (first.degree.min(second.degree) == 0 || !self.are_joined(a, b))
    }

    /// Whether two jobs at ends of spines lie in one tree. It walks from both, so the shorter spine sets the cost.
    fn are_joined(&mut self, a: u32, b: u32) -> bool {
        let on_spine = |job: u32| match self.kept(job) {
            [arc] if self.nodes[arc.to as usize].degree > 1 => arc.to,
            _ => job,
        };
        let (mut walk, mut other) = ((u32::MAX, on_spine(a), on_spine(b)), (u32::MAX, on_spine(b), on_spine(a)));
        loop {
            let (before, job, goal) = walk;
            if job == goal {
                return true;
            }
            self.steps += STEPS_PER_SPINE_JOB;
            let is_onward = |arc: &&HalfEdge| arc.to != before && self.nodes[arc.to as usize].degree > 1;
            let Some(next) = self.kept(job).iter().find(is_onward) else { return false };
            walk = std::mem::replace(&mut other, (job, next.to, goal));
        }
    }

    /// Swaps two arcs of one job.
    #[inline]
    fn swap(&mut self, first: usize, second: usize) {
        self.arcs.swap(first, second);
        for arc in [first, second] {
            let reverse = self.arcs[arc].reverse as usize;
            self.arcs[reverse].reverse = arc as u32;
        }
    }

    /// Keeps the edge of an arc of `job`, which must be admitted.
    pub(super) fn link(&mut self, job: u32, arc: usize) {
        let HalfEdge { to: other, reverse, .. } = self.arcs[arc];
        let offers = [job, other].map(|end| self.nodes[end as usize].slack.max(0));
        self.overlap += offers[0].min(offers[1]);
        for (end, far, arc, offer) in [(job, other, arc, offers[1]), (other, job, reverse as usize, offers[0])] {
            let DynamicNode { first, degree, .. } = self.nodes[end as usize];
            self.nodes[far as usize].inner += u32::from(degree > 0);
            if degree == 1 {
                self.nodes[self.arcs[first as usize].to as usize].inner += 1;
            }
            self.arcs[arc].offer = offer;
            self.swap(arc, (first + degree) as usize);
            self.nodes[end as usize].degree += 1;
            self.nodes[end as usize].slack -= offer;
            self.changed.push((end, far));
        }
        self.spread();
    }

    /// Drops the kept edge of an arc of `job`.
    pub(super) fn cut(&mut self, job: u32, arc: usize) {
        let HalfEdge { to: other, reverse, offer } = self.arcs[arc];
        self.overlap -= offer.min(self.arcs[reverse as usize].offer);
        for (end, far, arc) in [(job, other, arc), (other, job, reverse as usize)] {
            self.nodes[end as usize].degree -= 1;
            self.nodes[end as usize].slack += self.arcs[arc].offer;
            let DynamicNode { first, degree, .. } = self.nodes[end as usize];
            self.swap(arc, (first + degree) as usize);
            self.nodes[far as usize].inner -= u32::from(degree > 0);
            if degree == 1 {
                self.nodes[self.arcs[first as usize].to as usize].inner -= 1;
            }
            self.changed.push((end, far));
        }
        self.spread();
    }

    fn spread(&mut self) {
        while let Some((job, from)) = self.changed.pop() {
            let DynamicNode { slack, first, degree, .. } = self.nodes[job as usize];
            self.steps += 1 + degree as usize;
            for arc in first..first + degree {
                let HalfEdge { to, reverse, offer } = self.arcs[arc as usize];
                if to == from {
                    continue;
                }
                let given = (slack + offer).max(0);
                let change = given - std::mem::replace(&mut self.arcs[reverse as usize].offer, given);
                let node = &mut self.nodes[to as usize];
                node.slack -= change;
                if change != 0 && node.degree > 1 {
                    self.changed.push((to, job));
                }
            }
        }
    }
}
