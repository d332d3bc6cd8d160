//! One worker's share of a pass: the states whose started jobs hash to it. It bounds them, and makes their children.

use super::layer::{Layer, PartialSchedule, StateList, hash};
use super::pool::{JobWeights, SLOTS, WeightingPool};
use super::program::VertexWalk;
use super::tables::{Branches, JobMask, JobTables, RunningJob, members};
use crate::model::{Ticks, gcd};
use crate::solve::proof::line;

// The work that is charged. Looking a state up costs more in a layer that has outgrown the processor's caches.
const WORK_PER_STATE: usize = 450;
const WORK_PER_BRANCH: usize = 45;
const WORK_PER_LOOK_UP: [usize; 2] = [40, 110];
const CACHED_STATES: usize = 30_000;
const WORK_PER_COMPARISON: usize = 15;
const CUTTING_WORK_PER_STATE: usize = 25;
const WORK_PER_BYTE: usize = 3;

/// The program gets this much work for each unit that all else takes. The other states make do with the pool.
const PROGRAM_SHARE: f64 = 0.15;

/// A new weighting joins the pool if it beats the pool's best by this fraction.
const IMPROVEMENT: f64 = 1e-4;

/// A layer may hold this many times its width while it is being made.
pub(super) const SURPLUS: usize = 2;

/// A rule that spares one of several schedules of the same length. It needs a timeless problem, and the two do not
/// hold together. `docs/proofs.md` gives the reason for each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SymmetryRule {
    /// Blocks of overlapping jobs can change places, so each must hold its *anchor*, the lowest job that is left.
    Blocks,
    /// Time can run backwards, so the first half of the work may lose only half of the time that can be spared.
    Halves,
}

impl SymmetryRule {
    pub(super) fn other(self) -> Self {
        if self == Self::Blocks { Self::Halves } else { Self::Blocks }
    }
}

/// What all shards of a pass go by.
pub(super) struct Brief<'a> {
    pub tables: &'a JobTables,
    /// The best weighting of all the work.
    pub root: &'a JobWeights,
    /// The latest end.
    pub target: Ticks,
    pub symmetry: Option<SymmetryRule>,
    /// What the work that is left counts in a score, beside the bound, which counts 1.
    pub haste: f32,
    /// The most states of a layer that one shard expands.
    pub width: usize,
    pub is_logged: bool,
}

#[derive(Default)]
pub(super) struct Parcel {
    pub children: StateList,
    /// What is to be added to the numbers of their parents.
    pub offset: u32,
}

pub(super) struct Shard {
    number: usize,
    program: Option<VertexWalk>,
    pool: WeightingPool,
    /// The work that the program may still take.
    credit: f64,
    /// The slots of the pool that the log has as they are now.
    logged: [bool; SLOTS],
    /// For the root's weighting and for each slot, the last jobs that were weighed, and their work.
    root_total: (JobMask, u128),
    totals: [(JobMask, u128); SLOTS],
    pub current: StateList,
    /// The states of `current` that have been dealt with.
    pub done: usize,
    next: Layer,
    /// The children for each shard. They are exchanged between two bouts.
    pub parcels: Vec<Parcel>,
    /// Since the last bout began: `(parent, job)` for each state that was dealt with, the lines of the log, and the work.
    pub visited: Vec<(u32, u8)>,
    pub text: Vec<u8>,
    pub work: usize,
    /// Whether the pass has dropped a state that might have led to a schedule.
    pub is_cut: bool,
    branches: Branches,
    running: Vec<RunningJob>,
}

impl Shard {
    pub(super) fn new(number: usize, shards: usize, program: Option<VertexWalk>, pool: WeightingPool) -> Self {
        Self {
            number,
            program,
            pool,
            credit: 0.0,
            logged: [false; SLOTS],
            root_total: (0, 0),
            totals: [(0, 0); SLOTS],
            current: StateList::default(),
            done: 0,
            next: Layer::default(),
            parcels: (0..shards).map(|_| Parcel::default()).collect(),
            visited: Vec::new(),
            text: Vec::new(),
            work: 0,
            is_cut: false,
            branches: Branches::default(),
            running: Vec::new(),
        }
    }

    /// Forgets all states, for a new pass. The first shard gets the state in which nothing has started.
    pub(super) fn reset(&mut self) {
        self.next.hand_over(&mut self.current);
        self.current.clear();
        self.current.states.extend((self.number == 0).then(PartialSchedule::default));
        self.parcels.iter_mut().for_each(|parcel| parcel.children.clear());
        (self.done, self.is_cut, self.logged) = (0, false, [false; SLOTS]);
    }

