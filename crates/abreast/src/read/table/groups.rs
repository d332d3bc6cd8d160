//! Groups of jobs that may not overlap, such as each student's exams. Each group becomes a lock.
//!
//! A file has a line per group, a row per group and job, a column per group, or a matrix of ticks.

use std::collections::HashMap;

use super::cells::{expose_formula, fold, for_each_item, is_error, is_nothing, tick};
use super::grid::Grid;
use super::known::Known;
use super::members::{JOB_WORDS, Members, names_group};
use super::sheet::Sheet;
use super::titles::has_word;
use super::totals;
use crate::read::draft::Draft;
use crate::text::{all_of, count, quote};

/// How many rows are looked at to tell the shape.
const SAMPLE: usize = 1000;

/// Whether some row near the top has several cells, of which one is a job or a list of jobs.
pub(super) fn names_jobs(draft: &Draft, known: &Known, sheet: &Sheet<'_>) -> bool {
    let is_job = |cell: &(usize, &str)| {
        let (mut items, mut jobs) = (0, 0);
        for_each_item(cell.1, |item| {
            (items, jobs) = (items + 1, jobs + usize::from(known.find(draft, item).is_some()))
        });
        known.find(draft, cell.1).is_some() || (jobs > 0 && jobs == items)
    };
    sheet.top().iter().map(|row| super::cells::filled(&row.1)).any(|cells| cells.len() > 1 && cells.iter().any(is_job))
}

/// Groups by name, in the order of their first mention.
#[derive(Default)]
pub(super) struct Groups {
    index: HashMap<String, usize>,
    groups: Vec<(String, Vec<u32>)>,
    entries: usize,
}

impl Groups {
    pub(super) fn add(&mut self, group: &str, job: u32) {
        let at = *self.index.entry(fold(group).into_owned()).or_insert(self.groups.len());
        if at == self.groups.len() {
            self.groups.push((group.to_owned(), Vec::new()));
        }
        self.groups[at].1.push(job);
        self.entries += 1;
    }

    /// Makes a lock of each group that keeps jobs apart. Of groups with the same jobs, one is enough.
    pub(super) fn lock(self, draft: &mut Draft, name: impl Fn(&str) -> String) {
        draft.add_groups(self.groups.into_iter().map(|(group, jobs)| (name(&group), jobs)));
    }
}

struct Reader<'a> {
    draft: &'a mut Draft,
    known: &'a Known,
    sheet: &'a Sheet<'a>,
    grid: &'a Grid,
    groups: Groups,
    /// The first row that is no title of the whole file.
    first: usize,
}

pub(super) fn read(draft: &mut Draft, known: &Known, file: &str, sheet: &Sheet<'_>) {
    let grid = Grid::below(sheet, 0);
    let mut reader = Reader { draft, known, sheet, grid: &grid, groups: Groups::default(), first: 0 };
    let is_title = |row: usize| {
        let has_no_job = || grid.row(row).all(|cell| reader.jobs_in(cell.1).is_none());
        (grid.row(row).count() == 1 || grid.cell(row, 0).starts_with('#')) && row + 1 < grid.len() && has_no_job()
    };
    reader.first = (0..grid.len()).take_while(|&row| is_title(row)).count();
    if reader.first > 0 {
        reader.note(reader.first, format!("ignored {} above this one.", count(reader.first, "row")));
    }
    let noun = if grid.len() == 0 { None } else { reader.read_matrix().or_else(|| reader.read_titled()) };
    let noun = noun.or_else(|| reader.read_rosters()).or_else(|| reader.read_lines());
    let Reader { draft, groups, .. } = reader;
    if groups.groups.iter().all(|group| group.1.iter().all(|&job| job == group.1[0])) {
        draft.findings.note(sheet.place, "no group here has two jobs.");
    }
    let file = file.rsplit(['/', '\\']).next().unwrap_or(file);
    groups.lock(draft, |group| match &noun {
        Some(noun) if names_group(group) || noun.is_empty() && group.contains(char::is_alphabetic) => group.to_owned(),
        Some(noun) if noun.is_empty() => format!("group {group}"),
        Some(noun) => format!("{noun} {group}"),
        None => format!("row {group} of {file}"),
    });
}

