//! Matches the rows of a plan to the jobs of an instance, and finds the rules that it breaks.

use super::assign::{Assigned, assign};
use super::schedule::{Timetable, audit};
use crate::lists::Lists;
use crate::model::{Data, Moment, NameIndex, Ticks};
use crate::text::did_you_mean;
use crate::{Error, Plan, Time, Violation, ViolationKind, limits};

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
    pub violations: Vec<Violation>,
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

    let (mut starts, mut machines) = (vec![None; data.len()], vec![None; data.len()]);
    let jobs = plan.jobs_among(&data.names, &NameIndex::new(&data.names));
    let mut found = plan.faults.clone();
    let by = |kind, job: usize, problem: &str| Violation::of(kind, &data.names.get(job), problem);
    for ((row, job), name) in plan.rows.iter().zip(&jobs).zip(plan.names.iter()) {
        let mut report = |kind, machine: Option<u64>, problem: &dyn Fn() -> String| {
            if found.len() < limits::MISTAKES {
                found.push(Violation::of(kind, &name, &problem()).naming(machine));
            }
        };
        let Some(job) = job.map(|job| job as usize) else {
            let hint = || did_you_mean(&name, data.names.iter());
            report(ViolationKind::UnknownJob, None, &|| format!("is in the plan, but is not a job.{}", hint()));
            continue;
        };
        let duration = data.time(data.durations[job]);
        if starts[job].replace(ticks(row.start)?).is_some() {
            report(ViolationKind::RepeatedJob, None, &|| "is in the plan twice.".to_owned());
        } else if row.before_zero {
            report(ViolationKind::BeforeStart, None, &|| {
                format!("starts at -{}, before time 0.", data.length_of(row.start))
            });
        } else if let Some(end) = row.end.filter(|&end| Some(end) != row.start.checked_add(duration)) {
            report(ViolationKind::Duration, None, &|| {
                let (start, end) = (data.moment_of(row.start, Moment::Start), data.moment_of(end, Moment::End));
                format!("runs from {start} to {end}, but its duration is {}.", data.length_of(duration))
            });
        }
        match row.machine.map(from_zero) {
            Some(None) => report(ViolationKind::WrongMachine, row.machine, &|| NO_SUCH_MACHINE.to_owned()),
            machine => machines[job] = machine.flatten(),
        }
    }
    // A sentence has the name as the plan spells it, while a program looks for the instance's own.
    for name in found.iter_mut().flat_map(|violation| &mut violation.jobs) {
        if let Some(job) = plan.names.iter().position(|spelt| spelt == *name).and_then(|row| jobs[row]) {
            *name = data.names.get(job as usize).into_owned();
        }
    }
    let mut further = Vec::new();
    for (job, machine) in plan.further.iter().filter_map(|&(row, machine)| Some((jobs[row as usize]?, machine))) {
        match from_zero(machine) {
            None if found.len() < limits::MISTAKES => {
                found.push(by(ViolationKind::WrongMachine, job as usize, NO_SUCH_MACHINE).naming(Some(machine)));
            }
            Some(other) if Some(other) != machines[job as usize] => further.push((job, other)),
            _ => {}
        }
    }
    let further = Lists::from_pairs(data.len(), further.into_iter());
    let missing = (0..data.len()).filter(|&job| starts[job].is_none()).take(limits::MISTAKES);
    found.extend(missing.map(|job| by(ViolationKind::MissingJob, job, "is missing from the plan.")));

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
    layout.violations = audit(&table, &layout.further);
    let is_open = layout.machines.is_none() && (!data.allowed.is_empty() || machines.iter().any(Option::is_some));
    if is_open && layout.violations.is_empty() {
        match assign(&table, &machines, &layout.further) {
            Assigned::Found(found, further) => {
                layout.violations = audit(&Timetable { machines: Some(&found), ..table }, &further);
                (layout.machines, layout.further) = (Some(found), further);
            }
            Assigned::Impossible(job) => {
                let start = table.said(job, Moment::Start);
                let problem = format!("starts at {start}, when no machine that it may use can be free.");
                layout.violations.push(by(ViolationKind::Machine, job, &problem));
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
