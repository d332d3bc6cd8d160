//! A problem as constraints for the engine: a start per job, and an order for each pair that must not overlap.
//!
//! The machine count forbids each set of one job too many from overlapping pairwise. Where such sets are too many to
//! list, the jobs running at each start are counted. Machine restrictions get a choice per job and machine.

use super::engine::{Answer, CONSTRAINT_WORK, Engine, LATEST_TIME, Lit, Var};
use super::symmetry::free_orders;
use super::{METHOD, Shortener};
use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::method::Schedule;
use crate::solve::problem::Problem;

const MOST_JOBS: usize = 1000;
const MOST_CONSTRAINTS: usize = 600_000;

/// Oversized sets are listed if there are at most this many per agreeing pair.
pub(super) const SETS_PER_PAIR: usize = 12;

/// What a choice says about a schedule, so that the best schedule can guide the search.
#[derive(Clone, Copy)]
enum Meaning {
    Before(u32, u32),
    StartsFirst(u32, u32),
    RunsAtStartOf(u32, u32),
    On(u32, u32),
}

pub(super) struct Model {
    engine: Engine,
    starts: Vec<Var>,
    meanings: Vec<(Lit, Meaning)>,
    /// For agreeing jobs a and b, the choice that a ends before b starts, at a·n + b.
    before: Vec<Option<Lit>>,
}

/// About how much work the model takes to build, unless it is too large.
pub(crate) fn setup_cost(problem: &Problem) -> Option<usize> {
    let jobs = problem.len();
    if jobs > MOST_JOBS {
        return None;
    }
    let conflicts = (0..jobs).map(|job| bits::count(problem.conflict_matrix().row(job))).sum::<usize>() / 2;
    let per_agreement = match problem.allowed.is_empty() {
        true => 8 * usize::from(problem.machines < jobs),
        false => 3 + usable_machines(problem).len(),
    };
    let constraints =
        2 * conflicts + per_agreement * (jobs * jobs.saturating_sub(1) / 2 - conflicts) + problem.after.total();
    (constraints <= MOST_CONSTRAINTS).then_some(constraints * CONSTRAINT_WORK)
}

/// The machines that some job names, and as many others as the unrestricted jobs could use.
fn usable_machines(problem: &Problem) -> Vec<u32> {
    let mut is_named = vec![false; problem.machines];
    problem.allowed.pairs().for_each(|(_, machine)| is_named[machine as usize] = true);
    let free =
        (0..problem.len()).filter(|&job| problem.allowed.of(job).is_empty() && problem.durations[job] > 0).count();
    let (named, others): (Vec<u32>, Vec<u32>) =
        (0..problem.machines as u32).partition(|&machine| is_named[machine as usize]);
    others.into_iter().take(free).chain(named).collect()
}

impl Model {
    /// Schedules that end by `deadline`. The first `pinned.0` jobs start at 0, and the last `pinned.1` end at the
    /// deadline. It gives `None` if times are too large for the engine, or if the run ends.
    pub(super) fn new(
        problem: &Problem,
        deadline: Ticks,
        pinned: (usize, usize),
        sets_per_pair: usize,
        meter: &mut Meter,
    ) -> Option<Self> {
        if deadline > LATEST_TIME {
            return None;
        }
        let (count, mut engine) = (problem.len(), Engine::new());
        let (heads, tails) = problem.heads_and_tails();
        let start = |job: usize| {
            let latest = deadline - tails[job] - problem.durations[job];
            let earliest =
                if job >= count - pinned.1 { heads[job].max(deadline - problem.durations[job]) } else { heads[job] };
            engine.time(earliest, if job < pinned.0 { latest.min(0) } else { latest })
        };
        let starts = (0..count).map(start).collect();
        let mut model = Self { engine, starts, meanings: Vec::new(), before: Vec::new() };
        meter.charge(30_000 + 1000 * count);
        let is_built = model.add_pairs(problem, meter) && model.add_machines(problem, sets_per_pair, meter);
        if is_built && pinned == (0, 0) {
            for (first, gap, second) in free_orders(problem) {
                model.engine.separate(Lit::TRUE, model.starts[first], gap, model.starts[second]);
            }
        }
        (is_built || model.engine.is_impossible()).then_some(model)
    }

