//! What the cells of a table of groups show, for deciding its shape.

use std::ops::Range;

use super::super::grid::Grid;
use super::super::known::Known;
use super::members::{Members, Title};
use crate::read::cells::is_nothing;
use crate::read::draft::Draft;
use crate::text::expose_formula;

/// How many rows are searched for jobs to tell the shape.
pub(super) const SAMPLE: usize = 1000;

/// The cells of a row that hold something, with their columns.
pub(super) fn filled(grid: &Grid, row: usize) -> impl Iterator<Item = (usize, &str)> {
    grid.row(row).map(|(column, cell)| (column, expose_formula(cell)))
}

#[derive(Clone, Copy)]
pub(super) struct GroupCells<'a, 'd> {
    pub draft: &'d Draft,
    pub known: &'d Known,
    pub grid: &'a Grid,
    /// The first row that is no title of the whole file.
    pub first: usize,
}

impl<'a> GroupCells<'a, '_> {
    pub(super) fn cell(self, row: usize, column: usize) -> &'a str {
        expose_formula(self.grid.cell(row, column))
    }

    pub(super) fn row(self, row: usize) -> impl Iterator<Item = (usize, &'a str)> {
        filled(self.grid, row)
    }

    /// The first cell of a row that holds something.
    pub(super) fn label(self, row: usize) -> &'a str {
        self.row(row).next().map_or("", |cell| cell.1)
    }

    pub(super) fn below(self) -> Range<usize> {
        self.first + 1..self.grid.len()
    }

    pub(super) fn is_job(self, text: &str) -> bool {
        self.known.find(self.draft, text).is_some()
    }

    pub(super) fn jobs_in(self, cell: &str) -> Option<(Vec<u32>, Option<String>)> {
        self.known.jobs_in(self.draft, cell)
    }

    pub(super) fn has_no_job(self, row: usize) -> bool {
        self.row(row).all(|cell| self.jobs_in(cell.1).is_none())
    }

    /// Whether most of the cells that a column has below the header name jobs.
    pub(super) fn has_jobs(self, column: usize) -> bool {
        let cells = self.below().take(SAMPLE).map(|row| self.cell(row, column)).filter(|cell| !is_nothing(cell));
        cells.map(|cell| if self.jobs_in(cell).is_some() { 1 } else { -1 }).sum::<i32>() > 0
    }

    /// For each column of the header, how many cells below it pass `test`.
    pub(super) fn tally(self, rows: impl Iterator<Item = usize>, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let mut counts = vec![0; self.grid.width(self.first)];
        for row in rows {
            for (column, count) in counts.iter_mut().enumerate().take(self.grid.width(row)) {
                *count += usize::from(test(self.cell(row, column)));
            }
        }
        counts
    }

    pub(super) fn members(self, columns: &[Title<'a>], must_repeat: bool) -> Option<Members<'a>> {
        Members::among(columns, must_repeat, |column| self.below().map(move |row| self.cell(row, column)))
    }
}
