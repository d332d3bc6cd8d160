//! The back end with one word per tick, for short jobs whose locks and capacities all fit in that word.

use super::gauges::{Gauges, lacks};
use super::placer::Placer;
use crate::model::Ticks;
use crate::solve::problem::{Kinds, Problem, Span};

/// With more ticks per job, cutting time at the starts and ends is quicker.
const MOST_TICKS: Ticks = 24;

/// The work of placing a job, beside 1 for each tick that is looked at.
const PLACING_WORK: usize = 20;

pub(super) struct TickGrid {
    needs: Vec<u64>,
    full: u64,
    guards: u64,
    machines: u64,
    room: Vec<u64>,
    /// No machine is free before the first of these ticks, and nothing is booked from the second on.
    first_open: usize,
    used: usize,
    work: usize,
}

impl TickGrid {
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let waits = problem.lags.iter().fold(0, |sum: Ticks, &lag| sum.saturating_add(lag.max(0)));
        let horizon = waits.saturating_add(problem.total() + problem.releases.iter().max().unwrap_or(&0));
        let has_only_gauges =
            problem.agreements.is_none() && problem.conflicts.is_empty() && problem.allowed.is_empty();
        if !has_only_gauges || !Kinds::PROJECT.covers(problem.kinds()) || horizon > MOST_TICKS * problem.len() as Ticks
        {
            return None;
        }
        let Gauges { full, guards, machines, needs, .. } = Gauges::new(problem, true);
        let (&[full], &[guards]) = (&full[..], &guards[..]) else { return None };
        // Seen from the end, the deadlines are releases of up to one more horizon.
        let room = vec![full; 2 * horizon as usize + 1];
        Some(Self { needs, full, guards, machines, room, first_open: 0, used: 0, work: 0 })
    }
}

impl Placer for TickGrid {
    fn clear(&mut self) -> usize {
        self.room[..self.used].fill(self.full);
        (self.first_open, self.used) = (0, 0);
        std::mem::take(&mut self.work)
    }

    #[inline]
    fn place(&mut self, job: usize, from: Ticks, span: impl Fn(Ticks) -> Span) -> Span {
        let (need, guards, duration) = (self.needs[job], self.guards, span(0).end as usize);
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
        self.work += PLACING_WORK + end - from;
        Span { start: (end - duration) as Ticks, end: end as Ticks }
    }

    fn machines(&self) -> &[u32] {
        &[]
    }
}
