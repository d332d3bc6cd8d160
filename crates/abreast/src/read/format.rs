//! The input formats, and how each is recognised.

use std::str::FromStr;

use super::source::Source;
use super::timings;
use crate::Error;
use crate::text::quote;

/// A format for instances. It parses from the names that `--format` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Abreast's own JSON.
    Json,
    /// A row per job, in CSV, TSV, xlsx or ods. Workbooks need the `spreadsheets` feature.
    Table,
    /// A DIMACS graph.
    Dimacs,
    /// CSPLib problem 073.
    Csplib,
    /// Durations and a machine count, under a `p p_cmax` line.
    Pcmax,
    /// A matrix of open shop durations.
    OpenShop,
    /// The output of `ctest --show-only=json-v1`.
    Ctest,
    /// A file of test timings, as jobs with no rules.
    Timings,
    /// Rows of job shop steps, each a lock and a duration.
    JobShop,
    /// A single-mode project of PSPLIB.
    Psplib,
    /// A project in Patterson's format.
    Patterson,
    /// A graph of the Standard Task Graph Set.
    Stg,
}

/// What the edges of a graph mean. It parses from `conflicts` or `agreements`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edges {
    /// Joined jobs may not overlap.
    Conflicts,
    /// Only joined jobs may overlap.
    Agreements,
}

/// The name of each format.
pub const FORMATS: [(&str, Format); 12] = [
    ("json", Format::Json),
    ("table", Format::Table),
    ("dimacs", Format::Dimacs),
    ("csplib", Format::Csplib),
    ("pcmax", Format::Pcmax),
    ("open-shop", Format::OpenShop),
    ("job-shop", Format::JobShop),
    ("psplib", Format::Psplib),
    ("patterson", Format::Patterson),
    ("stg", Format::Stg),
    ("ctest", Format::Ctest),
    ("timings", Format::Timings),
];

/// Other names for the formats: their usual extensions.
const FORMAT_ALIASES: [(&str, Format); 12] = [
    ("csv", Format::Table),
    ("tsv", Format::Table),
    ("xlsx", Format::Table),
    ("ods", Format::Table),
    ("excel", Format::Table),
    ("col", Format::Dimacs),
    ("clq", Format::Dimacs),
    ("pl", Format::Csplib),
    ("sm", Format::Psplib),
    ("rcp", Format::Patterson),
    ("xml", Format::Timings),
    ("junit", Format::Timings),
];

/// The characters of a line that tell its format.
const LINE_HEAD: usize = 200;

impl Format {
    /// The format that the extension names, or else the one that the first line of content suggests.
    pub(super) fn recognise<'a>(source: &Source, text: &'a str) -> Self {
        let is_comment = |line: &str| line.starts_with(['%', '#']) || line.split_whitespace().next() == Some("c");
        // One line may be a whole file of JSON.
        let head = |line: &'a str| &line[..line.char_indices().nth(LINE_HEAD).map_or(line.len(), |found| found.0)];
        let first = text
            .lines()
            .map(|line| head(line.trim_start()))
            .find(|line| !line.is_empty() && !is_comment(line))
            .unwrap_or("");
        let words: Vec<&str> = first.split_whitespace().take(3).collect();
        match (source.extension().as_str(), &words[..]) {
            ("csv" | "tsv", _) => Self::Table,
            _ if timings::recognise(&source.name, text) => Self::Timings,
            ("json", _) => Self::Json,
            ("col" | "clq", _) => Self::Dimacs,
            ("pl", _) => Self::Csplib,
            ("sm", _) => Self::Psplib,
            ("rcp", _) => Self::Patterson,
            ("stg", _) => Self::Stg,
            ("xml", _) => Self::Timings,
            (_, ["p", "p_cmax", ..]) => Self::Pcmax,
            (_, ["p", _, count]) if count.starts_with(|c: char| c.is_ascii_digit()) => Self::Dimacs,
            _ if first.starts_with('{') => Self::Json,
            _ if first.starts_with("test(") || first.starts_with("embedded_board(") => Self::Csplib,
            _ if first.starts_with("***") && text.contains("PRECEDENCE RELATIONS") => Self::Psplib,
            _ => Self::Table,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bare = |name: &str| name.replace(['.', '-', '_', ' '], "").to_lowercase();
        FORMATS
            .iter()
            .chain(&FORMAT_ALIASES)
            .find(|format| bare(format.0) == bare(text))
            .map(|format| format.1)
            .ok_or_else(|| {
                let names = FORMATS.map(|format| format.0).join(", ");
                Error::input(format!("{} is not a format. The formats are: {names}.", quote(text)))
            })
    }
}

impl FromStr for Edges {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "conflicts" => Ok(Self::Conflicts),
            "agreements" => Ok(Self::Agreements),
            _ => Err(Error::input(format!("edges are \"conflicts\" or \"agreements\", not {}.", quote(text)))),
        }
    }
}
