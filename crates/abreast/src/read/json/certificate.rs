//! The certificate of a plan's lower bound.

#[cfg(test)]
use super::schema::{Name, Positive, TimeValue};
use crate::model;
use crate::read::document::{Entries, Value, array, object, scalar, scalars};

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

/// Reads a certificate that stands inside a search (`depth` 1) or a sum (`depth` 2), or on its own.
pub(super) fn certificate(plan: &mut model::Plan, value: Value<'_>, depth: u8) -> Option<model::Certificate> {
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
