//! Durations that are the time from a column of starts to a column of ends.

use super::grid::Grid;
use super::header::Column;
use super::numbers::Times;
use crate::Time;
use crate::model::duration::Amount;
use crate::model::{Calendar, DateFlaw, DayOrder, When};
use crate::read::cells::is_nothing;

pub(super) struct CellSpan {
    pub start: Column,
    pub end: Column,
    calendar: Calendar,
    order: Option<DayOrder>,
}

impl CellSpan {
    /// With no calendar, every hour counts.
    pub(super) fn new(
        grid: &Grid,
        [start, end]: [&Column; 2],
        calendar: Option<&Calendar>,
        order: Option<DayOrder>,
    ) -> Self {
        let cells = (0..grid.len()).flat_map(|row| [start, end].map(|column| grid.cell(row, column.index)));
        let order = order.or_else(|| DayOrder::of_column(cells));
        Self { start: start.clone(), end: end.clone(), calendar: calendar.cloned().unwrap_or_default(), order }
    }

    /// The duration of a row that has both cells, or the rest of a sentence on why it has none.
    pub(super) fn length(&self, grid: &Grid, times: &Times<'_>, row: usize) -> Option<Result<Amount, &'static str>> {
        const BACKWARDS: &str = "ends before it starts.";
        let [start, end] = [&self.start, &self.end].map(|column| grid.cell(row, column.index));
        if is_nothing(start) || is_nothing(end) {
            return None;
        }
        Some(match [start, end].map(|text| When::parse(text, self.order)) {
            [Ok(start), Ok(end)] => self.calendar.between(start, end).map(Amount::seconds).ok_or(BACKWARDS),
            [Err(DateFlaw::NotADate), Err(DateFlaw::NotADate)] => {
                let read = |text, column: &Column| times.read(text, column.unit).map_err(|flaw| flaw.explained());
                read(start, &self.start).and_then(|start| {
                    let end = read(end, &self.end)?;
                    let decimals = start.time.decimals().max(end.time.decimals());
                    let steps = end.time.steps(decimals).checked_sub(start.time.steps(decimals));
                    Ok(Amount {
                        time: steps.and_then(|steps| Time::new(steps, decimals.into())).ok_or(BACKWARDS)?,
                        ..end
                    })
                })
            }
            [Err(flaw), _] | [_, Err(flaw)] => Err(flaw.explained()),
        })
    }
}
