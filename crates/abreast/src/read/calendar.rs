//! The settings of a calendar, which come from flags, from the builder or from a file.

use super::draft::Draft;
use crate::Error;
use crate::model::Calendar;

#[derive(Clone, Debug, Default)]
pub(super) struct Dates {
    pub start: Option<String>,
    pub hours: Option<String>,
    pub closed: Vec<String>,
}

impl Dates {
    /// These settings, and a file's where there are none. The days off add up.
    pub(super) fn over(&self, file: Self) -> Self {
        let Self { start, hours, closed } = self.clone();
        Self { start: start.or(file.start), hours: hours.or(file.hours), closed: [file.closed, closed].concat() }
    }

    /// Gives the draft its calendar, if there is one.
    pub(super) fn apply(&self, draft: &mut Draft) -> Result<(), Error> {
        match &self.start {
            Some(start) => draft.set_calendar(Calendar::new(start, self.hours.as_deref(), &self.closed)?),
            None if self.hours.is_none() && self.closed.is_empty() => {}
            None => {
                let way_out = "Give the date of time 0 with --start, as in --start 2026-03-02.";
                return Err(Error::input(format!("working hours and days off need a start. {way_out}")));
            }
        }
        Ok(())
    }
}
