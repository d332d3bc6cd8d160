//! Instances in JSON.

#[cfg(test)]
use super::schema::{
    Amounts, Either, MachineCount, MomentName, Name, OneOrMany, Positive, SignedTime, TimeValue, Version,
};
use crate::Error;
use crate::model::Moment;
use crate::read::calendar::Dates;
use crate::read::document::{Entries, Value, array, object, require_version_1, scalar, scalars, text_of};
use crate::read::draft::{Draft, First, Gap, Lag, Link};
use crate::read::duration::{number, whole_number};
use crate::read::findings::Place;
use crate::read::source::LineCounter;
use crate::text::quote;

object! {
    /// Jobs, the rules between them, and the machines.
    #[schemars(title = "Abreast instance", deny_unknown_fields, extend("patternProperties" = {"^\\$schema$": {}}))]
    InstanceKeys, schema Instance {
        /// The version of this format.
        version: Option<Version>,
        /// How many jobs may run at once, or the names of the machines. Without it there is no limit.
        machines: Option<Either<MachineCount, Vec<Name>>>,
        /// The machine count, where it is not the number of names in "machines".
        machine_count: Option<MachineCount>,
        /// The capacity of each resource. One that is left out has capacity 1.
        resources: Option<Amounts>,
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
        /// The latest end.
        deadline: Option<TimeValue>,
        /// The fixed start.
        at: Option<TimeValue>,
        /// Jobs that must have ended before this one starts, and links with a lag.
        after: Option<OneOrMany<Either<Name, Follows>>>,
        /// The machines that the job may use, by name or counted from 1.
        machines: Option<OneOrMany<Name>>,
        /// How many machines the job takes at once.
        slots: Option<Positive>,
        /// How much of each resource the job uses while it runs.
        uses: Option<Amounts>,
        /// The shell command that a Ninja file runs for the job.
        command: Option<String>,
    }
}

object! {
    /// This job's moment "to" is at least "lag" past the moment "from" of another job.
    #[schemars(deny_unknown_fields)]
    LinkKeys, schema Follows {
        /// The other job.
        job: Name,
        /// It may be negative. The default is 0.
        lag: Option<SignedTime>,
        /// The default is "end".
        from: Option<MomentName>,
        /// The default is "start".
        to: Option<MomentName>,
    }
}

object! {
    /// With a calendar, times are seconds of working time, and points in time may be dates or times of day.
    #[schemars(deny_unknown_fields)]
    CalendarKeys, schema Calendar {
        /// The date, or the date and time, of time 0.
        start: Option<String>,
        /// The working hours, as in "Mon-Fri 08:00-12:00 13:00-17:00".
        hours: Option<String>,
        /// Days off: dates, and ranges such as "2026-12-24..2026-12-26".
        closed: Option<OneOrMany<String>>,
    }
}

