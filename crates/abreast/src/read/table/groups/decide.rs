//! Decides the shape of a table of groups, and which of its rows are titles, comments or totals.

use super::super::titles::has_word;
use super::super::totals::says_total;
use super::cells::{GroupCells, SAMPLE};
use super::members::{JOB_WORDS, Title, names_group, place_of};
use super::shape::{GroupReading, Shape};
use super::ticks;
use crate::read::cells::{is_error, is_nothing};
use crate::text::{count, is_misspelling, quote, some_of};

/// A row, and why the cells do not settle how to read it.
type RowDoubt = (usize, String);

pub(super) fn reading<'a>(cells: GroupCells<'a, '_>) -> Result<GroupReading<'a>, RowDoubt> {
    let is_title = |&row: &usize| {
        let is_alone = cells.row(row).count() == 1 && !is_error(cells.label(row));
        (is_alone || is_comment(cells, row)) && cells.has_no_job(row)
    };
    let first = (0..cells.grid.len().saturating_sub(1)).take_while(is_title).count();
    let cells = GroupCells { first, ..cells };
    let headed = || ticks::reading(cells).map(Ok).or_else(|| titled(cells)).or_else(|| rosters(cells).map(Ok));
    let mut reading = (cells.grid.len() > 0).then(headed).flatten().unwrap_or_else(|| lines(cells))?;
    if first > 0 {
        reading.notes.insert(0, (first, format!("ignored {} above this one.", count(first, "row"))));
    }
    Ok(reading)
}

fn is_comment(cells: GroupCells<'_, '_>, row: usize) -> bool {
    cells.known.is_comment(cells.draft, cells.cell(row, 0))
}

/// A header, with a column of groups beside columns of jobs, or with nothing but jobs below it.
fn titled<'a>(cells: GroupCells<'a, '_>) -> Option<Result<GroupReading<'a>, RowDoubt>> {
    let head: Vec<Title<'_>> = cells.row(cells.first).collect();
    let is_plain = matches!(head[..], [(_, "group"), (_, "job")]);
    if !is_plain && !cells.has_no_job(cells.first) {
        return None;
    }
    let says_job = |title: &Title<'_>| has_word(title.1, JOB_WORDS) && !names_group(title.1);
    let says_group = |title: &Title<'_>| names_group(title.1) && !has_word(title.1, JOB_WORDS);
    let filled = cells.tally(cells.below(), |cell| !is_nothing(cell));
    let with_jobs: Vec<_> = head.iter().copied().filter(|it| filled[it.0] > 0 && cells.has_jobs(it.0)).collect();
    let titled: Vec<_> = head.iter().copied().filter(says_job).collect();
    let is_borne_out = |title: &Title<'_>| place_of(&with_jobs, title.0).is_some() || filled[title.0] == 0;
    let both: Vec<_> = titled.iter().copied().filter(is_borne_out).collect();
    let untitled: Vec<_> = with_jobs.iter().copied().filter(|title| !says_group(title)).collect();
    if with_jobs.len() == head.len() && titled.is_empty() && untitled.is_empty() && head.len() > 1 {
        let reading = GroupReading::new(cells.first, Shape::ColumnPerGroup(head));
        return Some(Ok(reading.noting(Some("read each column as a group."))));
    }
    let jobs = [both, untitled, titled].into_iter().find(|columns| !columns.is_empty())?;
    let others: Vec<_> = head.iter().copied().filter(|title| place_of(&jobs, title.0).is_none()).collect();
    let is_single = |row| cells.jobs_in(cells.cell(row, jobs[0].0)).is_none_or(|found| found.0.len() == 1);
    let members = cells.members(&others, jobs.len() == 1 && cells.below().take(SAMPLE).all(is_single));
    let are_titles_known = jobs.iter().all(|title| has_word(title.1, JOB_WORDS));
    if members.is_none() && !are_titles_known {
        let way_out = "Title the groups' column \"group\" or \"student\", and that of the jobs \"job\" or \"exam\".";
        return Some(Err((cells.first, format!("the header does not say which cells make up a group. {way_out}"))));
    }
    let group = members.as_ref().map(|members| members.columns()[0]);
    if !is_plain && group.is_some_and(|group| is_data(cells, group, jobs[0].1)) {
        return None;
    }
    // The label of a total may stand among the jobs. Any other word there makes the row a group.
    let is_total = |&row: &usize| {
        let mut named = cells.row(row).filter(|cell| place_of(&jobs, cell.0).is_some()).map(|cell| cell.1);
        let is_no_job = |cell: &str| says_total(cell) || !cell.contains(char::is_alphabetic);
        says_total(cells.label(row)) && named.all(|cell| is_no_job(cell) && cells.jobs_in(cell).is_none())
    };
    let skipped: Vec<usize> = cells.below().filter(is_total).collect();
    let unread = others.iter().filter(|title| members.as_ref().is_none_or(|members| !members.has(title.0)));
    let ignored = unread.map(|title| title.1).chain(skipped.iter().map(|&row| cells.label(row))).collect();
    let is_guess = !are_titles_known && !group.is_some_and(|group| names_group(group.1));
    let guess = is_guess.then(|| format!("took this row for a header, since {} is no job.", quote(jobs[0].1)));
    let shape = Shape::Rows { jobs, members, last: head[head.len() - 1].0 };
    Some(Ok(GroupReading::new(cells.first, shape).noting(guess).ignoring(skipped, ignored)))
}

