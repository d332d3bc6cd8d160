//! Groups of jobs that may not overlap, such as each student's exams. Each group becomes a lock.
//!
//! A file has a line per group, a row per group and job, a column per group, or a matrix of ticks.

use std::collections::{HashMap, HashSet};

use super::cells::{expose_formula, fold, for_each_item, is_error, is_nothing, tick};
use super::grid::Grid;
use super::known::Known;
use super::sheet::Sheet;
use super::titles::has_word;
use super::totals;
use crate::read::draft::Draft;
use crate::text::{all_of, count, quote};

const JOB_WORDS: &str = "exam exams examination course courses module modules subject subjects paper papers job jobs \
                         task tasks test tests activity activities choice option member members";
const GROUP_WORDS: &str = "student students pupil pupils candidate candidates learner person participant attendee \
                           group groups class cohort year team teacher lock resource";

/// How many rows are looked at to tell the shape.
const SAMPLE: usize = 1000;

/// Whether some row near the top has several cells, of which one is a job.
pub(super) fn names_jobs(draft: &Draft, known: &Known, sheet: &Sheet<'_>) -> bool {
    let is_job = |cell: &(usize, &str)| known.find(draft, cell.1).is_some();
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
        let mut seen = HashSet::new();
        for (group, mut jobs) in self.groups {
            jobs.sort_unstable();
            jobs.dedup();
            if jobs.len() > 1 && !draft.must_stop() && seen.insert(jobs.clone()) {
                let name = name(&group);
                jobs.into_iter().for_each(|job| draft.add_lock(job, &name, false));
            }
        }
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
    let noun = noun.or_else(|| reader.read_lines());
    let Reader { draft, groups, .. } = reader;
    if groups.groups.iter().all(|group| group.1.iter().all(|&job| job == group.1[0])) {
        draft.findings.note(sheet.place, "no group here has two jobs.");
    }
    let file = file.rsplit(['/', '\\']).next().unwrap_or(file);
    groups.lock(draft, |group| match &noun {
        Some(noun) if has_word(group, GROUP_WORDS) || noun.is_empty() && group.contains(char::is_alphabetic) => {
            group.to_owned()
        }
        Some(noun) if noun.is_empty() => format!("group {group}"),
        Some(noun) => format!("{noun} {group}"),
        None => format!("row {group} of {file}"),
    });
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
        let is_pair = ticked.len() == 1 && (has_word(ticked[0].1, JOB_WORDS) || has_word(ticked[0].1, GROUP_WORDS));
        let has_other_jobs = others.iter().any(|cell| cell.0 > corner && self.has_jobs(cell.0, self.below()));
        if ticked.is_empty()
            || is_pair
            || self.job(corner_title).is_some()
            || !(jobs_above || jobs_beside && !has_other_jobs)
        {
            return None;
        }
        if !jobs_above || (jobs_beside && has_word(corner_title, JOB_WORDS) && !has_word(corner_title, GROUP_WORDS)) {
            self.read_ticks(corner, &head, |reader, row, side, top| reader.add(row, top, side));
            return Some(String::new());
        }
        // Without a header, a first line such as "s1 1 2" looks the same.
        let is_one = |cell: (usize, &str)| cell.0 == corner || cell.1 == "1";
        if corner_title.contains(|c: char| c.is_ascii_digit()) && self.below().all(|row| self.grid.row(row).all(is_one))
        {
            return None;
        }
        if jobs_beside && !has_word(corner_title, GROUP_WORDS) {
            self.note(self.first, "took the rows for the groups, and the columns for the jobs.".to_owned());
        }
        self.read_ticks(corner, &head, |reader, row, side, top| reader.add(row, side, top));
        Some(corner_title.to_owned())
    }

    fn read_ticks(&mut self, corner: usize, head: &[(usize, &'a str)], add: impl Fn(&mut Self, usize, &str, &str)) {
        let is_read = |cell: &&(usize, &str)| self.job(cell.1).is_some() || self.has_ticks(cell.0);
        let (read, ignored): (Vec<&(usize, &str)>, Vec<_>) =
            head.iter().filter(|cell| cell.0 > corner).partition(is_read);
        let mut skipped: Vec<&str> =
            self.grid.row(self.first).map(|it| it.1).filter(|it| totals::is_label(it)).collect();
        skipped.extend(ignored.iter().map(|cell| cell.1));
        for row in self.below() {
            let side = self.cell(row, corner);
            if totals::is_label(side) && self.job(side).is_none() {
                skipped.push(side);
                continue;
            }
            for &&(column, top) in &read {
                match tick(self.cell(row, column)) {
                    _ if self.must_stop() => return,
                    Some(true) => add(self, row, side, top),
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
        let says =
            |cell: &(usize, &str), [these, others]: [&str; 2]| has_word(cell.1, these) && !has_word(cell.1, others);
        let with_jobs: Vec<_> = head.iter().copied().filter(|cell| self.has_jobs(cell.0, self.below())).collect();
        let titled: Vec<_> = head.iter().copied().filter(|cell| says(cell, [JOB_WORDS, GROUP_WORDS])).collect();
        let is_empty = |cell: &(usize, &str)| self.below().all(|row| is_nothing(self.cell(row, cell.0)));
        let both: Vec<_> = titled.iter().copied().filter(|cell| with_jobs.contains(cell) || is_empty(cell)).collect();
        let untitled: Vec<_> = with_jobs.iter().copied().filter(|cell| !says(cell, [GROUP_WORDS, JOB_WORDS])).collect();
        let is_by_column = with_jobs.len() == head.len() && titled.is_empty();
        if is_by_column && untitled.is_empty() && head.len() > 1 {
            for row in self.below() {
                head.iter().for_each(|&(column, group)| self.add(row, group, self.cell(row, column)));
            }
            self.note(self.first, "read each column as a group.".to_owned());
            return Some(String::new());
        }
        let mut jobs = [both, untitled, titled].into_iter().find(|columns| !columns.is_empty())?;
        // Jobs may run on past the last title.
        let last = head[head.len() - 1];
        let runs_on = jobs.contains(&last);
        let others = || head.iter().copied().filter(|cell| !jobs.contains(cell));
        let rank = |cell: &(usize, &str)| (!has_word(cell.1, GROUP_WORDS), !has_word(cell.1, "id no number code"));
        let group = others().min_by_key(rank);
        if group.is_none() && !jobs.iter().all(|cell| has_word(cell.1, JOB_WORDS)) {
            let way_out =
                "Title the groups' column \"group\" or \"student\", and that of the jobs \"job\" or \"exam\".";
            self.mistake(self.first, format!("the header does not say which cells make up a group. {way_out}"));
            return Some(String::new());
        }
        let ignored = others().filter(|&cell| Some(cell) != group).map(|cell| cell.1).collect();
        self.note_ignored(ignored);
        let is_list = group.is_some_and(|group| {
            group.1.ends_with('s') && has_word(group.1, GROUP_WORDS) && !has_word(group.1, "class")
        });
        jobs.sort_unstable();
        let mut name = String::new();
        for row in self.below() {
            // A blank continues the group above, as in a pivot table.
            match group.map(|group| self.cell(row, group.0)) {
                Some("") if !is_list => {}
                Some(text) => text.clone_into(&mut name),
                None => name = self.grid.number(row).to_string(),
            }
            let beyond = self.grid.row(row).filter(|cell| cell.0 > last.0);
            let mut names = vec![name.clone()];
            let mut cells: Vec<&str> = jobs.iter().map(|cell| self.cell(row, cell.0)).collect();
            if is_list {
                names.clear();
                for_each_item(&name, |item| names.push(item.to_owned()));
            }
            match beyond.map(|cell| cell.1).collect::<Vec<_>>() {
                more if runs_on => cells.extend(more),
                more if is_list && group == Some(last) => names.extend(more.into_iter().map(str::to_owned)),
                more => more
                    .first()
                    .into_iter()
                    .for_each(|cell| self.mistake(row, format!("{} is beyond the last column.", quote(cell)))),
            }
            names.iter().for_each(|name| cells.iter().for_each(|cell| self.add(row, name, cell)));
            if self.must_stop() {
                break;
            }
        }
        group.map(|group| group.1.trim_end_matches('s').to_owned()).or_else(|| Some("row".to_owned()))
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
