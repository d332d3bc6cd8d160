//! The sheets of an xlsx or ods workbook, with each cell as the text that means the same in a CSV file.

use std::borrow::Cow;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx, XlsxFormulaMetadata};
use csv::StringRecord;

use super::cells::UNSAVED;
use super::layout::Layout;
use super::markup::{Markup, summed_row};
use super::package::{self, Kind};
use super::sheet::{Content, Sheet};
use crate::read::findings::Findings;
use crate::read::source::Source;
use crate::text::{printable, quote};
use crate::{Error, limits};

type Rows = Vec<(usize, StringRecord)>;

/// Every worksheet with its name, the visible ones first. There is at least one.
pub(super) fn sheets(findings: &mut Findings, source: &Source) -> Result<Vec<(String, Sheet<'static>)>, Error> {
    let whole = findings.source(&source.name, "row", "");
    let loaded =
        catch_unwind(AssertUnwindSafe(|| load(&source.bytes))).unwrap_or_else(|_| Err("it is damaged".to_owned()));
    let loaded =
        loaded.and_then(|sheets| if sheets.is_empty() { Err("it has no sheets".to_owned()) } else { Ok(sheets) });
    let mut loaded =
        loaded.map_err(|cause| findings.fatal(whole, format!("cannot read the workbook: {}.", printable(&cause))))?;
    loaded.sort_by_key(|sheet| sheet.2.is_hidden);
    let sheet = |(name, rows, layout): (String, Rows, Layout)| {
        let place = findings.source(&format!("{}, sheet {}", source.name, quote(&name)), "row", "");
        (name, Sheet { place, content: Content::Cells(rows), layout })
    };
    Ok(loaded.into_iter().map(sheet).collect())
}

fn load(bytes: &[u8]) -> Result<Vec<(String, Rows, Layout)>, String> {
    let mut grid = Grid { rows: Vec::new(), cells: 0, text_left: package::allowance(bytes) };
    let mut sheets = Vec::new();
    let kind = package::inspect(bytes)?;
    let mut markup = Markup::read(bytes, &kind);
    let mut close = |grid: &mut Grid, sheet: calamine::Sheet, sums| {
        let mut layout = markup.layouts.remove(&sheet.name).unwrap_or_default();
        (layout.is_hidden, layout.sums) = (sheet.visible != SheetVisible::Visible, sums);
        grid.spread_merged(&mut layout)?;
        sheets.push((sheet.name, std::mem::take(&mut grid.rows), layout));
        Ok::<_, String>(())
    };
    if kind == Kind::Ods {
        let mut workbook = Ods::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
        for sheet in workbook.sheets_metadata().to_vec() {
            let range = workbook.worksheet_range(&sheet.name).map_err(|cause| cause.to_string())?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                grid.put(top as usize + row, left as usize + column, value)?;
            }
            close(&mut grid, sheet, Vec::new())?;
        }
        return Ok(sheets);
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(|cause| cause.to_string())?;
        // A program that writes formulas does not work them out. It stores nothing, or 0 for all of them.
        let (mut zeros, mut has_results) = (Vec::new(), !markup.awaits_calculation);
        let mut sums = Vec::new();
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|cause| cause.to_string())? {
            let (row, column) = (cell.pos.0 as usize, cell.pos.1 as usize);
            if let Some(XlsxFormulaMetadata::Normal { formula } | XlsxFormulaMetadata::Shared { formula, .. }) =
                &cell.formula
            {
                sums.extend(summed_row(formula, column).map(|first| ((row + 1, column), first)));
            }
            let (value, is_formula) = (Data::from(cell.value), cell.formula.is_some());
            if is_formula && value == Data::Empty {
                grid.put(row, column, &Data::String(UNSAVED.to_owned()))?;
                continue;
            } else if is_formula && matches!(&*text_of(&value), "0" | "00:00:00" | "0s") {
                zeros.push((row + 1, column, Cow::Borrowed(UNSAVED)));
            } else {
                has_results |= is_formula;
            }
            grid.put(row, column, &value)?;
        }
        if !has_results {
            grid.replace(zeros);
        }
        close(&mut grid, sheet, sums)?;
    }
    Ok(sheets)
}

/// Collects the cells of a sheet, within the limits for the whole workbook.
struct Grid {
    rows: Rows,
    cells: u64,
    text_left: u64,
}

