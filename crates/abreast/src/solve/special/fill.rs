//! Finds machines for jobs whose starts are fixed, and fits the jobs that have no conflicts into the gaps. It is a
//! greedy best fit of our own, for timeless problems, and looks at every gap for each job.

use std::cmp::Reverse;

use crate::model::Ticks;
use crate::solve::problem::{Problem, Schedule};
use crate::sorting::Sorting;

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

/// Another start, machine and gap for `job`, where it meets none of its conflicts among `fixed` and ends by `target`.
fn elsewhere(
    problem: &Problem,
    job: usize,
    fixed: &[(usize, Ticks)],
    gaps: &Gaps,
    target: Ticks,
) -> Option<(Ticks, usize, usize)> {
    let (conflicts, duration) = (problem.conflict_matrix(), problem.durations[job]);
    let rivals = fixed.iter().filter(|&&(other, _)| other != job && conflicts.has(job, other));
    let mut busy: Vec<_> = rivals.map(|&(other, start)| (start, start + problem.durations[other])).collect();
    busy.sort_unstable();
    let mut free_from = 0;
    busy.into_iter().chain([(target, target)]).find_map(|(start, end)| {
        let (from, to) = (free_from, start.min(target));
        free_from = free_from.max(end);
        choices(problem, job).take_while(|_| to - from >= duration).find_map(|machine| {
            let own = &gaps.0[machine];
            let mut within = (own.partition_point(|gap| gap.1 <= from)..own.len()).take_while(|&gap| own[gap].0 < to);
            let gap = within.find(|&gap| own[gap].1.min(to) - own[gap].0.max(from) >= duration)?;
            Some((own[gap].0.max(from), machine, gap))
        })
    })
}

/// A schedule in which the `fixed` jobs keep their starts unless that leaves one no machine, and the others end by
/// `target` where they can.
pub(crate) fn fill(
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
    fixed.order_by_key(|&(job, start)| (freedom(job), start));
    let (mut starts, mut machines) = (vec![-1; problem.len()], vec![0; problem.len()]);
    let mut gaps = (0..ATTEMPTS).find_map(|_| {
        let mut gaps = Gaps(vec![vec![(0, Ticks::MAX)]; problem.machines]);
        for at in 0..fixed.len() {
            let (job, start) = fixed[at];
            let end = start + problem.durations[job];
            let free = choices(problem, job).filter_map(|machine| Some((machine, gaps.around(machine, start, end)?)));
            let idle = |&(machine, gap): &(usize, usize)| (gaps.0[machine][gap].0 < start, demand[machine].to_bits());
            let place = free.min_by_key(idle).map(|(machine, gap)| (start, machine, gap));
            let Some((start, machine, gap)) = place.or_else(|| elsewhere(problem, job, &fixed, &gaps, target)) else {
                fixed[..=at].rotate_right(1);
                return None;
            };
            gaps.occupy(machine, gap, start, start + problem.durations[job]);
            (fixed[at].1, starts[job], machines[job]) = (start, start, machine as u32);
        }
        Some(gaps)
    })?;

    let mut loose: Vec<usize> = (0..problem.len()).filter(|&job| starts[job] < 0).collect();
    loose.order_by_key(|&job| (freedom(job), Reverse(problem.durations[job])));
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
    Some(Schedule { machines, ..Schedule::new(problem, starts, method) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lists::Lists;

    #[test]
    fn a_job_that_finds_no_machine_moves_clear_of_its_conflicts() {
        // The first three start together but have two machines between them, and each conflicts with the last.
        let problem = Problem {
            durations: vec![2, 2, 2, 3],
            machines: 3,
            conflicts: Lists::from_edges(4, &[(0, 3), (1, 3), (2, 3)]).into(),
            allowed: Lists::from_pairs(4, [(0, 0), (1, 1), (2, 0), (2, 1)].into_iter()),
            ..Problem::default()
        };
        let within =
            |target| fill(&problem, vec![(0, 0), (1, 0), (2, 0), (3, 2)], target, "", &mut fastrand::Rng::with_seed(0));
        assert_eq!(within(7).map(|schedule| schedule.starts), Some(vec![0, 0, 5, 2]));
        assert_eq!(within(6), None);
    }
}
