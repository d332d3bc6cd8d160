//! Files of timings, and folders of them as Surefire and Gradle write, with whatever else lies there.

use std::fs;
use std::path::{Path, PathBuf};

use super::kind::is_report;
use super::report::Timings;
use crate::read::findings::Findings;
use crate::read::source::Source;
use crate::sorting::Sorting;
use crate::text::{count, printable, quote, some_of};
use crate::{Error, limits};

/// How the names of the files that are worth opening end.
const ENDINGS: [&str; 8] =
    [".xml", ".json", ".jsonl", ".ndjson", ".log", ".ninja_log", ".test_durations", "ctestcostdata.txt"];

enum Scanned {
    Timings(Timings),
    /// The path is missing or empty, as before a first run, and this says so.
    Nothing(Error),
}

impl Timings {
    /// Reads a file of any of the kinds, which it tells by content, or a folder of them.
    pub fn read(path: &Path) -> Result<Self, Error> {
        match find(path)? {
            Scanned::Timings(timings) => Ok(timings),
            Scanned::Nothing(error) => Err(error),
        }
    }

    /// Reads several files and folders as one. If there is a default duration, some may be missing or empty.
    pub(in crate::read) fn read_all(paths: &[PathBuf], has_default: bool) -> Result<Self, Error> {
        let read = |path: &PathBuf| match find(path)? {
            Scanned::Timings(timings) => Ok(timings),
            Scanned::Nothing(error) => {
                let problem = error.to_string().trim_end_matches('.').to_owned();
                if has_default {
                    return Ok(Self { origin: shown(path), cases: Vec::new(), notes: vec![problem + "."] });
                }
                let way_out = "To plan without it, as on a first run, give tests a time, as in --duration 1s.";
                Err(Error::new(error.kind(), format!("{problem}. {way_out}")))
            }
        };
        let parts = paths.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        Ok(Self::merged(some_of(parts.iter().map(|part| part.origin.clone())), parts))
    }
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

fn find(path: &Path) -> Result<Scanned, Error> {
    if path.is_dir() {
        return read_folder(path);
    }
    let (source, mut findings) = match Source::open(path) {
        Err(error) if matches!(path.try_exists(), Ok(false)) => return Ok(Scanned::Nothing(error)),
        source => (source?, Findings::default()),
    };
    let text = source.text(&mut findings)?;
    if text.trim().is_empty() {
        return Ok(Scanned::Nothing(Error::input(format!(
            "{}: the file is empty, so it holds no timings.",
            source.name
        ))));
    }
    parse(&source, &text, findings).map(Scanned::Timings)
}

fn parse(source: &Source, text: &str, findings: Findings) -> Result<Timings, Error> {
    let mut timings = Timings::parse(&source.name, text)?;
    timings.notes.extend(findings.notes);
    Ok(timings)
}

fn read_folder(folder: &Path) -> Result<Scanned, Error> {
    let origin = shown(folder);
    let (mut reports, mut others, mut cases) = (Vec::new(), Vec::new(), 0);
    for path in files(folder)? {
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy();
        let lower = name.to_lowercase();
        // Other logs may be huge.
        let is_candidate = ENDINGS.iter().any(|ending| lower.ends_with(ending))
            && (!lower.ends_with(".log") || lower.contains("runtime"));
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
        let message = format!("{origin}: the folder holds no JUnit XML, nor any other file of timings.");
        return Ok(Scanned::Nothing(Error::input(message)));
    }
    let mut timings = Timings::merged(origin.clone(), reports);
    if !others.is_empty() {
        let (files, names) = (count(others.len(), "file"), some_of(others.into_iter()));
        timings.notes.push(format!("{origin}: ignored {files} with no timings ({names})."));
    }
    Ok(Scanned::Timings(timings))
}

/// The timings in a file, if it is meant to have any. A damaged report is an error.
fn report(path: &Path) -> Result<Option<Timings>, Error> {
    let (source, mut findings) = (Source::open(path)?, Findings::default());
    let Ok(text) = source.text(&mut findings) else { return Ok(None) };
    (!text.trim().is_empty() && is_report(&source.name, &text)).then(|| parse(&source, &text, findings)).transpose()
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
    files.order();
    Ok(files)
}
