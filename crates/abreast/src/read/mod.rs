//! From files to instances and plans.

mod builder;
mod calendar;
mod cells;
mod census;
mod ctest;
mod document;
mod draft;
mod findings;
mod foreign;
mod format;
mod json;
mod plan;
mod plan_row;
mod printed;
mod published;
mod reading;
mod source;
mod table;
mod timings;

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use builder::{Builder, Job, Link};
use calendar::CalendarSettings;
pub use ctest::{Suite, SuiteTest};
use draft::{Draft, Length};
use findings::Place;
pub use format::{Edges, FORMATS, Format};
pub use json::{JOB_KEYS, LINK_KEYS};
use published::{csplib, dimacs, pcmax, project, shop, taillard};
pub use reading::Reading;
use source::Source;
use table::{Choices, Stated};
pub use timings::Timings;

use crate::model::json::value::Entries;
use crate::text::printable;
use crate::{Error, Instance, Machines, Time};

/// Reads instances from files, with the same choices as the command's flags.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    edges: Option<Edges>,
    machines: Option<Machines>,
    tables: Vec<(Rule, TableSource)>,
    timing_files: Vec<PathBuf>,
    timings: Option<Timings>,
    duration: Option<String>,
    capacities: Vec<(String, Time)>,
    dates: CalendarSettings,
    /// Titles with their meanings.
    columns: Vec<(String, String)>,
}

/// What a further table holds.
#[derive(Clone, Copy, Debug)]
pub enum Rule {
    /// Pairs that may not overlap.
    Conflicts,
    /// Pairs that may.
    Agreements,
    /// Groups of jobs that may not overlap.
    Groups,
}

#[derive(Clone, Debug)]
enum TableSource {
    File(PathBuf),
    Memory(Source),
}

impl Rule {
    fn link(self) -> Option<draft::PairRule> {
        match self {
            Self::Conflicts => Some(draft::PairRule::Conflict),
            Self::Agreements => Some(draft::PairRule::Agreement),
            Self::Groups => None,
        }
    }
}

impl TableSource {
    /// Whether it is the file called `name`.
    fn is(&self, name: &str) -> bool {
        let resolved = |path: &Path| path.canonicalize().ok();
        matches!(self, Self::File(path) if resolved(path).is_some_and(|path| Some(path) == resolved(name.as_ref())))
    }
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

    /// Says what the edges of a DIMACS graph are. They are conflicts, unless a graph that Abreast wrote says otherwise.
    pub fn edges(self, edges: Edges) -> Self {
        Self { edges: Some(edges), ..self }
    }

    /// Overrides the file's machine count.
    pub fn machines(self, machines: Machines) -> Self {
        Self { machines: Some(machines), ..self }
    }

    /// Adds conflicts from a two-column list or a 0/1 matrix.
    pub fn conflicts(mut self, path: impl Into<PathBuf>) -> Self {
        self.tables.push((Rule::Conflicts, TableSource::File(path.into())));
        self
    }

    /// Adds agreements from a two-column list or a 0/1 matrix.
    pub fn agreements(mut self, path: impl Into<PathBuf>) -> Self {
        self.tables.push((Rule::Agreements, TableSource::File(path.into())));
        self
    }

    /// Adds groups of jobs that may not overlap, such as each student's exams. Each group is a lock.
    pub fn groups(mut self, path: impl Into<PathBuf>) -> Self {
        self.tables.push((Rule::Groups, TableSource::File(path.into())));
        self
    }

    /// Adds durations from a test report, a build log or a timing history, or from a folder of them.
    pub fn timings(mut self, path: impl Into<PathBuf>) -> Self {
        self.timing_files.push(path.into());
        self
    }

    /// Sets the duration of every job that has none, from the file or from timings, as in `90m`. A bare number means
    /// what it would in the file. Files of timings may then be missing or empty.
    pub fn duration(self, time: impl Into<String>) -> Self {
        Self { duration: Some(time.into()), ..self }
    }

    /// Sets the capacity of a resource, whatever the file says. A lock of that name becomes a demand of 1.
    pub fn capacity(mut self, resource: impl Into<String>, capacity: impl Into<Time>) -> Self {
        self.capacities.push((resource.into(), capacity.into()));
        self
    }

