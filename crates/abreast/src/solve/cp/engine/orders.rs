//! Branching on choices: which to decide next, and which way.
//!
//! A choice's worth is its learning rate (Liang, Ganesh, Poupart and Czarnecki, 2016): the share of clashes that it took
//! part in while it was set. Choices between jobs with little room left go first.

use super::learn::Lesson;
use super::trail::{Claim, Trail};

// The work that is charged for a decision, beside 1 per start and block.
const WORK_PER_CHOICE: usize = 2;

/// What each clash leaves of the worth of an open choice, where there are starts and where there are none.
const DECAY: (f32, f32) = (0.85, 0.95);

/// How far a worth moves towards the latest rate.
const STEP: f32 = 0.02;

/// Worths stay above 0, which would mean that the choice is made.
const LEAST_WORTH: f32 = 1e-20;

/// Choices are looked at in blocks of this many, and a block that cannot hold the best is skipped.
const BLOCK: usize = 16;

/// A choice's record since it was last set.
#[derive(Clone, Copy, Default)]
struct Tally {
    since: u32,
    worth_then: f32,
    parts: f32,
    latest_part: u32,
}

#[derive(Default)]
pub(super) struct Orders {
    /// The variable of the first choice. All later variables are choices too.
    first: usize,
    /// The variables whose room counts for each choice.
    jobs: Vec<[u32; 2]>,
    /// Each choice's worth, times `scale`. Raising the scale decays them all at once.
    worths: Vec<f32>,
    /// For each block, a worth that no open choice in it exceeds.
    tops: Vec<f32>,
    scale: f32,
    /// What each clash leaves of the worth of an open choice.
    decay: f32,
    tallies: Vec<Tally>,
    /// The number of steps of the trail that have a tally.
    tallied: usize,
    rooms: Vec<f32>,
    clashes: u32,
}

impl Orders {
    pub(super) fn new(first: usize, jobs: Vec<[u32; 2]>) -> Self {
        let (count, decay) = (jobs.len(), if first > 1 { DECAY.0 } else { DECAY.1 });
        let (worths, tops) = (vec![1e-3; count], vec![1e-3; count.div_ceil(BLOCK)]);
        let (tallies, rooms) = (vec![Tally::default(); count], vec![0.0; first]);
        Self { first, jobs, worths, tops, scale: 1.0, decay, tallies, rooms, ..Self::default() }
    }

    pub(super) fn note_clash(&mut self, trail: &Trail, lesson: &Lesson) {
        for step in &trail.steps[self.tallied..] {
            if let Some(choice) = step.claim.variable().checked_sub(self.first) {
                let worth_then = self.worths[choice] / self.scale;
                self.tallies[choice] = Tally { since: self.clashes, worth_then, ..Tally::default() };
            }
        }
        self.tallied = trail.steps.len();
        self.clashes = self.clashes.wrapping_add(1);
        for claim in lesson.parts.iter().chain(&lesson.neighbours) {
            if let Some(tally) = self.tallies.get_mut(claim.variable().wrapping_sub(self.first)) {
                tally.parts += f32::from(std::mem::replace(&mut tally.latest_part, self.clashes) != self.clashes);
            }
        }
        self.scale /= self.decay;
        if self.scale > 1e15 {
            let all = self.worths.iter_mut().chain(&mut self.tops);
            all.for_each(|worth| *worth = *worth / self.scale + LEAST_WORTH);
            self.scale = 1.0;
        }
    }

    /// Takes note that the last step of the trail, number `at`, is undone.
    #[inline]
    pub(super) fn note_undone(&mut self, at: usize, claim: Claim) {
        if let Some(choice) = claim.variable().checked_sub(self.first) {
            if at < self.tallied {
                let Tally { since, worth_then, parts, .. } = self.tallies[choice];
                let rate = parts / self.clashes.wrapping_sub(since) as f32;
                self.worths[choice] = self.scale * (worth_then + STEP * (rate - worth_then)) + LEAST_WORTH;
            }
            self.tops[choice / BLOCK] = self.tops[choice / BLOCK].max(self.worths[choice]);
        }
        self.tallied = self.tallied.min(at);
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
                let worth = self.worths[choice] * trail.width(self.first + choice) as f32;
                let room = self.rooms[a as usize] + self.rooms[b as usize];
                *top = top.max(worth);
                if worth > most * room || (best.is_none() && worth > 0.0) {
                    (best, most) = (Some(self.first + choice), worth / room);
                }
            }
        }
        (best, work)
    }
}
