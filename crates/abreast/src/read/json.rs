//! Instances in JSON.

use super::document::{Entries, Value, array, object, require_version_1, scalar, scalars, text_of};
use super::draft::{Draft, Link};
use super::duration::amount;
use super::findings::Place;
#[cfg(test)]
use super::schema::{MachineCount, Name, OneOrMany, Positive, TimeValue, Version};
use super::source::LineCounter;
use crate::Error;
use crate::text::quote;

object! {
    /// Jobs, the rules between them, and the machines.
    #[schemars(title = "Abreast instance", deny_unknown_fields, extend("patternProperties" = {"^\\$schema$": {}}))]
    InstanceKeys, schema Instance {
        /// The version of this format.
        version: Option<Version>,
        /// How many jobs may run at once. Without it there is no limit.
        machines: Option<MachineCount>,
        /// The jobs.
        jobs: Vec<Job>,
        /// Pairs of jobs that may not overlap.
        conflicts: Option<Vec<[Name; 2]>>,
        /// The only pairs of jobs that may overlap. An empty list forbids all pairs; no list forbids none.
        agreements: Option<Vec<[Name; 2]>>,
    }
}

object! {
    /// Work that runs without interruption on one machine.
    #[schemars(deny_unknown_fields)]
    JobKeys, schema Job {
        /// No other job may have this name.
        name: Name,
        /// How long the job runs.
        duration: TimeValue,
        /// Locks that the job holds exclusively.
        locks: Option<OneOrMany<Name>>,
        /// Locks that the job shares with other sharers, but not with an exclusive holder.
        shared_locks: Option<OneOrMany<Name>>,
        /// The job overlaps no other.
        alone: Option<bool>,
        /// The earliest start.
        release: Option<TimeValue>,
        /// Jobs that must have ended before this one starts.
        after: Option<OneOrMany<Name>>,
        /// The machines that the job may use, counted from 1.
        machines: Option<OneOrMany<Positive>>,
        /// The shell command that a Ninja file runs for the job.
        command: Option<String>,
    }
}

/// Reads the entries of the file `text`, whose place is `whole`.
pub(super) fn read(draft: &mut Draft, file: &str, whole: Place, text: &str, entries: Entries<'_>) -> Result<(), Error> {
    if entries.get("schedule").is_some() && entries.get("jobs").is_none() {
        return Err(draft.findings.fatal(whole, "this is a plan, not an instance. The file of jobs comes first."));
    }
    let mut lines = LineCounter::new(text);
    let keys: InstanceKeys = entries
        .sort_into(true, |value, complaint| draft.findings.mistake(whole.at(lines.line_of(value.get())), complaint));
    require_version_1(keys.version, &mut draft.findings, whole)?;
    if let Some(machines) = keys.machines {
        match text_of(machines).parse() {
            Ok(machines) => draft.machines = machines,
            Err(error) => draft.findings.mistake(whole.at(lines.line_of(machines.get())), error.to_string()),
        }
    }
    if keys.jobs.is_none() {
        return Err(draft.findings.fatal(whole, "the key \"jobs\" is missing."));
    }
    draft.has_agreements |= keys.agreements.is_some();
    let lists = [
        ("jobs", keys.jobs, None),
        ("conflicts", keys.conflicts, Some(Link::Conflict)),
        ("agreements", keys.agreements, Some(Link::Agreement)),
    ];
    for (key, value, link) in lists {
        let Some(value) = value else { continue };
        let list = draft.findings.source(file, "line", key);
        let Some(items) = array(value) else {
            let message = format!("\"{key}\" must be a list in [ ], not {}.", quote(value.get()));
            return Err(draft.findings.fatal(list.at(lines.line_of(value.get())), message));
        };
        for (index, item) in items.into_iter().enumerate() {
            let place = list.at(lines.line_of(item.get())).item(index);
            match link {
                None => read_job(draft, place, item),
                Some(link) => read_pair(draft, link, place, item),
            }
            if draft.must_stop() {
                return Ok(());
            }
        }
    }
    Ok(())
}

fn read_pair(draft: &mut Draft, link: Link, place: Place, value: Value<'_>) {
    match scalars(value).as_deref() {
        Some([first, second]) => draft.pair(link, place, [first, second], false),
        _ => draft
            .findings
            .mistake(place, format!("{} is not a pair of job names, such as [\"a\", \"b\"].", quote(value.get()))),
    }
}

fn read_job(draft: &mut Draft, place: Place, value: Value<'_>) {
    let Some(entries) = Entries::of(value) else {
        let message = format!("{} is not a job, such as {{\"name\": \"a\", \"duration\": 5}}.", quote(value.get()));
        return draft.findings.mistake(place, message);
    };
    let name = entries.get("name").and_then(scalar).unwrap_or_default();
    let keys: JobKeys = entries.sort_into(true, |_, complaint| {
        draft
            .findings
            .mistake(place, if name.is_empty() { complaint } else { format!("in {}, {complaint}", quote(&name)) });
    });
    if let Some(wrong) = keys.name.filter(|&value| scalar(value).is_none()) {
        return draft.findings.mistake(place, format!("the name {} is not text.", quote(wrong.get())));
    }
    let Some(job) = draft.add_job(place, &name) else { return };
    if let Some(text) = keys.duration.map(text_of) {
        draft.set_duration(job, &text, amount(&text));
    }
    if let Some(text) = keys.release.map(text_of) {
        draft.set_release(job, &text, amount(&text));
    }
    let mut each = |key: &str, value: Option<Value<'_>>, add: &dyn Fn(&mut Draft, &str)| match value
        .map(|v| (v, scalars(v)))
    {
        Some((_, Some(items))) if items.is_empty() && key == "machines" => {
            draft.fault(job, "has an empty list of machines, so it could run nowhere. Leave the key out to allow any.");
        }
        Some((_, Some(items))) => items.iter().for_each(|item| add(draft, item)),
        Some((value, None)) => {
            draft.fault(job, format!("has {} for \"{key}\", which is not a flat list.", quote(value.get())))
        }
        None => {}
    };
    each("locks", keys.locks, &|draft, lock| draft.add_lock(job, lock, false));
    each("shared_locks", keys.shared_locks, &|draft, lock| draft.add_lock(job, lock, true));
    each("after", keys.after, &|draft, first| draft.link(Link::After, job, first, false));
    each("machines", keys.machines, &|draft, machine| draft.allow_machine(job, machine));
    match keys.alone.map(|value| value.get()) {
        Some("true") => draft.set_alone(job),
        Some("false") | None => {}
        Some(other) => {
            draft.fault(job, format!("has {} for \"alone\". Write true or false, without quotes.", quote(other)))
        }
    }
    if let Some(value) = keys.command {
        match scalar(value) {
            Some(command) => draft.set_command(job, &command),
            None => draft.fault(job, format!("has the command {}, which is not text.", quote(value.get()))),
        }
    }
}
