//! Plans, from the JSON that `solve` writes or from a table.

use std::io::Read;
use std::path::Path;

use super::findings::Findings;
use super::source::Source;
use super::{json, table};
use crate::{Error, Plan};

impl Plan {
    /// Reads the JSON that `solve` writes, or a table with the columns `job`, `start` and optionally `machine`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        read(&Source::open(path.as_ref())?)
    }

    /// Reads all of `input`, as if it were a file called `name`.
    pub fn read_from(name: &str, input: impl Read) -> Result<Self, Error> {
        read(&Source::read(Path::new(name), input, 0)?)
    }
}

fn read(source: &Source) -> Result<Plan, Error> {
    let mut findings = Findings::default();
    let text = if source.is_workbook() { None } else { Some(source.text(&mut findings)?) };
    let plan = match text.as_deref() {
        Some(text) if source.extension() == "json" || text.trim_start().starts_with('{') => {
            json::read_plan(&mut findings, &source.name, text)?
        }
        text => table::read_plan(&mut findings, source, text)?,
    };
    findings.verdict().map(|()| plan)
}
