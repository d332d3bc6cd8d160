//! A verdict as JSON.

use crate::model::Json;
use crate::{Instance, Time, Verdict};

/// The verdict on a plan for `instance`. `found` is a lower bound from elsewhere, for a plan with none that stands.
pub fn verdict_json(instance: &Instance, verdict: &Verdict, found: Option<Time>) -> String {
    let (mut json, makespan) = (Json::new(&instance.0), verdict.has_plan().then(|| verdict.makespan()));
    let lower_bound = verdict.lower_bound().or(found);
    json.raw("{\n  \"valid\": ").raw(if verdict.is_valid() { "true" } else { "false" });
    for (key, time) in [("makespan", makespan), ("lower_bound", lower_bound)] {
        match (json.raw(",\n  ").string(key).raw(": "), time) {
            (json, Some(time)) => json.decimal(time),
            (json, None) => json.raw("null"),
        };
    }
    let gap = |(makespan, lower_bound): (Time, Time)| match makespan == lower_bound {
        true => "0".to_owned(),
        false => ((makespan.to_f64() - lower_bound.to_f64()) / makespan.to_f64()).to_string(),
    };
    let gap = makespan.zip(lower_bound).filter(|_| verdict.is_valid()).map(gap);
    json.raw(",\n  \"gap\": ").raw(gap.as_deref().unwrap_or("null"));
    json.raw(",\n  \"bound\": ").string(&verdict.bound().to_string());
    json.raw(",\n  \"conditions\": ").list(", ", verdict.conditions(), |json, condition| json.string(condition));
    json.raw(",\n  \"violations\": ").list(",\n    ", verdict.violation_details(), |json, violation| {
        json.raw("{\"kind\": ").string(&violation.kind.to_string());
        json.raw(", \"jobs\": ").list(", ", &violation.jobs, |json, job| json.string(job));
        if let Some(name) = &violation.name {
            json.raw(", \"name\": ").string(name);
        }
        json.raw(", \"message\": ").string(&violation.to_string()).raw("}")
    });
    json.raw("\n}\n").finish()
}
