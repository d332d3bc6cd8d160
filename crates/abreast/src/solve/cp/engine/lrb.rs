//! Learning-rate branching on choices (LRB: Liang, Ganesh, Poupart and Czarnecki, 2016).
//!
//! A choice's score is the share of conflicts that it took part in while it was set. Dividing it by the room that its
//! two jobs have left is our own addition. A decision looks at every start, and at worst at every choice.

use super::learn::Nogood;
use super::trail::{Lit, Trail};

// The work that is charged for a decision, beside 1 per start and block.
const WORK_PER_CHOICE: usize = 2;

/// What each conflict leaves of the score of an open choice, where there are starts and where there are none.
const DECAY: (f32, f32) = (0.85, 0.95);

/// How far a score moves towards the latest learning rate.
const LEARNING_STEP: f32 = 0.02;

/// Scores stay above 0, which would mean that the choice is made.
const LEAST_SCORE: f32 = 1e-20;

/// Choices are looked at in blocks of this many, and a block that cannot hold the best is skipped.
const BLOCK: usize = 16;

/// A choice's record since it was last set.
#[derive(Clone, Copy, Default)]
struct Participation {
    since: u32,
    score_then: f32,
    count: f32,
    latest_conflict: u32,
}

#[derive(Default)]
pub(super) struct Lrb {
    /// The variable of the first choice. All later variables are choices too.
    first: usize,
    /// The variables whose room counts for each choice.
    jobs: Vec<[u32; 2]>,
    /// Each choice's score, times `scale`. Raising the scale decays them all at once.
    scores: Vec<f32>,
    /// For each block, a score that no open choice in it exceeds.
    tops: Vec<f32>,
    scale: f32,
    decay: f32,
    participations: Vec<Participation>,
    /// The number of entries of the trail that are tracked.
    tracked: usize,
    rooms: Vec<f32>,
    conflicts: u32,
}

impl Lrb {
    pub(super) fn new(first: usize, jobs: Vec<[u32; 2]>) -> Self {
        let (count, decay) = (jobs.len(), if first > 1 { DECAY.0 } else { DECAY.1 });
        let (scores, tops) = (vec![1e-3; count], vec![1e-3; count.div_ceil(BLOCK)]);
        let (participations, rooms) = (vec![Participation::default(); count], vec![0.0; first]);
        Self { first, jobs, scores, tops, scale: 1.0, decay, participations, rooms, ..Self::default() }
    }

    pub(super) fn note_conflict(&mut self, trail: &Trail, nogood: &Nogood) {
        for entry in &trail.entries[self.tracked..] {
            if let Some(choice) = entry.literal.variable().checked_sub(self.first) {
                let score_then = self.scores[choice] / self.scale;
                self.participations[choice] =
                    Participation { since: self.conflicts, score_then, ..Participation::default() };
            }
        }
        self.tracked = trail.entries.len();
        self.conflicts = self.conflicts.wrapping_add(1);
        for literal in nogood.participants.iter().chain(&nogood.reason_side) {
            if let Some(participation) = self.participations.get_mut(literal.variable().wrapping_sub(self.first)) {
                participation.count +=
                    f32::from(std::mem::replace(&mut participation.latest_conflict, self.conflicts) != self.conflicts);
            }
        }
        self.scale /= self.decay;
        if self.scale > 1e15 {
            let all = self.scores.iter_mut().chain(&mut self.tops);
            all.for_each(|score| *score = *score / self.scale + LEAST_SCORE);
            self.scale = 1.0;
        }
    }

    /// Takes note that the last entry of the trail, number `at`, is undone.
    #[inline]
    pub(super) fn note_undone(&mut self, at: usize, literal: Lit) {
        if let Some(choice) = literal.variable().checked_sub(self.first) {
            if at < self.tracked {
                let Participation { since, score_then, count, .. } = self.participations[choice];
                let rate = count / self.conflicts.wrapping_sub(since) as f32;
                self.scores[choice] = self.scale * (score_then + LEARNING_STEP * (rate - score_then)) + LEAST_SCORE;
            }
            self.tops[choice / BLOCK] = self.tops[choice / BLOCK].max(self.scores[choice]);
        }
        self.tracked = self.tracked.min(at);
    }

    /// The variable of the best open choice, and the work of finding it.
    pub(super) fn decide(&mut self, trail: &Trail) -> (Option<usize>, usize) {
        let mut least = f32::MAX;
        for (variable, room) in self.rooms.iter_mut().enumerate() {
            *room = trail.width(variable) as f32 + 1.0;
            least = least.min(if variable > 0 || self.first == 1 { *room } else { least });
        }
        let (mut best, mut most, mut work) = (None, 0.0, self.rooms.len() + self.tops.len());
        for (block, top) in self.tops.iter_mut().enumerate() {
            if *top <= most * 2.0 * least {
                continue;
            }
            (*top, work) = (0.0, work + WORK_PER_CHOICE * BLOCK);
            let choices = block * BLOCK..self.jobs.len().min(block * BLOCK + BLOCK);
            for (choice, &[a, b]) in choices.clone().zip(&self.jobs[choices]) {
                let score = self.scores[choice] * trail.width(self.first + choice) as f32;
                let room = self.rooms[a as usize] + self.rooms[b as usize];
                *top = top.max(score);
                if score > most * room || (best.is_none() && score > 0.0) {
                    (best, most) = (Some(self.first + choice), score / room);
                }
            }
        }
        (best, work)
    }
}
