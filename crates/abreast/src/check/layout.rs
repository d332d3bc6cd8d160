//! Matches the rows of a plan to the jobs of an instance, and finds the rules that it breaks.

use super::assign::{Assigned, assign};
use super::schedule::{Timetable, violations_with};
use crate::lists::Lists;
use crate::model::{Data, Moment, NameIndex, Ticks};
use crate::text::{did_you_mean, quote};
use crate::{Error, Plan, Time, limits};

/// A plan by job index, and the rules that it breaks.
pub(crate) struct Layout {
    /// In steps of 10^-`decimals`, which may be finer than the instance's.
    pub starts: Vec<Ticks>,
    pub decimals: u8,
    /// From 0. They are absent only if the plan has none and no job is restricted.
    pub machines: Option<Vec<u32>>,
    /// The other machines of each job that takes several.
    pub further: Lists,
    /// Whether the plan itself names all of a job's machines. Those of the other jobs are only one choice that fits.
    pub is_named: Vec<bool>,
    pub violations: Vec<String>,
}

const NO_SUCH_MACHINE: &str = "is on a machine that does not exist. Machines are counted from 1.";

fn from_zero(machine: u64) -> Option<u32> {
    u32::try_from(machine).ok()?.checked_sub(1)
}

/// `plan` must have been [fitted](Plan::fitted_to) to `data`.
pub(crate) fn lay_out(data: &Data, plan: &Plan) -> Result<Layout, Error> {
    let decimals = plan.rows.iter().map(|row| row.start.decimals()).fold(data.decimals, u8::max);
    let ticks = |time: Time| {
        time.ticks(decimals).ok_or_else(|| {
            Error::input(format!("the time {time} is too large for a plan with {decimals} decimal places."))
        })
    };
    let times = data.durations.iter().chain(&data.releases).chain(data.deadlines.values()).chain(data.fixed.values());
    ticks(data.time(times.copied().chain(data.links.iter().map(|link| link.lag.abs())).max().unwrap_or(0)))?;

    let mut found = plan.faults.clone();
    let (mut starts, mut machines) = (vec![None; data.len()], vec![None; data.len()]);
    let jobs = plan.jobs_among(&data.names, &NameIndex::new(&data.names));
    for ((row, job), name) in plan.rows.iter().zip(&jobs).zip(plan.names.iter()) {
        let mut report = |problem: &dyn Fn() -> String| {
            if found.len() < limits::MISTAKES {
                found.push(format!("{} {}", quote(&name), problem()));
            }
        };
        let Some(job) = job.map(|job| job as usize) else {
            report(&|| format!("is in the plan, but is not a job.{}", did_you_mean(&name, data.names.iter())));
            continue;
        };
        let duration = data.time(data.durations[job]);
        if starts[job].replace(ticks(row.start)?).is_some() {
            report(&|| "is in the plan twice.".to_owned());
        } else if row.before_zero {
            report(&|| format!("starts at -{}, before time 0.", data.length_of(row.start)));
        } else if let Some(end) = row.end.filter(|&end| Some(end) != row.start.checked_add(duration)) {
            report(&|| {
                let (start, end) = (data.moment_of(row.start, Moment::Start), data.moment_of(end, Moment::End));
                format!("runs from {start} to {end}, but its duration is {}.", data.length_of(duration))
            });
        }
        match row.machine.map(from_zero) {
            Some(None) => report(&|| NO_SUCH_MACHINE.to_owned()),
            machine => machines[job] = machine.flatten(),
        }
    }
    let mut further = Vec::new();
    for (job, machine) in plan.further.iter().filter_map(|&(row, machine)| Some((jobs[row as usize]?, machine))) {
        match from_zero(machine) {
            None if found.len() < limits::MISTAKES => found.push(format!("{} {NO_SUCH_MACHINE}", data.quoted(job))),
            Some(other) if Some(other) != machines[job as usize] => further.push((job, other)),
            _ => {}
        }
    }
    let further = Lists::from_pairs(data.len(), further.into_iter());
    let missing = (0..data.len()).filter(|&job| starts[job].is_none()).take(limits::MISTAKES);
    found.extend(missing.map(|job| format!("{} is missing from the plan.", data.quoted(job as u32))));

    let starts: Vec<Ticks> = starts.into_iter().map(Option::unwrap_or_default).collect();
    // A job that takes several machines and is given only its first leaves the others open.
    let is_whole = (0..data.slots.len()).all(|job| data.slots(job) == 1 || !further.of(job).is_empty());
    let stated = machines.iter().copied().collect::<Option<_>>().filter(|_| is_whole);
    let is_named =
        (0..data.len()).map(|job| machines[job].is_some() && 1 + further.of(job).len() >= data.slots(job)).collect();
    let mut layout = Layout { machines: stated, further, is_named, starts, decimals, violations: found };
    if !layout.violations.is_empty() {
        return Ok(layout);
    }
    let table = Timetable { data, starts: &layout.starts, machines: layout.machines.as_deref(), decimals };
    layout.violations = violations_with(&table, &layout.further);
    let is_open = layout.machines.is_none() && (!data.allowed.is_empty() || machines.iter().any(Option::is_some));
    if is_open && layout.violations.is_empty() {
        match assign(&table, &machines, &layout.further) {
            Assigned::Found(found, further) => {
                layout.violations = violations_with(&Timetable { machines: Some(&found), ..table }, &further);
                (layout.machines, layout.further) = (Some(found), further);
            }
            Assigned::Impossible(job) => {
                let (name, start) = (data.quoted(job as u32), table.said(job, Moment::Start));
                layout
                    .violations
                    .push(format!("{name} starts at {start}, when no machine that it may use can be free."));
            }
            Assigned::Undecided => {
                return Err(Error::input(
                    "cannot tell whether the jobs fit their machines. Give each its machine in the plan.",
                ));
            }
        }
    }
    Ok(layout)
}
