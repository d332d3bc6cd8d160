//! `abreast ctest`: plans an order, and has the real ctest run it. Whatever goes wrong in planning, the tests run.

mod arguments;
mod history;
mod wrapper;

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use abreast::internal::{Timings, summary, with_timings};
use abreast::{Format, Machines, Options, Reader, Solution};
use arguments::Arguments;
use history::History;
use wrapper::Wrapper;

use crate::args::CtestArgs;
use crate::commands::catch_ctrl_c;
use crate::console::{self, Failure, note, print};

/// Planning may take this fraction of the planned time, within the two limits.
const PLANNING_SHARE: f64 = 0.01;
const PLANNING_SECONDS: (f64, f64) = (0.02, 1.0);

pub(crate) fn run(args: &CtestArgs) -> Result<u8, Failure> {
    let build = std::path::absolute(&args.build_dir).unwrap_or_else(|_| args.build_dir.clone());
    if !["CTestTestfile.cmake", "DartTestfile.txt"].iter().any(|name| build.join(name).is_file()) {
        let folder = args.build_dir.display();
        return Err(Failure::input(format!(
            "{folder}: there is no CTestTestfile.cmake. Give a CMake build folder with tests."
        )));
    }
    let arguments = Arguments::new(&args.ctest_args, &build)?;
    let history = History::new(args.timings.as_deref(), &build);
    let prepared = prepare(args, &build, &arguments, &history);
    if args.dry_run {
        return print(|out| {
            out.write_all(prepared.as_ref().map_or(String::new(), |plan| summary(&plan.2, console::width())).as_bytes())
        })
        .and(prepared.map(|_| 0));
    }
    // Ctrl-C reaches ctest too, whose status then says so.
    catch_ctrl_c();
    let began = Instant::now();
    let (wrapper, listing) = match prepared {
        Ok((wrapper, listing, _)) => (wrapper, listing),
        Err(failure) => {
            note(format!("ctest runs in its own order, as no plan could be made: {}", failure.message));
            return launch(ctest(&build).arg(format!("-j{}", args.workers)).args(&arguments.all));
        }
    };
    let report = arguments.junit.clone().unwrap_or_else(|| wrapper.report_path());
    let modified = || report.metadata().and_then(|file| file.modified()).ok();
    let (before, mut command) = (modified(), ctest(wrapper.path()));
    command.arg(format!("-j{}", args.workers));
    if arguments.junit.is_none() {
        command.arg("--output-junit").arg(&report);
    }
    let status = launch(command.args(&arguments.all))?;
    let took = began.elapsed().as_secs_f64();

    let measured = Some(&report).filter(|_| modified() != before).and_then(|report| Timings::read(report).ok());
    let mut closing = format!("abreast: the tests took {took:.2} s at -j {}.", args.workers);
    if let Some(measured) = measured.map(|timings| timings.seconds()).filter(|seconds| !seconds.is_empty()) {
        history.learn(&measured);
        if let Ok(solution) = plan(&listing, Some(of_this_run(&listing, measured)), args.workers, false) {
            closing = format!("{closing} {}", solution.reason());
        }
    }
    print(|out| writeln!(out, "{closing}")).map(|()| status)
}

/// A folder from which ctest runs the tests in the planned order, the listing of the tests, and the plan.
fn prepare(
    args: &CtestArgs,
    build: &Path,
    arguments: &Arguments,
    history: &History,
) -> Result<(Wrapper, Vec<u8>, Solution), Failure> {
    let unwritable = |cause: io::Error| Failure::input(format!("cannot write the folder for ctest: {cause}"));
    let wrapper = Wrapper::new(build, args.dry_run).map_err(unwritable)?;
    let mut command = ctest(wrapper.path());
    let output = command
        .args(&arguments.for_listing)
        .arg("--show-only=json-v1")
        .stdin(Stdio::null())
        .output()
        .map_err(not_started)?;
    let Some(start) = json_start(&output.stdout).filter(|_| output.status.success()) else {
        return Err(Failure::input(format!(
            "ctest could not list the tests. {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )));
    };
    let listing = output.stdout[start..].to_vec();
    let solution = plan(&listing, history.read(), args.workers, true)?;
    let mut rows: Vec<_> = solution.schedule().collect();
    rows.sort_by_key(|row| (row.start, std::cmp::Reverse(row.end)));
    wrapper.set_order(&rows.iter().map(|row| &*row.job).collect::<Vec<_>>()).map_err(unwritable)?;
    drop(rows);
    Ok((wrapper, listing, solution))
}

/// A project's test files may print messages before the listing.
fn json_start(output: &[u8]) -> Option<usize> {
    (0..output.len())
        .find(|&at| (at == 0 || output[at - 1] == b'\n') && matches!(output[at..], [b'{', b'\n' | b'\r', ..]))
}

/// The measured times, with 0 for the tests that did not run.
fn of_this_run(listing: &[u8], measured: Vec<(String, f64)>) -> Timings {
    let listing: serde_json::Value = serde_json::from_slice(listing).unwrap_or_default();
    let names = listing["tests"].as_array().into_iter().flatten().filter_map(|test| test["name"].as_str());
    let rounded = measured.into_iter().map(|(name, seconds)| (name, history::to_milliseconds(seconds)));
    Timings::from_seconds("this run", names.map(|name| (name.to_owned(), 0.0)).chain(rounded))
}

fn plan(listing: &[u8], timings: Option<Timings>, workers: usize, is_for_running: bool) -> Result<Solution, Failure> {
    let has_timings = timings.is_some();
    let reader =
        timings.into_iter().fold(Reader::new().format(Format::Ctest).machines(Machines::Count(workers)), with_timings);
    let instance = reader.read_from("ctest", listing)?;
    instance.notes().iter().filter(|_| is_for_running).for_each(note);
    let first = abreast::solve(&instance, &Options::new().time_limit(Duration::ZERO))?;
    let seconds = if has_timings && is_for_running { PLANNING_SHARE * first.makespan().to_f64() } else { 0.0 };
    let time_limit = Duration::from_secs_f64(seconds.clamp(PLANNING_SECONDS.0, PLANNING_SECONDS.1));
    Ok(abreast::solve(&instance, &Options::new().time_limit(time_limit))?)
}

fn ctest(folder: &Path) -> Command {
    let mut command = Command::new("ctest");
    command.arg("--test-dir").arg(folder);
    command
}

fn not_started(cause: io::Error) -> Failure {
    Failure::input(format!("cannot start ctest: {cause}. It comes with CMake 3.21 or later, and must be on the PATH."))
}

fn launch(command: &mut Command) -> Result<u8, Failure> {
    command.status().map(exit_status).map_err(not_started)
}

/// A signal becomes 128 plus its number, as in a shell.
fn exit_status(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal as u8;
    }
    status.code().and_then(|code| code.try_into().ok()).unwrap_or(u8::MAX)
}
