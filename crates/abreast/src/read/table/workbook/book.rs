//! Collects the cells of a workbook's sheets, within the limits for the whole workbook.

use std::borrow::Cow;
use std::mem::take;

use csv::StringRecord;

use super::super::layout::SheetLayout;
use super::package::too_large;
use crate::limits;
use crate::read::cells::UNSAVED;
use crate::sorting::Sorting;

#[derive(Default)]
pub(super) struct Page {
    pub name: String,
    /// The rows that are not empty, with their numbers.
    pub rows: Vec<(usize, StringRecord)>,
    pub layout: SheetLayout,
}

/// A cell by its row, from 1, and its column, from 0.
type Position = (usize, usize);

#[derive(Default)]
pub(super) struct Book {
    pub pages: Vec<Page>,
    /// The sheet that is being read.
    pub page: Page,
    /// It was written by a program that does not work formulas out, and may store 0 for all of them.
    pub awaits_calculation: bool,
    /// The formulas of the sheet whose value is 0, and whether any has another value.
    zeros: Vec<Position>,
    has_results: bool,
    cells: u64,
    text_left: u64,
}

impl Book {
    pub(super) fn new(allowance: u64) -> Self {
        Self { text_left: allowance, ..Self::default() }
    }

    /// Adds a cell, which must come after all others of its sheet.
    pub(super) fn put(&mut self, (row, column): Position, text: &str) -> Result<(), String> {
        if text.is_empty() {
            return Ok(());
        }
        if self.page.rows.last().is_none_or(|last| last.0 < row) {
            self.page.rows.push((row, StringRecord::new()));
        }
        let last = self.page.rows.len() - 1;
        let (number, width) = (self.page.rows[last].0, self.page.rows[last].1.len());
        if number != row || width > column {
            return Err(format!("its cells are out of order at row {row}"));
        } else if column >= limits::COLUMNS || u32::try_from(row).is_err() {
            return Err(too_large());
        }
        self.spend(column + 1 - width, text.len())?;
        let cells = &mut self.page.rows[last].1;
        (width..column).for_each(|_| cells.push_field(""));
        cells.push_field(text);
        Ok(())
    }

    /// Records that a cell holds the saved value of a formula.
    pub(super) fn mark_result(&mut self, position: Position, is_zero: bool) {
        if is_zero { self.zeros.push(position) } else { self.has_results = true }
    }

    pub(super) fn spend(&mut self, cells: usize, text: usize) -> Result<(), String> {
        self.cells = self.cells.saturating_add(cells as u64);
        let left = self.text_left.checked_sub(text as u64).filter(|_| self.cells <= limits::WORKBOOK_CELLS);
        left.map(|left| self.text_left = left).ok_or_else(too_large)
    }

    /// Ends the sheet that is being read.
    pub(super) fn turn_page(&mut self) -> Result<(), String> {
        let zeros = take(&mut self.zeros);
        if !take(&mut self.has_results) && self.awaits_calculation {
            self.replace(zeros.into_iter().map(|zero| (zero, Cow::Borrowed(UNSAVED))).collect());
        }
        self.page.layout.merged.retain(|area| area.columns.1 < limits::COLUMNS);
        self.page.layout.merged.order();
        self.spread_merged()?;
        self.pages.push(take(&mut self.page));
        Ok(())
    }

    /// Repeats a cell that is merged over several rows in each of them that holds anything.
    fn spread_merged(&mut self) -> Result<(), String> {
        let mut copies = Vec::new();
        for area in self.page.layout.merged.clone() {
            let (rows, column) = (&self.page.rows, area.columns.0);
            let Ok(top) = rows.binary_search_by_key(&area.rows.0, |row| row.0) else { continue };
            let below = top + 1..rows.partition_point(|row| row.0 <= area.rows.1);
            let Some(text) = rows[top].1.get(column).filter(|text| !text.is_empty() && !below.is_empty()) else {
                continue;
            };
            let text = text.to_owned();
            for at in below {
                self.spend(1 + column.saturating_sub(self.page.rows[at].1.len()), text.len())?;
                copies.push(((self.page.rows[at].0, column), Cow::Owned(text.clone())));
            }
        }
        copies.order();
        self.page.layout.covered = copies.iter().map(|copy| copy.0).collect();
        self.replace(copies);
        Ok(())
    }

    /// Sets cells, which are given in order.
    fn replace(&mut self, changes: Vec<(Position, Cow<'_, str>)>) {
        let rows = &mut self.page.rows;
        for changes in changes.chunk_by(|a, b| a.0.0 == b.0.0) {
            let Ok(at) = rows.binary_search_by_key(&changes[0].0.0, |row| row.0) else { continue };
            let mut cells: Vec<&str> = rows[at].1.iter().collect();
            for ((_, column), text) in changes {
                cells.resize(cells.len().max(column + 1), "");
                cells[*column] = text;
            }
            rows[at].1 = cells.into_iter().collect();
        }
    }
}
