//! An explanation as JSON.

use super::{Explanation, Finding, Outcome};
use crate::model::Json;
use crate::report::cause;

fn outcome<'j, 'd>(json: &'j mut Json<'d>, outcome: Outcome) -> &'j mut Json<'d> {
    json.raw(", \"makespan\": ").time(outcome.makespan).raw(", \"lower_bound\": ").time(outcome.bound);
    json.raw(", \"status\": ").string(if outcome.is_proved() { "optimal" } else { "feasible" })
}

fn finding<'j, 'd>(json: &'j mut Json<'d>, finding: Finding) -> &'j mut Json<'d> {
    let status = match finding {
        Finding::Schedule(found) => return outcome(json, found),
        Finding::Impossible => "infeasible",
        Finding::Unknown => "unknown",
    };
    json.raw(", \"makespan\": null, \"lower_bound\": null, \"status\": ").string(status)
}

impl Explanation {
    /// The explanation as the JSON that `abreast explain --json` prints.
    pub fn to_json(&self) -> String {
        let (cause, data) = (cause(&self.solution), self.data());
        let mut json = Json::new(data);
        json.raw("{\n").standing(&self.solution);
        json.raw(",\n  \"floor\": {\"locks\": ").list(", ", cause.locks, Json::lock);
        json.raw(", \"jobs\": ").list(", ", cause.jobs, Json::job).raw("},\n  \"machine_counts\": ");
        json.list(",\n    ", &self.machine_counts, |json, &(machines, found)| {
            finding(json.raw("{\"machines\": ").machines(machines), found).raw("}")
        });
        json.raw(",\n  \"enough_machines\": {\"machines\": ").number(self.enough.0);
        json.raw(", \"proved\": ")
            .raw(&(self.enough.1 && !self.lists_may_matter).to_string())
            .raw("},\n  \"removals\": ");
        json.list(",\n    ", &self.gains, |json, &(change, found)| {
            json.raw("{\"kind\": ").string(change.kind());
            json.raw(", \"names\": ").list(", ", change.names(data), |json, name| json.string(&name));
            let (seen, certain) = self.saving(found);
            outcome(json, found).raw(", \"saves\": ").time(seen).raw(", \"certain\": ").raw(&(certain > 0).to_string());
            json.raw(", \"saves_at_least\": ").time(certain).raw("}")
        });
        json.raw(",\n  \"notes\": ").list(",\n    ", self.solution.all_notes(), Json::string);
        json.raw("\n}\n").finish()
    }
}
