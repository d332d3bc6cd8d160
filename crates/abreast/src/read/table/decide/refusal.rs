//! The errors for a table whose header, names or durations cannot be found, each with the flags that would settle it.

use super::header::{likeliest, untitled, with_stated};
use super::setting::Setting;
use crate::Error;
use crate::model::duration::{Days, whole_number};
use crate::read::cells::{is_nothing, trim};
use crate::read::findings::Findings;
use crate::read::table::header::{Column, Header, Top};
use crate::read::table::names;
use crate::read::table::numbers::Times;
use crate::read::table::sheet::Sheet;
use crate::read::table::titles::lexicon::EXTREMES;
use crate::read::table::titles::{Basis, Field, JOB_COLUMNS, Unit, has_word};
use crate::text::{did_you_mean, quote};

/// The most columns that are offered as the durations, and as steps.
const OFFERED: usize = 4;
const STEPS_OFFERED: usize = 50;

/// No row is a header.
pub(super) fn no_header(findings: &mut Findings, sheet: &Sheet<'_>, top: &Top, setting: Setting<'_>) -> Error {
    let (header, lacking) = with_stated(likeliest(sheet, top, setting.stated), sheet, top, setting.stated);
    let Some(lacking) = lacking else { return incomplete(findings, sheet, top, header, setting) };
    let hint = did_you_mean(&lacking.title, header.columns.iter().map(|column| &column.title));
    let (title, listed) = (quote(&lacking.title), header.listed());
    let message = format!("--column names {title}, but no column has that title.{hint} The titles are {listed}.");
    findings.fatal(sheet.place.at(header.row), message)
}

/// The header lacks the names, the durations, or both.
pub(super) fn incomplete(
    findings: &mut Findings,
    sheet: &Sheet<'_>,
    top: &Top,
    header: Header,
    setting: Setting<'_>,
) -> Error {
    let times = Times::new(sheet, header.row, header.columns.iter(), Days::default());
    let is_time = |cell: &str| times.read(cell, Unit::None).is_ok() || times.read(cell, Unit::HoursMinutes).is_ok();
    let (place, found) = (sheet.place.at(header.row), header.listed());
    // A number over numbers, with no title that is known, is the first job's.
    let is_headless = header.known() == 0 && timed(&header, top, is_time).iter().any(|column| is_time(&column.title));
    let header = if is_headless { untitled(top) } else { header };
    let titled = header.best(Field::Name).filter(|column| column.basis < Basis::Weak);
    let name = header.best(Field::Name).map(|column| column.index).or_else(|| names::likeliest(&header, top));
    let untimed = || header.columns.iter().find(|column| !column.is(Field::Duration) || column.basis == Basis::Weak);
    let name = name.and_then(|name| header.columns.get(name)).or_else(untimed);
    if name.is_none() && header.has(Field::Duration) {
        return findings
            .fatal(place, format!("no column has the names of the jobs. Add one, titled \"name\", to {found}."));
    }
    let naming = name.filter(|_| titled.is_none()).map(|name| header.flag(name, "name") + " ").unwrap_or_default();
    let mut timed = timed(&header, top, is_time);
    timed.retain(|column| Some(column.index) != name.map(|name| name.index));
    if timed.iter().filter(|column| column.is(Field::Duration)).count() > 1 {
        timed.retain(|column| column.is(Field::Duration));
    }

    let mut lines = vec![match titled {
        Some(_) if timed.len() > 1 => format!("which column has the durations? The titles are {found}."),
        Some(_) => format!("no column has the durations. The titles are {found}."),
        None => format!("expected a header with the columns \"name\" and \"duration\", and found {found}."),
    }];
    let offer = |column: &Column| {
        format!("If the durations are under {}: {naming}{}", column.quoted(), header.flag(column, "duration"))
    };
    lines.extend(timed.iter().take(OFFERED).map(|column| offer(column)));
    // Steps that each have a machine of their own take a row per step.
    let has_machines = header.all(Field::Machines).any(|it| timed.iter().all(|timed| timed.index != it.index));
    let are_estimates = timed.iter().any(|column| has_word(&column.title, EXTREMES));
    if (2..=STEPS_OFFERED).contains(&timed.len()) && !is_headless && !has_machines && !are_estimates {
        let flags: Vec<String> = timed.iter().map(|column| header.flag(column, "step")).collect();
        lines.push(format!("If each such column is one step of its row: {naming}{}", flags.join(" ")));
    }
    match setting.needs_durations {
        true => lines.push(format!("If every job takes the same time: {naming}--duration 1")),
        false if !naming.is_empty() => lines.push(format!("If the table has no durations: {}", naming.trim_end())),
        false => {}
    }
    if header.known() == 0 && header.row > 0 && header.columns.len() == 1 {
        let duration = if setting.needs_durations { " --duration 1" } else { "" };
        lines.push(format!("If the first row is a job too: --column '#1=name'{duration}"));
    }
    let first: Vec<&str> = top.iter().take(1).flat_map(|row| row.1.iter().flat_map(str::split_whitespace)).collect();
    if first.len() == 2 && first.iter().all(|word| word.parse::<u32>().is_ok()) {
        lines.truncate(if is_headless { lines.len() } else { 1 });
        lines.push("If it is a benchmark file: --format open-shop, or --format job-shop".to_owned());
    }
    findings.fatal(place, lines.join("\n  "))
}

/// The columns with no other meaning whose cells are times. One that only counts the rows is left out.
fn timed<'h>(header: &'h Header, top: &Top, is_time: impl Fn(&str) -> bool) -> Vec<&'h Column> {
    let holds_times = |column: &&Column| {
        let below = top.iter().filter(|row| row.0 > header.row).filter_map(|row| row.1.get(column.index));
        let cells: Vec<&str> = below.map(trim).filter(|cell| !is_nothing(cell)).collect();
        let counts = |pair: &[&str]| whole_number(pair[0]).is_some_and(|it| it.checked_add(1) == whole_number(pair[1]));
        let is_counter = column.index == 0 && cells.len() > 1 && cells.windows(2).all(counts);
        !cells.is_empty() && cells.iter().all(|cell| is_time(cell)) && !is_counter
    };
    let others = [Field::Sequence, Field::Quantity, Field::Setup, Field::Route, Field::FromNode, Field::ToNode];
    let is_free = |column: &&Column| match column.field {
        None => column.is_unknown() && !others.iter().any(|&field| JOB_COLUMNS.suits(&column.title, field)),
        // A flow shop has its times under "Machine 1" and "Machine 2".
        Some(Field::Machines) => !column.is_stated() && header.all(Field::Machines).count() > 1,
        Some(field) => field == Field::Duration,
    };
    let free = header.columns.iter().filter(is_free);
    free.take(2 * STEPS_OFFERED).filter(holds_times).collect()
}
