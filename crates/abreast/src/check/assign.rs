//! Finds machines for a plan that leaves them out. With restricted jobs that is NP-hard, so the search has a limit.

use super::schedule::Timetable;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::sorting::Sorting;

/// The most machines that are tried, for all jobs together. `docs/commands.md` states it.
const STEPS: usize = 200_000_000;

pub(super) enum Assigned {
    /// Each job's first machine, and its further ones.
    Found(Vec<u32>, Lists),
    /// The furthest job that the search could not place.
    Impossible(usize),
    Undecided,
}

/// One of the machines that a job takes.
struct Slot<'a> {
    job: usize,
    /// Empty if any will do.
    options: &'a [u32],
    is_given: bool,
}

/// The slots of all jobs that take any time, by start. A job's given ones come before its open ones.
fn slots<'a>(table: &Timetable<'a>, given: &'a [Option<u32>], further: &'a Lists) -> Vec<Slot<'a>> {
    let mut slots = Vec::new();
    for job in table.by_start().into_iter().map(|job| job as usize) {
        let before = slots.len();
        let stated = given[job].as_slice().chunks(1).chain(further.of(job).chunks(1));
        slots.extend(stated.map(|options| Slot { job, options, is_given: true }));
        let open = table.data.slots(job).saturating_sub(slots.len() - before);
        slots.extend((0..open).map(|_| Slot { job, options: table.data.allowed.of(job), is_given: false }));
    }
    slots
}

/// Completes the machines that are `given`, by backtracking over the jobs in order of start.
pub(super) fn assign(table: &Timetable<'_>, given: &[Option<u32>], further: &Lists) -> Assigned {
    let data = table.data;
    let slots = slots(table, given, further);

    // A machine that no job names is tried first, and then the named ones by rising demand.
    let mut demand: hashbrown::HashMap<u32, f64> = Default::default();
    for alike in slots.chunk_by(|a, b| a.job == b.job && !a.is_given) {
        let share = alike.len() as f64 / alike[0].options.len() as f64;
        alike[0].options.iter().for_each(|&machine| *demand.entry(machine).or_default() += share);
    }
    let unnamed = (0..u32::MAX).take(data.machines.most()).filter(|machine| !demand.contains_key(machine));
    let mut machines: Vec<u32> = unnamed.take(slots.len()).collect();
    let anonymous = machines.len();
    machines.extend(demand.keys());
    machines[anonymous..].order_by(|a, b| demand[a].total_cmp(&demand[b]).then(a.cmp(b)));
    // An open slot keeps off a machine that a job is given while it would run.
    let mut booked: Vec<(u32, Ticks)> =
        slots.iter().filter(|slot| slot.is_given).map(|slot| (slot.options[0], table.starts[slot.job])).collect();
    booked.order();
    let booked_before = |machine: u32, time: Ticks| booked.partition_point(|&booking| booking < (machine, time));

    let mut free_at: Vec<Ticks> = vec![0; machines.len()];
    // For each placed slot, its position in `machines` and when that machine was free before.
    let mut placed: Vec<(usize, Ticks)> = Vec::new();
    let (mut from, mut furthest, mut steps) = (0, 0, 0);
    while let Some(&Slot { job, options, is_given }) = slots.get(placed.len()) {
        let (start, end) = (table.starts[job], table.end(job));
        let fits = |&at: &usize| {
            let machine = machines[at];
            free_at[at] <= start
                && (options.is_empty() || options.binary_search(&machine).is_ok())
                && (is_given || booked_before(machine, start) == booked_before(machine, end))
        };
        // The open slots of one job are alike, so they take their machines in order.
        let sibling = placed
            .last()
            .filter(|_| matches!(slots[placed.len() - 1], Slot { job: other, is_given: false, .. } if other == job));
        let first = from.max(sibling.map_or(0, |slot| slot.0 + 1)).max(if options.is_empty() { 0 } else { anonymous });
        let choice = (first..machines.len()).find(fits);
        steps += choice.unwrap_or(machines.len()) + 1 - first;
        furthest = furthest.max(placed.len());
        if let Some(at) = choice {
            placed.push((at, std::mem::replace(&mut free_at[at], end)));
            from = 0;
        } else if let Some((at, before)) = placed.pop() {
            free_at[at] = before;
            // Free unnamed machines are all alike, so one try stands for them all.
            from = (at + 1).max(anonymous);
        } else {
            return Assigned::Impossible(slots[furthest].job);
        }
        if steps > STEPS {
            return Assigned::Undecided;
        }
    }
    let taken = slots.iter().zip(&placed).map(|(slot, &(at, _))| (slot.job as u32, machines[at]));
    let taken = Lists::from_pairs(data.len(), taken);
    let first = |job: usize| taken.of(job).first().or(given[job].as_ref()).or(data.allowed.of(job).first()).copied();
    let found: Vec<u32> = (0..data.len()).map(|job| first(job).unwrap_or(0)).collect();
    let further = Lists::from_pairs(data.len(), taken.pairs().filter(|&(job, machine)| machine != found[job as usize]));
    Assigned::Found(found, further)
}
