//! Chooses the passes of the breadth-first search.
//!
//! An *exact* pass refutes a target, or finds the optimum below it. Its work grows about exponentially with the target,
//! so the targets rise in strides, and the lower bound with them, up to the last one that the run can afford. In between
//! come *beams*, which keep only the most promising states of each layer and look for a shorter schedule.

use fastrand::Rng;

use super::pass::PassPlan;
use super::shard::SymmetryRule;
use crate::model::Ticks;
use crate::solve::meter::{MILLISECOND, Work};

/// A stride should make a pass this many times as long. Any pass counts as having taken the least work.
const GROWTH: f64 = 4.0;
const LEAST_WORK: Work = MILLISECOND / 4;

/// The first stride is this fraction of the gap. The last pass may be so many strides above the one before.
const FIRST_STRIDE: f64 = 0.1;
const LAST_STRIDES: (f64, f64) = (1.5, 2.3);

/// A pass that takes this many times as long as expected is given up for a lower target.
const PATIENCE: f64 = 10.0;

/// Of the work that the run has left, the last pass may be expected to take this much: for a proof, and for a bound.
const STAKES: (f64, f64) = (1.2, 0.6);

/// Both symmetries are tried on each target, until a pass takes this much work.
const TRIAL_WORK: Work = 40 * MILLISECOND;

/// The width of the first beam, how much wider each next one is, and the most that the work left counts in its scores.
const FIRST_WIDTH: usize = 16;
const WIDENING: f64 = 1.7;
const MOST_HASTE: f32 = 0.04;

/// The work of the beams beside that of the exact passes: if the run can afford a proof, and otherwise.
const BEAM_SHARES: (f64, f64) = (0.1, 0.5);

pub(super) struct Ladder {
    rng: Rng,
    /// The last target that was refuted, and the work that this took once a pass has shown it.
    last: (Ticks, Option<Work>),
    stride: f64,
    symmetry: Option<SymmetryRule>,
    /// Whether the other symmetry is yet to be tried on the last target.
    is_trial_due: bool,
    /// The least target for which memory has run out.
    ceiling: Ticks,
    width: usize,
    beam_work: Work,
    exact_work: Work,
}

impl Ladder {
    /// It begins with the target that is `refuted` by the root's weighting alone.
    pub(super) fn new(refuted: Ticks, is_symmetric: bool, rng: Rng) -> Self {
        let (last, symmetry) = ((refuted, None), is_symmetric.then_some(SymmetryRule::Halves));
        let (stride, is_trial_due, beam_work, exact_work) = Default::default();
        Self {
            rng,
            last,
            stride,
            symmetry,
            is_trial_due,
            ceiling: Ticks::MAX,
            width: FIRST_WIDTH,
            beam_work,
            exact_work,
        }
    }

    /// The next pass for a gap from `lower_bound` up to `last_target`, and the work after which it is to be given up.
    /// The search can expect to get `work_left` more.
    pub(super) fn plan(&mut self, lower_bound: Ticks, last_target: Ticks, work_left: f64) -> (PassPlan, Work) {
        let exact = |target, symmetry| PassPlan { target, width: usize::MAX, symmetry, haste: 0.0 };
        let (refuted, work) = self.last;
        let Some(work) = work else {
            self.stride = (FIRST_STRIDE * (last_target - refuted) as f64).max(1.0);
            return (exact(refuted, self.symmetry), Work::MAX);
        };
        if self.is_trial_due {
            return (exact(refuted, self.symmetry.map(SymmetryRule::other)), work);
        }
        let (work, to_proof) = (work.max(LEAST_WORK) as f64, (last_target - refuted) as f64 / self.stride);
        let affordable = |stake: f64| (stake * work_left / work).log(GROWTH);
        let is_in_reach = to_proof <= affordable(STAKES.0) && last_target < self.ceiling;
        let to_go = if is_in_reach { to_proof } else { affordable(STAKES.1) };
        let strides = if to_go <= LAST_STRIDES.1 { to_go } else { (to_go - LAST_STRIDES.0).min(1.0) };
        let target =
            refuted.saturating_add((strides * self.stride).round() as Ticks).min(last_target).min(self.ceiling - 1);
        let target = target.max(refuted + 1);
        let expected = work * GROWTH.powf((target - refuted) as f64 / self.stride);
        let share = if is_in_reach { BEAM_SHARES.0 } else { BEAM_SHARES.1 };
        // Another method may have got further, and then the pass only leads up to one that counts.
        let is_of_use = target < self.ceiling && (lower_bound - refuted) as f64 <= to_go * self.stride + 0.5;
        if !is_of_use || (self.beam_work as f64) < share * (self.exact_work as f64 + expected) {
            return self.beam(last_target, work_left);
        }
        (exact(target, self.symmetry), (PATIENCE * expected) as Work)
    }

    fn beam(&mut self, target: Ticks, work_left: f64) -> (PassPlan, Work) {
        let symmetry = self.symmetry.map(|own| if self.rng.bool() { own } else { own.other() });
        let plan = PassPlan { target, width: self.width, symmetry, haste: MOST_HASTE * self.rng.f32() };
        // The next beam takes about as long as all before it, and only counts if it ends.
        let widening = if 2.0 * self.beam_work as f64 <= work_left { WIDENING } else { 1.0 / WIDENING };
        self.width = ((self.width as f64 * widening) as usize).clamp(FIRST_WIDTH, u32::MAX as usize);
        (plan, Work::MAX)
    }

    /// Learns from a pass. It has either been given up, or has ended with or without a bound.
    pub(super) fn review(&mut self, plan: PassPlan, work: Work, has_bound: Option<bool>) {
        if plan.width < usize::MAX {
            self.beam_work += work;
            return;
        }
        self.exact_work += work;
        let (is_refuted, is_trial) = (has_bound == Some(true), std::mem::take(&mut self.is_trial_due));
        if has_bound == Some(false) {
            self.ceiling = plan.target;
        }
        if let ((refuted, Some(before)), false) = (self.last, is_trial) {
            let growth = (work.max(LEAST_WORK) as f64 / before.max(LEAST_WORK) as f64).max(GROWTH.sqrt());
            let growth = if is_refuted { growth } else { growth * GROWTH };
            self.stride = (plan.target - refuted).max(1) as f64 / growth.log(GROWTH);
        }
        if is_refuted {
            (self.symmetry, self.last) = (plan.symmetry, (plan.target, Some(work)));
            self.is_trial_due = !is_trial && plan.symmetry.is_some() && (LEAST_WORK..TRIAL_WORK).contains(&work);
        }
    }
}
