//! Planning anew from a time on: what has started stays, and the rest is solved as an instance of its own.

mod machines;
mod slots;
mod steady;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use super::deadlines;
use super::failure::{BrokenPast, Failure};
use super::run::Run;
use super::subsolver::Bounds;
use super::timing::ends_of;
use super::trial::plan_of;
use super::verify::verify;
use crate::check::lay_out;
use crate::lists::Lists;
use crate::model::{Bound, Certificate, Data, Placement, Rest, Start, Ticks};
use crate::options::Options;
use crate::solve::meter::{MILLISECOND, Work};
use crate::solve::problem::origin::Origin;
use crate::{Instance, Plan, Solution, Status, Stop, Time};

/// The share of a limit that is kept back for moving few jobs.
const STEADYING_SHARE: u32 = 8;

/// The time that putting the whole plan together and checking it takes, per job.
const JOINING: Duration = Duration::from_nanos(1500);

/// The checked solution that keeps what `plan` starts before `now`, and starts everything else from then on. `rows` has
/// each job's row in the plan.
pub(crate) fn solve(
    instance: &Instance,
    plan: &Plan,
    rows: &[Option<usize>],
    now: Time,
    options: &Options,
    run: &mut Run,
) -> Result<Solution, Failure> {
    let has_started = |row: usize| plan.rows[row].start < now || plan.rows[row].before_zero;
    let finest = rows.iter().flatten().filter(|&&row| has_started(row)).map(|&row| plan.rows[row].start.decimals());
    let decimals = finest.fold(instance.0.decimals.max(now.decimals()), u8::max);
    let present = now.ticks(decimals).filter(|&now| instance.0.fits(decimals, now)).ok_or(Failure::LargeNow(now))?;
    let finer = (decimals > instance.0.decimals).then(|| instance.0.refined(decimals, present)).flatten();
    let instance = finer.map_or_else(|| instance.clone(), |data| Instance(Arc::new(data)));
    let data = &*instance.0;
    run.keep_back(JOINING.saturating_mul(data.len() as u32));

    let named = named_machines(data, plan, rows);
    let is_named = |job: usize| named.of(job).len() == data.slots(job);
    let all_named = |job: usize| if is_named(job) { named.of(job).to_vec() } else { Vec::new() };
    let start = |(job, row): (usize, &Option<usize>)| {
        Some(Start { time: plan.rows[(*row)?].start.ticks(decimals)?, machines: all_named(job) })
    };
    let planned: Vec<Option<Start>> = rows.iter().enumerate().map(start).collect();
    let is_started = |job: &u32| rows[*job as usize].is_some_and(has_started);
    let mut starts =
        started(data, plan, rows, &(0..data.len() as u32).filter(is_started).collect::<Vec<_>>(), present)?;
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
        false => Instance(Arc::new(slots::split(&rest.0, &partly).ok_or(Failure::LargeNow(now))?)),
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
    let (further, machines) =
        (Lists::from_pairs(data.len(), further), starts.iter().map(|start| start.machines[0]).collect());
    let starts: Vec<Ticks> = starts.iter().map(|start| start.time).collect();
    let placement = Placement { ends: ends_of(data, &starts), starts, machines, further };
    let mut solution =
        Solution::new(&instance, placement, Bound { value, certificate }, &solution.method, solution.stop);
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
) -> Result<Solution, Failure> {
    let mut until = |_: Bounds, run: &Run| {
        let work = options.work_limit.map_or(Work::MAX, |units| units.saturating_mul(MILLISECOND));
        let is_late =
            options.work_limit.is_none() && run.elapsed() > options.time_limit - options.time_limit / STEADYING_SHARE;
        (run.spent() > work - work / Work::from(STEADYING_SHARE))
            .then_some(Stop::WorkLimit)
            .or(is_late.then_some(Stop::TimeLimit))
    };
    let mut solution = deadlines::solve(rest, Some(from), &mut until, options, run)?;
    steady::move_few(&mut solution, earlier, run);
    Ok(solution)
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

/// The starts of `jobs`, which have started, with some machines that fit where the plan names none. It fails if they break a rule.
fn started(
    data: &Data,
    plan: &Plan,
    rows: &[Option<usize>],
    jobs: &[u32],
    now: Ticks,
) -> Result<Vec<Option<Start>>, Failure> {
    let (part, mut past, mut places) = (data.only(jobs), Plan::new(), vec![None; plan.rows.len()]);
    for (place, row) in jobs.iter().filter_map(|&job| rows[job as usize]).enumerate() {
        past.names.push(&part.names.get(place));
        // The end follows from the duration, which may have changed.
        past.rows.push(crate::model::Row { end: None, ..plan.rows[row] });
        places[row] = Some(place as u32);
    }
    past.further = plan.further.iter().filter_map(|&(row, machine)| Some((places[row as usize]?, machine))).collect();
    let layout = lay_out(&part, &past).map_err(Failure::Plan)?;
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

    let is_early = |(first, job, gap): (u32, u32, Ticks)| {
        let start = starts[jobs.binary_search(&job).ok()?].time;
        (jobs.binary_search(&first).is_err() && start < now + gap).then_some((job, start, first))
    };
    let (violations, early) = (layout.violations, Vec::from_iter(data.gaps().filter_map(is_early)));
    if !violations.is_empty() || !early.is_empty() {
        return Err(Failure::BrokenPast(Box::new(BrokenPast { data: data.clone(), now, violations, early })));
    }
    machines::hand_out(&part, &mut starts, &[]);
    let mut all = vec![None; data.len()];
    jobs.iter().zip(starts).for_each(|(&job, start)| all[job as usize] = Some(start));
    Ok(all)
}
