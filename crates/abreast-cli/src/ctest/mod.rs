//! `abreast ctest`: has the real ctest run the tests, in a better order where a simulation of it finds one.
//!
//! ctest starts in the real build folder with the user's own arguments, and only the order differs from a plain run.
//! Whatever goes wrong in planning, the tests run and ctest's status comes back.

mod args;
mod costs;
mod forwarded;
mod history;
mod planning;
mod process;
mod search;
mod simulation;
#[cfg(test)]
mod tests;
mod version;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{fs, thread};

use abreast::Solution;
use abreast::internal::{Timings, summary};
pub(crate) use args::CtestArgs;
use forwarded::Forwarded;
use history::History;
use planning::{Decision, Listed};
use process::{KeptLog, launch};

use crate::console::{self, Exit, note, print};

pub(crate) fn run(args: &CtestArgs) -> Result<u8, Exit> {
    let (build, forwarded) = (&*args.build_dir, Forwarded::new(&args.ctest_args)?);
    if forwarded.only_prints && !(args.dry_run && forwarded.opaque.is_some()) {
        return launch(plain(args).args(&args.ctest_args));
    }
    if !["CTestTestfile.cmake", "DartTestfile.txt"].iter().any(|name| build.join(name).is_file()) {
        let folder = build.display();
        return Err(Exit::input(format!(
            "{folder}: there is no CTestTestfile.cmake. Give a CMake build folder with tests."
        )));
    }
    let session = Session { args, history: History::new(&args.timings, build), forwarded };
    if args.dry_run { session.dry_run() } else { session.run() }
}

/// Our further arguments go between these and the user's, since all after a `--` are for the tests.
fn plain(args: &CtestArgs) -> Command {
    let mut command = process::ctest(&args.build_dir);
    command.args(["-j", &args.workers.to_string()]);
    command
}

struct Session<'a> {
    args: &'a CtestArgs,
    forwarded: Forwarded,
    history: History,
}

impl Session<'_> {
    fn list(&self) -> Result<Listed, Exit> {
        let (build, workers) = (&*self.args.build_dir, self.forwarded.workers.unwrap_or(self.args.workers));
        let may_write = !self.args.dry_run;
        // ctest may be slow to start, so its version is asked for beside the listing.
        let (json, reads_spaces) = thread::scope(|scope| {
            let version =
                thread::Builder::new().spawn_scoped(scope, || workers > 1 && version::reads_spaces(build, may_write));
            (process::list(build, &self.forwarded.for_listing), version.is_ok_and(|it| it.join().unwrap_or(false)))
        });
        Listed::new(json?, workers, reads_spaces)
    }

    /// Why the tests must not be listed beforehand.
    fn hidden(&self) -> Option<String> {
        let reason = "listing the tests might run the commands in CTestCustom.cmake once more";
        self.forwarded
            .opaque
            .clone()
            .or_else(|| process::may_have_hooks(&self.args.build_dir).then(|| reason.to_owned()))
    }

    fn decide(&self, listed: &Listed, seconds: Option<&[f64]>) -> (Decision, Option<Solution>) {
        let obstacle = self.forwarded.own_order.as_deref().or(listed.obstacle());
        match (obstacle, seconds) {
            (None, Some(seconds)) => listed.decide(&self.args.build_dir, seconds),
            _ => (Decision::Own(obstacle.unwrap_or("there are no timings yet").to_owned()), None),
        }
    }

    fn dry_run(&self) -> Result<u8, Exit> {
        if let Some(reason) = self.hidden() {
            return print(|out| writeln!(out, "{}", Decision::Own(reason).sentence())).map(|()| 0);
        }
        let kept = KeptLog::new(&self.args.build_dir);
        let listed = self.list()?;
        drop(kept);
        let seconds = self.history.expected(&listed.suite);
        let (decision, plan) = self.decide(&listed, seconds.as_deref());
        listed.instance(seconds.as_deref())?.notes().iter().for_each(note);
        let plan = plan.map_or_else(|| listed.quick_plan(seconds.as_deref()), Ok)?;
        print(|out| writeln!(out, "{}\n{}", summary(&plan, console::width()), decision.sentence())).map(|()| 0)
    }

    fn run(&self) -> Result<u8, Exit> {
        let (build, mut command) = (&*self.args.build_dir, plain(self.args));
        let unplanned = |failure: Exit| format!("no plan could be made: {}", failure.message.trim_end_matches('.'));
        let prepared = self.hidden().map_or(Ok(()), Err).and_then(|()| {
            let listed = self.list().map_err(unplanned)?;
            let folder = std::path::absolute(std::env::temp_dir()).and_then(tempfile::tempdir_in);
            let folder = folder.map_err(|cause| format!("there is no folder for temporary files: {cause}"))?;
            Ok((listed, folder))
        });
        let (listed, folder) = match prepared {
            Ok(prepared) => prepared,
            Err(reason) => {
                self.announce(&Decision::Own(reason));
                return launch(command.args(&self.args.ctest_args));
            }
        };

        let mut decision = self.decide(&listed, self.history.expected(&listed.suite).as_deref()).0;
        let cost_file = folder.path().join("costs.txt");
        if let Decision::Ours { cost_data, .. } = &decision {
            let mut setting = OsString::from("CostDataFile=");
            setting.push(&cost_file);
            match fs::write(&cost_file, cost_data) {
                Ok(()) => _ = command.arg("--overwrite").arg(setting),
                Err(cause) => decision = Decision::Own(format!("ours cannot be written down: {cause}")),
            }
        }
        self.announce(&decision);
        let report = self.forwarded.junit.as_ref().map_or(folder.path().join("report.xml"), |path| build.join(path));
        if self.forwarded.junit.is_none() {
            command.arg("--output-junit").arg(&report);
        }

        let modified = || report.metadata().and_then(|file| file.modified()).ok();
        let (before, began) = (modified(), Instant::now());
        let status = launch(command.args(&self.args.ctest_args))?;
        let took = began.elapsed().as_secs_f64();
        if modified() != before {
            if matches!(decision, Decision::Ours { .. }) {
                costs::keep_failures(&cost_file, build);
            }
            self.close(&listed, &report, took);
        }
        Ok(status)
    }

    fn announce(&self, decision: &Decision) {
        if !self.forwarded.is_quiet {
            note(decision.sentence());
        }
    }

    /// Learns the timings, and says what the lower bound is by them.
    fn close(&self, listed: &Listed, report: &Path, took: f64) {
        let measured = Timings::read(report).map(|timings| timings.seconds()).unwrap_or_default();
        if !measured.is_empty() {
            self.history.learn(&measured);
        }
        if !self.forwarded.is_quiet {
            let seconds = (!measured.is_empty()).then(|| history::of_one_run(&listed.suite, measured));
            let plan = seconds.and_then(|seconds| listed.quick_plan(Some(&seconds)).ok());
            let reason = plan.map_or_else(String::new, |plan| format!(" {}", plan.reason()));
            _ = print(|out| writeln!(out, "abreast: the tests took {took:.2} s at -j {}.{reason}", listed.workers));
        }
    }
}
