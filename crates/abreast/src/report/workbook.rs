//! Plans as workbooks to hand on: a sheet with a row per job, and one with the summary and the notes.

use std::io::{self, Write};

use jiff::civil::{Date, DateTime, date};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::Dates;
use super::why::Why;
use crate::model::{Data, Extra, Moment, Ticks};
use crate::text::quote;
use crate::{Error, Solution};

/// What a spreadsheet can hold. It counts the text of a cell in UTF-16 units, so an emoji counts twice.
const CELL_UNITS: usize = 32_767;
const ROWS: usize = 1_048_575;
const COLUMNS: usize = 16_384;

/// The most characters in a line of a cell, in the plan and in the summary. Longer text wraps.
const WIDEST: usize = 50;
const SUMMARY_WIDTH: usize = 100;

const DAY: f64 = 86_400.0;

enum Cell {
    Text(String),
    Number(f64),
    /// Working time since time 0.
    Time(Ticks),
    /// The same as `Time`, but in days if the user thinks in those.
    Length(Ticks),
    Date(DateTime),
    Day(Date),
}

impl Cell {
    const EMPTY: Self = Self::Text(String::new());

    /// A cell of the user's own. It is a number or a date only if that shows the very same text.
    fn own(text: &str) -> Self {
        let number = text
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite() && text.len() <= 11 && number.to_string() == text);
        let day = || text.parse::<Date>().ok().filter(|day| day.to_string() == text).map(Self::Day);
        let moment =
            || text.parse::<DateTime>().ok().filter(|at| at.second() == 0 && at.to_string() == text).map(Self::Date);
        number.map(Self::Number).or_else(day).or_else(moment).unwrap_or_else(|| Self::Text(text.to_owned()))
    }
}

/// The cell of each job.
type ColumnCells<'a> = Box<dyn Fn(usize) -> Cell + 'a>;
type TitledCells<'a> = (String, ColumnCells<'a>);

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let (mut workbook, pen) = (Workbook::new(), Pen::new(solution));
    plan(workbook.add_worksheet(), &pen, solution).map_err(io::Error::other)?;
    summary(workbook.add_worksheet(), &pen, solution).map_err(io::Error::other)?;
    out.write_all(&workbook.save_to_buffer().map_err(io::Error::other)?)
}

fn columns<'a>(solution: &'a Solution, dates: &'a Dates<'a>) -> Vec<TitledCells<'a>> {
    let data = &*solution.instance.0;
    let (Why { waits, slack }, holdings) = (Why::of(solution), solution.holdings());
    let (has_dates, holds_any) = (data.calendar.is_some(), holdings.iter().any(|held| !held.is_empty()));
    let dated = |job, which: usize| dates.job(job).map_or(Cell::EMPTY, |dates| Cell::Date(dates[which]));
    let deadline =
        |job| data.deadlines.get(&(job as u32)).map_or(Cell::EMPTY, |&deadline| moment(data, deadline, Moment::End));
    let ours: [(bool, &str, ColumnCells<'_>); _] = [
        (true, "job", Box::new(|job| Cell::Text(data.names.get(job).into_owned()))),
        (true, "machine", Box::new(|job| Cell::Number((solution.machines[job] + 1).into()))),
        (true, "start", Box::new(|job| Cell::Time(solution.starts[job]))),
        (true, "end", Box::new(|job| Cell::Time(solution.end(job)))),
        (solution.has_slots(), "machines", Box::new(|job| Cell::Text(solution.machine_numbers(job)))),
        (
            data.machine_names.len() > 0,
            "machine_name",
            Box::new(|job| Cell::Text(data.machine_name(solution.machines[job]).unwrap_or_default().into_owned())),
        ),
        (has_dates, "start_at", Box::new(move |job| dated(job, 0))),
        (has_dates, "end_at", Box::new(move |job| dated(job, 1))),
        (!data.deadlines.is_empty(), "deadline", Box::new(deadline)),
        (true, "duration", Box::new(|job| Cell::Length(data.durations[job]))),
        (true, "slack", Box::new(move |job| Cell::Length(slack[job]))),
        (true, "waited_for", Box::new(move |job| waits[job].map_or(Cell::EMPTY, |wait| Cell::Text(wait.phrase(data))))),
        (holds_any, "holds", Box::new(move |job| Cell::Text(holdings[job].clone()))),
    ];
    let letters = |title: &str| title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let taken: Vec<String> = ours.iter().map(|column| letters(column.1)).collect();
    let own = data.extras.iter().map(|Extra { title, cells }| -> TitledCells<'_> {
        let title = if taken.contains(&letters(title)) { format!("input {title}") } else { title.clone() };
        (title, Box::new(|job| Cell::own(&cells.get(job))))
    });
    let ours = ours.into_iter().filter(|column| column.0).map(|(_, title, cell)| (title.to_owned(), cell));
    ours.chain(own).take(COLUMNS).collect()
}