impl Grid {
    fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<(), String> {
        let text = text_of(value);
        if text.is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|last| last.0 <= row) {
            self.rows.push((row + 1, StringRecord::new()));
        }
        let Some((_, cells)) = self.rows.last_mut().filter(|last| last.0 == row + 1 && last.1.len() <= column) else {
            return Err(format!("its cells are out of order at row {}", row + 1));
        };
        let added = column + 1 - cells.len();
        (cells.len()..column).for_each(|_| cells.push_field(""));
        cells.push_field(&text);
        self.spend(added, text.len())
    }

    fn spend(&mut self, cells: usize, text: usize) -> Result<(), String> {
        self.cells += cells as u64;
        let left = self.text_left.checked_sub(text as u64).filter(|_| self.cells <= limits::WORKBOOK_CELLS);
        left.map(|left| self.text_left = left).ok_or_else(package::too_large)
    }

    /// Repeats a cell that is merged over several rows in each of them that holds anything.
    fn spread_merged(&mut self, layout: &mut Layout) -> Result<(), String> {
        let mut copies = Vec::new();
        for area in &layout.merged {
            let Ok(top) = self.rows.binary_search_by_key(&area.rows.0, |row| row.0) else { continue };
            let text = self.rows[top].1.get(area.columns.0).unwrap_or("").to_owned();
            let below = top + 1..self.rows.partition_point(|row| row.0 <= area.rows.1);
            for at in below.filter(|_| !text.is_empty()) {
                self.spend(1 + area.columns.0.saturating_sub(self.rows[at].1.len()), text.len())?;
                copies.push((self.rows[at].0, area.columns.0, Cow::Owned(text.clone())));
            }
        }
        copies.sort_unstable();
        layout.covered = copies.iter().map(|copy| (copy.0, copy.1)).collect();
        self.replace(copies);
        Ok(())
    }

    /// Sets cells, given in order by the number of their row and their column.
    fn replace(&mut self, changes: Vec<(usize, usize, Cow<'_, str>)>) {
        for changes in changes.chunk_by(|a, b| a.0 == b.0) {
            let Ok(at) = self.rows.binary_search_by_key(&changes[0].0, |row| row.0) else { continue };
            let mut cells: Vec<&str> = self.rows[at].1.iter().collect();
            for (_, column, text) in changes {
                cells.resize(cells.len().max(column + 1), "");
                cells[*column] = text;
            }
            self.rows[at].1 = cells.into_iter().collect();
        }
    }
}

fn text_of(value: &Data) -> Cow<'_, str> {
    /// A plain time cell counts days from the start of the calendar. Past this, it is a date.
    const LONGEST_TIME: f64 = 366.0;
    match value {
        Data::String(text) => Cow::Borrowed(text),
        Data::DateTimeIso(text) => Cow::Borrowed(text.strip_suffix("T00:00:00").unwrap_or(text)),
        Data::Float(number) => Cow::Owned(shown(*number)),
        Data::DurationIso(text) => {
            text.parse().map_or(Cow::Borrowed(text), |time: crate::Time| Cow::Owned(clock(time.to_f64(), true)))
        }
        Data::DateTime(time) if time.is_duration() || time.as_f64() < LONGEST_TIME => {
            Cow::Owned(clock(time.as_f64() * 86_400.0, !time.is_duration()))
        }
        Data::DateTime(date) => Cow::Owned(match date.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        }),
        other => Cow::Owned(other.to_string()),
    }
}

/// A time to the millisecond. One that may be a time of day is written as such, which also reads as a duration.
fn clock(seconds: f64, may_be_of_day: bool) -> String {
    let milliseconds = (seconds * 1000.0).round();
    if !may_be_of_day || !(0.0..86_400_000.0).contains(&milliseconds) {
        return format!("{}s", milliseconds / 1000.0);
    }
    let (whole, fraction) = (milliseconds as u32 / 1000, milliseconds as u32 % 1000);
    let fraction = if fraction == 0 { String::new() } else { format!(".{fraction:03}") };
    format!("{:02}:{:02}:{:02}{fraction}", whole / 3600, whole / 60 % 60, whole % 60)
}

/// A number to the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3. Whole numbers keep every digit.
fn shown(number: f64) -> String {
    let rounded = if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
    rounded.to_string()
}
