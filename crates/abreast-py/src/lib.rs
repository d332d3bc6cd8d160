//! `abreast._native`: thin bindings. The Python package gives them their public shape.

mod errors;
mod values;
mod watch;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use abreast::internal::{Rule, check_as_planned, replace_file, with_table};
use abreast::{Checker, ErrorKind, Options, Reader, Time, Violation};
use errors::raised;
use pyo3::prelude::*;
use values::{NativeInstance, NativePlan, NativeSolution};

/// The choices of `abreast.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct ReadChoices {
    format: Option<String>,
    edges: Option<String>,
    machines: Option<String>,
    conflicts: Vec<PathBuf>,
    agreements: Vec<PathBuf>,
    groups: Vec<PathBuf>,
    timings: Vec<PathBuf>,
    /// Pairs and groups that are in memory, each with the name of its rule.
    tables: Vec<(String, Vec<u8>)>,
    capacities: Vec<(String, String)>,
    start: Option<String>,
    hours: Option<String>,
    closed: Vec<String>,
    dates: Option<String>,
    duration: Option<String>,
    /// Titles with their meanings.
    columns: Vec<(String, String)>,
}

impl ReadChoices {
    fn reader(self) -> Result<Reader, abreast::Error> {
        let mut reader =
            self.format.map(|name| name.parse()).transpose()?.into_iter().fold(Reader::new(), Reader::format);
        reader = self.edges.map(|name| name.parse()).transpose()?.into_iter().fold(reader, Reader::edges);
        reader = self.machines.map(|count| count.parse()).transpose()?.into_iter().fold(reader, Reader::machines);
        reader = self.conflicts.into_iter().fold(reader, Reader::conflicts);
        reader = self.agreements.into_iter().fold(reader, Reader::agreements);
        reader = self.groups.into_iter().fold(reader, Reader::groups);
        for (name, bytes) in self.tables {
            let rule = match name.as_str() {
                "conflicts" => Rule::Conflicts,
                "agreements" => Rule::Agreements,
                _ => Rule::Groups,
            };
            reader = with_table(reader, rule, &name, bytes);
        }
        for (resource, size) in self.capacities {
            reader = reader.capacity(resource, size.parse::<Time>()?);
        }
        reader = self.start.into_iter().fold(reader, Reader::start);
        reader = self.hours.into_iter().fold(reader, Reader::hours);
        reader = self.closed.into_iter().fold(reader, Reader::closed);
        reader = self.dates.into_iter().fold(reader, Reader::dates);
        reader = self.duration.into_iter().fold(reader, Reader::duration);
        reader = self.columns.into_iter().fold(reader, |reader, (title, meaning)| reader.column(title, meaning));
        Ok(self.timings.into_iter().fold(reader, Reader::timings))
    }
}

/// The settings of `abreast.solve`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    time_limit: f64,
    work_limit: Option<u64>,
    threads: usize,
    seed: u64,
    start_from: Option<Py<NativePlan>>,
    now: Option<String>,
    proof: Option<PathBuf>,
    progress: Option<Py<PyAny>>,
}

impl Settings {
    fn options(&self) -> PyResult<Options> {
        let time_limit = Duration::try_from_secs_f64(self.time_limit).unwrap_or(Duration::MAX);
        let options = Options::new().time_limit(time_limit).threads(self.threads).seed(self.seed);
        let options = self.work_limit.into_iter().fold(options, Options::work_limit);
        let options = self.proof.iter().fold(options, Options::proof);
        let now = self.now.as_deref().map(str::parse::<Time>).transpose().map_err(raised)?;
        let options = now.into_iter().fold(options, Options::now);
        Ok(self.start_from.iter().map(|plan| plan.get().0.clone()).fold(options, Options::start_from))
    }
}

#[pyfunction]
fn read(py: Python<'_>, path: PathBuf, reading: ReadChoices) -> PyResult<NativeInstance> {
    py.detach(|| reading.reader()?.read(path)).map(NativeInstance).map_err(raised)
}

