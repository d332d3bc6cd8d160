//! The check that the solver's own results go through.

use super::bound::{Judgement, judge};
use super::schedule::audit;
use super::since::left_to_plan;
use super::timetable::Timetable;
use crate::model::{Bound, Certificate, Solution};

/// The steps, of about a nanosecond, that a run spends on verifying its own certificate. `check` allows far more.
const PATIENCE: u64 = 30_000_000;

/// What is wrong with the schedule, if anything is.
pub(crate) fn schedule_fault(solution: &Solution) -> Option<String> {
    let Solution { starts, ends, machines, further, makespan, .. } = solution;
    let data = &*solution.instance.0;
    let table = Timetable { data, starts, machines: Some(machines), decimals: data.decimals };
    let has_its_ends = (0..data.len()).map(|job| table.end(job)).eq(ends.iter().copied())
        && ends.iter().copied().max().unwrap_or(0) == *makespan;
    let violation = audit(&table, further).first().map(ToString::to_string);
    violation.or((!has_its_ends).then(|| "An end or the makespan does not follow from the starts.".to_owned()))
}

/// What is wrong with the bound, if anything is.
pub(crate) fn bound_fault(solution: &Solution) -> Option<String> {
    let Bound { value, certificate } = &solution.bound;
    if *value > solution.makespan {
        return Some("it is above the makespan".to_owned());
    }
    let data = &*solution.instance.0;
    let left = match certificate {
        Certificate::Since { now, any_machine, .. } => {
            let named = |job: usize| match any_machine.binary_search(&(job as u32)) {
                Ok(_) => Vec::new(),
                Err(_) => [&[solution.machines[job]], solution.further.of(job)].concat(),
            };
            left_to_plan(data, (&solution.starts, data.decimals), &named, data.time(*now))
        }
        _ => None,
    };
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
