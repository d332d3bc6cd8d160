//! A folder whose `CTestTestfile.cmake` takes in the project's tests and gives each a `COST`.
//!
//! ctest starts tests by falling cost, so from this folder it follows the plan, with its own verdicts, fixtures and
//! working directories. Its logs land here too, and the project's files stay as they are.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs, process};

use abreast::internal::replace_file;
use tempfile::TempDir;

const FOLDER: &str = "abreast-ctest";

/// Files that ctest reads from the folder in which it starts.
const SETTINGS: [&str; 4] =
    ["CTestCustom.cmake", "CTestCustom.ctest", "DartConfiguration.tcl", "CTestConfiguration.ini"];
const FAILED_TESTS: &str = "Testing/Temporary/LastTestsFailed.log";
const COST_DATA: &str = "Testing/Temporary/CTestCostData.txt";

pub(super) struct Wrapper {
    build: PathBuf,
    path: PathBuf,
    /// Set if the folder is not to be kept.
    _temporary: Option<TempDir>,
}

impl Wrapper {
    /// It lies in the build folder, so that its logs can be read afterwards, unless `is_temporary` or that fails.
    pub(super) fn new(build: &Path, is_temporary: bool) -> io::Result<Self> {
        let lasting = || Self { build: build.to_owned(), path: build.join(FOLDER), _temporary: None }.filled();
        (!is_temporary).then(lasting).and_then(Result::ok).map_or_else(
            || {
                let folder = tempfile::tempdir()?;
                Self { build: build.to_owned(), path: folder.path().to_owned(), _temporary: Some(folder) }.filled()
            },
            Ok,
        )
    }

    fn filled(self) -> io::Result<Self> {
        fs::create_dir_all(self.path.join("Testing/Temporary"))?;
        for name in SETTINGS {
            match fs::read(self.build.join(name)) {
                // The project's own script is included where it lies, since it may refer to files beside it.
                Ok(_) if name.starts_with("CTestCustom") => {
                    self.write(
                        name,
                        format!("include({})\n", bracketed(&self.build.join(name).to_string_lossy())).as_bytes(),
                    )?;
                }
                Ok(content) => self.write(name, &content)?,
                Err(_) => _ = fs::remove_file(self.path.join(name)),
            }
        }
        // --rerun-failed goes by the latest failures, whether plain ctest saw them or this one.
        let lists = [self.build.join(FAILED_TESTS), self.build.join(FOLDER).join(FAILED_TESTS)];
        let latest = lists.iter().filter_map(|list| Some((list.metadata().ok()?.modified().ok()?, list))).max();
        if let Some((_, list)) = latest.filter(|latest| *latest.1 != self.path.join(FAILED_TESTS)) {
            self.write(FAILED_TESTS, &fs::read(list)?)?;
        }
        // With its cost data, ctest would put the last run's failures first.
        _ = fs::remove_file(self.path.join(COST_DATA));
        self.set_order(&[])?;
        Ok(self)
    }

    fn write(&self, name: &str, content: &[u8]) -> io::Result<()> {
        replace_file(&self.path.join(name), |file| file.write_all(content)).map_err(io::Error::other)
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// A place for ctest's report that no concurrent run uses.
    pub(super) fn report_path(&self) -> PathBuf {
        self.path.join(format!("report-{}.xml", process::id()))
    }

    pub(super) fn set_order(&self, tests: &[&str]) -> io::Result<()> {
        let build = self.build.to_str().ok_or_else(|| io::Error::other("the build folder's name is not UTF-8"))?;
        let mut script = format!("subdirs({})\n", bracketed(&build.replace(std::path::MAIN_SEPARATOR, "/")));
        for (rank, test) in tests.iter().enumerate() {
            _ = writeln!(script, "set_tests_properties({} PROPERTIES COST {})", bracketed(test), tests.len() - rank);
        }
        self.write("CTestTestfile.cmake", script.as_bytes())
    }
}

impl Drop for Wrapper {
    fn drop(&mut self) {
        _ = fs::remove_file(self.report_path());
    }
}

/// A CMake bracket argument, in which nothing is expanded. CMake drops a line break at its start.
fn bracketed(text: &str) -> String {
    let mut fence = "=".to_owned();
    while text.contains(&format!("]{fence}")) {
        fence.push('=');
    }
    format!("[{fence}[{}{text}]{fence}]", if text.starts_with(['\n', '\r']) { "\n" } else { "" })
}
