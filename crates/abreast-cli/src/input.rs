//! The flags of every command that reads jobs.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use abreast::internal::FORMATS;
use abreast::{Edges, Format, Instance, Machines, Plan, Reader, Reading, Time};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

use crate::console::{Exit, note};

#[derive(Args)]
pub(crate) struct Input {
    /// The file of jobs, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub jobs: PathBuf,
    #[command(flatten)]
    pub flags: ReadingFlags,
}

#[derive(Args)]
pub(crate) struct ReadingFlags {
    /// The machine count, or "unlimited" [default: the file's, or unlimited]
    #[arg(short, long, value_name = "N", allow_negative_numbers = true)]
    pub machines: Option<Machines>,
    /// The format of JOBS [default: by its name and content]
    #[arg(long, value_parser = FormatParser)]
    pub format: Option<Format>,
    /// Say what a column is, as in Effort=duration:h, Who=locks, Qty=quantity or Notes=ignore; may be repeated
    #[arg(long, value_name = "TITLE=MEANING", value_parser = column, allow_hyphen_values = true)]
    pub column: Vec<(String, String)>,
    /// What the edges of a DIMACS graph are [default: the file's, or conflicts]
    #[arg(long, value_parser = PossibleValuesParser::new(["conflicts", "agreements"]).try_map(|name| name.parse::<Edges>()))]
    pub edges: Option<Edges>,
    /// Add pairs that may not overlap, from a two-column list or a 0/1 matrix
    #[arg(long, value_name = "FILE")]
    pub conflicts: Vec<PathBuf>,
    /// Add pairs that may overlap, and forbid all others
    #[arg(long, value_name = "FILE")]
    pub agreements: Vec<PathBuf>,
    /// Add groups of jobs that may not overlap: a line per group, a row per group and job, or a matrix of ticks
    #[arg(long, value_name = "FILE")]
    pub groups: Vec<PathBuf>,
    /// Take durations from a test report, a Ninja log, a timing history or a folder of them; may be repeated
    #[arg(long, value_name = "FILE")]
    pub timings: Vec<PathBuf>,
    /// The duration of every job that has none, as in 90m; a file of timings may then be missing
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub duration: Option<String>,
    /// Set the capacity of a resource or a lock, as in crew=3; may be repeated
    #[arg(long, value_name = "NAME=N", value_parser = capacity)]
    pub capacity: Vec<(String, Time)>,
    /// The date, or date and time, of time 0; releases, deadlines and fixed starts may then be dates
    #[arg(long, value_name = "WHEN", help_heading = "Dates")]
    pub start: Option<String>,
    /// Working hours, as in 'Mon-Fri 08:00-12:00 13:00-17:00'; 1d and 1w are then a working day and week
    #[arg(long, value_name = "SPEC", help_heading = "Dates")]
    pub hours: Option<String>,
    /// Days off, as in 2026-04-03,2026-12-24..2026-12-26; may be repeated
    #[arg(long, value_name = "DATES", help_heading = "Dates")]
    pub closed: Vec<String>,
    /// Whether the day or the month comes first in a date such as 07/01/2027
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy"], ignore_case = true, help_heading = "Dates")]
    pub dates: Option<String>,
}

const STANDARD_INPUT: &str = "standard input";

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

impl ReadingFlags {
    fn reader(&self) -> Reader {
        let mut reader = Reader::new();
        reader = self.format.into_iter().fold(reader, Reader::format);
        reader = self.edges.into_iter().fold(reader, Reader::edges);
        reader = self.machines.into_iter().fold(reader, Reader::machines);
        reader = self.conflicts.iter().fold(reader, Reader::conflicts);
        reader = self.agreements.iter().fold(reader, Reader::agreements);
        reader = self.groups.iter().fold(reader, Reader::groups);
        reader = self.timings.iter().fold(reader, Reader::timings);
        reader = self.duration.iter().fold(reader, Reader::duration);
        reader = self.capacity.iter().fold(reader, |reader, (name, size)| reader.capacity(name, *size));
        reader = self.start.iter().fold(reader, Reader::start);
        reader = self.hours.iter().fold(reader, Reader::hours);
        reader = self.closed.iter().fold(reader, Reader::closed);
        reader = self.dates.iter().fold(reader, Reader::dates);
        self.column.iter().fold(reader, |reader, (title, meaning)| reader.column(title, meaning))
    }

