//! A solution from its saved plan.

use std::sync::Arc;
use std::time::Duration;

use crate::check::{Layout, bound_fault, bound_of, lay_out};
use crate::model::{Bound, Placement};
use crate::solve::ends_of;
use crate::{Error, Instance, Plan, Solution, Stop, Time};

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
    elapsed: Duration,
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
    let placement = Placement { ends: ends_of(data, &starts), starts, machines, further };
    let solution = Solution::new(instance, placement, Bound { value, certificate }, method, stop);
    let solution = Solution { elapsed, notes, series: plan.series, ..solution };
    bound_fault(&solution).map_or(Ok(solution), |fault| Err(damaged(&fault)))
}