    /// Sets the date, or the date and time, of time 0. Releases, deadlines and fixed starts may then be dates.
    pub fn start(mut self, when: impl Into<String>) -> Self {
        self.dates.start = Some(when.into());
        self
    }

    /// Sets the working hours, as in `Mon-Fri 08:00-12:00 13:00-17:00`. Time is then working time.
    pub fn hours(mut self, hours: impl Into<String>) -> Self {
        self.dates.hours = Some(hours.into());
        self
    }

    /// Adds days off, as in `2026-04-03, 2026-12-24..2026-12-26`.
    pub fn closed(mut self, dates: impl Into<String>) -> Self {
        self.dates.closed.push(dates.into());
        self
    }

    /// Says how to read a date such as 07/01/2027: with the day first for `dmy`, and the month for `mdy`.
    pub fn dates(mut self, order: impl Into<String>) -> Self {
        self.dates.order = Some(order.into());
        self
    }

    /// Says what the column with this title is, whatever would be guessed. The meaning is the name of a field, or one
    /// such as `id`, `quantity`, `step` or `ignore`, perhaps with a unit, as in `duration:min`.
    pub fn column(mut self, title: impl Into<String>, meaning: impl Into<String>) -> Self {
        self.columns.push((title.into(), meaning.into()));
        self
    }

