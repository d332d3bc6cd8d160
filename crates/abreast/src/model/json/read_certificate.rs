//! Reads the certificate of a lower bound.

#[cfg(test)]
use super::schema::{OneOrMany, Text, TimeValue, Whole, kinds_of_certificate};
use super::value::{Entries, Object, Value, array, object, scalar, scalars};
use crate::model::{self, Data, Moment, Plan, Ticks};

object! {
    /// An argument for a lower bound. Which keys it has depends on its kind.
    #[schemars(extend("oneOf" = kinds_of_certificate()))]
    CertificateKeys, schema Certificate {
        /// "chain", "clique", "load", "weights", "packing", "sum", "windows", "search" or "since".
        kind: String,
        /// The jobs that it is about. A "load" without them is about all jobs.
        jobs: Option<OneOrMany<Text>>,
        /// For "load": the most of the jobs that run at once.
        width: Option<Whole>,
        /// For "weights" and "packing": the weight of each job.
        weights: Option<Vec<Whole>>,
        /// For "weights" and "packing": the most that runs at once, or that fits on one machine.
        capacity: Option<Whole>,
        /// For "packing", "windows" and "search": the time that is needed.
        bound: Option<TimeValue>,
        /// For "sum": arguments about groups of jobs that run one after another.
        parts: Option<Vec<Certificate>>,
        /// For "search": the exact method that showed the bound.
        method: Option<Text>,
        /// For "search": the best argument that can be verified. For "since": the argument.
        support: Option<Box<Certificate>>,
        /// For "windows": all times are rounded down to multiples of this.
        step: Option<TimeValue>,
        /// For "windows": the ways in which work is weighed.
        measures: Option<Vec<Measure>>,
        /// For "windows": the times that are ruled out, in order.
        cuts: Option<Vec<Cut>>,
        /// For "windows": the window that is overloaded in the end. Without it, some job has no time left.
        last: Option<Overload>,
        /// For "since": the bound holds if the jobs that the plan starts before this time stay, and all others wait for it.
        now: Option<TimeValue>,
        /// For "since": started jobs whose machines were not known. The bound holds on whichever they ran.
        any_machine: Option<OneOrMany<Text>>,
    }
}

object! {
    /// Jobs that can run at once never weigh more than the capacity.
    MeasureKeys, schema Measure {
        /// The most weight that runs at once.
        capacity: Whole,
        /// The jobs that are weighed.
        jobs: OneOrMany<Text>,
        /// The weight of each job. Without them, each weighs 1.
        weights: Option<Vec<Whole>>,
    }
}

object! {
    /// A job starts no earlier than a time, or ends no later.
    CutKeys, schema Cut {
        /// The job's name.
        job: Text,
        /// Its earliest start.
        starts_from: Option<TimeValue>,
        /// Its latest end.
        ends_by: Option<TimeValue>,
        /// The window that would be overloaded otherwise.
        otherwise: Overload,
    }
}

object! {
    /// A window of time that must hold more work than it has room for.
    OverloadKeys, schema Overload {
        /// The measure that weighs the work, counted from 0.
        measure: Whole,
        /// The window's start.
        from: TimeValue,
        /// The window's end.
        to: TimeValue,
        /// The stretches of the window that have less room, in order.
        dips: Option<Vec<Dip>>,
    }
}

object! {
    /// A stretch of time with less room.
    DipKeys, schema Dip {
        /// Its start.
        from: TimeValue,
        /// Its end.
        to: TimeValue,
        /// The most weight that runs at once, among the jobs that may run then.
        capacity: Whole,
    }
}

/// Reads a certificate as [`certificate_json`](super::certificate_json) writes it.
pub(crate) fn certificate_for(data: &Data, text: &str) -> Result<model::Certificate, String> {
    let mut plan = Plan::default();
    let read = serde_json::from_str(text).ok().and_then(|value| certificate(&mut plan, value, 1));
    plan.resolve(read.ok_or("the certificate is not well formed")?, data)
}

/// Reads a certificate that stands inside a search (`depth` 1) or a sum (`depth` 2), or on its own.
pub(crate) fn certificate(plan: &mut Plan, value: Value<'_>, depth: u8) -> Option<model::Certificate> {
    let keys: CertificateKeys = keys_of(value)?;
    if depth == 0 && scalar(keys.kind?)? == "since" {
        let support = Box::new(unconditional(plan, &keys_of(keys.support?)?, 0)?);
        let any_machine = keys.any_machine.map_or(Some(Vec::new()), |list| jobs(plan, list))?;
        return Some(model::Certificate::Since { now: time(plan, keys.now)?, any_machine, support });
    }
    unconditional(plan, &keys, depth)
}