/// Reads the entries of the file `text`, whose place is `whole`.
pub(in crate::read) fn read(
    draft: &mut Draft,
    file: &str,
    whole: Place,
    text: &str,
    entries: Entries<'_>,
    dates: &Dates,
) -> Result<(), Error> {
    if entries.get("schedule").is_some() && entries.get("jobs").is_none() {
        return Err(draft.findings.fatal(whole, "this is a plan, not an instance. The file of jobs comes first."));
    }
    let mut lines = LineCounter::new(text);
    let keys: InstanceKeys = entries
        .sort_into(true, |value, complaint| draft.findings.mistake(whole.at(lines.line_of(value.get())), complaint));
    require_version_1(keys.version, &mut draft.findings, whole)?;
    // Every instance that Abreast saves states its version, and must come back as it was.
    draft.exact_names = keys.version.is_some();
    let mut place_of = |value: Value<'_>| whole.at(lines.line_of(value.get()));
    read_calendar(draft, keys.calendar.map_or(whole, &mut place_of), keys.calendar, dates)?;
    for value in [keys.machines, keys.machine_count].into_iter().flatten() {
        read_machines(draft, place_of(value), value);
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

/// Sets the calendar from the file's settings and those `given` beside it, which win.
fn read_calendar(draft: &mut Draft, place: Place, value: Option<Value<'_>>, given: &Dates) -> Result<(), Error> {
    let Some(value) = value else { return given.apply(draft) };
    let malformed = "\"calendar\" must look like {\"start\": \"2026-03-02\", \"hours\": \"Mon-Fri 08:00-16:00\", \
        \"closed\": [\"2026-04-03\"]}.";
    let entries = Entries::of(value).ok_or_else(|| draft.findings.fatal(place, malformed))?;
    let keys: CalendarKeys =
        entries.sort_into(true, |_, complaint| draft.findings.mistake(place, format!("in \"calendar\", {complaint}")));
    let closed = keys.closed.map_or(Some(Vec::new()), scalars).ok_or_else(|| draft.findings.fatal(place, malformed))?;
    let [start, hours] = [keys.start, keys.hours].map(|value| value.map(|value| text_of(value).into_owned()));
    let own = Dates { start, hours, closed: closed.into_iter().map(String::from).collect() };
    given.over(own).apply(draft).map_err(|error| draft.findings.fatal(place, error.to_string()))
}

fn read_machines(draft: &mut Draft, place: Place, value: Value<'_>) {
    match (scalar(value), scalars(value)) {
        (None, Some(names)) if !names.is_empty() => names.iter().for_each(|name| draft.name_machine(place, name)),
        _ => match text_of(value).parse() {
            Ok(machines) => draft.machines = machines,
            Err(error) => draft.findings.mistake(place, error.to_string()),
        },
    }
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
        draft.set_duration(job, &text, draft.days.amount(&text));
    }
    if let Some(text) = keys.release.map(text_of) {
        draft.set_release(job, &text, draft.days.amount(&text));
    }
    if let Some(text) = keys.deadline.map(text_of) {
        draft.set_deadline(job, &text, draft.days.amount(&text));
    }
    if let Some(text) = keys.at.map(text_of) {
        draft.set_fixed(job, &text, draft.days.amount(&text));
    }
    if let Some(text) = keys.slots.map(text_of) {
        draft.set_slots(job, &text);
    }
    for (key, list) in
        [("locks", keys.locks), ("shared_locks", keys.shared_locks), ("after", keys.after), ("machines", keys.machines)]
    {
        list.into_iter().for_each(|list| read_list(draft, job, key, list));
    }
    match keys.uses.map(|value| (value, Entries::of(value))) {
        Some((_, Some(Entries(mut demands)))) => {
            for (resource, demand) in &demands {
                let text = text_of(demand);
                draft.add_use(job, resource, &text, number(&text));
            }
            demands.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            if let Some(pair) = demands.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                draft.fault(job, format!("has {} twice under \"uses\".", quote(&pair[0].0)));
            }
        }
        Some((value, None)) => {
            draft.fault(job, format!("has {} for \"uses\", which must look like {{\"crew\": 2}}.", quote(value.get())));
        }
        None => {}
    }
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

/// Reads one of a job's lists. A single item counts as a list.
fn read_list(draft: &mut Draft, job: u32, key: &str, list: Value<'_>) {
    let items = if list.get().starts_with('[') { array(list).unwrap_or_default() } else { vec![list] };
    if items.is_empty() && key == "machines" {
        draft.fault(job, "has an empty list of machines, so it could run nowhere. Leave the key out to allow any.");
    }
    for item in items {
        match (key, scalar(item)) {
            _ if draft.must_stop() => return,
            ("after", Some(first)) => draft.link(Link::After, job, &first, false),
            ("after", None) if item.get().starts_with('{') => read_link(draft, job, item),
            ("machines", Some(machine)) => {
                let is_position = !item.get().starts_with('"')
                    && whole_number(&machine).is_some_and(|number| number <= draft.machines.most() as u64);
                match draft.find_machine(&machine) {
                    Some(_) if !is_position => draft.allow_listed_machine(job, &machine),
                    _ => draft.allow_machine(job, &machine),
                }
            }
            (_, Some(lock)) => draft.add_lock(job, &lock, key == "shared_locks"),
            (_, None) => {
                return draft.fault(job, format!("has {} for \"{key}\", which is not a flat list.", quote(list.get())));
            }
        }
    }
}

fn read_link(draft: &mut Draft, job: u32, value: Value<'_>) {
    let Some(entries) = Entries::of(value) else { return };
    let keys: LinkKeys =
        entries.sort_into(true, |_, complaint| draft.fault(job, format!("has a link with a mistake: {complaint}")));
    let mut gap = Gap::default();
    for (key, value, moment) in [("from", keys.from, &mut gap.from), ("to", keys.to, &mut gap.to)] {
        match value.map(text_of).as_deref() {
            Some("start") => *moment = Moment::Start,
            Some("end") => *moment = Moment::End,
            Some(other) => draft.fault(job, format!("has {} for \"{key}\". Write \"start\" or \"end\".", quote(other))),
            None => {}
        }
    }
    if let Some(text) = keys.lag.map(text_of) {
        let size = text.trim_start().strip_prefix(['-', '−']);
        gap.negative = size.is_some();
        match draft.days.amount(size.unwrap_or(&text)) {
            Ok(amount) => gap.lag = Lag::Time(amount),
            Err(flaw) => draft.fault(job, format!("has the lag {}, which {}", quote(&text), flaw.explained())),
        }
    }
    match keys.job.and_then(scalar) {
        Some(first) => draft.link_after(job, First::Name(&first), gap),
        None => draft.fault(job, format!("has the link {}, which names no \"job\".", quote(value.get()))),
    }
}
