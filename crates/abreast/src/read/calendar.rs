//! The settings of a calendar, which come from flags, from the builder or from a file.

use super::draft::Draft;
use crate::Error;
use crate::model::{Calendar, DayOrder};
use crate::text::quote;

#[derive(Clone, Debug, Default)]
pub(super) struct CalendarSettings {
    pub start: Option<String>,
    pub hours: Option<String>,
    pub closed: Vec<String>,
    /// `dmy` or `mdy`.
    pub order: Option<String>,
}

impl CalendarSettings {
    /// These settings, and a file's where there are none. The days off add up.
    pub(super) fn over(&self, file: Self) -> Self {
        let Self { start, hours, closed, order } = self.clone();
        Self { start: start.or(file.start), hours: hours.or(file.hours), closed: [file.closed, closed].concat(), order }
    }

    /// Gives the draft its calendar, if there is one.
    pub(super) fn apply(&self, draft: &mut Draft) -> Result<(), Error> {
        draft.day_order = self.order.as_deref().map(day_order).transpose()?;
        match &self.start {
            Some(start) => {
                draft.set_calendar(Calendar::in_order(start, self.hours.as_deref(), &self.closed, draft.day_order)?);
            }
            None if self.hours.is_none() && self.closed.is_empty() => {}
            None => {
                let way_out = "Give the date of time 0 with --start, as in --start 2026-03-02.";
                return Err(Error::input(format!("working hours and days off need a start. {way_out}")));
            }
        }
        Ok(())
    }
}

fn day_order(text: &str) -> Result<DayOrder, Error> {
    match &*text.trim().to_lowercase() {
        "dmy" => Ok(DayOrder::DayFirst),
        "mdy" => Ok(DayOrder::MonthFirst),
        _ => Err(Error::input(format!("--dates is \"dmy\" or \"mdy\", and not {}.", quote(text)))),
    }
}
