//! What a sheet shows besides the values of its cells. Rows are numbered from 1, and columns from 0.

/// A rectangle of cells, with both of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Area {
    pub rows: (usize, usize),
    pub columns: (usize, usize),
}

/// Every list is sorted. All are empty for text.
#[derive(Debug, Default)]
pub(super) struct SheetLayout {
    pub is_hidden: bool,
    pub merged: Vec<Area>,
    /// The row and the column of each cell that repeats the merged cell above it.
    pub covered: Vec<(usize, usize)>,
    /// The rows that are hidden or filtered out.
    pub hidden: Vec<usize>,
    /// The rows that are grouped, and how deeply.
    pub levels: Vec<(usize, usize)>,
    /// The cells that are indented, and how far.
    pub indents: Vec<((usize, usize), usize)>,
    /// The cells that are the sum of a range in their own column, and the first row of that.
    pub sums: Vec<((usize, usize), usize)>,
}

impl SheetLayout {
    /// The first and the last column of each cell in `row` that is merged sideways.
    pub(super) fn spans(&self, row: usize) -> impl Iterator<Item = (usize, usize)> {
        let from = self.merged.partition_point(|area| area.rows.0 < row);
        let in_row = self.merged[from..].iter().take_while(move |area| area.rows.0 == row);
        in_row.map(|area| area.columns).filter(|columns| columns.0 < columns.1)
    }

    pub(super) fn is_covered(&self, row: usize, column: usize) -> bool {
        self.covered.binary_search(&(row, column)).is_ok()
    }

    pub(super) fn summed(&self, row: usize, column: usize) -> Option<usize> {
        self.sums.binary_search_by_key(&(row, column), |sum| sum.0).ok().map(|at| self.sums[at].1)
    }

    pub(super) fn level(&self, row: usize) -> usize {
        self.levels.binary_search_by_key(&row, |level| level.0).map_or(0, |at| self.levels[at].1)
    }

    pub(super) fn indent(&self, row: usize, column: usize) -> usize {
        self.indents.binary_search_by_key(&(row, column), |indent| indent.0).map_or(0, |at| self.indents[at].1)
    }
}
