//! Projects and task graphs: PSPLIB's single-mode files, Patterson's format and the Standard Task Graph Set.

use super::words::{Numbers, job_count};
use crate::Error;
use crate::model::duration::{amount, number};
use crate::read::draft::{Draft, Length, PairRule};
use crate::read::findings::Place;
use crate::text::quote;

fn resource(index: usize) -> String {
    format!("R{}", index + 1)
}

fn read_capacities(draft: &mut Draft, numbers: &mut Numbers<'_>, resources: usize) -> Result<(), Error> {
    for index in 0..resources {
        let (place, word) = numbers.word(draft, "a capacity")?;
        draft.set_capacity(place, &resource(index), word, number(word));
    }
    Ok(())
}

/// Reads a duration, and a demand for each resource.
fn read_needs(draft: &mut Draft, numbers: &mut Numbers<'_>, job: u32, resources: usize) -> Result<(), Error> {
    let (place, word) = numbers.word(draft, "a duration")?;
    draft.places[job as usize] = place;
    draft.set_duration(job, word, amount(word));
    for index in 0..resources {
        let (_, word) = numbers.word(draft, "a demand")?;
        draft.add_use(job, &resource(index), word, number(word));
    }
    Ok(())
}

/// Reads a count, and that many successors of `job`.
fn read_successors(draft: &mut Draft, numbers: &mut Numbers<'_>, job: u32) -> Result<(), Error> {
    for _ in 0..numbers.within(draft, "a count of successors", 0..=draft.len())? {
        let successor = numbers.within(draft, "a successor", 1..=draft.len())?;
        draft.link_jobs(PairRule::After, successor as u32 - 1, job);
    }
    Ok(())
}

/// The counts of jobs and resources, the capacities, and per job its duration, demands and successors.
pub(in crate::read) fn read_patterson(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let mut numbers = Numbers::new(whole, text);
    let (place, jobs) = numbers.word(draft, "the count of jobs")?;
    let jobs = job_count(jobs, &mut draft.findings, place)?;
    let resources = numbers.within(draft, "the count of resources", 0..=text.len())?;
    read_capacities(draft, &mut numbers, resources)?;
    draft.number_jobs(place, jobs, Length::Missing);
    for job in 0..jobs as u32 {
        read_needs(draft, &mut numbers, job, resources)?;
        read_successors(draft, &mut numbers, job)?;
    }
    numbers.finish(draft)
}

/// The numbers of the table under `title`: from its first line that begins with a digit, up to a line of stars.
fn section<'a>(draft: &mut Draft, whole: Place, text: &'a str, title: &str) -> Result<Numbers<'a>, Error> {
    let mut lines = text.lines().enumerate().skip_while(|line| !line.1.trim_start().starts_with(title));
    let is_end = |line: &str| line.starts_with('*');
    let first = lines.find(|line| is_end(line.1) || line.1.trim_start().starts_with(|c: char| c.is_ascii_digit()));
    let Some((index, line)) = first else {
        return Err(draft
            .findings
            .fatal(whole, format!("there is no table under {}. Is the file whole?", quote(title))));
    };
    let rest = &text[line.as_ptr().addr() - text.as_ptr().addr()..];
    Ok(Numbers::from_line(whole, index + 1, &rest[..rest.find('*').unwrap_or(rest.len())]))
}

/// The number after the colon of the line that begins with `key`.
fn setting(draft: &mut Draft, whole: Place, text: &str, key: &str) -> Result<Option<(Place, usize)>, Error> {
    let mut lines = text.lines().enumerate().take_while(|line| !line.1.starts_with("PRECEDENCE"));
    let Some((index, line)) = lines.find(|line| line.1.trim_start_matches([' ', '-']).starts_with(key)) else {
        return Ok(None);
    };
    let word = line.split_once(':').and_then(|parts| parts.1.split_whitespace().next()).unwrap_or("");
    let place = whole.at(index + 1);
    Ok(Some((place, job_count(word, &mut draft.findings, place)?)))
}

pub(in crate::read) fn read_psplib(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let header = setting(draft, whole, text, "jobs")?.zip(setting(draft, whole, text, "renewable")?);
    let Some(((place, jobs), (_, resources))) = header else {
        return Err(draft.findings.fatal(whole, "the header lacks the counts of jobs and of renewable resources."));
    };
    for (key, most) in [("nonrenewable", 0), ("doubly", 0), ("projects", 1)] {
        if let Some((place, _)) = setting(draft, whole, text, key)?.filter(|found| found.1 > most) {
            return Err(draft.findings.fatal(place, "only single projects with renewable resources are supported."));
        }
    }
    draft.number_jobs(place, jobs, Length::Missing);
    for title in ["PRECEDENCE RELATIONS", "REQUESTS/DURATIONS"] {
        let mut numbers = section(draft, whole, text, title)?;
        for job in 0..jobs {
            numbers.within(draft, "the next job's number", job + 1..=job + 1)?;
            numbers.within(draft, "the mode of a single-mode project", 1..=1)?;
            match title {
                "PRECEDENCE RELATIONS" => read_successors(draft, &mut numbers, job as u32)?,
                _ => read_needs(draft, &mut numbers, job as u32, resources)?,
            }
        }
        numbers.finish(draft)?;
    }
    if text.contains("PROJECT INFORMATION") {
        let mut numbers = section(draft, whole, text, "PROJECT INFORMATION")?;
        numbers.word(draft, "the project's number")?;
        numbers.word(draft, "the count of its jobs")?;
        let (_, release) = numbers.word(draft, "its release date")?;
        (0..jobs as u32).filter(|_| release != "0").for_each(|job| draft.set_release(job, release, amount(release)));
    }
    let mut numbers = section(draft, whole, text, "RESOURCEAVAILABILITIES")?;
    read_capacities(draft, &mut numbers, resources)?;
    numbers.finish(draft)
}

/// The count of jobs less the two dummies, and per job its number, duration and predecessors with their count.
pub(in crate::read) fn read_task_graph(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let mut numbers = Numbers::new(whole, text);
    let (place, count) = numbers.word(draft, "the count of jobs")?;
    let last = job_count(count, &mut draft.findings, place)? + 1;
    for number in 0..=last {
        numbers.within(draft, "the next job's number", number..=number)?;
        let (place, word) = numbers.word(draft, "a duration")?;
        let Some(job) = draft.add_job(place, itoa::Buffer::new().format(number)) else { return Ok(()) };
        draft.set_duration(job, word, amount(word));
        for _ in 0..numbers.within(draft, "a count of predecessors", 0..=last)? {
            let first = numbers.within(draft, "a predecessor", 0..=last)?;
            draft.link(PairRule::After, job, itoa::Buffer::new().format(first), false);
        }
    }
    numbers.finish(draft)
}
