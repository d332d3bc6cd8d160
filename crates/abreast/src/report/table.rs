//! Plans as CSV and xlsx: a row per job, in order of start.

use std::io::{self, Write};

use crate::model::Data;
use crate::read::protect_formula;
use crate::{Error, Solution};

const TITLES: [&str; 4] = ["job", "machine", "start", "end"];

pub(super) fn write_csv(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    writeln!(out, "{}", TITLES.join(","))?;
    for job in solution.chronological() {
        let name = data.names.get(job);
        let name = protect_formula(&name);
        // A spreadsheet in another locale splits on other separators, and would make a formula of what follows one.
        let needs_quotes = name.contains([',', ';', '\t', '|', '"', '\r', '\n']);
        let name = if needs_quotes { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.into_owned() };
        let (start, end) = (data.time(solution.starts[job]), data.time(solution.end(job)));
        writeln!(out, "{name},{},{start},{end}", solution.machines[job] + 1)?;
    }
    Ok(())
}

pub(super) fn fits_workbook(data: &Data) -> Result<(), Error> {
    const ROWS: usize = 1_048_575;
    if !cfg!(feature = "spreadsheets") {
        Err(Error::input("writing a workbook needs the `spreadsheets` feature."))
    } else if data.len() > ROWS {
        Err(Error::input(format!("a worksheet holds {ROWS} jobs, and there are {}. Use .csv instead.", data.len())))
    } else {
        Ok(())
    }
}

#[cfg(not(feature = "spreadsheets"))]
pub(super) fn write_xlsx(solution: &Solution, _: &mut impl Write) -> io::Result<()> {
    fits_workbook(&solution.instance.0).map_err(io::Error::other)
}

#[cfg(feature = "spreadsheets")]
pub(super) fn write_xlsx(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    out.write_all(&workbook(solution).map_err(io::Error::other)?)
}

#[cfg(feature = "spreadsheets")]
fn workbook(solution: &Solution) -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
    use rust_xlsxwriter::{Format, Workbook, Worksheet};

    let data = &*solution.instance.0;
    // A spreadsheet's numbers have 15 digits. A longer time goes in as text, to stay exact.
    let put_time = |sheet: &mut Worksheet, row, column, ticks| {
        let time = data.time(ticks);
        let is_short = time.steps(time.decimals()) < 10u128.pow(15);
        if is_short {
            sheet.write_number(row, column, time.to_f64())
        } else {
            sheet.write_string(row, column, format!("{time}"))
        }
        .map(drop)
    };
    let (mut workbook, bold) = (Workbook::new(), Format::new().set_bold());
    let sheet = workbook.add_worksheet().set_name("plan")?;
    sheet.write_row_with_format(0, 0, TITLES, &bold)?.set_freeze_panes(1, 0)?.autofilter(0, 0, data.len() as u32, 3)?;
    for (job, row) in solution.chronological().into_iter().zip(1..) {
        sheet.write_string(row, 0, data.names.get(job))?.write_number(row, 1, solution.machines[job] + 1)?;
        put_time(sheet, row, 2, solution.starts[job])?;
        put_time(sheet, row, 3, solution.end(job))?;
    }
    let widest = data.names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    sheet.set_column_width(0, widest.clamp(8, 60) as u32 + 2)?.set_column_range_width(1, 3, 12)?;

    let sheet = workbook.add_worksheet().set_name("summary")?;
    sheet.write_column_with_format(0, 0, ["makespan", "lower bound", "status", "machines", "unit", "reason"], &bold)?;
    put_time(sheet, 0, 1, solution.makespan)?;
    put_time(sheet, 1, 1, solution.bound.value)?;
    let unit = if data.in_seconds { "seconds" } else { "as in the input" };
    sheet.write_column(
        2,
        1,
        [solution.status().to_string(), data.machines.to_string(), unit.to_owned(), solution.reason()],
    )?;
    sheet.set_column_range_width(0, 1, 16)?;
    workbook.save_to_buffer()
}
