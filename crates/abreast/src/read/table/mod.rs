//! Tables as people save them: of jobs, of pairs, of groups, of resources, and of plans.

mod account;
mod apply;
mod dates;
mod decide;
mod entries;
mod exams;
mod fractions;
mod grid;
mod groups;
mod header;
mod index;
mod jobs;
mod known;
mod layout;
mod names;
mod numbers;
mod pairs;
mod plan;
mod reading;
mod resources;
mod sheet;
mod sheets;
mod span;
mod stated;
mod titles;
mod totals;
#[cfg(feature = "spreadsheets")]
mod workbook;

pub(super) use jobs::{Choices, read_text, read_workbook};
use jobs::{GROUP_SHEETS, link_of};
use known::Known;
pub(super) use plan::read_plan;
use sheet::Sheet;
use sheets::sheets;
pub(super) use stated::Stated;
use titles::has_word;

use super::cells;
use super::draft::{Draft, PairRule};
use super::source::{LineCounter, Source};
use crate::{Error, limits};

/// Reads a file of pairs.
pub(super) fn read_pairs(draft: &mut Draft, link: PairRule, source: &Source) -> Result<(), Error> {
    let known = Known::default();
    let read = |draft: &mut Draft, sheet: &Sheet<'_>| pairs::read(draft, &known, link, sheet);
    if source.is_workbook() {
        let rule = if link == PairRule::Conflict { "conflicts" } else { "agreements" };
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
