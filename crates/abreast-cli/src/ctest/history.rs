//! The durations that earlier runs measured. No trouble with them ever stops the tests.

use std::collections::BTreeMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use abreast::internal::{Timings, replace_file};
use serde::Serialize;
use serde_json::Value;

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
enum Content {
    Nothing,
    History,
    Damaged,
    /// Another kind of file, or a later version. It is never written.
    Foreign,
}

fn content(path: &Path) -> Content {
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(cause) => return if cause.kind() == ErrorKind::NotFound { Content::Nothing } else { Content::Foreign },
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
        _ if bytes.trim_ascii().is_empty() => Content::Nothing,
        (_, Ok(_)) if mentions_kind => Content::History,
        (Ok(json), _) if json["version"].as_u64().is_some_and(|version| version > VERSION) => Content::Foreign,
        (Ok(_), _) if !mentions_kind && !path.ends_with(DEFAULT_NAME) => Content::Foreign,
        (_, Err(_)) if mentions_kind || is_named_json => Content::Damaged,
        _ => Content::Foreign,
    }
}

pub(super) fn to_milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0).round().max(1.0) / 1000.0
}

pub(super) struct History {
    /// The files to read, in order of preference, and the one to update.
    sources: Vec<PathBuf>,
    target: PathBuf,
}

impl History {
    pub(super) fn new(given: Option<&Path>, build: &Path) -> Self {
        let (default, cost_data) = (build.join(DEFAULT_NAME), build.join("Testing/Temporary/CTestCostData.txt"));
        let target = given.filter(|path| content(path) != Content::Foreign).map_or(default.clone(), Path::to_owned);
        Self { sources: given.map(Path::to_owned).into_iter().chain([default, cost_data]).collect(), target }
    }

    pub(super) fn read(&self) -> Option<Timings> {
        let mut present = self.sources.iter().filter(|path| content(path) != Content::Nothing);
        present.find_map(|path| {
            Timings::read(path).inspect_err(|error| note(format!("these timings are not used: {error}"))).ok()
        })
    }

    /// Moves each duration halfway to the measured one. The file is read again first, since another run may have
    /// written it meanwhile, and is then replaced whole.
    pub(super) fn learn(&self, measured: &[(String, f64)]) {
        let path = &self.target;
        let mut seconds = BTreeMap::new();
        match content(path) {
            Content::Nothing => {}
            Content::History => seconds.extend(Timings::read(path).iter().flat_map(Timings::seconds)),
            Content::Foreign => {
                return note(format!(
                    "{} is no history that this version can update, and is left as it is.",
                    path.display()
                ));
            }
            Content::Damaged => {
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
