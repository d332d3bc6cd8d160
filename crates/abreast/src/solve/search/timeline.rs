//! Places jobs one by one at their earliest fit, holes included (the serial schedule generation scheme).
//!
//! Time is cut at every start and end. Each piece keeps, as bits, the jobs that may not run in it, so that testing a
//! job against a piece costs one bit whatever the rules are.

use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::problem::Problem;

#[derive(Clone, Copy)]
struct Piece<const W: usize> {
    start: Ticks,
    blocked: [u64; W],
    /// The machines that are still free.
    room: u32,
    /// Where its busy machines begin in `Timeline::busy`.
    busy: u32,
}

pub(super) struct Timeline<const W: usize> {
    conflicts: Vec<[u64; W]>,
    machines: u32,
    /// The last piece is a sentinel, and the one before it is empty and endless.
    pieces: Vec<Piece<W>>,
    /// No job that is still to be placed fits in the pieces before this one.
    first_open: usize,
    placed: [u64; W],
    /// The words in a set of machines, which is 0 if no job is restricted.
    words: usize,
    allowed: Vec<u64>,
    busy: Vec<u64>,
    usable: Vec<u64>,
    /// The machines, the least wanted first. Sets of machines are in this order.
    by_demand: Vec<u32>,
    /// The pieces looked at, for the caller to charge.
    pub steps: usize,
}

impl<const W: usize> Timeline<W> {
    pub(super) fn new(problem: &Problem) -> Self {
        let matrix = problem.conflict_matrix();
        let named = if problem.allowed.is_empty() { 0 } else { problem.machines };
        let mut demand = vec![0; named];
        for (job, machine) in problem.allowed.pairs() {
            demand[machine as usize] +=
                1 + problem.durations[job as usize] / problem.allowed.of(job as usize).len() as Ticks;
        }
        let mut by_demand: Vec<u32> = (0..named as u32).collect();
        by_demand.sort_by_key(|&machine| demand[machine as usize]);
        let mut position = vec![0; named];
        by_demand.iter().enumerate().for_each(|(at, &machine)| position[machine as usize] = at);
        let machine_set = |job: usize| {
            let mut set = bits::full(named);
            if !problem.allowed.of(job).is_empty() {
                set.fill(0);
                problem.allowed.of(job).iter().for_each(|&machine| bits::insert(&mut set, position[machine as usize]));
            }
            set
        };
        Self {
            conflicts: (0..problem.len()).map(|job| bits::fixed(matrix.row(job))).collect(),
            machines: problem.machines as u32,
            pieces: Vec::with_capacity(2 * problem.len() + 2),
            first_open: 0,
            placed: [0; W],
            words: named.div_ceil(64),
            allowed: (0..problem.len()).flat_map(machine_set).collect(),
            busy: Vec::new(),
            usable: bits::full(named),
            by_demand,
            steps: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        let empty = Piece { start: 0, blocked: [0; W], room: self.machines, busy: 0 };
        self.pieces.clear();
        self.pieces.extend([empty, Piece { start: Ticks::MAX, ..empty }]);
        self.busy.clear();
        self.busy.resize(self.words, 0);
        self.first_open = 0;
        let count = self.conflicts.len();
        self.placed =
            std::array::from_fn(|word| u64::MAX.checked_shl(count.saturating_sub(64 * word) as u32).unwrap_or(0));
    }

    /// Places a job that takes time, no earlier than `from`, and returns its start and its machine.
    #[inline]
    pub(super) fn place(&mut self, job: usize, duration: Ticks, from: Ticks) -> (Ticks, u32) {
        let (word, bit) = (job / 64 % W, 1 << (job % 64));
        let mut first = self.first_open;
        if from > 0 {
            first = first.max(self.pieces.partition_point(|piece| piece.start <= from) - 1);
        }
        let began = first;
        let (start, last, machine) = loop {
            first += self.pieces[first..].iter().position(|piece| piece.blocked[word] & bit == 0).unwrap_or(0);
            let start = self.pieces[first].start.max(from);
            let is_obstacle = |piece: &Piece<W>| (piece.start >= start + duration) | (piece.blocked[word] & bit != 0);
            let last = first + self.pieces[first + 1..].iter().position(is_obstacle).unwrap_or(0);
            if self.pieces[last + 1].start < start + duration {
                first = last + 2;
            } else if self.words == 0 {
                break (start, last, 0);
            } else if let Some(machine) = self.free_machine(job, first, last) {
                break (start, last, machine);
            } else {
                first += 1;
            }
        };
        self.steps += last - began;
        self.occupy(job, first, last, start, start + duration, machine);
        (start, self.by_demand.get(machine).copied().unwrap_or(0))
    }

    fn free_machine(&mut self, job: usize, first: usize, last: usize) -> Option<usize> {
        self.usable.copy_from_slice(&self.allowed[job * self.words..][..self.words]);
        self.pieces[first..=last]
            .iter()
            .for_each(|piece| bits::subtract(&mut self.usable, &self.busy[piece.busy as usize..]));
        self.steps += 10 + 2 * (last - first) * self.words;
        bits::first(&self.usable)
    }

    #[inline]
    fn occupy(&mut self, job: usize, mut first: usize, mut last: usize, start: Ticks, end: Ticks, machine: usize) {
        if self.pieces[last + 1].start > end {
            self.cut(last, end);
        }
        if self.pieces[first].start < start {
            self.cut(first, start);
            (first, last) = (first + 1, last + 1);
        }
        let conflicts = &self.conflicts[job];
        for piece in &mut self.pieces[first..=last] {
            piece.room -= 1;
            let full = if piece.room == 0 { u64::MAX } else { 0 };
            (0..W).for_each(|word| piece.blocked[word] |= conflicts[word] | full);
            if self.words > 0 {
                bits::insert(&mut self.busy[piece.busy as usize..], machine);
            }
        }
        self.steps += (last + 1 - first) * (1 + W / 4);
        self.placed[job / 64 % W] |= 1 << (job % 64);
        let is_shut = |piece: &Piece<W>| {
            (0..W).fold(u64::MAX, |all, word| all & (piece.blocked[word] | self.placed[word])) == u64::MAX
        };
        while self.first_open + 2 < self.pieces.len() && is_shut(&self.pieces[self.first_open]) {
            self.first_open += 1;
        }
    }

    #[inline]
    fn cut(&mut self, at: usize, time: Ticks) {
        let piece = self.pieces[at];
        self.pieces.insert(at + 1, Piece { start: time, busy: self.busy.len() as u32, ..piece });
        if self.words > 0 {
            self.busy.extend_from_within(piece.busy as usize..piece.busy as usize + self.words);
        }
    }
}