fn unconditional(plan: &mut Plan, keys: &CertificateKeys<'_>, depth: u8) -> Option<model::Certificate> {
    use model::Certificate as Kind;
    let jobs = match keys.jobs {
        Some(list) => Some(jobs(plan, list)?),
        None => None,
    };
    Some(match &*scalar(keys.kind?)? {
        "chain" => Kind::Chain { jobs: jobs? },
        "clique" => Kind::Clique { jobs: jobs? },
        "load" => Kind::Load { jobs, width: number(keys.width)?.try_into().ok()? },
        "weights" => Kind::Weights { weights: weighted(jobs?, keys.weights?)?, capacity: number(keys.capacity)? },
        "packing" => Kind::Packing {
            weights: weighted(jobs?, keys.weights?)?,
            capacity: number(keys.capacity)?,
            span: time(plan, keys.bound)?,
        },
        "sum" if depth < 2 => Kind::Sum { parts: each(keys.parts?, |part| certificate(plan, part, 2))? },
        "windows" if depth < 2 => Kind::Windows(Box::new(model::Windows {
            bound: time(plan, keys.bound)?,
            step: time(plan, keys.step)?,
            measures: each(keys.measures?, |value| measure(plan, value))?,
            cuts: each(keys.cuts?, |value| cut(plan, value))?,
            last: keys.last.map_or(Some(None), |value| overload(plan, value).map(Some))?,
        })),
        "search" if depth == 0 => Kind::Search {
            method: scalar(keys.method?)?.into_owned(),
            bound: time(plan, keys.bound)?,
            support: Box::new(certificate(plan, keys.support?, 1)?),
        },
        _ => return None,
    })
}

fn measure(plan: &mut Plan, value: Value<'_>) -> Option<model::Measure> {
    let keys: MeasureKeys = keys_of(value)?;
    let jobs = jobs(plan, keys.jobs?)?;
    let weights = match keys.weights {
        Some(list) => weighted(jobs, list)?,
        None => jobs.into_iter().map(|job| (job, 1)).collect(),
    };
    Some(model::Measure { weights, capacity: number(keys.capacity)? })
}

fn cut(plan: &mut Plan, value: Value<'_>) -> Option<model::Cut> {
    let keys: CutKeys = keys_of(value)?;
    Some(model::Cut {
        job: plan.certificate_names.push(&scalar(keys.job?)?),
        moment: if keys.starts_from.is_some() { Moment::Start } else { Moment::End },
        time: time(plan, keys.starts_from.xor(keys.ends_by))?,
        otherwise: overload(plan, keys.otherwise?)?,
    })
}

fn overload(plan: &mut Plan, value: Value<'_>) -> Option<model::Overload> {
    let keys: OverloadKeys = keys_of(value)?;
    let (from, to) = (time(plan, keys.from)?, time(plan, keys.to)?);
    let dip = |value| {
        let keys: DipKeys = keys_of(value)?;
        Some(model::Dip { from: time(plan, keys.from)?, to: time(plan, keys.to)?, capacity: number(keys.capacity)? })
    };
    let dips = keys.dips.map_or(Some(Vec::new()), |list| each(list, dip))?;
    Some(model::Overload { measure: number(keys.measure)?.try_into().ok()?, from, to, dips })
}

/// The keys of an object in which none repeats.
fn keys_of<'a, T: Object<'a>>(value: Value<'a>) -> Option<T> {
    let mut repeats = false;
    let keys = Entries::of(value)?.sort_into(false, |_, _| repeats = true);
    (!repeats).then_some(keys)
}

fn each<'a, T>(list: Value<'a>, read: impl FnMut(Value<'a>) -> Option<T>) -> Option<Vec<T>> {
    array(list)?.into_iter().map(read).collect()
}

fn number(value: Option<Value<'_>>) -> Option<u64> {
    scalar(value?)?.parse().ok()
}

/// The time's place among those of the plan's certificate.
fn time(plan: &mut Plan, value: Option<Value<'_>>) -> Option<Ticks> {
    plan.certificate_times.push(scalar(value?)?.parse().ok()?);
    Some(plan.certificate_times.len() as Ticks - 1)
}

fn jobs(plan: &mut Plan, list: Value<'_>) -> Option<Vec<u32>> {
    Some(scalars(list)?.iter().map(|name| plan.certificate_names.push(name)).collect())
}

fn weighted(jobs: Vec<u32>, list: Value<'_>) -> Option<Vec<(u32, u64)>> {
    let weights = each(list, |weight| number(Some(weight)))?;
    (weights.len() == jobs.len()).then(|| jobs.into_iter().zip(weights).collect())
}
