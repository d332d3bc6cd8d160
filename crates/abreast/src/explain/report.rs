//! An explanation as text and as JSON.

use std::fmt;

use super::changes::Change;
use super::{Explanation, Outcome};
use crate::report::{Json, cause, spoken};
use crate::text::{count, quote};

fn standing(proved: bool) -> &'static str {
    if proved { "proved" } else { "best found" }
}

impl Explanation {
    /// The explanation as the JSON that `abreast explain --json` prints.
    pub fn to_json(&self) -> String {
        fn outcome<'j, 'd>(json: &'j mut Json<'d>, outcome: Outcome) -> &'j mut Json<'d> {
            json.raw(", \"makespan\": ").time(outcome.makespan).raw(", \"lower_bound\": ").time(outcome.bound);
            json.raw(", \"status\": ").string(if outcome.is_proved() { "optimal" } else { "feasible" })
        }
        let floor = cause(&self.solution);
        let mut json = Json::new(&self.solution.instance.0);
        json.raw("{\n").standing(&self.solution).raw(",\n  \"floor\": {\"locks\": ").list(
            ", ",
            floor.locks,
            Json::lock,
        );
        json.raw(", \"jobs\": ").list(", ", floor.jobs, Json::job).raw("},\n  \"machine_counts\": ");
        json.list(",\n    ", &self.machine_counts, |json, &(machines, result)| {
            outcome(json.raw("{\"machines\": ").machines(machines), result).raw("}")
        });
        json.raw(",\n  \"enough_machines\": {\"machines\": ").number(self.enough.0);
        json.raw(", \"proved\": ").raw(&self.enough.1.to_string()).raw("},\n  \"removals\": ");
        json.list(",\n    ", &self.removals, |json, &(change, result)| {
            match change {
                Change::Lock(lock) => json.raw("{\"kind\": \"lock\", \"names\": [").lock(lock),
                Change::Conflict(a, b) => json.raw("{\"kind\": \"conflict\", \"names\": [").job(a).raw(", ").job(b),
                Change::Alone(job) => json.raw("{\"kind\": \"alone\", \"names\": [").job(job),
                Change::Job(job) => json.raw("{\"kind\": \"job\", \"names\": [").job(job),
            };
            outcome(json.raw("]"), result).raw(", \"saves\": ").time(self.solution.makespan - result.makespan).raw("}")
        });
        json.raw("\n}\n").finish()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let solution = &self.solution;
        let data = &*solution.instance.0;
        let result = |outcome: Outcome| match outcome.is_proved() {
            true => format!("{} ({})", spoken(data, outcome.makespan), standing(true)),
            false => format!(
                "{} ({}; at least {})",
                spoken(data, outcome.makespan),
                standing(false),
                spoken(data, outcome.bound)
            ),
        };
        writeln!(
            f,
            "Makespan {}.\n{}\n\nWith other machine counts:",
            result(Outcome::of(solution)),
            solution.reason()
        )?;
        for &(machines, outcome) in &self.machine_counts {
            let now = if machines == data.machines { "  <- now" } else { "" };
            writeln!(f, "  {machines:>9}  {}{now}", result(outcome))?;
        }
        let (enough, proved) = self.enough;
        let verb = if enough == 1 { "is" } else { "are" };
        writeln!(f, "{} {verb} enough: more do not help ({}).\n", count(enough, "machine"), standing(proved))?;
        if self.removals.is_empty() {
            return write!(f, "No single removal was found to help ({} tried).", self.removals_tried);
        }
        write!(f, "What would help most, of {} tried:", count(self.removals_tried, "single removal"))?;
        for &(change, outcome) in &self.removals {
            let what = match change {
                Change::Lock(lock) => format!("the lock {}", quote(&data.lock_names.get(lock as usize))),
                Change::Conflict(a, b) => format!("the conflict of {} and {}", data.quoted(a), data.quoted(b)),
                Change::Alone(job) => format!("{} running alone", data.quoted(job)),
                Change::Job(job) => format!("the job {}", data.quoted(job)),
            };
            write!(
                f,
                "\n  Without {what}: {}, which saves {}.",
                result(outcome),
                spoken(data, solution.makespan - outcome.makespan)
            )?;
        }
        Ok(())
    }
}