    pub(crate) fn read(&self, jobs: &Path) -> Result<Instance, Exit> {
        let instance = match is_standard_input(jobs) {
            true => self.reader().read_from(STANDARD_INPUT, io::stdin().lock()),
            false => self.reader().read(jobs),
        }?;
        instance.notes().iter().for_each(note);
        Ok(instance)
    }

    /// Refuses an output that is `jobs` or one of the other inputs, which would be lost.
    pub(crate) fn protect(&self, jobs: Option<&PathBuf>, output: &Path) -> Result<(), Exit> {
        let mut inputs =
            [&self.conflicts, &self.agreements, &self.groups, &self.timings].into_iter().flatten().chain(jobs);
        match inputs.any(|input| is_file_behind(input, output)) {
            true => Err(Exit::input(format!(
                "{}: this is an input, and it would be replaced. Choose another name.",
                output.display()
            ))),
            false => Ok(()),
        }
    }
}

impl Input {
    pub(crate) fn describe(&self) -> Reading {
        match is_standard_input(&self.jobs) {
            true => self.flags.reader().describe_from(STANDARD_INPUT, io::stdin().lock()),
            false => self.flags.reader().describe(&self.jobs),
        }
    }

    pub(crate) fn read(&self) -> Result<Instance, Exit> {
        self.flags.read(&self.jobs)
    }

    pub(crate) fn read_plan(&self, path: &Path) -> Result<Plan, Exit> {
        match (is_standard_input(path), is_standard_input(&self.jobs)) {
            (true, true) => Err(Exit::input("the jobs and the plan cannot both come from standard input.")),
            (true, false) => Ok(Plan::read_from(STANDARD_INPUT, io::stdin().lock())?),
            (false, _) => Ok(Plan::read(path)?),
        }
    }

    pub(crate) fn protect_from(&self, output: &Path) -> Result<(), Exit> {
        self.flags.protect(Some(&self.jobs), output)
    }
}

fn column(text: &str) -> Result<(String, String), String> {
    let (title, meaning) = text.rsplit_once('=').ok_or("write a title and a meaning, as in Effort=duration:h")?;
    Ok((title.to_owned(), meaning.to_owned()))
}

/// Whether reading `input` reads `file`: by its name, on standard input, or as a report in a folder.
pub(crate) fn is_file_behind(input: &Path, file: &Path) -> bool {
    if is_standard_input(input) {
        return feeds_standard_input(file).unwrap_or(false);
    }
    let (Ok(input), Ok(file)) = (input.canonicalize(), file.canonicalize()) else { return false };
    input == file || (file.starts_with(input) && file.is_file() && abreast::internal::Timings::read(&file).is_ok())
}

#[cfg(unix)]
fn feeds_standard_input(file: &Path) -> io::Result<bool> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let (input, file) = (std::fs::File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata()?, file.metadata()?);
    Ok((input.dev(), input.ino()) == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn feeds_standard_input(_: &Path) -> io::Result<bool> {
    Ok(false)
}

fn capacity(text: &str) -> Result<(String, Time), String> {
    let (name, size) = text.rsplit_once('=').ok_or("write a name and a number, as in crew=3")?;
    let is_number = size.trim().parse::<f64>().is_ok();
    let size = size.parse().ok().filter(|_| is_number).ok_or("a capacity is a number such as 3 or 15.5, from 0 to the limit of 4611686018427387903, with at most 18 decimal places")?;
    Ok((name.trim().to_owned(), size))
}

/// Lists the formats' own names, and also takes their usual extensions.
#[derive(Clone)]
struct FormatParser;

impl TypedValueParser for FormatParser {
    type Value = Format;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Format, clap::Error> {
        (|name: &str| name.parse::<Format>()).parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(FORMATS.into_iter().map(|format| format.0.into())))
    }
}
