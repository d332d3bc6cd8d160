//! The duration of the jobs that have none of their own.

use super::{Draft, Length};
use crate::limits;
use crate::model::duration::{Amount, Flaw};
use crate::text::quote;

impl Draft {
    /// Gives the default duration to each job that has none, or else reports those jobs.
    pub(super) fn fill_durations(&mut self) {
        let default = self.default_duration.take();
        let lacks = |length: Length| length == Length::Missing || (length == Length::One && default.is_some());
        let jobs: Vec<u32> = (0..).zip(&self.lengths).filter(|job| lacks(*job.1)).map(|job| job.0).collect();
        let length = match default {
            Some(text) => self.read_default(&text, &jobs),
            None => {
                for (at, &job) in jobs.iter().take(limits::MISTAKES + 1).enumerate() {
                    let way_out = " Give it one, or give one to all that have none with --duration.";
                    self.fault(job, format!("has no duration.{}", if at == 0 { way_out } else { "" }));
                }
                Length::Invalid
            }
        };
        jobs.iter().for_each(|&job| self.lengths[job as usize] = length);
    }

    fn read_default(&mut self, text: &str, jobs: &[u32]) -> Length {
        let flag = self.findings.source("--duration", "", "");
        // A bare number is in the unit of the column of durations, as it would be there.
        let amount = self.days.amount(text).and_then(|amount| match self.unit.filter(|_| !amount.has_unit) {
            Some(unit) => amount.time.checked_mul(unit).map(Amount::seconds).ok_or(Flaw::TooManyDigits),
            None => Ok(amount),
        });
        let amount = match amount {
            Ok(amount) => amount,
            Err(flaw) => {
                self.findings.mistake(flag, format!("{} {}", quote(text), flaw.explained()));
                return Length::Invalid;
            }
        };
        if jobs.is_empty() {
            self.findings.note(flag, "every job has a duration, so this is not used.");
            return Length::Given(amount.time);
        }
        if jobs.len() < self.len() {
            self.findings.note(flag, format!("{} is the duration of {}.", quote(text), self.listed(jobs)));
        }
        // Unless all times have units or none has, the bare ones become seconds, which may not be meant.
        if amount.has_unit != self.in_seconds && (self.in_seconds || jobs.len() < self.len()) && self.unit.is_none() {
            self.findings.note(flag, "some times have units, so bare numbers are seconds.");
        }
        self.in_seconds |= amount.has_unit;
        Length::Given(amount.time)
    }
}
