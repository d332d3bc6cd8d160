//! No solution reaches the user without passing the checker.

use std::sync::Arc;
use std::time::Duration;

use super::run::Run;
use crate::check::{Judgement, Layout, Timetable, bound_of, judge, lay_out, left_to_plan, violations_with};
use crate::model::{Bound, Certificate, Data, Ticks};
use crate::{Error, ErrorKind, Instance, Plan, Solution, Status, Stop, Time};

/// The steps, of about a nanosecond, that a run spends on verifying its own certificate. `check` allows far more.
const PATIENCE: u64 = 30_000_000;

/// From this many jobs, the schedule and the bound are checked side by side.
const PARALLEL_JOBS: usize = 20_000;

/// Fails on a schedule that breaks a rule. A bound that does not hold is withdrawn, so that the schedule survives.
pub(super) fn verify(solution: &mut Solution, run: &Run) -> Result<(), Error> {
    let data = &*solution.instance.0;
    let (broken, fault) = match data.len() >= PARALLEL_JOBS && run.threads() > 1 {
        true => std::thread::scope(|scope| {
            let fault = std::thread::Builder::new().spawn_scoped(scope, || bound_fault(solution));
            let broken = broken_rule(solution);
            (broken, fault.ok().and_then(|fault| fault.join().ok()).unwrap_or_else(|| bound_fault(solution)))
        }),
        false => (broken_rule(solution), bound_fault(solution)),
    };
    if let Some(broken) = broken {
        return Err(Error::new(
            ErrorKind::Internal,
            format!("a fault in Abreast: the checker rejected the schedule. {broken}"),
        ));
    }
    if let Some(fault) = fault {
        solution.bound = longest_job(data);
        solution
            .notes
            .push(format!("a fault in Abreast: the checker rejected the bound ({fault}), so a weaker one is given."));
        if solution.status() == Status::Feasible && solution.stop == Stop::Proved {
            solution.stop = Stop::Exhausted;
        }
    }
    Ok(())
}

fn broken_rule(solution: &Solution) -> Option<String> {
    let data = &*solution.instance.0;
    let last = (0..data.len()).map(|job| solution.end(job)).max().unwrap_or(0);
    let table =
        Timetable { data, starts: &solution.starts, machines: Some(&solution.machines), decimals: data.decimals };
    let wrong_makespan = (last != solution.makespan).then(|| "The makespan is not the last end.".to_owned());
    violations_with(&table, &solution.further).into_iter().next().or(wrong_makespan)
}

fn bound_fault(solution: &Solution) -> Option<String> {
    let Bound { value, certificate } = &solution.bound;
    if *value > solution.makespan {
        return Some("it is above the makespan".to_owned());
    }
    let data = &*solution.instance.0;
    let named = |job| solution.started(job).map_or_else(Vec::new, |start| start.machines);
    let left =
        solution.now().and_then(|now| left_to_plan(data, (&solution.starts, data.decimals), &named, data.time(now)));
    let left = left.map(|(data, jobs)| (data, certificate.among(&jobs)));
    let (data, certificate) = left.as_ref().map_or((data, certificate), |left| (&left.0, &left.1));
    match judge(data, certificate.verifiable(), PATIENCE) {
        Judgement::Refuted(why) => Some(why),
        _ if matches!(certificate, Certificate::Search { .. }) => None,
        Judgement::Verified(shown) | Judgement::TooCostly(shown) => {
            (shown < *value).then(|| "it shows less".to_owned())
        }
    }
}

fn longest_job(data: &Data) -> Bound {
    let job = (0..data.len() as u32).max_by_key(|&job| data.durations[job as usize]);
    let value = job.map_or(0, |job| data.durations[job as usize]);
    Bound { value, certificate: Certificate::Chain { jobs: job.into_iter().collect() } }
}

/// A plan that was made anew may have finer times than its instance.
fn as_fine_as(instance: &Instance, plan: &Plan) -> Instance {
    let times = plan.rows.iter().map(|row| row.start).chain(plan.certificate_times.iter().copied());
    let finer = times.map(Time::decimals).max().filter(|&decimals| decimals > instance.0.decimals);
    let data = finer.and_then(|decimals| instance.0.refined(decimals, 0));
    data.map_or_else(|| instance.clone(), |data| Instance(Arc::new(data)))
}

/// The solution that `plan` was written from, for unpickling. The schedule and the bound are checked again.
pub fn restore(
    instance: &Instance,
    plan: &Plan,
    method: &str,
    stop: &str,
    notes: Vec<String>,
) -> Result<Solution, Error> {
    let instance = &as_fine_as(instance, plan);
    let data = &*instance.0;
    let damaged = |why: &str| Error::input(format!("the saved solution is damaged: {why}"));
    let Layout { starts, decimals, machines, further, violations, .. } = lay_out(data, plan)?;
    if let Some(violation) = violations.first() {
        return Err(damaged(&violation.to_string()));
    }
    let value = plan.lower_bound.and_then(|bound| bound.ticks(data.decimals));
    let certificate = bound_of(data, plan).map_err(|why| damaged(&why))?;
    let stop = Stop::KEYS.iter().find(|entry| entry.1 == stop).map(|entry| entry.0);
    let (Some(machines), Some(value), Some(certificate), Some(stop), true) =
        (machines, value, certificate, stop, decimals == data.decimals)
    else {
        return Err(damaged("a part of it is missing"));
    };
    let makespan: Ticks =
        starts.iter().zip(&data.durations).map(|(start, duration)| start + duration).max().unwrap_or(0);
    let (instance, bound, method) = (instance.clone(), Bound { value, certificate }, method.to_owned());
    let solution = Solution {
        instance,
        starts,
        machines,
        further,
        makespan,
        bound,
        method,
        stop,
        elapsed: Duration::ZERO,
        notes,
        proof_error: None,
        series: plan.series,
    };
    bound_fault(&solution).map_or(Ok(solution), |fault| Err(damaged(&fault)))
}
