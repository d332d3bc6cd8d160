//! What had started by the time of planning anew, according to an earlier plan.

use std::borrow::Cow;
use std::sync::Arc;

use super::messages::{infeasible, large_now};
use crate::check::lay_out;
use crate::lists::Lists;
use crate::model::{Data, Moment, Row, Start, Ticks};
use crate::solve::{Past, hand_out};
use crate::text::quote;
use crate::{Error, Instance, Plan, Time, limits};

/// `rows` has each job's row in the plan.
pub(super) fn read(instance: &Instance, plan: &Plan, rows: &[Option<usize>], now: Time) -> Result<Past, Error> {
    refuse_a_later_start(plan, rows)?;
    let has_started = |row: usize| plan.rows[row].start < now || plan.rows[row].before_zero;
    let finest = rows.iter().flatten().filter(|&&row| has_started(row)).map(|&row| plan.rows[row].start.decimals());
    let decimals = finest.fold(instance.0.decimals.max(now.decimals()), u8::max);
    let present = now.ticks(decimals).filter(|&now| instance.0.fits(decimals, now)).ok_or_else(|| large_now(now))?;
    let finer = (decimals > instance.0.decimals).then(|| instance.0.refined(decimals, present)).flatten();
    let instance = finer.map_or_else(|| instance.clone(), |data| Instance(Arc::new(data)));
    let data = &*instance.0;

    let named = named_machines(data, plan, rows);
    let is_named = |job: usize| named.of(job).len() == data.slots(job);
    let all_named = |job: usize| if is_named(job) { named.of(job).to_vec() } else { Vec::new() };
    let start = |(job, row): (usize, &Option<usize>)| {
        Some(Start { time: plan.rows[(*row)?].start.ticks(decimals)?, machines: all_named(job) })
    };
    let planned: Vec<Option<Start>> = rows.iter().enumerate().map(start).collect();
    let jobs: Vec<u32> = (0..data.len() as u32).filter(|&job| rows[job as usize].is_some_and(has_started)).collect();
    let started = started(data, plan, rows, &jobs, present)?;
    Ok(Past { instance, now: present, planned, named, started })
}

/// No job can start before time 0, so one that the plan dates before the calendar's start would be done over from there.
fn refuse_a_later_start(plan: &Plan, rows: &[Option<usize>]) -> Result<(), Error> {
    let mut is_job = vec![false; plan.rows.len()];
    rows.iter().flatten().for_each(|&row| is_job[row] = true);
    let Some((row, date)) = plan.too_early.iter().find(|early| is_job[early.0 as usize]) else { return Ok(()) };
    Err(Error::input(format!(
        "the plan starts {} at {}, before the start, so work that has been done would be done again. Keep the --start \
         that the plan was made with, and give the present as --now. Or take the jobs that have begun out of the list.",
        quote(&plan.names.get(*row as usize)),
        quote(date)
    )))
}

/// The machines that the plan names for each job, as far as the job may use them.
fn named_machines(data: &Data, plan: &Plan, rows: &[Option<usize>]) -> Lists {
    let mut jobs = vec![None; plan.rows.len()];
    rows.iter().zip(0u32..).filter_map(|(row, job)| Some(((*row)?, job))).for_each(|(row, job)| jobs[row] = Some(job));
    let first = plan.rows.iter().zip(0..).filter_map(|(row, at)| Some((at, row.machine?)));
    let usable = |(row, machine): (u32, u64)| {
        let (job, machine) = (jobs[row as usize]?, u32::try_from(machine.checked_sub(1)?).ok()?);
        let is_allowed =
            data.allowed.of(job as usize).is_empty() || data.allowed.contains(job as usize, machine as usize);
        ((machine as usize) < data.machines.most() && is_allowed).then_some((job, machine))
    };
    Lists::from_pairs(data.len(), first.chain(plan.further.iter().copied()).filter_map(usable))
}

/// The starts of `jobs`, which have started, with some machines that fit where the plan names none. It is an error if they break a rule.
fn started(
    data: &Data,
    plan: &Plan,
    rows: &[Option<usize>],
    jobs: &[u32],
    now: Ticks,
) -> Result<Vec<Option<Start>>, Error> {
    let (part, mut past, mut places) = (data.only(jobs), Plan::new(), vec![None; plan.rows.len()]);
    for (place, row) in jobs.iter().filter_map(|&job| rows[job as usize]).enumerate() {
        past.names.push(&part.names.get(place));
        // The end follows from the duration, which may have changed.
        past.rows.push(Row { end: None, ..plan.rows[row] });
        places[row] = Some(place as u32);
    }
    past.further = plan.further.iter().filter_map(|&(row, machine)| Some((places[row as usize]?, machine))).collect();
    let layout = lay_out(&part, &past)?;
    let machines = |place: usize| {
        let mut machines = layout
            .machines
            .as_ref()
            .map_or_else(Vec::new, |first| [&[first[place]], layout.further.of(place)].concat());
        machines.sort_unstable();
        machines
    };
    let mut starts: Vec<Start> =
        layout.starts.iter().enumerate().map(|(place, &time)| Start { time, machines: machines(place) }).collect();

    let mut broken: Vec<String> = layout.violations.iter().map(ToString::to_string).collect();
    let mut blamed: Vec<Cow<'_, str>> =
        layout.violations.iter().flat_map(|violation| &violation.jobs).map(Cow::from).collect();
    for (first, job, gap) in data.gaps().filter(|link| jobs.binary_search(&link.0).is_err()) {
        let start = jobs.binary_search(&job).ok().map(|place| starts[place].time);
        if let Some(start) = start.filter(|&start| start < now + gap && broken.len() < limits::MISTAKES) {
            blamed.extend([job, first].map(|job| data.names.get(job as usize)));
            let (job, start, first) = (data.quoted(job), data.moment(start, Moment::Start), data.quoted(first));
            broken.push(format!("{job} starts at {start}, but has to wait for {first}, which has not started."));
        }
    }
    if !broken.is_empty() {
        let (moment, broken) = (data.moment(now, Moment::Start), broken.join("\n  "));
        let message = format!("no schedule exists, as what had started before {moment} breaks a rule:\n  {broken}");
        return Err(infeasible(message, data, blamed));
    }
    hand_out(&part, &mut starts, &[]);
    let mut all = vec![None; data.len()];
    jobs.iter().zip(starts).for_each(|(&job, start)| all[job as usize] = Some(start));
    Ok(all)
}
