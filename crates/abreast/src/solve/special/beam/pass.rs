//! One pass of the beam. Each level starts one more job in every state, no earlier than the one before.

use super::scoring::{BeamTables, Scoring};
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::problem::{Problem, Schedule};

// The work that is charged for expanding a state, and for choosing the next level.
const WORK_PER_EXPANSION: usize = 40;
const WORK_PER_RUNNING_JOB: usize = 8;
const WORDS_PER_WORK: usize = 2;
const WORK_PER_START_TIME: usize = 30;
const WORK_PER_CLIQUE: usize = 2;
const WORK_PER_CANDIDATE: usize = 5;
const WORK_PER_TRIMMED_CHILD: usize = 8;
const WORK_PER_SORTED_CHILD: usize = 40;
const WORK_PER_NEW_STATE: usize = 40;

/// The number of different times at which a state may start its next job.
const TIMES: usize = 3;

/// This many children per place are kept until those that are equal have been merged.
const SURPLUS: usize = 3;

/// Any wait is penalised as if it were longer by this many mean durations.
const LEAST_WAIT: f32 = 0.1;

/// How far ahead, in mean durations, a clique with no running job is taken to stay idle.
const LOOKAHEAD: f32 = 0.25;

#[derive(Clone, Copy)]
struct BeamState<const W: usize> {
    started: [u64; W],
    /// A hash of the started jobs.
    key: u64,
    now: Ticks,
    /// The sums over the started jobs of duration times share, of duration times rate, and of the prizes.
    shared: f32,
    progress: f32,
    prizes: f32,
    /// Where its running jobs lie, by rising end.
    running: (u32, u32),
    /// Its last step, and the place of the longest job that it has not started.
    step: u32,
    longest: u32,
}

/// A job that a state could start.
#[derive(Clone, Copy)]
struct BeamChild {
    score: f32,
    parent: u32,
    job: u32,
    start: Ticks,
    key: u64,
    /// What it pays for waiting although a job could have started.
    penalty: f32,
}

#[derive(Default)]
struct BeamLevel<const W: usize> {
    states: Vec<BeamState<W>>,
    running: Vec<(Ticks, u32)>,
    /// For each state and watched clique, its work that has not started, and the end of its last job that has.
    cliques: Vec<[f32; 2]>,
}

pub(super) struct BeamPass<const W: usize> {
    width: usize,
    /// The first jobs and their starts, which are given.
    prefix: Vec<(u32, Ticks)>,
    depth: usize,
    level: BeamLevel<W>,
    next: BeamLevel<W>,
    /// The states of the level that have been expanded.
    expanded: usize,
    children: Vec<BeamChild>,
    /// No child with this score or more can be kept.
    cutoff: f32,
    /// The step before, the job and its start.
    steps: Vec<(u32, u32, Ticks)>,
    seen: hashbrown::HashSet<u64>,
    /// For each running job, what it and those that end later block, and their sums of shares, rates and keys.
    suffixes: Vec<Suffix<W>>,
}

#[derive(Clone, Copy)]
struct Suffix<const W: usize> {
    blocked: [u64; W],
    /// The sums of a weight, and of that weight times the time from now to the job's end.
    shares: [f32; 2],
    rates: [f32; 2],
    keys: [u64; 2],
}

impl<const W: usize> BeamPass<W> {
    pub(super) fn new(width: usize, prefix: Vec<(u32, Ticks)>) -> Self {
        let (level, next, children, steps, seen, suffixes) = Default::default();
        Self { width, prefix, depth: 0, level, next, expanded: 0, children, cutoff: f32::MAX, steps, seen, suffixes }
    }

