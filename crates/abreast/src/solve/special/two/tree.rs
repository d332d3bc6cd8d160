//! The most overlap in a tree, exactly, in pseudo-polynomial time: O(n·P²) at worst for durations up to P.
//!
//! For a job v, a *choice* among its children has a size and a loss: if c of v's time is free for them, v's subtree
//! overlaps by min(c, size) − loss more than with all of them cut off. Choices add up, and only those that no other
//! beats are kept, apart by the number k ≤ 2 of children that carry the spine on. See `docs/two-machines.md`. The
//! recurrence is our own.

use super::independent_set::ROOT;
use crate::model::Ticks;
use crate::solve::meter::Meter;

// The work that is charged for each list of choices, and for each offer that is merged into one.
const WORK_PER_LIST: usize = 20;
const WORK_PER_USELESS_OFFER: usize = 3;
const WORK_PER_OFFER: usize = 15;
const WORK_PER_CHOICE: usize = 3;

/// The ways in which an edge can be used. Tests switch them off, to show that each is needed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cases {
    pub leaf: bool,
    pub spine: bool,
    pub second_spine: bool,
    pub root_is_leaf: bool,
}

impl Cases {
    pub(super) const ALL: Self = Self { leaf: true, spine: true, second_spine: true, root_is_leaf: true };
}

const NO_EDGE: u32 = u32::MAX;

/// A choice among the children of a job.
#[derive(Clone, Copy, Debug)]
struct Subset {
    size: Ticks,
    loss: Ticks,
    /// The last of the edges that it keeps.
    edge: u32,
}

const NOTHING: Subset = Subset { size: 0, loss: 0, edge: NO_EDGE };

/// A kept edge to `child`, with the edges that the child keeps below it, and the one kept before.
#[derive(Clone, Copy)]
struct KeptEdge {
    child: u32,
    below: u32,
    before: u32,
}

/// Why the recurrence has not finished.
#[derive(Debug, PartialEq)]
pub(super) enum Unfinished {
    Paused,
    TooLarge,
}

pub(super) struct Recurrence {
    durations: Vec<Ticks>,
    cases: Cases,
    /// It gives up beyond this many edges and stored choices, or after this much work.
    memory: usize,
    work_left: usize,
    /// The children from this one on have been merged into their parents.
    merged: usize,
    /// The choices of the parent that is being merged, with at most k spine children, by rising loss.
    open: [Vec<Subset>; 3],
    /// The choices of finished jobs with at most one and at most two spine children, and where they lie.
    stored: Vec<Subset>,
    ranges: Vec<[u32; 3]>,
    /// What each job's best use of its edges gains, and its last edge.
    best: Vec<(Ticks, u32)>,
    kept: Vec<KeptEdge>,
    spare: Vec<Subset>,
}

impl Recurrence {
    pub(super) fn new(durations: Vec<Ticks>, cases: Cases, memory: usize, work: usize) -> Self {
        let count = durations.len();
        let (stored, kept, spare) = (vec![NOTHING], Vec::new(), Vec::new());
        let (open, ranges, best) =
            (std::array::from_fn(|_| vec![NOTHING]), vec![[0, 1, 1]; count], vec![(0, NO_EDGE); count]);
        Self { durations, cases, memory, work_left: work, merged: count, open, stored, ranges, best, kept, spare }
    }

    /// The most overlap. The jobs must be numbered breadth first, so that siblings are neighbours.
    pub(super) fn advance(&mut self, parents: &[u32], meter: &mut Meter) -> Result<Ticks, Unfinished> {
        while self.merged > 1 {
            if meter.should_pause() {
                return Err(Unfinished::Paused);
            }
            self.merged -= 1;
            let (child, parent) = (self.merged, parents[self.merged]);
            self.merge(parent as usize, child, meter)?;
            if parents[child - 1] != parent {
                self.finish(parent as usize);
            }
        }
        Ok(self.best.iter().map(|best| best.0).sum())
    }

