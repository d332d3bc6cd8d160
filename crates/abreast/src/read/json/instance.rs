//! Instances in JSON.

#[cfg(test)]
use super::job::Job;
use super::job::read_job;
use crate::Error;
use crate::model::duration::number;
#[cfg(test)]
use crate::model::json::schema::{Date, Either, MachineCount, Name, OneOrMany, Quantities, Version, conditions, has};
use crate::model::json::value::{Entries, Value, array, object, scalars, text_of};
use crate::read::calendar::CalendarSettings;
use crate::read::document::require_version_1;
use crate::read::draft::{Draft, PairRule};
use crate::read::findings::Place;
use crate::read::source::LineCounter;
use crate::text::quote;

object! {
    /// Jobs, the rules between them, and the machines.
    #[schemars(title = "Abreast instance", deny_unknown_fields, extend("patternProperties" = {"^\\$schema$": {}}))]
    #[schemars(extend("allOf" = conditions()))]
    InstanceKeys, schema Instance {
        /// The version of this format.
        version: Option<Version>,
        /// How many jobs may run at once, or the names of the machines. Without it there is no limit.
        #[schemars(extend("minItems" = 1, "uniqueItems" = true))]
        machines: Option<Either<MachineCount, Vec<Name>>>,
        /// The machine count, where it is not the number of names in "machines".
        machine_count: Option<MachineCount>,
        /// The capacity of each resource. One that is left out has capacity 1.
        resources: Option<Quantities>,
        /// The date of time 0, and the working time.
        calendar: Option<Calendar>,
        /// The jobs.
        jobs: Vec<Job>,
        /// Pairs of jobs that may not overlap.
        conflicts: Option<Vec<[Name; 2]>>,
        /// The only pairs of jobs that may overlap. An empty list forbids all pairs; no list forbids none.
        agreements: Option<Vec<[Name; 2]>>,
    }
}

object! {
    /// With a calendar, times are seconds of working time, and points in time may be dates or times of day.
    #[schemars(deny_unknown_fields, extend("patternProperties" = {"^\\$schema$": {}}))]
    #[schemars(extend("anyOf" = [has("start"), {"properties": {"hours": {"type": "null"}, "closed": {"type": ["null", "array"], "maxItems": 0}}}]))]
    CalendarKeys, schema Calendar {
        /// The date, or the date and time, of time 0.
        start: Option<Date>,
        /// The working hours, as in "Mon-Fri 08:00-12:00 13:00-17:00".
        #[schemars(length(min = 1))]
        hours: Option<String>,
        /// Days off: dates, and ranges such as "2026-12-24..2026-12-26".
        closed: Option<OneOrMany<Date>>,
    }
}

/// Reads the entries of the file `text`, whose place is `whole`.
pub(in crate::read) fn read(
    draft: &mut Draft,
    file: &str,
    whole: Place,
    text: &str,
    entries: Entries<'_>,
    dates: &CalendarSettings,
) -> Result<(), Error> {
    if entries.get("schedule").is_some() && entries.get("jobs").is_none() {
        return Err(draft.findings.fatal(whole, "this is a plan, not an instance. The file of jobs comes first."));
    }
    let mut lines = LineCounter::new(text);
    let keys: InstanceKeys = entries
        .sort_into(true, |value, complaint| draft.findings.mistake(whole.at(lines.line_of(value.get())), complaint));
    require_version_1(keys.version, &mut draft.findings, whole)?;
    // Every instance that Abreast saves states its version, and must come back as it was.
    (draft.exact_names, draft.exact_locks) = (true, keys.version.is_some());
    let mut place_of = |value: Value<'_>| whole.at(lines.line_of(value.get()));
    read_calendar(draft, keys.calendar.map_or(whole, &mut place_of), keys.calendar, dates)?;
    let names =
        keys.machines.filter(|value| value.get().starts_with('[')).and_then(|list| Some((list, scalars(list)?)));
    let names = names.filter(|found| !found.1.is_empty());
    if let Some((list, names)) = &names {
        let place = place_of(list);
        names.iter().for_each(|name| draft.name_machine(place, name));
    }
    for value in [keys.machines.filter(|_| names.is_none()), keys.machine_count].into_iter().flatten() {
        match text_of(value).parse() {
            Ok(machines) => draft.machines = machines,
            Err(error) => draft.findings.mistake(place_of(value), error.to_string()),
        }
    }
    if let Some(value) = keys.resources {
        let Some(Entries(resources)) = Entries::of(value) else {
            let message = format!("\"resources\" must look like {{\"crew\": 3}}, not {}.", quote(value.get()));
            return Err(draft.findings.fatal(place_of(value), message));
        };
        for (name, size) in resources {
            let text = text_of(size);
            draft.set_capacity(place_of(size), &name, &text, number(&text));
        }
    }
    if keys.jobs.is_none() {
        let message = "the key \"jobs\" is missing. For an object of names and seconds, give --format timings.";
        return Err(draft.findings.fatal(whole, message));
    }
    draft.has_agreements |= keys.agreements.is_some();
    let lists = [
        ("jobs", keys.jobs, None),
        ("conflicts", keys.conflicts, Some(PairRule::Conflict)),
        ("agreements", keys.agreements, Some(PairRule::Agreement)),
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
    if let Some(name) = draft.twins.first().filter(|_| keys.version.is_none()) {
        let message =
            format!("names such as {} differ only in spacing or Unicode form, and are different jobs.", quote(name));
        draft.findings.note(whole, message);
    }
    Ok(())
}

/// Sets the calendar from the file's settings and those `given` beside it, which win.
fn read_calendar(
    draft: &mut Draft,
    place: Place,
    value: Option<Value<'_>>,
    given: &CalendarSettings,
) -> Result<(), Error> {
    let Some(value) = value else { return given.apply(draft) };
    let malformed = "\"calendar\" must look like {\"start\": \"2026-03-02\", \"hours\": \"Mon-Fri 08:00-16:00\", \
        \"closed\": [\"2026-04-03\"]}.";
    let entries = Entries::of(value).ok_or_else(|| draft.findings.fatal(place, malformed))?;
    let keys: CalendarKeys =
        entries.sort_into(true, |_, complaint| draft.findings.mistake(place, format!("in \"calendar\", {complaint}")));
    let closed = keys.closed.map_or(Some(Vec::new()), scalars).ok_or_else(|| draft.findings.fatal(place, malformed))?;
    let [start, hours] = [keys.start, keys.hours].map(|value| value.map(|value| text_of(value).into_owned()));
    let own = CalendarSettings { start, hours, closed: closed.into_iter().map(String::from).collect(), order: None };
    given.over(own).apply(draft).map_err(|error| draft.findings.fatal(place, error.to_string()))
}

fn read_pair(draft: &mut Draft, link: PairRule, place: Place, value: Value<'_>) {
    match scalars(value).as_deref() {
        Some([first, second]) => draft.pair(link, place, [first, second], false),
        _ => draft
            .findings
            .mistake(place, format!("{} is not a pair of job names, such as [\"a\", \"b\"].", quote(value.get()))),
    }
}
