//! Plans and instances as JSON. Written by hand, since times must stay exact and a plan may have millions of rows.

use std::io::{self, Write};

use crate::lists::Lists;
use crate::model::{Data, Names, Ticks};
use crate::text::is_active;
use crate::{Instance, Machines, Solution};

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
        self.data.time(ticks).write_to(&mut self.bytes);
        self
    }

    /// A string that is safe to print on a terminal and to embed in a page.
    pub(crate) fn string(&mut self, text: &str) -> &mut Self {
        let needs_escape = |c: char| matches!(c, '"' | '\\' | '<') || is_active(c);
        self.raw("\"");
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
    let mut json = Json::new(&solution.instance.0);
    json.raw("{\n").standing(solution).raw(",\n  \"method\": ").string(&solution.method);
    json.raw(",\n  \"stop\": ").string(&solution.stop.to_string()).raw(",\n  \"schedule\": [");
    for (job, &start) in solution.starts.iter().enumerate() {
        json.raw(if job > 0 { ",\n    {\"job\": " } else { "\n    {\"job\": " }).job(job as u32);
        json.raw(", \"machine\": ").number(solution.machines[job] + 1);
        json.raw(", \"start\": ").time(start).raw(", \"end\": ").time(solution.end(job)).raw("}");
        if json.bytes.len() > 1 << 16 {
            json.drain(out)?;
        }
    }
    json.raw("\n  ],\n  \"certificate\": ").certificate(&solution.bound.certificate).raw("\n}\n").drain(out)
}

/// The instance in its JSON format.
pub fn instance_json(instance: &Instance) -> String {
    let data = &*instance.0;
    let mut json = Json::new(data);
    let (open, close) = if data.in_seconds { ("\"", "s\"") } else { ("", "") };
    json.raw("{\n  \"version\": 1,\n  \"machines\": ").machines(data.machines).raw(",\n  \"jobs\": ");
    json.list(",\n    ", 0..data.len(), |json, job| {
        json.raw("{\"name\": ").job(job as u32).raw(", \"duration\": ").raw(open).time(data.durations[job]).raw(close);
        if data.release(job) > 0 {
            json.raw(", \"release\": ").raw(open).time(data.release(job)).raw(close);
        }
        let lists = [
            ("locks", &data.locks),
            ("shared_locks", &data.shared_locks),
            ("after", &data.after),
            ("machines", &data.allowed),
        ];
        for (key, lists) in lists.into_iter().filter(|(_, lists)| !lists.of(job).is_empty()) {
            json.raw(", ").string(key).raw(": ").list(", ", lists.of(job), |json, &item| match key {
                "after" => json.job(item),
                "machines" => json.number(item + 1),
                _ => json.lock(item),
            });
        }
        if data.is_alone(job) {
            json.raw(", \"alone\": true");
        }
        if let Some(command) = data.commands.get(&(job as u32)) {
            json.raw(", \"command\": ").string(command);
        }
        json.raw("}")
    });
    let conflicts: Option<&Lists> = Some(&*data.conflicts).filter(|conflicts| !conflicts.is_empty());
    for (key, graph) in [("conflicts", conflicts), ("agreements", data.agreements.as_deref())] {
        let Some(graph) = graph else { continue };
        let edges = graph.pairs().filter(|(a, b)| a < b);
        json.raw(",\n  ")
            .string(key)
            .raw(": ")
            .list(",\n    ", edges, |json, (a, b)| json.list(", ", [a, b], Json::job));
    }
    json.raw("\n}\n").finish()
}
