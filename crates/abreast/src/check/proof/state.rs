//! What is known about a schedule of a part: for good, and under the assumptions of one step.

use hashbrown::HashMap;

use super::part::{Part, PartJob, WideTime};
use super::text::{Budget, Checked, contradiction_if};

/// Two jobs lie in exactly one of three ways. A set of them is a sum of these bits.
pub(super) const BEFORE: u8 = 1;
pub(super) const OVERLAP: u8 = 2;
pub(super) const AFTER: u8 = 4;
const ANY: u8 = 7;

/// Further from 0 than any gap between two starts.
const FAR: WideTime = 1 << 70;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    /// A job starts at this time or later.
    From(u32, i64),
    /// A job starts at this time.
    At(u32, i64),
    /// A job runs on this machine.
    On(u32, usize),
    /// The pair with this number lies in one of these ways.
    Lies(u32, u8),
}

/// An atom, and whether it is said to hold.
pub(super) type Literal = (Atom, bool);

/// Two jobs `a < b`.
pub(super) struct Pair {
    pub a: usize,
    pub b: usize,
    ways: u8,
    /// The range of start(b) − start(a) that their link leaves.
    gap: (WideTime, WideTime),
}

enum TrailEntry {
    Starts(usize, (WideTime, WideTime)),
    Ways(usize, u8),
    Mark(Atom),
}

pub(super) struct State<'a> {
    pub part: &'a Part<'a>,
    pub jobs: Vec<PartJob>,
    /// The number of jobs and of the machines in their lists.
    pub size: usize,
    /// The earliest and the latest start of each job.
    pub starts: Vec<(WideTime, WideTime)>,
    /// The pairs that have come up so far, and their numbers.
    pub pairs: Vec<Pair>,
    numbers: HashMap<(u32, u32), u32>,
    /// The `On` atoms that have been decided, and the `At` atoms that have been ruled out.
    marks: HashMap<Atom, bool>,
    /// The most marks that there have been at once. Their table keeps room for as many.
    most_marks: usize,
    /// The same `On` atoms by job.
    pub placed: Vec<Vec<(usize, bool)>>,
    /// What the present step has changed.
    trail: Vec<TrailEntry>,
}

impl<'a> State<'a> {
    pub(super) fn new(part: &'a Part<'a>, budget: &mut Budget) -> Self {
        let (jobs, (pairs, numbers, marks, trail)) = (part.jobs(), Default::default());
        let size = jobs.iter().map(|job| 1 + job.allowed.len()).sum();
        budget.add_items(size);
        let mut starts: Vec<_> = jobs.iter().map(|job| (job.earliest, job.latest)).collect();
        // Links form no loop, so one pass in each direction follows all their paths.
        let mut waiting: Vec<usize> = jobs.iter().map(|job| job.earlier.len()).collect();
        let mut order: Vec<usize> = (0..jobs.len()).filter(|&job| waiting[job] == 0).collect();
        let mut next = 0;
        while let Some(&job) = order.get(next) {
            next += 1;
            for &(later, gap) in &jobs[job].later {
                starts[later].0 = starts[later].0.max(starts[job].0 + gap);
                waiting[later] -= 1;
                order.extend((waiting[later] == 0).then_some(later));
            }
        }
        for &job in order.iter().rev() {
            jobs[job].later.iter().for_each(|&(later, gap)| starts[job].1 = starts[job].1.min(starts[later].1 - gap));
        }
        Self {
            part,
            size,
            placed: vec![Vec::new(); jobs.len()],
            jobs,
            starts,
            pairs,
            numbers,
            marks,
            most_marks: 0,
            trail,
        }
    }

    /// The number of the pair of two different jobs.
    #[inline]
    pub(super) fn pair(&mut self, a: usize, b: usize, budget: &mut Budget) -> Checked<usize> {
        let (a, b) = (a.min(b), a.max(b));
        if let Some(&number) = self.numbers.get(&(a as u32, b as u32)) {
            return Ok(number as usize);
        }
        budget.keep(160)?;
        budget.spend(60)?;
        budget.add_items(1);
        let link = |first: usize, second: usize| {
            let later = &self.jobs[first].later;
            later.binary_search_by_key(&second, |link| link.0).map_or(-FAR, |at| later[at].1)
        };
        let ways = if self.part.conflict(a, b, budget)? { BEFORE | AFTER } else { ANY };
        self.numbers.insert((a as u32, b as u32), self.pairs.len() as u32);
        self.pairs.push(Pair { a, b, ways, gap: (link(a, b), -link(b, a)) });
        Ok(self.pairs.len() - 1)
    }

    /// Has `second` start at least `gap` after `first`, for good.
    pub(super) fn link(&mut self, first: usize, second: usize, gap: WideTime, budget: &mut Budget) -> Checked {
        let number = self.pair(first, second, budget)?;
        let (least, most) = self.pairs[number].gap;
        self.pairs[number].gap = if first < second { (least.max(gap), most) } else { (least, most.min(-gap)) };
        Ok(())
    }

    /// The ways in which a pair can still lie, and the range of start(b) − start(a) over those.
    #[inline]
    pub(super) fn room(&self, pair: usize) -> (u8, WideTime, WideTime) {
        let Pair { a, b, ways, gap } = self.pairs[pair];
        let (least, most) = (self.starts[b].0 - self.starts[a].1, self.starts[b].1 - self.starts[a].0);
        let (least, most) = (least.max(gap.0), most.min(gap.1));
        let (ahead, behind) = (self.jobs[a].duration, -self.jobs[b].duration);
        let mut room = (0, FAR, -FAR);
        for (way, from, to) in [(BEFORE, ahead, FAR), (OVERLAP, behind + 1, ahead - 1), (AFTER, -FAR, behind)] {
            let (from, to) = (from.max(least), to.min(most));
            if ways & way != 0 && from <= to {
                room = (room.0 | way, room.1.min(from), room.2.max(to));
            }
        }
        room
    }