/// "Student" for the titles "Students" and "Student 1".
fn noun(title: &str) -> &str {
    let title = title.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    if title.ends_with("ss") { title } else { title.trim_end_matches('s') }
}

/// The items of a list. Spaces separate numbers and codes, but not the parts of a name.
fn people_in(list: &str) -> Vec<String> {
    let mut names = Vec::new();
    for_each_item(list, |item| match item.split_whitespace().all(|word| word.contains(|c: char| c.is_ascii_digit())) {
        true => names.extend(item.split_whitespace().map(str::to_owned)),
        false => names.push(item.to_owned()),
    });
    names
}

/// Each way of reading gives the word for a group if the groups have names, and `None` if the file has another shape.
impl<'a> Reader<'a> {
    fn cell(&self, row: usize, column: usize) -> &'a str {
        expose_formula(self.grid.cell(row, column))
    }

    fn note(&mut self, row: usize, message: String) {
        self.draft.findings.note(self.sheet.place.at(self.grid.number(row)), message);
    }

    fn mistake(&mut self, row: usize, message: String) {
        self.draft.findings.mistake(self.sheet.place.at(self.grid.number(row)), message);
    }

    fn job(&self, text: &str) -> Option<u32> {
        self.known.find(self.draft, text)
    }

    /// The jobs of a cell, or of a list in it, and the first item that is none. `None` if it has no job at all.
    fn jobs_in(&self, cell: &str) -> Option<(Vec<u32>, Option<String>)> {
        if let Some(job) = self.job(cell) {
            return Some((vec![job], None));
        }
        let (mut jobs, mut unknown) = (Vec::new(), None);
        for_each_item(cell, |item| {
            let spaced = || item.split_whitespace().map(|word| self.job(word)).collect::<Option<Vec<u32>>>();
            match self.job(item).map(|job| vec![job]).or_else(spaced) {
                Some(found) => jobs.extend(found),
                None => _ = unknown.get_or_insert_with(|| item.to_owned()),
            }
        });
        (!jobs.is_empty()).then_some((jobs, unknown))
    }

    fn add(&mut self, row: usize, group: &str, cell: &str) {
        let (jobs, unknown) = self.jobs_in(cell).unwrap_or((Vec::new(), (!is_nothing(cell)).then(|| cell.to_owned())));
        if is_error(group) || (group.is_empty() && !jobs.is_empty()) {
            return self.mistake(row, format!("{} is not the name of a group.", quote(group)));
        }
        jobs.into_iter().for_each(|job| self.groups.add(group, job));
        if let Some(unknown) = unknown.filter(|_| !self.draft.must_stop()) {
            self.mistake(row, format!("the group has {}", Known::refusal(self.draft, &unknown)));
        }
    }

    fn must_stop(&self) -> bool {
        self.draft.must_stop() || self.groups.entries > crate::limits::RULE_ENTRIES
    }

    fn below(&self) -> std::ops::Range<usize> {
        self.first + 1..self.grid.len()
    }

    /// Whether most of the cells that a column has in `rows` name jobs.
    fn has_jobs(&self, column: usize, rows: std::ops::Range<usize>) -> bool {
        let cells = rows.take(SAMPLE).map(|row| self.cell(row, column)).filter(|cell| !is_nothing(cell));
        cells.map(|cell| if self.jobs_in(cell).is_some() { 1 } else { -1 }).sum::<i32>() > 0
    }

    fn has_ticks(&self, column: usize) -> bool {
        let is_total = |row: &usize| self.grid.row(*row).any(|cell| totals::is_label(cell.1));
        let is_tick = |row| super::cells::yes_or_no(self.cell(row, column)).is_some();
        self.below().take(SAMPLE).filter(|row| !is_total(row)).all(is_tick)
    }

    /// Ticks, with the jobs above them and the groups beside them, or the other way round.
    fn read_matrix(&mut self) -> Option<String> {
        let head: Vec<(usize, &str)> = self.grid.row(self.first).filter(|cell| !totals::is_label(cell.1)).collect();
        let corner = self.grid.row(self.below().next()?).next()?.0;
        let (ticked, others): (Vec<(usize, &str)>, Vec<_>) =
            head.iter().partition(|cell| cell.0 > corner && self.has_ticks(cell.0));
        let corner_title = self.cell(self.first, corner);
        let jobs_above = 2 * ticked.iter().filter(|cell| self.job(cell.1).is_some()).count() > ticked.len();
        let jobs_beside = self.has_jobs(corner, self.below());
        let is_pair = ticked.len() == 1 && (has_word(ticked[0].1, JOB_WORDS) || names_group(ticked[0].1));
        let has_other_jobs = others.iter().any(|cell| cell.0 > corner && self.has_jobs(cell.0, self.below()));
        if ticked.is_empty()
            || is_pair
            || others.iter().any(|cell| self.job(cell.1).is_some() && self.has_jobs(cell.0, self.below()))
            || self.job(corner_title).is_some()
            || !(jobs_above || jobs_beside && !has_other_jobs)
        {
            return None;
        }
        if !jobs_above || (jobs_beside && has_word(corner_title, JOB_WORDS) && !names_group(corner_title)) {
            let side = Members::Together(vec![(corner, corner_title)]);
            self.read_ticks(&side, &head, |reader, row, side, top| reader.add(row, top, side));
            return Some(String::new());
        }
        // Without a header, a first line such as "s1 1 2" looks the same.
        let is_one = |cell: (usize, &str)| cell.0 == corner || cell.1 == "1";
        if corner_title.contains(|c: char| c.is_ascii_digit()) && self.below().all(|row| self.grid.row(row).all(is_one))
        {
            return None;
        }
        if jobs_beside && !names_group(corner_title) {
            self.note(self.first, "took the rows for the groups, and the columns for the jobs.".to_owned());
        }
        let mut before: Vec<_> = others.into_iter().filter(|cell| cell.0 < ticked[0].0).collect();
        before.retain(|cell| self.job(cell.1).is_none());
        before.extend(corner_title.is_empty().then_some((corner, "")));
        let side = Members::Together(self.members(&before, false)?.columns().to_vec());
        self.read_ticks(&side, &head, |reader, row, side, top| reader.add(row, side, top));
        Some(side.columns()[0].1.to_owned())
    }

    fn read_ticks(
        &mut self,
        side: &Members<'_>,
        head: &[(usize, &'a str)],
        add: impl Fn(&mut Self, usize, &str, &str),
    ) {
        let is_read = |cell: &&(usize, &str)| {
            self.job(cell.1).is_some() || (cell.0 > side.columns()[0].0 && self.has_ticks(cell.0))
        };
        let (read, ignored): (Vec<&(usize, &str)>, Vec<_>) =
            head.iter().filter(|cell| !side.columns().contains(cell)).partition(is_read);
        let mut skipped: Vec<&str> =
            self.grid.row(self.first).map(|it| it.1).filter(|it| totals::is_label(it)).collect();
        skipped.extend(ignored.iter().map(|cell| cell.1));
        for row in self.below() {
            let label = self.grid.row(row).next().map_or("", |cell| cell.1);
            if totals::is_label(label) && self.job(label).is_none() {
                skipped.push(label);
                continue;
            }
            let side = side.names(|column| self.cell(row, column)).concat();
            for &&(column, top) in &read {
                match tick(self.cell(row, column)) {
                    _ if self.must_stop() => return,
                    Some(true) => add(self, row, &side, top),
                    Some(false) => {}
                    None => self
                        .mistake(row, format!("{} under {} is not a tick.", quote(self.cell(row, column)), quote(top))),
                }
            }
        }
        self.note_ignored(skipped);
    }

    fn note_ignored(&mut self, titles: Vec<&str>) {
        if !titles.is_empty() {
            self.note(self.first, format!("ignored {}.", all_of(titles.into_iter().map(quote))));
        }
    }

    /// A header, with a column of groups beside columns of jobs, or with nothing but jobs below it.
    fn read_titled(&mut self) -> Option<String> {
        let head: Vec<(usize, &str)> = self.grid.row(self.first).collect();
        let is_plain = matches!(head[..], [(_, "group"), (_, "job")]);
        if !is_plain && head.iter().any(|cell| self.jobs_in(cell.1).is_some()) {
            return None;
        }
        let says_job = |cell: &(usize, &str)| has_word(cell.1, JOB_WORDS) && !names_group(cell.1);
        let says_group = |cell: &(usize, &str)| names_group(cell.1) && !has_word(cell.1, JOB_WORDS);
        let with_jobs: Vec<_> = head.iter().copied().filter(|cell| self.has_jobs(cell.0, self.below())).collect();
        let titled: Vec<_> = head.iter().copied().filter(says_job).collect();
        let is_empty = |cell: &(usize, &str)| self.below().all(|row| is_nothing(self.cell(row, cell.0)));
        let both: Vec<_> = titled.iter().copied().filter(|cell| with_jobs.contains(cell) || is_empty(cell)).collect();
        let untitled: Vec<_> = with_jobs.iter().copied().filter(|cell| !says_group(cell)).collect();
        let is_by_column = with_jobs.len() == head.len() && titled.is_empty();
        if is_by_column && untitled.is_empty() && head.len() > 1 {
            for row in self.below() {
                head.iter().for_each(|&(column, group)| self.add(row, group, self.cell(row, column)));
            }
            self.note(self.first, "read each column as a group.".to_owned());
            return Some(String::new());
        }
        let mut jobs = [both, untitled, titled].into_iter().find(|columns| !columns.is_empty())?;
        jobs.sort_unstable();
        let others: Vec<_> = head.iter().copied().filter(|cell| !jobs.contains(cell)).collect();
        let is_single = |row| self.jobs_in(self.cell(row, jobs[0].0)).is_none_or(|found| found.0.len() == 1);
        let members = self.members(&others, jobs.len() == 1 && self.below().take(SAMPLE).all(is_single));
        if members.is_none() && !jobs.iter().all(|cell| has_word(cell.1, JOB_WORDS)) {
            let way_out =
                "Title the groups' column \"group\" or \"student\", and that of the jobs \"job\" or \"exam\".";
            self.mistake(self.first, format!("the header does not say which cells make up a group. {way_out}"));
            return Some(String::new());
        }
        let groups = members.as_ref().map_or(&[][..], Members::columns);
        let mut ignored: Vec<&str> = others.iter().filter(|cell| !groups.contains(cell)).map(|cell| cell.1).collect();
        ignored.extend(self.read_rows(&jobs, members.as_ref(), head[head.len() - 1]));
        self.note_ignored(ignored);
        Some(groups.first().map_or("row", |group| noun(group.1)).to_owned())
    }

    fn members(&self, columns: &[(usize, &'a str)], must_repeat: bool) -> Option<Members<'a>> {
        Members::among(columns, must_repeat, |column| self.below().map(move |row| self.cell(row, column)))
    }

    /// Reads the rows below a header whose `last` title is given. Gives the labels of the totals that it skipped.
    fn read_rows(
        &mut self,
        jobs: &[(usize, &str)],
        members: Option<&Members<'_>>,
        last: (usize, &str),
    ) -> Vec<&'a str> {
        let groups = members.map_or(&[][..], Members::columns);
        let is_plural = |title: &str| title.ends_with('s') && names_group(title) && !has_word(title, "class");
        let is_list = groups.iter().any(|group| is_plural(group.1));
        let (mut names, mut skipped) = (Vec::new(), Vec::new());
        for row in self.below() {
            let mut cells: Vec<&str> = jobs.iter().map(|cell| self.cell(row, cell.0)).collect();
            let label = self.grid.row(row).next().map_or("", |cell| cell.1);
            if totals::is_label(label) && cells.iter().all(|cell| self.jobs_in(cell).is_none()) {
                skipped.push(label);
                continue;
            }
            let stated = match members {
                Some(members) => members.names(|column| self.cell(row, column)),
                None => vec![self.grid.number(row).to_string()],
            };
            match members {
                _ if is_list => names = stated.iter().flat_map(|list| people_in(list)).collect(),
                Some(Members::Each(columns)) if columns.len() > 1 => {
                    names = stated.into_iter().filter(|name| !is_nothing(name)).collect();
                }
                _ if groups.iter().any(|group| group.1 != "group") && stated.iter().any(|name| is_nothing(name)) => {
                    self.mistake(row, format!("{} is not the name of a group.", quote(&stated[0])));
                }
                // A blank continues the group above, as in a pivot table.
                _ if stated.is_empty() => names.resize(1, String::new()),
                _ => names = stated,
            }
            // Jobs or names may run on past the last title.
            let mut beyond = self.grid.row(row).filter(|cell| cell.0 > last.0).map(|cell| cell.1);
            if jobs.contains(&last) {
                cells.extend(beyond);
            } else if is_list && groups.contains(&last) {
                names.extend(beyond.map(str::to_owned));
            } else if let Some(cell) = beyond.next() {
                self.mistake(row, format!("{} is beyond the last column.", quote(cell)));
            }
            names.iter().for_each(|name| cells.iter().for_each(|cell| self.add(row, name, cell)));
            if self.must_stop() {
                break;
            }
        }
        skipped
    }

    /// A column per job, with those who sit it below its name.
    fn read_rosters(&mut self) -> Option<String> {
        let head: Vec<(usize, &str)> = self.grid.row(self.first).collect();
        let is_named = |cell: &(usize, &str)| cell.1.contains(char::is_alphabetic) && self.job(cell.1).is_some();
        let has_no_job = |row: usize| self.grid.row(row).all(|cell| self.jobs_in(cell.1).is_none());
        if self.below().len() < 2 || !head.iter().all(is_named) || !self.below().all(has_no_job) {
            return None;
        }
        self.note(self.first, "read each column as a job, with its groups below it.".to_owned());
        let grid = self.grid;
        for (row, (column, name)) in self.below().flat_map(|row| grid.row(row).map(move |cell| (row, cell))) {
            match head.binary_search_by_key(&column, |cell| cell.0) {
                _ if is_nothing(name) => {}
                Ok(at) => self.add(row, name, head[at].1),
                Err(_) => self.mistake(row, format!("{} has no job above it.", quote(name))),
            }
        }
        Some(String::new())
    }

    /// No header: each line has a group's jobs, perhaps with its name before them or after its one job.
    fn read_lines(&mut self) -> Option<String> {
        let rows = self.first..self.grid.len();
        let sample = || rows.clone().take(SAMPLE).filter(|&row| !self.grid.cell(row, 0).starts_with('#'));
        let are_pairs = sample().all(|row| self.grid.row(row).count() == 2);
        let ends =
            |row: usize| [self.grid.row(row).next(), self.grid.row(row).last()].map(|it| it.map_or("", |it| it.1));
        let are_names = |end: usize| {
            let is_name = |row| self.jobs_in(ends(row)[end]).is_none_or(|found| found.1.is_some());
            // Numbered students may share numbers with exams, but not all of them.
            let are_numbers = sample().all(|row| ends(row)[end].parse::<u64>().is_ok());
            let names = sample().filter(|&row| is_name(row)).count();
            2 * names > sample().count() || (are_pairs && are_numbers && names > 1)
        };
        let repeats_job = are_pairs && sample().any(|row| ends(row)[0] == ends(row)[1]);
        let named = (0..1 + usize::from(are_pairs)).find(|&end| are_names(end)).or(repeats_job.then_some(0));
        if let Some(end) = named.filter(|_| !rows.is_empty()) {
            self.note(
                self.first,
                format!("took the {} cell of each row for the name of its group.", ["first", "second"][end]),
            );
        } else if are_pairs && !rows.is_empty() && sample().all(|row| ends(row)[0].parse::<u64>().is_ok()) {
            let way_out = "If its first cell names the group, add a header such as \"student,exam\".";
            self.note(self.first, format!("read each row as a group of two jobs. {way_out}"));
        }
        for row in rows {
            let mut cells: Vec<&str> = self.grid.row(row).map(|cell| expose_formula(cell.1)).collect();
            if self.must_stop() {
                break;
            } else if cells[0].starts_with('#') && self.job(cells[0]).is_none() {
                continue;
            }
            let mut name = self.grid.number(row).to_string();
            if let Some(end) = named.filter(|&end| end < cells.len()) {
                // "Ann: algebra, botany".
                let label = cells.remove(end);
                let (label, rest) = label
                    .split_once([':', ','])
                    .filter(|it| it.1.is_empty() || self.jobs_in(it.1.trim()).is_some())
                    .unwrap_or((label, ""));
                cells.push(rest.trim());
                label.clone_into(&mut name);
            }
            cells.into_iter().for_each(|cell| self.add(row, &name, cell));
        }
        named.map(|_| String::new())
    }
}
