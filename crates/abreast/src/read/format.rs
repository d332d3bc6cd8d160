//! The input formats, and how each is recognised.

use std::str::FromStr;

use super::source::Source;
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
pub const FORMATS: [(&str, Format); 8] = [
    ("json", Format::Json),
    ("table", Format::Table),
    ("dimacs", Format::Dimacs),
    ("csplib", Format::Csplib),
    ("pcmax", Format::Pcmax),
    ("open-shop", Format::OpenShop),
    ("ctest", Format::Ctest),
    ("timings", Format::Timings),
];

impl Format {
    /// The format that the extension names, or else the one that the first line of content suggests.
    pub(super) fn recognise(source: &Source, text: &str) -> Self {
        let is_comment = |line: &str| line.starts_with(['%', '#']) || line.split_whitespace().next() == Some("c");
        let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !is_comment(line)).unwrap_or("");
        let words: Vec<&str> = first.split_whitespace().take(3).collect();
        match (source.extension().as_str(), &words[..]) {
            ("json", _) => Self::Json,
            ("csv" | "tsv", _) => Self::Table,
            ("col" | "clq", _) => Self::Dimacs,
            ("pl", _) => Self::Csplib,
            ("xml", _) => Self::Timings,
            (_, ["p", "p_cmax", ..]) => Self::Pcmax,
            (_, ["p", _, count]) if count.starts_with(|c: char| c.is_ascii_digit()) => Self::Dimacs,
            _ if first.starts_with('{') => Self::Json,
            _ if first.starts_with("test(") || first.starts_with("embedded_board(") => Self::Csplib,
            _ if source.name.ends_with("CTestCostData.txt") => Self::Timings,
            _ => Self::Table,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        FORMATS.iter().find(|format| format.0 == text).map(|format| format.1).ok_or_else(|| {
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
