//! The two parts that a recurrence settles, which the checker works out for itself. `docs/two-machines.md` proves both.

use super::part::{Part, WideTime};
use super::text::{Budget, Checked, require};
use crate::check::heaviest::undominated;

/// `(loss, size)`: a choice among a job's children. If c of the job's time is free for them, its subtree overlaps by
/// min(c, size) − loss more than with all of them cut off.
type Choice = (i64, i64);

/// The least makespan of a part in which each job agrees with at most one before it, which is its parent.
pub(super) fn tree(part: &Part, budget: &mut Budget) -> Checked<WideTime> {
    let graph = part.agreements(budget)?;
    let duration = |job: usize| part.duration(job) as i64;
    // Each job's choices with at most 0, 1 and 2 spine children, and its gain as the leaf of one child.
    let mut choices: Vec<[Vec<Choice>; 3]> = vec![Default::default(); graph.len()];
    let (mut gains, mut makespan) = (vec![0; graph.len()], 0);
    for job in (0..graph.len()).rev() {
        let [none, one, two] = std::mem::take(&mut choices[job]);
        budget.free(32 * (none.len() + one.len() + two.len()));
        let gain = two.iter().map(|(loss, size)| size - loss).fold(gains[job], i64::max);
        makespan += WideTime::from(duration(job) - gain);
        let parents = &graph[job][..graph[job].partition_point(|&other| other < job)];
        require(parents.len() <= 1, "the jobs are not a forest with parents first")?;
        let Some(&parent) = parents.first() else { continue };

        // What a choice of this job offers to its parent: the time that it leaves, at the cost of its own gain.
        let offer = |&(loss, size): &Choice| (gain - (size - loss), duration(job) - size);
        let as_leaf = two.iter().map(offer).map(|(loss, size)| size.min(duration(parent)) - loss);
        gains[parent] = as_leaf.fold(gains[parent], i64::max);
        let lists = &mut choices[parent];
        for spines in (0..3).rev() {
            let as_spine = one.iter().filter(|_| spines > 0).map(|choice| (spines - 1, offer(choice)));
            for (source, offer) in [(spines, offer(&(0, 0)))].into_iter().chain(as_spine) {
                if offer.1.min(duration(parent)) <= offer.0 {
                    budget.spend(5)?;
                    continue;
                }
                let (before, most) = (lists[spines].len(), lists[spines].len() + lists[source].len() + 1);
                budget.spend(20 + 3 * most)?;
                budget.keep(32 * most)?;
                lists[spines] = merge(&lists[spines], &lists[source], offer, duration(parent));
                budget.free(32 * (before + most - lists[spines].len()));
            }
        }
    }
    Ok(makespan)
}

/// The choices of `kept`, and those of `base` with `offer` added, but for any that another beats in loss and in gain.
/// No list holds the choice of no children, `(0, 0)`, and `offer` must gain something by itself.
fn merge(kept: &[Choice], base: &[Choice], offer: Choice, room: i64) -> Vec<Choice> {
    let with = [(0, 0)].iter().chain(base).map(|(loss, size)| (loss + offer.0, (size + offer.1).min(room)));
    let mut all = Vec::with_capacity(kept.len());
    undominated(kept, with, |&(loss, size)| (loss, size - loss), &mut all);
    all.shrink_to(2 * all.len());
    all
}

/// A lower bound on the makespan of a part on two machines whose jobs agree only with their neighbours on a cycle.
///
/// Some two neighbours do not overlap. Then the jobs are a path, and those of an independent set run one by one.
pub(super) fn cycle(part: &Part, budget: &mut Budget) -> Checked<WideTime> {
    let (graph, count) = (part.agreements(budget)?, part.members.len());
    let is_on_cycle = |job: usize| graph[job].iter().all(|other| [1, count - 1].contains(&job.abs_diff(*other)));
    require(
        part.machines <= 2 && count >= 3 && (0..count).all(is_on_cycle),
        "the jobs are not a cycle on two machines",
    )?;
    // The heaviest independent set among the first k of some durations, for each k.
    let heaviest = |durations: &mut dyn Iterator<Item = WideTime>| {
        let mut best = vec![0, 0];
        durations.for_each(|duration| best.push(best[best.len() - 1].max(best[best.len() - 2] + duration)));
        best.split_off(1)
    };
    // The path that begins at job k is the last count − k jobs and then the first k. A set omits one at the seam.
    let omitting = |omitted: usize| {
        let duration = |job: usize| if job == omitted { 0 } else { part.duration(job) };
        let (first, last) = (heaviest(&mut (0..count).map(duration)), heaviest(&mut (0..count).rev().map(duration)));
        (1..count).map(move |k| first[k] + last[count - k])
    };
    let whole = heaviest(&mut (0..count).map(|job| part.duration(job)))[count];
    Ok(omitting(0).zip(omitting(count - 1)).map(|(a, b)| a.max(b)).fold(whole, WideTime::min))
}