    /// Works until it has to pause, or until it has the pass's best schedule.
    pub(super) fn advance(
        &mut self,
        problem: &Problem,
        tables: &BeamTables<W>,
        scoring: &Scoring,
        meter: &mut Meter,
    ) -> Option<Schedule> {
        if self.level.states.is_empty() {
            let (key, now, shared, progress, prizes, running, longest) = Default::default();
            let root =
                BeamState { started: [0; W], key, now, shared, progress, prizes, running, step: u32::MAX, longest };
            self.level.states.push(root);
            self.level.cliques.extend(tables.loads.iter().map(|&load| [load, 0.0]));
        }
        while self.depth < problem.len() {
            if let Some(&(job, start)) = self.prefix.get(self.depth) {
                self.children.push(BeamChild { score: 0.0, parent: 0, job, start, key: 0, penalty: 0.0 });
                self.expanded = 1;
            }
            while self.expanded < self.level.states.len() {
                if meter.should_pause() {
                    return None;
                }
                meter.charge(self.expand(self.expanded, problem, tables, scoring));
                self.expanded += 1;
            }
            meter.charge(WORK_PER_SORTED_CHILD * self.children.len());
            self.descend(problem, tables, scoring);
            meter
                .charge(self.level.states.len() * (WORK_PER_NEW_STATE + tables.loads.len()) + self.level.running.len());
        }
        let best = self.level.states.iter().min_by_key(|state| self.level.running[state.running.1 as usize - 1].0)?;
        let mut starts = vec![0; problem.len()];
        let steps = std::iter::successors(self.steps.get(best.step as usize), |step| self.steps.get(step.0 as usize));
        steps.for_each(|&(_, job, start)| starts[job as usize] = start);
        Some(Schedule::new(problem, starts, "beam search"))
    }

    /// Scores the children of one state, and returns the work.
    fn expand(&mut self, parent: usize, problem: &Problem, tables: &BeamTables<W>, scoring: &Scoring) -> usize {
        let (state, weights) = (self.level.states[parent], scoring.weights);
        let running = &self.level.running[state.running.0 as usize..state.running.1 as usize];
        let cliques = &self.level.cliques[parent * tables.loads.len()..][..tables.loads.len()];
        let mut suffix = Suffix { blocked: state.started, shares: [0.0; 2], rates: [0.0; 2], keys: [0; 2] };
        self.suffixes.clear();
        self.suffixes.push(suffix);
        for &(end, job) in running.iter().rev() {
            let (job, left) = (job as usize, (end - state.now) as f32 * tables.tick);
            bits::unite(&mut suffix.blocked, &tables.conflicts[job]);
            suffix.shares = [suffix.shares[0] + scoring.shares[job], suffix.shares[1] + scoring.shares[job] * left];
            suffix.rates = [suffix.rates[0] + scoring.rates[job], suffix.rates[1] + scoring.rates[job] * left];
            let key = tables.keys[job].rotate_left(17);
            suffix.keys = [suffix.keys[0].wrapping_add(key), suffix.keys[1].wrapping_add(key.wrapping_mul(end as u64))];
            self.suffixes.push(suffix);
        }
        let last_end = running.last().map_or(0.0, |job| job.0 as f32 * tables.tick);
        let longest = tables.lengths[tables.longest_first[state.longest as usize] as usize];
        let (mut work, mut times) =
            (WORK_PER_EXPANSION + running.len() * (WORK_PER_RUNNING_JOB + W / WORDS_PER_WORK), 0);
        let (mut untried, mut soonest_end, mut relief) = (tables.all, Ticks::MAX, [0.0; 64]);
        let mut first_chance = None;
        for ended in (running.len() + 1).saturating_sub(problem.machines)..=running.len() {
            let start = ended.checked_sub(1).map_or(state.now, |last| running[last].0);
            // A schedule that waits while another job could have run from start to end is never needed.
            if start >= soonest_end || times == TIMES {
                break;
            }
            let suffix = &self.suffixes[running.len() - ended];
            let mut free = untried;
            bits::subtract(&mut free, &suffix.blocked);
            if running.get(ended).is_some_and(|next| next.0 == start) || free == [0; W] {
                continue;
            }
            bits::subtract(&mut untried, &free);
            times += 1;

            let (time, waited) = (start as f32 * tables.tick, (start - state.now) as f32 * tables.tick);
            let penalty =
                weights.waiting * (time - *first_chance.get_or_insert(time) + if times > 1 { LEAST_WAIT } else { 0.0 });
            let to_come = |sums: [f32; 2]| sums[1] - sums[0] * waited;
            let lost = time - state.shared + to_come(suffix.shares);
            let mut bound = (scoring.bound + lost).max(time + longest).max(last_end);
            let mut pressure = 0.0;
            for (&[load, busy], relief) in cliques.iter().zip(&mut relief) {
                let excess = |resume: f32| ((resume + load - scoring.lower_bound) / weights.margin + 1.0).max(0.0);
                let strain = |resume: f32| excess(resume).powi(2) * weights.margin * weights.pressure;
                let resume = time.max(busy);
                bound = bound.max(resume + load);
                let waiting = strain(if busy > time || load < 1e-3 { resume } else { time + LOOKAHEAD });
                pressure += waiting;
                *relief = waiting - strain(resume);
            }
            let base = bound + penalty + pressure + weights.idleness * (time - state.progress + to_come(suffix.rates))
                - state.prizes;
            let key = state.key.wrapping_add(suffix.keys[1]).wrapping_sub(suffix.keys[0].wrapping_mul(start as u64));
            let calm = running.get(ended).map_or(f32::MAX, |next| (next.0 - start) as f32 * tables.tick);
            work += WORK_PER_START_TIME + WORK_PER_CLIQUE * cliques.len();
            for job in bits::members(&free) {
                soonest_end = soonest_end.min(start + problem.durations[job]);
                // Progress above the usual rate is certain until the next job ends.
                let surplus = (suffix.rates[0] + scoring.rates[job] - 1.0).max(0.0);
                let ahead = weights.idleness * surplus * calm.min(tables.lengths[job]);
                let relieved: f32 = bits::members(&[tables.cliques_of[job]]).map(|clique| relief[clique]).sum();
                let score = base - ahead - scoring.prizes[job] - relieved;
                work += WORK_PER_CANDIDATE + tables.cliques_of[job].count_ones() as usize;
                if score < self.cutoff {
                    let running = tables.keys[job].rotate_left(17).wrapping_mul(problem.durations[job] as u64);
                    let key = key.wrapping_add(tables.keys[job]).wrapping_add(running);
                    let (parent, job) = (parent as u32, job as u32);
                    self.children.push(BeamChild { score, parent, job, start, key, penalty });
                }
            }
        }
        if self.children.len() > 2 * SURPLUS * self.width {
            work += WORK_PER_TRIMMED_CHILD * self.children.len();
            self.trim();
        }
        work
    }

