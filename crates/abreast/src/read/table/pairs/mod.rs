//! Pairs of jobs: a list, perhaps with weights, or a square matrix of ticks or counts.

mod bare;
mod list;
mod marks;
mod matrix;
mod target;

use bare::Bare;
use csv::StringRecord;
use target::Target;

use super::known::Known;
use super::sheet::Sheet;
use crate::Error;
use crate::read::cells::{filled, is_error, tick, trim};
use crate::read::draft::{Draft, PairRule};
use crate::text::{count, quote};

/// Whether some row near the top has two cells that are jobs.
pub(super) fn names_jobs(draft: &Draft, known: &Known, sheet: &Sheet<'_>) -> bool {
    let jobs = |cells| filled(cells).iter().filter(|cell| known.find(draft, cell.1).is_some()).count();
    sheet.top().iter().any(|(_, cells)| jobs(cells) > 1)
}

/// Reads a text if it is a matrix with no names, and tells whether it is.
pub(super) fn read_bare(
    draft: &mut Draft,
    known: &Known,
    link: PairRule,
    file: &str,
    text: &str,
) -> Result<bool, Error> {
    let whole = draft.findings.source(file, "line", "");
    let (mut target, mut bare) = (Target::new(draft, known, link, whole), Bare::default());
    let fits = text.lines().zip(1..).all(|(line, number)| bare.take(&target, number, line));
    if fits { bare.read(&mut target) } else { Ok(false) }
}

pub(super) fn read(draft: &mut Draft, known: &Known, link: PairRule, sheet: &Sheet<'_>) -> Result<(), Error> {
    let mut target = Target::new(draft, known, link, sheet.place);
    if !sheet.is_text() {
        let (mut bare, mut fits) = (Bare::default(), true);
        sheet.rows(|row, cells| {
            fits = bare.take(&target, row, &cells.iter().collect::<Vec<_>>().join(","));
            fits
        });
        if fits && bare.read(&mut target)? {
            return Ok(());
        }
    }
    let top = sheet.top();
    let is_job = |text: &str| target.is_job(text);
    // Lone cells above the table are its title, unless they name a job.
    let is_title = |cells: &StringRecord| match filled(cells)[..] {
        [(_, text)] => target.is_comment(text) || !(is_error(text) || target.has_job(text)),
        ref cells => cells.first().is_none_or(|cell| target.is_comment(cell.1) && !is_job(cells[1].1)),
    };
    let Some(first) = top.iter().position(|(_, cells)| !is_title(cells)) else {
        if let Some((row, cells)) = top.last().filter(|(_, cells)| !target.is_comment(trim(cells.as_slice()))) {
            let message = format!("{} is not a pair. Put two job names in each row.", quote(trim(cells.as_slice())));
            return Err(target.draft.findings.fatal(sheet.place.at(*row), message));
        }
        // There may be more comments than were looked at, and then pairs.
        list::read(&mut target, sheet, 0, &[]);
        return Ok(());
    };
    let (row, head, below) = (top[first].0, filled(&top[first].1), &top[first + 1..]);
    let corner = below.first().and_then(|(_, cells)| Some(filled(cells).first()?.0)).unwrap_or(0);
    let labels: Vec<_> = head.iter().copied().filter(|cell| cell.0 > corner).collect();
    let jobs = labels.iter().filter(|cell| is_job(cell.1)).count();
    let has_corner = head[0].0 > corner || !is_job(head[0].1);
    let marks_follow = below.first().is_some_and(|(_, cells)| {
        let has_marks = filled(cells).iter().skip(1).all(|cell| tick(cell.1).is_some());
        has_marks && !labels.iter().all(|label| list::is_titled(label.1))
    });
    let is_matrix = labels.len() >= 2 && has_corner && (2 * jobs > labels.len() || marks_follow && head[0].0 > corner);
    // Saved without its index, a matrix has its names only above it. Marks may be jobs too, in rows too long for pairs.
    let is_wide = head.len() > 3 && sheet.last_line() == row + head.len();
    let is_named = |cell: &(usize, &str)| is_job(cell.1) && (is_wide || tick(cell.1).is_none());
    let is_mark = |cell: &(usize, &str)| tick(cell.1).is_some() && (!is_job(cell.1) || is_wide && bare::is_bit(cell.1));
    let is_headed = head.len() > 1
        && head.iter().all(is_named)
        && !below.is_empty()
        && below.iter().all(|(_, cells)| filled(cells).iter().all(is_mark));
    if first > 0 {
        target.draft.findings.note(sheet.place.at(row), format!("ignored {} above this one.", count(first, "row")));
    }
    if is_headed {
        matrix::read(&mut target, sheet, row, None, head);
    } else if is_matrix {
        matrix::read(&mut target, sheet, row, Some(corner), labels);
    } else {
        list::read(&mut target, sheet, row, &head);
    }
    Ok(())
}
