//! The jobs that the rows of a table stand for.

use std::collections::HashMap;

use crate::read::cells::{complaint, is_error, is_nothing};
use crate::read::draft::Draft;
use crate::read::table::header::Column;
use crate::read::table::reading::{RowKind, Table, above, is_blank_time};
use crate::read::table::titles::{Field, titled_unit};
use crate::text::quote;

/// Marks a row that is not exactly one job.
const NOT_ONE: u32 = u32::MAX;

pub(super) struct Jobs<'a> {
    pub table: &'a Table<'a>,
    /// The job of each row.
    only: Vec<u32>,
    /// The steps of a row, and the jobs that a summary row stands for.
    several: HashMap<usize, Vec<u32>>,
    /// The row of each job.
    pub rows: Vec<u32>,
}

/// The columns of the steps that a row has.
pub(super) fn steps<'t>(table: &'t Table<'_>, row: usize) -> impl Iterator<Item = &'t Column> {
    let columns = table.lengths.iter().map(|&index| &table.header.columns[index]);
    columns.filter(move |column| column.is(Field::Step) && !is_blank_time(table.grid.cell(row, column.index)))
}

/// The lock that a step's title names.
pub(super) fn station(column: &Column) -> String {
    if column.title.is_empty() { format!("step {}", column.index + 1) } else { titled_unit(&column.title).1.to_owned() }
}

impl<'a> Jobs<'a> {
    pub(super) fn add(draft: &mut Draft, table: &'a Table<'a>) -> Self {
        let (several, rows) = Default::default();
        let mut jobs = Self { table, only: vec![NOT_ONE; table.grid.len()], several, rows };
        let (mistakes, mut stray) = (draft.findings.mistakes(), None);
        for row in 0..table.grid.len() {
            match table.kinds[row] {
                _ if draft.must_stop() => break,
                RowKind::More => {
                    jobs.only[row] = jobs.only[row - 1];
                    jobs.several.extend(jobs.several.get(&(row - 1)).map(|steps| (row, steps.clone())));
                }
                RowKind::Job if is_error(table.name_of(row)) => {
                    let complaint = complaint(table.name_of(row), &table.header.columns[table.name].quoted());
                    draft.findings.mistake(table.place(row), format!("this row has {complaint}"));
                }
                RowKind::Job => jobs.add_row(draft, row),
                _ => continue,
            }
            let mut beyond =
                (table.header.columns.len()..table.grid.width(row)).map(|at| (at, table.grid.cell(row, at)));
            if let Some((at, extra)) = beyond.find(|extra| !extra.1.is_empty()) {
                table.fault(&mut draft.findings, row, format!("has the cell {} beyond the last column.", quote(extra)));
                stray = stray.max(Some(table.grid.width(row).max(at + 1)));
            }
        }
        if let Some(last) = stray {
            let way_out = "Put quotes around a cell that holds the separator. If such cells are to be left out";
            draft.findings.advise(format!("{way_out}: --column '#{last}=ignore'"));
        } else if draft.findings.mistakes() > mistakes {
            jobs.advise_on_names(draft);
        }
        jobs
    }

    fn add_row(&mut self, draft: &mut Draft, row: usize) {
        let (table, first) = (self.table, self.rows.len());
        let (place, name) = (table.place(row), table.job_name(row));
        let mut steps = steps(table, row).filter(|_| !name.is_empty()).peekable();
        if steps.peek().is_none() {
            self.only[row] = draft.add_job(place, name).inspect(|_| self.rows.push(row as u32)).unwrap_or(NOT_ONE);
        } else {
            let added = steps.filter_map(|step| draft.add_job(place, &format!("{name} ({})", station(step))));
            let added: Vec<u32> = added.inspect(|_| self.rows.push(row as u32)).collect();
            self.several.insert(row, added);
        }
        for summary in above(&table.parents, row) {
            self.several.entry(summary).or_default().extend(first as u32..self.rows.len() as u32);
        }
    }

    /// Names that are missing or repeat may be in the wrong column.
    fn advise_on_names(&self, draft: &mut Draft) {
        let header = &self.table.header;
        let is_other = |it: &&Column| it.index != self.table.name && it.field.is_none_or(Field::is_label);
        if let Some(other) = header.columns.iter().filter(is_other).find(|it| self.table.grid.is_filled(it.index)) {
            let ways = [
                ("has the names", "name"),
                ("tells rows of one name apart", "id"),
                ("is an order, whose rows follow one another", "route"),
            ];
            for (condition, meaning) in ways {
                draft.findings.advise(format!("If {} {condition}: {}", other.quoted(), header.flag(other, meaning)));
            }
        }
    }

    /// The job of a row, its steps, or all the jobs that a summary row stands for.
    #[inline]
    pub(super) fn of(&self, row: usize) -> &[u32] {
        match &self.only[row] {
            &NOT_ONE => self.several.get(&row).map_or(&[], Vec::as_slice),
            job => std::slice::from_ref(job),
        }
    }

    /// Visits the cells of a column, and reports those that hold a spreadsheet's error. A mistake may mean that the
    /// column is something else, so it comes with the flag that leaves the column out.
    pub(super) fn visit(&self, draft: &mut Draft, column: &Column, mut visit: impl FnMut(&mut Draft, usize, &'a str)) {
        let (table, mistakes) = (self.table, draft.findings.mistakes());
        for (row, text) in table.cells(column).filter(|cell| !self.of(cell.0).is_empty()) {
            if draft.must_stop() {
                break;
            } else if is_error(text) {
                table.fault(&mut draft.findings, row, format!("has {}", complaint(text, &column.quoted())));
            } else {
                visit(draft, row, text);
            }
        }
        if draft.findings.mistakes() > mistakes {
            self.advise(draft, column);
        }
    }

    pub(super) fn advise(&self, draft: &mut Draft, column: &Column) {
        let (meaning, flag) = (column.field.map_or("", Field::name), self.table.header.flag(column, "ignore"));
        match column.title.eq_ignore_ascii_case(meaning) {
            _ if column.is_stated() => {}
            true => draft.findings.advise(format!("To leave the column {} out: {flag}", column.quoted())),
            false => draft.findings.advise(format!("If {} does not mean \"{meaning}\": {flag}", column.quoted())),
        }
    }

    /// The same for a rule that only a job can have. A summary row's cell is left out, with a note.
    pub(super) fn visit_jobs(
        &self,
        draft: &mut Draft,
        column: &Column,
        mut visit: impl FnMut(&mut Draft, u32, &'a str),
    ) {
        let mut left_out = Vec::new();
        self.visit(draft, column, |draft, row, text| match self.table.kinds[row] {
            _ if is_nothing(text) => {}
            RowKind::Summary => left_out.push(row),
            _ => self.of(row).iter().for_each(|&job| visit(draft, job, text)),
        });
        let what = format!("ignored what summary rows have under {}. Give it to the jobs below them", column.quoted());
        self.table.note_rows(&mut draft.findings, &left_out, &what);
    }
}