    fn trim(&mut self) {
        if self.children.len() > SURPLUS * self.width {
            self.cutoff =
                self.children.select_nth_unstable_by(SURPLUS * self.width, |a, b| a.score.total_cmp(&b.score)).1.score;
            self.children.truncate(SURPLUS * self.width);
        }
    }

    /// Makes the best children the next level.
    fn descend(&mut self, problem: &Problem, tables: &BeamTables<W>, scoring: &Scoring) {
        self.trim();
        self.children.sort_unstable_by(|a, b| a.score.total_cmp(&b.score));
        let (level, next) = (&self.level, &mut self.next);
        next.states.clear();
        next.running.clear();
        next.cliques.clear();
        self.seen.clear();
        for child in self.children.drain(..).filter(|child| self.seen.insert(child.key)).take(self.width) {
            let (mut state, job) = (level.states[child.parent as usize], child.job as usize);
            let (end, length, from) = (child.start + problem.durations[job], tables.lengths[job], next.running.len());
            let running = &level.running[state.running.0 as usize..state.running.1 as usize];
            next.running.extend(running.iter().filter(|other| child.start < other.0 && other.0 <= end));
            next.running.push((end, child.job));
            next.running.extend(running.iter().filter(|other| other.0 > end));
            let (first, watched) = (next.cliques.len(), tables.loads.len());
            next.cliques.extend_from_slice(&level.cliques[child.parent as usize * watched..][..watched]);
            for clique in bits::members(&[tables.cliques_of[job]]) {
                next.cliques[first + clique] = [next.cliques[first + clique][0] - length, end as f32 * tables.tick];
            }
            bits::insert(&mut state.started, job);
            let is_started = |job: &&u32| bits::has(&state.started, **job as usize);
            state.longest +=
                tables.longest_first[state.longest as usize..].iter().take_while(is_started).count() as u32;
            self.steps.push((state.step, child.job, child.start));
            next.states.push(BeamState {
                key: state.key.wrapping_add(tables.keys[job]),
                now: child.start,
                shared: state.shared + scoring.shares[job] * length,
                progress: state.progress + scoring.rates[job] * length,
                prizes: state.prizes + scoring.prizes[job] - child.penalty,
                running: (from as u32, next.running.len() as u32),
                step: self.steps.len() as u32 - 1,
                ..state
            });
        }
        std::mem::swap(&mut self.level, &mut self.next);
        (self.depth, self.expanded, self.cutoff) = (self.depth + 1, 0, f32::MAX);
    }
}
