//! Open shops and job shops, whose machines are locks here.

use super::taillard;
use super::words::{job_count, lines, miscount, words};
use crate::Error;
use crate::model::duration::amount;
use crate::read::draft::{Draft, PairRule};
use crate::read::findings::Place;
use crate::sorting::Sorting;
use crate::text::quote;

/// `ROWS COLUMNS` and a matrix of durations. Each cell is a job that holds its row's lock and its column's.
pub(in crate::read) fn read_open_shop(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    if let Some(rows) = taillard::read(draft, whole, text)? {
        for (row, mut steps) in (1..).zip(rows) {
            steps.order_by_key(|step| step.2);
            steps.into_iter().for_each(|(place, duration, column)| add_cell(draft, place, row, column, duration));
        }
        return Ok(());
    }
    let mut words = words(whole, 1, text);
    let (Some((place, rows)), Some((_, columns))) = (words.next(), words.next()) else {
        return Err(draft.findings.fatal(whole, "the file does not begin with \"ROWS COLUMNS\"."));
    };
    let rows = job_count(rows, &mut draft.findings, place)?;
    let columns = job_count(columns, &mut draft.findings, place)?;
    let count = job_count(&(rows as u64 * columns as u64).to_string(), &mut draft.findings, place)?;
    let found = words.clone().count();
    if found != count {
        return Err(miscount(&mut draft.findings, place, count, found));
    }
    for (cell, (place, word)) in words.enumerate() {
        add_cell(draft, place, cell / columns + 1, cell % columns + 1, word);
    }
    Ok(())
}

fn add_cell(draft: &mut Draft, place: Place, row: usize, column: usize, duration: &str) {
    if let Some(job) = add_job(draft, place, (row, column), duration) {
        draft.add_lock(job, &format!("row {row}"), false);
        draft.add_lock(job, &format!("column {column}"), false);
    }
}

/// Adds the job that follows the last one in its row.
fn add_step(draft: &mut Draft, place: Place, (row, step): (usize, usize), lock: usize, duration: &str) {
    if let Some(job) = add_job(draft, place, (row, step), duration) {
        draft.add_lock(job, &format!("lock {lock}"), false);
        if step > 1 {
            draft.link_jobs(PairRule::After, job, job - 1);
        }
    }
}

fn add_job(draft: &mut Draft, place: Place, (row, number): (usize, usize), duration: &str) -> Option<u32> {
    let job = if draft.must_stop() { None } else { draft.add_job(place, &format!("{row}.{number}")) }?;
    draft.set_duration(job, duration, amount(duration));
    Some(job)
}

/// `ROWS LOCKS`, and per row a line of pairs of a lock, from 0, and a duration. Each pair is a job that follows the
/// one before it. A negative lock is padding.
pub(in crate::read) fn read_job_shop(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    if let Some(rows) = taillard::read(draft, whole, text)? {
        for (row, steps) in (1..).zip(rows) {
            for (step, (place, duration, lock)) in (1..).zip(steps) {
                add_step(draft, place, (row, step), lock, duration);
            }
        }
        return Ok(());
    }
    let mut lines = lines(whole, 1, text);
    let header = lines.next().map(|(place, line)| (place, line.split_whitespace().take(3).collect::<Vec<_>>()));
    let Some((head, &[rows, locks])) = header.as_ref().map(|header| (header.0, &header.1[..])) else {
        return Err(draft.findings.fatal(whole, "the file does not begin with a line \"ROWS LOCKS\"."));
    };
    let (rows, locks) = (job_count(rows, &mut draft.findings, head)?, job_count(locks, &mut draft.findings, head)?);
    let found = lines.clone().count();
    if found != rows {
        return Err(draft.findings.fatal(head, format!("the header promises {rows} rows, and there are {found}.")));
    }
    for (row, (place, line)) in lines.enumerate() {
        let (mut words, mut step) = (line.split_whitespace(), 0);
        while let Some(lock) = words.next().filter(|_| !draft.must_stop()) {
            match (lock.parse::<i64>(), words.next()) {
                (Ok(..0), _) => {}
                (Ok(lock), Some(duration)) if lock < locks as i64 => {
                    step += 1;
                    add_step(draft, place, (row + 1, step), lock as usize, duration);
                }
                (_, None) => draft.findings.mistake(place, "the last lock of this row has no duration."),
                _ => {
                    let message = format!("{} is not one of the {locks} locks, which are counted from 0.", quote(lock));
                    draft.findings.mistake(place, message);
                }
            }
        }
    }
    Ok(())
}