/// The reading in words, followed by the notes, or by why the file is refused.
#[pyfunction]
fn describe(py: Python<'_>, path: PathBuf, reading: ReadChoices) -> PyResult<String> {
    let reading = py.detach(|| Ok(reading.reader()?.describe(path))).map_err(raised)?;
    let remarks: String = match reading.instance() {
        Ok(instance) => instance.notes().iter().map(|note| format!("note: {note}\n")).collect(),
        Err(error) if error.kind() == ErrorKind::Input => format!("error: {error}\n"),
        Err(error) => return Err(raised(error)),
    };
    Ok(format!("{reading}\n{remarks}").trim().to_owned())
}

#[pyfunction]
fn parse(py: Python<'_>, name: &str, content: &[u8], reading: ReadChoices) -> PyResult<NativeInstance> {
    py.detach(|| reading.reader()?.read_from(name, content)).map(NativeInstance).map_err(raised)
}

#[pyfunction]
fn seconds(text: &str) -> PyResult<f64> {
    text.parse().map(Time::to_f64).map_err(raised)
}

#[pyfunction]
fn solve(py: Python<'_>, instance: &NativeInstance, settings: Settings) -> PyResult<NativeSolution> {
    watch::run(py, settings.options()?, settings.progress, |options| abreast::solve(&instance.0, options))
        .map(|run| NativeSolution(run.0))
}

/// The solution, the report, the JSON, the page, and whether Ctrl-C cut it short.
#[pyfunction]
fn explain(
    py: Python<'_>,
    instance: &NativeInstance,
    settings: Settings,
) -> PyResult<(NativeSolution, String, String, String, bool)> {
    let (found, is_cut) =
        watch::run(py, settings.options()?, settings.progress, |options| abreast::explain(&instance.0, options))?;
    Ok((NativeSolution(found.solution().clone()), found.to_string(), found.to_json(), found.to_html(), is_cut))
}

/// The kind, the jobs, the name and the sentence.
type ViolationParts = (String, Vec<String>, Option<String>, String);

/// The violations, the makespan, the standing of the bound, its conditions, the notes, and the report.
type VerdictParts = (Vec<ViolationParts>, String, String, Vec<String>, Vec<String>, String);

/// Checks a plan, on the machines that it states if it `takes_count`, or else the proof that there is none.
#[pyfunction]
fn check(
    py: Python<'_>,
    instance: &NativeInstance,
    plan: Option<&NativePlan>,
    takes_count: bool,
    proof: Option<PathBuf>,
    strict: bool,
    now: Option<&str>,
) -> PyResult<VerdictParts> {
    let checker = proof.into_iter().fold(Checker::new().strict(strict), Checker::proof);
    let checker = now.map(str::parse::<Time>).transpose().map_err(raised)?.into_iter().fold(checker, Checker::now);
    let check = || match plan {
        Some(plan) if takes_count => check_as_planned(&checker, &instance.0, &plan.0),
        Some(plan) => checker.check(&instance.0, &plan.0),
        None => checker.check_infeasible(&instance.0),
    };
    let verdict = py.detach(check).map_err(raised)?;
    let (makespan, bound) = (verdict.makespan().to_string(), verdict.bound().to_string());
    let parts = |it: &Violation| (it.kind.to_string(), it.jobs.clone(), it.name.clone(), it.to_string());
    let violations = verdict.violation_details().iter().map(parts).collect();
    let [conditions, notes] = [verdict.conditions(), verdict.notes()].map(<[_]>::to_vec);
    Ok((violations, makespan, bound, conditions, notes, verdict.to_string()))
}

#[pyfunction]
fn save_text(path: PathBuf, text: &str) -> PyResult<()> {
    replace_file(&path, |file| file.write_all(text.as_bytes())).map_err(raised)
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| abreast_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        NativeInstance, NativePlan, NativeSolution, check, describe, explain, parse, read, run_command, save_text,
        seconds, solve,
    };

    #[pymodule_export]
    const JOB_KEYS: &[&str] = abreast::internal::JOB_KEYS;

    #[pymodule_export]
    const LINK_KEYS: &[&str] = abreast::internal::LINK_KEYS;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
