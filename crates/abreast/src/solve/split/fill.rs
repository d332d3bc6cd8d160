//! Finds machines for jobs whose starts are fixed, and fits the jobs that have no conflicts into the gaps.

use std::cmp::Reverse;

use crate::model::Ticks;
use crate::solve::method::Schedule;
use crate::solve::problem::Problem;

/// How often the choice of machines starts over, with the job that found none going first.
const ATTEMPTS: usize = 12;

/// The idle spans of each machine, in order. The last of each has no end.
struct Gaps(Vec<Vec<(Ticks, Ticks)>>);

impl Gaps {
    fn occupy(&mut self, machine: usize, gap: usize, start: Ticks, end: Ticks) {
        let (from, to) = self.0[machine][gap];
        self.0[machine].splice(gap..=gap, [(from, start), (end, to)].into_iter().filter(|gap| gap.0 < gap.1));
    }

    /// The gap of `machine` that holds the whole span.
    fn around(&self, machine: usize, start: Ticks, end: Ticks) -> Option<usize> {
        let gaps = &self.0[machine];
        gaps.partition_point(|gap| gap.0 <= start).checked_sub(1).filter(|&gap| gaps[gap].1 >= end)
    }
}

/// The machines that `job` may use.
fn choices(problem: &Problem, job: usize) -> impl Iterator<Item = usize> + '_ {
    let allowed = problem.allowed.of(job);
    allowed.iter().map(|&machine| machine as usize).chain(0..if allowed.is_empty() { problem.machines } else { 0 })
}

/// A schedule in which the `fixed` jobs keep their starts, and the others end by `target` where they can.
pub(super) fn fill(
    problem: &Problem,
    mut fixed: Vec<(usize, Ticks)>,
    target: Ticks,
    method: &'static str,
    rng: &mut fastrand::Rng,
) -> Option<Schedule> {
    let freedom = |job: usize| Some(problem.allowed.of(job).len()).filter(|&count| count > 0).unwrap_or(usize::MAX);
    let mut demand: Vec<f64> = (0..problem.machines).map(|_| rng.f64()).collect();
    for (job, machine) in problem.allowed.pairs() {
        demand[machine as usize] +=
            (0.5 + rng.f64()) * problem.durations[job as usize] as f64 / freedom(job as usize) as f64;
    }
    fixed.sort_by_key(|&(job, start)| (freedom(job), start));
    let (mut starts, mut machines) = (vec![-1; problem.len()], vec![0; problem.len()]);
    let mut gaps = (0..ATTEMPTS).find_map(|_| {
        let mut gaps = Gaps(vec![vec![(0, Ticks::MAX)]; problem.machines]);
        for at in 0..fixed.len() {
            let (job, start) = fixed[at];
            let end = start + problem.durations[job];
            let free = choices(problem, job).filter_map(|machine| Some((machine, gaps.around(machine, start, end)?)));
            let idle = |&(machine, gap): &(usize, usize)| (gaps.0[machine][gap].0 < start, demand[machine].to_bits());
            let Some((machine, gap)) = free.min_by_key(idle) else {
                fixed[..=at].rotate_right(1);
                return None;
            };
            gaps.occupy(machine, gap, start, end);
            (starts[job], machines[job]) = (start, machine as u32);
        }
        Some(gaps)
    })?;

    let mut loose: Vec<usize> = (0..problem.len()).filter(|&job| starts[job] < 0).collect();
    loose.sort_by_key(|&job| (freedom(job), Reverse(problem.durations[job])));
    for job in loose {
        let duration = problem.durations[job];
        // The tightest gap that ends in time, or else the one that ends the job soonest.
        let mut best = ((true, Ticks::MAX), 0, 0);
        for machine in choices(problem, job) {
            for (gap, &(from, to)) in gaps.0[machine].iter().enumerate().filter(|(_, gap)| gap.1 - gap.0 >= duration) {
                let is_late = from + duration > target;
                best = best.min(((is_late, if is_late { from } else { to.min(target) - from }), machine, gap));
            }
        }
        let (_, machine, gap) = best;
        (starts[job], machines[job]) = (gaps.0[machine][gap].0, machine as u32);
        gaps.occupy(machine, gap, starts[job], starts[job] + duration);
    }
    Some(Schedule { machines, ..Schedule::new(starts, &problem.durations, method) })
}