    fn choice(&mut self, meaning: Meaning) -> Lit {
        let choice = self.engine.choice();
        self.meanings.push((choice, meaning));
        choice
    }

    fn order(&mut self, problem: &Problem, when: Lit, first: usize, second: usize) {
        self.engine.separate(when, self.starts[first], problem.durations[first], self.starts[second]);
    }

    fn add_pairs(&mut self, problem: &Problem, meter: &mut Meter) -> bool {
        (0..problem.len()).all(|job| {
            problem.after.of(job).iter().for_each(|&first| self.order(problem, Lit::TRUE, first as usize, job));
            for other in bits::members(problem.conflict_matrix().row(job)).take_while(|&other| other < job) {
                let choice = self.choice(Meaning::Before(other as u32, job as u32));
                self.order(problem, choice, other, job);
                self.order(problem, !choice, job, other);
            }
            self.engine.settle(meter)
        })
    }

    /// The choice that `first` ends before `second` starts, for jobs that agree.
    fn before(&mut self, problem: &Problem, first: usize, second: usize) -> Lit {
        self.before.resize(problem.len() * problem.len(), None);
        self.before[first * problem.len() + second].unwrap_or_else(|| {
            let choice = self.choice(Meaning::Before(first as u32, second as u32));
            self.order(problem, choice, first, second);
            self.engine.separate(!choice, self.starts[second], 1 - problem.durations[first], self.starts[first]);
            *self.before[first * problem.len() + second].insert(choice)
        })
    }

    fn add_machines(&mut self, problem: &Problem, sets_per_pair: usize, meter: &mut Meter) -> bool {
        if problem.machines >= problem.len() && problem.allowed.is_empty() {
            return true;
        }
        let mut agreements = problem.conflict_matrix().complement();
        let instant: Vec<usize> = (0..problem.len()).filter(|&job| problem.durations[job] == 0).collect();
        for job in 0..problem.len() {
            instant.iter().for_each(|&other| bits::remove(agreements.row_mut(job), other));
            if problem.durations[job] == 0 {
                agreements.row_mut(job).fill(0);
            }
        }
        if !problem.allowed.is_empty() {
            return self.add_assignment(problem, &agreements, meter);
        }
        let pairs = (0..problem.len()).map(|job| bits::count(agreements.row(job))).sum::<usize>() / 2;
        let mut sets = Sets {
            graph: &agreements,
            size: problem.machines + 1,
            found: Vec::new(),
            steps_left: 40 * sets_per_pair * pairs + problem.len() + 1,
        };
        let is_listed =
            sets.extend(&mut Vec::new(), bits::full(problem.len())) && sets.found.len() <= sets_per_pair * pairs;
        if !is_listed {
            return self.add_counts(problem, &agreements, meter);
        }
        sets.found.iter().all(|set| {
            let pairs = set.iter().flat_map(|&a| set.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b);
            let apart: Vec<Lit> = pairs.map(|(a, b)| self.before(problem, a, b)).collect();
            self.engine.any_of(&apart);
            self.engine.settle(meter)
        })
    }

    /// Of jobs that overlap pairwise, the last to start sees all the others running.
    fn add_counts(&mut self, problem: &Problem, agreements: &Matrix, meter: &mut Meter) -> bool {
        let mut running = vec![Vec::new(); problem.len()];
        for b in 0..problem.len() {
            for a in bits::members(agreements.row(b)).take_while(|&a| a < b) {
                let a_first = self.choice(Meaning::StartsFirst(a as u32, b as u32));
                for (is_first, first, second, gap) in [(a_first, a, b, 0), (!a_first, b, a, 1)] {
                    self.engine.separate(is_first, self.starts[first], gap, self.starts[second]);
                    let (ended, runs) = (
                        self.before(problem, first, second),
                        self.choice(Meaning::RunsAtStartOf(first as u32, second as u32)),
                    );
                    self.engine.any_of(&[!is_first, ended, runs]);
                    [[!ended, is_first], [!runs, is_first], [!runs, !ended]]
                        .iter()
                        .for_each(|clause| self.engine.any_of(clause));
                    running[second].push(runs);
                }
            }
            if !self.engine.settle(meter) {
                return false;
            }
        }
        running.iter().filter(|others| others.len() >= problem.machines).all(|others| {
            self.engine.at_most(others, problem.machines - 1);
            self.engine.settle(meter)
        })
    }

