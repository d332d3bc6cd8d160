//! Plans as JSON.

use std::io::{self, Write};

use super::Dates;
use super::why::Why;
use crate::Solution;
use crate::model::Json;

/// Above this many jobs, waits and slack are left out: they would double the size of the file and the time to write it.
const EXPLAINED_JOBS: usize = 100_000;

impl Json<'_> {
    /// The keys that say where a plan stands, each on a line of its own.
    pub(crate) fn standing(&mut self, solution: &Solution) -> &mut Self {
        self.raw("  \"version\": 1,\n  \"status\": ").string(&solution.status().to_string());
        self.raw(",\n  \"makespan\": ").time(solution.makespan);
        self.raw(",\n  \"lower_bound\": ").time(solution.bound.value);
        self.raw(",\n  \"machines\": ").machines(solution.instance.machines());
        if self.data.in_seconds {
            self.raw(",\n  \"unit\": \"seconds\"");
        }
        self.raw(",\n  \"reason\": ").string(&solution.reason())
    }

    /// A further key with the calendar, if there is one.
    pub(super) fn calendar(&mut self) -> &mut Self {
        let Some(calendar) = &self.data.calendar else { return self };
        self.raw(",\n  \"calendar\": {\"start\": ").string(&calendar.start_text());
        if let Some(hours) = calendar.hours_text() {
            self.raw(", \"hours\": ").string(hours);
        }
        let closed = calendar.closed_texts();
        if !closed.is_empty() {
            self.raw(", \"closed\": ").list(", ", &closed, |json, days| json.string(days));
        }
        self.raw("}")
    }
}

pub(super) fn write_plan(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    let why = (data.len() <= EXPLAINED_JOBS).then(|| Why::of(solution));
    let (mut json, dates) = (Json::new(data), Dates::of(solution));
    json.raw("{\n").standing(solution).raw(",\n  \"method\": ").string(&solution.method);
    json.raw(",\n  \"stop\": ").string(&solution.stop.to_string()).calendar();
    if let Some([start, end]) = dates.plan() {
        json.raw(&format!(",\n  \"start_at\": \"{start}\",\n  \"end_at\": \"{end}\""));
    }
    if let Some(series) = solution.series() {
        json.raw(",\n  \"series\": ").string(&series.to_string());
    }
    let left_out = format!(
        "Above {EXPLAINED_JOBS} jobs, JSON plans leave out \"slack\" and \"waited_for\". The workbook has them."
    );
    let notes = solution.all_notes().chain(why.is_none().then_some(&*left_out));
    json.raw(",\n  \"notes\": ").list(",\n    ", notes, Json::string).raw(",\n  \"schedule\": [");
    let has_more = why.is_some() || data.calendar.is_some() || data.machine_names.len() > 0 || !data.slots.is_empty();
    for (job, &start) in solution.starts.iter().enumerate() {
        json.raw(if job > 0 { ",\n    {\"job\": " } else { "\n    {\"job\": " }).job(job as u32);
        json.raw(", \"machine\": ").number(solution.machines[job] + 1);
        json.raw(", \"start\": ").time(start).raw(", \"end\": ").time(solution.end(job));
        if has_more {
            rest_of_row(&mut json, solution, &dates, why.as_ref(), job);
        }
        if json.raw("}").len() > 1 << 16 {
            json.drain(out)?;
        }
    }
    json.raw("\n  ],\n  \"certificate\": ").certificate(&solution.bound.certificate).raw("\n}\n").drain(out)
}

fn rest_of_row(json: &mut Json<'_>, solution: &Solution, dates: &Dates<'_>, why: Option<&Why>, job: usize) {
    let data = json.data;
    if solution.takes_several(job) {
        json.raw(", \"machines\": ").list(", ", solution.machines_of(job), |json, machine| json.number(machine + 1));
    }
    if let Some(name) = data.machine_name(solution.machines[job]) {
        json.raw(", \"machine_name\": ").string(&name);
    }
    if let Some([start, end]) = dates.job(job) {
        json.raw(&format!(", \"start_at\": \"{start}\", \"end_at\": \"{end}\""));
    }
    let Some(why) = why else { return };
    json.raw(", \"slack\": ").time(why.slack[job]);
    let Some(wait) = why.waits[job] else { return };
    json.raw(", \"waited_for\": {\"kind\": \"").raw(wait.key()).raw("\"");
    if let Some(name) = wait.name(data) {
        json.raw(", \"name\": ").string(&name);
    }
    if let Some(other) = wait.job() {
        json.raw(", \"job\": ").job(other);
    }
    json.raw("}");
}
