//! Jobs that conflict with each other and with the same others count as one long job in a bound. This standard merging
//! of twins hashes each row of the conflict matrix once.

use std::cmp::Reverse;

use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;
use crate::solve::problem::{MATRIX_JOBS, Problem};
use crate::sorting::Sorting;

// The work that is charged, by the size of the problem and by the words of the conflict matrix.
const WORK_PER_ENTRY: usize = 30;
const WORK_PER_WORD: usize = 100;

/// The classes of the jobs that have any conflict. A bound on some of them holds for the whole problem.
pub(super) struct Classes {
    pub members: Vec<Vec<u32>>,
    /// The total of each class. They fall, unless only the most conflicted classes were kept.
    pub durations: Vec<Ticks>,
    pub conflicts: Matrix,
}

impl Classes {
    /// At most `most` classes: those with the most work in and around them.
    pub(super) fn new(problem: &Problem, most: usize, meter: &mut Meter) -> Self {
        let sample;
        let (groups, matrix) = if problem.len() <= MATRIX_JOBS {
            ((0..problem.len() as u32).map(|job| vec![job]).collect(), problem.conflict_matrix())
        } else {
            let groups = by_locks(problem, (2 * most).min(MATRIX_JOBS / 2));
            sample = problem.only(&groups.iter().map(|group| group[0]).collect::<Vec<_>>());
            (groups, sample.conflict_matrix())
        };
        meter.charge(WORK_PER_ENTRY * problem.size() + WORK_PER_WORD * matrix.len() * matrix.words());

        let mut seen: hashbrown::HashMap<Vec<u64>, usize> = hashbrown::HashMap::new();
        let mut classes: Vec<(u32, Vec<u32>)> = Vec::new();
        let total = |jobs: &[u32]| jobs.iter().map(|&job| problem.durations[job as usize]).sum::<Ticks>();
        let totals: Vec<Ticks> = groups.iter().map(|group| total(group)).collect();
        for (node, group) in groups.into_iter().enumerate() {
            let mut row = matrix.row(node).to_vec();
            if bits::first(&row).is_some() || group.len() > 1 {
                bits::insert(&mut row, node);
                let class = *seen.entry(row).or_insert(classes.len());
                if class == classes.len() {
                    classes.push((node as u32, Vec::new()));
                }
                classes[class].1.extend(group);
            }
        }
        if classes.len() > most {
            let around =
                |node: usize| totals[node] + bits::members(matrix.row(node)).map(|other| totals[other]).sum::<Ticks>();
            classes.order_by_key(|class| Reverse(around(class.0 as usize)));
            classes.truncate(most);
        }
        classes.order_by_key(|class| Reverse((total(&class.1), bits::count(matrix.row(class.0 as usize)))));
        let (nodes, members): (Vec<u32>, Vec<Vec<u32>>) = classes.into_iter().unzip();
        Self { durations: members.iter().map(|jobs| total(jobs)).collect(), members, conflicts: matrix.induced(&nodes) }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }
}

/// Groups the jobs whose only rules are the same locks, and keeps the `most` groups that matter most.
fn by_locks(problem: &Problem, most: usize) -> Vec<Vec<u32>> {
    let mut seen = hashbrown::HashMap::new();
    let mut weights: Vec<(f64, u32)> = Vec::new();
    let mut group_of = vec![u32::MAX; problem.len()];
    for job in (0..problem.len()).filter(|&job| problem.durations[job] > 0 && !problem.is_loose(job)) {
        let fresh = weights.len();
        let group = match problem.conflicts.of(job).is_empty() && !problem.locks.of(job).is_empty() {
            true => *seen.entry((problem.locks.of(job), problem.shared_locks.of(job))).or_insert(fresh),
            false => fresh,
        };
        if group == fresh {
            weights.push((0.0, fresh as u32));
        }
        let partners = problem.agreements.as_ref().map_or(0, |graph| graph.of(job).len());
        weights[group].0 +=
            problem.durations[job] as f64 * (1 + problem.conflicts.of(job).len()) as f64 / (1 + partners) as f64;
        group_of[job] = group as u32;
    }
    let mut place = vec![usize::MAX; weights.len()];
    if weights.len() > most {
        weights.order_by_number(|group| -(group.0.to_bits() as i64));
        weights.truncate(most);
    }
    weights.iter().enumerate().for_each(|(at, group)| place[group.1 as usize] = at);
    let mut groups = vec![Vec::new(); weights.len()];
    for (job, &group) in group_of.iter().enumerate() {
        if let Some(members) = place.get(group as usize).and_then(|&at| groups.get_mut(at)) {
            members.push(job as u32);
        }
    }
    groups
}
