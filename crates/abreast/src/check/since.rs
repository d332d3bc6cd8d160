//! The bound of a plan that was made anew is about what was left to plan, which `docs/proofs.md` defines.

use super::layout::Layout;
use super::paths::links_into;
use super::subset::subset;
use crate::lists::Lists;
use crate::model::{Certificate, Data, MAX_HORIZON, NameIndex, Ticks};
use crate::sorting::Sorting;
use crate::{Error, Plan, Time};

/// The time from which the plan says that it was made anew.
pub(super) fn stated_now(plan: &Plan) -> Option<Time> {
    let Some(Certificate::Since { now, .. }) = plan.certificate else { return None };
    Some(plan.certificate_times[now as usize])
}

/// What `plan` left to plan at `now`.
pub(super) fn left_by(data: &Data, plan: &Plan, layout: &Layout, now: Time) -> Result<Data, Error> {
    let mut is_named = layout.is_named.clone();
    if let Some(Certificate::Since { any_machine, .. }) = &plan.certificate {
        let index = NameIndex::new(&data.names);
        let job = |&at: &u32| index.find(&data.names, &plan.certificate_names.get(at as usize));
        any_machine.iter().filter_map(job).for_each(|job| is_named[job as usize] = false);
    }
    let named = |job: usize| match &layout.machines {
        Some(first) if is_named[job] => [&[first[job]], layout.further.of(job)].concat(),
        _ => Vec::new(),
    };
    let too_large =
        || Error::input(format!("the plan was made anew at {now}, which is too large a time for these jobs."));
    left_to_plan(data, (&layout.starts, layout.decimals), &named, now).map(|left| left.0).ok_or_else(too_large)
}

/// The instance that is left at `now`, and the number in `data` of each of its jobs, unless its times are too large.
///
/// The starts come with their decimal places. `named` gives all the machines that a job must keep, or none.
pub(crate) fn left_to_plan(
    data: &Data,
    (starts, start_decimals): (&[Ticks], u8),
    named: &dyn Fn(usize) -> Vec<u32>,
    now: Time,
) -> Option<(Data, Vec<u32>)> {
    let decimals = start_decimals.max(now.decimals());
    let (now, finer) = (now.ticks(decimals)?, Ticks::pow(10, (decimals - data.decimals).into()));
    let lengths: Ticks = data.durations.iter().copied().chain(data.links.iter().map(|link| link.lag.abs())).sum();
    let dates = data.releases.iter().chain(data.deadlines.values()).chain(data.fixed.values());
    let latest = dates.max().unwrap_or(&0).checked_mul(finer)?.max(now);
    lengths.checked_mul(finer)?.checked_add(latest).filter(|&horizon| horizon <= MAX_HORIZON)?;

    let start_finer = Ticks::pow(10, (decimals - start_decimals).into());
    let started = |job: usize| starts[job].checked_mul(start_finer).filter(|&start| start < now);
    let run = |job: usize| started(job).map(|start| (start, start + data.durations[job] * finer));
    let all = || 0..data.len();
    let machines_matter = all().any(|job| started(job).is_none() && !data.allowed.of(job).is_empty());

    // The machine of a running job that names none depends on the jobs beside it, and theirs on others in turn.
    let mut open: Vec<_> =
        all().filter_map(|job| run(job).filter(|_| machines_matter && named(job).is_empty())).collect();
    open.order_by_number(|&(_, end)| -end);
    let cut = open.into_iter().fold(now, |cut, (start, end)| if end > cut { cut.min(start) } else { cut });

    let mut is_kept: Vec<bool> = all().map(|job| run(job).is_none_or(|(_, end)| end > cut)).collect();
    for job in all() {
        for (first, gap) in links_into(data, job) {
            is_kept[first] |= started(job).is_none() && started(first).is_some_and(|start| start + gap * finer > now);
            is_kept[job] |= started(first).is_none();
        }
    }
    if all().all(|job| started(job).is_some()) {
        all().max_by_key(|&job| run(job).map(|run| run.1)).into_iter().for_each(|last| is_kept[last] = true);
    }
    let jobs: Vec<u32> = all().filter(|&job| is_kept[job]).map(|job| job as u32).collect();

    let mut left = subset(data, &jobs, decimals);
    let lists = std::mem::take(&mut left.allowed);
    let mut choices = Vec::new();
    left.releases.resize(jobs.len(), 0);
    for (&job, place) in jobs.iter().zip(0u32..) {
        let start = started(job as usize);
        match start {
            Some(start) => _ = left.fixed.insert(place, start),
            None => left.releases[place as usize] = left.releases[place as usize].max(now),
        }
        if machines_matter {
            let kept = start.map(|_| named(job as usize)).filter(|machines| !machines.is_empty());
            choices.extend(kept.as_deref().unwrap_or(lists.of(place as usize)).iter().map(|&machine| (place, machine)));
        }
    }
    left.allowed = Lists::from_pairs(jobs.len(), choices.into_iter());
    Some((left, jobs))
}
