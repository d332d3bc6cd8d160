//! The cells below a header, held so that any row or column is at hand.

use csv::StringRecord;

use super::sheet::Sheet;
use crate::read::cells::trim;

/// Rows are indexed from 0, and none is blank. Files are small enough for offsets of 32 bits.
pub(super) struct Grid {
    text: String,
    /// Where each cell begins in `text`, and where the last ends.
    cells: Vec<u32>,
    /// The first cell of each row, and the number of cells.
    rows: Vec<u32>,
    numbers: Vec<u32>,
    /// Whether each column has anything in it.
    filled: Vec<bool>,
}

impl Grid {
    /// The rows of `sheet` that are numbered above `header_row`.
    pub(super) fn below(sheet: &Sheet<'_>, header_row: usize) -> Self {
        let mut grid = Self::empty();
        sheet.rows(|number, cells| {
            if number > header_row {
                grid.push(number, cells);
            }
            true
        });
        grid
    }

    /// A copy with other cells in one column.
    pub(super) fn with_column(&self, column: usize, cell: impl Fn(usize) -> String) -> Self {
        let mut grid = Self::empty();
        for row in 0..self.len() {
            let cell = cell(row);
            let cells = (0..self.width(row)).map(|at| if at == column { &cell } else { self.raw(row, at) });
            grid.push(self.number(row), &cells.collect());
        }
        grid
    }

    fn empty() -> Self {
        Self { text: String::new(), cells: vec![0], rows: vec![0], numbers: Vec::new(), filled: Vec::new() }
    }

    #[inline]
    fn push(&mut self, number: usize, cells: &StringRecord) {
        self.filled.resize(self.filled.len().max(cells.len()), false);
        let mut end = self.text.len();
        for (cell, filled) in cells.iter().zip(&mut self.filled) {
            end += cell.len();
            self.cells.push(end as u32);
            *filled = *filled || !trim(cell).is_empty();
        }
        self.text.push_str(cells.as_slice());
        self.rows.push(self.cells.len() as u32 - 1);
        self.numbers.push(number as u32);
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The number of a row in its sheet, from 1.
    pub(super) fn number(&self, row: usize) -> usize {
        self.numbers[row] as usize
    }

    /// The row that has this number in its sheet.
    pub(super) fn numbered(&self, number: usize) -> Option<usize> {
        self.numbers.binary_search(&number.try_into().ok()?).ok()
    }

    /// Whether there is a blank row just above this one.
    pub(super) fn follows_gap(&self, row: usize) -> bool {
        row > 0 && self.numbers[row] > self.numbers[row - 1] + 1
    }

    pub(super) fn is_filled(&self, column: usize) -> bool {
        self.filled.get(column).is_some_and(|&filled| filled)
    }

    pub(super) fn width(&self, row: usize) -> usize {
        (self.rows[row + 1] - self.rows[row]) as usize
    }

    /// A cell with the spaces around it.
    #[inline]
    pub(super) fn raw(&self, row: usize, column: usize) -> &str {
        let cell = self.rows[row] as usize + column;
        if column < self.width(row) { &self.text[self.cells[cell] as usize..self.cells[cell + 1] as usize] } else { "" }
    }

    #[inline]
    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        trim(self.raw(row, column))
    }

    /// The cells of a row that hold something, with their columns.
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, &str)> {
        (0..self.width(row)).map(move |column| (column, self.cell(row, column))).filter(|cell| !cell.1.is_empty())
    }
}
