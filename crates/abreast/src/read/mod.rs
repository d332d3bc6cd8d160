//! From files to instances and plans.

mod builder;
mod csplib;
mod ctest;
mod dimacs;
mod document;
mod draft;
mod duration;
mod findings;
mod finish;
mod format;
mod json;
mod plan;
#[cfg(test)]
mod schema;
mod source;
mod table;
mod timings;
mod words;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use builder::{Builder, Job};
use document::Entries;
use draft::{Draft, Length, Link};
pub use format::{Edges, FORMATS, Format};
use source::Source;
pub(crate) use table::cells::protect_formula;
pub use timings::Timings;

use crate::{Error, Instance, Machines};

/// Reads instances from files, with the same choices as the command's flags.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    edges: Option<Edges>,
    machines: Option<Machines>,
    pair_files: Vec<(Link, PathBuf)>,
    timings_file: Option<PathBuf>,
    timings: Option<Timings>,
}

impl Instance {
    /// Reads a file of any format that its name or content gives away. [`Reader`] has more choices.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Reader::new().read(path)
    }
}

impl Reader {
    /// A reader that works out the format for itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the file's name.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Says what the edges of a DIMACS graph are. They are conflicts by default.
    pub fn edges(self, edges: Edges) -> Self {
        Self { edges: Some(edges), ..self }
    }

    /// Overrides the file's machine count.
    pub fn machines(self, machines: Machines) -> Self {
        Self { machines: Some(machines), ..self }
    }

    /// Adds conflicts from a two-column list or a 0/1 matrix.
    pub fn conflicts(mut self, path: impl Into<PathBuf>) -> Self {
        self.pair_files.push((Link::Conflict, path.into()));
        self
    }

    /// Adds agreements from a two-column list or a 0/1 matrix.
    pub fn agreements(mut self, path: impl Into<PathBuf>) -> Self {
        self.pair_files.push((Link::Agreement, path.into()));
        self
    }

    /// Takes durations from JUnit XML, CTest cost data, pytest-split's JSON or a timing history.
    pub fn timings(self, path: impl Into<PathBuf>) -> Self {
        Self { timings_file: Some(path.into()), ..self }
    }

    /// Reads a file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Instance, Error> {
        self.read_source(Source::open(path.as_ref())?)
    }

    /// Reads all of `input`, as if it were a file called `name`. With an empty name, messages give no file or line.
    pub fn read_from(&self, name: &str, input: impl Read) -> Result<Instance, Error> {
        self.read_source(Source::read(Path::new(name), input, 0)?)
    }

    fn read_source(&self, source: Source) -> Result<Instance, Error> {
        let mut draft = Draft::default();
        let format = self.read_jobs(&mut draft, &source)?;
        if self.edges == Some(Edges::Agreements) && format != Format::Dimacs {
            let name = &source.name;
            return Err(Error::input(format!("{name}: only a DIMACS graph has edges to read as agreements.")));
        }
        drop(source);
        for (link, path) in &self.pair_files {
            table::read_pairs(&mut draft, *link, &Source::open(path)?)?;
        }
        let from_file = self.timings_file.as_deref().map(Timings::read).transpose()?;
        match from_file.as_ref().or(self.timings.as_ref()) {
            Some(timings) => timings.apply(&mut draft),
            None if format == Format::Ctest && draft.lengths.contains(&Length::One) => {
                draft.findings.note(findings::Place::default(), "without timings, every test counts as 1.");
            }
            None => {}
        }
        draft.machines = self.machines.unwrap_or(draft.machines);
        draft.finish()
    }

    fn read_jobs(&self, draft: &mut Draft, source: &Source) -> Result<Format, Error> {
        let needs_durations = self.timings_file.is_none() && self.timings.is_none();
        if source.is_workbook() && self.format.is_none_or(|format| format == Format::Table) {
            return table::read_workbook(draft, source, needs_durations).map(|()| Format::Table);
        }
        let text = source.text(&mut draft.findings)?;
        let whole = draft.findings.source(&source.name, "line", "");
        if text.trim().is_empty() {
            return Err(draft.findings.fatal(whole, "the file is empty."));
        }
        let format = self.format.unwrap_or_else(|| Format::recognise(source, &text));
        match format {
            Format::Json | Format::Ctest => {
                let entries = Entries::parse(&text, &mut draft.findings, whole)?;
                if format == Format::Ctest || entries.get("kind").is_some_and(|kind| kind.get() == "\"ctestInfo\"") {
                    return ctest::read(draft, &source.name, whole, &text).map(|()| Format::Ctest);
                }
                if self.format.is_none() && timings::are_timings(&entries) {
                    Timings::parse(&source.name, &text)?.add_as_jobs(draft, whole);
                    return Ok(Format::Timings);
                }
                json::read(draft, &source.name, whole, &text, entries)?;
            }
            Format::Table => table::read_text(draft, &source.name, &text, needs_durations)?,
            Format::Dimacs => {
                let link = if self.edges == Some(Edges::Agreements) { Link::Agreement } else { Link::Conflict };
                dimacs::read(draft, whole, &text, link)?;
            }
            Format::Csplib => csplib::read(draft, whole, &text)?,
            Format::Pcmax => words::read_pcmax(draft, whole, &text)?,
            Format::OpenShop => words::read_open_shop(draft, whole, &text)?,
            Format::Timings => Timings::parse(&source.name, &text)?.add_as_jobs(draft, whole),
        }
        Ok(format)
    }
}

/// The same reader, with timings that are already in memory.
pub fn with_timings(reader: Reader, timings: Timings) -> Reader {
    Reader { timings: Some(timings), ..reader }
}
