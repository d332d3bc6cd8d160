//! Planning anew from a time on: what has started stays, and the rest is solved as an instance of its own.

mod machines;
mod slots;
mod steady;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use super::dates;
use super::meter::{MILLISECOND, Work};
use super::options::Options;
use super::origin::Origin;
use super::part::Standing;
use super::run::Run;
use super::trial::plan_of;
use super::verify::verify;
use crate::check::lay_out;
use crate::lists::Lists;
use crate::model::{Bound, Certificate, Data, Moment, NameIndex, Rest, Start, Ticks};
use crate::text::{count, quote, some_of};
use crate::{Error, ErrorKind, Instance, Plan, Solution, Status, Stop, Time};

/// The share of a limit that is kept back for moving few jobs.
const STEADYING_SHARE: u32 = 8;

/// The time that putting the whole plan together and checking it takes, per job.
const JOINING: Duration = Duration::from_nanos(1500);

/// The checked solution that keeps what `plan` starts before `now`, and starts everything else from then on.
pub(super) fn solve(
    instance: &Instance,
    plan: &Plan,
    now: Time,
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Error> {
    let rows = rows_of(&instance.0, plan)?;
    refuse_a_later_start(plan, &rows)?;
    let has_started = |row: usize| plan.rows[row].start < now || plan.rows[row].before_zero;
    let finest = rows.iter().flatten().filter(|&&row| has_started(row)).map(|&row| plan.rows[row].start.decimals());
    let decimals = finest.fold(instance.0.decimals.max(now.decimals()), u8::max);
    let too_large = || Error::input(format!("the time {now} is too large or too fine to plan these jobs from."));
    let present = now.ticks(decimals).filter(|&now| instance.0.fits(decimals, now)).ok_or_else(too_large)?;
    let finer = (decimals > instance.0.decimals).then(|| instance.0.refined(decimals, present)).flatten();
    let instance = finer.map_or_else(|| instance.clone(), |data| Instance(Arc::new(data)));
    let data = &*instance.0;
    run.keep_back(JOINING.saturating_mul(data.len() as u32));

    let named = named_machines(data, plan, &rows);
    let is_named = |job: usize| named.of(job).len() == data.slots(job);
    let all_named = |job: usize| if is_named(job) { named.of(job).to_vec() } else { Vec::new() };
    let start = |(job, row): (usize, &Option<usize>)| {
        Some(Start { time: plan.rows[(*row)?].start.ticks(decimals)?, machines: all_named(job) })
    };
    let planned: Vec<Option<Start>> = rows.iter().enumerate().map(start).collect();
    let is_started = |job: &u32| rows[*job as usize].is_some_and(has_started);
    let mut starts =
        started(data, plan, &rows, &(0..data.len() as u32).filter(is_started).collect::<Vec<_>>(), present)?;
    let known: Vec<_> =
        starts.iter().zip(&planned).map(|(start, planned)| start.as_ref().and(planned.clone())).collect();

    let Rest { data: rest, jobs, settled } = data.since(present, &known);
    let (is_pinned, rest) = (!rest.allowed.is_empty(), Instance(Arc::new(rest)));
    let is_open = |job: &u32| is_pinned && is_started(job) && !is_named(*job as usize);
    let any_machine: Vec<u32> = jobs.iter().copied().filter(is_open).collect();
    // The other started jobs keep the machines that were found for them, since no choice of those affects what is left.
    let is_to_choose = |job: u32| {
        let ends_later = |start: &Start| start.time + data.durations[job as usize] > settled.max(start.time);
        is_open(&job) && known[job as usize].as_ref().is_some_and(ends_later) && !data.is_alone(job as usize)
    };
    let partly = jobs.iter().zip(0..).filter(|job| is_to_choose(*job.0) && !named.of(*job.0 as usize).is_empty());
    let partly: Vec<slots::Partly> = partly.map(|(&job, place)| (place, named.of(job as usize).to_vec())).collect();
    let exact = match partly.is_empty() {
        true => rest.clone(),
        false => Instance(Arc::new(slots::split(&rest.0, &partly).ok_or_else(too_large)?)),
    };
    let pick = |start: &dyn Fn(usize) -> Option<Start>| {
        let mut starts = jobs.iter().map(|&job| start(job as usize)).collect();
        slots::split_starts(&mut starts, &partly);
        starts
    };
    let from =
        plan_of(&exact.0, pick(&|job| starts[job].clone().or_else(|| planned[job].clone())).iter().map(Option::as_ref));
    let mut solution = solve_steadily(&exact, &from, &pick(&|job| planned[job].clone()), options, run)?;

    let machines = |place| if is_pinned { solution.start(place).machines } else { Vec::new() };
    let mut found: Vec<Start> =
        solution.starts.iter().enumerate().map(|(place, &time)| Start { time, machines: machines(place) }).collect();
    if !partly.is_empty() {
        verify(&mut solution, run)?;
        slots::join_starts(&mut found, &partly);
        solution.bound = slots::bound(&rest, &found, solution.bound.value, run);
        if solution.status() == Status::Feasible && solution.stop == Stop::Proved {
            solution.stop = run.stop().unwrap_or(Stop::Exhausted);
        }
    }
    for (&job, start) in jobs.iter().zip(found).filter(|job| !is_started(job.0) || is_to_choose(*job.0)) {
        starts[job as usize] = Some(start);
    }
    let mut starts: Vec<Start> = starts.into_iter().flatten().collect();
    if !is_pinned {
        machines::hand_out(data, &mut starts, &planned);
    }
    let Bound { value, certificate } = Origin { jobs: Some(jobs), unit: 1 }.bound(solution.bound);
    let certificate = Certificate::Since { now: present, any_machine, support: Box::new(certificate) };
    let further =
        starts.iter().zip(0..).flat_map(|(start, job)| start.machines[1..].iter().map(move |&machine| (job, machine)));
    let mut solution = Solution {
        starts: starts.iter().map(|start| start.time).collect(),
        machines: starts.iter().map(|start| start.machines[0]).collect(),
        further: Lists::from_pairs(data.len(), further),
        instance: instance.clone(),
        bound: Bound { value, certificate },
        ..solution
    };
    solution.notes.append(&mut run.notes);
    solution.notes.extend(changes(&solution, plan, &rows, now));
    verify(&mut solution, run)?;
    Ok(solution)
}

/// The best result for what is left, with few jobs moved from their `earlier` starts. It is not yet checked.
fn solve_steadily(
    rest: &Instance,
    from: &Plan,
    earlier: &[Option<Start>],
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Error> {
    let mut until = |_: Standing, run: &Run| {
        let work = options.work_limit.map_or(Work::MAX, |units| units.saturating_mul(MILLISECOND));
        let is_late =
            options.work_limit.is_none() && run.elapsed() > options.time_limit - options.time_limit / STEADYING_SHARE;
        (run.spent() > work - work / Work::from(STEADYING_SHARE))
            .then_some(Stop::WorkLimit)
            .or(is_late.then_some(Stop::TimeLimit))
    };
    let mut solution = dates::solve(rest, Some(from), &mut until, options, run)?;
    solution.notes.retain(|note| !note.starts_with("the plan to start from"));
    steady::move_few(&mut solution, earlier, run);
    Ok(solution)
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

/// Each job's row in the plan, if it has one.
fn rows_of(data: &Data, plan: &Plan) -> Result<Vec<Option<usize>>, Error> {
    let mut rows = vec![None; data.len()];
    for (row, job) in plan.jobs_among(&data.names, &NameIndex::new(&data.names)).into_iter().enumerate() {
        if let Some(job) = job.filter(|&job| rows[job as usize].replace(row).is_some()) {
            return Err(Error::input(format!("{} is in the plan to start from twice.", data.quoted(job))));
        }
    }
    Ok(rows)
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
        past.rows.push(crate::model::Row { end: None, ..plan.rows[row] });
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

    let (mut broken, moment) =
        (Vec::from_iter(layout.violations.iter().map(ToString::to_string)), data.moment(now, Moment::Start));
    for (first, job, gap) in data.gaps().filter(|link| jobs.binary_search(&link.0).is_err()) {
        let start = jobs.binary_search(&job).ok().map(|place| starts[place].time);
        if let Some(start) = start.filter(|&start| start < now + gap && broken.len() < crate::limits::MISTAKES) {
            let (job, start, first) = (data.quoted(job), data.moment(start, Moment::Start), data.quoted(first));
            broken.push(format!("{job} starts at {start}, but has to wait for {first}, which has not started."));
        }
    }
    if !broken.is_empty() {
        let message = format!(
            "no schedule exists, as what had started before {moment} breaks a rule:\n  {}",
            broken.join("\n  ")
        );
        return Err(Error::new(ErrorKind::Infeasible, message));
    }
    machines::hand_out(&part, &mut starts, &[]);
    let mut all = vec![None; data.len()];
    jobs.iter().zip(starts).for_each(|(&job, start)| all[job as usize] = Some(start));
    Ok(all)
}

/// Notes on how the solution differs from the plan.
fn changes(solution: &Solution, plan: &Plan, rows: &[Option<usize>], now: Time) -> Vec<String> {
    let data = &*solution.instance.0;
    let (mut started, mut kept, mut moved, mut is_matched) = (0, 0, 0, vec![false; plan.rows.len()]);
    for (job, row) in rows.iter().enumerate().filter_map(|(job, row)| Some((job, (*row)?))) {
        is_matched[row] = true;
        match plan.rows[row].start {
            start if start < now => started += 1,
            start if start == data.time(solution.starts[job]) => kept += 1,
            _ => moved += 1,
        }
    }
    let (moment, new) = (data.moment_of(now, Moment::Start), data.len() - started - kept - moved);
    let started = count(started, "job");
    let mut notes = vec![format!(
        "{started} had started before {moment}. Of the others, {kept} stayed, {moved} moved and {new} came in."
    )];
    let gone: Vec<usize> = (0..plan.rows.len()).filter(|&row| !is_matched[row]).collect();
    if !gone.is_empty() {
        let names = some_of(gone.iter().map(|&row| quote(&plan.names.get(row))));
        notes.push(format!("the plan to start from has {} for no job: {names}.", count(gone.len(), "row")));
    }
    notes
}
