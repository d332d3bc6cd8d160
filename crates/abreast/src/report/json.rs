//! Plans as JSON. Written by hand, since times must stay exact and a plan may have millions of rows.

use std::io::{self, Write};

use super::Dates;
use super::why::{Wait, Why};
use crate::model::{Data, Names, Ticks, Time};
use crate::text::is_active;
use crate::{Machines, Solution};

/// Above this many jobs, waits and slack are left out: they would double the size of the file and the time to write it.
const EXPLAINED_JOBS: usize = 100_000;

/// JSON text under construction.
pub(crate) struct Json<'a> {
    pub(super) data: &'a Data,
    bytes: Vec<u8>,
}

impl<'a> Json<'a> {
    pub(crate) fn new(data: &'a Data) -> Self {
        Self { data, bytes: Vec::new() }
    }

    #[inline]
    pub(crate) fn raw(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    pub(crate) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.raw(itoa::Buffer::new().format(number))
    }

    #[inline]
    pub(crate) fn time(&mut self, ticks: Ticks) -> &mut Self {
        self.decimal(self.data.time(ticks))
    }

    #[inline]
    pub(crate) fn decimal(&mut self, number: Time) -> &mut Self {
        number.write_to(&mut self.bytes);
        self
    }

    /// A string that is safe to print on a terminal and to embed in a page.
    pub(crate) fn string(&mut self, text: &str) -> &mut Self {
        let needs_escape = |c: char| matches!(c, '"' | '\\' | '<') || is_active(c);
        self.raw("\"");
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\' | b'<')) {
            return self.raw(text).raw("\"");
        }
        let mut rest = text;
        while let Some((at, c)) = rest.char_indices().find(|found| needs_escape(found.1)) {
            self.raw(&rest[..at]);
            self.raw(&if matches!(c, '"' | '\\') { format!("\\{c}") } else { format!("\\u{:04x}", u32::from(c)) });
            rest = &rest[at + c.len_utf8()..];
        }
        self.raw(rest).raw("\"")
    }

    #[inline]
    pub(crate) fn job(&mut self, job: u32) -> &mut Self {
        match &self.data.names {
            Names::Numbered(_) => self.raw("\"").number(job + 1).raw("\""),
            names => self.string(&names.get(job as usize)),
        }
    }

    pub(crate) fn lock(&mut self, lock: u32) -> &mut Self {
        self.string(&self.data.lock_names.get(lock as usize))
    }

    pub(crate) fn machines(&mut self, machines: Machines) -> &mut Self {
        match machines {
            Machines::Unlimited => self.raw("\"unlimited\""),
            Machines::Count(count) => self.number(count),
        }
    }

    /// An array, with `separator` between its items.
    pub(crate) fn list<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.raw("[");
        for (index, item) in items.into_iter().enumerate() {
            write(self.raw(if index > 0 { separator } else { "" }), item);
        }
        self.raw("]")
    }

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

    pub(crate) fn finish(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.bytes)).into_owned()
    }

    fn drain(&mut self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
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
        if json.raw("}").bytes.len() > 1 << 16 {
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
    match wait {
        Wait::Lock { lock, .. } => json.raw(", \"name\": ").lock(lock),
        Wait::Resource { resource, .. } => json.raw(", \"name\": ").string(&data.resources[resource as usize].name),
        _ => json,
    };
    if let Some(other) = wait.job() {
        json.raw(", \"job\": ").job(other);
    }
    json.raw("}");
}