    fn merge(&mut self, parent: usize, child: usize, meter: &mut Meter) -> Result<(), Unfinished> {
        let (own, theirs, gain) = (self.durations[parent], self.durations[child], self.best[child].0);
        let [from, middle, to] = self.ranges[child].map(|at| at as usize);
        // What a child's choice offers to the parent: the time that it leaves, at the cost of the child's best.
        let offer =
            |choice: Subset| Subset { size: theirs - choice.size, loss: gain - (choice.size - choice.loss), ..choice };
        for choice in self.stored[middle..to].iter().map(|&choice| offer(choice)).filter(|_| self.cases.root_is_leaf) {
            if choice.size.min(own) - choice.loss > self.best[parent].0 {
                self.best[parent] = (choice.size.min(own) - choice.loss, self.kept.len() as u32);
                self.kept.push(KeptEdge { child: child as u32, below: choice.edge, before: NO_EDGE });
            }
        }
        // Going down in k, each list is extended from lists that do not have this child yet.
        for k in (0..3).rev() {
            let mut work = WORK_PER_LIST;
            if self.cases.leaf {
                work += self.extend(k, k, own, child, offer(NOTHING));
            }
            let may_add_spine = k > 0 && self.cases.spine && (k == 1 || self.cases.second_spine);
            for at in (from..middle).filter(|_| may_add_spine) {
                if self.stored[at].edge != NO_EDGE {
                    let spent = self.extend(k, k - 1, own, child, offer(self.stored[at]));
                    self.charge(spent, meter)?;
                }
            }
            self.charge(work, meter)?;
        }
        Ok(())
    }

    fn charge(&mut self, work: usize, meter: &mut Meter) -> Result<(), Unfinished> {
        meter.charge(work);
        self.work_left = self.work_left.saturating_sub(work);
        let is_too_large = self.work_left == 0 || self.kept.len() + 2 * self.stored.len() > self.memory;
        if is_too_large || meter.is_halted() { Err(Unfinished::TooLarge) } else { Ok(()) }
    }

    /// Merges the choices of list `source`, each with `offer` added, into list `target`. Returns the work.
    fn extend(&mut self, target: usize, source: usize, capacity: Ticks, child: usize, offer: Subset) -> usize {
        if offer.size.min(capacity) <= offer.loss {
            return WORK_PER_USELESS_OFFER;
        }
        let (old, base, merged) = (&self.open[target], &self.open[source], &mut self.spare);
        merged.clear();
        // A choice with more loss is only worth keeping if it gains more in the end.
        let (mut gain, mut next) = (-1, 0);
        for choice in base {
            let (size, loss) = ((choice.size + offer.size).min(capacity), choice.loss + offer.loss);
            while let Some(&kept) = old.get(next).filter(|kept| (kept.loss, -kept.size) <= (loss, -size)) {
                next += 1;
                if kept.size - kept.loss > gain {
                    gain = kept.size - kept.loss;
                    merged.push(kept);
                }
            }
            if size - loss > gain {
                gain = size - loss;
                merged.push(Subset { size, loss, edge: self.kept.len() as u32 });
                self.kept.push(KeptEdge { child: child as u32, below: offer.edge, before: choice.edge });
            }
        }
        merged.extend(old[next..].iter().filter(|kept| kept.size - kept.loss > gain));
        let work = WORK_PER_OFFER + WORK_PER_CHOICE * (old.len() + base.len());
        std::mem::swap(&mut self.open[target], merged);
        work
    }

    fn finish(&mut self, job: usize) {
        let last =
            self.open.iter().filter_map(|list| list.last()).map(|choice| (choice.size - choice.loss, choice.edge));
        self.best[job] = last.fold(self.best[job], |best, other| if other.0 > best.0 { other } else { best });
        let from = self.stored.len() as u32;
        self.ranges[job] =
            [from, from + self.open[1].len() as u32, from + (self.open[1].len() + self.open[2].len()) as u32];
        self.stored.extend(self.open[1].iter().chain(&self.open[2]));
        for list in &mut self.open {
            list.clear();
            list.push(NOTHING);
        }
    }

    /// The edges of a best forest, once `advance` has finished.
    pub(super) fn edges(&self) -> Vec<(u32, u32)> {
        let mut chosen: Vec<u32> = self.best.iter().map(|best| best.1).collect();
        let mut edges = Vec::new();
        for job in 0..chosen.len() {
            let mut at = chosen[job];
            while let Some(edge) = self.kept.get(at as usize) {
                edges.push((job as u32, edge.child));
                (chosen[edge.child as usize], at) = (edge.below, edge.before);
            }
        }
        edges
    }
}

/// Each job's parent, in a tree that is numbered breadth first.
pub(super) fn parents(graph: &crate::lists::Lists, count: usize) -> Vec<u32> {
    std::iter::once(ROOT).chain((1..count).map(|job| graph.of(job)[0])).collect()
}
