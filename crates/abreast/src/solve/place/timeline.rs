//! The back end for many passes over few jobs, under every rule.
//!
//! Time is cut at every start and end. Each piece keeps, as bits, the jobs that may not run in it, so that testing a
//! job against a piece costs one bit whatever the pair rules are.

use super::gauges::{Gauges, lacks};
use super::placer::Placer;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::problem::{Problem, Span};
use crate::sorting::Sorting;

/// The work of placing a job, of asking the records about it, and of each word of a record. Bits are set a vector at a time.
const PLACING_WORK: usize = 40;
const OBJECTION_WORK: usize = 10;
const WORK_PER_WORD: usize = 2;
const WORDS_PER_VECTOR: usize = 4;

#[derive(Clone, Copy)]
struct Piece<const W: usize> {
    start: Ticks,
    blocked: [u64; W],
    /// The first word of the gauges.
    room: u64,
    /// Where its record begins in `Timeline::records`.
    record: u32,
}

pub(super) struct Timeline<const W: usize> {
    /// Empty if there are no pair rules. The bits of all jobs are then alike, and any `W` will do.
    conflicts: Vec<[u64; W]>,
    gauges: Gauges,
    /// Whether a job can lack room in a piece that has a free machine.
    is_gauged: bool,
    /// The last piece is a sentinel, and the one before it is empty and endless.
    pieces: Vec<Piece<W>>,
    /// No job that is still to be placed fits in the pieces before this one.
    first_open: usize,
    placed: [u64; W],
    /// Per piece, the set of its busy machines and then the other words of the gauges. Most problems have neither.
    records: Vec<u64>,
    record_length: usize,
    /// The words in a set of machines, which is 0 if no job is restricted.
    words: usize,
    allowed: Vec<u64>,
    usable: Vec<u64>,
    /// The machines, the least wanted first. Sets of machines are in this order.
    by_demand: Vec<u32>,
    chosen: Vec<u32>,
    work: usize,
}

impl<const W: usize> Timeline<W> {
    /// `allowed` takes the place of the problem's restrictions.
    pub(super) fn new(problem: &Problem, allowed: &Lists) -> Self {
        let named = if allowed.is_empty() { 0 } else { problem.machines };
        let mut demand = vec![0; named];
        for (job, machine) in allowed.pairs() {
            demand[machine as usize] += 1 + problem.durations[job as usize] / allowed.of(job as usize).len() as Ticks;
        }
        let mut by_demand: Vec<u32> = (0..named as u32).collect();
        by_demand.order_by_number(|&machine| demand[machine as usize]);
        let mut position = vec![0; named];
        by_demand.iter().enumerate().for_each(|(at, &machine)| position[machine as usize] = at);
        let machine_set = |job: usize| {
            let mut set = bits::full(named);
            if !allowed.of(job).is_empty() {
                set.fill(0);
                allowed.of(job).iter().for_each(|&machine| bits::insert(&mut set, position[machine as usize]));
            }
            set
        };
        let (gauges, words) = (Gauges::new(problem, false), named.div_ceil(64));
        let paired = if problem.has_pair_rules() { problem.len() } else { 0 };
        Self {
            conflicts: (0..paired).map(|job| bits::fixed(problem.conflict_matrix().row(job))).collect(),
            is_gauged: !problem.capacities.is_empty() || !problem.slots.is_empty(),
            pieces: Vec::with_capacity(2 * problem.len() + 2),
            first_open: 0,
            placed: [0; W],
            records: Vec::new(),
            record_length: words + gauges.full.len() - 1,
            gauges,
            words,
            allowed: (0..problem.len()).flat_map(machine_set).collect(),
            usable: bits::full(named),
            by_demand,
            chosen: Vec::new(),
            work: 0,
        }
    }

    /// The span, and the first and the last piece, of the earliest fit among the pieces that are not `is_shut`.
    #[inline]
    fn find(
        &mut self,
        job: usize,
        from: Ticks,
        span: impl Fn(Ticks) -> Span,
        is_shut: impl Fn(&Piece<W>) -> bool,
    ) -> (Span, usize, usize) {
        let mut first = self.first_open;
        if from > 0 {
            first = first.max(self.pieces.partition_point(|piece| piece.start <= from) - 1);
        }
        let began = first;
        loop {
            first += self.pieces[first..].iter().position(|piece| !is_shut(piece)).unwrap_or(0);
            let Span { start, end } = span(self.pieces[first].start.max(from));
            let is_obstacle = |piece: &Piece<W>| (piece.start >= end) | is_shut(piece);
            let last = first + self.pieces[first + 1..].iter().position(is_obstacle).unwrap_or(0);
            if self.pieces[last + 1].start < end {
                first = last + 2;
            } else if let Some(next) = (self.record_length > 0).then(|| self.objection(job, first, last)).flatten() {
                first = next;
            } else {
                self.work += last - began;
                return (Span { start, end }, first, last);
            }
        }
    }

