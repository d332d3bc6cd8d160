//! For an instance with no schedule: the single changes that would give it one.

use super::lab::{Lab, Outcome};
use super::machines::used;
use super::{candidates, words};
use crate::sorting::Sorting;
use crate::text::count;
use crate::{Error, ErrorKind, Instance, Machines, Solution};

/// About how many what-ifs the search for a machine count takes.
const MACHINE_RUNS: usize = 4;

/// The error with the remedies added. A solution comes back only if a what-if's schedule fits the instance after all.
pub(super) fn search(instance: &Instance, error: &Error, lab: &mut Lab<'_>) -> Result<Solution, Error> {
    let data = &*instance.0;
    let blamed: hashbrown::HashSet<&str> = error.jobs().iter().map(String::as_str).collect();
    let changes = candidates::for_no_schedule(data, |job| blamed.contains(&*data.names.get(job as usize)));
    lab.expect(changes.len() + MACHINE_RUNS);
    let mut lines = Vec::new();
    let fitted = |found: &Solution, lab: &Lab<'_>| match error.kind() {
        ErrorKind::Unsolved => lab.carry_over(found, instance).map(Result::ok),
        _ => Ok(None),
    };
    if let Some(found) = on_more_machines(instance, lab)? {
        if let Some(solution) = fitted(&found, lab)? {
            return Ok(solution);
        }
        lines.push((format!("With {}", count(used(&found), "machine")), Outcome::of(&found)));
    }
    let (mut helpful, mut tried) = (Vec::new(), 0);
    for change in changes {
        if lab.is_over() {
            break;
        }
        tried += 1;
        if let Ok(found) = lab.solve(&change.apply(instance), None)? {
            if let Some(solution) = fitted(&found, lab)? {
                return Ok(solution);
            }
            helpful.push((change, Outcome::of(&found)));
        }
    }
    // To drop a job is the last resort.
    let mut helpful = candidates::best_few(helpful);
    helpful.order_by_key(|remedy| remedy.0.kind() == "job");
    lines.extend(helpful.into_iter().map(|(change, outcome)| (change.phrase(data), outcome)));

    let line =
        |(phrase, outcome): &(String, Outcome)| format!("\n  {phrase}: makespan {}.", words::result(data, *outcome));
    let remedies = match (lines.is_empty(), tried) {
        (true, 0) => String::new(),
        (true, _) => format!("\nNo single change was found to give a schedule ({tried} tried)."),
        (false, _) => {
            format!("\nEach of these changes gives a schedule:{}", lines.iter().map(line).collect::<String>())
        }
    };
    Err(error.clone().adding(&remedies))
}

/// A schedule on as few more machines as can be found, if any count gives one.
fn on_more_machines(instance: &Instance, lab: &mut Lab<'_>) -> Result<Option<Solution>, Error> {
    let Machines::Count(now) = instance.machines() else { return Ok(None) };
    if lab.is_over() {
        return Ok(None);
    }
    let Ok(mut best) = lab.solve(&instance.with_machines(Machines::Unlimited)?, None)? else { return Ok(None) };
    let mut low = now.saturating_add(1);
    while low < used(&best) && !lab.is_over() {
        let middle = low.midpoint(used(&best));
        match lab.solve(&instance.with_machines(Machines::Count(middle))?, Some(&best))? {
            Ok(found) => best = found,
            Err(_) => low = middle + 1,
        }
    }
    Ok(Some(best))
}