fn moment(data: &Data, ticks: Ticks, moment: Moment) -> Cell {
    let date = data.calendar.as_ref().and_then(|calendar| calendar.date(data.time(ticks), moment));
    date.map_or(Cell::Time(ticks), Cell::Date)
}

fn plan(sheet: &mut Worksheet, pen: &Pen<'_>, solution: &Solution) -> Result<(), XlsxError> {
    let dates = Dates::of(solution);
    let (columns, jobs) = (columns(solution, &dates), solution.chronological());
    sheet.set_name("plan")?.set_freeze_panes(1, 1)?.autofilter(0, 0, jobs.len() as u32, columns.len() as u16 - 1)?;
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?;
    sheet.set_margins(0.4, 0.4, 0.5, 0.5, 0.3, 0.3);
    let mut longest = vec![0; jobs.len()];
    for ((title, cell), column) in columns.iter().zip(0..) {
        sheet.write_string_with_format(0, column, cut(title), &pen.title)?;
        // The filter's button takes room beside the title.
        let mut width = title.width().min(WIDEST) + 2;
        for (&job, row) in jobs.iter().zip(1..) {
            let used = pen.put(sheet, row, column, cell(job))?;
            width = width.max(used.min(WIDEST));
            longest[row as usize - 1] = longest[row as usize - 1].max(used);
        }
        sheet.set_column_width(column, width as u32 + 2)?;
    }
    longest.into_iter().zip(1..).try_for_each(|(used, row)| make_room(sheet, row, used, WIDEST))
}

/// Makes a row tall enough for wrapped text, which not every spreadsheet does by itself.
fn make_room(sheet: &mut Worksheet, row: u32, used: usize, width: usize) -> Result<(), XlsxError> {
    const LINE_POINTS: usize = 15;
    const MOST_LINES: usize = 27;
    if used > width {
        sheet.set_row_height(row, (LINE_POINTS * (used + used / 8).div_ceil(width).min(MOST_LINES)) as u32)?;
    }
    Ok(())
}

fn summary(sheet: &mut Worksheet, pen: &Pen<'_>, solution: &Solution) -> Result<(), XlsxError> {
    let data = &*solution.instance.0;
    let unit = match (pen.clock.is_some(), data.in_seconds) {
        (true, _) => "as shown",
        (false, true) => "seconds",
        (false, false) => "as in the input",
    };
    let mut rows = vec![
        ("makespan", Cell::Time(solution.makespan)),
        ("lower bound", Cell::Time(solution.bound.value)),
        ("status", Cell::Text(solution.status().to_string())),
        ("machines", Cell::Text(data.machines.to_string())),
        ("unit", Cell::Text(unit.to_owned())),
        ("reason", Cell::Text(solution.reason())),
    ];
    if let Some(calendar) = &data.calendar {
        rows.extend([
            ("begins", moment(data, 0, Moment::Start)),
            ("ends", moment(data, solution.makespan, Dates::of(solution).last())),
        ]);
        rows.extend(calendar.hours_text().map(|hours| ("working hours", Cell::Text(hours.to_owned()))));
        rows.extend(
            Some(calendar.closed_texts().join(", "))
                .filter(|days| !days.is_empty())
                .map(|days| ("closed", Cell::Text(days))),
        );
    }
    let key = "The makespan is the working time from time 0 to the last end, and no plan can be shorter than the lower bound. \
        \"start\" and \"end\" count working time too. A job's slack is how far it can slip without moving the last end.";
    rows.push(("terms", Cell::Text(key.to_owned())));
    rows.extend(solution.all_notes().map(|note| ("note", Cell::Text(note.to_owned()))));
    sheet
        .set_name("summary")?
        .set_column_width(0, 16)?
        .set_column_width(1, SUMMARY_WIDTH as u32 + 2)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    let label = pen.plain.clone().set_bold();
    for ((title, cell), row) in rows.into_iter().zip(0..) {
        sheet.write_string_with_format(row, 0, title, &label)?;
        let used = pen.put(sheet, row, 1, cell)?;
        make_room(sheet, row, used, SUMMARY_WIDTH)?;
    }
    Ok(())
}

fn cut(text: &str) -> &str {
    let mut units = 0;
    let overflows = |c: char| {
        units += c.len_utf16();
        units > CELL_UNITS
    };
    text.find(overflows).map_or(text, |end| &text[..end])
}

/// A note for each of the user's columns that has a cell too long for a spreadsheet. Too many jobs are an error.
pub(super) fn caveats(data: &Data) -> Result<Vec<String>, Error> {
    if data.len() > ROWS {
        return Err(Error::input(format!(
            "a worksheet holds {ROWS} jobs, and there are {}. Use .csv instead.",
            data.len()
        )));
    }
    let note = |Extra { title, cells }: &Extra| {
        let job = cells.iter().position(|cell| cell.len() > CELL_UNITS && cut(&cell).len() < cell.len())?;
        let (title, job) = (quote(title), data.quoted(job as u32));
        Some(format!(
            "a workbook's cell holds {CELL_UNITS} characters, so the column {title} is cut short, first for {job}."
        ))
    };
    Ok(data.extras.iter().filter_map(note).collect())
}

