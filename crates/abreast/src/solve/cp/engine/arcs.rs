//! Difference constraints: if a choice holds, one start is at least a gap later than another. They are propagated in
//! the standard way, as in Bellman and Ford's algorithm, so a new bound costs one look at each arc of its view.

use super::faults::{Site, fault};
use super::trail::{BoundChange, Conflict, LATEST_TIME, Lit, ProofRule, Reason, Trail};
use crate::lists::Lists;
use crate::model::Ticks;

// The visits that a choice counts as, which is an arc and its mirror image.
const VISITS_PER_CHOICE: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct DifferenceArc {
    pub gap: Ticks,
    /// The view of the choice. Its lower bound is 1 on an even view, and 0 on an odd one.
    when: u32,
    pub source: u32,
    pub target: u32,
}

impl DifferenceArc {
    pub(super) fn new(when: Lit, source: u32, gap: Ticks, target: u32) -> Self {
        Self { gap, when: when.view, source, target }
    }

    #[inline]
    pub(crate) fn when(&self) -> Lit {
        Lit::new(self.when, (!self.when & 1).into())
    }
}

#[derive(Default)]
pub(crate) struct Arcs {
    /// In the order of their sources.
    all: Vec<DifferenceArc>,
    /// Where each view's arcs begin in `all`.
    firsts: Vec<u32>,
    by_choice: Lists,
    /// More pushes in a row than there are starts must have gone round a loop.
    most_pushes: u32,
}

impl Arcs {
    /// Each arc pushes earliest starts forward, and gets a mirror image that pushes latest starts back.
    pub(super) fn new(forward: &[DifferenceArc], views: usize) -> Self {
        let mirrored =
            forward.iter().map(|arc| DifferenceArc { source: arc.target ^ 1, target: arc.source ^ 1, ..*arc });
        let both: Vec<DifferenceArc> = forward.iter().copied().chain(mirrored).collect();
        let ends = both.iter().map(|arc| arc.source as usize + 1).max().unwrap_or(0);
        let by_source = Lists::from_pairs(ends, both.iter().zip(0..).map(|(arc, at)| (arc.source, at)));
        let all: Vec<DifferenceArc> = by_source.pairs().map(|(_, at)| both[at as usize]).collect();
        let firsts = (0..=ends).map(|view| by_source.offset(view) as u32).collect();
        let by_choice = Lists::from_pairs(views, all.iter().zip(0..).map(|(arc, at)| (arc.when, at)));
        Self { all, firsts, by_choice, most_pushes: ends as u32 / 2 + 1 }
    }

    #[inline]
    pub(crate) fn get(&self, at: u32) -> &DifferenceArc {
        &self.all[at as usize]
    }

    /// Draws the conclusions of a view's lower bound, and gives the number of arcs that it looked at.
    #[inline]
    pub(super) fn propagate(&self, view: u32, pushes: u32, trail: &mut Trail) -> Result<usize, Conflict> {
        let Some(&[first, end]) = self.firsts.get(view as usize..view as usize + 2) else {
            for &at in self.by_choice.of(view as usize) {
                let arc = self.get(at);
                trail.set(Lit::new(arc.target, trail.lower_bound(arc.source) + arc.gap), Reason::Push(at))?;
            }
            return Ok(VISITS_PER_CHOICE);
        };
        let (arcs, bound) = (&self.all[first as usize..end as usize], trail.lower_bound(view));
        for (arc, at) in arcs.iter().zip(first..) {
            let (pushed, when) = (Lit::new(arc.target, bound + arc.gap), arc.when());
            let is_on = trail.holds(when);
            // Without short cuts, there is one branch here, and it is seldom taken.
            if (is_on & !trail.holds(pushed)) | (trail.holds(!pushed.plus(fault(Site::Block))) & !trail.holds(!when)) {
                match is_on {
                    true => trail.push(pushed.plus(fault(Site::Push)), Reason::Push(at), pushes + 1)?,
                    false => trail.set(!when, Reason::Blocked(at))?,
                }
            }
        }
        Ok(arcs.len())
    }

    /// Fails if `entry` ends so many pushes in a row that they went round a loop. Left alone, a loop of short jobs
    /// would creep all the way to the deadline.
    #[inline]
    pub(super) fn check_for_loop(&self, entry: &BoundChange, trail: &mut Trail) -> Result<(), Conflict> {
        if entry.pushes <= self.most_pushes { Ok(()) } else { self.refute_loop(*entry, trail) }
    }

    #[cold]
    fn refute_loop(&self, mut entry: BoundChange, trail: &mut Trail) -> Result<(), Conflict> {
        let mut path: Vec<&DifferenceArc> = Vec::new();
        while let Reason::Push(at) = entry.reason {
            let arc = self.get(at);
            path.push(arc);
            if let Some(first) = path.iter().position(|later| later.target == arc.source) {
                if path[first..].iter().map(|arc| arc.gap).sum::<Ticks>() <= 0 {
                    break;
                }
                // The path runs against the pushes, which run against time on odd views.
                if arc.source.is_multiple_of(2) {
                    path[first..].reverse();
                }
                for arc in &path[first..] {
                    trail.because(Lit::new(arc.source, -LATEST_TIME));
                    trail.because(arc.when());
                }
                return trail.conclude(Lit::FALSE, ProofRule::Loop, 0);
            }
            let premise = Lit::new(arc.source, entry.literal.bound - arc.gap);
            let Some(before) = trail.origin(premise) else { break };
            entry = trail.entries[before];
        }
        Ok(())
    }
}