    fn add_assignment(&mut self, problem: &Problem, agreements: &Matrix, meter: &mut Meter) -> bool {
        let usable = usable_machines(problem);
        let mut choices: Vec<Vec<(u32, Lit)>> = vec![Vec::new(); problem.len()];
        (0..problem.len()).filter(|&job| problem.durations[job] > 0).all(|job| {
            let machines = Some(problem.allowed.of(job)).filter(|allowed| !allowed.is_empty()).unwrap_or(&usable);
            choices[job] =
                machines.iter().map(|&machine| (machine, self.choice(Meaning::On(job as u32, machine)))).collect();
            choices[job].sort_by_key(|choice| choice.0);
            self.engine.any_of(&choices[job].iter().map(|choice| choice.1).collect::<Vec<_>>());
            for other in bits::members(agreements.row(job)).take_while(|&other| other < job) {
                for &(machine, here) in &choices[job] {
                    if let Ok(at) = choices[other].binary_search_by_key(&machine, |choice| choice.0) {
                        let clause = [
                            !here,
                            !choices[other][at].1,
                            self.before(problem, job, other),
                            self.before(problem, other, job),
                        ];
                        self.engine.any_of(&clause);
                    }
                }
            }
            self.engine.settle(meter)
        })
    }

    /// Looks near `schedule` first.
    pub(super) fn follow(&mut self, problem: &Problem, schedule: &Schedule) {
        let start = |job: u32| schedule.starts[job as usize];
        let is_before = |a: u32, b: u32| start(a) + problem.durations[a as usize] <= start(b);
        let holds = |meaning: Meaning| match meaning {
            Meaning::Before(a, b) => is_before(a, b),
            Meaning::StartsFirst(a, b) => start(a) <= start(b),
            Meaning::RunsAtStartOf(a, b) => (start(a), a) < (start(b), b) && !is_before(a, b),
            Meaning::On(job, machine) => schedule.machines.get(job as usize) == Some(&machine),
        };
        self.engine
            .prefer(self.meanings.iter().map(|&(choice, meaning)| if holds(meaning) { choice } else { !choice }));
    }
}

impl Shortener for Model {
    fn beat(&mut self, problem: &Problem, schedule: &Schedule) {
        self.engine.rewind();
        for (start, duration) in self.starts.iter().zip(&problem.durations) {
            self.engine.any_of(&[start.leq(schedule.makespan - 1 - duration)]);
        }
        self.follow(problem, schedule);
    }

    fn search(&mut self, problem: &Problem, meter: &mut Meter) -> Answer<Schedule> {
        match self.engine.search(meter) {
            Answer::Found(()) => {
                let mut machines = vec![0; if problem.allowed.is_empty() { 0 } else { problem.len() }];
                for &(choice, meaning) in &self.meanings {
                    if let (Meaning::On(job, machine), true) = (meaning, self.engine.holds(choice)) {
                        machines[job as usize] = machine;
                    }
                }
                let starts = self.starts.iter().map(|&start| self.engine.value(start)).collect();
                Answer::Found(Schedule { machines, ..Schedule::new(starts, &problem.durations, METHOD) })
            }
            Answer::Impossible => Answer::Impossible,
            Answer::Paused => Answer::Paused,
        }
    }
}

/// Lists the cliques of one size, within a number of steps.
struct Sets<'a> {
    graph: &'a Matrix,
    size: usize,
    found: Vec<Vec<usize>>,
    steps_left: usize,
}

impl Sets<'_> {
    /// Whether it finished. The recursion is no deeper than `size`, which is at most [`MOST_JOBS`].
    fn extend(&mut self, set: &mut Vec<usize>, mut open: Vec<u64>) -> bool {
        if set.len() == self.size {
            self.found.push(set.clone());
            return true;
        }
        while let Some(job) = bits::first(&open).filter(|_| set.len() + bits::count(&open) >= self.size) {
            bits::remove(&mut open, job);
            let mut beside = open.clone();
            bits::intersect(&mut beside, self.graph.row(job));
            set.push(job);
            self.steps_left = self.steps_left.saturating_sub(if set.len() == self.size { 40 } else { 1 });
            if self.steps_left == 0 || !self.extend(set, beside) {
                return false;
            }
            set.pop();
        }
        true
    }
}
