//! Plans, from the JSON that `solve` writes or from a table.

use std::io::Read;
use std::path::Path;

use super::document::{Entries, Value, array, object, require_version_1, scalar, scalars, text_of};
use super::duration::{Flaw, amount};
use super::findings::{Findings, Place};
#[cfg(test)]
use super::schema::{MachineCount, Name, Positive, Status, TimeValue, Version};
use super::source::{LineCounter, Source};
use super::table;
use crate::model::{self, Row};
use crate::text::quote;
use crate::{Error, Time};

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
        /// The machine count that the plan was made for.
        machines: Option<MachineCount>,
        /// "seconds", if the instance's times have units.
        unit: Option<String>,
        /// The method that found the schedule, in words.
        method: Option<String>,
        /// Why the solver stopped: "proved", "time_limit", "work_limit", "interrupted" or "exhausted".
        stop: Option<String>,
        /// One sentence on what sets the lower bound.
        reason: Option<String>,
        /// Each job's machine and times.
        schedule: Vec<Assignment>,
        /// Why the lower bound holds.
        certificate: Option<Certificate>,
    }
}

object! {
    /// Where and when one job runs.
    RowKeys, schema Assignment {
        /// The job's name.
        job: Name,
        /// Counted from 1.
        machine: Option<Positive>,
        /// The job occupies the time from its start up to, but not including, its end.
        start: TimeValue,
        /// The start plus the duration.
        end: Option<TimeValue>,
    }
}

object! {
    /// An argument for a lower bound. Which keys it has depends on its kind.
    CertificateKeys, schema Certificate {
        /// "chain", "clique", "load", "weights", "packing", "sum" or "search".
        kind: String,
        /// The jobs that it is about. A "load" without them is about all jobs.
        jobs: Option<Vec<Name>>,
        /// For "load": the most of the jobs that run at once.
        width: Option<Positive>,
        /// For "weights" and "packing": the weight of each job.
        weights: Option<Vec<u64>>,
        /// For "weights" and "packing": the most that runs at once, or that fits on one machine.
        capacity: Option<u64>,
        /// For "packing" and "search": the time that is needed.
        bound: Option<TimeValue>,
        /// For "sum": arguments about groups of jobs that run one after another.
        parts: Option<Vec<Certificate>>,
        /// For "search": the exact method that showed the bound.
        method: Option<String>,
        /// For "search": the best argument that can be verified.
        support: Option<Box<Certificate>>,
    }
}

impl model::Plan {
    /// Reads the JSON that `solve` writes, or a table with the columns `job`, `start` and optionally `machine`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        read(&Source::open(path.as_ref())?)
    }

    /// Reads all of `input`, as if it were a file called `name`.
    pub fn read_from(name: &str, input: impl Read) -> Result<Self, Error> {
        read(&Source::read(Path::new(name), input, 0)?)
    }
}

fn read(source: &Source) -> Result<model::Plan, Error> {
    let mut findings = Findings::default();
    let text = if source.is_workbook() { None } else { Some(source.text(&mut findings)?) };
    let plan = match text.as_deref() {
        Some(text) if source.extension() == "json" || text.trim_start().starts_with('{') => {
            read_json(&mut findings, &source.name, text)?
        }
        text => table::read_plan(&mut findings, source, text)?,
    };
    findings.verdict().map(|()| plan)
}

/// Reads the fields of one job of a plan. A negative start is for the checker to refuse.
pub(super) fn row(
    [start, end, machine]: [Option<&str>; 3],
    mut time: impl FnMut(usize, &str) -> Result<Time, Flaw>,
) -> Result<Row, String> {
    let mut signed = |field: usize, text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let name = ["start", "end"][field];
        let time = time(field, digits)
            .map_err(|flaw| format!("has the {name} {}, which {}", quote(text), flaw.explained()))?;
        Ok::<_, String>((time, digits.len() < text.len() && time != Time::default()))
    };
    let (start, before_zero) = signed(0, start.ok_or("has no start.")?)?;
    let end = end.map(|text| signed(1, text)).transpose()?.map(|end| end.0);
    let number = |text: &str| match table::cells::machine_number(text).parse::<i64>() {
        Ok(number) => Ok(number.max(0) as u64),
        Err(_) => Err(format!("has the machine {}, which is not a number.", quote(text))),
    };
    Ok(Row { start, before_zero, end, machine: machine.map(number).transpose()? })
}

