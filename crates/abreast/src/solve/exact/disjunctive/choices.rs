//! Which order to decide next, and which way.
//!
//! A choice's worth is its learning rate (Liang, Ganesh, Poupart and Czarnecki, 2016): the share of clashes that it took
//! part in while it was set. Choices between jobs with little room left go first.

use super::trail::{Claim, Trail};

/// How far a worth moves towards the latest rate.
const STEP: f32 = 0.02;

/// What each clash leaves of the worth of an open choice.
const DECAY: f32 = 0.85;

/// Worths stay above 0, which would mean that the choice is made.
const LEAST_WORTH: f32 = 1e-20;

/// The order of two conflicting jobs.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The claim that the first of `jobs` comes first.
    pub claim: Claim,
    pub jobs: [u32; 2],
}

/// A variable's record since it was last set.
#[derive(Clone, Copy, Default)]
struct Tally {
    since: u64,
    worth_then: f32,
    parts: f32,
    latest_part: u64,
}

pub(super) struct Choices {
    all: Vec<Choice>,
    /// Each variable's worth, times `scale`. Raising the scale decays them all at once.
    worths: Vec<f32>,
    scale: f32,
    tallies: Vec<Tally>,
    /// The number of steps of the trail that have a tally.
    tallied: usize,
    last_held: Vec<bool>,
    rooms: Vec<f32>,
    pub clashes: u64,
}

impl Choices {
    pub(super) fn new(all: Vec<Choice>, jobs: usize, variables: usize) -> Self {
        Self {
            all,
            worths: vec![1e-3; variables],
            scale: 1.0,
            tallies: vec![Tally::default(); variables],
            tallied: 0,
            last_held: vec![false; variables],
            rooms: vec![0.0; jobs],
            clashes: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// Counts a clash in which `sides` took part.
    pub(super) fn note_clash(&mut self, trail: &Trail, sides: &[u32]) {
        for step in &trail.steps[self.tallied..] {
            let variable = step.claim.side as usize / 2;
            let worth_then = self.worths[variable] / self.scale;
            self.tallies[variable] = Tally { since: self.clashes, worth_then, ..Tally::default() };
        }
        self.tallied = trail.steps.len();
        self.clashes += 1;
        for &side in sides {
            let tally = &mut self.tallies[side as usize / 2];
            tally.parts += f32::from(std::mem::replace(&mut tally.latest_part, self.clashes) != self.clashes);
        }
        self.scale /= DECAY;
        if self.scale > 1e15 {
            self.worths.iter_mut().for_each(|worth| *worth = *worth / self.scale + LEAST_WORTH);
            self.scale = 1.0;
        }
    }

    /// Takes note that the last step of the trail, number `at`, is undone.
    #[inline]
    pub(super) fn note_undone(&mut self, at: usize, claim: Claim) {
        let variable = claim.side as usize / 2;
        self.last_held[variable] = claim.side.is_multiple_of(2);
        if at < self.tallied {
            let Tally { since, worth_then, parts, .. } = self.tallies[variable];
            let rate = parts / (self.clashes - since) as f32;
            self.worths[variable] = self.scale * (worth_then + STEP * (rate - worth_then)) + LEAST_WORTH;
            self.tallied = at;
        }
    }

    /// The best open choice, set as in the starts of `guide`, or else as it last was.
    pub(super) fn decide(&mut self, trail: &Trail, guide: Option<&[i32]>) -> Option<Claim> {
        self.rooms.iter_mut().zip(0..).for_each(|(room, job)| *room = trail.width(job) as f32 + 1.0);
        let (mut best, mut most) = (None, 0.0);
        for choice in &self.all {
            let variable = choice.claim.side / 2;
            let worth = self.worths[variable as usize] * trail.width(variable) as f32;
            let room = self.rooms[choice.jobs[0] as usize] + self.rooms[choice.jobs[1] as usize];
            if worth > most * room * room {
                (best, most) = (Some(choice), worth / (room * room));
            }
        }
        let Choice { claim, jobs: [a, b] } = *best?;
        let holds =
            guide.map_or(self.last_held[claim.side as usize / 2], |starts| starts[a as usize] < starts[b as usize]);
        Some(if holds { claim } else { !claim })
    }
}
