//! States that have started the same number of jobs, of which none dominates another.
//!
//! A state *dominates* another with the same started jobs if its time is no later, and each of its running jobs ends
//! by the other's time, or no later than it does there. Whatever completes the other then completes it too.

use hashbrown::HashTable;

use super::tables::{JobMask, RunningJob};
use crate::model::Ticks;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct PartialSchedule {
    pub started: JobMask,
    pub now: Ticks,
    /// Where its running jobs begin in the list of all, and their number.
    pub first: u32,
    pub count: u8,
    /// Whether its last block lacks the lowest job that had not started when that block began.
    pub lacks_anchor: bool,
    pub is_dominated: bool,
    /// The last job, and the number of the state that it was added to.
    pub job: u8,
    pub parent: u32,
    /// The next state of its layer with the same started jobs.
    pub next: u32,
    /// The less, the more it promises.
    pub score: f32,
}

#[derive(Default)]
pub(super) struct StateList {
    pub states: Vec<PartialSchedule>,
    pub running: Vec<RunningJob>,
}

impl StateList {
    #[inline]
    pub(super) fn running(&self, state: &PartialSchedule) -> &[RunningJob] {
        &self.running[state.first as usize..][..state.count.into()]
    }

    pub(super) fn clear(&mut self) {
        self.states.clear();
        self.running.clear();
    }
}

#[inline]
pub(super) fn hash(started: JobMask) -> u64 {
    let product =
        u128::from(started as u64 ^ 0x2545_f491_4f6c_dd1d) * u128::from((started >> 64) as u64 ^ 0x9e37_79b9_7f4a_7c15);
    (product >> 64) as u64 ^ product as u64
}

#[inline]
fn dominates((now, running): (Ticks, &[RunningJob]), (other_now, others): (Ticks, &[RunningJob])) -> bool {
    let is_sooner = |own: &RunningJob| others.iter().any(|other| other.job == own.job && own.end <= other.end);
    now <= other_now && running.iter().all(|own| own.end <= other_now || is_sooner(own))
}

#[derive(Default)]
pub(super) struct Layer {
    /// In the order in which they were made, so that each is much like the one before.
    pub list: StateList,
    /// The latest state with each set of started jobs.
    heads: HashTable<u32>,
    /// Since the layer was cut, no state with this score or more is let in.
    cutoff: Option<f32>,
}

impl Layer {
    /// Adds a state unless another dominates it, and marks those that it dominates. It returns the number of comparisons.
    #[inline]
    pub(super) fn insert(&mut self, state: PartialSchedule, running: &[RunningJob]) -> usize {
        if self.cutoff.is_some_and(|cutoff| state.score >= cutoff) {
            return 0;
        }
        let (list, own) = (&mut self.list, (state.now, running));
        let started = |&at: &u32| list.states[at as usize].started;
        let entry = self.heads.entry(hash(state.started), |at| started(at) == state.started, |at| hash(started(at)));
        let head = entry.or_insert(NONE).into_mut();
        let (mut at, mut before, mut first, mut comparisons) = (*head, NONE, *head, 0);
        while let Some(&other) = list.states.get(at as usize) {
            comparisons += 1;
            let others = (other.now, list.running(&other));
            // Of two equal states, one that lacks its anchor has the fewer branches.
            if dominates(others, own) && !(state.lacks_anchor && !other.lacks_anchor && dominates(own, others)) {
                return comparisons;
            } else if dominates(own, others) {
                list.states[at as usize].is_dominated = true;
                *list.states.get_mut(before as usize).map_or(&mut first, |before| &mut before.next) = other.next;
            } else {
                before = at;
            }
            at = other.next;
        }
        *head = list.states.len() as u32;
        list.states.push(PartialSchedule { first: list.running.len() as u32, next: first, ..state });
        list.running.extend_from_slice(running);
        comparisons
    }

    /// Keeps only the `width` states with the best scores, and says whether it dropped one that was not dominated.
    pub(super) fn cut(&mut self, width: usize) -> bool {
        let StateList { states, running } = &mut self.list;
        states.retain(|state| !state.is_dominated);
        let is_cut = states.len() > width;
        if is_cut {
            let mut scores: Vec<f32> = states.iter().map(|state| state.score).collect();
            let (better, &mut cutoff, _) = scores.select_nth_unstable_by(width, f32::total_cmp);
            let mut ties = better.iter().filter(|&&score| score == cutoff).map(drop);
            states.retain(|state| state.score < cutoff || (state.score == cutoff && ties.next().is_some()));
            self.cutoff = Some(cutoff);
        }
        self.heads.clear();
        let mut kept = 0;
        for at in 0..states.len() {
            let (own, started) = (states[at], |&at: &u32| states[at as usize].started);
            let entry = self.heads.entry(hash(own.started), |at| started(at) == own.started, |at| hash(started(at)));
            let next = std::mem::replace(entry.or_insert(NONE).into_mut(), at as u32);
            running.copy_within(own.first as usize..own.first as usize + usize::from(own.count), kept);
            states[at] = PartialSchedule { first: kept as u32, next, ..own };
            kept += usize::from(own.count);
        }
        running.truncate(kept);
        is_cut
    }

    /// Hands its states over in exchange for a list that is done with, and is then empty.
    pub(super) fn hand_over(&mut self, list: &mut StateList) {
        std::mem::swap(&mut self.list, list);
        self.list.clear();
        self.heads.clear();
        self.cutoff = None;
    }
}