/// Whether what looks like a header is a first group whose job is misspelt.
fn is_data(cells: GroupCells<'_, '_>, (column, group): Title<'_>, job: &str) -> bool {
    let has_rival = |title: &str| cells.draft.names.iter().any(|name| is_misspelling(title, &name));
    let recurs = |row: usize| cells.cell(row, column) == group && !cells.has_no_job(row);
    (!group.is_empty() && cells.below().any(recurs))
        || (!has_word(job, JOB_WORDS) && !names_group(group) && (job.parse::<u64>().is_ok() || has_rival(job)))
}

/// A column per job, with those who sit it below its name.
fn rosters<'a>(cells: GroupCells<'a, '_>) -> Option<GroupReading<'a>> {
    let head: Vec<Title<'_>> = cells.row(cells.first).collect();
    let is_named = |title: &Title<'_>| title.1.contains(char::is_alphabetic) && cells.is_job(title.1);
    let fits = cells.below().len() >= 2 && head.iter().all(is_named) && cells.below().all(|row| cells.has_no_job(row));
    let note = "read each column as a job, with its groups below it.";
    fits.then(|| GroupReading::new(cells.first, Shape::ColumnPerJob(head)).noting(Some(note)))
}

/// No header: each line has a group's jobs, perhaps with its name before them or after its one job.
fn lines<'a>(cells: GroupCells<'a, '_>) -> Result<GroupReading<'a>, RowDoubt> {
    let (mut comments, mut rows): (Vec<usize>, Vec<usize>) =
        (cells.first..cells.grid.len()).partition(|&row| is_comment(cells, row));
    // If every line begins as "#12" does, those are the names of the groups.
    if rows.is_empty() {
        (rows, comments) = comments.iter().partition(|&&row| cells.label(row).len() > 1 && !cells.has_no_job(row));
    }
    let sample = &rows[..rows.len().min(SAMPLE)];
    let are_pairs = sample.iter().all(|&row| cells.row(row).count() == 2);
    let cell = |row: usize, at: usize| cells.row(row).nth(at).map_or("", |cell| cell.1);
    let is_number = |row: usize, at: usize| cell(row, at).parse::<u64>().is_ok();
    let are_numbers = |at: usize| !sample.is_empty() && sample.iter().all(|&row| is_number(row, at));
    let are_names = |&at: &usize| {
        let names = sample.iter().filter(|&&row| cells.jobs_in(cell(row, at)).is_none_or(|it| it.1.is_some())).count();
        // Numbered students may share numbers with exams, but not all of them.
        2 * names > sample.len() || (are_pairs && are_numbers(at) && names > 1)
    };
    let repeats_job = are_pairs && are_numbers(0) && sample.iter().any(|&row| cell(row, 0) == cell(row, 1));
    let name = (0..1 + usize::from(are_pairs)).find(are_names).or(repeats_job.then_some(0));
    let way_out = "add a header such as \"student,exam\".";
    let note = match name {
        Some(at) => {
            let is_job = |&&row: &&usize| {
                let label = cell(row, at);
                !is_number(row, at) && cells.is_job(label) && cells.row(row).filter(|it| it.1 == label).count() == 1
            };
            let which = ["first", "second"][at];
            if let Some(&row) = rows.iter().find(is_job) {
                let other = rows.iter().map(|&row| cell(row, at)).find(|label| !cells.is_job(label)).unwrap_or("");
                let (job, other) = (quote(cell(row, at)), quote(other));
                let doubt = format!("{job} is a job, while {other} in the {which} cell of another row is none.");
                return Err((row, format!("{doubt} If those cells name the groups, {way_out}")));
            }
            Some(format!("took the {which} cell of each row for the name of its group."))
        }
        None => (are_pairs && are_numbers(0))
            .then(|| format!("read each row as a group of two jobs. If its first cell names the group, {way_out}")),
    };
    let with_jobs = comments.iter().filter(|&&row| !cells.has_no_job(row));
    let with_jobs = some_of(with_jobs.map(|&row| cells.grid.number(row).to_string()).collect::<Vec<_>>().into_iter());
    let skipped =
        (!with_jobs.is_empty()).then(|| format!("skipped as comments some rows that name jobs: {with_jobs}."));
    Ok(GroupReading { skipped: comments, ..GroupReading::new(cells.first, Shape::Lines { name }) }
        .noting(note)
        .noting(skipped))
}
