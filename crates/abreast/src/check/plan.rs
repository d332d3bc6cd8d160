//! Checks all that a plan claims.

use super::bound::{Judgement, judge};
use super::layout::{Layout, lay_out};
use super::schedule::Timetable;
use super::{BoundCheck, Verdict};
use crate::model::{Certificate, Data, MAX_HORIZON, NameIndex, Ticks};
use crate::text::quote;
use crate::{Error, Instance, Plan, Time, limits};

/// The steps that verifying a certificate may take before it is trusted instead: some tens of seconds.
const PATIENCE: u64 = 10_000_000_000;

/// Tests `plan` against every rule of `instance`, and tests its makespan, status and lower bound if it states them.
///
/// A plan that breaks a rule gives a [`Verdict`] that says so. An error means that the plan could not be judged.
pub fn check(instance: &Instance, plan: &Plan) -> Result<Verdict, Error> {
    let data = &*instance.0;
    let (plan, notes) = plan.fitted_to(data)?;
    let plan = &*plan;
    let Layout { starts, machines, decimals, mut violations, .. } = lay_out(data, plan)?;
    let table = Timetable { data, starts: &starts, machines: machines.as_deref(), decimals };
    let makespan = table.time((0..data.len()).map(|job| table.end(job)).max().unwrap_or(0));
    let length = data.length_of(makespan);
    if let Some(stated) = plan.makespan.filter(|&stated| stated != makespan).map(|stated| data.length_of(stated)) {
        violations.push(format!("The plan states the makespan {stated}, but its last job ends at {length}."));
    }
    let closed = plan.lower_bound == Some(makespan);
    match (plan.optimal, plan.lower_bound) {
        (Some(true), None) | (None, _) => {}
        (Some(optimal), _) if optimal == closed || !violations.is_empty() => {}
        (Some(_), _) => {
            violations.push("The status must be optimal exactly when the lower bound equals the makespan.".to_owned())
        }
    }
    let claimed = plan.lower_bound.or(plan.optimal.filter(|&optimal| optimal).map(|_| makespan));
    let (bound, remark) = match claimed {
        None => (BoundCheck::Absent, "It states no lower bound.".to_owned()),
        Some(bound) if bound > makespan => {
            (BoundCheck::Refuted, format!("The lower bound {} is above the makespan {length}.", data.length_of(bound)))
        }
        Some(bound) => check_bound(data, plan, bound),
    };
    if bound == BoundCheck::Refuted {
        let hint = plan.machines.filter(|&machines| machines != data.machines).map(|machines| {
            format!(" The plan was made for the machine count {machines}, and checked for {}.", data.machines)
        });
        violations.push(remark.clone() + &hint.unwrap_or_default());
    }
    violations.truncate(limits::MISTAKES);
    Ok(Verdict { violations, makespan, length, notes, bound, remark })
}

fn check_bound(data: &Data, plan: &Plan, bound: Time) -> (BoundCheck, String) {
    let stated = data.length_of(bound);
    let refuted =
        |why: &str| (BoundCheck::Refuted, format!("The certificate does not support the lower bound {stated}: {why}."));
    let trusted = |why: String| (BoundCheck::Trusted, format!("The lower bound {stated} was taken on trust: {why}."));
    let certificate = match bound_of(data, plan) {
        Ok(Some(certificate)) => certificate,
        Ok(None) if bound == Time::default() => Certificate::Chain { jobs: Vec::new() },
        Ok(None) => return trusted("the plan has no certificate".to_owned()),
        Err(why) => return refuted(&why),
    };
    let (shown, verified) = match judge(data, certificate.verifiable(), PATIENCE) {
        Judgement::Refuted(why) => return refuted(&why),
        Judgement::Verified(shown) => (data.time(shown), true),
        Judgement::TooCostly(shown) => (data.time(shown), false),
    };
    match certificate {
        _ if shown >= bound && verified => (BoundCheck::Verified, format!("The lower bound {stated} is verified.")),
        _ if shown >= bound => trusted("its certificate is too costly to verify".to_owned()),
        Certificate::Search { method, bound: found, .. } if data.time(found) >= bound => {
            let support =
                if verified { format!(". A bound of {} is verified", data.length_of(shown)) } else { String::new() };
            trusted(format!("it comes from the exact method {}{support}", quote(&method)))
        }
        Certificate::Search { bound: found, .. } => {
            refuted(&format!("it claims only {}", data.length_of(shown.max(data.time(found)))))
        }
        _ => refuted(&format!("it shows only {}", data.length_of(shown))),
    }
}

/// The plan's certificate, in the jobs and ticks of the instance.
pub(crate) fn bound_of(data: &Data, plan: &Plan) -> Result<Option<Certificate>, String> {
    let Some(certificate) = &plan.certificate else { return Ok(None) };
    let index = NameIndex::new(&data.names);
    let find = |name: &str| {
        index.find(&data.names, name).ok_or_else(|| format!("it names {}, which is not a job", quote(name)))
    };
    let jobs: Vec<u32> = plan.certificate_names.iter().map(|name| find(&name)).collect::<Result<_, _>>()?;
    let ticks = |at: Ticks| plan.certificate_times[at as usize].ticks(data.decimals).unwrap_or(MAX_HORIZON);
    Ok(Some(certificate.clone().map(&|job| jobs[job as usize], &ticks)))
}