    /// The ways in which two different jobs can still lie, with the lower number first.
    pub(super) fn ways(&mut self, a: usize, b: usize, budget: &mut Budget) -> Checked<u8> {
        budget.spend(20)?;
        self.pair(a, b, budget).map(|pair| self.room(pair).0)
    }

    /// The number of machines that `job`'s own rules allow.
    pub(super) fn choices(&self, job: usize) -> usize {
        if self.jobs[job].allowed.is_empty() { self.part.machines } else { self.jobs[job].allowed.len() }
    }

    pub(super) fn may_use(&self, job: usize, machine: usize) -> bool {
        self.jobs[job].allowed.is_empty() || self.jobs[job].allowed.binary_search(&machine).is_ok()
    }

    /// Whether a literal is known to be false. Where nothing is possible any more, its negation is false too.
    #[inline]
    pub(super) fn denies(&self, (atom, holds): Literal) -> bool {
        match atom {
            Atom::From(job, time) if holds => self.starts[job as usize].1 < time.into(),
            Atom::From(job, time) => self.starts[job as usize].0 >= time.into(),
            Atom::At(job, time) if holds => {
                let (earliest, latest) = self.starts[job as usize];
                !(earliest..=latest).contains(&time.into()) || self.marks.contains_key(&atom)
            }
            Atom::At(job, time) => self.starts[job as usize] == (time.into(), time.into()),
            Atom::On(job, machine) if !self.may_use(job as usize, machine) => holds,
            Atom::On(job, _) if self.choices(job as usize) == self.jobs[job as usize].slots => !holds,
            Atom::On(..) => self.marks.get(&atom) == Some(&!holds),
            Atom::Lies(pair, ways) => {
                let ways = if holds { ways } else { !ways };
                self.pairs[pair as usize].ways & ways == 0 || self.room(pair as usize).0 & ways == 0
            }
        }
    }

    pub(super) fn assume(&mut self, (atom, holds): Literal, budget: &mut Budget) -> Checked {
        contradiction_if(self.denies((atom, holds)))?;
        if self.denies((atom, !holds)) {
            return Ok(());
        }
        match atom {
            Atom::From(job, time) if holds => self.narrow(job as usize, time.into(), FAR, budget),
            Atom::From(job, time) => self.narrow(job as usize, -FAR, WideTime::from(time) - 1, budget),
            Atom::At(job, time) if holds => self.narrow(job as usize, time.into(), time.into(), budget),
            Atom::At(job, _) => {
                self.mark(atom, false, budget)?;
                self.narrow(job as usize, -FAR, FAR, budget)
            }
            Atom::On(job, machine) => {
                budget.push(&mut self.placed[job as usize], (machine, holds))?;
                self.mark(atom, holds, budget)
            }
            Atom::Lies(pair, ways) => {
                let old = self.pairs[pair as usize].ways;
                self.pairs[pair as usize].ways &= if holds { ways } else { !ways };
                self.record(TrailEntry::Ways(pair as usize, old), budget)
            }
        }
    }

    /// Keeps the start of `job` within `from..=to`. Its bounds move on past the times that have been ruled out.
    #[inline]
    pub(super) fn narrow(&mut self, job: usize, from: WideTime, to: WideTime, budget: &mut Budget) -> Checked {
        let old = self.starts[job];
        let (mut from, mut to) = (from.max(old.0), to.min(old.1));
        let is_out =
            |time: WideTime| !self.marks.is_empty() && self.marks.contains_key(&Atom::At(job as u32, time as i64));
        while from <= to && (is_out(from) || is_out(to)) {
            budget.spend(40)?;
            if is_out(from) { from += 1 } else { to -= 1 }
        }
        contradiction_if(from > to)?;
        self.starts[job] = (from, to);
        if (from, to) == old { Ok(()) } else { self.record(TrailEntry::Starts(job, old), budget) }
    }

    fn mark(&mut self, atom: Atom, holds: bool, budget: &mut Budget) -> Checked {
        self.marks.insert(atom, holds);
        if self.marks.len() > self.most_marks {
            self.most_marks += 1;
            budget.add_items(1);
            budget.keep(96)?;
        }
        budget.spend(40)?;
        self.record(TrailEntry::Mark(atom), budget)
    }

    #[inline]
    fn record(&mut self, entry: TrailEntry, budget: &mut Budget) -> Checked {
        budget.spend(10)?;
        budget.push(&mut self.trail, entry)
    }

    /// Makes the changes since the last step hold for good.
    pub(super) fn commit(&mut self) {
        self.trail.clear();
    }

    /// Takes back the changes since the last step.
    pub(super) fn undo(&mut self) {
        while let Some(entry) = self.trail.pop() {
            match entry {
                TrailEntry::Starts(job, old) => self.starts[job] = old,
                TrailEntry::Ways(pair, old) => self.pairs[pair].ways = old,
                TrailEntry::Mark(atom) => {
                    self.marks.remove(&atom);
                    if let Atom::On(job, _) = atom {
                        self.placed[job as usize].pop();
                    }
                }
            }
        }
    }
}
