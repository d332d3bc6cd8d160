//! A table with a row per job. Every column, row and cell of it is either used, or named in a note or an error.

use std::collections::HashMap;

use super::cells::{complaint, expose_formula, fold, is_error, is_nothing, yes_or_no};
use super::grid::Grid;
use super::header::{Column, Header};
use super::keys::Keys;
use super::numbers::Times;
use super::outline::Outline;
use super::rows::{self, Kind};
use super::sheet::Sheet;
use super::titles::Field;
use super::{columns, constraints, joins, links, needs, routes, times};
use crate::read::draft::Draft;
use crate::read::findings::Place;
use crate::text::{quote, some_of};
use crate::{Error, limits};

/// Marks a row that is no job.
const NO_JOB: u32 = u32::MAX;

pub(super) struct Table<'a> {
    pub sheet: &'a Sheet<'a>,
    pub header: Header,
    pub grid: Grid,
    pub times: Times<'a>,
    /// The columns of the names and the durations.
    pub name: usize,
    pub duration: Option<usize>,
    pub kinds: Vec<Kind>,
    /// The job of each row.
    jobs: Vec<u32>,
    /// The row of each job.
    pub rows: Vec<u32>,
    /// The jobs that each summary row stands for.
    members: HashMap<usize, Vec<u32>>,
}

pub(super) fn read(draft: &mut Draft, sheet: &Sheet<'_>, needs_durations: bool) -> Result<(), Error> {
    let Some(mut header) = Header::of_jobs(sheet, needs_durations) else {
        return Err(Header::missing(&mut draft.findings, sheet, "\"name\" and \"duration\""));
    };
    if sheet.last_line().saturating_sub(header.row) > limits::JOBS {
        let message = format!("there are more lines below the header than the limit of {} jobs.", limits::JOBS);
        return Err(draft.findings.fatal(sheet.place, message));
    }
    if sheet.has_too_many_items(header.width) {
        return Err(draft.findings.fatal(sheet.place, limits::too_many_rules()));
    }
    let mut grid = Grid::below(sheet, header.row);
    // The columns that have been put to use, though they hold no field of a job.
    let mut spent = joins::join(draft, sheet.place.at(header.row), &mut header, &mut grid);
    let (name, duration) = columns::settle(draft, sheet, &mut header, &grid);
    let timed =
        header.columns.iter().filter(|column| column.field.is_some_and(|it| it.is_time() || it == Field::Capacity));
    let times = Times::new(sheet, header.row, timed, draft.days);
    let (kinds, jobs, rows, members) = Default::default();
    let mut table = Table { sheet, header, grid, times, name, duration, kinds, jobs, rows, members };
    draft.fold_locks = true;

    rows::sort(draft, &mut table);
    let outline = Outline::find(draft, &mut table);
    table.add_jobs(draft, &outline);
    if draft.must_stop() {
        return Ok(());
    }
    spent.extend(outline.column.into_iter().chain(routes::link(draft, &table)));
    let keys = Keys::new(&table);
    let used = columns::choose(draft, &table, &keys, &spent);
    times::read(draft, &table, &used);
    constraints::read(draft, &table, &used);
    needs::read(draft, &table, &used);
    links::read(draft, &table, &keys, &used);
    for column in &used {
        table.read_plain(draft, column);
    }
    columns::report_the_rest(draft, &table, &keys, &used, &spent);
    table.times.remarks().into_iter().for_each(|remark| draft.findings.note(sheet.place, remark));
    if draft.len() == 0 {
        draft.findings.note(sheet.place, "there are no jobs below the header.");
    }
    Ok(())
}

