//! `abreast._native`: thin bindings. The Python package gives them their public shape.

mod values;
mod watch;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use abreast::{ErrorKind, Options, Reader};
use pyo3::prelude::*;
use values::{Instance, Plan, Solution};

/// The package's own exception for a library error.
fn raised(error: abreast::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Io => "FileError",
        _ => "Error",
    };
    Python::attach(|py| {
        let exception =
            py.import("abreast._errors").and_then(|module| module.getattr(class)?.call1((error.to_string(),)));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// The choices of `abreast.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reading {
    format: Option<String>,
    edges: Option<String>,
    machines: Option<String>,
    conflicts: Option<PathBuf>,
    agreements: Option<PathBuf>,
    timings: Option<PathBuf>,
}

impl Reading {
    fn reader(self) -> Result<Reader, abreast::Error> {
        let mut reader =
            self.format.map(|name| name.parse()).transpose()?.into_iter().fold(Reader::new(), Reader::format);
        reader = self.edges.map(|name| name.parse()).transpose()?.into_iter().fold(reader, Reader::edges);
        reader = self.machines.map(|count| count.parse()).transpose()?.into_iter().fold(reader, Reader::machines);
        reader = self.conflicts.into_iter().fold(reader, Reader::conflicts);
        reader = self.agreements.into_iter().fold(reader, Reader::agreements);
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
    start_from: Option<Py<Plan>>,
    progress: Option<Py<PyAny>>,
}

impl Settings {
    fn options(&self) -> Options {
        let time_limit = Duration::try_from_secs_f64(self.time_limit).unwrap_or(Duration::MAX);
        let options = Options::new().time_limit(time_limit).threads(self.threads).seed(self.seed);
        let options = self.work_limit.into_iter().fold(options, Options::work_limit);
        self.start_from.iter().map(|plan| plan.get().0.clone()).fold(options, Options::start_from)
    }
}

#[pyfunction]
fn read(py: Python<'_>, path: PathBuf, reading: Reading) -> PyResult<Instance> {
    py.detach(|| reading.reader()?.read(path)).map(Instance).map_err(raised)
}

#[pyfunction]
fn parse(py: Python<'_>, name: &str, content: &[u8], reading: Reading) -> PyResult<Instance> {
    py.detach(|| reading.reader()?.read_from(name, content)).map(Instance).map_err(raised)
}

#[pyfunction]
fn seconds(text: &str) -> PyResult<f64> {
    text.parse().map(abreast::Time::to_f64).map_err(raised)
}

#[pyfunction]
fn solve(py: Python<'_>, instance: &Instance, settings: Settings) -> PyResult<Solution> {
    watch::run(py, settings.options(), settings.progress, |options| abreast::solve(&instance.0, options))
        .map(|run| Solution(run.0))
}

/// The solution, the report, the JSON, and whether Ctrl-C cut it short.
#[pyfunction]
fn explain(py: Python<'_>, instance: &Instance, settings: Settings) -> PyResult<(Solution, String, String, bool)> {
    let (explanation, is_cut) =
        watch::run(py, settings.options(), settings.progress, |options| abreast::explain(&instance.0, options))?;
    Ok((Solution(explanation.solution().clone()), explanation.to_string(), explanation.to_json(), is_cut))
}

/// The violations, the makespan, the standing of the bound, and the report.
#[pyfunction]
fn check(py: Python<'_>, instance: &Instance, plan: &Plan) -> PyResult<(Vec<String>, String, String, String)> {
    let verdict = py.detach(|| abreast::check(&instance.0, &plan.0)).map_err(raised)?;
    Ok((
        verdict.violations().to_vec(),
        verdict.makespan().to_string(),
        verdict.bound().to_string(),
        verdict.to_string(),
    ))
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| abreast_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Instance, Plan, Solution, check, explain, parse, read, run_command, seconds, solve};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
