//! One job of an instance in JSON.

use crate::model::Moment;
use crate::model::duration::{number, whole_number};
#[cfg(test)]
use crate::model::json::schema::{
    Date, Either, MachineNumber, MomentName, Name, OneOrMany, Quantities, SignedTime, Text, TimeValue,
};
use crate::model::json::value::{Entries, Object, Value, array, object, scalar, text_of};
use crate::read::draft::{Draft, First, Gap, Lag, PairRule};
use crate::read::findings::Place;
use crate::sorting::Sorting;
use crate::text::quote;

object! {
    /// Work that runs without interruption on one machine.
    #[schemars(deny_unknown_fields, extend("patternProperties" = {"^\\$schema$": {}}))]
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
        release: Option<Either<TimeValue, Date>>,
        /// The latest end.
        deadline: Option<Either<TimeValue, Date>>,
        /// The fixed start.
        at: Option<Either<TimeValue, Date>>,
        /// Jobs that must have ended before this one starts, and links with a lag.
        after: Option<OneOrMany<Either<Name, Follows>>>,
        /// The machines that the job may use, by name or counted from 1.
        #[schemars(extend("minItems" = 1))]
        machines: Option<OneOrMany<Name>>,
        /// How many machines the job takes at once.
        slots: Option<MachineNumber>,
        /// How much of each resource the job uses while it runs.
        uses: Option<Quantities>,
        /// The shell command that a Ninja file runs for the job.
        command: Option<Text>,
    }
}

object! {
    /// This job's moment "to" is at least "lag" past the moment "from" of another job.
    #[schemars(deny_unknown_fields, extend("patternProperties" = {"^\\$schema$": {}}))]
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

/// The keys that a job may have.
pub const JOB_KEYS: &[&str] = JobKeys::KEYS;

/// The keys of an entry of `after` that is an object.
pub const LINK_KEYS: &[&str] = LinkKeys::KEYS;

pub(super) fn read_job(draft: &mut Draft, place: Place, value: Value<'_>) {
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
            demands.order_by(|a, b| a.0.cmp(&b.0));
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
            ("after", Some(first)) => draft.link(PairRule::After, job, &first, false),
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
