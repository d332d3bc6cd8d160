//! The sheets of an xlsx or ods workbook, with each cell as the text that means the same in a CSV file.

use std::borrow::Cow;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, Xlsx};
use csv::StringRecord;

use super::package::{self, Kind};
use super::sheet::{Content, Sheet};
use crate::read::findings::Findings;
use crate::read::source::Source;
use crate::text::{printable, quote};
use crate::{Error, limits};

type Rows = Vec<(usize, StringRecord)>;

/// Every worksheet with its name. There is at least one.
pub(super) fn sheets(findings: &mut Findings, source: &Source) -> Result<Vec<(String, Sheet<'static>)>, Error> {
    let whole = findings.source(&source.name, "row", "");
    let loaded =
        catch_unwind(AssertUnwindSafe(|| load(&source.bytes))).unwrap_or_else(|_| Err("it is damaged".to_owned()));
    let loaded =
        loaded.and_then(|sheets| if sheets.is_empty() { Err("it has no sheets".to_owned()) } else { Ok(sheets) });
    let loaded =
        loaded.map_err(|cause| findings.fatal(whole, format!("cannot read the workbook: {}.", printable(&cause))))?;
    let sheet = |(name, rows): (String, Rows)| {
        let place = findings.source(&format!("{}, sheet {}", source.name, quote(&name)), "row", "");
        (name, Sheet { place, content: Content::Cells(rows) })
    };
    Ok(loaded.into_iter().map(sheet).collect())
}

fn load(bytes: &[u8]) -> Result<Vec<(String, Rows)>, String> {
    let mut grid = Grid { rows: Vec::new(), cells: 0, text_left: package::allowance(bytes) };
    let mut sheets = Vec::new();
    if package::inspect(bytes)? == Kind::Ods {
        let mut workbook = Ods::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
        for name in workbook.sheet_names() {
            let range = workbook.worksheet_range(&name).map_err(|cause| cause.to_string())?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                grid.put(top as usize + row, left as usize + column, value)?;
            }
            sheets.push((name, std::mem::take(&mut grid.rows)));
        }
        return Ok(sheets);
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(|cause| cause.to_string())?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|cause| cause.to_string())? {
            let (row, column) = cell.pos;
            let value = match (Data::from(cell.value), cell.formula) {
                // A program that writes formulas does not work them out, and a blank would drop the rule.
                (Data::Empty, Some(_)) => {
                    let place = format!("row {} of sheet {}", row + 1, quote(&sheet.name));
                    return Err(format!(
                        "a formula in {place} has no saved value. Open it in a spreadsheet and save it"
                    ));
                }
                (value, _) => value,
            };
            grid.put(row as usize, column as usize, &value)?;
        }
        sheets.push((sheet.name, std::mem::take(&mut grid.rows)));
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
        self.cells += (column + 1 - cells.len()) as u64;
        let left = self.text_left.checked_sub(text.len() as u64).filter(|_| self.cells <= limits::WORKBOOK_CELLS);
        self.text_left = left.ok_or_else(package::too_large)?;
        (cells.len()..column).for_each(|_| cells.push_field(""));
        cells.push_field(&text);
        Ok(())
    }
}

fn text_of(value: &Data) -> Cow<'_, str> {
    /// A plain time cell counts days from the start of the calendar. Past this, it is a date.
    const LONGEST_TIME: f64 = 366.0;
    match value {
        Data::String(text) | Data::DurationIso(text) | Data::DateTimeIso(text) => Cow::Borrowed(text),
        Data::Float(number) => Cow::Owned(shown(*number)),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < LONGEST_TIME => {
            Cow::Owned(format!("{}s", (time.as_f64() * 86_400_000.0).round() / 1000.0))
        }
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Cow::Owned(format!("{year}-{month:02}-{day:02}"))
        }
        other => Cow::Owned(other.to_string()),
    }
}

/// A number to the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3. Whole numbers keep every digit.
fn shown(number: f64) -> String {
    let rounded = if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
    rounded.to_string()
}
