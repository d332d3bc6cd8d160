//! The two formats that are a header and a run of numbers: P||Cmax and open shop.

use super::draft::{Draft, Length};
use super::duration::amount;
use super::findings::{Findings, Place};
use crate::text::quote;
use crate::{Error, limits};

/// Reads a header's number of jobs, before any memory is set aside for them.
pub(super) fn job_count(word: &str, findings: &mut Findings, place: Place) -> Result<usize, Error> {
    let message = match word.parse() {
        Ok(count @ ..=limits::JOBS) => return Ok(count),
        _ if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("the header has {} where a count belongs.", quote(word))
        }
        _ => format!("the header promises {} jobs, more than the limit of {}.", quote(word), limits::JOBS),
    };
    Err(findings.fatal(place, message))
}

/// The words of a file with their places, less comment lines.
fn words(whole: Place, text: &str) -> impl Iterator<Item = (Place, &str)> + Clone {
    let is_comment = |line: &str| line.starts_with(['#', '%']) || line.split_whitespace().next() == Some("c");
    let lines = text.lines().enumerate().filter(move |(_, line)| !is_comment(line.trim_start()));
    lines.flat_map(move |(index, line)| line.split_whitespace().map(move |word| (whole.at(index + 1), word)))
}

fn miscount(findings: &mut Findings, place: Place, promised: usize, found: usize) -> Error {
    findings.fatal(place, format!("the header promises {promised} durations, and there are {found}."))
}

/// `p p_cmax JOBS MACHINES`, the durations, and an optional closing 0.
pub(super) fn read_pcmax(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let mut words = words(whole, text);
    let header: Vec<_> = words.by_ref().take(4).collect();
    let [(place, "p"), (_, "p_cmax"), (_, jobs), (_, machines)] = header[..] else {
        return Err(draft.findings.fatal(whole, "the file does not begin with \"p p_cmax JOBS MACHINES\"."));
    };
    let count = job_count(jobs, &mut draft.findings, place)?;
    draft.machines = machines.parse().map_err(|error: Error| draft.findings.fatal(place, error.to_string()))?;
    // A last 0 is the closing one even if a duration is then missing: a short file must not pass for whole.
    let (written, last) = words.clone().fold((0, ""), |(written, _), (_, word)| (written + 1, word));
    let found = written - usize::from(last == "0");
    if found != count {
        return Err(miscount(&mut draft.findings, place, count, found));
    }
    draft.number_jobs(place, count, Length::Missing);
    for (job, (place, word)) in words.take(count).enumerate() {
        draft.places[job] = place;
        draft.set_duration(job as u32, word, amount(word));
        if draft.must_stop() {
            break;
        }
    }
    Ok(())
}

/// `ROWS COLUMNS` and a matrix of durations. Each cell is a job that holds its row's lock and its column's.
pub(super) fn read_open_shop(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let mut words = words(whole, text);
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
        let (row, column) = (cell / columns + 1, cell % columns + 1);
        let Some(job) = draft.add_job(place, &format!("{row}.{column}")).filter(|_| !draft.must_stop()) else { break };
        draft.set_duration(job, word, amount(word));
        draft.add_lock(job, &format!("row {row}"), false);
        draft.add_lock(job, &format!("column {column}"), false);
    }
    Ok(())
}