    /// The states that it has yet to expand or to take in.
    pub(super) fn backlog(&self) -> usize {
        let children: usize = self.parcels.iter().map(|parcel| parcel.children.states.len()).sum();
        self.current.states.len() - self.done + children
    }

    /// Goes on to the next layer.
    pub(super) fn descend(&mut self, width: usize) {
        self.narrow(width, width);
        self.next.hand_over(&mut self.current);
        self.done = 0;
    }

    fn narrow(&mut self, most: usize, width: usize) {
        if self.next.list.states.len() > most {
            self.work += CUTTING_WORK_PER_STATE * self.next.list.states.len();
            self.is_cut |= self.next.cut(width);
        }
    }

    /// Takes in its parcels, and then deals with states until it has had about `quota` work.
    pub(super) fn bout(&mut self, brief: &Brief<'_>, quota: usize) {
        let look_up = WORK_PER_LOOK_UP[usize::from(self.next.list.states.len() > CACHED_STATES)];
        for Parcel { children, offset } in &mut self.parcels {
            for child in &children.states {
                let numbered = PartialSchedule { parent: child.parent + *offset, ..*child };
                self.work += look_up + WORK_PER_COMPARISON * self.next.insert(numbered, children.running(child));
            }
            children.clear();
        }
        self.narrow(SURPLUS * brief.width, brief.width);
        self.credit += PROGRAM_SHARE * self.work as f64;
        let (current, quota) = (std::mem::take(&mut self.current), quota.max(self.work + 1));
        let whole = brief.root.total(&brief.tables.problem.durations, brief.tables.all);
        while let Some(state) = current.states.get(self.done).filter(|_| self.work < quota) {
            self.done += 1;
            if !state.is_dominated {
                let slot = self.choose_weighting(brief, state, current.running(state));
                let work =
                    self.log(brief, state, slot) + self.expand(brief, state, current.running(state), slot, whole);
                self.visited.push((state.parent, state.job));
                (self.work, self.credit) = (self.work + work, self.credit + PROGRAM_SHARE * work as f64);
            }
        }
        self.current = current;
    }

    /// The slot of the pool with the best weighting for a state that can be afforded.
    fn choose_weighting(&mut self, brief: &Brief<'_>, state: &PartialSchedule, running: &[RunningJob]) -> usize {
        let (durations, unstarted) = (&brief.tables.problem.durations, brief.tables.all & !state.started);
        let (slot, value) = self.pool.best(durations, unstarted, state.now, running);
        let room = (brief.target - state.now) as f64;
        let is_due = self.credit >= 0.0 && f64::from(value) <= room && room > 0.0;
        let Some(program) = self.program.as_mut().filter(|_| is_due) else { return slot };
        let mut shares = [0.0; JobMask::BITS as usize];
        members(unstarted).for_each(|job| shares[job] = durations[job] as f64 / room);
        running.iter().for_each(|job| shares[job.job as usize] = (job.end - state.now) as f64 / room);
        let shares = &shares[..durations.len()];
        let mut work = program.optimise(shares, 1.0 + IMPROVEMENT);
        let is_better = program.value(shares) > f64::from(value) / room + IMPROVEMENT;
        let rounded = is_better.then(|| program.rounded(&mut work));
        (self.work, self.credit) = (self.work + work, self.credit - work as f64);
        let Some((weights, capacity)) = rounded else { return slot };
        let slot = self.pool.add(JobWeights { weights, capacity }, durations);
        (self.logged[slot], self.totals[slot]) = (false, (0, 0));
        slot
    }

    /// Writes the line of a state, if the pass is logged, and returns the work.
    fn log(&mut self, brief: &Brief<'_>, state: &PartialSchedule, slot: usize) -> usize {
        let (before, name) = (self.text.len(), (self.number * SLOTS + slot) as i64);
        if brief.is_logged {
            if !std::mem::replace(&mut self.logged[slot], true) {
                line(&mut self.text, "weighting", [name].into_iter().chain(numbers_of(self.pool.get(slot))));
            }
            line(&mut self.text, "s", [state.parent.into(), state.job.into(), name]);
        }
        WORK_PER_BYTE * (self.text.len() - before)
    }

