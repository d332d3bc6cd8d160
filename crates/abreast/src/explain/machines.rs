//! The makespan on other machine counts, and the count past which more do not help.

use std::collections::{BTreeMap, BTreeSet};

use super::{Lab, Outcome};
use crate::{Error, Machines, Solution};

/// About how many what-ifs a sweep takes.
pub(super) const RUNS: usize = 9;

/// The outcomes by count, and the count that is enough with whether that is proved.
type Sweep = (Vec<(Machines, Outcome)>, (usize, bool));

pub(super) fn sweep(base: &Solution, lab: &mut Lab) -> Result<Sweep, Error> {
    let instance = &base.instance;
    let fewest = instance.0.allowed.pairs().map(|(_, machine)| machine as usize + 1).max().unwrap_or(1);
    let free = match instance.machines() {
        Machines::Unlimited => base.clone(),
        Machines::Count(_) => lab.solve(&instance.with_machines(Machines::Unlimited)?, base)?,
    };
    let used =
        |solution: &Solution| solution.machines.iter().map(|&machine| machine as usize + 1).fold(fewest, usize::max);
    let mut solved = BTreeMap::from([(instance.machines().most(), base.clone()), (usize::MAX, free.clone())]);
    let mut try_count = |count: usize, solved: &mut BTreeMap<usize, Solution>| -> Result<bool, Error> {
        if !solved.contains_key(&count) && !lab.is_over() {
            let fitting =
                solved.values().filter(|solution| used(solution) <= count).min_by_key(|solution| solution.makespan);
            let solution = lab.solve(&instance.with_machines(Machines::Count(count))?, fitting.unwrap_or(&free))?;
            solved.insert(count, solution);
        }
        Ok(solved.get(&count).is_some_and(|solution| solution.makespan <= free.makespan))
    };

    // With fewer than `low` machines, the work alone takes longer than the best with no limit.
    let work: i64 = instance.0.durations.iter().sum();
    let needed = (work as u64).div_ceil(free.makespan.max(1) as u64) as usize;
    let (mut low, mut high) = (needed.max(fewest), used(&free));
    while low < high {
        let middle = low.midpoint(high);
        if try_count(middle, &mut solved)? { high = middle } else { low = middle + 1 }
    }
    let now = instance.machines().most();
    let mut shown = BTreeSet::from([high - 1, high]);
    match instance.machines() {
        Machines::Unlimited => shown.extend([high / 2, high + 1]),
        Machines::Count(_) => shown.extend([now / 2, now - 1, now.saturating_add(1), now.saturating_mul(2).min(high)]),
    }
    shown.retain(|&count| count >= fewest);
    for &count in &shown {
        try_count(count, &mut solved)?;
    }
    shown.extend([now, usize::MAX]);

    // A schedule serves every count that it fits, and a bound holds for every smaller count.
    let outcome = |count: usize| {
        let makespan =
            solved.values().filter(|solution| used(solution) <= count).map(|solution| solution.makespan).min()?;
        Some(Outcome { makespan, bound: solved.range(count..).map(|(_, solution)| solution.bound.value).max()? })
    };
    let best = outcome(usize::MAX).unwrap_or(Outcome::of(&free));
    let enough = solved.values().filter(|solution| solution.makespan == best.makespan).map(used).min().unwrap_or(high);
    let is_fewest = enough <= needed.max(fewest)
        || solved.get(&(enough - 1)).is_some_and(|fewer| fewer.bound.value > best.makespan);
    let machines = |count: usize| if count == usize::MAX { Machines::Unlimited } else { Machines::Count(count) };
    let rows = shown
        .into_iter()
        .filter(|count| solved.contains_key(count))
        .filter_map(|count| Some((machines(count), outcome(count)?)));
    Ok((rows.collect(), (enough, best.is_proved() && is_fewest)))
}
