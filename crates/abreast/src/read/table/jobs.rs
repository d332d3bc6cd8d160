//! A file with a table of jobs: finds the table, decides its reading, and applies that.

use std::fmt::Write;

use super::account::account;
use super::apply::apply;
use super::decide::setting::Setting;
use super::decide::{decide, header};
use super::header::Header;
use super::known::Known;
use super::reading::Table;
use super::sheet::Sheet;
use super::sheets::sheets;
use super::stated::Stated;
use super::titles::{Basis, Field, JOB_COLUMNS, has_word};
use super::{exams, pairs, resources};
use crate::Error;
use crate::read::draft::{Draft, PairRule};
use crate::read::source::Source;
use crate::text::quote;

/// Words in the name of a sheet that only shows how to fill in the others, and in that of a sheet of groups.
const GUIDES: &str = "read readme instructions help example examples sample legend";
pub(super) const GROUP_SHEETS: &str = "groups students enrolments enrollments";

/// What the user has said about a table of jobs.
#[derive(Clone, Copy)]
pub(in crate::read) struct Choices<'a> {
    pub stated: &'a [Stated],
    pub needs_durations: bool,
    /// Some file gives conflicts or agreements.
    pub has_pairs: bool,
    /// This very file does.
    pub own_pairs: Option<PairRule>,
}

impl Choices<'_> {
    fn header(self, sheet: &Sheet<'_>) -> Option<Header> {
        header::find(sheet, &sheet.top(), self.stated, self.needs_durations)
    }
}

pub(in crate::read) fn read_text(draft: &mut Draft, file: &str, text: &str, choices: Choices<'_>) -> Result<(), Error> {
    let is_open = choices.stated.is_empty();
    if is_open && exams::is_competition(text) {
        exams::read_competition(draft, file, text, None);
        return Ok(());
    } else if is_open
        && file.to_lowercase().ends_with(".crs")
        && text.trim_start().starts_with(|c: char| c.is_ascii_digit())
    {
        exams::read_courses(draft, file, text);
        return Ok(());
    }
    let sheet = Sheet::from_text(&mut draft.findings, file, text, |sheet| choices.header(sheet).is_some())?;
    let has_one_title = !choices.needs_durations && choices.header(&sheet).is_some_and(|it| it.columns.len() == 1);
    read(draft, file, &if has_one_title { sheet.in_one_column() } else { sheet }, choices)
}

fn read(draft: &mut Draft, file: &str, sheet: &Sheet<'_>, choices: Choices<'_>) -> Result<(), Error> {
    let mut findings = std::mem::take(&mut draft.findings);
    let setting = Setting {
        file,
        stated: choices.stated,
        needs_durations: choices.needs_durations,
        pairs: choices.has_pairs.then_some(choices.own_pairs.is_some()),
        calendar: draft.calendar.as_ref(),
        day_order: draft.day_order,
        has_capacity: &|name| draft.has_capacity(name),
    };
    let table = decide(&mut findings, sheet, setting);
    draft.findings = findings;
    let table = table?;
    if let Some(text) = &mut draft.account {
        *text += &account(&table);
    }
    apply(draft, &table);
    match choices.own_pairs.filter(|_| table.header.has(Field::Matrix)) {
        Some(link) => read_matrix(draft, file, &table, link),
        None => Ok(()),
    }
}

/// Reads the names and the columns of a matrix as a file of pairs, with each row on its own line.
fn read_matrix(draft: &mut Draft, file: &str, table: &Table<'_>, link: PairRule) -> Result<(), Error> {
    let (mut text, mut line) = (String::new(), 1);
    let mut add = |number: usize, cells: &mut dyn Iterator<Item = &str>| {
        text.extend((line..number).map(|_| '\n'));
        cells.for_each(|cell| _ = write!(text, "\"{}\"\t", cell.replace('"', "\"\"")));
        text.pop();
        line = number;
    };
    let columns = || table.header.all(Field::Matrix);
    add(table.header.row, &mut [""].into_iter().chain(columns().map(|column| &*column.title)));
    for row in table.jobs() {
        let ticks = columns().map(|column| table.grid.cell(row, column.index));
        add(table.grid.number(row), &mut [table.job_name(row)].into_iter().chain(ticks));
    }
    draft.has_own_pairs = true;
    let sheet = Sheet::from_text(&mut draft.findings, file, &text, |_| true)?;
    pairs::read(draft, &Known::default(), link, &sheet)
}

