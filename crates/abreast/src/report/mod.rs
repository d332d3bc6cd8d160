//! From solutions to text and files.

mod axis;
mod chart;
mod csv;
mod dates;
mod details;
mod file;
mod ics;
mod instance;
mod json;
mod lower_bound;
mod minizinc;
mod ninja;
mod page;
mod svg;
mod terminal;
mod verdict;
mod why;
#[cfg(feature = "spreadsheets")]
mod workbook;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub(crate) use axis::lengths;
pub(crate) use chart::markup;
pub(crate) use dates::Dates;
pub use details::{Detail, Wait};
pub use file::{ensure_writable, replace_file};
pub use instance::instance_json;
pub(crate) use lower_bound::cause;
pub(crate) use page::STYLE;
pub use terminal::summary;
pub use verdict::verdict_json;
pub(crate) use why::Why;

use crate::text::printable;
use crate::{Error, Instance, Solution};

/// A format in which a solution can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// The plan with its bound and certificate.
    Json,
    /// A row per job.
    Csv,
    /// A workbook with a row per job, and a summary. It needs the `spreadsheets` feature.
    Xlsx,
    /// A Gantt chart.
    Svg,
    /// An interactive page that needs no network.
    Html,
    /// A build file that runs the jobs' commands.
    Ninja,
    /// An iCalendar file with an event per job. The instance needs a calendar.
    Ics,
}

impl Output {
    /// The format that the extension of `path` names.
    pub fn for_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "json" => Ok(Self::Json),
            "csv" => Ok(Self::Csv),
            "xlsx" => Ok(Self::Xlsx),
            "svg" => Ok(Self::Svg),
            "html" | "htm" => Ok(Self::Html),
            "ninja" => Ok(Self::Ninja),
            "ics" => Ok(Self::Ics),
            _ => Err(Error::input(format!(
                "{}: the extension names no output format. Use .json, .csv, .xlsx, .svg, .html, .ics or .ninja.",
                printable(&path.to_string_lossy())
            ))),
        }
    }

    /// What the format cannot carry over from `instance`, as notes. It is an error if it cannot be written at all.
    pub fn caveats(self, instance: &Instance) -> Result<Vec<String>, Error> {
        match self {
            Self::Ninja => ninja::caveats(&instance.0),
            #[cfg(feature = "spreadsheets")]
            Self::Xlsx => workbook::caveats(&instance.0),
            #[cfg(not(feature = "spreadsheets"))]
            Self::Xlsx => Err(Error::input("writing a workbook needs the `spreadsheets` feature.")),
            Self::Ics if instance.0.calendar.is_none() => Err(Error::input(
                "a calendar file needs dates. Give the date of time 0 with --start, as in --start 2026-03-02.",
            )),
            _ => Ok(Vec::new()),
        }
    }
}

impl Solution {
    /// One sentence on what sets the lower bound.
    pub fn reason(&self) -> String {
        lower_bound::sentence(self)
    }

    /// Writes the solution to `out`.
    pub fn write(&self, format: Output, out: impl Write) -> io::Result<()> {
        self.write_over(format, None, out)
    }

    /// Writes what is to replace the file at `path`.
    fn write_over(&self, format: Output, path: Option<&Path>, out: impl Write) -> io::Result<()> {
        format.caveats(&self.instance).map_err(io::Error::other)?;
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match format {
            Output::Json => json::write_plan(self, &mut out),
            Output::Csv => csv::write(self, &mut out),
            #[cfg(feature = "spreadsheets")]
            Output::Xlsx => workbook::write(self, &mut out),
            #[cfg(not(feature = "spreadsheets"))]
            Output::Xlsx => Err(io::ErrorKind::Unsupported.into()),
            Output::Svg => svg::write(self, &mut out),
            Output::Html => page::write(self, &mut out),
            Output::Ninja => ninja::write(self, &mut out),
            Output::Ics => ics::write(self, &path.map(ics::Replaced::read).unwrap_or_default(), &mut out),
        }?;
        out.flush()
    }

    /// Writes the solution to a file, in the format that its extension names. An existing file is replaced whole or
    /// not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let format = Output::for_path(&path)?;
        format.caveats(&self.instance)?;
        replace_file(path.as_ref(), |file| self.write_over(format, Some(path.as_ref()), file))
    }
}
