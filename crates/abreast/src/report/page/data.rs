//! The plan as `plan.js` reads it. Times come as numbers to draw with, and as exact text to show.

use jiff::civil::{DateTime, date};

use crate::model::{Calendar, Extra, Json, Moment, Role, Ticks};
use crate::report::Dates;
use crate::report::chart::bound_jobs;
use crate::report::why::{Holdup, Why, link_phrase};
use crate::text::printable;
use crate::{Machines, Solution, Time};

/// With more stretches of open hours, the axis counts working time instead of showing dates.
const STRETCHES: usize = 20_000;

pub(super) fn of(solution: &Solution) -> String {
    let data = &*solution.instance.0;
    let (sets_bound, why, dates) = (bound_jobs(solution), Why::of(solution), Dates::of(solution));
    let mut json = Json::new(data);
    json.raw("{\"seconds\":").number(u8::from(data.in_seconds)).raw(",\"day\":").number(data.spoken_day().unwrap_or(0));
    json.raw(",\"makespan\":").time(solution.makespan).raw(",\"bound\":").time(solution.bound.value);
    json.raw(",\"now\":").time(solution.replanned_from());
    json.raw(",\"limit\":").number(if let Machines::Count(count) = data.machines { count } else { 0 });
    let shown: Vec<u32> = (0..data.lock_names.len() as u32).filter(|&lock| !data.groups.has_lock(lock)).collect();
    json.raw(",\"locks\":").list(",", &shown, |json, &lock| text(json, &data.lock_names.get(lock as usize)));
    json.raw(",\"machines\":").list(",", data.machine_names.iter(), |json, name| text(json, &name));
    json.raw(",\"open\":").list(
        ",",
        data.calendar.iter().flat_map(|calendar| stretches(solution, calendar, dates.last())),
        |json, (time, dates)| {
            const UNIX_EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);
            let [from, to] = dates.map(|date| date.duration_since(UNIX_EPOCH).as_secs_f64());
            json.raw(&format!("[{time},{from},{to}]"))
        },
    );
    json.raw(",\"resources\":").list(",\n", &data.resources, |json, resource| {
        let amount = |steps| Time::from_ticks(steps, resource.decimals);
        text(json.raw("["), &resource.name).raw(",").decimal(amount(resource.capacity)).raw(",");
        json.list(",", &resource.users, |json, user| {
            json.raw("[").number(user.0).raw(",").decimal(amount(user.1)).raw("]")
        })
        .raw("]")
    });
    json.raw(",\"after\":")
        .list(",", data.after.pairs(), |json, (job, first)| json.list(",", [job, first], Json::number));
    json.raw(",\"links\":").list(",", &data.links, |json, link| {
        let ends = [link.from, link.to].map(|moment| u32::from(moment == Moment::End));
        text(
            json.raw("[").list(",", [link.job, link.first, ends[0], ends[1]], Json::number).raw(","),
            &link_phrase(data, link),
        )
        .raw("]")
    });
    let releases = (0..).zip(data.releases.iter().copied()).filter(|release| release.1 > 0);
    let side = |job| if data.at_closing.contains(&(job, Role::Earliest)) { Moment::End } else { Moment::Start };
    moments(json.raw(",\"releases\":"), &dates, releases.map(|(job, time)| (job, time, side(job))));
    moments(json.raw(",\"deadlines\":"), &dates, data.deadlines.iter().map(|(&job, &time)| (job, time, Moment::End)));
    json.raw(",\"opening\":").list(",", dates.at_opening.iter().copied(), Json::number);
    json.raw(",\"extra\":").list(",\n", &data.extras, |json, Extra { title, cells }| {
        text(json.raw("["), title).raw(",").list(",", cells.iter(), |json, cell| text(json, &cell)).raw("]")
    });
    json.raw(",\"jobs\":").list(",\n", 0..data.len(), |json, job| {
        let (start, end, slack) = (solution.starts[job], solution.end(job), why.slack[job]);
        text(json.raw("["), &data.names.get(job)).raw(",").list(",", solution.machines_of(job), Json::number);
        json.raw(",").list(",", [start, end, slack], Json::time).raw(",").number(u8::from(sets_bound[job]));
        let [from, to] = dates.job_in_words(job);
        let words = [
            solution.machines_in_words(job),
            from,
            to,
            data.length(end - start),
            data.length(slack),
            why.phrase(data, job),
            data.groups.count_in_words(job).unwrap_or_default(),
        ];
        json.raw(",").list(",", words, |json, words| text(json, &words));
        json.raw(",").number(why.waits[job].and_then(Holdup::job).map_or(-1, i64::from));
        for locks in [&data.locks, &data.shared_locks] {
            json.raw(",").list(
                ",",
                locks.of(job).iter().filter_map(|lock| shown.binary_search(lock).ok()),
                Json::number,
            );
        }
        json.raw("]")
    });
    json.raw("}").finish()
}

fn text<'a, 'b>(json: &'a mut Json<'b>, text: &str) -> &'a mut Json<'b> {
    json.string(&printable(text))
}

fn moments(json: &mut Json<'_>, dates: &Dates<'_>, times: impl Iterator<Item = (u32, Ticks, Moment)>) {
    json.list(",", times, |json, (job, time, moment)| {
        json.raw("[").number(job).raw(",").time(time).raw(",").string(&dates.in_words(time, moment)).raw("]")
    });
}

fn stretches(solution: &Solution, calendar: &Calendar, last: Moment) -> Vec<(Time, [DateTime; 2])> {
    let is_needed =
        |begins: Time| begins < solution.makespan() || (begins, last) == (solution.makespan(), Moment::Start);
    let needed = calendar.stretches().take_while(|stretch| is_needed(stretch.0)).take(STRETCHES + 1);
    let stretches: Vec<_> = needed.map(|(time, from, to)| (time, [from, to])).collect();
    let has_dates = calendar.date(solution.makespan(), Moment::End).is_some();
    if has_dates && stretches.len() <= STRETCHES { stretches } else { Vec::new() }
}
