//! The claim that no schedule exists, as a bound on another instance.

use super::part::WideTime;
use super::text::{Checked, Words, distinct, require};
use crate::check::paths;
use crate::check::subset::subset;
use crate::model::{Data, MAX_HORIZON, Moment, Names, Precedence, Ticks};

/// Reads a time H and some jobs. It gives an instance that has a schedule of length H if `data` has any, and H.
///
/// That instance has those jobs without their deadlines, and a last one that takes no time. It is released at H, and
/// waits for each job by as long as that job is due before H.
pub(super) fn due_form(data: &Data, mut words: Words) -> Checked<(Data, Ticks)> {
    let end = words.number()?;
    let jobs: Vec<u32> = distinct(&words.numbers()?, data.len(), "job")?.into_iter().map(|job| job as u32).collect();
    require(jobs.is_sorted(), "the jobs are not in rising order")?;
    let mut form = subset(data, &jobs, data.decimals);
    require((horizon(&form)..=WideTime::from(MAX_HORIZON / 2)).contains(&end.into()), "the horizon is out of range")?;

    let last = form.len() as u32;
    form.releases.resize(form.len(), 0);
    let mut dues = Vec::from_iter(std::mem::take(&mut form.deadlines));
    for (job, start) in std::mem::take(&mut form.fixed) {
        form.releases[job as usize] = form.releases[job as usize].max(start);
        dues.push((job, start + form.durations[job as usize]));
    }
    for (first, due) in dues.into_iter().filter(|&(_, due)| due < end) {
        form.links.push(Precedence { job: last, first, lag: end - due, from: Moment::End, to: Moment::Start });
    }
    form.names = with_last_name(&form.names);
    form.durations.push(0);
    form.releases.push(end);
    form.slots.extend((!form.slots.is_empty()).then_some(1));
    Ok((form, end))
}

/// If there is a schedule, one ends by this time. After the last release and fixed start, cut out every stretch in which
/// no job runs and no lag passes.
fn horizon(data: &Data) -> WideTime {
    let last_date = data.releases.iter().chain(data.fixed.values()).copied().fold(0, Ticks::max);
    let lags = data.links.iter().map(|link| paths::gap(data, link) - data.durations[link.first as usize]);
    data.durations.iter().copied().chain(lags).chain([last_date]).map(|length| WideTime::from(length.max(0))).sum()
}

/// Certificates call jobs by name, so the last job needs one that no other has.
fn with_last_name(names: &Names) -> Names {
    let (mut all, mut primes) = (Names::default(), 0);
    for name in names.iter() {
        primes = if name.starts_with("(due)") { name.len().max(primes) } else { primes };
        all.push(&name);
    }
    all.push(&format!("(due){}", "'".repeat(primes)));
    all
}
