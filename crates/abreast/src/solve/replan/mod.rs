//! Planning anew from a time on: what has started stays, and the rest is solved as an instance of its own.

mod machines;
mod steady;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::dates;
use super::meter::{MILLISECOND, Work};
use super::options::Options;
use super::origin::Origin;
use super::part::Standing;
use super::run::Run;
use super::trial::plan_of;
use super::verify::verify;
use crate::check::lay_out;
use crate::model::{Bound, Certificate, Data, Moment, NameIndex, Start, Ticks};
use crate::text::{count, quote, some_of};
use crate::{Error, ErrorKind, Instance, Plan, Solution, Stop, Time};

/// The share of a limit that is kept back for moving few jobs.
const STEADYING_SHARE: u32 = 8;

/// The checked solution that keeps what `plan` starts before `now`, and starts everything else from then on.
pub(super) fn solve(
    instance: &Instance,
    plan: &Plan,
    now: Time,
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Error> {
    let rows = rows_of(&instance.0, plan)?;
    let has_started = |row: usize| plan.rows[row].start < now || plan.rows[row].before_zero;
    let finest = rows.iter().flatten().filter(|&&row| has_started(row)).map(|&row| plan.rows[row].start.decimals());
    let decimals = finest.fold(instance.0.decimals.max(now.decimals()), u8::max);
    let Some((data, present)) = now.ticks(decimals).and_then(|now| Some((instance.0.refined(decimals, now)?, now)))
    else {
        return Err(Error::input(format!("the time {now} is too large or too fine to plan these jobs from.")));
    };
    let instance = if decimals == instance.0.decimals { instance.clone() } else { Instance(Arc::new(data)) };
    let data = &*instance.0;
    let planned = planned(data, plan, &rows);
    let is_started = |job: &u32| rows[*job as usize].is_some_and(has_started);
    let started = started(data, plan, &rows, &(0..data.len() as u32).filter(is_started).collect::<Vec<_>>(), present)?;

    let (rest, jobs) = data.since(present, &started);
    let earlier: Vec<_> =
        jobs.iter().map(|&job| started[job as usize].clone().or_else(|| planned[job as usize].clone())).collect();
    let (from, rest) = (plan_of(&rest, earlier.iter().map(Option::as_ref)), Instance(Arc::new(rest)));
    let mut until = |_: Standing, run: &Run| {
        let work = options.work_limit.map_or(Work::MAX, |units| units.saturating_mul(MILLISECOND));
        let is_late =
            options.work_limit.is_none() && run.elapsed() > options.time_limit - options.time_limit / STEADYING_SHARE;
        (run.spent() > work - work / Work::from(STEADYING_SHARE))
            .then_some(Stop::WorkLimit)
            .or(is_late.then_some(Stop::TimeLimit))
    };
    let mut solution = dates::solve(&rest, Some(&from), &mut until, options, run)?;
    solution.notes.retain(|note| !note.starts_with("the plan to start from"));
    steady::move_few(&mut solution, &earlier, run);
    verify(&mut solution, run)?;

    let is_pinned = !rest.0.allowed.is_empty();
    let mut starts = started.clone();
    for (place, &job) in jobs.iter().enumerate().filter(|job| started[*job.1 as usize].is_none()) {
        let machines = if is_pinned { solution.start(place).machines } else { Vec::new() };
        starts[job as usize] = Some(Start { time: solution.starts[place], machines });
    }
    let mut starts: Vec<Start> = starts.into_iter().flatten().collect();
    machines::hand_out(data, &mut starts, &planned);
    let Bound { value, certificate } = Origin { jobs: Some(jobs), unit: 1 }.bound(solution.bound);
    let bound = Bound { value, certificate: Certificate::Since { now: present, support: Box::new(certificate) } };
    let further =
        starts.iter().zip(0..).flat_map(|(start, job)| start.machines[1..].iter().map(move |&machine| (job, machine)));
    let mut solution = Solution {
        starts: starts.iter().map(|start| start.time).collect(),
        machines: starts.iter().map(|start| start.machines[0]).collect(),
        further: crate::lists::Lists::from_pairs(data.len(), further),
        instance: instance.clone(),
        bound,
        ..solution
    };
    solution.notes.append(&mut run.notes);
    solution.notes.extend(changes(&solution, plan, &rows, now));
    verify(&mut solution, run)?;
    Ok(solution)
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

/// Where the plan puts each job, as near as the instance's ticks allow.
fn planned(data: &Data, plan: &Plan, rows: &[Option<usize>]) -> Vec<Option<Start>> {
    let mut machines: Vec<Vec<u64>> = plan.rows.iter().map(|row| Vec::from_iter(row.machine)).collect();
    plan.further.iter().for_each(|&(row, machine)| machines[row as usize].push(machine));
    let start = |(job, row): (usize, &Option<usize>)| {
        let numbers = machines[(*row)?].iter().filter_map(|machine| u32::try_from(machine.checked_sub(1)?).ok());
        let allowed = data.allowed.of(job);
        let is_usable = |machine: &u32| {
            (*machine as usize) < data.machines.most() && (allowed.is_empty() || allowed.contains(machine))
        };
        let mut machines: Vec<u32> = numbers.filter(is_usable).collect();
        machines.sort_unstable();
        machines.dedup();
        machines.truncate(if machines.len() == data.slots(job) { machines.len() } else { 0 });
        Some(Start { time: plan.rows[(*row)?].start.ticks(data.decimals)?, machines })
    };
    rows.iter().enumerate().map(start).collect()
}

/// The starts and machines of `jobs`, which have started. It is an error if they break a rule.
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

    let (mut broken, moment) = (layout.violations.clone(), data.moment(now, Moment::Start));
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
