//! The plans that `solve` writes.

use crate::model::duration::{amount, whole_number};
#[cfg(test)]
use crate::model::json::CertificateSchema;
use crate::model::json::certificate;
#[cfg(test)]
use crate::model::json::schema::{
    Date, Either, Machine, OneOrMany, Remark, SignedTime, Status, Text, TimeValue, Version, has,
};
use crate::model::json::value::{Entries, Value, array, object, scalar, text_of};
use crate::read::census::has_too_many_objects;
use crate::read::document::require_version_1;
use crate::read::findings::{Findings, Place};
use crate::read::plan_row::{RowTexts, add_row};
use crate::read::source::LineCounter;
use crate::text::quote;
use crate::{Error, Time, limits, model};

object! {
    /// A schedule, and what is claimed about it. Later releases may add keys.
    #[schemars(title = "Abreast plan")]
    PlanKeys, schema Plan {
        /// The version of this format.
        version: Option<Version>,
        /// Optimal exactly when the lower bound equals the makespan.
        status: Option<Status>,
        /// The time at which the last job ends.
        makespan: Option<TimeValue>,
        /// No schedule ends before this time.
        lower_bound: Option<TimeValue>,
        /// The machine count that the plan was made for, or "unlimited".
        machines: Option<Remark>,
        /// "seconds", if the instance's times have units.
        unit: Option<Remark>,
        /// The method that found the schedule, in words.
        method: Option<Remark>,
        /// Why the solver stopped: "proved", "time_limit", "work_limit", "interrupted" or "exhausted".
        stop: Option<Remark>,
        /// One sentence on what sets the lower bound.
        reason: Option<Remark>,
        /// What was ignored or assumed, as a list of sentences.
        notes: Option<Remark>,
        /// The instance's "start", "hours" and "closed".
        calendar: Option<Remark>,
        /// With a calendar, when the first job starts, in local time.
        start_at: Option<Remark>,
        /// With a calendar, when the last job ends, in local time.
        end_at: Option<Remark>,
        /// With a calendar, what ties the plan to those that it was made from, so that its events keep their identity.
        series: Option<Remark>,
        /// Each job's machine and times.
        schedule: Vec<Assignment>,
        /// Why the lower bound holds.
        certificate: Option<CertificateSchema>,
    }
}

object! {
    /// Where and when one job runs.
    #[schemars(extend("anyOf" = [has("start"), has("start_at")]))]
    RowKeys, schema Assignment {
        /// The job's name.
        job: Text,
        /// Counted from 1.
        machine: Option<Machine>,
        /// All the machines of a job that takes several.
        machines: Option<OneOrMany<Machine>>,
        /// The machine's name, if the machines have names.
        machine_name: Option<Machine>,
        /// The job occupies the time from its start up to, but not including, its end.
        start: Option<Either<SignedTime, Date>>,
        /// The start in local time, if the instance has a calendar.
        start_at: Option<Date>,
        /// The start plus the duration.
        end: Option<Either<SignedTime, Date>>,
        /// The end in local time, if the instance has a calendar.
        end_at: Option<Remark>,
        /// How far the job can slip without moving the end.
        slack: Option<Remark>,
        /// What the job waited for: its "kind", and perhaps a "job" and a "name".
        waited_for: Option<Remark>,
    }
}

pub(in crate::read) fn read(findings: &mut Findings, file: &str, text: &str) -> Result<model::Plan, Error> {
    let whole = findings.source(file, "line", "schedule");
    let mut lines = LineCounter::new(text);
    if has_too_many_objects(text, &["\"kind\"", "\"calendar\""]) {
        return Err(findings.fatal(whole, limits::too_many_jobs()));
    }
    let entries = Entries::parse(text, findings, whole)?;
    let keys: PlanKeys = entries.sort_into(false, |_, complaint| findings.mistake(whole, complaint));
    require_version_1(keys.version, findings, whole)?;
    let Some(rows) = keys.schedule.and_then(array) else {
        return Err(findings.fatal(whole, "there is no \"schedule\" list, so this is not a plan."));
    };
    let machines = keys.machines.and_then(|value| text_of(value).parse().ok());
    let series = keys.series.and_then(|value| model::Series::parse(&text_of(value)));
    let mut plan = model::Plan { machines, series, ..model::Plan::default() };
    for (key, value, slot) in
        [("makespan", keys.makespan, &mut plan.makespan), ("lower_bound", keys.lower_bound, &mut plan.lower_bound)]
    {
        let Some(value) = value else { continue };
        match text_of(value).parse::<Time>() {
            Ok(time) => *slot = Some(time),
            Err(error) => findings.mistake(whole.at(lines.line_of(value.get())), format!("for \"{key}\", {error}")),
        }
    }
    match keys.status.map(text_of).as_deref() {
        Some(status @ ("optimal" | "feasible")) => plan.optimal = Some(status == "optimal"),
        Some(other) => {
            findings.mistake(whole, format!("the status {} is not \"optimal\" or \"feasible\".", quote(other)))
        }
        None => {}
    }
    for (index, value) in rows.into_iter().enumerate() {
        read_row(&mut plan, findings, whole.at(lines.line_of(value.get())).item(index), value);
        if findings.is_full() {
            break;
        }
    }
    plan.is_bare &= keys.unit.is_none() && keys.certificate.is_none();
    if let Some(value) = keys.certificate {
        plan.certificate = certificate(&mut plan, value, 0);
        if plan.certificate.is_none() {
            let message = "the certificate is not well formed. Without it, the schedule can still be checked.";
            findings.mistake(whole.at(lines.line_of(value.get())), message);
        }
    }
    Ok(plan)
}

fn read_row(plan: &mut model::Plan, findings: &mut Findings, place: Place, value: Value<'_>) {
    let keys: Option<RowKeys> =
        Entries::of(value).map(|entries| entries.sort_into(false, |_, complaint| findings.mistake(place, complaint)));
    let Some((job, keys)) = keys.and_then(|keys| Some((scalar(keys.job?)?, keys))) else {
        return findings.mistake(place, format!("{} is not an object with a \"job\".", quote(value.get())));
    };
    let listed = keys.machines.and_then(array).unwrap_or_else(|| keys.machines.into_iter().collect());
    let is_machine = |text: &str| text.starts_with('"') || whole_number(text.trim_start_matches('-')).is_some();
    if let Some(wrong) =
        [keys.machine, keys.machine_name].into_iter().flatten().chain(listed).find(|value| !is_machine(value.get()))
    {
        let message =
            format!("{} has the machine {}, which is not a whole number or a name.", quote(&job), quote(wrong.get()));
        return findings.mistake(place, message);
    }
    let texts = [keys.start, keys.end, keys.machine.or(keys.machine_name), keys.machines, keys.start_at];
    let texts = texts.map(|field| field.map(text_of));
    let [start, end, machine, machines, start_at] = texts.each_ref().map(Option::as_deref);
    if let Err(problem) =
        add_row(plan, &job, RowTexts { start, end, machine, machines, start_at }, |_, text| amount(text))
    {
        findings.mistake(place, format!("{} {problem}", quote(&job)));
    }
}
