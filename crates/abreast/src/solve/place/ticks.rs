//! Placement with one word per tick, for short jobs whose locks and capacities all fit in that word.

use super::decoder::Placer;
use super::gauges::{Gauges, lacks};
use crate::model::Ticks;
use crate::solve::problem::Problem;

/// With more ticks per job, cutting time at the starts and ends is quicker.
const MOST_TICKS: Ticks = 24;

pub(crate) struct Grid {
    needs: Vec<u64>,
    full: u64,
    guards: u64,
    machines: u64,
    room: Vec<u64>,
    /// No machine is free before the first of these ticks, and nothing is booked from the second on.
    first_open: usize,
    used: usize,
    steps: usize,
}

impl Grid {
    pub(crate) fn new(problem: &Problem) -> Option<Self> {
        let waits = problem.lags.iter().fold(0, |sum: Ticks, &lag| sum.saturating_add(lag.max(0)));
        let horizon = waits.saturating_add(problem.total() + problem.releases.iter().max().unwrap_or(&0));
        let has_only_gauges =
            problem.agreements.is_none() && problem.conflicts.is_empty() && problem.allowed.is_empty();
        if !has_only_gauges || horizon > MOST_TICKS * problem.len() as Ticks {
            return None;
        }
        let Gauges { full, guards, machines, needs, .. } = Gauges::new(problem, true);
        let (&[full], &[guards]) = (&full[..], &guards[..]) else { return None };
        // Seen from the end, the deadlines are releases of up to one more horizon.
        let room = vec![full; 2 * horizon as usize + 1];
        Some(Self { needs, full, guards, machines, room, first_open: 0, used: 0, steps: 0 })
    }
}

impl Placer for Grid {
    fn clear(&mut self) -> usize {
        self.room[..self.used].fill(self.full);
        (self.first_open, self.used) = (0, 0);
        std::mem::take(&mut self.steps)
    }

    #[inline]
    fn place(&mut self, job: usize, duration: Ticks, from: Ticks) -> Ticks {
        let (need, guards, duration) = (self.needs[job], self.guards, duration as usize);
        let from = self.first_open.max(from as usize);
        // One loop with no branch but its exit, since branches here cannot be predicted.
        let (mut end, mut at) = (from + duration, from);
        while at < end {
            at += 1;
            end = std::hint::select_unpredictable(lacks(self.room[at - 1], need, guards), at + duration, end);
        }
        self.room[end - duration..end].iter_mut().for_each(|room| *room -= need);
        while self.room[self.first_open] & self.machines == 0 {
            self.first_open += 1;
        }
        self.used = self.used.max(end);
        self.steps += 20 + end - from;
        (end - duration) as Ticks
    }

    fn machines(&self) -> &[u32] {
        &[]
    }
}