fn read_json(findings: &mut Findings, file: &str, text: &str) -> Result<model::Plan, Error> {
    let whole = findings.source(file, "line", "schedule");
    let mut lines = LineCounter::new(text);
    let entries = Entries::parse(text, findings, whole)?;
    let keys: PlanKeys = entries.sort_into(false, |_, complaint| findings.mistake(whole, complaint));
    require_version_1(keys.version, findings, whole)?;
    let Some(rows) = keys.schedule.and_then(array) else {
        return Err(findings.fatal(whole, "there is no \"schedule\" list, so this is not a plan."));
    };
    let machines = keys.machines.and_then(|value| text_of(value).parse().ok());
    let mut plan = model::Plan { machines, ..model::Plan::default() };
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
    for (index, value) in rows.into_iter().enumerate().take_while(|row| row.0 <= crate::limits::JOBS) {
        read_row(&mut plan, findings, whole.at(lines.line_of(value.get())).item(index), value);
        if findings.is_full() {
            break;
        }
    }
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
    let sort = |entries: Entries<'_>| -> Option<(String, Result<Row, String>)> {
        let keys: RowKeys = entries.sort_into(false, |_, complaint| findings.mistake(place, complaint));
        let fields = [keys.start, keys.end, keys.machine].map(|field| field.map(text_of));
        let read = row(fields.each_ref().map(Option::as_deref), |_, text| amount(text).map(|amount| amount.time));
        Some((scalar(keys.job?)?.into_owned(), read))
    };
    match Entries::of(value).and_then(sort) {
        Some((job, Ok(row))) => {
            plan.names.push(&job);
            plan.rows.push(row);
        }
        Some((job, Err(problem))) => findings.mistake(place, format!("{} {problem}", quote(&job))),
        None => findings.mistake(place, format!("{} is not an object with a \"job\".", quote(value.get()))),
    }
}

/// Reads a certificate that stands inside a search (`depth` 1) or a sum (`depth` 2), or on its own.
fn certificate(plan: &mut model::Plan, value: Value<'_>, depth: u8) -> Option<model::Certificate> {
    use model::Certificate as Kind;
    let mut repeats = false;
    let keys: CertificateKeys = Entries::of(value)?.sort_into(false, |_, _| repeats = true);
    let number = |value: Option<Value<'_>>| scalar(value?)?.parse::<u64>().ok();
    let jobs = match keys.jobs {
        Some(list) => Some(scalars(list)?.iter().map(|name| plan.certificate_names.push(name)).collect::<Vec<u32>>()),
        None => None,
    };
    let weighted = |jobs: Vec<u32>| {
        let weights: Vec<u64> =
            array(keys.weights?)?.into_iter().map(|weight| number(Some(weight))).collect::<Option<_>>()?;
        (weights.len() == jobs.len()).then(|| jobs.into_iter().zip(weights).collect())
    };
    let mut bound = || {
        plan.certificate_times.push(scalar(keys.bound?)?.parse().ok()?);
        Some(plan.certificate_times.len() as i64 - 1)
    };
    Some(match &*scalar(keys.kind.filter(|_| !repeats)?)? {
        "chain" => Kind::Chain { jobs: jobs? },
        "clique" => Kind::Clique { jobs: jobs? },
        "load" => Kind::Load { jobs, width: number(keys.width)?.try_into().ok()? },
        "weights" => Kind::Weights { weights: weighted(jobs?)?, capacity: number(keys.capacity)? },
        "packing" => Kind::Packing { weights: weighted(jobs?)?, capacity: number(keys.capacity)?, span: bound()? },
        "sum" if depth < 2 => Kind::Sum {
            parts: array(keys.parts?)?.into_iter().map(|part| certificate(plan, part, 2)).collect::<Option<_>>()?,
        },
        "search" if depth == 0 => Kind::Search {
            method: scalar(keys.method?)?.into_owned(),
            bound: bound()?,
            support: Box::new(certificate(plan, keys.support?, 1)?),
        },
        _ => return None,
    })
}