impl Table<'_> {
    pub(super) fn place(&self, row: usize) -> Place {
        self.sheet.place.at(self.grid.number(row))
    }

    pub(super) fn header_place(&self) -> Place {
        self.sheet.place.at(self.header.row)
    }

    #[inline]
    pub(super) fn name_of(&self, row: usize) -> &str {
        let name = self.grid.cell(row, self.name);
        if self.sheet.is_text() { expose_formula(name) } else { name }
    }

    /// The job of a row, or all those that a summary row stands for.
    #[inline]
    pub(super) fn jobs_of(&self, row: usize) -> &[u32] {
        match &self.jobs[row] {
            &NO_JOB => self.members.get(&row).map_or(&[], Vec::as_slice),
            job => std::slice::from_ref(job),
        }
    }

    /// The cells of a column that say something about a job or a summary row, with their rows.
    pub(super) fn cells(&self, column: &Column) -> impl Iterator<Item = (usize, &str)> {
        let (index, rows) = (column.index, if self.grid.is_filled(column.index) { self.grid.len() } else { 0 });
        (0..rows).map(move |row| (row, self.grid.cell(row, index))).filter(move |&(row, text)| {
            // A cell that is merged down all the rows of a job counts once.
            let repeats = || self.kinds[row] == Kind::More && self.grid.cell(row - 1, index) == text;
            !text.is_empty() && !self.jobs_of(row).is_empty() && !repeats()
        })
    }

    /// Visits the cells of a column that is in use, and reports those that hold a spreadsheet's error.
    pub(super) fn visit<'t>(
        &'t self,
        draft: &mut Draft,
        column: &Column,
        mut visit: impl FnMut(&mut Draft, usize, &'t str),
    ) {
        for (row, text) in self.cells(column) {
            if draft.must_stop() {
                break;
            } else if is_error(text) {
                self.fault(draft, row, format!("has {}", complaint(text, &column.quoted())));
            } else {
                visit(draft, row, text);
            }
        }
    }

    /// The same for a rule that only a job can have. A summary row's cell is left out, with a note.
    pub(super) fn visit_jobs<'t>(
        &'t self,
        draft: &mut Draft,
        column: &Column,
        mut visit: impl FnMut(&mut Draft, u32, &'t str),
    ) {
        let mut left_out = Vec::new();
        self.visit(draft, column, |draft, row, text| match self.jobs[row] {
            _ if is_nothing(text) => {}
            NO_JOB => left_out.push(row),
            job => visit(draft, job, text),
        });
        let what = format!("ignored what summary rows have under {}. Give it to the jobs below them", column.quoted());
        self.note_rows(draft, &left_out, &what);
    }

    /// Reports a mistake. The message continues a sentence that begins with the row's name.
    pub(super) fn fault(&self, draft: &mut Draft, row: usize, message: impl AsRef<str>) {
        draft.findings.mistake(self.place(row), format!("{} {}", quote(self.name_of(row)), message.as_ref()));
    }

    /// One note for all `rows`, which follow `what` by name and number.
    pub(super) fn note_rows(&self, draft: &mut Draft, rows: &[usize], what: &str) {
        /// Past this many, a list would bury the other notes.
        const LISTED: usize = 50;
        let label = |row: usize| match self.name_of(row) {
            "" => quote(self.grid.row(row).next().map_or("", |cell| cell.1)),
            name => quote(name),
        };
        let mut parts: Vec<String> =
            rows.iter().take(LISTED).map(|&row| format!("{} (row {})", label(row), self.grid.number(row))).collect();
        parts.extend((rows.len() > LISTED).then(|| format!("{} more", rows.len() - LISTED)));
        if !rows.is_empty() {
            draft.findings.note(self.sheet.place, format!("{what}: {}.", crate::text::all_of(parts.into_iter())));
        }
    }

    fn add_jobs(&mut self, draft: &mut Draft, outline: &Outline) {
        let renamed = self.tell_namesakes_apart(draft, outline);
        let mut jobs = vec![NO_JOB; self.grid.len()];
        let (mut rows, mut members) = (Vec::new(), HashMap::<usize, Vec<u32>>::new());
        for row in 0..self.grid.len() {
            match self.kinds[row] {
                Kind::More => jobs[row] = jobs[row - 1],
                Kind::Job if is_error(self.name_of(row)) => {
                    let complaint = complaint(self.name_of(row), &self.header.columns[self.name].quoted());
                    draft.findings.mistake(self.place(row), format!("this row has {complaint}"));
                }
                Kind::Job => {
                    let name = renamed.get(&row).map_or(self.name_of(row), String::as_str);
                    if let Some(job) = draft.add_job(self.place(row), name) {
                        jobs[row] = job;
                        rows.push(row as u32);
                        outline.above(row).for_each(|summary| members.entry(summary).or_default().push(job));
                    }
                }
                _ => continue,
            }
            let mut beyond = (self.header.columns.len()..self.grid.width(row)).map(|at| self.grid.cell(row, at));
            if let Some(extra) = beyond.find(|extra| !extra.is_empty()) {
                let way_out = "Give its column a title, or put quotes around a cell that holds the separator.";
                self.fault(draft, row, format!("has the cell {} beyond the last column. {way_out}", quote(extra)));
            }
            if draft.must_stop() {
                break;
            }
        }
        (self.jobs, self.rows, self.members) = (jobs, rows, members);
    }

    /// New names for rows that share one, where the table has another way to tell them apart.
    fn tell_namesakes_apart(&self, draft: &mut Draft, outline: &Outline) -> HashMap<usize, String> {
        let is_key = |column: &&Column| match column.field {
            Some(Field::Name) => column.index != self.name,
            field => matches!(field, Some(Field::Id | Field::Wbs)),
        };
        let steps = || self.header.steps().filter(|column| column.index != self.name);
        let key = self.header.columns.iter().find(is_key).or_else(steps);
        let by_number = self.header.all(Field::After).any(|column| {
            (0..self.grid.len()).any(|row| self.grid.cell(row, column.index).starts_with(|c: char| c.is_ascii_digit()))
        });
        if key.is_none() && !by_number && outline.is_empty() {
            return HashMap::new();
        }
        let jobs = || (0..self.grid.len()).filter(|&row| self.kinds[row] == Kind::Job);
        let mut uses = HashMap::new();
        jobs().for_each(|row| *uses.entry(crate::text::canonical(self.name_of(row))).or_insert(0u32) += 1);
        let new_name = |row: usize| {
            let name = self.name_of(row);
            if name.is_empty() || uses[&crate::text::canonical(name)] == 1 {
                return None;
            }
            let key = key.map(|key| self.grid.cell(row, key.index)).filter(|key| fold(key) != fold(name));
            let summary = outline.above(row).next().map(|summary| self.name_of(summary));
            let number = (by_number && name.contains(char::is_alphabetic))
                .then(|| (self.grid.number(row) - self.header.row).to_string());
            let mark = key.filter(|key| !key.is_empty()).or(summary).or(number.as_deref())?;
            Some((row, format!("{name} ({mark})")))
        };
        let renamed: Vec<(usize, String)> = jobs().filter_map(new_name).collect();
        if !renamed.is_empty() {
            let names = some_of(renamed.iter().map(|(_, name)| quote(name)));
            draft.findings.note(self.sheet.place, format!("some rows share a name, so they are called {names}."));
        }
        renamed.into_iter().collect()
    }

    fn read_plain(&self, draft: &mut Draft, column: &Column) {
        match column.field {
            Some(Field::Alone) => self.visit(draft, column, |draft, row, text| match yes_or_no(text) {
                Some(true) => self.jobs_of(row).iter().for_each(|&job| draft.set_alone(job)),
                Some(false) => {}
                None => {
                    self.fault(draft, row, format!("has {} under {}. Write yes or no.", quote(text), column.quoted()))
                }
            }),
            Some(Field::Command) => self.visit(draft, column, |draft, row, text| {
                self.jobs_of(row).iter().for_each(|&job| draft.set_command(job, text));
            }),
            _ => {}
        }
    }
}
