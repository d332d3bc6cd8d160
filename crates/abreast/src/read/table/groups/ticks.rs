//! Tells whether a table of groups is a matrix of ticks, which way round it is, and where its totals are.

use super::super::titles::has_word;
use super::super::totals::says_total;
use super::cells::GroupCells;
use super::members::{JOB_WORDS, Members, Title, names_group, place_of};
use super::shape::{GroupReading, Shape};
use crate::read::cells::{is_error, tick, yes_or_no};
use crate::text::{quote, some_of};

pub(super) fn reading<'a>(cells: GroupCells<'a, '_>) -> Option<GroupReading<'a>> {
    let corner = cells.row(cells.below().next()?).next()?.0;
    let corner_title = cells.cell(cells.first, corner);
    let is_labelled = |row: &usize| cells.row(*row).any(|cell| says_total(cell.1)) && !cells.is_job(cells.label(*row));
    let (labelled, plain): (Vec<usize>, Vec<usize>) = cells.below().partition(is_labelled);
    let strays = cells.tally(plain.iter().copied(), |cell| yes_or_no(cell).is_none());
    let (totals, head): (Vec<Title<'_>>, Vec<_>) =
        cells.row(cells.first).partition(|title| says_total(title.1) && !cells.is_job(title.1));
    let (ticked, others): (Vec<Title<'_>>, Vec<_>) = head.iter().partition(|it| it.0 > corner && strays[it.0] == 0);

    let jobs_above = 2 * ticked.iter().filter(|title| cells.is_job(title.1)).count() > ticked.len();
    let jobs_beside = cells.has_jobs(corner);
    let is_pair = matches!(ticked[..], [(_, title)] if has_word(title, JOB_WORDS) || names_group(title));
    let has_other_jobs = || others.iter().any(|title| title.0 > corner && cells.has_jobs(title.0));
    if ticked.is_empty()
        || is_pair
        || others.iter().any(|title| cells.is_job(title.1) && cells.has_jobs(title.0))
        || cells.is_job(corner_title)
        || !(jobs_above || jobs_beside && !has_other_jobs())
    {
        return None;
    }
    let says_jobs = has_word(corner_title, JOB_WORDS) && !names_group(corner_title);
    let has_jobs_above = jobs_above && !(jobs_beside && says_jobs);
    // Without a header, a first line such as "s1 1 2" looks the same.
    let has_only_ones = || cells.below().all(|row| cells.row(row).all(|cell| cell.0 == corner || cell.1 == "1"));
    if has_jobs_above && corner_title.contains(|c: char| c.is_ascii_digit()) && has_only_ones() {
        return None;
    }

    let (side, columns, skipped) = if has_jobs_above {
        let mut before: Vec<_> = others.into_iter().filter(|it| it.0 < ticked[0].0 && !cells.is_job(it.1)).collect();
        before.extend(corner_title.is_empty().then_some((corner, "")));
        before.sort_unstable();
        let side = Members::Together(cells.members(&before, false)?.columns().to_vec());
        let is_read =
            |title: &Title<'_>| cells.is_job(title.1) || (title.0 > side.columns()[0].0 && strays[title.0] == 0);
        let columns: Vec<_> = head.iter().copied().filter(|title| !side.has(title.0) && is_read(title)).collect();
        let skipped = rows_of_totals(cells, &columns, &labelled);
        (side, columns, skipped)
    } else {
        let columns = columns_of_groups(cells, corner, &plain, &strays, &totals);
        (Members::Together(vec![(corner, corner_title)]), columns, labelled.clone())
    };
    let unread = cells.row(cells.first).filter(|title| !side.has(title.0) && place_of(&columns, title.0).is_none());
    let ignored = unread.map(|title| title.1).chain(skipped.iter().map(|&row| cells.label(row))).collect();
    let kept_rows = labelled.iter().filter(|row| skipped.binary_search(row).is_err()).map(|&row| cells.label(row));
    let kept_columns = totals.iter().filter(|title| place_of(&columns, title.0).is_some()).map(|title| title.1);
    let kept = some_of(kept_rows.chain(kept_columns).map(quote).collect::<Vec<_>>().into_iter());
    let is_guess = has_jobs_above && jobs_beside && !names_group(corner_title);
    Some(
        GroupReading::new(cells.first, Shape::Ticks { side, columns, has_jobs_above })
            .noting(is_guess.then_some("took the rows for the groups, and the columns for the jobs."))
            .noting((!kept.is_empty()).then(|| format!("took {kept} for no total, since the ticks are no sums.")))
            .ignoring(skipped, ignored),
    )
}

/// Whether a cell is a count above 1, or a formula that failed to give one.
fn is_count(cell: &str) -> bool {
    yes_or_no(cell).is_none() && (tick(cell).is_some() || is_error(cell))
}

/// Whether a cell is a tick that cannot be a count.
fn is_mark(cell: &str) -> bool {
    yes_or_no(cell) == Some(true) && !cell.starts_with('1')
}

/// Of the rows that are `labelled` as totals, those with counts, or with a 1 for each tick in their part of the table.
fn rows_of_totals(cells: GroupCells<'_, '_>, columns: &[Title<'_>], labelled: &[usize]) -> Vec<usize> {
    let read = |row: usize| cells.row(row).filter(|cell| place_of(columns, cell.0).is_some()).map(|cell| cell.1);
    let ticks = |row: usize| read(row).filter(|cell| tick(cell) == Some(true)).count();
    let starts = || [cells.first].into_iter().chain(labelled.iter().copied());
    let ends = labelled.iter().copied().chain((!labelled.is_empty()).then_some(cells.grid.len()));
    let parts: Vec<usize> = starts().zip(ends).map(|(from, to)| (from + 1..to).map(ticks).sum()).collect();
    let all: usize = parts.iter().sum();
    let is_total = |&(&row, &above): &(&usize, &usize)| {
        !read(row).any(is_mark) && (read(row).any(is_count) || [0, above, all].contains(&ticks(row)))
    };
    labelled.iter().zip(&parts).filter(is_total).map(|found| *found.0).collect()
}

/// The columns beside the jobs that are groups. A slip in one of them is then reported, and does not cost the group.
fn columns_of_groups<'a>(
    cells: GroupCells<'a, '_>,
    corner: usize,
    rows: &[usize],
    strays: &[usize],
    totals: &[Title<'_>],
) -> Vec<Title<'a>> {
    let ticks = cells.tally(rows.iter().copied(), |cell| yes_or_no(cell) == Some(true));
    let marks = cells.tally(rows.iter().copied(), is_mark);
    let beside = || cells.row(cells.first).filter(|title| title.0 > corner);
    let is_total = |title: &Title<'_>| place_of(totals, title.0).is_some();
    let all: usize = beside().filter(|it| !is_total(it) && strays[it.0] == 0).map(|title| ticks[title.0]).sum();
    let is_group = |title @ &(column, name): &Title<'_>| match is_total(title) {
        true => marks[column] > 0 || (strays[column] == 0 && ![0, all].contains(&ticks[column])),
        false => strays[column] == 0 || marks[column] >= strays[column] || cells.is_job(name),
    };
    beside().filter(is_group).collect()
}