/// The rule that a sheet's name announces.
pub(super) fn link_of(sheet_name: &str) -> Option<PairRule> {
    match JOB_COLUMNS.meaning(sheet_name).filter(|meaning| meaning.basis == Basis::Firm)?.field {
        Field::Conflicts => Some(PairRule::Conflict),
        Field::Agreements => Some(PairRule::Agreement),
        _ => None,
    }
}

/// Reads the jobs from the sheet called "jobs" or else the first that has them, and rules from sheets named for one.
pub(in crate::read) fn read_workbook(draft: &mut Draft, source: &Source, choices: Choices<'_>) -> Result<(), Error> {
    let sheets = sheets(&mut draft.findings, source)?;
    let tables = || (0..sheets.len()).filter(|&at| link_of(&sheets[at].0).is_none());
    let claim = |at: usize| {
        let (name, sheet) = &sheets[at];
        let header = choices.header(sheet)?;
        let basis = |field| header.best(field).map_or(Basis::Weak, |column| column.basis.max(Basis::Firm));
        let is_aside = resources::has_capacities(name)
            || resources::has_assignments(name)
            || name.starts_with('#')
            || has_word(name, GUIDES);
        let doubt =
            (basis(Field::Duration) == Basis::Weak, basis(Field::Name).max(basis(Field::Duration)) > Basis::Firm);
        Some((sheet.layout.is_hidden, !name.trim().eq_ignore_ascii_case("jobs"), is_aside, doubt, at))
    };
    let chosen = tables().filter_map(claim).min().map(|claim| claim.4).or_else(|| tables().next()).unwrap_or(0);
    let others = || sheets.iter().enumerate().filter(|sheet| sheet.0 != chosen).map(|sheet| sheet.1);
    for (_, sheet) in others().filter(|(name, sheet)| resources::has_capacities(name) && !sheet.is_empty()) {
        resources::read_capacities(draft, sheet);
    }
    if sheets[chosen].1.layout.is_hidden {
        draft.findings.note(sheets[chosen].1.place, "read this hidden sheet, since no other has jobs.");
    }
    if let Some(text) = &mut draft.account {
        *text += &format!("The jobs are on the sheet {}. ", quote(&sheets[chosen].0));
    }
    read(draft, &source.name, &sheets[chosen].1, choices)?;
    for (name, sheet) in others() {
        match (link_of(name), JOB_COLUMNS.near_miss(name).filter(|miss| miss.field != Field::Deadline)) {
            (Some(link), _) => pairs::read(draft, &Known::default(), link, sheet)?,
            _ if sheet.is_empty() || resources::has_capacities(name) => {}
            _ if sheet.layout.is_hidden => draft.findings.note(sheet.place, "ignored this hidden sheet."),
            _ if resources::has_assignments(name) => resources::read_assignments(draft, sheet),
            (None, Some(miss)) => draft.findings.mistake(
                sheet.place,
                format!(
                    "this sheet's name looks like the rule {}, but only sheets called \"conflicts\", \"agreements\" or \
                     \"resources\" are read as rules. Rename it, or put # before its name to skip it.",
                    quote(miss.field.name())
                ),
            ),
            (None, None) if has_word(name, GROUP_SHEETS) => {
                let way_out = format!("For its groups: --groups {}", crate::text::shell_word(&source.name));
                draft.findings.note(sheet.place, format!("took no jobs from this sheet. {way_out}"));
            }
            (None, None) => draft.findings.note(sheet.place, "ignored this sheet."),
        }
    }
    Ok(())
}