    /// Makes the children of a state that no bound or symmetry rules out, and returns the work. `whole` is the weight
    /// of all the work under the root's weighting.
    fn expand(
        &mut self,
        &Brief { tables, root, target, symmetry, haste, .. }: &Brief<'_>,
        state: &PartialSchedule,
        running: &[RunningJob],
        slot: usize,
        whole: u128,
    ) -> usize {
        let (problem, weighting, unstarted) = (&tables.problem, self.pool.get(slot), tables.all & !state.started);
        let durations = &problem.durations;
        let (left, limit) =
            (weighting.total_near(durations, unstarted, &mut self.totals[slot]), weighting.scaled(target));
        let to_finish = |job: usize| if tables.is_timed { problem.time_to_finish(job, target) } else { durations[job] };
        let is_late = |job: usize, start: Ticks| start > target - to_finish(job);
        if weighting.bound(left, state.now, running) > limit
            || (tables.is_timed && members(unstarted).any(|job| is_late(job, state.now)))
        {
            return WORK_PER_STATE;
        }
        tables.branches(state.started, state.now, running, &mut self.branches);
        let (last_end, anchor) = (running.last().map_or(0, |last| last.end), unstarted.trailing_zeros() as usize);
        let is_ordering_blocks = symmetry == Some(SymmetryRule::Blocks);
        // The jobs that may begin a new block.
        let openers = match is_ordering_blocks && self.branches.starts.last().is_some_and(|latest| latest.1 >= last_end)
        {
            true if state.lacks_anchor => 0,
            true => tables.first_component(unstarted),
            false => unstarted,
        };
        let root_left = root.total_near(durations, unstarted, &mut self.root_total);
        let (half_limit, mut checked) = (root.scaled(target) + whole, (state.now, false, false));
        for &(job, start) in &self.branches.starts {
            let (begins_block, root_rest) = (start >= last_end, root_left.saturating_sub(root.work(durations, job)));
            let is_in_first_half = symmetry == Some(SymmetryRule::Halves) && 2 * root_rest > whole;
            // The wait alone often loses too much, whichever job starts after it.
            if start != checked.0 {
                let running = &running[running.iter().take_while(|other| other.end <= start).count()..];
                checked = (
                    start,
                    weighting.bound(left, start, running) > limit,
                    2 * root.bound(root_left, start, running) > half_limit,
                );
            }
            if checked.1
                || (checked.2 && is_in_first_half)
                || is_late(job, start)
                || (begins_block && openers >> job & 1 == 0)
            {
                continue;
            }
            let (started, own) = (state.started | 1 << job, &mut self.running);
            own.clear();
            let now = tables.advance(started, running, (job, start), own);
            let bound = weighting.bound(left - weighting.work(durations, job), now, own);
            let lacks_anchor = is_ordering_blocks && (begins_block || state.lacks_anchor) && job != anchor;
            if bound > limit || (lacks_anchor && own.is_empty()) {
                continue;
            }
            if is_in_first_half && 2 * root.bound(root_rest, now, own) > half_limit {
                continue;
            }
            let score =
                haste * about(root_rest) / root.capacity as f32 - about(limit - bound) / weighting.capacity as f32;
            let shard = (usize::from((hash(started) >> 32) as u16) * self.parcels.len()) >> u16::BITS;
            let children = &mut self.parcels[shard].children;
            children.states.push(PartialSchedule {
                started,
                now,
                first: children.running.len() as u32,
                count: own.len() as u8,
                lacks_anchor,
                job: job as u8,
                parent: self.visited.len() as u32,
                score,
                ..PartialSchedule::default()
            });
            children.running.extend_from_slice(own);
        }
        WORK_PER_STATE + WORK_PER_BRANCH * self.branches.starts.len()
    }
}

/// A conversion that is several times as fast as the exact one.
#[inline]
fn about(number: u128) -> f32 {
    (number >> 63) as i64 as f32 * (1u64 << 63) as f32 + (number as i64 & i64::MAX) as f32
}

/// The capacity and then the weights, in the smallest numbers.
pub(super) fn numbers_of(weighting: &JobWeights) -> impl Iterator<Item = i64> + '_ {
    let numbers = [&weighting.capacity].into_iter().chain(&weighting.weights).map(|&number| i64::from(number));
    let divisor = numbers.clone().fold(0, |divisor, number| gcd(number, divisor));
    numbers.map(move |number| number / divisor)
}
