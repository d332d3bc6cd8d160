//! Reads a table of groups as it was decided. A cell that does not fit is a mistake.

use super::super::grid::Grid;
use super::super::known::Known;
use super::super::titles::has_word;
use super::cells::filled;
use super::locks::NamedGroups;
use super::members::{Members, Title, names_group, place_of};
use super::shape::{GroupReading, Shape};
use crate::read::cells::{for_each_item, is_error, is_nothing, tick};
use crate::read::draft::Draft;
use crate::read::findings::Place;
use crate::text::quote;

struct GroupReader<'a> {
    draft: &'a mut Draft,
    known: &'a Known,
    groups: NamedGroups,
    /// The row that is being read, and its number.
    place: Place,
    number: usize,
    /// Whether a row so far has left its group to the row above.
    has_continued: bool,
}

/// The cells of a row that hold something, with their columns.
type FilledCells<'a> = &'a [(usize, &'a str)];

pub(super) fn groups(
    draft: &mut Draft,
    known: &Known,
    grid: &Grid,
    sheet: Place,
    reading: &GroupReading<'_>,
) -> NamedGroups {
    let mut reader =
        GroupReader { draft, known, groups: NamedGroups::default(), place: sheet, number: 0, has_continued: false };
    let first = reading.first + usize::from(!matches!(reading.shape, Shape::Lines { .. }));
    let (mut cells, mut names) = (Vec::new(), Vec::new());
    for row in (first..grid.len()).filter(|row| reading.skipped.binary_search(row).is_err()) {
        (reader.place, reader.number) = (sheet.at(grid.number(row)), grid.number(row));
        cells.clear();
        cells.extend(filled(grid, row));
        match &reading.shape {
            Shape::Ticks { side, columns, has_jobs_above } => reader.ticks(&cells, side, columns, *has_jobs_above),
            Shape::ColumnPerGroup(titles) => reader.columns(&cells, titles, false),
            Shape::ColumnPerJob(titles) => reader.columns(&cells, titles, true),
            Shape::Rows { jobs, members, last } => reader.row(&cells, jobs, members.as_ref(), *last, &mut names),
            Shape::Lines { name } => reader.line(&cells, *name),
        }
        if reader.draft.must_stop() || reader.groups.is_too_large() {
            break;
        }
    }
    reader.groups
}

/// The items of a list. Spaces separate numbers and codes, but not the parts of a name.
fn people_in(list: &str) -> Vec<String> {
    let mut names = Vec::new();
    for_each_item(list, |item| match item.split_whitespace().all(|word| word.contains(|c: char| c.is_ascii_digit())) {
        true => names.extend(item.split_whitespace().map(str::to_owned)),
        false => names.push(item.to_owned()),
    });
    if is_error(list) { vec![list.to_owned()] } else { names }
}

impl GroupReader<'_> {
    fn mistake(&mut self, message: String) {
        self.draft.findings.mistake(self.place, message);
    }

    /// The jobs in a cell. Anything else in it is a mistake.
    fn jobs(&mut self, cell: &str) -> Vec<u32> {
        let (jobs, unknown) = self.known.jobs_in(self.draft, cell).unwrap_or_else(|| {
            let mut is_empty = true;
            for_each_item(cell, |_| is_empty = false);
            (Vec::new(), (!is_empty).then(|| cell.to_owned()))
        });
        if let Some(unknown) = unknown.filter(|_| !self.draft.must_stop()) {
            self.mistake(format!("the group has {}", Known::refusal(self.draft, &unknown)));
        }
        jobs
    }

    fn add(&mut self, group: &str, jobs: &[u32]) {
        if is_error(group) || (group.is_empty() && !jobs.is_empty()) {
            return self.mistake(format!("{} is not the name of a group.", quote(group)));
        }
        self.groups.add(group, jobs);
    }

    /// Adds the jobs that one of two texts names to the group that the other does.
    fn join(&mut self, title: &str, other: &str, is_title_job: bool) {
        let (group, jobs) = if is_title_job { (other, title) } else { (title, other) };
        let jobs = self.jobs(jobs);
        self.add(group, &jobs);
    }

    fn ticks(&mut self, row: FilledCells<'_>, side: &Members<'_>, columns: &[Title<'_>], has_jobs_above: bool) {
        let name = side.names(row.iter().copied()).concat();
        for &(column, cell) in row.iter().filter(|cell| tick(cell.1) != Some(false)) {
            match (place_of(columns, column).map(|at| columns[at].1), tick(cell)) {
                (Some(_), Some(_)) if name.is_empty() && !has_jobs_above => {
                    return self.mistake("this row has ticks, but no job.".to_owned());
                }
                (Some(title), Some(_)) => self.join(title, &name, has_jobs_above),
                (Some(title), None) => self.mistake(format!("{} under {} is not a tick.", quote(cell), quote(title))),
                (None, _) => {}
            }
        }
    }

    fn columns(&mut self, row: FilledCells<'_>, titles: &[Title<'_>], are_jobs: bool) {
        for &(column, cell) in row.iter().filter(|cell| !is_nothing(cell.1)) {
            match place_of(titles, column) {
                Some(at) => self.join(titles[at].1, cell, are_jobs),
                None => {
                    self.mistake(format!(
                        "{} has no {} above it.",
                        quote(cell),
                        if are_jobs { "job" } else { "group" }
                    ));
                }
            }
        }
    }

    /// `names` are the groups of the row above, and become those of this one.
    fn row(
        &mut self,
        row: FilledCells<'_>,
        columns: &[Title<'_>],
        members: Option<&Members<'_>>,
        last: usize,
        names: &mut Vec<String>,
    ) {
        let title = members.map_or("group", |members| members.columns()[0].1);
        let is_list = title.ends_with('s') && names_group(title) && !has_word(title, "class");
        let stated = members.map_or_else(|| vec![self.number.to_string()], |it| it.names(row.iter().copied()));
        match members {
            _ if is_list => *names = stated.iter().flat_map(|list| people_in(list)).collect(),
            Some(Members::Each(columns)) if columns.len() > 1 => {
                *names = stated.into_iter().filter(|name| !is_nothing(name)).collect();
            }
            _ if title != "group" && stated.iter().any(|name| is_nothing(name)) => {
                self.mistake(format!("{} is not the name of a group.", quote(&stated[0])));
            }
            // A blank continues the group above, as in a pivot table.
            _ if stated.is_empty() => {
                if !names.is_empty() && !row.is_empty() && !std::mem::replace(&mut self.has_continued, true) {
                    let note = format!("a row with nothing under {} belongs to the group above it.", quote(title));
                    self.draft.findings.note(self.place, note);
                }
                names.resize(1, String::new());
            }
            _ => *names = stated,
        }
        // With no group beside it, a job has no rule to lose.
        if names.is_empty() && row.iter().all(|cell| cell.0 <= last) {
            return;
        }
        // Jobs or names may run on past the last title.
        let mut jobs = Vec::new();
        for &(column, cell) in row {
            if place_of(columns, column.min(last)).is_some() {
                jobs.extend(self.jobs(cell));
            } else if column > last && is_list && members.is_some_and(|members| members.has(last)) {
                names.push(cell.to_owned());
            } else if column > last {
                return self.mistake(format!("{} is beyond the last column.", quote(cell)));
            }
        }
        names.iter().for_each(|name| self.add(name, &jobs));
    }

    fn line(&mut self, row: FilledCells<'_>, name: Option<usize>) {
        let mut cells: Vec<&str> = row.iter().map(|cell| cell.1).collect();
        let mut group = self.number.to_string();
        if let Some(at) = name.filter(|&at| at < cells.len()) {
            // "Ann: algebra, botany".
            let label = cells.remove(at);
            let (label, rest) = label
                .split_once([':', ','])
                .filter(|it| it.1.is_empty() || self.known.jobs_in(self.draft, it.1.trim()).is_some())
                .unwrap_or((label, ""));
            cells.push(rest.trim());
            label.clone_into(&mut group);
        }
        let jobs: Vec<u32> = cells.into_iter().flat_map(|cell| self.jobs(cell)).collect();
        self.add(&group, &jobs);
    }
}