/// Writes cells in the formats that suit one plan.
struct Pen<'a> {
    data: &'a Data,
    title: Format,
    plain: Format,
    wrapped: Format,
    /// For times, if they are seconds that a duration cell keeps exactly.
    clock: Option<Format>,
    /// For lengths in days, with the seconds in one.
    days: Option<(Format, f64)>,
    date: Format,
    day: Format,
    /// The columns that the seconds take in a time or a date.
    seconds_width: usize,
}

impl<'a> Pen<'a> {
    fn new(solution: &'a Solution) -> Self {
        let data = &*solution.instance.0;
        let times = || {
            solution.starts.iter().chain(&data.durations).chain(data.deadlines.values()).map(|&ticks| data.time(ticks))
        };
        let decimals = times().map(|time| time.decimals()).max().unwrap_or(0);
        let begins_on_the_minute = data.calendar.as_ref().is_none_or(|calendar| calendar.start().second() == 0);
        // Units keep a length from being taken for a time of day.
        let (seconds, unit_seconds) = match decimals {
            0 if begins_on_the_minute && times().all(|time| time.steps(0) % 60 == 0) => ("", ""),
            0 => (":ss", r#" ss"s""#),
            _ => (":ss.000", r#" ss.000"s""#),
        };
        let is_exact = data.in_seconds && decimals <= 3 && solution.makespan().steps(0) < 10u128.pow(10);
        let plain = Format::new().set_align(FormatAlign::Top).set_align(FormatAlign::Left);
        let plain = plain.set_border_bottom(FormatBorder::Thin).set_border_bottom_color(0xDD_E1_E7);
        let number = |pattern: &str| plain.clone().set_num_format(pattern);
        Self {
            data,
            title: Format::new().set_bold().set_background_color(0xE3_EB_F6).set_border_bottom(FormatBorder::Thin),
            wrapped: plain.clone().set_text_wrap(),
            clock: is_exact.then(|| number(&format!(r#"[h]"h" mm"m"{unit_seconds}"#))),
            days: data.spoken_day().map(|day| (number("0.0#\" days\""), day as f64)),
            date: number(&format!("ddd d mmm yyyy hh:mm{seconds}")),
            day: number("yyyy-mm-dd"),
            seconds_width: seconds.len(),
            plain,
        }
    }

    /// Writes a cell, and returns the columns that it takes.
    fn put(&self, sheet: &mut Worksheet, row: u32, column: u16, cell: Cell) -> Result<usize, XlsxError> {
        /// Spreadsheets count days from here, and agree on the count from March 1900.
        const DAY_0: DateTime = date(1899, 12, 30).at(0, 0, 0, 0);
        let serial = |at: DateTime| at.duration_since(DAY_0).as_secs_f64() / DAY;
        let (number, format, width) = match (cell, &self.clock, &self.days) {
            (Cell::Text(text), ..) => {
                let width = text.width();
                if text.is_empty() {
                    sheet.write_blank(row, column, &self.plain)?;
                } else {
                    sheet.write_string_with_format(
                        row,
                        column,
                        cut(&text),
                        if width <= WIDEST { &self.plain } else { &self.wrapped },
                    )?;
                }
                return Ok(width);
            }
            (Cell::Date(at), ..) if at.year() > 1900 => (serial(at), &self.date, 22 + self.seconds_width),
            (Cell::Day(day), ..) if day.year() > 1900 => (serial(day.into()), &self.day, 10),
            (Cell::Date(at), ..) => return self.put(sheet, row, column, Cell::Text(at.to_string())),
            (Cell::Day(day), ..) => return self.put(sheet, row, column, Cell::Text(day.to_string())),
            (Cell::Number(number), ..) => (number, &self.plain, number.to_string().len()),
            (Cell::Length(ticks), _, Some((format, day))) => (self.data.time(ticks).to_f64() / day, format, 11),
            (Cell::Time(ticks) | Cell::Length(ticks), Some(format), _) => {
                let seconds = self.data.time(ticks).to_f64();
                (seconds / DAY, format, ((seconds / 3600.0) as u64).to_string().len() + 6 + self.seconds_width)
            }
            // A spreadsheet's numbers have 15 digits. A longer time goes in as text, to stay exact.
            (Cell::Time(ticks) | Cell::Length(ticks), None, _) => {
                let time = self.data.time(ticks);
                let is_short = time.steps(time.decimals()) < 10u128.pow(15);
                return self.put(
                    sheet,
                    row,
                    column,
                    if is_short { Cell::Number(time.to_f64()) } else { Cell::Text(time.to_string()) },
                );
            }
        };
        sheet.write_number_with_format(row, column, number, format).map(|_| width)
    }
}
