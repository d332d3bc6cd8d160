//! Tables as people save them: of jobs, of pairs, and of plans.

pub(super) mod cells;
mod header;
mod jobs;
mod numbers;
#[cfg(feature = "spreadsheets")]
mod package;
mod pairs;
mod plan;
mod sheet;
#[cfg(feature = "spreadsheets")]
mod workbook;

use header::{Header, JOB_COLUMNS};
pub(super) use plan::read_plan;
use sheet::Sheet;
#[cfg(feature = "spreadsheets")]
use workbook::sheets;

use super::draft::{Draft, Link};
use super::findings::Findings;
use super::source::Source;
use crate::Error;
use crate::text::quote;

#[cfg(not(feature = "spreadsheets"))]
fn sheets(_: &mut Findings, source: &Source) -> Result<Vec<(String, Sheet<'static>)>, Error> {
    Err(Error::input(format!("{}: reading a workbook needs the `spreadsheets` feature.", source.name)))
}

pub(super) fn read_text(draft: &mut Draft, file: &str, text: &str, needs_durations: bool) -> Result<(), Error> {
    let sheet =
        Sheet::from_text(&mut draft.findings, file, text, |sheet| jobs::header(sheet, needs_durations).is_some())?;
    jobs::read(draft, &sheet, needs_durations)
}

/// The rule that a sheet's name announces.
fn link_of(sheet_name: &str) -> Option<Link> {
    match header::field_named(sheet_name, JOB_COLUMNS)? {
        header::Field::Conflicts => Some(Link::Conflict),
        header::Field::Agreements => Some(Link::Agreement),
        _ => None,
    }
}

/// Reads the jobs from the sheet called "jobs" or else the first that has them, and pairs from sheets named for a rule.
pub(super) fn read_workbook(draft: &mut Draft, source: &Source, needs_durations: bool) -> Result<(), Error> {
    let sheets = sheets(&mut draft.findings, source)?;
    let tables = || (0..sheets.len()).filter(|&at| link_of(&sheets[at].0).is_none());
    let with_jobs = || tables().filter(|&at| jobs::header(&sheets[at].1, needs_durations).is_some());
    let named = with_jobs().find(|&at| sheets[at].0.trim().eq_ignore_ascii_case("jobs"));
    let chosen = named.or_else(|| with_jobs().next()).or_else(|| tables().next()).unwrap_or(0);
    jobs::read(draft, &sheets[chosen].1, needs_durations)?;
    for (_, (name, sheet)) in sheets.iter().enumerate().filter(|sheet| sheet.0 != chosen) {
        match (link_of(name), header::misspelt_rule(name, JOB_COLUMNS)) {
            (Some(link), _) => pairs::read(draft, link, sheet)?,
            _ if sheet.is_empty() => {}
            (None, Some(rule)) => draft.findings.mistake(
                sheet.place,
                format!(
                    "this sheet's name looks like the rule {}, but only sheets called \"conflicts\" or \"agreements\" \
                     are read as rules. Rename it, or put # before its name to skip it.",
                    quote(rule)
                ),
            ),
            (None, None) => draft.findings.note(sheet.place, "ignored this sheet."),
        }
    }
    Ok(())
}

/// Reads a file of pairs. Of a workbook's sheets, that is the one named for the rule, or else the only one.
pub(super) fn read_pairs(draft: &mut Draft, link: Link, source: &Source) -> Result<(), Error> {
    if !source.is_workbook() {
        let text = source.text(&mut draft.findings)?;
        let mut findings = std::mem::take(&mut draft.findings);
        let sheet = Sheet::from_text(&mut findings, &source.name, &text, |sheet| pairs::names_jobs(draft, sheet));
        draft.findings = findings;
        return pairs::read(draft, link, &sheet?);
    }
    let sheets = sheets(&mut draft.findings, source)?;
    let filled: Vec<_> = sheets.iter().filter(|(_, sheet)| !sheet.is_empty()).collect();
    match (sheets.iter().find(|(name, _)| link_of(name) == Some(link)), &filled[..]) {
        (Some((_, sheet)), _) => pairs::read(draft, link, sheet),
        (None, [(name, sheet)]) if link_of(name).is_none() => pairs::read(draft, link, sheet),
        (None, []) => pairs::read(draft, link, &sheets[0].1),
        _ => {
            let rule = if link == Link::Conflict { "conflicts" } else { "agreements" };
            Err(Error::input(format!("{}: which sheet has the pairs? Name it \"{rule}\".", source.name)))
        }
    }
}

/// The error for a sheet in which no row is a header with the `needed` columns.
fn no_header(findings: &mut Findings, sheet: &Sheet<'_>, needed: &str) -> Error {
    let (row, cells) = Header::likeliest(sheet);
    let words: Vec<&str> = cells.iter().flat_map(|cell| cell.split_whitespace()).collect();
    let hint = if words.len() == 2 && words.iter().all(|word| word.parse::<u32>().is_ok()) && row == 1 {
        " If this is an open shop, say so with the format \"open-shop\"."
    } else {
        ""
    };
    let found = crate::text::some_of(cells.iter().map(|cell| quote(cell)));
    let found = if cells.is_empty() { "nothing".to_owned() } else { found };
    findings
        .fatal(sheet.place.at(row), format!("expected a header with the columns {needed}, and found {found}.{hint}"))
}
