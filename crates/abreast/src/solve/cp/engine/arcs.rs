//! Constraints of the form: if a choice holds, one start is at least a gap later than another.

use super::faults::{Site, fault};
use super::trail::{Cause, Claim, Clash, LATEST_TIME, Step, Trail, Why};
use crate::lists::Lists;
use crate::model::Ticks;

// The visits that a choice counts as, which is an arc and its mirror image.
const VISITS_PER_CHOICE: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub gap: Ticks,
    /// The side of the choice. Its lower bound is 1 on an even side, and 0 on an odd one.
    when: u32,
    pub source: u32,
    pub target: u32,
}

impl Arc {
    pub(super) fn new(when: Claim, source: u32, gap: Ticks, target: u32) -> Self {
        Self { gap, when: when.side, source, target }
    }

    #[inline]
    pub(crate) fn when(&self) -> Claim {
        Claim::new(self.when, (!self.when & 1).into())
    }
}

#[derive(Default)]
pub(crate) struct Arcs {
    /// In the order of their sources.
    all: Vec<Arc>,
    /// Where each side's arcs begin in `all`.
    firsts: Vec<u32>,
    by_choice: Lists,
    /// More pushes in a row than there are starts must have gone round a loop.
    most_pushes: u32,
}

impl Arcs {
    /// Each arc pushes earliest starts forward, and gets a mirror image that pushes latest starts back.
    pub(super) fn new(forward: &[Arc], sides: usize) -> Self {
        let mirrored = forward.iter().map(|arc| Arc { source: arc.target ^ 1, target: arc.source ^ 1, ..*arc });
        let both: Vec<Arc> = forward.iter().copied().chain(mirrored).collect();
        let ends = both.iter().map(|arc| arc.source as usize + 1).max().unwrap_or(0);
        let by_source = Lists::from_pairs(ends, both.iter().zip(0..).map(|(arc, at)| (arc.source, at)));
        let all: Vec<Arc> = by_source.pairs().map(|(_, at)| both[at as usize]).collect();
        let firsts = (0..=ends).map(|side| by_source.offset(side) as u32).collect();
        let by_choice = Lists::from_pairs(sides, all.iter().zip(0..).map(|(arc, at)| (arc.when, at)));
        Self { all, firsts, by_choice, most_pushes: ends as u32 / 2 + 1 }
    }

    #[inline]
    pub(crate) fn get(&self, at: u32) -> &Arc {
        &self.all[at as usize]
    }

    /// Draws the conclusions of a side's lower bound, and gives the number of arcs that it looked at.
    #[inline]
    pub(super) fn propagate(&self, side: u32, pushes: u32, trail: &mut Trail) -> Result<usize, Clash> {
        let Some(&[first, end]) = self.firsts.get(side as usize..side as usize + 2) else {
            for &at in self.by_choice.of(side as usize) {
                let arc = self.get(at);
                trail.set(Claim::new(arc.target, trail.lower_bound(arc.source) + arc.gap), Cause::Push(at))?;
            }
            return Ok(VISITS_PER_CHOICE);
        };
        let (arcs, lower_bound) = (&self.all[first as usize..end as usize], trail.lower_bound(side));
        for (arc, at) in arcs.iter().zip(first..) {
            let (pushed, when) = (Claim::new(arc.target, lower_bound + arc.gap), arc.when());
            let is_on = trail.holds(when);
            // Without short cuts, there is one branch here, and it is seldom taken.
            if (is_on & !trail.holds(pushed)) | (trail.holds(!pushed.plus(fault(Site::Block))) & !trail.holds(!when)) {
                match is_on {
                    true => trail.push(pushed.plus(fault(Site::Push)), Cause::Push(at), pushes + 1)?,
                    false => trail.set(!when, Cause::Blocked(at))?,
                }
            }
        }
        Ok(arcs.len())
    }

    /// Fails if `step` ends so many pushes in a row that they went round a loop. Left alone, a loop of short jobs
    /// would creep all the way to the deadline.
    #[inline]
    pub(super) fn check_for_loop(&self, step: &Step, trail: &mut Trail) -> Result<(), Clash> {
        if step.pushes <= self.most_pushes { Ok(()) } else { self.refute_loop(*step, trail) }
    }

    #[cold]
    fn refute_loop(&self, mut step: Step, trail: &mut Trail) -> Result<(), Clash> {
        let mut path: Vec<&Arc> = Vec::new();
        while let Cause::Push(at) = step.cause {
            let arc = self.get(at);
            path.push(arc);
            if let Some(first) = path.iter().position(|later| later.target == arc.source) {
                if path[first..].iter().map(|arc| arc.gap).sum::<Ticks>() <= 0 {
                    break;
                }
                // The path runs against the pushes, which run against time on odd sides.
                if arc.source.is_multiple_of(2) {
                    path[first..].reverse();
                }
                for arc in &path[first..] {
                    trail.because(Claim::new(arc.source, -LATEST_TIME));
                    trail.because(arc.when());
                }
                return trail.conclude(Claim::FALSE, Why::Loop, 0);
            }
            let premise = Claim::new(arc.source, step.claim.lower_bound - arc.gap);
            let Some(before) = trail.origin(premise) else { break };
            step = trail.steps[before];
        }
        Ok(())
    }
}
