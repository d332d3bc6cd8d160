//! From solutions to text and files.

mod certificate;
mod chart;
mod file;
mod floor;
mod json;
mod ninja;
mod page;
mod svg;
mod table;
mod terminal;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use file::{ensure_writable, replace_file};
pub(crate) use floor::cause;
pub(crate) use json::Json;
pub use json::instance_json;
pub use terminal::summary;

use crate::model::{Data, Ticks};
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
    /// A workbook with a row per job. It needs the `spreadsheets` feature.
    Xlsx,
    /// A Gantt chart.
    Svg,
    /// An interactive page that needs no network.
    Html,
    /// A build file that runs the jobs' commands.
    Ninja,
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
            _ => Err(Error::input(format!(
                "{}: the extension names no output format. Use .json, .csv, .xlsx, .svg, .html or .ninja.",
                printable(&path.to_string_lossy())
            ))),
        }
    }

    /// What the format cannot carry over from `instance`, as notes. It is an error if it cannot be written at all.
    pub fn caveats(self, instance: &Instance) -> Result<Vec<String>, Error> {
        match self {
            Self::Ninja => ninja::caveats(&instance.0),
            Self::Xlsx => table::fits_workbook(&instance.0).map(|()| Vec::new()),
            _ => Ok(Vec::new()),
        }
    }
}

impl Solution {
    /// One sentence on what sets the lower bound.
    pub fn reason(&self) -> String {
        floor::sentence(self)
    }

    /// Writes the solution to `out`.
    pub fn write(&self, format: Output, out: impl Write) -> io::Result<()> {
        format.caveats(&self.instance).map_err(io::Error::other)?;
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match format {
            Output::Json => json::write_plan(self, &mut out),
            Output::Csv => table::write_csv(self, &mut out),
            Output::Xlsx => table::write_xlsx(self, &mut out),
            Output::Svg => svg::write(self, &mut out),
            Output::Html => page::write(self, &mut out),
            Output::Ninja => ninja::write(self, &mut out),
        }?;
        out.flush()
    }

    /// Writes the solution to a file, in the format that its extension names. An existing file is replaced whole or
    /// not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let format = Output::for_path(&path)?;
        format.caveats(&self.instance)?;
        replace_file(path.as_ref(), |file| self.write(format, file))
    }
}

/// A time for people: "1h 30m" if the instance is in seconds, and otherwise the bare number.
pub(crate) fn spoken(data: &Data, ticks: Ticks) -> String {
    if !data.in_seconds {
        return data.time(ticks).to_string();
    }
    let second = 10i128.pow(data.decimals.into());
    let (minutes, seconds) =
        (i128::from(ticks) / (60 * second), data.time((i128::from(ticks) % (60 * second)) as Ticks));
    let parts = [
        (minutes >= 60).then(|| format!("{}h", minutes / 60)),
        (minutes % 60 > 0).then(|| format!("{}m", minutes % 60)),
        (seconds != 0.into() || minutes == 0).then(|| format!("{seconds}s")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
