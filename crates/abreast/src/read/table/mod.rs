//! Tables as people save them: of jobs, of pairs, of groups, of resources, and of plans.

pub(super) mod cells;
mod columns;
mod constraints;
mod exams;
mod fractions;
mod grid;
mod groups;
mod header;
mod jobs;
mod joins;
mod keys;
mod known;
mod layout;
mod links;
mod needs;
mod numbers;
mod outline;
mod pairs;
mod plan;
mod printed;
mod resources;
mod routes;
mod rows;
mod sheet;
mod times;
mod titles;
mod totals;
#[cfg(feature = "spreadsheets")]
mod workbook;

use header::Header;
use known::Known;
pub(super) use plan::read_plan;
use sheet::Sheet;
use titles::{Field, JOB_COLUMNS, has_word};
#[cfg(feature = "spreadsheets")]
use workbook::sheets;

use super::draft::{Draft, Link};
use super::source::{LineCounter, Source};
use crate::text::quote;
use crate::{Error, limits};

/// Words in the name of a sheet that only shows how to fill in the others, and in that of a sheet of groups.
const GUIDES: &str = "read readme instructions help example examples sample legend";
const GROUP_SHEETS: &str = "groups students enrolments enrollments";

#[cfg(not(feature = "spreadsheets"))]
fn sheets(_: &mut super::findings::Findings, source: &Source) -> Result<Vec<(String, Sheet<'static>)>, Error> {
    Err(Error::input(format!("{}: reading a workbook needs the `spreadsheets` feature.", source.name)))
}

pub(super) fn read_text(draft: &mut Draft, file: &str, text: &str, needs_durations: bool) -> Result<(), Error> {
    if exams::is_competition(text) {
        exams::read_competition(draft, file, text, None);
        return Ok(());
    } else if file.to_lowercase().ends_with(".crs") && text.trim_start().starts_with(|c: char| c.is_ascii_digit()) {
        exams::read_courses(draft, file, text);
        return Ok(());
    }
    let header = |sheet: &Sheet<'_>| Header::of_jobs(sheet, needs_durations);
    let sheet = Sheet::from_text(&mut draft.findings, file, text, |sheet| header(sheet).is_some())?;
    let has_one_title = !needs_durations && header(&sheet).is_some_and(|header| header.width == 1);
    jobs::read(draft, &if has_one_title { sheet.in_one_column() } else { sheet }, needs_durations)
}

/// The rule that a sheet's name announces.
fn link_of(sheet_name: &str) -> Option<Link> {
    match JOB_COLUMNS.meaning(sheet_name).filter(|meaning| !meaning.is_loose)?.field {
        Field::Conflicts => Some(Link::Conflict),
        Field::Agreements => Some(Link::Agreement),
        _ => None,
    }
}

/// Reads the jobs from the sheet called "jobs" or else the first that has them, and rules from sheets named for one.
pub(super) fn read_workbook(draft: &mut Draft, source: &Source, needs_durations: bool) -> Result<(), Error> {
    let sheets = sheets(&mut draft.findings, source)?;
    let tables = || (0..sheets.len()).filter(|&at| link_of(&sheets[at].0).is_none());
    let claim = |at: usize| {
        let (name, sheet) = &sheets[at];
        let header = Header::of_jobs(sheet, needs_durations)?;
        let is_guess = [Field::Name, Field::Duration].iter().any(|&it| header.best(it).is_some_and(|it| it.is_loose));
        let is_aside = resources::has_capacities(name)
            || resources::has_assignments(name)
            || name.starts_with('#')
            || has_word(name, GUIDES);
        Some((sheet.layout.is_hidden, !name.trim().eq_ignore_ascii_case("jobs"), is_aside, is_guess, at))
    };
    let chosen = tables().filter_map(claim).min().map(|claim| claim.4).or_else(|| tables().next()).unwrap_or(0);
    let others = || sheets.iter().enumerate().filter(|sheet| sheet.0 != chosen).map(|sheet| sheet.1);
    for (_, sheet) in others().filter(|(name, sheet)| resources::has_capacities(name) && !sheet.is_empty()) {
        resources::read_capacities(draft, sheet);
    }
    if sheets[chosen].1.layout.is_hidden {
        draft.findings.note(sheets[chosen].1.place, "read this hidden sheet, since no other has jobs.");
    }
    jobs::read(draft, &sheets[chosen].1, needs_durations)?;
    for (name, sheet) in others() {
        match (link_of(name), JOB_COLUMNS.misspelt_rule(name)) {
            (Some(link), _) => pairs::read(draft, &Known::default(), link, sheet)?,
            _ if sheet.is_empty() || resources::has_capacities(name) => {}
            _ if sheet.layout.is_hidden => draft.findings.note(sheet.place, "ignored this hidden sheet."),
            _ if resources::has_assignments(name) => resources::read_assignments(draft, sheet),
            (None, Some(rule)) => draft.findings.mistake(
                sheet.place,
                format!(
                    "this sheet's name looks like the rule {}, but only sheets called \"conflicts\", \"agreements\" or \
                     \"resources\" are read as rules. Rename it, or put # before its name to skip it.",
                    quote(rule)
                ),
            ),
            (None, None) if has_word(name, GROUP_SHEETS) => {
                draft
                    .findings
                    .note(sheet.place, "took no jobs from this sheet. For its groups, give the file to --groups.");
            }
            (None, None) => draft.findings.note(sheet.place, "ignored this sheet."),
        }
    }
    Ok(())
}

