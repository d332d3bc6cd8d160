//! An explanation in words, for the terminal and the page.

use std::fmt;

use super::change::Change;
use super::{Explanation, Finding, Outcome};
use crate::model::Data;
use crate::report::Dates;
use crate::text::{count, quote, some_of};

fn standing(proved: bool) -> &'static str {
    if proved { "proved" } else { "best found" }
}

/// "58m (proved)".
pub(super) fn result(data: &Data, outcome: Outcome) -> String {
    let at_least =
        if outcome.is_proved() { String::new() } else { format!("; at least {}", data.length(outcome.bound)) };
    format!("{} ({}{at_least})", data.length(outcome.makespan), standing(outcome.is_proved()))
}

pub(super) fn finding(data: &Data, finding: Finding) -> String {
    match finding {
        Finding::Schedule(outcome) => result(data, outcome),
        Finding::Impossible => "no schedule exists".to_owned(),
        Finding::Unknown => "no schedule was found".to_owned(),
    }
}

impl Explanation {
    pub(super) fn data(&self) -> &Data {
        &self.solution.instance.0
    }

    pub(super) fn headline(&self) -> String {
        let data = self.data();
        let end = || data.moment(self.solution.makespan, Dates::of(&self.solution).last());
        let date = data.calendar.as_ref().map(|_| format!(", done by {}", end()));
        format!("Makespan {}{}", result(data, Outcome::of(&self.solution)), date.unwrap_or_default())
    }

    pub(super) fn enough_sentence(&self) -> String {
        let (enough, proved) = self.enough;
        let verb = if enough == 1 { "is" } else { "are" };
        let (machines, data) = (count(enough, "machine"), self.data());
        if !self.lists_may_matter {
            return format!("{machines} {verb} enough: more do not help ({}).", standing(proved));
        }
        let tied = count((0..data.len()).filter(|&job| !data.allowed.of(job).is_empty()).count(), "job");
        let found = if proved { "" } else { " (best found)" };
        format!("{machines} {verb} enough{found}, unless a new one can take the {tied} with listed machines.")
    }

    /// "saves 6m", as far as that is certain.
    pub(super) fn saving_phrase(&self, outcome: Outcome) -> String {
        let ((seen, certain), data) = (self.saving(outcome), self.data());
        match certain {
            0 => format!("may save {}", data.length(seen)),
            _ if certain == seen => format!("saves {}", data.length(seen)),
            _ => format!("saves {} for certain, and perhaps {}", data.length(certain), data.length(seen)),
        }
    }

    /// What follows the list of gains.
    pub(super) fn remarks(&self) -> Vec<String> {
        let (mut remarks, data) = (Vec::new(), self.data());
        if self.gains.is_empty() {
            remarks.push(format!("No single change was found to help ({} tried).", self.tried));
        }
        if self.gains.iter().any(|gain| self.saving(gain.1).1 == 0) {
            remarks.push(format!(
                "Only a makespan below the floor of {} is a certain saving. A longer search may reach any other with no change.",
                data.length(self.solution.bound.value)
            ));
        }
        let idle = self.no_gains.iter().filter(|change| matches!(change, Change::Unit(_)));
        let idle: Vec<String> = idle.map(|change| quote(&change.names(data)[0])).collect();
        if !idle.is_empty() {
            remarks.push(format!("One more unit was not found to help for {}.", some_of(idle.into_iter())));
        }
        let idle = self.no_gains.iter().filter_map(|change| match *change {
            Change::SecondMachine(machine) => Some(data.machine_in_words(machine)),
            _ => None,
        });
        let idle: Vec<String> = idle.collect();
        if !idle.is_empty() {
            remarks.push(format!("A second machine was not found to help for {}.", some_of(idle.into_iter())));
        }
        remarks
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let data = self.data();
        writeln!(f, "{}.\n{}\n\nWith other machine counts:", self.headline(), self.solution.reason())?;
        for &(machines, found) in &self.machine_counts {
            let now = if machines == data.machines { "  <- now" } else { "" };
            writeln!(f, "  {machines:>9}  {}{now}", finding(data, found))?;
        }
        writeln!(f, "{}", self.enough_sentence())?;
        if !self.gains.is_empty() {
            write!(f, "\nWhat would help most, of {} tried:", count(self.tried, "single change"))?;
        }
        for &(change, outcome) in &self.gains {
            write!(
                f,
                "\n  {}: {}, which {}.",
                change.phrase(data),
                result(data, outcome),
                self.saving_phrase(outcome)
            )?;
        }
        self.remarks().iter().try_for_each(|remark| write!(f, "\n{remark}"))
    }
}
