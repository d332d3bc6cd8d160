//! One self-contained HTML page. The data goes in as JSON with every `<` escaped, and `page.js` draws it.

use std::io::{self, Write};

use super::chart::{floor_jobs, headline, markup, setting};
use super::{Json, spoken};
use crate::Solution;
use crate::text::printable;

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    write!(
        out,
        include_str!("page.html"),
        headline = markup(&headline(solution)),
        setting = markup(&setting(solution)),
        reason = markup(&solution.reason()),
        style = include_str!("page.css"),
        data = data(solution),
        script = include_str!("page.js"),
    )
}

fn data(solution: &Solution) -> String {
    let data = &*solution.instance.0;
    let floor = floor_jobs(solution);
    let mut json = Json::new(data);
    json.raw("{\"seconds\":").raw(if data.in_seconds { "true" } else { "false" });
    json.raw(",\"makespan\":").time(solution.makespan).raw(",\"bound\":").time(solution.bound.value);
    json.raw(",\"locks\":").list(",", data.lock_names.iter(), |json, name| json.string(&printable(&name)));
    // Times come as numbers to draw with, and as exact text to show.
    json.raw(",\"jobs\":").list(",\n", solution.chronological(), |json, job| {
        let (start, end) = (solution.starts[job], solution.end(job));
        json.raw("[").string(&printable(&data.names.get(job))).raw(",").number(solution.machines[job] + 1);
        json.raw(",").time(start).raw(",").time(end).raw(",").number(u8::from(floor[job])).raw(",");
        json.list(",", [start, end, end - start], |json, time| json.string(&spoken(data, time)));
        for locks in [&data.locks, &data.shared_locks] {
            json.raw(",").list(",", locks.of(job).iter().copied(), Json::number);
        }
        json.raw("]")
    });
    json.raw("}").finish()
}
