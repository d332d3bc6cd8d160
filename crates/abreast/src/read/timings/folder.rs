//! A folder of reports, as Surefire and Gradle write one, with whatever else lies in it.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Timings, recognise};
use crate::read::findings::Findings;
use crate::read::source::Source;
use crate::text::{count, printable, quote, some_of};
use crate::{Error, limits};

/// How the names of the files that are worth opening end.
const ENDINGS: [&str; 7] = [".xml", ".json", ".jsonl", ".ndjson", ".ninja_log", ".test_durations", "ctestcostdata.txt"];

pub(super) fn read(folder: &Path) -> Result<Timings, Error> {
    let origin = printable(&folder.to_string_lossy()).into_owned();
    let (mut reports, mut others, mut cases) = (Vec::new(), Vec::new(), 0);
    for path in files(folder)? {
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy();
        let is_candidate = ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending));
        match is_candidate.then(|| report(&path)).transpose()?.flatten() {
            Some(report) => {
                cases += report.cases.len();
                reports.push(report);
            }
            None => others.push(quote(&name)),
        }
        if cases > limits::JOBS {
            return Err(Error::input(format!(
                "{origin}: there are more timings than the limit of {} jobs.",
                limits::JOBS
            )));
        }
    }
    if reports.is_empty() {
        return Err(Error::input(format!("{origin}: the folder holds no JUnit XML, nor any other file of timings.")));
    }
    let mut timings = Timings::merged(origin.clone(), reports);
    if !others.is_empty() {
        let (files, names) = (count(others.len(), "file"), some_of(others.into_iter()));
        timings.notes.push(format!("{origin}: ignored {files} with no timings ({names})."));
    }
    Ok(timings)
}

/// The timings in a file, if it is meant to have any. A damaged report is an error.
fn report(path: &Path) -> Result<Option<Timings>, Error> {
    let (source, mut findings) = (Source::open(path)?, Findings::default());
    let Ok(text) = source.text(&mut findings) else { return Ok(None) };
    if text.trim().is_empty() || !recognise(&source.name, &text) {
        return Ok(None);
    }
    let mut timings = Timings::parse(&source.name, &text)?;
    timings.notes.extend(findings.notes);
    Ok(Some(timings))
}

/// The files at any depth, in order. Links to folders are not followed, since they may form a loop.
fn files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let (mut open, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = open.pop() {
        let unreadable = |cause| Error::io(&folder, "read the folder", &cause);
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            if entry.file_type().map_err(unreadable)?.is_dir() {
                open.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}
