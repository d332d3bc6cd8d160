//! The weightings that have lately been of use. Trying them all on a state costs a twentieth of solving the program.

use super::tables::{JobMask, RunningJob, members};
use crate::model::Ticks;

pub(super) const SLOTS: usize = 128;

const LANES: usize = 16;

/// Rounding errors add up, so sums are begun afresh after this many calls.
const CALLS_PER_SUM: u64 = 64;

/// Whole weights, under which no jobs that can run together weigh more than the capacity.
#[derive(Clone)]
pub(super) struct JobWeights {
    pub weights: Vec<u32>,
    pub capacity: u32,
}

impl JobWeights {
    /// Each job's duration, times its weight.
    #[inline]
    pub(super) fn work(&self, durations: &[Ticks], job: usize) -> u128 {
        u128::from(self.weights[job]) * u128::from(durations[job] as u64)
    }

    #[inline]
    pub(super) fn total(&self, durations: &[Ticks], jobs: JobMask) -> u128 {
        members(jobs).map(|job| self.work(durations, job)).sum()
    }

    /// The same, from the total of other jobs that are much like these. That is then replaced.
    #[inline]
    pub(super) fn total_near(&self, durations: &[Ticks], jobs: JobMask, near: &mut (JobMask, u128)) -> u128 {
        *near = (jobs, near.1 + self.total(durations, jobs & !near.0) - self.total(durations, near.0 & !jobs));
        near.1
    }

    /// A time, times the capacity.
    #[inline]
    pub(super) fn scaled(&self, time: Ticks) -> u128 {
        u128::from(self.capacity) * u128::from(time as u64)
    }

    /// The lower bound of a state whose unstarted jobs have the work `unstarted`, times the capacity.
    #[inline]
    pub(super) fn bound(&self, unstarted: u128, now: Ticks, running: &[RunningJob]) -> u128 {
        let left = |job: &RunningJob| u128::from(self.weights[job.job as usize]) * u128::from((job.end - now) as u64);
        self.scaled(now) + unstarted + running.iter().map(left).sum::<u128>()
    }
}

#[derive(Clone)]
pub(super) struct WeightingPool {
    slots: Vec<JobWeights>,
    /// For each job, its weight over the capacity in every slot.
    shares: Vec<[f32; SLOTS]>,
    /// The jobs of the last call, and what they weigh in every slot. The next call differs in only a few.
    unstarted: JobMask,
    sums: [f32; SLOTS],
    /// When each slot was last the best, in calls.
    last_uses: [u64; SLOTS],
    calls: u64,
}

impl WeightingPool {
    pub(super) fn new(jobs: usize) -> Self {
        let slots = vec![JobWeights { weights: vec![0; jobs], capacity: 1 }; SLOTS];
        Self {
            slots,
            shares: vec![[0.0; SLOTS]; jobs],
            unstarted: 0,
            sums: [0.0; SLOTS],
            last_uses: [0; SLOTS],
            calls: 0,
        }
    }

    pub(super) fn get(&self, slot: usize) -> &JobWeights {
        &self.slots[slot]
    }

    /// Puts a weighting in the slot that has gone unused the longest, and returns that.
    pub(super) fn add(&mut self, weighting: JobWeights, durations: &[Ticks]) -> usize {
        let slot = (0..SLOTS).min_by_key(|&slot| self.last_uses[slot]).unwrap_or(0);
        for (shares, &weight) in self.shares.iter_mut().zip(&weighting.weights) {
            shares[slot] = weight as f32 / weighting.capacity as f32;
        }
        self.sums[slot] = members(self.unstarted).map(|job| durations[job] as f32 * self.shares[job][slot]).sum();
        self.calls += 1;
        (self.slots[slot], self.last_uses[slot]) = (weighting, self.calls);
        slot
    }

    /// The slot under which the work that a state has left weighs about the most, and that weight.
    #[inline]
    pub(super) fn best(
        &mut self,
        durations: &[Ticks],
        unstarted: JobMask,
        now: Ticks,
        running: &[RunningJob],
    ) -> (usize, f32) {
        let add = |sums: &mut [f32; SLOTS], job: usize, time: Ticks| {
            sums.iter_mut().zip(&self.shares[job]).for_each(|(sum, share)| *sum += time as f32 * share);
        };
        let (mut sums, before) =
            if self.calls.is_multiple_of(CALLS_PER_SUM) { ([0.0; SLOTS], 0) } else { (self.sums, self.unstarted) };
        for job in members(unstarted ^ before) {
            add(&mut sums, job, if before >> job & 1 == 1 { -durations[job] } else { durations[job] });
        }
        (self.sums, self.unstarted) = (sums, unstarted);
        running.iter().for_each(|job| add(&mut sums, job.job as usize, job.end - now));
        // The lowest bits of a sum can hold its slot instead, so that one vector of maxima finds both.
        let key = |slot: usize| f32::from_bits(sums[slot].to_bits() & !(SLOTS as u32 - 1) | slot as u32);
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        let mut lanes = [0.0; LANES];
        for first in (0..SLOTS).step_by(LANES) {
            lanes = std::array::from_fn(|lane| greater(lanes[lane], key(first + lane)));
        }
        let slot = lanes.into_iter().fold(0.0, greater).to_bits() as usize % SLOTS;
        self.calls += 1;
        self.last_uses[slot] = self.calls;
        (slot, sums[slot])
    }
}