    /// Reads a file, or a folder of test reports.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Instance, Error> {
        self.read_path(path.as_ref(), &mut None)
    }

    /// Reads all of `input`, as if it were a file called `name`. With an empty name, messages give no file or line.
    pub fn read_from(&self, name: &str, input: impl Read) -> Result<Instance, Error> {
        self.read_source(Source::read(Path::new(name), input, 0)?, &mut None)
    }

    /// Reads a file, and says how it was understood. That is of use even where the file is refused.
    pub fn describe(&self, path: impl AsRef<Path>) -> Reading {
        Reading::of(|account| self.read_path(path.as_ref(), account))
    }

    /// The same for all of `input`, as if it were a file called `name`.
    pub fn describe_from(&self, name: &str, input: impl Read) -> Reading {
        Reading::of(|account| self.read_source(Source::read(Path::new(name), input, 0)?, account))
    }

    fn read_path(&self, path: &Path, account: &mut Option<String>) -> Result<Instance, Error> {
        if !path.is_dir() {
            return self.read_source(Source::open(path)?, account);
        }
        let (mut draft, whole) = self.begin(&printable(&path.to_string_lossy()));
        self.dates.apply(&mut draft)?;
        Timings::read(path)?.add_as_jobs(&mut draft, whole);
        self.complete(draft, Format::Timings, "")
    }

    /// A draft with the choices that a reader needs to see, and the place of the whole file.
    fn begin(&self, name: &str) -> (Draft, Place) {
        let mut draft = Draft::default();
        let whole = draft.findings.source(name, "line", "");
        draft.machines_given = self.machines;
        draft.default_duration.clone_from(&self.duration);
        let flag = draft.findings.source("--capacity", "", "");
        self.capacities.iter().for_each(|(resource, size)| draft.override_capacity(flag, resource, *size));
        (draft, whole)
    }

    fn read_source(&self, source: Source, account: &mut Option<String>) -> Result<Instance, Error> {
        let (mut draft, _) = self.begin(&source.name);
        draft.account = account.take();
        let format = self.read_jobs(&mut draft, &source);
        *account = draft.account.take();
        let format = format?;
        if self.edges == Some(Edges::Agreements) && format != Format::Dimacs {
            let name = &source.name;
            return Err(Error::input(format!("{name}: only a DIMACS graph has edges to read as agreements.")));
        }
        let Source { name, bytes } = source;
        drop(bytes);
        self.complete(draft, format, &name)
    }

    /// Adds the other files to the jobs.
    fn complete(&self, mut draft: Draft, format: Format, name: &str) -> Result<Instance, Error> {
        if format != Format::Table && !self.columns.is_empty() {
            return Err(draft.findings.fatal(Place::default(), "--column is for a table, and this is none."));
        }
        for (rule, table) in &self.tables {
            if draft.has_own_pairs && rule.link().is_some() && table.is(name) {
                continue;
            }
            let source = match table {
                TableSource::File(path) => Cow::Owned(Source::open(path)?),
                TableSource::Memory(source) => Cow::Borrowed(source),
            };
            match rule.link() {
                Some(link) => table::read_pairs(&mut draft, link, &source)?,
                None => table::read_groups(&mut draft, &source)?,
            }
        }
        let read_timings = || Timings::read_all(&self.timing_files, self.duration.is_some());
        let from_file = (!self.timing_files.is_empty()).then(read_timings).transpose()?;
        match from_file.as_ref().or(self.timings.as_ref()) {
            Some(timings) => timings.apply(&mut draft),
            None if format == Format::Ctest && self.duration.is_none() && draft.lengths.contains(&Length::One) => {
                draft.findings.note(Place::default(), "without timings, every test counts as 1.");
            }
            None => {}
        }
        draft.finish()
    }

    fn read_jobs(&self, draft: &mut Draft, source: &Source) -> Result<Format, Error> {
        let needs_durations = self.timing_files.is_empty() && self.timings.is_none() && self.duration.is_none();
        if self.format.is_none() {
            foreign::refuse_extension(&source.name, &source.extension())?;
        }
        let stated: Result<Vec<_>, _> =
            self.columns.iter().map(|(title, meaning)| Stated::new(title, meaning)).collect();
        let pairs = || self.tables.iter().filter_map(|(rule, table)| Some((rule.link()?, table)));
        let own_pairs = pairs().find(|pairs| pairs.1.is(&source.name)).map(|pairs| pairs.0);
        let choices = Choices { stated: &stated?, needs_durations, has_pairs: pairs().next().is_some(), own_pairs };
        if source.is_workbook() && self.format.is_none_or(|format| format == Format::Table) {
            self.dates.apply(draft)?;
            return table::read_workbook(draft, source, choices).map(|()| Format::Table);
        }
        let text = source.text(&mut draft.findings)?;
        let whole = draft.findings.source(&source.name, "line", "");
        if text.trim().is_empty() {
            return Err(draft.findings.fatal(whole, "the file is empty."));
        }
        let format = self.format.unwrap_or_else(|| Format::recognise(source, &text));
        if self.format.is_none() && format == Format::Table {
            taillard::ask_for_format(draft, whole, &text)?;
        }
        census::refuse_oversized(format, &text, &mut draft.findings, whole)?;
        // Abreast's own JSON may hold the rest of the settings.
        if format != Format::Json || self.dates.start.is_some() {
            self.dates.apply(draft)?;
        }
        match format {
            Format::Json | Format::Ctest => {
                let entries = Entries::parse(&text, &mut draft.findings, whole)?;
                if format == Format::Ctest || entries.get("kind").is_some_and(|kind| kind.get() == "\"ctestInfo\"") {
                    self.dates.apply(draft)?;
                    return ctest::read(draft, &source.name, whole, &text).map(|()| Format::Ctest);
                }
                json::read_instance(draft, &source.name, whole, &text, entries, &self.dates)?;
            }
            Format::Table => table::read_text(draft, &source.name, &text, choices)?,
            Format::Dimacs => dimacs::read(draft, whole, &text, self.edges)?,
            Format::Csplib => csplib::read(draft, whole, &text)?,
            Format::Pcmax => pcmax::read(draft, whole, &text)?,
            Format::OpenShop => shop::read_open_shop(draft, whole, &text)?,
            Format::JobShop => shop::read_job_shop(draft, whole, &text)?,
            Format::Psplib => project::read_psplib(draft, whole, &text)?,
            Format::Patterson => project::read_patterson(draft, whole, &text)?,
            Format::Stg => project::read_task_graph(draft, whole, &text)?,
            Format::Timings => Timings::parse(&source.name, &text)?.add_as_jobs(draft, whole),
        }
        Ok(format)
    }
}

/// The same reader, with timings that are already in memory.
pub fn with_timings(reader: Reader, timings: Timings) -> Reader {
    Reader { timings: Some(timings), ..reader }
}

/// The same reader, with a table of pairs or groups that is already in memory.
pub fn with_table(mut reader: Reader, rule: Rule, name: &str, bytes: Vec<u8>) -> Reader {
    reader.tables.push((rule, TableSource::Memory(Source { name: name.to_owned(), bytes })));
    reader
}