    /// The next piece to try, if the records keep `job` out of these. Otherwise `usable` holds its machines.
    fn objection(&mut self, job: usize, first: usize, last: usize) -> Option<usize> {
        let (pieces, needs) = (&self.pieces[first..=last], &self.gauges.more_needs[job]);
        self.work += OBJECTION_WORK + WORK_PER_WORD * (last - first) * (self.words + needs.len());
        for &(word, need) in needs {
            let room = |piece: &Piece<W>| self.records[piece.record as usize + self.words + word - 1];
            if let Some(at) = pieces.iter().rposition(|piece| lacks(room(piece), need, self.gauges.guards[word])) {
                return Some(first + at + 1);
            }
        }
        self.usable.copy_from_slice(&self.allowed[job * self.words..][..self.words]);
        pieces.iter().for_each(|piece| bits::subtract(&mut self.usable, &self.records[piece.record as usize..]));
        let slots = (self.gauges.needs[job] & self.gauges.machines) as usize;
        self.chosen.clear();
        self.chosen.extend(bits::members(&self.usable).take(slots).map(|machine| machine as u32));
        (self.words > 0 && self.chosen.len() < slots).then_some(first + 1)
    }

    #[inline]
    fn occupy(&mut self, job: usize, mut first: usize, mut last: usize, Span { start, end }: Span) {
        while self.pieces[first + 1].start <= start {
            first += 1;
        }
        if self.pieces[last + 1].start > end {
            self.cut(last, end);
        }
        if self.pieces[first].start < start {
            self.cut(first, start);
            (first, last) = (first + 1, last + 1);
        }
        let (need, machines) = (self.gauges.needs[job], self.gauges.machines);
        let conflicts = self.conflicts.get(job).unwrap_or(&[0; W]);
        for piece in &mut self.pieces[first..=last] {
            piece.room -= need;
            let full = if piece.room & machines == 0 { u64::MAX } else { 0 };
            (0..W).for_each(|word| piece.blocked[word] |= conflicts[word] | full);
        }
        if self.record_length > 0 {
            for piece in &self.pieces[first..=last] {
                let record = &mut self.records[piece.record as usize..];
                self.chosen.iter().for_each(|&machine| bits::insert(record, machine as usize));
                self.gauges.more_needs[job].iter().for_each(|&(word, need)| record[self.words + word - 1] -= need);
            }
            self.chosen.iter_mut().for_each(|machine| *machine = self.by_demand[*machine as usize]);
        }
        self.work += PLACING_WORK + (last + 1 - first) * (1 + W / WORDS_PER_VECTOR) + self.record_length;
        self.placed[job / 64 % W] |= u64::from(!self.conflicts.is_empty()) << (job % 64);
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
        self.pieces.insert(at + 1, Piece { start: time, record: self.records.len() as u32, ..piece });
        if self.record_length > 0 {
            self.records.extend_from_within(piece.record as usize..piece.record as usize + self.record_length);
        }
    }
}

impl<const W: usize> Placer for Timeline<W> {
    fn clear(&mut self) -> usize {
        let empty = Piece { start: 0, blocked: [0; W], room: self.gauges.full[0], record: 0 };
        self.pieces.clear();
        self.pieces.extend([empty, Piece { start: Ticks::MAX, ..empty }]);
        self.records.clear();
        self.records.resize(self.words, 0);
        self.records.extend(&self.gauges.full[1..]);
        self.first_open = 0;
        let count = self.gauges.needs.len();
        self.placed =
            std::array::from_fn(|word| u64::MAX.checked_shl(count.saturating_sub(64 * word) as u32).unwrap_or(0));
        std::mem::take(&mut self.work)
    }

    #[inline]
    fn place(&mut self, job: usize, from: Ticks, span: impl Fn(Ticks) -> Span) -> Span {
        let (word, bit) = (job / 64 % W, 1 << (job % 64));
        let (need, guards) = (self.gauges.needs[job], self.gauges.guards[0]);
        let (span, first, last) = if self.is_gauged {
            self.find(job, from, span, |piece| (piece.blocked[word] & bit != 0) | lacks(piece.room, need, guards))
        } else {
            self.find(job, from, span, |piece| piece.blocked[word] & bit != 0)
        };
        self.occupy(job, first, last, span);
        span
    }

    #[inline]
    fn machines(&self) -> &[u32] {
        &self.chosen
    }
}