/// Reads a file of pairs.
pub(super) fn read_pairs(draft: &mut Draft, link: Link, source: &Source) -> Result<(), Error> {
    let known = Known::default();
    let read = |draft: &mut Draft, sheet: &Sheet<'_>| pairs::read(draft, &known, link, sheet);
    if source.is_workbook() {
        let rule = if link == Link::Conflict { "conflicts" } else { "agreements" };
        return read_one_sheet(draft, source, rule, |name| link_of(name) == Some(link), read);
    }
    let text = text_of(draft, source, "pairs, give it a header such as \"first,second\"")?;
    if pairs::read_bare(draft, &known, link, &source.name, &text)? {
        return Ok(());
    }
    let sheet = split(draft, source, &text, |draft, sheet| pairs::names_jobs(draft, &known, sheet))?;
    read(draft, &sheet)
}

/// Reads a file of groups.
pub(super) fn read_groups(draft: &mut Draft, source: &Source) -> Result<(), Error> {
    let known = Known::default();
    let read = |draft: &mut Draft, sheet: &Sheet<'_>| {
        groups::read(draft, &known, &source.name, sheet);
        Ok(())
    };
    if source.is_workbook() {
        return read_one_sheet(draft, source, "groups", |name| has_word(name, GROUP_SHEETS), read);
    }
    let text = text_of(draft, source, "groups, give it a header such as \"group,job\"")?;
    if exams::is_competition(&text) {
        exams::read_competition(draft, &source.name, &text, Some(&known));
        return Ok(());
    } else if groups::is_json(&text) {
        return groups::read_json(draft, &known, &source.name, &text);
    }
    let sheet = split(draft, source, &text, |draft, sheet| groups::names_jobs(draft, &known, sheet))?;
    read(draft, &sheet)
}

/// The text of a file of rules. An empty one is more likely a failed export than a list of none.
fn text_of<'s>(draft: &mut Draft, source: &'s Source, way_out: &str) -> Result<std::borrow::Cow<'s, str>, Error> {
    let text = source.text(&mut draft.findings)?;
    if cells::trim(&text).is_empty() {
        let whole = draft.findings.source(&source.name, "row", "");
        return Err(draft.findings.fatal(whole, format!("the file is empty. If there really are no {way_out}.")));
    }
    Ok(text)
}

fn split<'t>(
    draft: &mut Draft,
    source: &Source,
    text: &'t str,
    makes_sense: impl Fn(&Draft, &Sheet<'_>) -> bool,
) -> Result<Sheet<'t>, Error> {
    if text.len() > 2 * limits::RULE_ENTRIES && LineCounter::new(text).line_at(text.len()) > limits::RULE_ENTRIES + 2 {
        let whole = draft.findings.source(&source.name, "row", "");
        return Err(draft.findings.fatal(whole, limits::too_many_rules()));
    }
    let mut findings = std::mem::take(&mut draft.findings);
    let sheet = Sheet::from_text(&mut findings, &source.name, text, |sheet| makes_sense(draft, sheet));
    draft.findings = findings;
    sheet
}

/// Reads the sheet that is named for the `rule`, or else the only one that shows anything.
fn read_one_sheet(
    draft: &mut Draft,
    source: &Source,
    rule: &str,
    is_named: impl Fn(&str) -> bool,
    read: impl Fn(&mut Draft, &Sheet<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let sheets = sheets(&mut draft.findings, source)?;
    let filled: Vec<_> = sheets.iter().filter(|(_, sheet)| !sheet.is_empty()).collect();
    let shown: Vec<_> = filled.iter().filter(|(_, sheet)| !sheet.layout.is_hidden).collect();
    let chosen = match (sheets.iter().find(|(name, _)| is_named(name)), &shown[..]) {
        (Some((_, sheet)), _) => sheet,
        (None, [(name, sheet)]) if link_of(name).is_none() => sheet,
        (None, []) => return Err(Error::input(format!("{}: the workbook shows no cells.", source.name))),
        _ => return Err(Error::input(format!("{}: which sheet has the {rule}? Name it \"{rule}\".", source.name))),
    };
    for (_, sheet) in filled.iter().filter(|(_, sheet)| sheet.place != chosen.place) {
        draft.findings.note(sheet.place, format!("took no {rule} from this sheet."));
    }
    read(draft, chosen)
}
