//! The durations that earlier runs measured. No trouble with them ever stops the tests.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use abreast::internal::{Suite, SuiteTest, Timings, replace_file};
use serde::Serialize;
use serde_json::Value;

use super::costs;
use crate::console::note;

const DEFAULT_NAME: &str = "abreast-timings.json";
const KIND: &str = "abreastTimings";
const VERSION: u64 = 1;

#[derive(Serialize)]
struct Saved {
    version: u64,
    kind: &'static str,
    seconds: BTreeMap<String, f64>,
}

/// What a path holds.
#[derive(PartialEq)]
enum PathContent {
    Nothing,
    History,
    Damaged,
    /// Another kind of file, or a later version. It is never written.
    Foreign,
}

fn content(path: &Path) -> PathContent {
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(cause) => {
            return if cause.kind() == ErrorKind::NotFound { PathContent::Nothing } else { PathContent::Foreign };
        }
    };
    let is_named_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let mentions_kind = bytes
        .iter()
        .filter(|&&byte| byte != 0)
        .copied()
        .collect::<Vec<_>>()
        .windows(KIND.len())
        .any(|part| part == KIND.as_bytes());
    match (
        serde_json::from_slice::<Value>(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)),
        Timings::read(path),
    ) {
        _ if bytes.trim_ascii().is_empty() => PathContent::Nothing,
        (_, Ok(_)) if mentions_kind => PathContent::History,
        (Ok(json), _) if json["version"].as_u64().is_some_and(|version| version > VERSION) => PathContent::Foreign,
        (Ok(_), _) if !mentions_kind && !path.ends_with(DEFAULT_NAME) => PathContent::Foreign,
        (_, Ok(timings)) if !timings.seconds().is_empty() => PathContent::Foreign,
        _ if mentions_kind || is_named_json => PathContent::Damaged,
        _ => PathContent::Foreign,
    }
}

fn to_milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0).round().max(1.0) / 1000.0
}

/// Each test's seconds in one run, with 0 for those that did not run.
pub(super) fn of_one_run(suite: &Suite, measured: Vec<(String, f64)>) -> Vec<f64> {
    let measured: HashMap<String, f64> = measured.into_iter().collect();
    let seconds = |test: &SuiteTest| measured.get(test.job.as_ref()?).copied().map(to_milliseconds);
    suite.tests.iter().map(|test| seconds(test).unwrap_or(0.0)).collect()
}

pub(super) struct History {
    /// What to read, in order of preference.
    given: Vec<PathBuf>,
    default: PathBuf,
    cost_data: PathBuf,
    /// The file to update.
    target: PathBuf,
}

impl History {
    pub(super) fn new(given: &[PathBuf], build: &Path) -> Self {
        let default = build.join(DEFAULT_NAME);
        // A report that is not there yet is no place for a history.
        let is_report = |path: &Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"));
        let target = given.iter().find(|path| !is_report(path) && content(path) != PathContent::Foreign);
        let target = target.unwrap_or(&default).clone();
        Self { given: given.to_vec(), default, cost_data: costs::project_file(build), target }
    }

    /// Each test's seconds, from the first source that has them, or else the median. There are none if no test has any.
    pub(super) fn expected(&self, suite: &Suite) -> Option<Vec<f64>> {
        let jobs: Vec<String> = suite.tests.iter().filter_map(|test| test.job.clone()).collect();
        let enabled: Vec<&SuiteTest> = suite.tests.iter().filter(|test| test.job.is_some()).collect();
        let mut found = vec![None; jobs.len()];
        for paths in [&self.given[..], std::slice::from_ref(&self.default), std::slice::from_ref(&self.cost_data)] {
            let open: Vec<usize> = (0..jobs.len()).filter(|&job| found[job].is_none()).collect();
            if open.is_empty() {
                break;
            }
            let origin = paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
            let timings = Timings::merged(origin, paths.iter().filter_map(|path| self.read(path)).collect());
            let names: Vec<String> = open.iter().map(|&job| jobs[job].clone()).collect();
            let (seconds, notes) = timings.look_up(&names, |at| enabled[open[at]].cost.is_some());
            open.into_iter().zip(seconds).for_each(|(job, seconds)| found[job] = seconds);
            notes.iter().for_each(note);
        }
        let mut known: Vec<f64> = found.iter().flatten().copied().collect();
        known.sort_by(f64::total_cmp);
        let median = to_milliseconds(known.get(known.len() / 2)?.midpoint(known[(known.len() - 1) / 2]));
        if let Some(at) = found.iter().position(Option::is_none) {
            let (untimed, all, example) = (jobs.len() - known.len(), jobs.len(), &jobs[at]);
            note(format!(
                "no timing for {untimed} of {all} tests, such as {example:?}. Each gets {median}s, the median."
            ));
        }
        let mut found = found.into_iter().map(|seconds| seconds.unwrap_or(median));
        Some(suite.tests.iter().map(|test| test.job.as_ref().and_then(|_| found.next()).unwrap_or(0.0)).collect())
    }

    fn read(&self, path: &Path) -> Option<Timings> {
        let may_be_absent = [&self.target, &self.default, &self.cost_data].iter().any(|ours| *ours == path);
        let is_absent = || path.metadata().map_or(true, |file| file.len() == 0);
        match Timings::read(path) {
            Err(error) if !(may_be_absent && is_absent()) => note(format!("these timings are not used: {error}")),
            timings => return timings.ok(),
        }
        None
    }

    /// Moves each duration halfway to the measured one. The file is read again first, since another run may have
    /// written it meanwhile, and is then replaced whole.
    pub(super) fn learn(&self, measured: &[(String, f64)]) {
        let path = &self.target;
        let mut seconds = BTreeMap::new();
        match content(path) {
            PathContent::Nothing => {}
            PathContent::History => seconds.extend(Timings::read(path).iter().flat_map(Timings::seconds)),
            PathContent::Foreign => {
                return note(format!(
                    "{} is no history that this version can update, and is left as it is.",
                    path.display()
                ));
            }
            PathContent::Damaged => {
                let mut names = (1..).map(|number| PathBuf::from(format!("{}.damaged-{number}", path.display())));
                let Some(copy) = names.find(|name| !name.exists()).filter(|copy| fs::copy(path, copy).is_ok()) else {
                    return note(format!(
                        "{} is damaged and cannot be copied, so it is left as it is.",
                        path.display()
                    ));
                };
                note(format!("the damaged history is kept as {}, and a new one is begun.", copy.display()));
            }
        }
        for (test, new) in measured {
            let old = seconds.get(test).copied().unwrap_or(*new);
            seconds.insert(test.clone(), to_milliseconds(old.midpoint(*new)));
        }
        if let Some(folder) = path.parent() {
            _ = fs::create_dir_all(folder);
        }
        let saved = Saved { version: VERSION, kind: KIND, seconds };
        let written =
            replace_file(path, |file| file.write_all((serde_json::to_string_pretty(&saved)? + "\n").as_bytes()));
        written.unwrap_or_else(|error| note(format!("the timings were not saved: {error}")));
    }
}
